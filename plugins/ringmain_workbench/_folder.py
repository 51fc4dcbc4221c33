"""The files that the browser may reach: those in the plant's folder, and those that it named."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

from ringmain.errors import InputError, Problem
from ringmain.files import parse_toml, write_file
from ringmain_workbench._version import Stamp, stamps_of

MAX_UPLOAD = 200_000_000
PLANS = (".png", ".jpg", ".jpeg", ".svg", ".pdf", ".dxf")
TABLES = (".csv", ".tsv", ".txt", ".log", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_DATA = (*PLANS, *TABLES, ".toml")
_OUTSIDE = (
    "is outside the plant's folder; copy the file there. Or name it in the plant's file with a "
    'text editor, and start "ringmain edit" again'
)
_LEADS_AWAY = re.compile(r"/|[A-Za-z]:|(.*/)?\.\.(/|$)", re.DOTALL)


class Folder:
    """Any text in a file may be a path to some plugin, so every text is tested as one."""

    def __init__(self, plant: Path) -> None:
        self.path = plant.parent.resolve()
        self._plant = plant
        self._trusted = {plant.resolve()}
        self._trusted_names: set[Path] = set()

    def trust(self, tables: Any) -> None:
        """Allow the files that the plant names as it is opened, wherever they are."""
        self._trusted |= self._named(tables, self.path, set(), trusting=True)

    def named(self, value: Any) -> set[Path]:
        """The files that the texts in `value` lead to. Raises InputError if one is not allowed."""
        return self._named(value, self.path, set(), trusting=False)

    def _named(self, value: Any, home: Path, found: set[Path], *, trusting: bool) -> set[Path]:
        for name in _possible_paths(value, home):
            if trusting:
                self._trusted_names.add(home / name)
            elif name.startswith("//") and home / name not in self._trusted_names:
                raise InputError(Problem(f'"{name}" {_OUTSIDE}'))  # Windows would ask the network.
            file = Path(os.path.realpath(home / name))
            if file in found or os.path.isdir(file):  # noqa: PTH112
                continue
            if trusting or file in self._trusted or file.is_relative_to(self.path):
                found.add(file)
                tables = _tables_in(file, stamps_of([file])[file])
                self._named(tables, (home / name).parent, found, trusting=trusting)
            elif file.suffix or os.path.lexists(file):  # If not, it is a name like "A: Press".
                raise InputError(Problem(f'"{name}" {_OUTSIDE}'))
        return found

    def files(self) -> list[str]:
        """The names of the data files in it."""
        names = (p.name for p in self.path.iterdir() if p.suffix.lower() in _DATA and p.is_file())
        return sorted(name for name in names if name != self._plant.name)

    def keep(self, name: str, content: bytes) -> str:
        """Store a dropped file, and return its name. It never replaces another file."""
        plain = re.sub(r'[\x00-\x1f<>:"|?*#]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")
        given = Path(plain)
        if given.suffix.lower() not in _DATA:
            raise InputError.at(name, "", f"cannot be used here; drop one of {', '.join(_DATA)}")
        self.named(_tables(content, given))
        for number in count(1):
            target = self.path / (plain if number == 1 else f"{given.stem}-{number}{given.suffix}")
            if target.name.casefold() == self._plant.name.casefold():
                continue
            if not os.path.lexists(target):
                write_file(target, content)
                break
            if target.is_file() and not target.is_symlink() and target.read_bytes() == content:
                break
        return target.name


def _texts(value: Any) -> set[str]:
    values = [value]
    for item in values:
        if isinstance(item, dict | list):
            values += item.values() if isinstance(item, dict) else item
    return {item for item in values if isinstance(item, str)}


def _possible_paths(value: Any, home: Path) -> Iterator[str]:
    """Most texts are names and quantities, which can be told without asking the disk."""
    entries = {"."}
    with suppress(OSError):
        entries |= {entry.name.casefold() for entry in home.iterdir()}
    for text in _texts(value):
        whole = text.replace("\\", "/")
        for name in {whole, whole.strip(), whole.rpartition("#")[0]}:  # "site.xlsx#Pipes"
            if "\0" not in name and (
                name.split("/")[0].casefold() in entries or _LEADS_AWAY.match(name)
            ):
                yield name


@lru_cache(maxsize=64)
def _tables_in(file: Path, stamp: Stamp) -> Any:
    """A catalogue may name further files, and may have any ending."""
    with suppress(OSError):
        if file.is_file() and file.stat().st_size <= MAX_UPLOAD:
            return _tables(file.read_bytes(), file)
    return {}


def _tables(content: bytes, path: Path) -> Any:
    """What a file says, if it is TOML in any encoding that Ringmain reads."""
    for encoding in ("utf-8", "utf-16", "utf-16-be", "latin-1"):
        with suppress(InputError, UnicodeError):
            return parse_toml(content.decode(encoding), path)
    return {}

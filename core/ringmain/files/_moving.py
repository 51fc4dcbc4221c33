"""The files that a TOML file names, and how to name them from another folder."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ringmain.files._versions import Version

_LABELS = frozenset({"name", "source", "kind", "model", "node", "from", "to"})


def named_files(tables: dict[str, Any], home: Path) -> list[Path]:
    """The files that exist, of those that a file in the folder `home` names."""
    found: list[Path] = []

    def note(name: str) -> str:
        found.append(home / name)
        return name

    _renamed(tables, home, note)
    return found


def moved(tables: dict[str, Any], home: Path, folder: Path) -> dict[str, Any]:
    """The tables of a file in `home`, as a file in `folder` must give them."""

    def rename(name: str) -> str:
        if Path(name).is_absolute():
            return name
        file = (home / name).resolve()
        try:
            relative = Path(os.path.relpath(file, folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return file.as_posix()
        return relative if relative.startswith("../") else f"./{relative}"

    return tables if home.resolve() == folder.resolve() else dict(_renamed(tables, home, rename))


def _renamed(value: Any, home: Path, rename: Callable[[str], str]) -> Any:
    if isinstance(value, dict):
        table = Version.of(value)
        table.update({k: _renamed(v, home, rename) for k, v in value.items() if k not in _LABELS})
        return table
    if isinstance(value, list):
        return [_renamed(item, home, rename) for item in value]
    if isinstance(value, str) and "." in value:
        whole = value.replace("\\", "/")
        for name, mark, sheet in ((whole, "", ""), whole.rpartition("#")):  # "site.xlsx#Pipes"
            if os.path.isfile(home / name):  # noqa: PTH113
                return rename(name) + mark + sheet
    return value

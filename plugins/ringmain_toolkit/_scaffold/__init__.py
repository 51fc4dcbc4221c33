"""The package that `ringmain plugin new` writes."""

import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from string import Template

from ringmain.errors import InputError, Problem
from ringmain.files import read_text, write_file
from ringmain.plugins import Registry

_FILES = Path(__file__).with_name("files")
_NAME = re.compile(r"[a-z][a-z0-9]*(?:[-_][a-z0-9]+)*")
_LONGEST = 40
_RESERVED = re.compile(r"ringmain(?:[-_].*)?|auto|samples|con|prn|aux|nul|(?:com|lpt)[0-9]")
"""Ringmain's own words, and the names that Windows gives no file."""


@dataclass(frozen=True)
class _Flavour:
    """One sort of plugin."""

    files: Mapping[str, str]
    """The template of each file."""
    kind: str
    study: str
    """The command that tries its plant."""


_CATALOGUE = {
    "README.md": "README.md",
    "plant.toml": "plant.toml",
    "$module/$name.toml": "catalogue.toml",
    "tests/test_$module.py": "test_plugin.py",
}
_COMPRESSOR = {"$module/__init__.py": "hooks.py", "$module/compressor.py": "compressor.py"}
_CONTROLLER = {
    "README.md": "README-controller.md",
    "plant.toml": "controller_plant.toml",
    "$module/__init__.py": "controller_hooks.py",
    "$module/controller.py": "controller.py",
    "tests/test_$module.py": "controller_test.py",
}
_MEASURE = {
    "README.md": "README-measure.md",
    "plant.toml": "measure_plant.toml",
    "$module/__init__.py": "measure_hooks.py",
    "$module/measure.py": "measure.py",
    "tests/test_$module.py": "measure_test.py",
}
_FLAVOURS = {
    "compressor": _Flavour(_CATALOGUE | _COMPRESSOR, "$name-screw", "check"),
    "data_only": _Flavour(
        _CATALOGUE | {"$module/__init__.py": "data_hooks.py"}, "data-sheet", "check"
    ),
    "controller": _Flavour(_CONTROLLER, "$name-master", "simulate"),
    "measure": _Flavour(_MEASURE, "$name-drains", "audit"),
}
"""By the flag that asks for it. The first is the default."""


def run_new(registry: Registry, name: str, **flags: bool) -> str:
    chosen = [flag for flag, given in flags.items() if given] or ["compressor"]
    if len(chosen) > 1:
        names = " and ".join(f"--{flag.replace('_', '-')}" for flag in chosen)
        raise InputError(Problem(f"{names} write different plugins; give only one"))
    written = write_plugin(name, Path(), registry, chosen[0])
    steps = (f"pip install ./{name}", f"ringmain plugin check {name}")
    trial = f"ringmain {_FLAVOURS[chosen[0]].study} {name}/plant.toml\n"
    return "".join(f"Wrote {path}\n" for path in written) + "\n  ".join(["\nNext:", *steps, trial])


def write_plugin(name: str, parent: Path, registry: Registry, flavour: str) -> list[Path]:
    """Write the folder `name` whole or not at all, and return its files."""
    words = {
        "name": name,
        "module": f"ringmain_{name.replace('-', '_')}",
        "package": f"ringmain-{name.replace('_', '-')}",
        "kind": Template(_FLAVOURS[flavour].kind).substitute(name=name),
    }
    _vet(name, words["module"], registry)
    layout = {"pyproject.toml": "pyproject.toml", **_FLAVOURS[flavour].files}
    words["code"] = _filled("README-code.md", words) if flavour == "compressor" else ""
    folder = parent / name
    files = {
        folder / Template(target).substitute(words): _filled(source, words)
        for target, source in layout.items()
    }
    try:
        folder.mkdir()
    except FileExistsError:
        raise InputError.at(folder, "", "already exists; move it, or choose another name") from None
    except OSError as error:
        raise InputError.at(folder, "", f"cannot be made ({error.strerror})") from None
    try:
        for path, text in files.items():
            path.parent.mkdir(exist_ok=True)
            write_file(path, text)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return sorted(files)


def _filled(source: str, words: dict[str, str]) -> str:
    return Template(read_text(_FILES / f"{source}.in")).substitute(words)


def _vet(name: str, module: str, registry: Registry) -> None:
    def refuse(why: str) -> InputError:
        return InputError(Problem(f'"{name[:100]}" cannot name a plugin: {why}'))

    if not _NAME.fullmatch(name) or len(name) > _LONGEST:
        tidied = "-".join(re.findall(r"[a-z0-9]+", name.lower()))
        like = tidied if _NAME.fullmatch(tidied) and len(tidied) <= _LONGEST else "acme-air"
        rule = f"up to {_LONGEST} lower-case letters, digits and hyphens, starting with a letter"
        raise refuse(f'use {rule}, like "{like}"')
    if _RESERVED.fullmatch(name):
        raise refuse("it is reserved; use your company's or your product's name")
    holders = {plugin: f'plugin "{plugin}"' for plugin in registry.origins}
    holders |= {catalogue: f'catalogue "{catalogue}"' for catalogue in registry.catalogues()}
    for taken, holder in holders.items():
        if taken.lower().replace("_", "-") == name.replace("_", "-"):
            raise refuse(f"the installed {holder} has taken it; choose another")
    if find_spec(module) or f"{name}-screw" in registry.kinds("compressor"):
        raise refuse(f"{module} or its kind is installed already; choose another")

"""Check, size and cost compressed-air and gas plant.

Each study is one call on a loaded file: `ringmain.check(ringmain.load("plant.toml"))`. Plugins
bring the studies, and they are found here by name. For a type checker, import a study's function
and result type from its plugin.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ringmain import _installed

if TYPE_CHECKING:
    from ringmain.catalogue import Library
    from ringmain.equipment import (
        Compressor,
        Control,
        Cooler,
        Dryer,
        Fan,
        Filter,
        Fitting,
        FrictionLaw,
        Pipe,
    )
    from ringmain.errors import InputError, OutOfRange, RingmainError
    from ringmain.gas import Gas
    from ringmain.hookspecs import hookimpl
    from ringmain.plant import Plant, load, loads

    __version__: str

__all__ = [
    "Compressor", "Control", "Cooler", "Dryer", "Fan", "Filter", "Fitting", "FrictionLaw", "Gas",
    "InputError", "OutOfRange", "Pipe", "Plant", "RingmainError", "check", "hookimpl", "load",
    "loads",
]  # fmt: skip

_HOMES = {"Gas": "gas", "hookimpl": "hookspecs"}
_HOMES |= dict.fromkeys(("Plant", "load", "loads"), "plant")
_HOMES |= dict.fromkeys(("InputError", "OutOfRange", "RingmainError"), "errors")


def _installed_library() -> "Library":
    from ringmain.catalogue import Library

    return Library()


_installed.library = _installed_library


def __getattr__(name: str) -> Any:
    """Import on first use, so that `ringmain --help` stays quick."""
    if name == "__version__":
        from importlib.metadata import version

        return version("ringmain")
    if name in __all__ and name != "check":
        return getattr(import_module(f"ringmain.{_HOMES.get(name, 'equipment')}"), name)
    if name.isidentifier() and not name.startswith("_"):
        if find_spec(f"ringmain.{name}"):
            return import_module(f"ringmain.{name}")
        from ringmain.commands import resolve
        from ringmain.plugins import Registry

        if study := Registry().studies().get(name):
            return globals().setdefault(name, resolve(study.run))
    raise AttributeError(f"module 'ringmain' has no attribute {name!r}")


def __dir__() -> list[str]:
    from ringmain.plugins import Registry

    studies = filter(str.isidentifier, Registry().studies())
    return sorted({*globals(), *__all__, "__version__", *studies})

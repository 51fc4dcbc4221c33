"""The hooks that a plugin may implement. Each needs no argument and returns what it adds."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from ringmain.commands import Adviser, Command, Importer, Output, Rule, Study
    from ringmain.equipment import FrictionLaw, Kind
    from ringmain.gas import Gas

__all__ = ["hookimpl"]

_hookspec = pluggy.HookspecMarker("ringmain")
hookimpl = pluggy.HookimplMarker("ringmain")


@_hookspec
def ringmain_kinds(family: str | None) -> "Iterable[type[Kind]]":  # type: ignore[empty-body]
    """Equipment, controls and other kinds, each known in files by its `kind`.

    A hook that takes `family` may leave out the classes of other families. None asks for all.
    """


@_hookspec
def ringmain_gases() -> "Iterable[type[Gas]]":  # type: ignore[empty-body]
    """Gas classes, each known in `[gas]` by its `model`."""


@_hookspec
def ringmain_friction_laws() -> "Iterable[FrictionLaw]":  # type: ignore[empty-body]
    """Friction laws, each known in `[network]` by its `name`."""


@_hookspec
def ringmain_catalogues() -> Iterable[Path]:  # type: ignore[empty-body]
    """Catalogue files, each named after the catalogue it holds: `acme.toml` for `acme`."""


@_hookspec
def ringmain_commands() -> "Iterable[Study | Importer | Command]":  # type: ignore[empty-body]
    """Studies (`ringmain NAME FILE`), importers of catalogues, and other commands."""


@_hookspec
def ringmain_advisers() -> "Iterable[Adviser]":  # type: ignore[empty-body]
    """What adds advice, such as cures, to the result of another plugin's study."""


@_hookspec
def ringmain_outputs() -> "Iterable[Output]":  # type: ignore[empty-body]
    """Files that a result can be written as, each a flag such as `--html FILE`."""


@_hookspec
def ringmain_checks() -> "Iterable[Rule]":  # type: ignore[empty-body]
    """What the conformance kit requires of the objects of an interface or of a kind."""

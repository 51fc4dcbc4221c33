"""Friction laws, pipes, bends, valves and tees."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain

if TYPE_CHECKING:
    from ringmain.equipment import Equipment, FrictionLaw

_CATALOGUES = (
    "fittings", "steel-en10255", "steel-sch40", "stainless", "copper", "aluminium", "plastic",
)  # fmt: skip


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[Equipment]]":
    from ringmain_losses._pipe import RoundPipe

    if family not in (None, "fitting"):
        return [RoundPipe]
    from ringmain_losses._fittings import FITTINGS

    return [RoundPipe, *FITTINGS]


@ringmain.hookimpl
def ringmain_friction_laws() -> "list[FrictionLaw]":
    from ringmain_losses._laws import LAWS

    return list(LAWS)


@ringmain.hookimpl
def ringmain_catalogues() -> list[Path]:
    from ringmain.files import shipped

    return [shipped(f"catalogues/{name}.toml") for name in _CATALOGUES]

"""The last metres before the tool: hoses, couplings, valves, regulators and end uses."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain

if TYPE_CHECKING:
    from ringmain.equipment import Equipment


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[Equipment]]":
    kinds: list[type[Equipment]] = []
    if family in (None, "pipe"):
        from ringmain_pneumatics._hose import Hose

        kinds += [Hose]
    if family in (None, "fitting", "valve", "regulator"):
        from ringmain_pneumatics import _throttles as line

        kinds += [line.Iso6358Fitting, line.Iso6358Valve, line.SpringLoadedRegulator]
    if family in (None, "consumer"):
        from ringmain_pneumatics._end_uses import Cylinder, Nozzle, Tool
        from ringmain_pneumatics._nitrogen import NitrogenGenerator

        kinds += [Tool, Nozzle, Cylinder, NitrogenGenerator]
    return kinds


@ringmain.hookimpl
def ringmain_catalogues() -> list[Path]:
    from ringmain.files import shipped

    names = ("pneumatics", "spiral-hose", "pneumatic-tube")
    return [shipped(f"catalogues/{name}.toml") for name in names]

"""Fans by Rateau invariants, and the `fan` study."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Study, exports

if TYPE_CHECKING:
    from ringmain.equipment import Equipment
    from ringmain_rateau._result import FanResult
    from ringmain_rateau._study import fan

__all__ = ["FanResult", "fan"]
__getattr__ = exports({"fan": "ringmain_rateau._study", "FanResult": "ringmain_rateau._result"})


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[Equipment]]":
    if family not in (None, "fan"):
        return []
    from ringmain_rateau._kind import RateauFan

    return [RateauFan]


@ringmain.hookimpl
def ringmain_catalogues() -> list[Path]:
    from ringmain.files import shipped

    return [shipped("catalogues/fans.toml")]


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    return [
        Study(
            name="fan",
            help="Where will a fan run, and which fan suits a duty?",
            example="ringmain fan fan-ducts.toml --plot curves.png",
            run="ringmain_rateau._study:fan",
            sections={
                "fan": "ringmain.equipment:Fan",
                "duty": "ringmain_rateau._inputs:DutyTable",
                "ventilation": "ringmain_rateau._inputs:Ventilation",
            },
        )
    ]

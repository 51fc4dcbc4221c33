"""Multi-cylinder reciprocating compressors and boosters, and the pump-down of a pipeline."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Option, Study, exports

if TYPE_CHECKING:
    from ringmain.equipment import Equipment
    from ringmain_reciprocating._result import PumpdownResult
    from ringmain_reciprocating._study import pumpdown

__all__ = ["PumpdownResult", "pumpdown"]
__getattr__ = exports(
    {
        "pumpdown": "ringmain_reciprocating._study",
        "PumpdownResult": "ringmain_reciprocating._result",
    }
)


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[Equipment]]":
    if family not in (None, "compressor"):
        return []
    from ringmain_reciprocating._machine import Reciprocating

    return [Reciprocating]


@ringmain.hookimpl
def ringmain_catalogues() -> list[Path]:
    from ringmain.files import shipped

    return [shipped("catalogues/reciprocating.toml")]


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    sweep = 'Vary an input, as in "length=5..40 km:8" or "bore=110,180 mm"; 1,000 cases at most.'
    return [
        Study(
            name="pumpdown",
            help="How long does it take to empty a gas pipeline, and how low does it get?",
            example='ringmain pumpdown pumpdown.toml --sweep "length=5..40 km:8" --plot sweep.png',
            run="ringmain_reciprocating._study:pumpdown",
            options=(
                Option("sweep", sweep, multiple=True, metavar="KEY=VALUES"),
                Option("compare", "Run each unit alone, and compare them.", bool),
            ),
            sections={"pumpdown": "ringmain_reciprocating._job:Job"},
        )
    ]

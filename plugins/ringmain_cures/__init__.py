"""Changes to a plant that were tested: the cures of `check` and `simulate`, and `compare`."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Adviser, Option, Study, exports
from ringmain_simulate import DEMAND_OPTIONS

if TYPE_CHECKING:
    from ringmain_cures._compare._result import ComparisonResult
    from ringmain_cures._compare._study import compare

__all__ = ["ComparisonResult", "compare"]
__getattr__ = exports(
    {
        "compare": "ringmain_cures._compare._study",
        "ComparisonResult": "ringmain_cures._compare._result",
    }
)

_WITH = Option("with", "Another plant's file. It may be repeated.", Path, True, metavar="FILE")


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    return [
        Study(
            name="compare",
            help="How does the plant compare with its scenarios, or with other files?",
            example="ringmain compare what-if.toml --plot compare.png",
            run="ringmain_cures._compare._study:compare",
            options=(_WITH, *DEMAND_OPTIONS),
        )
    ]


@ringmain.hookimpl
def ringmain_advisers() -> list[Adviser]:
    return [
        Adviser(name="savings", study="check", run="ringmain_cures._savings:with_savings"),
        Adviser(name="cures", study="check", run="ringmain_cures._advisers:for_check"),
        Adviser(name="cures", study="simulate", run="ringmain_cures._advisers:for_simulate"),
    ]

"""`check`: does a plant serve every consumer at its worst steady moment?"""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Option, Study, exports

if TYPE_CHECKING:
    from ringmain_check._result import CheckResult
    from ringmain_check._study import check

__all__ = ["CURE_OPTIONS", "CheckResult", "check"]
__getattr__ = exports({"check": "ringmain_check._study", "CheckResult": "ringmain_check._result"})

CURE_OPTIONS = (
    Option("apply", "The number of the cure that --write saves.", int, metavar="N"),
    Option("write", "Save the plant with that cure.", Path, metavar="FILE", writes=True),
)
"""The flags of a study that offers cures."""


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    return [
        Study(
            name="check",
            help="Will the plant hold its pressure and air quality?",
            example="ringmain check plant.toml --html report.html",
            run="ringmain_check._study:check",
            options=(
                Option("outages", "Also check the failure of each pipe and each compressor.", bool),
                *CURE_OPTIONS,
            ),
        )
    ]

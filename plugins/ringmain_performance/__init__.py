"""A machine's readings, turned into its work, efficiency and power."""

from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Study, exports

if TYPE_CHECKING:
    from ringmain_performance._result import PerformanceResult
    from ringmain_performance._study import performance

__all__ = ["PerformanceResult", "performance"]
__getattr__ = exports(
    {
        "performance": "ringmain_performance._study",
        "PerformanceResult": "ringmain_performance._result",
    }
)


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    return [
        Study(
            name="performance",
            help="What are a machine's efficiency and power, from its readings?",
            example="ringmain performance performance-oil-free.toml",
            run="ringmain_performance._study:performance",
            sections={"performance": "ringmain_performance._readings:Readings"},
        )
    ]

"""Choosing the compressors that meet a demand at the lowest lifetime cost."""

from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Study, exports
from ringmain_simulate import DEMAND_OPTIONS

if TYPE_CHECKING:
    from ringmain_select._result import SelectionResult
    from ringmain_select._study import select

__all__ = ["SelectionResult", "select"]
__getattr__ = exports(
    {"select": "ringmain_select._study", "SelectionResult": "ringmain_select._result"}
)


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    return [
        Study(
            name="select",
            help="Which compressors meet this demand at the lowest lifetime cost?",
            example="ringmain select new-station.toml",
            run="ringmain_select._study:select",
            options=DEMAND_OPTIONS,
            sections={"selection": "ringmain_select._settings:Selection"},
        )
    ]

"""A plant in time: its pressures, its energy and its bill."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Option, Rule, Study, exports
from ringmain_check import CURE_OPTIONS

if TYPE_CHECKING:
    from ringmain_simulate._controllers._interface import MasterController
    from ringmain_simulate._result import SimulationResult
    from ringmain_simulate._study import simulate

__all__ = ["DATE_ORDER_OPTION", "DEMAND_OPTIONS", "SimulationResult", "simulate"]
__getattr__ = exports(
    {"simulate": "ringmain_simulate._study", "SimulationResult": "ringmain_simulate._result"}
)

DATE_ORDER_OPTION = Option("date-order", "How the log writes dates: dmy or mdy.", metavar="ORDER")
DEMAND_OPTIONS = (
    Option(
        "profile",
        "A CSV or xlsx log of the total flow, or of each consumer's.",
        Path,
        metavar="FILE",
    ),
    DATE_ORDER_OPTION,
    Option("duration", 'How long to simulate, such as "8 h".', metavar="TIME"),
)
"""The flags of a study that runs a plant on a demand."""


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    return [
        Study(
            name="simulate",
            help="What does the plant draw and cost over time, and does its pressure hold?",
            example="ringmain simulate works-week.toml --profile works-day.csv --plot day.png",
            run="ringmain_simulate._study:simulate",
            options=(*DEMAND_OPTIONS, *CURE_OPTIONS),
            sections={
                "simulation": "ringmain_simulate.settings:Simulation",
                "tariff": "ringmain_simulate.tariff:Tariff",
            },
        )
    ]


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[MasterController]]":
    if family not in (None, "master-controller"):
        return []
    from ringmain_simulate._controllers._best_set import BestSet
    from ringmain_simulate._controllers._order import Sequencer

    return [Sequencer, BestSet]


@ringmain.hookimpl
def ringmain_checks() -> tuple[Rule, ...]:
    from ringmain_simulate._controllers._rules import RULES

    return RULES

"""What the conformance kit requires of a master controller."""

import math
from collections.abc import Iterator
from unittest import SkipTest

import numpy as np

from ringmain.commands import Rule
from ringmain.equipment import PartLoad
from ringmain.units import DAY, HOUR
from ringmain_simulate._controllers._interface import MasterController, Situation
from ringmain_simulate._controllers._station import Choice, Member, Station

_FIXED = PartLoad(idle=0.25, stop_after=600.0)
_VARIABLE = PartLoad(idle=0.1, curve=((0.25, 0.31), (1.0, 1.0)), stop_after=60.0)
_MACHINES = (
    Member(name="Variable", capacity=0.25, power=83e3, behaviour=_VARIABLE),
    Member(name="Large", capacity=0.35, power=110e3, behaviour=_FIXED),
    Member(name="Small", capacity=0.12, power=42e3, behaviour=_FIXED),
)
_STATIONS = (Station(_MACHINES, 4.0), Station(_MACHINES[1:], 4.0), Station(_MACHINES[2:], 1.0))
_SHARES = (0.0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.99, 1.0)
_TIMES = (0.0, 2 * DAY + 10 * HOUR, 7 * DAY - HOUR / 4)

_Question = tuple[Station, float, float, Choice | None]


def _ask(controller: MasterController, question: _Question) -> Choice:
    station, demand, time, previous = question
    recent, running = np.full(120 if previous else 1, demand), previous.running if previous else ()
    now = Situation(recent=recent, time_of_week=time, running=running, previous=previous)
    return controller.choose(station, now)


def _answers(controller: MasterController) -> Iterator[tuple[_Question, Choice]]:
    """To a demand that rises and falls, on each station that the controller accepts."""
    refusals = []
    for station in _STATIONS:
        try:
            _ask(controller, (station, 0.0, 0.0, None))
        except ValueError as error:
            refusals.append(error)
            continue
        capacity = sum(machine.capacity for machine in station.machines)
        for time in _TIMES:
            choice = None
            for share in _SHARES + _SHARES[::-1]:
                question = station, share * capacity, time, choice
                yield question, (choice := _ask(controller, question))
    if len(refusals) == len(_STATIONS):
        raise SkipTest(f"It refuses each of the test stations: {refusals[0]}")


def _chooses_its_machines(controller: MasterController) -> None:
    for (station, *_), choice in _answers(controller):
        if not isinstance(choice, Choice):
            raise AssertionError(f"It returns {choice!r}; return a Choice.")
        try:
            station.order(choice)
        except ValueError as error:
            raise AssertionError(f"Take each name once from station.machines: {error}") from None
        if choice.base and choice.trim is None:
            raise AssertionError("It names base machines but no trim; name the one that follows.")


def _keeps_no_memory(controller: MasterController) -> None:
    for question, choice in reversed(list(_answers(controller))):
        if _ask(controller, question) != choice:
            raise AssertionError(
                "It gives two answers to one situation. Parts of a run are repeated, so take what "
                "it must remember from now.previous and now.recent."
            )


def _settles(controller: MasterController) -> None:
    for (station, demand, time, _), choice in _answers(controller):
        for _ in range(len(station.machines) + 1):
            choice = _ask(controller, (station, demand, time, choice))
        if _ask(controller, (station, demand, time, choice)) != choice:
            raise AssertionError(
                f"At a steady {demand:.3g} kg/s it changes its choice again and again, which would "
                "start and stop the machines without need. Keep now.previous while that fits."
            )


def _covers_the_demand(controller: MasterController) -> None:
    for (station, demand, *_), choice in _answers(controller):
        capacities = {machine.name: machine.capacity for machine in station.machines}
        base = sum(capacities.get(name, 0.0) for name in choice.base)
        most = base + capacities.get(choice.trim or "", math.inf)
        if most < 0.75 * demand:
            raise AssertionError(
                f"For {demand:.3g} kg/s it runs machines that give only {most:.3g} kg/s. Both "
                "now.demand and a machine's capacity are in kg/s; run enough machines."
            )


RULES = (
    Rule("chooses-its-machines", MasterController, _chooses_its_machines),
    Rule("keeps-no-memory", MasterController, _keeps_no_memory),
    Rule("settles", MasterController, _settles),
    Rule("covers-the-demand", MasterController, _covers_the_demand),
)

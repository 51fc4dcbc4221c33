"""Asks a master controller for its choice, and gives that to the compiled loop."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ringmain.errors import InputError, describe
from ringmain.gas import Array
from ringmain.network import Graph, fed_from, node_volumes
from ringmain.units import DAY, HOUR
from ringmain_simulate._controllers._interface import MasterController, Situation
from ringmain_simulate._controllers._station import Choice, Member, Station
from ringmain_simulate._engine._kernel._blowdown import blowdown_energy
from ringmain_simulate._engine._kernel._records import (
    ANSWERED,
    BASE,
    FREE,
    INTERVAL,
    LASTING_CHANGE,
    SPARE,
    STEEP,
    TRIM,
    Master,
    Model,
    records,
)
from ringmain_simulate._engine._machines import Machine
from ringmain_simulate._engine._starts import allowed_starts

REMEMBERED = 120
"""The intervals whose demand a controller is told."""
_QUARTER = HOUR / 4
_USUAL = 15
"""The intervals from which the usual range of the demand is taken."""
_NOTICED = 0.02
"""The share by which the demand must leave that range."""


class Commander:
    """The controller of one run. With none, each machine is free."""

    def __init__(
        self,
        graph: Graph,
        controller: MasterController | None,
        machines: Sequence[Machine],
        week_time: float,
    ) -> None:
        """`week_time` is that of the start, from Monday at 00:00."""
        self._path, self._week_time, self._count = graph.plant.path, week_time, len(machines)
        self._places = {m.element.name: place for place, m in enumerate(machines) if m.commanded}
        self._controller = controller if self._places else None
        self._station = _station(graph, [machine for machine in machines if machine.commanded])
        self._choices: list[Choice] = []
        self._fields: dict[Choice, dict[str, Array]] = {}

    def start(self, demand: float, zone: int) -> tuple[Any, dict[str, Array]]:
        """The controller's record, and the machines' fields under its first choice."""
        changes = self._controller is not None and not self._controller.constant
        master = records(Master, 1, zone=zone, next_time=INTERVAL if changes else math.inf)
        return master, self._choose(master[0], 0.0, np.array([demand]), (), None)

    def answer(self, model: Model) -> None:
        """Make the choice that the model waits for."""
        master: Any = model.master[0]
        machines: Any = model.machines
        time, count = float(master["next_time"]), int(master["count"])
        at = count % REMEMBERED
        recent = np.concatenate([model.recent[at:], model.recent[:at]])[-count:]
        turning = ((machines["level"] > 0) | (machines["stops"] > time)).tolist()
        running = tuple(name for name, place in self._places.items() if turning[place])
        previous = self._choices[master["choice"]]
        fields = self._choose(master, time, recent, running, previous)
        if fields is not self._fields[previous]:
            for name, values in fields.items():
                machines[name] = values
        master["stage"] = ANSWERED

    def _choose(
        self,
        master: Any,
        time: float,
        recent: Array,
        running: tuple[str, ...],
        previous: Choice | None,
    ) -> dict[str, Array]:
        week_time = (self._week_time + time) % (7 * DAY)
        now = Situation(recent=recent, time_of_week=week_time, running=running, previous=previous)
        # The last few intervals may be the start of a change, which must still be noticed.
        usual = recent[: 1 - LASTING_CHANGE][-_USUAL:].tolist() or recent.tolist()
        master["low"], master["high"] = min(usual) * (1 - _NOTICED), max(usual) * (1 + _NOTICED)
        master["outside"], master["next_choice"] = 0, time + _QUARTER - week_time % _QUARTER
        try:
            choice = self._controller.choose(self._station, now) if self._controller else Choice()
            if choice not in self._fields:
                self._fields[choice] = self._fields_under(choice)
                self._choices.append(choice)
        except Exception as error:
            why = str(error) if isinstance(error, ValueError) else describe(error)
            message = f"cannot command these compressors: {why}"
            raise InputError.at(self._path, "[simulation], sequencer, kind", message) from error
        master["choice"] = self._choices.index(choice)
        return self._fields[choice]

    def _fields_under(self, choice: Choice) -> dict[str, Array]:
        own = np.arange(self._count, dtype=float)
        ranks, roles = own.copy(), np.full(self._count, float(FREE))
        for name, rank in zip(self._station.order(choice), self._places.values(), strict=True):
            ranks[self._places[name]] = rank
            if choice.trim is not None:
                role = BASE if name in choice.base else TRIM if name == choice.trim else SPARE
                roles[self._places[name]] = role
        return {"rank": ranks, "role": roles, "shift": 3 * STEEP * (own - ranks)}


def _station(graph: Graph, machines: Sequence[Machine]) -> Station:
    if not machines:
        return Station((), 0.0)
    plant = graph.plant
    nodes = sorted({node for m in machines for node in fed_from(plant, m.element.node)})
    volume = node_volumes(graph)[graph.nodes(nodes)].sum()
    band = np.array([machines[0].load, max(machine.ceiling for machine in machines)])
    low, high = plant.gas.density(band, plant.temperature)
    return Station(tuple(map(_member, machines)), float(volume * (high - low)))


def _member(machine: Machine) -> Member:
    _, powers = machine.capacities(np.array([machine.set_point]))
    return Member(
        name=machine.element.name,
        capacity=machine.capacity,
        power=float(powers[0]),
        behaviour=machine.behaviour,
        blowdown=lambda excess, time: np.asarray(blowdown_energy(excess, machine.decay, time)),
        starts_per_hour=allowed_starts(machine),
    )

"""Tests with a stopwatch: load time and bleed-down give the leaks, and a cycle the storage."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.errors import unknown
from ringmain.network import leak_flow, station
from ringmain.plant import Leak, Plant
from ringmain.spec import Spec, key_error
from ringmain.units import Duration, Pressure, Volume
from ringmain_audit._measures._base import BadKeyError
from ringmain_audit._model._cycling import cycling, fill_time, full_load
from ringmain_audit._model._layout import storage, with_storage
from ringmain_simulate.engine import Machine, machine
from ringmain_simulate.settings import Simulation

_Time = Annotated[Duration, Field(gt=0)]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a test gives."""

    flow: float
    """The air that left the storage, kg/s."""
    pressure: float
    """At which that flow holds."""
    storage: float | None = None
    """None for a test of the leaks."""


class TimedTest(Spec):
    """One `[[audit.test]]`."""

    kind: str
    """Which test it is."""

    def outcome(self, plant: Plant, settings: Simulation) -> Outcome:
        """Raises BadKeyError."""
        raise NotImplementedError


class _Cycle(TimedTest):
    compressor: str
    """The one machine that loads and unloads during the test."""
    loaded: _Time
    """How long it is loaded in a cycle."""
    unloaded: _Time
    """How long it is unloaded or stopped in a cycle."""

    @property
    def share(self) -> float:
        return self.loaded / (self.loaded + self.unloaded)

    def _machine(self, plant: Plant, settings: Simulation) -> Machine:
        elements = {element.name: element for element in station(plant)}
        if self.compressor not in elements:
            raise BadKeyError("compressor", unknown("compressor", self.compressor, elements))
        item = machine(plant, elements[self.compressor], settings.sequencer)
        if len(item.behaviour.curve) > 1 or item.behaviour.blow_off:
            message = (
                "turns its flow down, so its loaded time does not give its flow; time a machine "
                'that loads and unloads, or make a test of kind = "bleed-down"'
            )
            raise BadKeyError("compressor", message)
        return item


class LoadTime(_Cycle):
    """With all consumers off, the leaks are the machine's flow times its loaded share of time."""

    kind: Literal["load-time"] = "load-time"

    def outcome(self, plant: Plant, settings: Simulation) -> Outcome:
        item = self._machine(plant, settings)
        return Outcome(flow=self.share * full_load(item)[0], pressure=item.middle)


class CycleTime(_Cycle):
    """On a steady demand, the time that the pressure takes to fall gives the storage."""

    kind: Literal["cycle-time"] = "cycle-time"

    def outcome(self, plant: Plant, settings: Simulation) -> Outcome:
        item = self._machine(plant, settings)
        if item.unload_assumed or item.unload <= item.load:
            message = "has no band in the plant file; give it the load and unload of the test"
            raise BadKeyError("compressor", message)
        volume = seen = self.share * self.unloaded / fill_time(plant, item, 1.0)
        for _ in range(2):  # A pipe or a valve may keep a part of the storage out of the cycle.
            if hidden := cycling(with_storage(plant, volume), settings).get(self.compressor):
                volume = seen / float(hidden.reach(self.share))
        return Outcome(flow=self.share * full_load(item)[0], pressure=item.middle, storage=volume)


class BleedDown(TimedTest):
    """With all consumers and compressors off, the fall of the pressure gives the leaks."""

    kind: Literal["bleed-down"] = "bleed-down"
    start: Pressure = Field(alias="from")
    """The pressure when the stopwatch starts."""
    end: Pressure = Field(alias="to")
    """The pressure when it stops."""
    time: _Time
    """How long the fall takes."""
    volume: Volume | None = None
    """The volume that bleeds down. The default is the station's storage."""

    @model_validator(mode="after")
    def _falls(self) -> Self:
        if self.end >= self.start:
            cure = "swap them, or repeat the test with every compressor stopped"
            raise key_error("to", f"must be below from, since the pressure falls; {cure}")
        return self

    def outcome(self, plant: Plant, settings: Simulation) -> Outcome:
        """The leaks are one hole, whose flow falls with the pressure."""
        if self.end <= 1.05 * plant.site.pressure:
            cure = "stop the watch at about half of from; or is it meant as gauge?"
            raise BadKeyError("to", f"must be well above the site's pressure; {cure}")
        volume = self.volume or storage(plant)
        if not volume:
            raise BadKeyError("volume", "is missing, and the plant has no [[receiver]]; add one")
        pressures = np.geomspace(self.end, self.start, 200)
        hole = Leak(name="hole", node="test", flow=1.0, pressure=self.start)
        slowness = 1 / leak_flow(plant, hole, pressures)
        steps = np.diff(plant.gas.density(pressures, plant.temperature))
        mass = volume * float(steps @ (slowness[1:] + slowness[:-1])) / 2
        return Outcome(flow=mass / self.time, pressure=self.start)


TESTS: tuple[type[TimedTest], ...] = (LoadTime, BleedDown, CycleTime)

"""Whether a plant needs a run in time, and how short a run already shows most faults."""

import math

from ringmain.network import boosters, station
from ringmain.plant import CompressorElement, Cycle, Plant
from ringmain.units import HOUR
from ringmain_simulate.engine import demand_of, machine
from ringmain_simulate.settings import Simulation

_CYCLES = 5
"""The number of cycles of the slowest burst in a short run."""
_SHORTEST = HOUR / 2
"""In which a usual compressor loads and unloads several times."""


def varies(plant: Plant) -> bool:
    """Whether a consumer can get less than the steady state shows, so that it takes a run in time.

    That is so with bursts, a profile or day types; with a booster, which draws in bursts; with a
    machine that may have to wait to start; with several rooms, which take turns, so that one can
    carry far more than its steady share; and with the keys of `[simulation]` that `check` does not
    follow.
    """
    settings = _settings(plant)
    follows_pressure = settings.demand_pressure and any(c.unregulated for c in plant.consumers)
    return bool(
        settings.profile
        or settings.day
        or settings.sequencer
        or settings.start_pressure is not None
        or follows_pressure
        or _bursts(plant)
        or len({element.node for element in station(plant)}) > 1
        or any(not element.standby for element in boosters(plant))
        or any(_may_wait(plant, element) for element in station(plant))
    )


def short_duration(plant: Plant) -> float | None:
    """The length of a run that covers a few cycles of every burst, s.

    It is None where the demand follows a profile or day types, and where the file's own run is
    not much longer. A consumer that fails in this time fails in the whole run too. One that passes
    can still fail later, when a burst meets another point of the compressors' cycle.
    """
    settings = _settings(plant)
    if settings.profile or settings.day or settings.start_pressure is not None:
        return None
    length = max([_SHORTEST, *(c.offset + _CYCLES * c.every for c in _bursts(plant))])
    whole, _ = demand_of(plant, None, None, None)
    return length if 4 * length <= whole.duration else None


def _settings(plant: Plant) -> Simulation:
    return plant.section("simulation", Simulation) or Simulation()


def _bursts(plant: Plant) -> list[Cycle]:
    draws = (draw for c in plant.consumers if c.cycle or c.tools for draw in c.draws)
    return [draw.cycle for draw in draws if draw.cycle and draw.mean_flow != draw.flow]


def _may_wait(plant: Plant, element: CompressorElement) -> bool:
    if element.standby:
        return False
    behaviour = machine(plant, element, None).behaviour
    limited = not behaviour.stop_after and math.isfinite(behaviour.max_starts_per_hour)
    return limited or bool(behaviour.min_stop_time and math.isfinite(behaviour.stop_after))

"""How a machine cycles in its own network, where a pipe or a valve may hide some storage."""

from dataclasses import dataclass, replace

import numpy as np

from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.units import DAY
from ringmain_audit._model._case import with_mean_flows
from ringmain_audit._model._layout import station_zone, storage
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Machine, blowdown_energy, on_duty, run_plant
from ringmain_simulate.settings import Simulation

_SHARES = (0.1, 0.3, 0.5, 0.7, 0.88)
"""The loaded shares at which a machine is simulated."""
_CYCLES = 50
_WHOLE = 0.06
"""Within this of the whole storage, a machine is taken to cycle on all of it."""


def full_load(machine: Machine, pressure: float | None = None) -> tuple[float, float]:
    """Its flow and power at a pressure, or else in the middle of its band."""
    flows, powers = machine.capacities(np.array([pressure or machine.middle]))
    return float(flows[0]), float(powers[0])


def usual_pressure(machine: Machine) -> float:
    """The middle of its band, or of the range in which it holds the pressure."""
    held = machine.set_point + machine.behaviour.throttling_range / 2
    return held if machine.follows else machine.middle


def fill_time(plant: Plant, machine: Machine, volume: float) -> float:
    """The seconds that its lowest loaded flow takes to lift `volume` through its band."""
    low, high = plant.gas.density(np.array([machine.load, machine.ceiling]), plant.temperature)
    flow = full_load(machine)[0]
    return max(volume * float(high - low) / (flow * machine.behaviour.curve[0][0] or flow), 1e-3)


def cycle_power(
    loaded: Array, fill: Array | float, decay: float, idle: float, peak: float, stop_after: float
) -> Array:
    """The mean power of a cycle at a loaded share x. Powers are shares of the loaded one.

    The machine is unloaded for t = fill / x, and its motor runs for r = min(t, stop_after)
    of that. The mean is x + (1 - x) (idle r + (peak - idle) decay (1 - exp(-r / decay))) / t.

    >>> cycle_power(np.array([0, 0.5, 1]), 10, 10, 0.2, 1, np.inf).round(3).tolist()
    [0.2, 0.773, 1.0]
    """
    spell = fill / np.maximum(loaded, 1e-12)
    runs_on = np.minimum(spell, stop_after)
    blowdown = (peak - idle) * blowdown_energy(1.0, decay, runs_on)
    return np.asarray(loaded + (1 - loaded) * (idle * runs_on + blowdown) / spell)


@dataclass(frozen=True)
class Cycling:
    """How a machine differs from one that is alone on one vessel, at some loaded shares."""

    shares: tuple[float, ...] = (0.5,)
    reaches: tuple[float, ...] = (1.0,)
    extras: tuple[float, ...] = (0.0,)

    def reach(self, loaded: Array | float) -> Array:
        """The share of the station's storage that it fills and empties in a cycle."""
        return np.asarray(np.interp(loaded, self.shares, self.reaches))

    def extra(self, loaded: Array) -> Array:
        """What its mean power has above `cycle_power`."""
        return np.asarray(np.interp(loaded, (0, *self.shares, 1), (0, *self.extras, 0)))


def cycling(plant: Plant, settings: Simulation) -> dict[str, Cycling]:
    """The cycling of each machine that loads and unloads on part of the storage, simulated."""
    machines, volume = on_duty(plant, settings), storage(plant)
    one_vessel = len(station_zone(plant)) == 1 and settings.polytropic_index == 1
    if one_vessel and len({item.load for item in machines}) == len(machines):
        return {}
    steady = with_mean_flows(replace(plant, leaks=()))
    found, ahead = {}, 0.0
    for item in machines:
        if len(item.behaviour.curve) == 1 and not item.behaviour.blow_off:
            started = settings.model_copy(update={"start_pressure": item.load, "day": ()})
            points = [_point(steady, started, item, ahead, share, volume) for share in _SHARES]
            seen = sorted(point for point in points if point)
            if any(abs(reach - 1) > _WHOLE for _, reach, _ in seen):
                found[item.element.name] = Cycling(*zip(*seen, strict=True))
        ahead += full_load(item)[0]
    return found


def _point(
    plant: Plant, settings: Simulation, item: Machine, ahead: float, share: float, volume: float
) -> tuple[float, float, float] | None:
    (flow, power), fill = full_load(item), fill_time(plant, item, volume)
    duration = min(max(_CYCLES * fill / (share * (1 - share)), 600.0), DAY)
    run = run_plant(plant, Demand([0], [ahead + share * flow], duration=duration), settings)
    duty = next(each for each in run.duties if each.machine.element.name == item.element.name)
    loaded = duty.loaded_time / duration
    if duty.load_cycles < 10 or not 0.01 < loaded < 0.99:
        return None
    seen = loaded * (duration - duty.loaded_time) / (duty.load_cycles - 0.5)
    part, peak = item.behaviour, full_load(item, item.ceiling)[1] / power
    decay = item.decay if part.stop_after else 0.0
    usual = cycle_power(
        np.array(loaded), seen, decay, item.idle_power / power, peak, part.stop_after
    )
    return loaded, seen / fill, duty.energy / duration / power - float(usual)

"""The law of each element, in arrays. The steady solver and a simulation both ask here.

Each takes flows in kg/s that are not negative, and absolute pressures at the element's inlet.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ringmain.equipment import Feed, Inlet, Stream, Throttle, ThrottlingFitting, Treatment
from ringmain.gas import Array
from ringmain.plant import Consumer, Draw, PipeElement, Plant, Regulator, TreatmentElement, Valve
from ringmain.plant._consumer import quoted_flow

LEAST_RATIO = 0.1
"""An element that keeps less than this share of its inlet pressure counts as choked."""
_KNEE = 0.99
"""From this share of the choked flow on, the drop rises in a straight line."""
LOWEST_FEED = 1.001
"""No end use is asked about a pressure below this many times the site's."""


def pressure_drop(
    plant: Plant,
    element: TreatmentElement | Valve | Regulator | PipeElement,
    mass_flow: Array,
    inlet: Array,
) -> Array:
    """The pressure lost in treatment, an open valve or a regulator that is wide open.

    For a pipe it is the loss in its throttling fittings alone, which act before its length. At the
    choked flow the loss is 90 % of `inlet`, and beyond it the loss goes on rising steeply.
    """
    mass_flow, inlet = np.broadcast_arrays(np.asarray(mass_flow, float), np.asarray(inlet, float))
    if isinstance(element, TreatmentElement):
        return _each(plant, element.chosen.drop, mass_flow, inlet)
    if not isinstance(element, PipeElement):
        return throttle_drop(plant, element.law, mass_flow, inlet)
    return chain_drop(plant, [(law, ...) for law in throttles_of(element)], mass_flow, inlet)


def chain_drop(
    plant: Plant, chain: Iterable[tuple[Throttle, Any]], mass_flow: Array, inlet: Array
) -> Array:
    """The drop over throttles in a row, each with the index of the points that pass through it."""
    drop = np.zeros(inlet.shape)
    for law, at in chain:
        left = np.maximum(inlet[at] - drop[at], LEAST_RATIO * inlet[at])
        drop[at] += throttle_drop(plant, law, mass_flow[at], left)
    return drop


def throttles_of(pipe: PipeElement) -> list[Throttle]:
    """Its throttling fittings, one for each that is fitted, in the order of the file."""
    return [
        use.equipment
        for use in pipe.fittings
        if isinstance(use.equipment, ThrottlingFitting)
        for _ in range(use.count)
    ]


def throttle_drop(plant: Plant, law: Throttle | None, mass_flow: Array, inlet: Array) -> Array:
    """A throttle's drop, carried on past its choked flow."""
    if law is None:
        return np.zeros(inlet.shape)
    most = law.choked_flow(_inlet(plant, mass_flow, inlet))
    drop = law.drop(_inlet(plant, np.minimum(mass_flow, _KNEE * most), inlet))
    beyond = np.maximum(mass_flow / most - _KNEE, 0) / (1 - _KNEE)
    return np.asarray(drop + beyond * np.maximum((1 - LEAST_RATIO) * inlet - drop, 0.01 * inlet))


def regulated_pressure(plant: Plant, regulator: Regulator, mass_flow: Array, inlet: Array) -> Array:
    """The pressure that a regulator holds, if its inlet less its `pressure_drop` allows that."""
    mass_flow, inlet = np.broadcast_arrays(np.asarray(mass_flow, float), np.asarray(inlet, float))
    setting = np.full(inlet.shape, regulator.pressure)
    if regulator.equipment is None:
        return setting
    return regulator.equipment.outlet_pressure(setting, _inlet(plant, mass_flow, inlet))


def purge_flow(plant: Plant, element: TreatmentElement, mass_flow: Array, inlet: Array) -> Array:
    """What treatment lets out at its outlet, kg/s. `mass_flow` enters it, purge included."""
    return _each(plant, element.chosen.purge_at, *np.broadcast_arrays(mass_flow, inlet))


def purge_varies(element: TreatmentElement) -> bool:
    own = getattr(type(element.equipment), "purge_at", None)
    return own not in (None, Treatment.purge_at)


def draw_factor(plant: Plant, draw: Draw, pressure: Array) -> Array:
    """A draw's flow at each pressure, over its stated `flow`. Without equipment it is 1."""
    outside = plant.site.pressure
    pressure = np.maximum(pressure, LOWEST_FEED * outside)
    if draw.equipment is None or not (quoted := quoted_flow(draw.equipment, plant.gas, outside)):
        return np.ones(pressure.shape)
    feed = Feed(
        gas=plant.gas, pressure=pressure, temperature=plant.temperature, ambient_pressure=outside
    )
    return np.broadcast_to(draw.equipment.mass_flow(feed) / quoted, pressure.shape)


def follows_pressure(consumer: Consumer) -> bool:
    return bool(consumer.equipment or (consumer.tools and any(t.equipment for t in consumer.tools)))


def _inlet(plant: Plant, mass_flow: Array, pressure: Array) -> Inlet:
    return Inlet(
        gas=plant.gas, mass_flow=mass_flow, pressure=pressure, temperature=plant.temperature
    )


def stream(plant: Plant, mass_flow: float, pressure: float) -> Stream:
    return Stream(
        gas=plant.gas, mass_flow=mass_flow, pressure=pressure, temperature=plant.temperature
    )


def _each(plant: Plant, law: Callable[[Stream], float], mass_flow: Array, inlet: Array) -> Array:
    points = zip(mass_flow.ravel().tolist(), inlet.ravel().tolist(), strict=True)
    return np.reshape([law(stream(plant, *point)) for point in points], inlet.shape).astype(float)

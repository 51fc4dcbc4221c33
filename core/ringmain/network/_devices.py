"""Treatment, valves, regulators and throttling fittings, made linear for Newton's method."""

from collections.abc import Callable, Mapping

import numpy as np

from ringmain.gas import Array
from ringmain.network._elements import (
    LEAST_RATIO,
    chain_drop,
    regulated_pressure,
    stream,
    throttle_drop,
    throttles_of,
)
from ringmain.network._squares import LOWEST, STEP, Terms, pressure_from_square
from ringmain.network._stacks import stacks
from ringmain.plant import PipeElement, Plant, Regulator

LOSSLESS = 1e-3
"""Pa for each kg/s through a valve with no Kv: enough to keep its flow determined."""
Drops = Callable[[Array, Array], Array]


class Devices:
    """`throttled` numbers the pipes that have throttling fittings."""

    def __init__(self, plant: Plant, fitted: Mapping[int, PipeElement]) -> None:
        self.plant = plant
        laws = [element.law for element in (*plant.valves, *plant.regulators)]
        sized = len(plant.treatment) + np.flatnonzero([law is not None for law in laws])
        self._valves = [(law, sized[members]) for law, members in stacks([*filter(None, laws)])]
        kinds = {id(pipe.fittings): pipe for pipe in fitted.values()}
        chains = {key: throttles_of(pipe) for key, pipe in kinds.items()}
        found = {i: chain for i, pipe in fitted.items() if (chain := chains[id(pipe.fittings)])}
        self.throttled = np.array(list(found), dtype=np.intp)
        self._fittings = [
            (law, owners[members])
            for place in range(max(map(len, found.values()), default=0))
            for owners in [np.flatnonzero([len(chain) > place for chain in found.values()])]
            for law, members in stacks([c[place] for c in found.values() if len(c) > place])
        ]

    def drops(self, size: Array, inlet: Array) -> Array:
        """The pressure lost in each treatment element, valve and open regulator."""
        plant, drops = self.plant, LOSSLESS * size
        points = zip(plant.treatment, size.tolist(), inlet.tolist(), strict=False)
        drops[: len(plant.treatment)] += [e.chosen.drop(stream(plant, m, p)) for e, m, p in points]
        for law, members in self._valves:
            drops[members] += throttle_drop(plant, law, size[members], inlet[members])
        return drops

    def fitting_drops(self, size: Array, inlet: Array) -> Array:
        """The pressure lost in the fittings of each `throttled` pipe."""
        return chain_drop(self.plant, self._fittings, size, inlet)


def drop_terms(
    drops: Drops, flow: Array, p1_squared: Array, p2_squared: Array, scale: float, *, cold: bool
) -> Terms:
    """The terms of links whose law is a drop from their flow and inlet pressure."""
    forward = flow >= 0
    upstream = np.where(forward, p1_squared, p2_squared)
    downstream = np.where(forward, p2_squared, p1_squared)
    inlet, size = pressure_from_square(upstream), np.abs(flow)
    drop = drops(size, inlet)
    lost = np.minimum(drop, (1 - LEAST_RATIO) * inlet)
    outlet = inlet - lost
    residual = (upstream - downstream) - lost * (inlet + outlet) - 2 * outlet * (drop - lost)
    # A square law has no slope at rest. Take the slope at a small flow, and halfway to the
    # flow that the present pressures would drive.
    probe = np.maximum(size, scale * (0.5 if cold else 1e-5))
    base = drops(probe, inlet)
    by_flow = (drops(probe * (1 + STEP), inlet) - base) / (probe * STEP)
    driven = np.sqrt(np.abs(inlet - pressure_from_square(downstream)) / np.maximum(base, 1e-30))
    by_flow *= np.where(base > 2 * LOSSLESS * probe, np.maximum(1, (1 + driven) / 2), 1)
    by_inlet = (drops(size, inlet * (1 + STEP)) - drop) / (inlet * STEP)
    at_inlet = np.where(upstream > LOWEST**2, outlet / inlet * (1 - by_inlet), 1.0)
    at_start, at_end = np.where(forward, at_inlet, 1.0), np.where(forward, 1.0, at_inlet)
    return Terms(np.where(forward, residual, -residual), 2 * outlet * by_flow, at_start, at_end)


def droop_terms(
    plant: Plant,
    regulator: Regulator,
    flow: float,
    p1_squared: float,
    p2_squared: float,
    scale: float,
) -> tuple[float, float, float, float]:
    """The terms of a regulator that holds a pressure which falls with its flow."""
    size, inlet = max(flow, 0.0), max(p1_squared, LOWEST**2) ** 0.5
    nudge = 1e-4 * max(size, 1e-3 * scale)
    flows = np.array([size, size + nudge, size, 0.0, max(size, 1e-3 * scale)])
    inlets = inlet * np.array([1, 1, 1 + STEP, 1, 1])
    held = regulated_pressure(plant, regulator, flows, inlets)
    squares = (held * np.abs(held)).tolist()
    # A droop may have no slope at rest; half that of the chord from rest keeps the step in bounds.
    chord = (squares[3] - squares[4]) / flows[4] / 2
    slope = max((squares[0] - squares[1]) / nudge, chord, 2 * inlet * LOSSLESS)
    by_inlet = (squares[2] - squares[0]) / (2 * STEP * inlet**2)
    return squares[0] - slope * min(flow, 0.0) - p2_squared, slope, by_inlet, 1.0

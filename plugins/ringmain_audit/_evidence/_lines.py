"""The pressure of each line, and the air that treatment lets out, before anything is simulated."""

from dataclasses import dataclass, replace

import numpy as np

from ringmain.gas import Array
from ringmain.network import Network, purge_flow, station
from ringmain.plant import Plant
from ringmain_audit._model._cycling import full_load
from ringmain_audit._model._layout import station_zone
from ringmain_simulate.engine import Machine


@dataclass(frozen=True)
class Lines:
    station: float
    """The station's mean pressure."""
    pressures: dict[str, float]
    """Each node's: the station's, or the setting of the regulator or booster before it."""
    flows: Array
    purges: Array
    """At those flows from the compressors."""
    steps: Array | None = None
    """The station's pressure in each step of a log, if the leaks feel it."""

    def lifts(self, like: Array) -> Array:
        """The leaks in each step, over those at the station's mean pressure."""
        return np.ones(len(like)) if self.steps is None else self.steps / self.station

    def purge(self, flow: Array | float) -> Array:
        return np.asarray(np.interp(flow, self.flows, self.purges))


def lines_of(
    plant: Plant, machines: tuple[Machine, ...], pressure: float, steps: Array | None = None
) -> Lines:
    """`pressure` is the station's mean, and `steps` that in each step of a log."""
    capacity = sum(full_load(item)[0] for item in machines)
    stated = np.array([max(consumer.mean_flow, 0.0) for consumer in plant.consumers])
    light = stated * min(0.05 * capacity / (stated.sum() or 1.0), 1.0)
    state, zone = Network(replace(plant, leaks=())).solve(light), station_zone(plant)
    pressures = dict.fromkeys(state.graph.names, pressure)
    if state.solved:
        found = np.where(
            state.supplied[: len(pressures)], state.node_pressures, plant.site.pressure
        ).tolist()
        pressures |= {n: p for n, p in zip(pressures, found, strict=False) if n not in zone}
    flows, purges = np.linspace(0, capacity or 1.0, 11), np.zeros(11)
    supplied = sum(state.flow(element) for element in station(plant))
    for element in plant.treatment:
        share = abs(state.flow(element)) / supplied if state.solved and supplied else 1.0
        if (inlet := pressures[element.start]) > plant.site.pressure:
            purges += purge_flow(plant, element, min(share, 1.0) * flows, np.array(inlet))
    felt = steps is not None and all(consumer.node in zone for consumer in plant.consumers)
    steps = np.nan_to_num(steps, nan=pressure) if felt and steps is not None else None
    return Lines(pressure, pressures, flows, purges, steps)

"""The limits that a set of pipe sizes must keep, in arrays."""

from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.graphs import Indices, distances
from ringmain.network import State
from ringmain.plant import Plant
from ringmain.thermo import GRAVITY
from ringmain_sizing._brief._layout import Layout, outlet
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing.rules import drop_allowance

Mask = NDArray[np.bool_]
WAIVED = 1e6
"""A speed or a share that is no limit."""
CAUSES = ("speed", "drop", "drop", "pressure")
"""What each field of `Excess` is called in a report."""
HOSE_ALLOWANCE = 0.05
"""The share of its absolute inlet pressure that a hose may lose, without its couplings."""
_BRIEF_SPEED = 30.0  # m/s, in a burst or with a leg closed


class Excess(NamedTuple):
    """By how much each limit is passed; below zero where it is kept."""

    speed: Array
    drop: Array
    """The drop in each pipe."""
    route: Array
    """The drop to each place where gas is drawn, from the source or device that feeds it."""
    pressure: Array

    @property
    def cause(self) -> str | None:
        """The first sort of limit that is passed."""
        return next((c for c, part in zip(CAUSES, self, strict=True) if (part > 0).any()), None)


class Limits:
    """Drops are those of friction: a head is a pressure with the weight of the gas taken out."""

    def __init__(
        self, layout: Layout, sizing: Sizing, largest: State, is_open: Mask, hoses: Mask
    ) -> None:
        """`largest` is the state with the largest sizes."""
        plant, nodes = layout.plant, largest.graph.names
        self._layout, self._open, self._hoses = layout, is_open, hoses
        self.index = {name: number for number, name in enumerate(nodes)}
        self.names = nodes
        self.start = self.at([pipe.start for pipe in plant.pipes])
        self.end = self.at([pipe.end for pipe in plant.pipes])
        self.length: Array = np.array([pipe.length for pipe in plant.pipes])
        self.fastest = sizing.max_velocity or plant.max_velocity
        self.speed: Array = np.where(hoses, WAIVED, self.fastest)
        self._fixed_drop = sizing.max_drop
        own = np.where(hoses, self._hose_share, self._share(self.length))
        couplings = self._couplings(largest)
        self.share: Array = np.where(is_open, own + couplings, WAIVED)

        self.weight: Array = np.ones(len(nodes))
        for node in plant.nodes:
            level = max(layout.zone(node.name).pressure, plant.site.pressure)
            lift = GRAVITY * node.elevation * plant.gas.density(level, plant.temperature) / level
            self.weight[self.index[node.name]] = np.exp(lift)

        takers: tuple[Any, ...] = (*plant.treatment, *plant.regulators, *plant.compressors)
        needs = {e.start: 0.0 for e in takers if e.start} | _needs(plant)
        routes = layout.routes()
        found = [routes.get(node, (0.0, node)) for node in needs]
        self.draws = self.at(list(needs))
        self.need: Array = np.array(list(needs.values()))
        self.origin = self.at([origin for _, origin in found])
        self.distance: Array = np.array([distance for distance, _ in found])
        self.route_share: Array = self._share(self.distance)
        if not sizing.max_drop and (extra := own * hoses + couplings).any():
            self.route_share += self._along_routes(extra, list(needs))

    @property
    def _hose_share(self) -> float:
        return 1.0 if self._fixed_drop else HOSE_ALLOWANCE

    def _couplings(self, largest: State) -> Array:
        """No size of pipe changes what couplings lose, so it is added to the usual allowance."""
        shares = 1.1 * largest.throttled_drops / largest.node_pressures[self.start]
        return np.asarray(shares * (not self._fixed_drop))

    def _along_routes(self, shares: Array, nodes: Sequence[str]) -> Array:
        """The sum of the pipes' `shares` on the way to each node."""
        layout = self._layout
        weights = [*shares.tolist(), *[0.0] * (len(layout.lines) - len(shares))]
        links = [(e.start, e.end, w) for e, w in zip(layout.lines, weights, strict=True)]
        sums = distances(map(outlet, layout.feeds), links)
        return np.array([sums.get(node, (0.0, ""))[0] for node in nodes])

    def for_a_while(self) -> "Limits":
        """For a burst or a closed leg: the pressures, the hoses' allowance, and a higher speed."""
        eased = copy(self)
        limited = self._open & ~self._hoses
        eased.speed = np.where(limited, max(self.fastest, _BRIEF_SPEED), WAIVED)
        eased.share = np.where(self._hoses, self.share, WAIVED)
        eased.route_share, eased.need = np.full_like(self.route_share, WAIVED), self.need.copy()
        return eased

    def ease_to(self, largest: State) -> None:
        """Ask nothing that the largest sizes cannot do, and keep a little room beside them."""
        inlets = largest.node_pressures[self.start]
        if not self._fixed_drop:
            whole = self._hose_share + 1.1 * largest.throttled_drops / inlets
            self.share = np.maximum(self.share, whole)
        excess = self.of(largest)
        self.speed[excess.speed > 0] = self.share[excess.drop > 0] = WAIVED
        short = excess.pressure > 0
        self.need[short] = 0.995 * (self.need - excess.pressure)[short]

    def at(self, nodes: Sequence[str]) -> Indices:
        return np.array([self.index[node] for node in nodes], dtype=np.intp)

    def _share(self, length: Array) -> Array:
        return np.asarray(np.ones_like(length) if self._fixed_drop else drop_allowance(length))

    def allowed(self, share: Any, inlet: Any) -> Any:
        return share * (self._fixed_drop or inlet)

    def excess(self, speeds: Array, pressures: Array) -> Excess:
        head = pressures * self.weight
        start, end, origin = head[self.start], head[self.end], head[self.origin]
        return Excess(
            speeds - self.speed,
            np.abs(start - end) - self.allowed(self.share, np.maximum(start, end)),
            origin - head[self.draws] - self.allowed(self.route_share, origin),
            self.need - pressures[self.draws],
        )

    def of(self, state: State) -> Excess:
        return self.excess(state.pipe_velocities, state.node_pressures)

    def cause(self, state: State) -> str | None:
        return self.of(state).cause if state.solved else "pressure"


def _needs(plant: Plant) -> dict[str, float]:
    """The pressure needed at each node that has a consumer."""
    needs: dict[str, float] = {}
    for consumer in plant.consumers:
        need = consumer.min_pressure or plant.site.pressure * (consumer.flow > 0)
        needs[consumer.node] = max(need, needs.get(consumer.node, 0.0))
    return needs

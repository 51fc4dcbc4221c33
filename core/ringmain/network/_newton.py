"""Flows and pressures for one setting of every valve, regulator and compressor."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network._graph import Graph, Mask, Mode, Modes
from ringmain.network._laws import Laws, Linear
from ringmain.network._nodal import DENSE, NodalSystem, Singular

_MOST_STEPS = 80
_FLOW_TOLERANCE = 1e-6
"""The size of the last step, as a share of the whole flow. What is left after it is far less."""
_SLOPE_TOLERANCE = 0.01
"""A factorisation serves again while no slope has moved by more than this share."""


@dataclass(frozen=True)
class Boundary:
    """What is asked of the network."""

    consumer_flows: Array
    demand: Array
    """The fixed demand at each node."""
    set_pressure: Array
    lost: frozenset[int] = frozenset()
    """Branches that are out of service."""


@dataclass(frozen=True)
class Flow:
    """A solution of the equations, which may be past what is physical."""

    case: Boundary
    modes: Modes
    zone: Indices
    """A label shared by the nodes that open branches join."""
    live: Mask
    """The nodes that a source reaches. The others stand at the site's pressure."""
    flow: Array
    square: Array
    converged: bool


class _Start(Enum):
    """What the first step is taken from. Only a step from the laws themselves may be the last."""

    COLD = auto()
    """Rest, with the slopes of a typical flow."""
    WARM = auto()
    """The laws at a nearby state."""
    RESUMED = auto()
    """The last solution, with the factorisation that found it."""


def _depth(upstream: dict[int, int], node: int) -> int:
    """How many held nodes lie in a row from this one back."""
    depth = 0
    while node in upstream and depth <= len(upstream):
        node, depth = upstream[node], depth + 1
    return depth


class Solver:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.laws = Laws(graph)
        self._system: tuple[bytes, NodalSystem] | None = None
        self._factorised: Linear | None = None  # the slopes that the system holds
        self._latest: Flow | None = None

    def solve(self, case: Boundary, modes: Modes, guess: Flow | None) -> Flow:
        graph = self.graph
        part = graph.zones(modes == Mode.OPEN)
        live, holders, start = self._reach(case, modes, part)
        acting = np.where(live[graph.start] & live[graph.end], modes, Mode.OFF).astype(np.int8)
        system = self._nodal(live, holders)
        demand = case.demand * live
        trials = [(np.zeros(len(modes)), start, _Start.COLD)]
        if guess is not None and guess.converged and guess.flow.any() and guess.square.min() > 0:
            square = np.where(guess.live & live, guess.square, start)
            held = graph.end[holders]
            shift = np.zeros(graph.size)
            shift[part[held]] = start[held] - square[held]
            square = square + shift[part]
            square[held] = start[held]
            begin = _Start.RESUMED if self._resumes(guess, case, modes) else _Start.WARM
            trials.insert(0, (guess.flow * (acting != Mode.OFF), square, begin))
        for flow, square, begin in trials:
            with np.errstate(all="ignore"):
                flow, square, converged = self._iterate(
                    system, case, acting, demand, flow, square, begin
                )
            if converged:
                break
        shortfall = demand - graph.inflow(flow)
        for branch in reversed(holders):
            flow[branch] = shortfall[graph.end[branch]]
            shortfall[graph.start[branch]] += flow[branch]
        if converged and len(holders) > 1:  # holders that feed one another in a circle lose gas
            lost = np.abs(demand - graph.inflow(flow))[:-1].max()
            converged = bool(lost <= 1e-8 * max(float(np.abs(flow).max()), 1e-3))
        self._latest = Flow(case, modes, part, live, flow, square, converged)
        return self._latest

    def _resumes(self, guess: Flow, case: Boundary, modes: Modes) -> bool:
        """Whether `guess` was the last to be solved, and only the demand has changed since."""
        return (
            guess is self._latest
            and not self.graph._drooping
            and np.array_equal(modes, guess.modes)
            and np.array_equal(case.set_pressure, guess.case.set_pressure)
        )

    def _reach(self, case: Boundary, modes: Modes, part: Indices) -> tuple[Mask, list[int], Array]:
        """The live nodes; the branches that hold one, upstream first; and squares to start from."""
        graph = self.graph
        pressure = np.zeros(graph.size)
        pressure[part[graph.outside]] = graph.plant.site.pressure
        feeds = slice(graph.regulators.start, graph.supplies.stop)
        waiting = (feeds.start + np.flatnonzero(modes[feeds] >= Mode.HOLD)).tolist()
        holders = []
        while ready := [b for b in waiting if pressure[part[graph.start[b]]]]:
            for branch in ready:
                zone = part[graph.end[branch]]
                pressure[zone] = max(pressure[zone], case.set_pressure[branch])
            holders += [b for b in ready if modes[b] == Mode.HOLD and b not in graph._drooping]
            waiting = sorted(set(waiting) - set(ready))
        upstream = {int(graph.end[branch]): int(graph.start[branch]) for branch in holders}
        holders.sort(key=lambda branch: _depth(upstream, int(graph.end[branch])))
        live = pressure[part] > 0
        square = np.where(live, pressure[part], graph.plant.site.pressure) ** 2
        square[graph.end[holders]] = case.set_pressure[holders] ** 2
        return live, holders, square

    def _nodal(self, live: Mask, holders: list[int]) -> NodalSystem:
        graph = self.graph
        free = live.copy()
        free[graph.end[holders]] = free[graph.outside] = False
        count = int(free.sum())
        unknown = np.where(free, np.cumsum(free) - 1, count)
        # What a held node draws is drawn from the node that feeds it: its balance joins that one.
        row = unknown.copy()
        for branch in holders:
            row[graph.end[branch]] = row[graph.start[branch]]
        key = unknown.tobytes() + row.tobytes()
        if self._system is None or self._system[0] != key:
            self._system = key, NodalSystem(graph.start, graph.end, row, unknown, count)
            self._factorised = None
        return self._system[1]

    def _iterate(
        self,
        system: NodalSystem,
        case: Boundary,
        modes: Modes,
        demand: Array,
        flow: Array,
        square: Array,
        begin: _Start,
    ) -> tuple[Array, Array, bool]:
        graph, links = self.graph, self.laws.links
        stated = case.consumer_flows
        least = max(float(np.abs(demand).sum() + np.abs(stated[graph._following]).sum()), 1e-3)
        relaxation, previous = 1.0, np.inf
        for number in range(_MOST_STEPS):
            trusted = number > 0 or begin is _Start.WARM
            try:
                if not trusted and begin is _Start.RESUMED and self._factorised:
                    linear = self._factorised._replace(flow=flow * (modes != Mode.HOLD))
                else:
                    linear = self.laws.linear(stated, flow, square, modes, least, cold=not trusted)
                    linear = self._factorise(system, linear, exact=number > 12)
                step = system.solve(graph.inflow(linear.flow) - demand)
            except Singular:
                break
            change = linear.at_start * step[graph.start] - linear.at_end * step[graph.end]
            change += linear.flow - flow
            scale = max(least, float(np.abs(flow).max(initial=0)))
            top = float(np.abs(square).max())
            stride = float(np.abs(step).max()) / top
            size = max(float(np.abs(change).max(initial=0)) / scale, stride)
            if not (np.isfinite(size) and scale < 1e12 and top < 1e30):
                break
            # Where the steps shrink fast, what is left after this one is far less than it.
            leeway = min(max(previous / max(size, 1e-300) / 3, 1), 30) if number else 1
            if stride < 1e-8 * leeway and trusted:
                moving = np.abs(change) > _FLOW_TOLERANCE * leeway * scale
                # A branch whose law is met to within rounding has settled, whatever its flow does.
                moving[links] &= np.abs(linear.residual) > (1e-13 if number < 30 else 1e-9) * top
                flow_now = flow + change
                if not moving.any() and self._balances(system, flow_now, demand, scale):
                    flow_now[np.abs(flow_now) < 1e-13 * least] = 0.0
                    return flow_now, square + step, True
            # Full steps can circle round a kink in a law; shorter ones close in on it.
            stalled = number > 5 and size > 0.9 * previous
            relaxation = max(relaxation / 2, 0.05) if stalled else min(1.5 * relaxation, 1.0)
            flow, square, previous = flow + relaxation * change, square + relaxation * step, size
        return flow, square, False

    def _balances(self, system: NodalSystem, flow: Array, demand: Array, scale: float) -> bool:
        return system.worst_imbalance(self.graph.inflow(flow) - demand) <= 1e-10 * scale

    def _factorise(self, system: NodalSystem, linear: Linear, *, exact: bool) -> Linear:
        """`linear` with the slopes that the system then holds.

        Unless they must be `exact`, those it already holds serve if they are nearly right, or
        else symmetric ones, which factorise faster.
        """
        links, held = self.laws.links, self._factorised
        lenient = system.count > DENSE and not exact
        if lenient and held and linear.has_slopes_near(held, _SLOPE_TOLERANCE):
            return linear.with_slopes_of(held)
        at_start, at_end = linear.at_start[links], linear.at_end[links]
        symmetric = bool(
            lenient
            and system.can_be_symmetric
            and not linear.at_start[self.graph.compressors].any()
            and (np.abs(at_start - at_end) <= 0.05 * linear.conductance).all()
        )
        if symmetric:
            at_start[:] = at_end[:] = (at_start + at_end) / 2
        self._factorised = None
        system.factorise(linear.at_start, linear.at_end, symmetric=symmetric)
        self._factorised = linear
        return linear

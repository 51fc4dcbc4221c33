"""The rule that each compressor, regulator and check valve keeps, and what a breach changes."""

from collections.abc import Iterator

import numpy as np

from ringmain.graphs import reachable
from ringmain.network._elements import regulated_pressure
from ringmain.network._graph import Mode, members
from ringmain.network._laws import Laws
from ringmain.network._newton import Flow
from ringmain.network._squares import pressure_from_square
from ringmain.network._switches import Changes, Switches, changed

_PRESSURE_TOLERANCE = 0.1
_TRAPPED = 1e10
_SET_ALIKE = 1e4
"""How far, in Pa, a machine lets its node fall while another with the same load pressure trims."""


class Rules:
    """Judges one solution after another."""

    def __init__(self, switches: Switches, laws: Laws) -> None:
        self.switches, self.laws, self.graph = switches, laws, switches.graph
        self.machines, self.regulators = switches.machines, switches.regulators
        self.check_valves = switches.check_valves
        self.too_small: set[int] = set()  # machines that could not hold their node
        self.tiny = 1e-9 * max(float(np.abs(switches.case.demand).sum()), 1e-3)

    def judge(self, flow: Flow) -> tuple[list[Changes], list[int]]:
        """The changes worth trying, the likeliest first, and the branches that break their rule.

        A machine that lacks capacity with no other beside it breaks none: it is `overloaded`.
        """
        self.flow, self.modes = flow, flow.modes
        self.holders = self.switches.holders(flow.modes, flow.zone)
        self.overloaded: dict[int, float] = {}
        # Gas injected where nothing takes it would raise the pressure without end.
        trapped = ~flow.live & (np.bincount(flow.zone, flow.case.demand)[flow.zone] < 0)
        self.pressure = np.where(trapped, _TRAPPED, pressure_from_square(flow.square))
        self.set = self.switches.set.copy()
        for b in self.graph._drooping:
            point = np.maximum(flow.flow[[b]], 0.0), self.pressure[[self.graph.start[b]]]
            self.set[b] = regulated_pressure(self.graph.plant, self.graph.elements[b], *point)[0]
        valves = [dict(self._throttle()), dict(self._reversed())]
        handovers = list(self._handovers())
        reliefs = [{b: Mode.FULL} | move for b in self.overloaded for move in self._reliefs(b)]
        later = [dict(rule()) for rule in (self._reopen, self._bands, self._waiting, self._last)]
        breaches = [move for move in (*valves, *handovers, *later) if move]
        moves = [move for move in (*valves, *handovers, *reliefs, *later) if move]
        moves += [{b: mode} for move in breaches if len(move) > 1 for b, mode in move.items()]
        circling = list(filter(self._circles, self.regulators))
        moves += [{b: mode} for b in circling for mode in (Mode.OFF, Mode.OPEN)]
        held = list(map(self._keep_a_holder, moves))
        # A machine that is only just too small may be enough at a lower pressure, with none held.
        floating = [{b: Mode.FULL} for b in self.overloaded if reliefs]
        broken = [b for move in breaches for b in move]
        return [*held, *moves, *floating] if flow.converged else held, broken

    def has_spare_flow(self) -> bool:
        """Whether a source with flow to spare could relieve a machine that is overloaded."""
        if not self.overloaded:
            return False
        graph, flows = self.graph, self.flow.flow
        spare = [
            b for b in self.machines if self.modes[b] != Mode.FULL and b not in self.overloaded
        ]
        ways = [*spare, *members(graph.supplies), *self.regulators, *self.check_valves]
        ends = np.stack([self.flow.zone[graph.start], self.flow.zone[graph.end]], axis=1)
        # What is drawn from a zone could be drawn from elsewhere, so such a way leads back too.
        back = [b for b in (*self.regulators, *self.machines) if flows[b] > self.tiny]
        links = [*ends[ways].tolist(), *ends[back, ::-1].tolist()]
        relieved = reachable([int(self.flow.zone[graph.outside])], links)
        return any(self._zone(branch) in relieved for branch in self.overloaded)

    def circling(self) -> tuple[int, ...]:
        """Regulators and boosters that try to hold a pressure with gas from their own outlet."""
        holding = self._in(Mode.HOLD, self.switches.feeds)
        return () if self.flow.converged else tuple(sorted(filter(self._circles, holding)))

    def _circles(self, branch: int) -> bool:
        return self.modes[branch] == Mode.HOLD and branch not in self.holders

    def _ends(self, branch: int) -> tuple[float, float]:
        return self.pressure[self.graph.start[branch]], self.pressure[self.graph.end[branch]]

    def _zone(self, branch: int) -> int:
        return int(self.flow.zone[self.graph.end[branch]])

    def _fed(self, branch: int) -> bool:
        return bool(self.flow.live[self.graph.start[branch]])

    def _in(self, mode: Mode, branches: list[int], zone: int | None = None) -> list[int]:
        fed = (b for b in branches if self.modes[b] == mode and self._fed(b))
        return [b for b in fed if zone in (None, self._zone(b))]

    def _throttle(self) -> Iterator[tuple[int, Mode]]:
        """An open regulator starts to throttle above its setting; one that cannot hold opens."""
        graph = self.graph
        if not self.regulators:
            return
        span = slice(graph.treatment.start, graph.regulators.stop)
        inlets, laws = self.pressure[graph.start[span]], self.laws
        drops = laws.devices.drops(np.abs(self.flow.flow[span]), inlets)
        wide_open = laws.at_rest(self.pressure**2)[span] * (1 - drops / inlets)
        for branch in self._in(Mode.OPEN, self.regulators):
            high = self._ends(branch)[1] > self.set[branch] + _PRESSURE_TOLERANCE
            if high and self.flow.flow[branch] >= -self.tiny:
                yield branch, Mode.HOLD
        if not any(self._reversed()):
            for branch in self._in(Mode.HOLD, self.regulators):
                if wide_open[branch - span.start] < self.set[branch] - _PRESSURE_TOLERANCE:
                    yield branch, Mode.OPEN

    def _reversed(self) -> Iterator[tuple[int, Mode]]:
        flow = self.flow.flow
        valves = [b for b in (*self.check_valves, *self.regulators) if flow[b] < -self.tiny]
        machines = [b for b in self._in(Mode.HOLD, self.machines) if flow[b] < -self.tiny]
        for branch in valves or machines[-1:]:
            yield branch, Mode.OFF

    def _reopen(self) -> Iterator[tuple[int, Mode]]:
        closed = [b for b in (*self.check_valves, *self.regulators) if self.modes[b] == Mode.OFF]
        inlets = self.laws.at_rest(self.pressure**2) if closed else self.pressure
        for branch in closed:
            inlet, outlet = inlets[branch], self._ends(branch)[1]
            limit = self.set[branch] or np.inf
            if outlet < min(inlet, limit) - _PRESSURE_TOLERANCE and self._pressed(branch):
                yield branch, Mode.HOLD if inlet > limit and self._fed(branch) else Mode.OPEN

    def _pressed(self, branch: int) -> bool:
        """Whether a branch has real pressure at its inlet, not what an overload pretends."""
        inlet = self.graph.start[branch]
        if not self.flow.live[inlet]:
            return bool(self.pressure[inlet] == _TRAPPED)
        overloaded = self.flow.zone[inlet] in map(self._zone, self.overloaded)
        return not (overloaded and self.flow.live[self.graph.end[branch]])

    def _handovers(self) -> Iterator[Changes]:
        """A machine that cannot hold its node runs full, and the next one takes over."""
        holding = self._in(Mode.HOLD, self.machines)
        for branch in sorted(holding, key=lambda b: self.graph.start[b] == self.graph.outside):
            lack = self.flow.flow[branch] - self.switches.capacity(branch, self._ends(branch)[0])
            if lack <= self.tiny:
                continue
            if self.flow.converged:
                self.too_small.add(branch)
            if branch not in self.holders or self._has_holder(self._zone(branch), branch):
                yield {branch: Mode.FULL}
            elif stopped := self._stopped(self.machines, self._zone(branch)):
                yield {branch: Mode.FULL, stopped[0]: Mode.HOLD}
            else:
                self.overloaded[branch] = float(lack)

    def _has_holder(self, zone: int, besides: int) -> bool:
        return any(b != besides and self._zone(b) == zone for b in self.holders)

    def _stopped(self, branches: list[int], zone: int) -> list[int]:
        closed = self._in(Mode.OFF, branches, zone)
        return [b for b in closed if self.switches.brings_gas(b, self.modes, self.flow.zone)]

    def _reliefs(self, branch: int, opened: Changes | None = None) -> Iterator[Changes]:
        """The ways in which a falling pressure after `branch` could bring in another source.

        One may feed the same zone. Or a regulator that the zone feeds opens wide, or a booster runs
        full, and the other source feeds the zone behind that.
        """
        zone, opened = self._zone(branch), opened or {}
        if opened and self._has_holder(zone, branch):
            yield opened
        for other in self._stopped([*self.machines, *self.regulators, *self.check_valves], zone):
            yield opened | {other: Mode.OPEN if other in self.check_valves else Mode.HOLD}
        for other in self._in(Mode.HOLD, [*self.regulators, *self.machines]):
            if other not in opened and self.flow.zone[self.graph.start[other]] == zone:
                wide = Mode.OPEN if other in self.regulators else Mode.FULL
                yield from self._reliefs(other, opened | {other: wide})

    def _last(self) -> Iterator[tuple[int, Mode]]:
        """The last machine of a zone runs full only below its load pressure, and with relief."""
        running = (b for b in self.machines if self.modes[b] != Mode.OFF and self._fed(b))
        for zone, branch in {self._zone(b): b for b in running}.items():
            if self.modes[branch] == Mode.FULL and (
                self._ends(branch)[1] > self.set[branch] + _PRESSURE_TOLERANCE
                or not (self._has_holder(zone, branch) or any(self._reliefs(branch)))
            ):
                yield branch, Mode.HOLD

    def _bands(self) -> Iterator[tuple[int, Mode]]:
        """A machine that would pump its node past its unload pressure cycles there instead."""
        for branch in reversed(self._in(Mode.FULL, self.machines)):
            machine = self.graph.elements[branch]
            top = self.graph._unload_pressures[branch] + self.set[branch] - machine.load
            if self._ends(branch)[1] > top + _PRESSURE_TOLERANCE:
                yield branch, Mode.HOLD
                return

    def _waiting(self) -> Iterator[tuple[int, Mode]]:
        """A stopped machine whose own node has fallen below its load pressure comes in."""
        for branch in self._in(Mode.OFF, self.machines):
            trimming = self._in(Mode.HOLD, self.machines, self._zone(branch))
            alike = any(self.set[other] == self.set[branch] for other in trimming)
            standby = bool(trimming) and self.graph.elements[branch].standby
            slack = _SET_ALIKE if alike else _PRESSURE_TOLERANCE
            if self._ends(branch)[1] < self.set[branch] - slack and not standby:
                yield branch, Mode.HOLD
                return

    def _keep_a_holder(self, changes: Changes) -> Changes:
        """Add what keeps a pressure held wherever machines run full.

        The exception is a machine too small to hold its own load pressure and yet enough for the
        next machine's: the pressure then floats between the two.
        """
        graph, modes, changes = self.graph, changed(self.modes, changes), dict(changes)
        zones = graph.zones(modes == Mode.OPEN)
        held = {zones[graph.end[b]] for b in self.switches.holders(modes, zones)}
        floats = any(changes[b] == Mode.OFF for b in changes.keys() & set(self.machines))
        for branch in reversed(self.machines):
            zone = zones[graph.end[branch]]
            if modes[branch] == Mode.FULL and zone not in held:
                held.add(zone)
                if not (floats and branch in self.too_small):
                    changes[branch] = Mode.HOLD
        return changes

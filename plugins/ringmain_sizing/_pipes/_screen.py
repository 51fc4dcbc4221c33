"""Predicts what one size down on a pipe would do, at a small share of the cost of a solve.

Around a solved state each link loses h = m (a + b |m|) of squared head, and the sources keep their
modes. One back-substitution gives the network's response to one pipe: exact on a branch, and a
first guess in a ring, which Newton steps refine. A prediction counts only if it stands with room
for its error; the rest are left to the solver.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import LinearResponse, Pipes, State
from ringmain.plant import Plant
from ringmain_sizing._pipes._limits import CAUSES, Limits

PASSES, UNSURE = "passes", "unsure"
_LINEAR_ERROR = 0.6
_DOUBT_OF_RINGS = 4.0  # the linear error, over the share of a change that goes round
_SURE_SHARE = 0.15  # of a linear step, however small
_MORE_DIVERTED = 1.5
_TYPICAL_SPEED = 0.7  # of the limit: where the law of a slow pipe is fitted
_MOST_STEPS = 12


class _Error(NamedTuple):
    """How wrong a predicted change may be."""

    share: float
    cancelling: float
    """A share of the pipe's own change. A small one elsewhere may be two that cancel."""


_BRANCH, _FITTED = _Error(0.02, 0.0), _Error(0.12, 0.025)
_CORRECTED = _Error(0.03, 0.007), _Error(0.02, 0.0005)


class _Point(NamedTuple):
    flow: Array
    square: Array
    """The square of the head at each node."""


class PipeScreen:
    """Keeps its sparsity patterns from one state to the next; `start_from` gives it a state."""

    def __init__(self, plant: Plant, limits: Limits) -> None:
        self.plant, self.limits, self.count = plant, limits, len(plant.pipes)
        counts = (self.count, self.count, len(limits.draws), len(limits.draws))
        self._causes = [c for c, n in zip(CAUSES, counts, strict=True) for _ in range(n)]
        self._sided = sum(counts[:3])  # the limits on a difference between two nodes
        self._witnesses: dict[int, int] = {}
        self._modes: object = None

    def start_from(self, state: State, pipes: Pipes, smaller: Pipes, *, careful: bool) -> None:
        """`pipes` are those of `state`, and `smaller` the same a size down.

        If `careful`, a close call in a ring is predicted again by the pipes' own laws.
        """
        self._corrections = _CORRECTED if careful else ()
        plant, limits = self.plant, self.limits
        if self._modes != (modes := state.modes.tobytes()):
            self._modes = modes
            self._present, self._trial = LinearResponse(state), LinearResponse(state)
        self.start, self.end = self._present.start, self._present.end
        flow = state.branch_flows[self._present.links]
        square = (state.node_pressures * limits.weight) ** 2
        self.now = _Point(flow, square)

        low = np.minimum(state.node_pressures[limits.start], state.node_pressures[limits.end])
        self._zrt = low / plant.gas.density(low, plant.temperature)
        self._viscosity: Array = np.asarray(plant.gas.dynamic_viscosity(low, plant.temperature))
        self._stiffness = self._zrt * limits.weight[limits.start] * limits.weight[limits.end]
        self._pipes, self._shrunk = (pipes, smaller), np.zeros(self.count, dtype=bool)
        self._least = 1e-7 * float(square.max() / max(np.abs(flow).max(), 1e-6))
        size, across = np.abs(flow), square[self.start] - square[self.end]
        here, rest = size[: self.count], slice(self.count, None)
        typical = _TYPICAL_SPEED * limits.fastest * low / self._zrt * pipes.area
        a, b = self._fit(pipes, here, np.maximum(1.3 * here, typical))
        self._smaller = self._fit(smaller, here, np.maximum(0.5 * here, 0.1 * typical))
        self.a = np.concatenate([a, np.full(len(flow) - self.count, self._least)])
        self.b = np.concatenate([b, np.abs(across[rest]) / np.maximum(size[rest], 1e-9) ** 2])
        self.b[rest] *= size[rest] > 1e-9
        self._offset = across - self._loss(flow)
        self._unexplained = self._offset.copy()
        self._unexplained[: self.count] = across[: self.count] - flow[: self.count] * self._secant(
            pipes, here
        )
        self.area, self._smaller_area = pipes.area.copy(), smaller.area
        self._stale, self._kept = True, self._excess(self.now)
        self._room: tuple[Indices, Indices, Array] | None = None

    def _secant(self, pipes: Pipes, size: Array) -> Array:
        """Each pipe's loss over its flow, by its own law."""
        loss = pipes.loss(size, self._viscosity)
        return np.asarray(self._stiffness / pipes.area**2 * size * (loss.line + loss.fittings))

    def _fit(self, pipes: Pipes, flow: Array, other: Array) -> tuple[Array, Array]:
        """The law through each pipe's loss at `flow`, and as nearly as it can at `other`."""
        flow = np.maximum(flow, 1e-3 * other)
        at_flow, at_other = self._secant(pipes, flow), self._secant(pipes, other)
        gap = np.where(np.abs(other - flow) > 1e-6 * flow, other - flow, 1e-6 * flow)
        b = np.clip((at_other - at_flow) / gap, 0.0, 0.98 * at_flow / flow)
        return np.maximum(at_flow - b * flow, self._least), b

    def _loss(self, flow: Array) -> Array:
        return np.asarray(flow * (self.a + self.b * np.abs(flow)))

    def _factor(self, system: LinearResponse, flow: Array) -> Array:
        conductance: Array = 1 / (self.a + 2 * self.b * np.abs(flow))
        system.factorise(conductance)
        return conductance

    def shrink(self, pipe: int) -> str:
        """PASSES, and the pipe is then a size down; UNSURE; or the limit that would be passed."""
        if self._stale:
            self._conductance, self._stale = self._factor(self._present, self.now.flow), False
        unit = np.zeros(len(self.start))
        unit[pipe] = -1.0  # enters at its start, and leaves at its end
        response = self._present.solve(unit)
        reach = response.item(self.start[pipe]) - response.item(self.end[pipe])
        around = max(1 - reach * self._conductance.item(pipe), 0.0)
        flow, rise = self._own(pipe, reach, around)
        if self._too_fast(pipe, flow):
            return "speed"
        scale = rise / reach if reach > 0 else 0.0
        doubt = min(_BRANCH.share + _DOUBT_OF_RINGS * around, _LINEAR_ERROR)
        is_branch = around < 1e-7
        vague = 0.0 if is_branch else _FITTED.cancelling * abs(rise)
        if cause := self._far_out(pipe, response, scale, doubt, vague):
            return cause
        return self._try(pipe, flow, scale * response, is_branch=is_branch)

    def _try(self, pipe: int, flow: float, step: Array, *, is_branch: bool) -> str:
        before = self.a[pipe], self.b[pipe], self.area[pipe], self._offset
        self.a[pipe], self.b[pipe] = (part[pipe] for part in self._smaller)
        self.area[pipe], self._shrunk[pipe] = self._smaller_area[pipe], True
        verdict, plain = UNSURE, _Point(self.now.flow, self.now.square + step)
        for trial, error in [(plain, _BRANCH)] if is_branch else self._refined(pipe, flow, step):
            excess = self._excess(trial)
            verdict = self._judge(pipe, excess, before[2] / self.area[pipe], error)
            if verdict == PASSES:
                self.now, self._stale, self._kept, self._room = trial, not is_branch, excess, None
                return verdict
            if verdict != UNSURE:
                break
        self.a[pipe], self.b[pipe], self.area[pipe], self._offset = before
        self._shrunk[pipe] = False
        return verdict

    def _refined(self, pipe: int, flow: float, step: Array) -> Iterator[tuple[_Point, _Error]]:
        """The state by the fitted laws, and then by the pipes' own at the flows that it gives."""
        flows = self.now.flow + self._conductance * (step[self.start] - step[self.end])
        flows[pipe] = flow
        if not (point := self._refine(_Point(flows, self.now.square + step))):
            return
        yield point, _FITTED
        for error in self._corrections:
            flows = point.flow[: self.count]
            now, smaller = (self._secant(pipes, np.abs(flows)) for pipes in self._pipes)
            self._offset = self._unexplained.copy()
            self._offset[: self.count] += flows * np.where(self._shrunk, smaller, now)
            self._offset[: self.count] -= self._loss(point.flow)[: self.count]
            if not (point := self._refine(point)):
                return
            yield point, error

    def _judge(self, pipe: int, excess: Array, narrowing: float, error: _Error) -> str:
        change = np.abs(excess - self._kept)
        # That its own speed rises as its bore shrinks is no prediction.
        speeds = np.array([excess[pipe], self._kept[pipe]]) + self.limits.speed[pipe]
        change[pipe] = abs(speeds[0] - speeds[1] * narrowing)
        own = np.full_like(change, change[self.count + pipe])
        own[: self.count] = change[pipe]
        doubt = np.maximum(error.share * change, np.minimum(error.cancelling * own, change))
        if (excess + doubt).max() <= 0:
            return PASSES
        worst = int(np.argmax(excess > doubt))
        return self._causes[worst] if excess[worst] > doubt[worst] else UNSURE

    def _own(self, pipe: int, reach: float, around: float) -> tuple[float, float]:
        """The smaller pipe's flow and extra loss, if the rest of the network were linear."""
        flow = self.now.flow.item(pipe)
        size = abs(flow)
        loss = size * (self.a.item(pipe) + self.b.item(pipe) * size)
        a, b = self._smaller[0].item(pipe), self._smaller[1].item(pipe)
        linear, constant = around * a + reach, around * loss + reach * size
        new = 2 * constant / (linear + math.sqrt(linear**2 + 4 * around * b * constant))
        return math.copysign(new, flow), math.copysign(1, flow) * (new * (a + b * new) - loss)

    def _too_fast(self, pipe: int, flow: float) -> bool:
        """Even if the rest of the network took far more off it than predicted."""
        before = abs(self.now.flow.item(pipe))
        least = abs(flow) - _MORE_DIVERTED * abs(abs(flow) - before)
        limit = self.limits.speed.item(pipe)
        speed = self._kept.item(pipe) + limit
        growth = self.area.item(pipe) / self._smaller_area.item(pipe)
        return bool(least * growth * speed > 1.001 * limit * before)

    def _far_out(self, pipe: int, response: Array, scale: float, doubt: float, vague: float) -> str:
        """The limit that the step `scale` x `response` would pass. Last time's is tried first.

        A share `doubt` of the step is not counted on, nor up to `vague` more, in Pa2.
        """
        upper, lower, room = self._room = self._room or self._rooms()
        if (k := self._witnesses.get(pipe)) is not None:
            wider = scale * ((k < self._sided) * response.item(upper[k]) - response.item(lower[k]))
            if max((1 - doubt) * wider - vague, _SURE_SHARE * wider) > room.item(k):
                return self._causes[k]
        rises = response[upper]
        rises[self._sided :] = 0.0
        widening = scale * (rises - response[lower])
        used = np.maximum((1 - doubt) * widening - vague, _SURE_SHARE * widening) / room
        used[pipe] = 0.0
        if used[k := int(used.argmax())] <= 1:
            return ""
        self._witnesses[pipe] = k
        return self._causes[k]

    def _rooms(self) -> tuple[Indices, Indices, Array]:
        """For each limit, two nodes, and how much wider the gap between their squares may get."""
        limits, count = self.limits, self.count
        flow, heads = self.now.flow[:count], np.sqrt(self.now.square)
        tails = np.where(flow < 0, limits.end, limits.start)
        tips = limits.start + limits.end - tails
        upper = np.concatenate([tails, tails, limits.origin, limits.draws])
        lower = np.concatenate([tips, tips, limits.draws, limits.draws])
        room = -2 * self._kept * heads[upper]
        size = np.abs(flow)
        low = (heads / limits.weight)[tips]
        most = limits.speed * low * self.area / self._zrt
        room[:count] = (most - size) * (self.a[:count] + self.b[:count] * (most + size))
        return upper, lower, np.maximum(room, 1e-3)

    def _refine(self, point: _Point) -> _Point | None:
        flow, square = point
        moved = float(np.abs(square - self.now.square).max())
        for _ in range(_MOST_STEPS):
            conductance = self._factor(self._trial, flow)
            across = square[self.start] - square[self.end] - self._offset
            push = conductance * (across - self._loss(flow))
            step = self._trial.solve(push)
            change = push + conductance * (step[self.start] - step[self.end])
            flow, square = flow + change, square + step
            # Newton's error is about the square of its last step.
            slow = (
                np.abs(change) <= 0.15 * np.abs(flow - self.now.flow) + 0.01 * np.abs(flow) + 1e-6
            )
            if slow.all() and np.abs(step).max() <= 0.15 * moved + 1.0:
                return _Point(flow, square)
        return None

    def _excess(self, point: _Point) -> Array:
        limits = self.limits
        pressures = np.sqrt(np.maximum(point.square, 1.0)) / limits.weight
        low = np.minimum(pressures[limits.start], pressures[limits.end])
        speeds = np.abs(point.flow[: self.count]) * self._zrt / (low * self.area)
        return np.concatenate(limits.excess(speeds, pressures))

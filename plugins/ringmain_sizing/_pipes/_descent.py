"""The search for pipe sizes: estimate, mend, then go down until no single pipe can."""

from collections.abc import Sequence

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import Pipes, State
from ringmain_sizing._pipes._cases import LoadCase
from ringmain_sizing._pipes._estimate import gradients, smallest_sizes
from ringmain_sizing._pipes._screen import PASSES, UNSURE, PipeScreen

SCREENED_FROM = 40
"""With fewer open pipes than this, every trial is a solve."""
_MOST_ESTIMATES = 8
_MOST_REPAIRS = 40
_FEW = 4  # close calls that are solved at once, since that may save a sweep
_AIM = 0.95  # of what a route may lose


class PipeDescent:
    """It starts from the largest sizes, whose `state` keeps the limits, and stays within them."""

    def __init__(self, case: LoadCase, least: Indices, state: State) -> None:
        self.case, self.sizes, self.limits, self.least = case, case.sizes, case.limits, least
        self.places, self.state = case.sizes.largest.copy(), state
        self.causes: dict[int, str] = {}
        """For each pipe, the limit that one size down would pass."""
        self._distrusted: set[int] = set(case.sizes.alike)
        self._predictor = PipeScreen(case.plant, case.limits)

    def run(self) -> None:
        self._estimate()
        screened = np.count_nonzero(self.sizes.largest) >= SCREENED_FROM
        screened &= self.case.closed is None
        while self._sweep() if screened else self._solve_each(self._order()):
            pass

    def _estimate(self) -> None:
        """Share each route's drop out by length, and follow the flows as they move round rings."""
        sizes, limits, groups = self.sizes, self.limits, self.sizes.groups()
        state = self.state
        spend = self._budget(state)[1]
        places = self.places

        def estimate() -> Indices:
            found = smallest_sizes(
                sizes.brief, limits, state, groups, gradients(limits, state, spend)
            )
            return sizes.levelled(np.maximum(found, self.least))

        for _ in range(_MOST_ESTIMATES):
            if np.array_equal(trial := estimate(), places):
                break
            if not (solved := self.case.solve(trial)).solved:
                break
            places, state = trial, solved
            spent, available = self._budget(state)
            spend = spend * np.clip(_AIM * available / spent, 0.7, 1.3)
        for _ in range(_MOST_REPAIRS):
            if not (excess := limits.of(state)).cause:
                self.places, self.state = places, state
                return
            spend = np.where(np.maximum(excess.route, excess.pressure) > 0, 0.8 * spend, spend)
            up = (excess.speed > 0) | (excess.drop > 0)
            trial = np.minimum(np.maximum(sizes.levelled(places + up), estimate()), sizes.largest)
            if np.array_equal(trial, places) and up.any():
                trial = np.minimum(places + 1, sizes.largest)
            if not np.array_equal(trial, places):
                places, state = trial, self.case.solve(trial)
            if not state.solved:
                return

    def _budget(self, state: State) -> tuple[Array, Array]:
        """What each route loses, and what it may."""
        limits, excess = self.limits, self.limits.of(state)
        head = state.node_pressures * limits.weight
        spent = np.maximum(head[limits.origin] - head[limits.draws], 1e-3)
        return spent, spent - np.maximum(excess.route, excess.pressure)

    def _order(self) -> list[int]:
        """The pipes that could go down; first those that save most pipe for the pressure lost."""
        limits, series = self.limits, self.sizes.series
        pipes = self.sizes.above(self.places, self.least)
        bores = [series[pipe][self.places[pipe]].equipment.diameter for pipe in pipes.tolist()]
        head = self.state.node_pressures * limits.weight
        drops = np.abs(head[limits.start] - head[limits.end])[pipes]
        order: list[int] = pipes[np.argsort(drops / (limits.length[pipes] * bores))].tolist()
        return order

    def _try(self, pipes: Sequence[int]) -> str | None:
        """Take these pipes a size down together, unless that passes a limit, which is returned."""
        places = self.sizes.smaller(self.places, pipes)
        state = self.case.solve(places)
        if not (cause := self.case.cause_of(state)):
            self.places, self.state = places, state
        return cause

    def _solve_each(self, pipes: Sequence[int]) -> bool:
        moved = False
        for pipe in pipes:
            if cause := self._try([pipe]):
                self.causes[pipe] = cause
            moved |= not cause
        return moved

    def _sweep(self) -> bool:
        """Try every pipe roughly, then the close calls with care, and solve for what is left."""
        passing, unsure = self._screen(self._order(), careful=False)
        moved = self._follow(passing)
        if unsure:
            passing, unsure = self._screen(unsure, careful=True)
            moved |= self._follow(passing)
        if not moved or len(unsure) <= _FEW:
            moved |= self._solve_each(unsure)
        return moved

    def _follow(self, passing: Sequence[int]) -> bool:
        """Take these down, and again those that can go further. False if there is none."""
        moved = bool(passing)
        while passing:
            self._confirm(passing)
            pipes = [pipe for pipe in passing if self.places[pipe] > self.least[pipe]]
            passing = self._screen(pipes, careful=False)[0] if pipes else []
        return moved

    def _screen(self, pipes: Sequence[int], *, careful: bool) -> tuple[list[int], list[int]]:
        sizes, law = self.sizes, self.sizes.brief.friction
        now = Pipes(sizes.elements(self.places), law)
        smaller = Pipes(sizes.elements(np.maximum(self.places - 1, self.least)), law)
        screen = self._predictor
        screen.start_from(self.state, now, smaller, careful=careful)
        found: dict[str, list[int]] = {PASSES: [], UNSURE: []}
        for pipe in pipes:
            verdict = UNSURE if pipe in self._distrusted else screen.shrink(pipe)
            if verdict in found:
                found[verdict].append(pipe)
            else:
                self.causes[pipe] = self.case.cause or verdict
        return found[PASSES], found[UNSURE]

    def _confirm(self, pipes: Sequence[int]) -> None:
        """Take as many of the first of `pipes` down as the solver allows."""
        if not pipes or not self._try(pipes):
            return
        while len(pipes) > 1:
            half = len(pipes) // 2
            pipes = pipes[:half] if self._try(pipes[:half]) else pipes[half:]
        self._distrusted.add(pipes[0])

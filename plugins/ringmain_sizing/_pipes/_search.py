"""Sizes for several cases: those of the normal demand, enlarged for each case that fails."""

from collections.abc import Callable, Sequence

import numpy as np

from ringmain.graphs import Indices
from ringmain.network import State
from ringmain_sizing._pipes._cases import LoadCase
from ringmain_sizing._pipes._descent import SCREENED_FROM, PipeDescent


class PipeSearch:
    """`state` is that of the `normal` case with the largest sizes, and keeps its limits."""

    def __init__(self, normal: LoadCase, least: Indices, state: State) -> None:
        self._normal, self._sizes, self._least, self._largest = normal, normal.sizes, least, state
        self.causes: dict[int, str] = {}
        """For each pipe, the limit that one size down would pass."""
        self._witnesses: dict[int, LoadCase] = {}
        self.places = least
        self.state = self._descend(normal, state)
        """The state of the normal case, with the sizes found."""

    def also_serve(
        self, cases: Sequence[LoadCase], admit: Callable[[LoadCase, State], bool]
    ) -> None:
        """`admit` sees a failing case with the largest sizes. It may ease its limits or drop it."""
        first, cases = self.places, [*cases, self._normal]
        largest = {self._normal: self._largest}
        settled = len(cases) == 1
        while not settled:
            settled = True
            for case in list(cases):
                if not case.cause_of(case.solve(self.places)):
                    continue
                if case not in largest:
                    largest[case] = case.solve(self._sizes.largest)
                    if not admit(case, largest[case]):
                        cases.remove(case)
                        continue
                before = self.places
                self._descend(case, largest[case])
                settled &= np.array_equal(before, self.places)
        if not np.array_equal(first, self.places):
            if np.count_nonzero(self._sizes.largest) < SCREENED_FROM:
                while self._trim(cases[::-1]):
                    pass
            self.state = self._normal.solve(self.places)

    def _descend(self, case: LoadCase, largest: State) -> State:
        descent = PipeDescent(case, self.places, largest)
        descent.run()
        for pipe in self._sizes.above(descent.places, self.places).tolist():
            self._note(pipe, case, descent.causes[pipe])
        self.places = descent.places
        return descent.state

    def _note(self, pipe: int, case: LoadCase, cause: str) -> None:
        self._witnesses[pipe] = case
        self.causes |= dict.fromkeys(self._sizes.alike.get(pipe, (pipe,)), cause)

    def _trim(self, cases: Sequence[LoadCase]) -> bool:
        """A pipe that was enlarged for one case may let another go down. True if one did."""
        moved = False
        for pipe in self._sizes.above(self.places, self._least).tolist():
            trial = self._sizes.smaller(self.places, [pipe])
            for case in dict.fromkeys([self._witnesses[pipe], *cases]):
                if cause := case.cause_of(case.solve(trial)):
                    self._note(pipe, case, cause)
                    break
            else:
                self.places, moved = trial, True
        return moved

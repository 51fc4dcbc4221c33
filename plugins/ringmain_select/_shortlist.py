"""Leaves out the machines that would win on energy alone but that nobody should buy."""

from collections.abc import Sequence
from typing import NamedTuple

from ringmain.errors import OutOfRange
from ringmain.report import Finding, say
from ringmain_select._candidates import Candidate

_OVERSIZE = 1.5
_NEXT_SIZE = 2.0
_ALIKE = 1.1
"""Rated powers or pressures within this ratio count as the same."""


class _Rated(NamedTuple):
    sort: tuple[bool, bool]
    catalogue: str
    pressure: float
    power: float
    far: bool

    def gives_way_to(self, other: "_Rated") -> bool:
        """Whether `other` is the same machine, built for a pressure nearer the need."""
        alike = self.sort == other.sort and 1 / _ALIKE < self.power / other.power < _ALIKE
        kin = self.catalogue == other.catalogue or self.far
        return alike and kin and self.pressure > _ALIKE * other.pressure


def _rated(candidate: Candidate) -> _Rated:
    try:
        power = candidate.machine.full_load(candidate.rated).power
    except OutOfRange:
        power = candidate.machine.full_load(candidate.machine.load).power
    catalogue = candidate.model.partition("/")[0]
    sort = candidate.machine.follows, candidate.machine.element.chosen.oil_free
    return _Rated(sort, catalogue, candidate.rated, power, candidate.far_from_rating)


def _largest(machines: Sequence[Candidate], peak: float, follows: bool) -> float:
    """The most capacity allowed. A sparse catalogue keeps its next size above the peak."""
    enough = [machine for machine in machines if machine.sustained >= peak]
    least = min((machine.sustained for machine in enough), default=0.0)
    own = min((m.sustained for m in enough if m.machine.follows == follows), default=0.0)
    return max(_OVERSIZE * peak, least, min(own, _NEXT_SIZE * peak))


def shortlist(machines: Sequence[Candidate], peak: float) -> tuple[list[Candidate], list[Finding]]:
    """Those of a sensible pressure and size for a peak flow, and what to say of the others."""
    ratings = [_rated(machine) for machine in machines]
    near = [
        machine
        for machine, rating in zip(machines, ratings, strict=True)
        if not any(rating.gives_way_to(other) for other in ratings)
    ]
    limits = {follows: _largest(near, peak, follows) for follows in (False, True)}
    kept = [machine for machine in near if machine.sustained <= limits[machine.machine.follows]]
    notes = []
    if count := len(machines) - len(near):
        text = "Machines left out because another of the same power suits the pressure better: {n}."
        notes.append(Finding("overrated-left-out", "info", "selection", say(text, n=count)))
    if count := len(near) - len(kept):
        text = "Machines left out as too large, at over {most:gas_flow} each: {n}."
        message = say(text, n=count, most=_OVERSIZE * peak)
        notes.append(Finding("oversized-left-out", "info", "selection", message))
    return kept, notes

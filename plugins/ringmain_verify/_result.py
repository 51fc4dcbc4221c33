"""The result of the test."""

import math
from dataclasses import dataclass, field

from ringmain.network import State
from ringmain.report import Finding
from ringmain_check import CheckResult
from ringmain_simulate.engine import Run


@dataclass(frozen=True)
class Service:
    """The pressure that one consumer gets."""

    name: str
    pressure: float | None
    """The lowest, in the steady state and in the run, Pa. None if there is neither."""
    margin: float | None
    """That pressure less its `min_pressure`. None if either is missing."""
    cause: str | None = None
    """If it fails in the run, the cause that `simulate` gives, such as "storage"."""
    cause_element: str | None = None
    """The element that `simulate` names with that cause."""


@dataclass(frozen=True, kw_only=True)
class Verification:
    """Whether a plant serves its consumers, and the calculations that show it."""

    faults: tuple[Finding, ...]
    """Each requirement that is not met. All are errors."""
    consumers: tuple[Service, ...]
    """In the file's order."""
    state: State | None = field(repr=False, compare=False)
    """The steady state; None if the steady check was left out."""
    check: CheckResult | None = field(repr=False, compare=False)
    """The report of that state, with no cures."""
    run: Run | None = field(repr=False, compare=False)
    """The run in time, if there was one."""

    @property
    def ok(self) -> bool:
        """Whether every requirement is met."""
        return not self.faults

    @property
    def margin(self) -> float:
        """The least margin, Pa: infinite if nobody states a need, and -inf with no steady state."""
        if self.state is not None and not self.state.solved:
            return -math.inf
        return min((c.margin for c in self.consumers if c.margin is not None), default=math.inf)

"""One set of machines in the plant: simulated, put to the one test, and its starts counted."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from ringmain.errors import InputError
from ringmain.report import Finding, say
from ringmain.units import HOUR
from ringmain_select._brief import Brief
from ringmain_select._candidates import Candidate
from ringmain_simulate.engine import Run, run_plant
from ringmain_simulate.settings import Sequencer
from ringmain_simulate.starts import most_starts
from ringmain_verify import Verification, verify


class _TooSlow(Exception):
    """Stops the run of a set that switches without end."""


@dataclass(frozen=True)
class SetTrial:
    run: Run
    faults: tuple[Finding, ...]
    """Those of the one test."""
    keeps_pressure: bool
    starts_too_often: int | None
    """The place of a machine that passes its assumed limit. The simulation keeps a stated one."""
    rounds: int
    """How often the run reported its progress: a measure of its work."""


def trial_of(
    brief: Brief,
    band: Sequencer,
    duty: Sequence[Candidate],
    like: Run | None = None,
    most_rounds: float = math.inf,
) -> SetTrial | None:
    """None if the machines switch so often that the run is given up."""
    plant, rounds = brief.with_set([machine.model for machine in duty], band), count(1)

    def watch(_done: int, _total: int) -> None:
        if next(rounds) > most_rounds:
            raise _TooSlow

    try:
        run = run_plant(plant, brief.demand, like=like, progress=watch, screening=True)
    except (InputError, _TooSlow):
        return None
    test = verify(plant, run=run, steady=brief.is_steady(band))
    too_often = _starts_too_often(run, duty) if keeps_pressure(test) else None
    return SetTrial(run, test.faults, keeps_pressure(test), too_often, next(rounds))


def keeps_pressure(test: Verification) -> bool:
    """Whether the faults, if any, are of other things, such as the air's quality."""
    starved = any(consumer.cause for consumer in test.consumers)
    return not starved and all(fault.code != "over-capacity" for fault in test.faults)


def _starts_too_often(run: Run, duty: Sequence[Candidate]) -> int | None:
    """The run is repeated only if its totals leave the answer open."""
    totals = [done.starts for done in run.duties]
    if _first_above(duty, totals) is None:
        return None
    hours = math.ceil(run.duration / HOUR)
    on_average = _first_above(duty, [total / hours for total in totals])
    return _first_above(duty, most_starts(run)) if on_average is None else on_average


def _first_above(duty: Sequence[Candidate], starts: Sequence[float]) -> int | None:
    pairs = enumerate(zip(duty, starts, strict=True))
    return next((place for place, (machine, n) in pairs if machine.exceeds_starts(n)), None)


def start_findings(duty: Sequence[Candidate], starts: Sequence[int]) -> Iterator[Finding]:
    text = (
        "Its motor starts up to {n} times an hour, and we assume that it allows {limit:whole}. No "
        "set that we tried stays within its limits. Add storage or widen the band. If the maker "
        "allows more starts, set max_starts_per_hour under [selection]."
    )
    for machine, most in zip(duty, starts, strict=True):
        if machine.exceeds_starts(most):
            message = say(text, n=most, limit=machine.allowed_starts)
            yield Finding("too-many-starts", "warning", machine.model, message)

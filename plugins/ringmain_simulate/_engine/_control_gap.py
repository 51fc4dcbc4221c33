"""The demands that a variable-speed machine cannot follow, because a fixed machine is too large."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ringmain.report import Finding, listed, say
from ringmain.units import HOUR
from ringmain_simulate._engine._machines import Machine
from ringmain_simulate._engine._run import Duty, Run
from ringmain_simulate._engine._shortage import balances

_DEEP_TURNDOWN, _EXTRA_POWER = 0.6, 0.25
"""A machine is there to trim if it follows down to this share of its flow, and its share of power
is then no more than this much higher."""
_WORTH_SAYING = 0.05
"""The least share of the run that gives a finding."""
_HUNTING = 2.0
"""The fewest load cycles in an hour that show a gap."""


@dataclass(frozen=True, kw_only=True)
class ControlGap:
    """Demands at which a fixed machine must cycle beside the trim machines. Flows are in kg/s."""

    trims: tuple[str, ...]
    """The machines that vary their flow."""
    fixed: str
    """The machine whose flow is more than their range."""
    step: float
    """Its flow."""
    range: float
    """From their lowest flow to their full flow."""
    lowest: float
    highest: float
    """The demand, with leaks and purge, is in the gap between these two."""
    share_of_time: float
    """The share of the time in the gap, by the mean flow in each quarter hour."""
    capacity_needed: float
    """The full flow of one trim machine that closes the gap, with the same share of turndown."""


def control_gaps(run: Run) -> tuple[ControlGap, ...]:
    """The gaps that the demand of the run fell into, the longest first."""
    gaps = [gap for balance in balances(run) for gap in _gaps(run, balance.duties)]
    return tuple(sorted(gaps, key=lambda gap: -gap.share_of_time))


def _trims(machine: Machine) -> bool:
    flow, power = machine.behaviour.curve[0]
    deep = flow <= _DEEP_TURNDOWN and power <= flow + _EXTRA_POWER
    return machine.follows and deep and not machine.behaviour.blow_off


def _gaps(run: Run, duties: Sequence[Duty]) -> Iterator[ControlGap]:
    """In each quarter hour, the fixed machines that ran all the time are the base of a gap."""
    trims = [duty.machine for duty in duties if duty.supplied and _trims(duty.machine)]
    fixed = [duty for duty in duties if not duty.machine.follows and duty.machine.steps == 1]
    if not trims or not fixed:
        return
    most = sum(machine.capacity for machine in trims)
    least, turndown = min(
        (m.capacity * m.behaviour.curve[0][0], m.behaviour.curve[0][0]) for m in trims
    )
    spans = np.diff(run.quarters)
    demands = sum(duty.quarter_supplied for duty in duties) / spans
    capacities = np.array([duty.machine.capacity for duty in fixed])
    full = np.array([duty.quarter_supplied / spans for duty in fixed]) > 0.97 * capacities[:, None]
    bases = capacities @ full
    for duty, always in zip(fixed, full, strict=True):
        step = duty.machine.capacity
        inside = (demands > bases + most) & (demands < bases + step + least)
        inside &= ~always & (duty.quarter_supplied > 0)
        for base in np.unique(bases[inside]).tolist():
            time = float(spans[inside & (bases == base)].sum())
            if duty.load_cycles * HOUR > _HUNTING * time:
                yield ControlGap(
                    trims=tuple(machine.element.name for machine in trims),
                    fixed=duty.machine.element.name,
                    step=step,
                    range=most - least,
                    lowest=base + most,
                    highest=base + step + least,
                    share_of_time=time / run.duration,
                    capacity_needed=step / (1 - turndown),
                )


def gap_findings(run: Run) -> Iterator[Finding]:
    """One warning for the trim machines of each zone. It describes their longest gap."""
    groups: dict[tuple[str, ...], list[ControlGap]] = {}
    for gap in control_gaps(run):
        groups.setdefault(gap.trims, []).append(gap)
    for trims, (gap, *others) in groups.items():
        if gap.share_of_time + sum(other.share_of_time for other in others) < _WORTH_SAYING:
            continue
        message = say(
            "The flow can vary by {range:gas_flow}, but {fixed} adds {step:gas_flow} in one step. "
            "So a demand between {lowest:gas_flow} and {highest:gas_flow} cannot be followed, and "
            "{fixed} loads and unloads. That is so for {time:share} of the time. A variable-speed "
            "machine of {needed:gas_flow} would close the gap, and so would a smaller fixed one.",
            range=gap.range,
            fixed=gap.fixed,
            step=gap.step,
            lowest=gap.lowest,
            highest=gap.highest,
            time=round(gap.share_of_time, 2),
            needed=max(each.capacity_needed for each in (gap, *others)),
        )
        yield Finding("control-gap", "warning", listed(trims), message)

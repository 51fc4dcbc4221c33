"""Whether the machines of each pressure zone kept up with what was asked of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ringmain.graphs import Indices
from ringmain.report import Finding, listed, say
from ringmain_simulate._engine._run import Duty, Run

SLACK = 50.0
"""A pressure within this many Pa of a setting is at the setting."""
LASTING = 900.0
"""Seconds. A machine that stays below its load pressure for longer is short of capacity."""
_DEEP_FALL = 0.5e5
"""Below the lowest load pressure, Pa: a failure where no consumer says what it needs."""
_FALLS = (
    "The demand reaches {peak:gas_flow} but the machines on duty give {capacity:gas_flow}, so the "
    "pressure falls to {p:level}. "
)
_CARRIED, _OVER = _FALLS + "The storage supplies the peak.", _FALLS + "{cure}{empty}"
_SHORT_PEAK = "The peak is short: add storage close to its consumer, or add capacity."
_DELAYED = (
    "The pressure falls to {p:level} while {name} waits to restart. Add storage, or let it idle "
    "before it stops."
)
_STARVED = "The machines are large enough, but the pressure at {name} falls to {p:level}. {cause}"
_APART = "Too little air from the others reaches it; enlarge the line between them."


@dataclass(frozen=True)
class AirBalance:
    """The sources of one zone, and the flows that were asked of them, kg/s."""

    duties: tuple[Duty, ...]
    consumers: Indices
    capacity: float
    """The flow of its machines at their load pressures; infinite with a fixed supply."""
    mean: float
    peak: float

    @property
    def last(self) -> Duty:
        """The machine with the lowest load pressure."""
        return min(reversed(self.duties), key=lambda duty: duty.machine.load)

    @property
    def lacks_capacity(self) -> bool:
        """Whether the shortage lasts, so that no storage of a usual size could carry it."""
        if self.mean > self.capacity * (1 + 1e-6) or not self.duties:
            return self.mean > self.capacity
        return self.peak > self.capacity and self.last.longest_below > LASTING


def balances(run: Run) -> list[AirBalance]:
    """One for each zone, by its number in `run.node_zones`."""
    zones, index = run.node_zones, run.graph.index
    supplied = {zones[index[supply.node]] for supply in run.plant.supplies}
    records: Any = run.integrator.model.zones
    found = []
    for zone, record in enumerate(records):
        duties = tuple(
            duty
            for duty in run.duties + run.boosters
            if zones[index[duty.machine.element.node]] == zone
        )
        capacity = math.inf if zone in supplied else sum(d.machine.capacity for d in duties)
        consumers = np.flatnonzero(zones[run.graph.consumers] == zone)
        mean, peak = float(record["mass"]) / run.duration, float(record["peak"])
        found.append(AirBalance(duties, consumers, capacity, mean, peak))
    return found


def shortage_findings(run: Run) -> Iterator[Finding]:
    """For each zone whose pressure fell below its lowest load pressure, why, and if it matters."""
    for balance in balances(run):
        if balance.duties and math.isfinite(balance.capacity):
            yield from _shortage(run, balance)


def _shortage(run: Run, balance: AirBalance) -> Iterator[Finding]:
    worst = min(balance.duties, key=lambda duty: duty.lowest)
    fall = balance.last.machine.load - worst.lowest
    fills = math.isinf(worst.reached) and run.stored > 0 and not balance.lacks_capacity
    if fall < SLACK or fills:
        return
    fails = _fails(run, balance, fall) or balance.mean > balance.capacity * (1 + 1e-6)
    severity: Literal["error", "warning"] = "error" if fails else "warning"
    names = listed([duty.machine.element.name for duty in balance.duties])
    waiting = listed([duty.machine.element.name for duty in balance.duties if duty.waiting_time])
    values = {"peak": balance.peak, "capacity": balance.capacity, "p": worst.lowest}
    if balance.peak > balance.capacity and not fails:
        yield Finding("peak-from-storage", "warning", names, say(_CARRIED, **values))
    elif balance.peak > balance.capacity:
        cure = "Add capacity." if balance.lacks_capacity else _SHORT_PEAK
        message = say(_OVER, cure=cure, empty=_emptied(run, balance, worst), **values)
        yield Finding("over-capacity", "error", names, message)
    elif waiting:
        yield Finding("start-delayed", severity, names, say(_DELAYED, name=waiting, **values))
    elif fails:
        element = worst.machine.element
        cause = _APART if element.start is None else "Its suction is too low."
        message = say(_STARVED, name=element.name, cause=cause, **values)
        yield Finding("over-capacity", "error", names, message)


def _emptied(run: Run, balance: AirBalance, worst: Duty) -> str:
    unmet, used = (
        float(masses[balance.consumers if run.plant.consumers else ...].sum())
        for masses in (run.consumer_unmet, run.consumer_used)
    )
    if not unmet or worst.lowest > run.plant.site.pressure + SLACK:
        return ""
    text = " The storage empties, and {unmet:share} of the demand is not met."
    return say(text, unmet=unmet / (unmet + used))


def _fails(run: Run, balance: AirBalance, fall: float) -> bool:
    """Whether the fall is deep, or is what takes a consumer below its need."""
    needs = run.graph.min_pressures[balance.consumers]
    lacks = (needs - run.consumer_lowest[balance.consumers])[needs > 0]
    if not len(lacks) or run.consumer_unmet[balance.consumers].any():
        return fall > _DEEP_FALL
    return bool(((lacks > 0) & ((lacks < fall + SLACK) | (fall > _DEEP_FALL))).any())

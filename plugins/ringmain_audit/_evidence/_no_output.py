"""Machines that draw power and give no air, as with a broken coupling or a closed inlet."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding, listed, say
from ringmain_audit._logged._log import Log
from ringmain_audit._logged._station import Logged, Station
from ringmain_audit._model._systems import inside, system_at

_WINDOW = 2
"""The quarter hours that are compared on each side of a start or a stop."""
_UNCHANGED, _RELIEVED = 0.2, 0.5
"""Shares of a machine's flow: the others stay within the first, or give way by the second."""
_TRIMMING = (0.08, 0.92)
"""A machine between these shares of its flow would answer to any air from another."""
_SAME_PRESSURE = 0.2e5
_METERED = 0.1
_FINE = 60.0
"""Readings that are this many seconds apart, or less, show a fall that would start a machine."""


@dataclass(frozen=True)
class NoOutput:
    machines: tuple[Logged, ...] = ()
    """Those that are taken to give no air."""
    findings: tuple[Finding, ...] = ()

    @property
    def names(self) -> set[str]:
        return {item.name for item in self.machines}

    def plant_without(self, plant: Plant) -> Plant:
        return replace(
            plant, compressors=tuple(e for e in plant.compressors if e.name not in self.names)
        )

    def log_without(self, log: Log) -> Log:
        powers, flows = (
            {k: v for k, v in own.items() if k not in self.names} for own in (log.powers, log.flows)
        )
        return replace(log, powers=powers, flows=flows)


def no_output(plant: Plant, station: Station | None, stated: Collection[str] | None) -> NoOutput:
    """`stated` are the machines that `[audit]` names, in place of those that the log suggests."""
    logged = {item.name: item for item in station.machines} if station else {}
    if stated is not None:
        for name in stated:
            if name not in logged:
                message = unknown("compressor with a logged power:", name, logged)
                raise InputError.at(plant.path, "[audit], no_output", message)
        if stated and not logged.keys() - set(stated):
            raise InputError.at(plant.path, "[audit], no_output", "leaves no machine; remove one")
        text = "It gives no air, as [audit] states. Its energy is counted as idling."
        findings = (Finding("no-output", "warning", name, text) for name in stated)
        return NoOutput(tuple(logged[name] for name in dict.fromkeys(stated)), tuple(findings))
    if station is None or not station.fits or len(logged) < 2:
        return NoOutput()
    found = [(item, *said) for item in station.machines if (said := _evidence(station, item))]
    sure = tuple(item for item, _, is_sure in found if is_sure)
    sure = sure if len(sure) < len(logged) else ()
    return NoOutput(
        sure, tuple(_finding(item, why, any(item is m for m in sure)) for item, why, _ in found)
    )


def _finding(item: Logged, why: str, sure: bool) -> Finding:
    text = (
        "It draws {power:power} but may give no air. {why} Check its coupling, inlet and outlet "
        "valve. "
    )
    if sure:
        text += (
            "Its air is left out of the demand. If it does give air, set no_output = [] in [audit]."
        )
    else:
        text += 'Its air is still counted. If it gives none, set no_output = ["{name}"] in [audit].'
    power = float(np.median(item.power[item.trace.running]))
    return Finding(
        "no-output", "warning", item.name, say(text, power=power, why=why, name=item.name)
    )


def _evidence(station: Station, item: Logged) -> tuple[str, bool] | None:
    """What suggests that a machine gives no air, and whether that is enough to act on."""
    log = station.log
    if item.name in log.flows:
        flows = log.steps(log.flows[item.name]).mean()
        loaded = (item.air.flow > 0.5) & np.isfinite(flows)
        if loaded.sum() >= _WINDOW and flows[loaded].sum() < _METERED * item.flow[loaded].sum():
            return "Its flow meter shows almost nothing while it is loaded.", True
        return None
    system = system_at(station.plant, item.machine.element.node)
    others = [
        m for m in station.machines if m is not item and inside(m.machine.element.node, system)
    ]
    events = list(_events(station, item, others))
    same = [event for event in events if abs(event.answer) < _UNCHANGED and event.same_pressure]
    if 2 * len(same) <= len(events) or any(event.answer > _RELIEVED for event in events):
        return None
    trims = list(dict.fromkeys(name for event in same for name in event.trims))
    text = "When it starts or stops, the output of {trims} stays the same"
    text += ", and so does the pressure." if log.pressure else "."
    sure = len(same) > 1 and not any(event.called for event in same)
    return say(text, trims=listed(trims)), sure


@dataclass(frozen=True)
class _Event:
    """A machine starts and stays loaded, or stops, while another one follows the demand."""

    trims: list[str]
    answer: float
    """The flow by which the others give way, as a share of this machine's."""
    same_pressure: bool
    called: bool
    """Whether a rise or a fall in the demand can have switched it."""


def _events(station: Station, item: Logged, others: list[Logged]) -> Iterator[_Event]:
    off, full = item.air.running < 0.02, item.air.flow > 0.9
    rest: Array = np.sum([other.flow for other in others], axis=0)
    pressure = station.finest.mean(station.pressures.taken)
    steady = np.flatnonzero(off | full)
    for last, first in zip(steady[:-1].tolist(), steady[1:].tolist(), strict=True):
        if off[last] == off[first] or first - last > 2 or last < _WINDOW - 1:
            continue
        early, late = slice(last + 1 - _WINDOW, last + 1), slice(first, first + _WINDOW)
        without, with_it = (early, late) if off[last] else (late, early)
        both = np.r_[early, late]
        if first + _WINDOW > len(off) or not (off[without].all() and full[with_it].all()):
            continue
        low, high = _TRIMMING
        trims = [m for m in others if ((m.air.flow[both] > low) & (m.air.flow[both] < high)).all()]
        if trims and np.isfinite(rest[both]).all():
            rise = abs(pressure[with_it].mean() - pressure[without].mean())
            yield _Event(
                [trim.name for trim in trims],
                float((rest[without].mean() - rest[with_it].mean()) / item.flow[with_it].mean()),
                station.log.pressure is None or bool(rise < _SAME_PRESSURE),
                _may_be_called(station, item, trims, last, first),
            )


def _may_be_called(
    station: Station, item: Logged, trims: list[Logged], last: int, first: int
) -> bool:
    """A machine that is set above one that cycles would always run, so people switch it.

    Otherwise the demand may have changed by just its flow. A machine that follows would then
    reach an end of its range first.
    """
    if all(trim.trace.fixed and item.machine.load > trim.machine.load for trim in trims):
        return False
    start, end = station.log.period.edges[[last, first + 1]]
    for trim in trims:
        times = trim.steps.channel.times
        share = trim.trace.share[(times >= start) & (times < end)] / trim.levels.full
        lowest = trim.trace.part.curve[0][1]
        if (
            trim.trace.fixed
            or trim.trace.interval > _FINE
            or ((share > 0.95) | (share < lowest + 0.03)).any()
        ):
            return True
    return False

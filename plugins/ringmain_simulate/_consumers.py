"""What each consumer got, as a row and as findings."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ringmain.network import Delivered
from ringmain.report import Finding, say
from ringmain_simulate._causes import Cause, Reason
from ringmain_simulate._engine._run import Run
from ringmain_simulate._engine._shortage import LASTING, SLACK
from ringmain_simulate._result import ConsumerRow
from ringmain_simulate._words import moment, span

_CURES = {
    Cause.CAPACITY: "The cause is too little capacity: add a machine, or reduce the demand.",
    Cause.STORAGE: (
        "The cause is too little storage: its source falls {amount:drop} below its setting. Add a "
        "receiver close to the burst."
    ),
    Cause.LOSS: (
        "The main cause is the loss of {amount:drop} in {element}. Make it larger{store}."
    ),
    Cause.SETTING: "The cause is the setting of {setting:level}{at}. Raise it above that need.",
    Cause.START: "The cause is start_pressure: it is served once the plant has filled.",
}
_LOW = "It falls to {p:level} at {when} and needs {need:level}. It is below that for {below}. {why}"
_EMPTY = "Its node loses all its pressure, and {unmet:share} of its demand is not met. {why}"
_NO_SOURCE = "No compressor or supply on duty feeds it. Put one on duty, or leave it out."
_CLOSED = "No source reaches it, because {element} is closed or faces the other way."
_RUNS_DOWN = "Nothing refills its storage, so the storage empties."
_STILL_FILLS = "The plant has not filled from start_pressure by the end. Simulate a longer time."


def by_margin(run: Run) -> list[int]:
    """The consumers that draw gas, the worst served first. Those with no need follow the others."""
    needs, lowest = run.graph.min_pressures, run.consumer_lowest
    falls = lowest - run.setup.zones.pressures[run.graph.consumers]
    order = np.lexsort(
        (np.where(needs > 0, lowest - needs, falls), needs <= 0, -run.consumer_unmet[: len(needs)])
    )
    return [index for index in order.tolist() if run.plant.consumers[index].flow >= 0]


def consumer_rows(
    run: Run, reasons: Mapping[int, Reason], airs: Sequence[Delivered | None]
) -> Iterator[ConsumerRow]:
    lows, watches = run.consumer_lowest.tolist(), run.watches
    for index, consumer in enumerate(run.plant.consumers):
        watch, need, reason = watches[index], consumer.min_pressure, reasons.get(index)
        below, at = float(run.consumer_time_below[index]), float(watch["lowest_at"])
        first = float(watch["first_below"] if watch["first_below"] < math.inf else at)
        starts_below = below and watch["reached"] > 0
        longest = max(watch["longest_spell"], min(watch["reached"], below) if starts_below else 0)
        air = airs[index] or Delivered()
        yield ConsumerRow(
            name=consumer.name,
            min_pressure_pa=lows[index],
            needed_pressure_pa=need,
            margin_pa=None if need is None else lows[index] - need,
            lowest_at=moment(run, at),
            lowest_at_s=at,
            time_below_s=below,
            longest_below_s=min(float(longest), below),
            first_below_s=first if below else None,
            cause=reason.cause.value if reason else None,
            cause_element=reason.element.name if reason and reason.element else None,
            consumed_kg=float(run.consumer_used[index]),
            unmet_kg=float(run.consumer_unmet[index]),
            max_dew_point_k=air.dew_point,
            quality=air.quality,
        )


def consumer_findings(
    run: Run, rows: tuple[ConsumerRow, ...], reasons: Mapping[int, Reason]
) -> Iterator[Finding]:
    """An error for each consumer that fell below its need, or whose node ran empty."""
    schedule = run.setup.schedule
    bursts = any(schedule.briefest(part) < LASTING for part in schedule.parts)
    for index, reason in reasons.items():
        row, name = rows[index], reason.element.name if reason.element else ""
        low = row.margin_pa is not None and row.margin_pa < 0
        if not (low or row.unmet_kg):
            continue
        why = say(
            _cure(run, index, reason),
            amount=reason.amount,
            setting=reason.setting,
            element=name,
            at=name and f" at {name}",
            store=", or add a receiver close to the burst" if bursts else "",
        )
        if row.unmet_kg:
            empty = say(_EMPTY, unmet=row.unmet_kg / (row.unmet_kg + row.consumed_kg), why=why)
            if not low:
                yield Finding("demand-not-met", "error", row.name, empty)
                continue
            why = empty
        below = span(row.time_below_s)
        if row.longest_below_s < 0.9 * row.time_below_s:
            below += f" in all, and for up to {span(row.longest_below_s)} at one time"
        pressures = {"p": row.min_pressure_pa, "need": row.needed_pressure_pa}
        message = say(_LOW, when=row.lowest_at, below=below, why=why, **pressures)
        yield Finding("low-pressure", "error", row.name, message)


def _cure(run: Run, index: int, reason: Reason) -> str:
    if reason.cause is Cause.START:
        return _STILL_FILLS if math.isinf(run.watches["reached"][index]) else _CURES[Cause.START]
    if reason.cause is Cause.LOSS and not reason.amount:
        return _CLOSED
    if not reason.setting and reason.cause is not Cause.LOSS:
        return _RUNS_DOWN if reason.amount > SLACK else _NO_SOURCE
    return _CURES[reason.cause]

"""Why a case fails, and what makes two cases hard to compare."""

from collections.abc import Iterator, Sequence

from ringmain.report import Finding, listed, say
from ringmain_cures._compare._cases import Tested
from ringmain_simulate.engine import Run, station_findings

_MOST_FAULTS = 2
_DOUBTS = frozenset({"short-run", "short-cycling", "not-converged", "supply-not-priced"})
"""The findings of a run that put its energy in doubt."""


def findings(cases: Sequence[Tested]) -> Iterator[Finding]:
    """A case that fails is an answer to the question. It is an error only if none passes."""
    if not any(case.test.ok for case in cases):
        yield Finding("no-case-passes", "error", "", 'Run "ringmain simulate" to find cures.')
    for case in cases:
        yield from _faults(case)
        if case is not cases[0] and case.run and cases[0].run:
            yield from _unlike(cases[0], cases[0].run, case, case.run)
    doubts: dict[tuple[str, str], tuple[Finding, list[str]]] = {}
    for case in cases:
        for found in station_findings(case.run) if case.run else ():
            if found.code in _DOUBTS:
                entry = doubts.setdefault((found.code, found.subject), (found, []))
                entry[1].append(case.variant.name)
            elif found.code == "assumed-demand-pressure" and case is cases[0]:
                yield found
    for found, names in doubts.values():
        message = say("At {where}: {text}", where=found.subject, text=found.message)
        yield Finding("energy-in-doubt", "warning", listed(names, 3), message)
    if cases[0].tariff is None:
        yield Finding("no-tariff", "info", "", "Add a [tariff] to see money and paybacks.")


def _faults(case: Tested) -> Iterator[Finding]:
    name = case.variant.name
    if case.refusal:
        text = "It cannot be simulated, so it has no energy: {why}."
        text += " It passes the steady check." * case.test.ok
        yield Finding("not-simulated", "warning", name, say(text, why=case.refusal))
    faults = [fault for fault in case.test.faults if fault.code != "not-simulated"]
    faults.sort(key=lambda fault: fault.code != "low-pressure")
    for fault in faults[:_MOST_FAULTS]:
        message = say("It fails at {where}. {text}", where=fault.subject, text=fault.message)
        yield Finding("case-fails", "warning", name, message)
    if case.run and case.run.unmet:
        text = "A part of its demand is not met, so its energy is too low to compare."
        yield Finding("demand-not-met", "warning", name, text)


def _unlike(first: Tested, before: Run, case: Tested, after: Run) -> Iterator[Finding]:
    name = case.variant.name
    hours = before.settings.hours_per_year, after.settings.hours_per_year
    if hours[0] != hours[1]:
        text = "Its year has {new:whole} hours and the first plant's has {old:whole}."
        text += " The saving includes that difference."
        yield Finding("other-basis", "warning", name, say(text, old=hours[0], new=hours[1]))
    if first.tariff and case.tariff and first.tariff != case.tariff:
        is_same = first.tariff.currency == case.tariff.currency
        text = "It has another [tariff]. " + (
            "The money saved includes that difference."
            if is_same
            else "Its currency differs too, so no money is compared."
        )
        yield Finding("other-basis", "warning", name, text)
    sized = {leak.name: leak for leak in before.plant.leaks}
    if moved := [
        leak.name
        for leak in after.plant.leaks
        if leak.pressure != sized.get(leak.name, leak).pressure
        and "pressure" not in after.plant.written("leak", leak.name)
    ]:
        text = (
            "The leaks {names} state no pressure, so they are sized again at its own setting. Give "
            "each the pressure of the survey, or the saving is wrong."
        )
        yield Finding("other-basis", "warning", name, say(text, names=listed(moved, 3)))
    # The gas that a run leaves in its storage, or takes from it, was not compressed for use.
    skew = sum(abs(run.stored) / (run.supplied or 1.0) for run in (before, after))
    old, new = (run.energy * run.per_year for run in (before, after))
    if 0 < abs(old - new) < 2 * skew * old and not case.variant.added_power:
        text = (
            "Its energy differs by too little for a run of this length to show. Simulate a longer "
            "time."
        )
        yield Finding("saving-in-doubt", "info", name, text)

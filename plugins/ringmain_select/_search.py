"""One search of the catalogues, for one pressure band."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ringmain.commands import Progress
from ringmain.report import Finding, listed, say
from ringmain_select._brief import Brief
from ringmain_select._candidates import Candidate, candidates
from ringmain_select._confirm import SetTrials
from ringmain_select._need import Need, stored_between
from ringmain_select._ranking import (
    Confirmed,
    best_by_count,
    count_rows,
    near_tie,
    shown,
    why_first,
)
from ringmain_select._result import Choice, SelectionResult
from ringmain_select._screen import Screen
from ringmain_select._shortlist import shortlist
from ringmain_simulate.settings import Sequencer
from ringmain_simulate.tariff import Tariff

_SPARE = 1.1
"""Where sets fail, larger ones are tried: those with this many times an ample flow."""


def search(
    result: SelectionResult,
    brief: Brief,
    band: Sequencer,
    need: Need,
    oil_free: bool,
    progress: Progress | None,
) -> SelectionResult:
    """`result` with the best sets for this band, or with the reason why there is none."""
    machines = candidates(brief, band, oil_free)
    result = replace(result, unload_pressure_pa=band.unload, machines_tried=len(machines))
    if not machines:
        text = "No {sort}compressor in the catalogues can run at {p:level} here; add a catalogue."
        message = say(text, sort="oil-free " * oil_free, p=band.unload)
        return failed(result, Finding("no-machine", "error", "selection", message))
    if unpriced := _unpriced(machines, brief.tariff):
        machines, left_out = shortlist(machines, need.ample)
        findings = (*result.findings, unpriced, *left_out)
        result = replace(result, machines_tried=len(machines), findings=findings)
    trials = SetTrials(brief, band, machines, not unpriced, progress)
    screened = _try_sets(trials, need)
    if not trials.found and (excused := trials.shared_faults):
        trials = SetTrials(brief, band, machines, not unpriced, progress, excused=excused)
        screened = _try_sets(trials, need)
    if not trials.found and any(machine.may_start_too_often for machine in machines):
        excused = trials.excused
        trials = SetTrials(brief, band, machines, not unpriced, progress, False, excused)
        screened = _try_sets(trials, need)
    result = replace(
        result,
        ranked_by="cost" if trials.priced else "energy",
        sets_screened=screened,
        simulations=len(trials.tried),
    )
    return _with_sets(result, trials) if trials.found else failed(result, _no_set(trials, need))


def failed(result: SelectionResult, reason: Finding) -> SelectionResult:
    return replace(result, findings=(reason, *result.findings))


def _try_sets(trials: SetTrials, need: Need) -> int:
    """Returns how many sets were screened."""
    brief, band, screened = trials.brief, trials.band, set[tuple[int, ...]]()
    stored, selection = stored_between(brief, band.load, band.unload), brief.selection
    for capacity in (need.capacity, _SPARE * need.ample):
        wanted = replace(need, capacity=capacity, peak=max(capacity, need.peak))
        screen = Screen(
            trials.machines,
            wanted,
            stored,
            trials.worth(),
            standby=selection.standby,
            limit_starts=trials.limit_starts,
        )
        trials.confirm(screen.proposals(selection.max_machines - selection.standby))
        screened |= screen.tried
        if set(map(len, trials.tried)) == set(map(len, trials.found)):
            break
    while waiting := [item for item in _finalists(trials) if not item.finished]:
        trials.finish(waiting)
    return len(screened)


def _finalists(trials: SetTrials) -> list[Confirmed]:
    if not (found := trials.found):
        return []
    listed = shown(found, trials.brief.selection.top, trials.priced)
    return list(dict.fromkeys((*listed, *best_by_count(found))))


def _with_sets(result: SelectionResult, trials: SetTrials) -> SelectionResult:
    brief, top, found = trials.brief, trials.brief.selection.top, trials.found
    listed = shown(found, top, trials.priced)
    ranked = [item.at(rank) for rank, item in enumerate(listed, 1)]
    models = {row.model for item in (*listed, *best_by_count(found)) for row in item.rows}
    used = [each.machine.element.chosen for each in trials.machines if each.model in models]
    sources = (*brief.plant.basis(used).sources, *result.basis.sources)
    choices = tuple(item.choice for item in ranked)
    why = (*why_first(found, listed[0], brief.tariff.currency), *near_tie(choices))
    result = _with_saving(result, choices[0])
    plant = brief.with_set(choices[0].duty, trials.band, choices[0].standby)
    return replace(
        result,
        plant=plant,
        change=brief.plant.change_to(plant),
        basis=replace(result.basis, sources=sources),
        findings=(*why, *result.findings, *listed[0].findings, *_assumed_starts(trials, listed[0])),
        choices=choices,
        machines=tuple(row for item in ranked for row in item.rows),
        best_by_count=tuple(count_rows(found, listed)),
    )


def _with_saving(result: SelectionResult, best: Choice) -> SelectionResult:
    energy, cost = result.present_yearly_energy_j, result.present_yearly_cost
    money = None if cost is None or best.yearly_cost is None else cost - best.yearly_cost
    return replace(
        result,
        yearly_energy_saved_j=None if energy is None else energy - best.yearly_energy_j,
        yearly_money_saved=money,
        payback_years=best.price / money if best.price and money and money > 0 else None,
    )


def _assumed_starts(trials: SetTrials, first: Confirmed) -> Iterator[Finding]:
    """Said where the assumed limit has decided something, or is close."""
    close = any(2 * row.starts_per_hour > row.allowed_starts_per_hour for row in first.rows)
    assumed = trials.limit_starts and not trials.brief.selection.max_starts_per_hour
    duty = (trials.machines[index] for index in first.proposal.duty)
    if assumed and (trials.too_many_starts or (close and any(m.may_start_too_often for m in duty))):
        text = (
            "Sets whose motors start too often are left out. Where a machine states no limit, we "
            "assume a usual one for its power. Set max_starts_per_hour to the maker's figure."
        )
        yield Finding("assumed-starts", "info", "selection", text)


def _no_set(trials: SetTrials, need: Need) -> Finding:
    if trials.tried:
        text = "Each of the {n} most promising sets fails when simulated. {fault}"
        message = say(text, n=len(trials.tried), fault=trials.last_fault)
    else:
        text = (
            "The demand needs {need:gas_flow}, and {n} of the largest machine give "
            "{most:gas_flow}. Add a catalogue of larger machines, or allow more on duty."
        )
        selection, largest = trials.brief.selection, max(m.capacity for m in trials.machines)
        most = selection.max_machines - selection.standby
        message = say(text, need=need.capacity, n=most, most=most * largest)
    return Finding("no-set", "error", "selection", message)


def _unpriced(machines: Sequence[Candidate], tariff: Tariff) -> Finding | None:
    """Why sets cannot be ranked by cost, if so."""
    lacking = [machine.model for machine in machines if machine.price is None]
    if 0 < len(lacking) < len(machines):
        text = (
            "Sets are ranked by energy, not by cost, because only {n} of {all} machines have a "
            "price. Give a price for {names}, or list only catalogues with prices."
        )
        names = listed(lacking, most=3)
        message = say(text, n=len(machines) - len(lacking), all=len(machines), names=names)
        return Finding("no-prices", "warning", "selection", message)
    if lacking:
        text = (
            "Sets are ranked by energy: prices are missing for {n} of {all} machines. To rank by "
            "cost, price them all, or list only catalogues with prices."
        )
        return Finding(
            "no-prices", "info", "selection", say(text, n=len(lacking), all=len(machines))
        )
    if tariff.price_per_kwh is None:
        text = "Sets are ranked by energy. To rank by cost, give price_per_kwh under [tariff]."
        return Finding("no-prices", "info", "selection", text)
    return None

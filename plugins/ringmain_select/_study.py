"""`ringmain select`."""

from collections.abc import Iterator
from dataclasses import replace

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.network import station
from ringmain.plant import Plant
from ringmain.report import Finding, listed, say
from ringmain_select._band import band_of, class_below, leaves_a_band, lowered, not_lowered
from ringmain_select._brief import Brief
from ringmain_select._candidates import oil_classes, why_oil_free
from ringmain_select._need import Need, need_of
from ringmain_select._result import SelectionResult
from ringmain_select._search import failed, search
from ringmain_select._trial import keeps_pressure
from ringmain_simulate.engine import Profile, demand_of, run_plant
from ringmain_simulate.settings import Sequencer
from ringmain_verify import verify


def select(
    plant: Plant,
    *,
    profile: Profile | None = None,
    date_order: str | None = None,
    duration: str | float | None = None,
    progress: Progress | None = None,
) -> SelectionResult:
    """The sets of compressors that serve the demand at the lowest lifetime cost, or energy."""
    demand, remarks = demand_of(plant, profile, date_order, duration)
    brief = Brief.of(plant, demand, has_profile=profile is not None)
    band, notes = band_of(brief)
    need = need_of(brief, band.load)
    if need.peak <= 0 and not need.short:
        raise InputError.at(plant.path, "", "uses no air; add a [[consumer]] or give --profile")
    reason = why_oil_free(plant) if brief.selection.oil_free is None else None
    oil_free = bool(brief.selection.oil_free or reason)
    result = SelectionResult(
        basis=brief.without_station.basis(),
        findings=(*notes, *remarks, *_scope(plant, reason, oil_free)),
        load_pressure_pa=band.load,
        unload_pressure_pa=band.unload,
        stop_after_s=brief.selection.stop_after,
        peak_flow_kg_s=need.peak,
        required_flow_kg_s=need.capacity,
        currency=brief.tariff.currency or None,
    )
    if need.short:
        return failed(result, _low_pressure(need, band))
    result = _with_present(result, brief)
    found = search(result, brief, band, need, oil_free, progress)
    is_near = found.choices and all(f.code != "far-from-rating" for f in found.findings)
    if is_near or (limit := class_below(brief, band, oil_free)) is None:
        return found
    if leaves_a_band(band, limit):
        narrower = band.model_copy(update={"unload": limit})
        other = search(result, brief, narrower, need, oil_free, progress)
        if _needs_lower_unload(other, band) and _is_better(other, found):
            return replace(other, findings=(lowered(band, limit), *other.findings))
    return replace(found, findings=(*found.findings, not_lowered(band, limit)))


def _needs_lower_unload(new: SelectionResult, band: Sequencer) -> bool:
    """Whether its best set has a machine that could not run through the whole band."""
    plant = new.plant
    return plant is not None and not all(
        plant.within_pressure_rating(band.unload, machine.chosen.rating().max_pressure)
        for machine in station(plant)
    )


def _is_better(new: SelectionResult, old: SelectionResult) -> bool:
    """Whether a narrower band brings other machines that are fewer, or cost less."""
    if not new.choices or not old.choices:
        return bool(new.choices)
    ours, theirs = new.choices[0], old.choices[0]
    if _is_flawed(new) != _is_flawed(old):
        return _is_flawed(old)
    if new.ranked_by == old.ranked_by == "cost":
        return (ours.lifetime_cost or 0.0) < (theirs.lifetime_cost or 0.0)
    is_near = all(finding.code != "far-from-rating" for finding in new.findings)
    return is_near or ours.yearly_energy_j < theirs.yearly_energy_j


def _is_flawed(result: SelectionResult) -> bool:
    return not result.ok or any(finding.code == "too-many-starts" for finding in result.findings)


def _low_pressure(need: Need, band: Sequencer) -> Finding:
    """The fault of a plant that fails even with a station that never falls below `load`."""
    if need.pressure:
        text = (
            "For {names} the station needs {need:least_level} or more, but it loads at "
            '{load:level}. Raise load and unload, or reduce the losses that "ringmain check" '
            "shows."
        )
    else:
        text = (
            "No pressure at the station serves {names}, so other machines would not help. "
            '"ringmain check" and "ringmain simulate" show the cause.'
        )
    message = say(text, names=listed(need.short), need=need.pressure, load=band.load)
    return Finding("low-pressure", "error", "selection", message)


def _scope(plant: Plant, reason: str | None, oil_free: bool) -> Iterator[Finding]:
    """What the search leaves out."""
    if reason:
        text = (
            f"Only oil-free machines are tried, since {reason}. To try all machines, set oil_free "
            "= false."
        )
        yield Finding("oil-free", "info", "selection", text)
    if not oil_free and oil_classes(plant) - {"-"}:
        text = (
            'A consumer has a limit for oil. Run "ringmain check" to see whether the filters meet '
            "it."
        )
        yield Finding("oil-unchecked", "warning", "selection", text)
    if len({element.node for element in station(plant)}) > 1:
        text = 'All machines are put at the node "{node}", so its line carries the whole flow.'
        yield Finding("one-node", "warning", "selection", say(text, node=station(plant)[0].node))
    for problem in plant.library.problems()[:1]:
        text = say("A catalogue could not be read, and is left out: {why}", why=str(problem))
        yield Finding("catalogue-unreadable", "warning", "selection", text)


def _with_present(result: SelectionResult, brief: Brief) -> SelectionResult:
    """With what the file's own machines use, if they are chosen and keep the pressure."""
    try:
        run = run_plant(brief.plant, brief.demand, brief.settings)
    except InputError:
        return result
    if not keeps_pressure(verify(brief.plant, run=run, steady=False)):
        text = (
            "The present machines do not serve this demand, so no saving is given. "
            '"ringmain simulate" shows why.'
        )
        note = Finding("present-fails", "info", "selection", text)
        return replace(result, findings=(*result.findings, note))
    energy = run.energy * run.per_year
    return replace(result, present_yearly_energy_j=energy, present_yearly_cost=run.yearly_cost)

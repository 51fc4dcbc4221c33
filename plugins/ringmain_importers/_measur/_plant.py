"""The tables of a plant file, from one assessment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.plant import FORMAT
from ringmain.plugins import Registry
from ringmain.report import Finding, listed
from ringmain_importers._measur._demand import Demand, demand_of, usual_pressure
from ringmain_importers._measur._export import Export, distinct
from ringmain_importers._measur._machines import NODE, TIMER, Compressor, Keys, compressor
from ringmain_importers._measur._measures import Measures, band
from ringmain_importers._measur._model import Assessment, Scenario
from ringmain_importers._measur._profile import Day, days_of, log_of, sample
from ringmain_importers._measur._result import Notes
from ringmain_importers._measur._units import Units, units_of


@dataclass(frozen=True)
class Converted:
    tables: Keys
    log: str
    days: Sequence[Day]
    logged: Sequence[Day]
    """The days of the log."""


def convert(
    export: Export, scenario: str | None, log_name: str, registry: Registry, notes: Notes
) -> Converted:
    given, units = export.assessment, units_of(export, notes)
    system = given.system_information
    machines, replacements = _compressors(export, units, registry, notes)
    days = days_of(export, machines, units, registry, notes)
    on_duty = _in_order(machines, days)
    sequencer = _sequencer(given, units, notes)
    pressure = system.target_pressure if sequencer else usual_pressure(on_duty, days)
    demand = demand_of(given, days, pressure, units, notes)
    by_key = ({m.given.item_id: m for m in each} for each in (machines, replacements))
    measures = Measures(next(by_key), next(by_key), days, demand, units, notes)
    for name, each in _scenarios(export, scenario, notes).items():
        measures.add(name, each)
    logged = sample(days, notes)
    log, reading = log_of(logged, [item.name for item in machines], units)
    lowest = system.target_pressure - system.variance if sequencer else None
    _about_the_rest(export, on_duty, lowest or min(item.load for item in on_duty), units, notes)
    _about_demand(days, demand, units, notes)
    spare = [m.element(units) | {"standby": True} for m in machines if m not in on_duty]
    facility = export.settings.facility_info
    tables = {
        "format": FORMAT,
        "name": export.name,
        "report": _filled(client=_line(facility.company_name), site=_line(facility.facility_name)),
        "site": {"pressure": units.atmosphere},
        "compressor": [*(item.element(units) for item in on_duty), *spare],
        "receiver": [
            {"name": "Storage", "node": NODE, "volume": units.volume(system.total_air_storage)}
        ],
        "consumer": demand.consumers,
        "leak": demand.leaks,
        "tariff": _tariff(given, notes),
        "simulation": _filled(
            hours_per_year=24 * sum(day.count for day in days),
            demand_pressure=units.level(pressure),
            sequencer=sequencer,
            day=demand.day_types,
        ),
        "audit": _filled(log=f"./{log_name}", **reading, measure=measures.tables()),
        "scenario": measures.changes,
    }
    return Converted(_filled(**tables), log, days, logged)


def _line(text: str) -> str:
    return distinct([text], "")[0]


def _filled(**keys: object) -> Keys:
    return {key: value for key, value in keys.items() if value}


def _compressors(
    export: Export, units: Units, registry: Registry, notes: Notes
) -> tuple[list[Compressor], list[Compressor]]:
    """Those of the plant, and those that a scenario may add."""
    present = export.assessment.compressor_inventory_items
    items, found = [*present, *export.assessment.replacement_compressor_inventory_items], []
    for name, item in zip(distinct((i.name for i in items), "Compressor"), items, strict=True):
        try:
            found.append(compressor(name, item, units, registry, notes))
        except InputError as error:
            fault = error.problems[0]
            message = f"cannot be used ({fault.place}: {fault.message}); check it in MEASUR"
            raise export.error(f'"{name}", performancePoints', message) from None
    return found[: len(present)], found[len(present) :]


def _in_order(machines: Sequence[Compressor], days: Sequence[Day]) -> list[Compressor]:
    """The machines that ever run, by their mean place in the order of loading."""
    orders = np.hstack([day.orders * (day.powers > 0) for day in days])
    places = {n: float(row[row > 0].mean()) for n, row in enumerate(orders) if (row > 0).any()}
    return [machines[n] for n in sorted(places, key=places.__getitem__)]


def _sequencer(given: Assessment, units: Units, notes: Notes) -> Keys:
    system = given.system_information
    usual = "targetPressureSequencer" if system.is_sequencer_used else "cascading"
    kind = system.multi_compressor_system_controls or usual
    settings = band(system.target_pressure, system.variance, units)
    if kind == "targetPressureSequencer" and settings:
        reason = "The sequencer loads the compressors in their most usual order."
        notes.leave_out("The sequencer's order in each hour", reason)
        return settings
    if kind != "cascading" and len(given.compressor_inventory_items) > 1:
        reason = "In a simulation, each compressor follows its own load and unload."
        notes.leave_out(f'The system control "{kind}"', reason)
    return {}


def _scenarios(export: Export, wanted: str | None, notes: Notes) -> dict[str, Scenario]:
    given = export.assessment.modifications
    found = dict(zip(distinct((each.name for each in given), "Scenario"), given, strict=True))
    if wanted is not None and wanted not in found:
        raise export.error("--scenario", unknown("scenario", wanted, found))
    if found:
        reason = (
            "MEASUR adds this saving to every scenario. The audit measures each saving from its "
            "simulation of the plant, and says how far that lies below the profile."
        )
        notes.leave_out("Flow reallocation", reason)
    if wanted is not None:
        return {wanted: found[wanted]}
    if len(found) > 1:
        text = (
            "The measures of all scenarios are in one list, and the audit prices each of them. To "
            "get the total of one scenario, import again with --scenario NAME."
        )
        notes.findings.append(Finding("scenarios-joined", "info", "Measures", text))
    return found


def _tariff(given: Assessment, notes: Notes) -> Keys:
    basics = given.system_basics
    rate = given.system_information.co2_savings_data.total_emission_output_rate
    emissions = _filled(co2_kg_per_kwh=round(rate / 1000, 6))
    if not basics.electricity_cost:
        notes.leave_out("The tariff", "It has no price for electricity.")
        return emissions
    price = {"currency": "$", "price_per_kwh": basics.electricity_cost}
    return price | _filled(demand_charge_per_kw=basics.demand_cost) | emissions


def _about_demand(days: Sequence[Day], demand: Demand, units: Units, notes: Notes) -> None:
    if any(day.by_flow for day in days):
        text = (
            "The profile was entered as flows, so its powers are calculated. The audit reads both "
            "as if they were measured."
        )
    else:
        text = (
            f"The assessment's mean demand is {demand.leak_flow + demand.used_flow:,.1f} "
            f"{units.volume_flow}. The audit calculates its own from the power. For load/unload "
            "screws on little storage, it finds less air than MEASUR."
        )
    notes.findings.append(Finding("basis-of-demand", "info", "Demand", text))


def _about_the_rest(
    export: Export, machines: Sequence[Compressor], lowest: float, units: Units, notes: Notes
) -> None:
    """`lowest` is the lowest pressure at which a machine loads."""
    uses = export.assessment.end_use_data.end_uses
    if short := [f'"{use.end_use_name}"' for use in uses if use.required_pressure > lowest]:
        text = (
            f"The last compressor loads at {units.level(lowest)}, which is below the pressure "
            f"needed by {listed(short, 20)}. The audit may therefore find a lower pressure unsafe. "
            "Check load and min_pressure."
        )
        notes.findings.append(Finding("needs-above-settings", "warning", "End uses", text))
    if timed := [item.name for item in machines if item.has_timer]:
        text = (
            f"MEASUR gives no time for a shutdown timer. We assume {TIMER} for "
            f"{listed(timed, 20)}. Set stop_after to the real time."
        )
        notes.findings.append(Finding("assumed-timer", "info", "Compressors", text))
    reason = "A compressor is described by its full load, part load, idle power and blowdown."
    notes.leave_out("Motor data, sump pressure, and the figures at the highest pressure", reason)
    if export.assessment.system_basics.notes:
        notes.leave_out("The assessment's notes", "A plant file has no place for them.")
    for other in export.others:
        notes.leave_out(other[0].upper() + other[1:], "Only the chosen assessment is read.")

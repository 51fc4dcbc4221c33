"""One pump-down: its checked table, its run, and the fields of its result."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ringmain.errors import InputError, OutOfRange, Problem
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain.units import convert
from ringmain_reciprocating import _rows
from ringmain_reciprocating._descent import Descent, descend
from ringmain_reciprocating._findings import findings
from ringmain_reciprocating._job import Job
from ringmain_reciprocating._purchase import PurchaseCase, purchase_case
from ringmain_reciprocating._sweep import (
    Value,
)


@dataclass(frozen=True)
class PlannedCase:
    """One case, before it is run."""

    plant: Plant
    job: Job
    values: tuple[Value, ...] = ()

    def run(self) -> tuple[Descent, tuple[Finding, ...]]:
        atmosphere = self.plant.site.pressure
        try:
            descent = descend(self.job, self.plant.gas, atmosphere)
            return descent, findings(descent, atmosphere)
        except OutOfRange as error:
            nothing = Descent(job=self.job, gas=self.plant.gas, stretches=(), ended_by="")
            return nothing, (Finding("out-of-range", "error", "", error.args[0]),)


def read_job(plant: Plant) -> Job:
    job = plant.section("pumpdown", Job)
    if job is None:
        cure = "add it with the section's diameter, length, pressure and temperature, its"
        cure += " discharge_pressure and a compressor"
        raise InputError.at(plant.path, "[pumpdown]", f"is missing; {cure}")
    if problems := [Problem(text, plant.path, place) for place, text in _faults(plant, job)]:
        raise InputError(*problems)
    return job


def _faults(plant: Plant, job: Job) -> Iterator[tuple[str, str]]:
    if job.pressure <= plant.site.pressure:
        yield "[pumpdown], pressure", "must be above the site's pressure; is it meant as gauge?"
    if job.purchase and job.price_per_kwh is None:
        yield "[pumpdown], price_per_kwh", "is missing; [pumpdown.purchase] needs the gas's price"
    for number, unit in enumerate(job.units, 1):
        if unit.engine and not (unit.engine.heating_value or plant.gas.lower_heating_value()):
            place = f"[pumpdown], {f'unit[{number}].' if job.unit else ''}engine.heating_value"
            yield place, "is missing, and the gas has none; add it, or a [gas] that burns"


def details(descent: Descent) -> dict[str, Any]:
    summary = _rows.summary(descent)
    return vars(summary) | {
        "purchase": _purchase(descent, summary),
        "phases": tuple(_rows.phases(descent)),
        "stages": tuple(_rows.stages(descent)),
        "history": tuple(_rows.history(descent)),
        "_job": descent.job,
        "_gamma": descent.gas.heat_capacity_ratio(descent.job.temperature),
    }


def _purchase(descent: Descent, summary: _rows.Summary) -> PurchaseCase | None:
    job, gas = descent.job, descent.gas
    if job.purchase is None or not summary.recovered_kg:
        return None
    energy = job.purchase.energy_of_a_kg(gas) or summary.heating_value_j_kg or 0.0
    return purchase_case(
        job.purchase,
        gas,
        share=summary.recovered_share,
        value=convert(energy, "J", "kWh") * (job.price_per_kwh or 0.0),
        co2e=(summary.co2e_saved_kg or 0.0) / summary.recovered_kg,
    )

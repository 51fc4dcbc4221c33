"""`ringmain simulate`."""

import math
from collections.abc import Iterator
from os import PathLike

from ringmain.commands import Progress
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain_check.cures import advised, applied, check_apply
from ringmain_simulate._consumers import by_margin
from ringmain_simulate._doubts import doubts
from ringmain_simulate._engine._run import Run, run_plant
from ringmain_simulate._engine._shortage import balances
from ringmain_simulate._history import plots, timeline
from ringmain_simulate._judge import judge
from ringmain_simulate._profile import Profile, demand_of
from ringmain_simulate._result import CompressorRow, NodeRow, SimulationResult
from ringmain_simulate.tariff import Tariff

_NEVER_UP = (
    "The plant does not come up to pressure within the run. Simulate a longer time, or reduce the "
    "demand."
)


def simulate(
    plant: Plant,
    *,
    profile: Profile | None = None,
    date_order: str | None = None,
    duration: str | float | None = None,
    cures: bool = True,
    apply: int | None = None,
    write: str | PathLike[str] | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> SimulationResult:
    """The pressure at every node, and the plant's energy and cost, over time.

    `profile` is a log's path or a `Demand`; `duration` is text like "8 h", or seconds. A plant that
    fails gets cures, unless `cures=False`. `apply` is the rank of a cure to save in the file
    `write`, which is replaced only with `force`.
    """
    check_apply(apply, write)
    demand, remarks = demand_of(plant, profile, date_order, duration)
    run = run_plant(plant, demand, progress=progress, history=True)
    result = _described(run, remarks)
    if cures:
        result = advised("simulate", result, run, progress)
    return applied(result, plant, apply, write, force)


def _described(run: Run, remarks: list[Finding]) -> SimulationResult:
    plant = run.plant
    ranked, history = by_margin(run), run.integrator.history()
    consumers, findings = judge(run, all_causes=True)
    filling = _time_to_pressure(run)
    if filling == math.inf:
        remarks.append(Finding("not-up-to-pressure", "warning", "simulation", _NEVER_UP))
    compressed = sum(duty.supplied for duty in run.duties)
    free_air = compressed / plant.free_air_density if plant.gas.is_air else 0.0
    pressures = run.node_lowest, run.node_mean, run.node_highest
    return SimulationResult(
        basis=plant.basis(),
        findings=(*findings, *doubts(run), *remarks),
        duration_s=run.duration,
        energy_j=run.energy,
        treatment_energy_j=run.treatment_energy,
        mean_power_w=run.energy / run.duration,
        peak_power_w=run.bill.peak_power,
        specific_power_j_m3=run.energy / free_air if free_air > 0 else None,
        co2_kg=run.bill.co2,
        yearly_energy_j=run.energy * run.per_year,
        min_pressure_pa=run.min_pressure,
        mean_pressure_pa=run.mean_pressure,
        max_pressure_pa=run.max_pressure,
        min_consumer_pressure_pa=min(run.consumer_lowest.tolist(), default=None),
        time_below_s=run.time_below,
        time_to_pressure_s=None if filling == math.inf else filling,
        storage_m3=run.volume,
        supplied_kg=run.supplied,
        consumed_kg=run.consumed,
        leaked_kg=run.leaked,
        purged_kg=run.purged,
        stored_kg=run.stored,
        unmet_kg=run.unmet,
        vented_kg=run.vented,
        currency=(plant.section("tariff", Tariff) or Tariff()).currency or None,
        cost=run.cost,
        energy_cost=run.bill.energy_cost,
        demand_cost=run.bill.demand_cost,
        yearly_cost=run.yearly_cost,
        compressors=tuple(_compressors(run)),
        consumers=consumers,
        nodes=tuple(map(NodeRow, run.graph.names, *(values.tolist() for values in pressures))),
        timeline=timeline(run, history),
        _plots=tuple(plots(run, history, ranked)),
    )


def _time_to_pressure(run: Run) -> float | None:
    """Until each zone has had its lowest load pressure, and each consumer what it needs."""
    fed = run.duties or run.boosters or run.plant.supplies or run.fed
    if run.settings.start_pressure is None or not fed:
        return None
    times = [balance.last.reached for balance in balances(run) if balance.duties]
    return max(times + run.watches["reached"][: len(run.plant.consumers)].tolist(), default=0.0)


def _compressors(run: Run) -> Iterator[CompressorRow]:
    duties = {duty.machine.element.name: duty for duty in run.duties + run.boosters}
    for element in run.plant.compressors:
        duty = duties.get(element.name)
        loaded, idle = (duty.loaded_time, duty.idle_time) if duty else (0.0, 0.0)
        cycles, starts = (duty.load_cycles, duty.starts) if duty else (0, 0)
        counted = not (duty and duty.machine.averaged)
        yield CompressorRow(
            name=element.name,
            model=element.model or element.chosen.kind,
            energy_j=duty.energy if duty else 0.0,
            idle_energy_j=duty.idle_energy if duty else 0.0,
            supplied_kg=duty.supplied if duty else 0.0,
            loaded_s=loaded,
            idle_s=idle,
            off_s=round(run.duration - loaded - idle, 4) + 0.0,
            load_cycles=cycles if counted else None,
            starts=starts if counted else None,
        )

"""Puts a sizing together."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

import ringmain
from ringmain.commands import Progress
from ringmain.files import check_outputs
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain_simulate.tariff import Tariff
from ringmain_sizing import _rows as rows
from ringmain_sizing._attempts import proven_design
from ringmain_sizing._brief._demand import Flows, total_flows
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._bursts._tools import at_once_findings, run_time_findings, run_times
from ringmain_sizing._design import Design
from ringmain_sizing._refusals import not_offered, vet
from ringmain_sizing._report._bill import bill, price_findings, unpriced
from ringmain_sizing._report._result import Criteria, SizeResult
from ringmain_sizing._report._services import Services
from ringmain_sizing._report._vessels import vessel_rows


def size(
    plant: Plant,
    *,
    write: str | PathLike[str] | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> SizeResult:
    """Choose every model that is "auto", and test the plant that results, also with its bursts.

    If every requirement is met, `write` saves it. An existing file is replaced only with `force`.
    """
    target = None if write is None else Path(write)
    if target:
        inputs = [plant.path, *plant.library.registry.catalogues().values()]
        check_outputs([target], inputs=inputs, force=force)
    sizing, layout = plant.section("sizing", Sizing) or Sizing(), Layout(plant)
    vet(layout, sizing)
    if lacking := not_offered(layout):
        return replace(_needs(plant, sizing, total_flows(layout)), findings=tuple(lacking))
    design, proof = proven_design(layout, sizing, progress)
    result = _result(plant, design.task.sizing, design)
    if proof:
        result = replace(
            result,
            findings=(*result.findings, *proof.findings),
            consumers=tuple(proof.consumers()),
            simulated=bool(proof.lowest),
            _checked=proof.test.check,
        )
    if proof and result.ok:
        result = replace(result, plant=proof.plant, change=plant.change_to(proof.plant))
        if target:
            proof.plant.save(target, force=force)
            saved = ringmain.load(target, registry=plant.library.registry)
            return replace(result, plant=saved, written=str(target))
    if target:
        note = Finding("not-written", "info", str(target), "Not saved: the brief is not met.")
        return replace(result, findings=(*result.findings, note))
    return result


def _needs(plant: Plant, sizing: Sizing, draw: Flows) -> SizeResult:
    """The part of a result that stands before any choice."""
    return SizeResult(
        basis=plant.basis(),
        required_flow_kg_s=draw.required(sizing),
        criteria=Criteria(
            load_factor=sizing.load_factor,
            leak_allowance=sizing.leak_allowance,
            growth=sizing.growth,
            max_cycles_per_hour=sizing.max_cycles_per_hour,
            max_velocity_m_s=sizing.max_velocity or plant.max_velocity,
        ),
        demand=_demand(draw, sizing),
    )


def _result(brief: Plant, sizing: Sizing, design: Design) -> SizeResult:
    plant = design.piping.plant or design.layout.plant
    services = Services(design.layout, sizing, design.assembly.picks)
    fans = plant.basis([services.fan.equipment] if services.fan else []).sources
    problems = plant.library.problems() if design.station.candidates else ()
    unread = [
        Finding("catalogue-unreadable", "warning", "catalogues", f"Passed over: {problem}")
        for problem in problems[:3]
    ]
    tools = tuple(run_times(design.balance, plant.pipes)) if design.piping.plant else ()
    vessels = tuple(vessel_rows(brief, design.layout))
    bought, tariff = tuple(bill(brief, plant, services, vessels)), brief.section("tariff", Tariff)
    prices = [row.price for row in bought if row.price is not None]
    priced = price_findings(brief, sizing, bought, design.station.candidates)
    return replace(
        _needs(plant, sizing, total_flows(design.layout)),
        basis=replace(basis := plant.basis(), sources=(*basis.sources, *fans)),
        findings=(
            *design.findings,
            *run_time_findings(tools),
            *at_once_findings(brief),
            *services.findings,
            *priced,
            *unread,
        ),
        receiver_volume_m3=design.storage.volume,
        compressors=tuple(_compressor_rows(design.layout)),
        candidates=tuple(design.station.candidates),
        treatment=tuple(design.assembly.rows(brief)),
        storage=tuple(design.storage.rows),
        vessels=vessels,
        pipes=design.piping.rows,
        tools=tools,
        heat=services.rows,
        cooling_water=services.water,
        water_legs=services.legs,
        ventilation=services.ventilation,
        bill=bought,
        price=sum(prices) if prices and not unpriced(bought) else None,
        priced_subtotal=sum(prices) if prices else None,
        currency=(tariff and tariff.currency) or None,
    )


def _demand(draw: Flows, sizing: Sizing) -> rows.Demand:
    return rows.Demand(
        consumers_kg_s=draw.consumers,
        growth_kg_s=draw.consumers * sizing.growth,
        leak_allowance_kg_s=draw.consumers * (1 + sizing.growth) * sizing.leak_allowance,
        reserve_kg_s=draw.required(sizing) - draw.mean(sizing),
        leakage_kg_s=draw.leaks,
        purge_kg_s=draw.purge,
    )


def _compressor_rows(layout: Layout) -> Iterator[rows.CompressorRow]:
    for machine in layout.plant.compressors:
        if full := layout.full_load(machine):
            yield rows.CompressorRow(
                name=machine.name,
                model=machine.model or machine.chosen.kind,
                standby=machine.standby,
                capacity_kg_s=full.mass_flow,
                power_w=full.power,
                outlet_temperature_k=full.outlet_temperature,
            )

"""Adds moisture and air quality to a check."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ringmain.moisture import dew_point
from ringmain.network import (
    AirTrace,
    Delivered,
    State,
    delivered_air,
    need_findings,
    wet_findings,
    wet_pipes,
)
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain_check._quality import _water
from ringmain_check._quality._filling import filling_findings
from ringmain_check._result import CheckResult
from ringmain_check._rows import ConsumerRow, CoolerRow, DeviceRow, WetPipeRow, known


def with_quality(result: CheckResult, state: State, trace: AirTrace | None) -> CheckResult:
    """`result`, of a solved network, with what is known of its water, oil and particles."""
    plant = state.plant
    delivered = delivered_air(trace) if trace else [None] * len(plant.consumers)
    if trace:
        result = _traced(result, state, trace, delivered)
    supplied = zip(delivered, state.consumers_supplied.tolist(), strict=True)
    needs = need_findings(plant, [(air or Delivered()) if fed else None for air, fed in supplied])
    findings = (*result.findings, *needs, *_untreated(plant))
    hidden = filling_findings(state, trace, findings) if trace else ()
    return replace(result, findings=(*findings, *hidden))


def _untreated(plant: Plant) -> Iterator[Finding]:
    if plant.treatment and not plant.gas.is_air:
        text = (
            "Coolers, dryers and filters count only for their drop and purge: the gas is not air."
        )
        yield Finding("not-air", "info", "gas", text)


def _traced(
    result: CheckResult, state: State, trace: AirTrace, delivered: Sequence[Delivered | None]
) -> CheckResult:
    wet = tuple(wet_pipes(trace))
    totals, treated = result.totals, trace.treated
    treating = sum(each.power for each in treated.values())
    power, specific = totals.power_w + treating, totals.specific_power_j_m3
    return replace(
        result,
        findings=(
            *result.findings,
            *_remarks(trace),
            *_water.frozen_drains(trace),
            *wet_findings(wet),
        ),
        totals=replace(
            totals,
            power_w=power,
            treatment_power_w=treating or None,
            specific_power_j_m3=specific and specific * power / totals.power_w,
            condensate_kg_s=_water.condensate(trace),
        ),
        consumers=tuple(map(_consumer_row, result.consumers, delivered)),
        devices=tuple(_device_rows(state, trace, result.devices)),
        coolers=tuple(_cooler_rows(trace)),
        drains=_water.drain_rows(trace),
        wet_pipes=tuple(WetPipeRow(*pipe) for pipe in wet),
    )


def _consumer_row(row: ConsumerRow, air: Delivered | None) -> ConsumerRow:
    if air is None:
        return row
    return replace(row, dew_point_k=air.dew_point, oil_kg_m3=air.oil, quality=air.quality)


def _remarks(trace: AirTrace) -> Iterator[Finding]:
    graph = trace.graph
    for branch, treated in sorted(trace.treated.items()):
        yield from (Finding.of(graph.elements[branch].name, remark) for remark in treated.remarks)
    if graph.plant.site.humidity is None and any(c.start is None for c in graph.plant.compressors):
        text = (
            "We assume that the intake air is saturated with water. To change this, set humidity "
            "under [site]."
        )
        yield Finding("assumed-humidity", "info", "site", text)
    for node in trace.unsettled:
        text = (
            "Nearly all the air here goes round a loop, so its water and oil could not be "
            "calculated. Reduce the flow that returns."
        )
        yield Finding("quality-unknown", "error", graph.names[node], text)


def _device_rows(state: State, trace: AirTrace, rows: Sequence[DeviceRow]) -> Iterator[DeviceRow]:
    graph = trace.graph
    purges = state.purge_flows.tolist()
    for branch, row in enumerate(rows, graph.treatment.start):
        if branch < graph.treatment.stop and trace.air[graph.end[branch]]:
            row = replace(row, purge_kg_s=purges[branch - graph.treatment.start] or None)
        if (treated := trace.treated.get(branch)) is None:
            yield row
            continue
        water, inlet = treated.outlet.water, trace.air[graph.start[branch]]
        pressure = float(state.node_pressures[graph.end[branch]])
        yield replace(
            row,
            load=treated.load,
            dew_point_k=None if water is None else dew_point(pressure, water),
            power_w=treated.power or None,
            inlet_temperature_k=inlet.temperature if inlet else None,
            oil_kg_m3=treated.outlet.oil,
            vented_water_kg_s=known(trace.removed[branch][0][1]) if treated.vented else None,
            salt_kg_s=treated.salt,
        )


def _cooler_rows(trace: AirTrace) -> Iterator[CoolerRow]:
    graph = trace.graph
    for branch, treated in sorted(trace.treated.items()):
        if (heat := treated.exchange) and (inlet := trace.air[graph.start[branch]]):
            yield CoolerRow(
                graph.elements[branch].name, inlet.temperature, treated.outlet.temperature,
                heat.duty, heat.cooling_water, heat.log_mean_difference, heat.area,
            )  # fmt: skip

"""The tables and findings of one steady state. A trial of a cure is judged by this too."""

from collections.abc import Sequence
from dataclasses import replace

from ringmain.network import CompressorState, State, route_to, trace_air
from ringmain.report import Plot
from ringmain_check import _network_rows, _pictures, _pressure, _station
from ringmain_check._budget import budget, worst_consumer
from ringmain_check._limits import limit_findings
from ringmain_check._notation import LOW_PRESSURE
from ringmain_check._quality import with_quality
from ringmain_check._regulation import regulation_findings
from ringmain_check._result import CheckResult


def assess(state: State) -> CheckResult:
    """All that a check reports, except what needs further solutions of the network."""
    plant = state.plant
    trace = trace_air(state) if state.solved else None
    station = trace.compressors if trace else state.compressors
    result = CheckResult(
        basis=replace(plant.basis(), low_pressure=_at_low_pressure(state)),
        findings=(*state.failures, *_station.machine_findings(plant, station)),
        totals=_station.totals(state, station),
        compressors=tuple(_station.compressor_row(plant, machine) for machine in station),
    )
    if state.solved:
        return with_quality(_with_flows(result, state, station), state, trace)
    return replace(
        result,
        findings=(*result.findings, *_pressure.burst_findings(plant)),
        _plots=lambda: [_pictures.fault_diagram(state)],
    )


def _at_low_pressure(state: State) -> bool:
    """Whether an air plant runs wholly at millibars, or a gas network anywhere."""
    plant, settings = state.plant, state.graph.settings
    low = settings[settings > 0] < plant.site.pressure + LOW_PRESSURE
    return bool(low.all() if plant.gas.is_air else low.any())


def _with_flows(
    result: CheckResult, state: State, station: Sequence[CompressorState]
) -> CheckResult:
    plant = state.plant
    worst = worst_consumer(state)
    route = route_to(state, worst.node) if worst else None
    steps = tuple(budget(state, route, worst)) if route and worst else ()
    unserved = list(_pressure.consumer_findings(state))
    findings = (
        *result.findings,
        *unserved,
        *_pressure.burst_findings(plant),
        *_pressure.vacuum_findings(plant),
        *_pressure.height_findings(state),
        *regulation_findings(state, station),
        *_station.reserve_findings(plant, station, result.totals),
        *_station.suction_findings(state, station),
        *_station.storage_findings(station),
        *limit_findings(state),
    )

    def plots() -> list[Plot]:
        network = _pictures.diagram(state, route, {finding.subject for finding in unserved})
        return [network, _pictures.waterfall(steps, worst)] if steps and worst else [network]

    return replace(
        result,
        findings=findings,
        stages=tuple(_station.stage_rows(station)),
        heat=tuple(_station.heat_rows(station)),
        supplies=_network_rows.point_rows(state, plant.supplies),
        consumers=_network_rows.consumer_rows(state),
        devices=tuple(_network_rows.device_rows(state)),
        pipes=_network_rows.pipe_rows(state),
        leaks=_network_rows.point_rows(state, plant.leaks),
        nodes=_network_rows.node_rows(state),
        budget=steps,
        worst_path=tuple(leg.element.name for leg in route.legs) if route else (),
        _plots=plots,
    )

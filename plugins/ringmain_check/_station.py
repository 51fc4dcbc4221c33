"""The compressors in a check: what each does, and what they have in reserve."""

from collections.abc import Iterator, Sequence

from ringmain.equipment import rating_at_site
from ringmain.network import CompressorState, State, unload_pressure
from ringmain.plant import Plant
from ringmain.report import Finding, listed, say
from ringmain_check._rows import CompressorRow, HeatRow, StageRow, Totals

_THIN_RESERVE = 0.1
_WORTH_STORAGE = 0.05  # of a trim machine's power, that it saves by unloading
_WORTH_DERATING = 0.005
_SMALLEST_MACHINE = 0.1 / 60
"""No advice names less capacity than this, m3/s of free air: little that is smaller is sold."""


def total_power(station: Sequence[CompressorState]) -> float:
    return sum((machine.running.power for machine in station if machine.running), 0.0)


def _specific_power(plant: Plant, power: float, flow: float) -> float | None:
    return (
        power * plant.free_air_density / flow if power and flow > 0 and plant.gas.is_air else None
    )


def compressor_row(plant: Plant, machine: CompressorState) -> CompressorRow:
    element, duty = machine.element, machine.running
    flow, power = (duty.mass_flow, duty.power) if duty else (0.0, 0.0)
    return CompressorRow(
        name=element.name,
        model=element.model or element.chosen.kind,
        state=machine.state,
        pressure_pa=machine.pressure,
        mass_flow_kg_s=flow,
        capacity_kg_s=machine.capacity,
        load=flow / machine.capacity if machine.capacity else 0.0,
        power_w=power,
        specific_power_j_m3=_specific_power(plant, power, flow),
    )


def stage_rows(station: Sequence[CompressorState]) -> Iterator[StageRow]:
    for machine in station:
        for number, s in enumerate(machine.running.stages if machine.running else (), 1):
            yield StageRow(
                machine.element.name, number, s.inlet_pressure, s.outlet_pressure,
                s.inlet_temperature, s.outlet_temperature, s.work, s.efficiency,
            )  # fmt: skip


def heat_rows(station: Sequence[CompressorState]) -> Iterator[HeatRow]:
    for machine in station:
        if machine.running and (h := machine.running.heat):
            yield HeatRow(
                machine.element.name, machine.running.power, h.oil, h.water, h.room, h.air,
                h.recoverable, h.cooling_water,
            )  # fmt: skip


def totals(state: State, station: Sequence[CompressorState]) -> Totals:
    graph = state.graph
    plant = graph.plant
    leakage = state.leakage or 0.0
    purge = float(state.purge_flows.sum())
    demand = float(state.consumer_flows.sum()) + leakage + purge
    first = [machine for machine in station if machine.element.start is None]
    capacity = sum((m.capacity for m in first if not m.element.standby), 0.0)
    zones = {state.zones[graph.index[m.element.node]] for m in first if not m.element.standby}
    # A reserve means nothing beside a fixed pressure, or summed over separate networks.
    pooled = len(zones) == 1 and not plant.supplies
    sizes = sorted(machine.capacity for machine in first)
    power = total_power(station)
    # Air that is injected, or that a consumer who is cut off asks for, costs no power.
    made = sum(machine.running.mass_flow for machine in first if machine.running)
    return Totals(
        demand_kg_s=demand,
        leakage_kg_s=state.leakage if plant.leaks else None,
        purge_kg_s=purge or None,
        capacity_kg_s=capacity,
        reserve_kg_s=capacity - demand if pooled else None,
        reserve_without_largest_kg_s=sum(sizes[:-1]) - demand if pooled else None,
        power_w=power,
        specific_power_j_m3=_specific_power(plant, power, made)
        if pooled and state.solved
        else None,
    )


def machine_findings(plant: Plant, station: Sequence[CompressorState]) -> Iterator[Finding]:
    for machine in station:
        element, remarks = machine.element, machine.running.remarks if machine.running else ()
        yield from (Finding.of(element.name, remark) for remark in remarks)
        if machine.refusal:
            yield Finding("out-of-range", "error", element.name, machine.refusal)
        elif all(r.severity != "error" and r.code != "above-rated-pressure" for r in remarks):
            yield from _set_too_high(plant, machine)


def suction_findings(state: State, station: Sequence[CompressorState]) -> Iterator[Finding]:
    """Boosters that warm air leaves short; an error unless those beside them can make it up."""
    graph, zones = state.graph, state.zones
    spare: dict[int, float] = {}
    for machine in station:
        if not machine.element.standby:
            zone = int(zones[graph.index[machine.element.node]])
            flow = machine.running.mass_flow if machine.running else 0.0
            spare[zone] = spare.get(zone, 0.0) + machine.capacity - flow
    for machine in (machine for machine in station if machine.shortfall):
        failing = spare[int(zones[graph.index[machine.element.node]])] < 0
        if failing or machine.shortfall > _WORTH_DERATING * machine.capacity:
            message = say(
                "Air reaches it at {t:temperature}, where it gives {lack:gas_flow} less than is "
                "needed. Cool its suction, or add capacity.",
                t=machine.intake.temperature,
                lack=machine.shortfall,
            )
            name = machine.element.name
            yield Finding("warm-suction", "error" if failing else "warning", name, message)


def storage_findings(station: Sequence[CompressorState]) -> Iterator[Finding]:
    """A machine that blows down each time it unloads draws more with a small receiver."""
    for machine in station:
        model, duty = machine.element.chosen, machine.running
        if machine.state != "trim" or duty is None or not duty.mass_flow:
            continue
        pressure = machine.intake.discharge(machine.pressure)
        behaviour = model.part_load(machine.intake, pressure)
        share, (lowest, _) = duty.mass_flow / machine.capacity, behaviour.curve[0]
        saves = behaviour.power(lowest) > (1 + _WORTH_STORAGE) * behaviour.power(share)
        if behaviour.idles_at(share) and saves and (model.blowdown or not model.oil_free):
            text = 'Its power assumes ample storage; try "ringmain simulate".'
            yield Finding("ample-storage", "info", machine.element.name, text)


def _set_too_high(plant: Plant, machine: CompressorState) -> Iterator[Finding]:
    """A machine must reach the top of its band, wherever it runs at the checked moment."""
    element, rating = machine.element, machine.element.chosen.rating()
    highest = unload_pressure(plant, element)
    for remark in rating.remarks(machine.intake, highest):
        if remark.code == "above-rated-pressure":
            text = (
                "It is set to reach {highest:level}, above its {whose} {rated:level}. Lower the "
                "setting, or choose a machine for that pressure."
            )
            if element.unload is None and highest > element.load:
                text = (
                    "We assume that it unloads at {highest:level}, above its {whose} "
                    "{rated:level}. Give unload, lower load, or choose a machine for that pressure."
                )
            message = say(
                text,
                highest=highest,
                whose="estimated limit of" if "max_pressure" in rating.estimated else "rated",
                rated=rating_at_site(rating.max_pressure, machine.intake.ambient_pressure),
            )
            yield Finding("above-rated-pressure", remark.severity, element.name, message)


def reserve_findings(
    plant: Plant, station: Sequence[CompressorState], figures: Totals
) -> Iterator[Finding]:
    reserve, backup = figures.reserve_kg_s, figures.reserve_without_largest_kg_s
    demand, smallest = figures.demand_kg_s, _SMALLEST_MACHINE * plant.free_air_density
    if reserve is None or backup is None or reserve < 0 or demand <= 0:
        return
    first = [machine for machine in station if machine.element.start is None]
    if (more := _THIN_RESERVE * demand - reserve) > 0:
        text = "The machines on duty have {share:share} of spare flow, and {aim:share} is usual "
        text += "for leaks and growth." + " That takes {more:gas_flow} more." * (more >= smallest)
        message = say(text, share=reserve / demand, more=more, aim=_THIN_RESERVE)
        names = listed([machine.element.name for machine in first if not machine.element.standby])
        yield Finding("thin-reserve", "warning", names, message)
    if backup < 0:
        text = "If it stops, the plant is {lack:gas_flow} short. Add a standby of that flow."
        if -backup < smallest:
            text = (
                "If it stops, the plant has slightly too little capacity. The smallest standby "
                "would be enough."
            )
        largest = max(first, key=lambda machine: machine.capacity).element.name
        message = say(text, lack=-backup)
        yield Finding("no-standby", "warning" if len(first) > 1 else "info", largest, message)

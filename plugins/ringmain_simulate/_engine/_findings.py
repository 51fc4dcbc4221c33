"""What every study says of a run. None of it needs a part of the run to be repeated."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ringmain.errors import OutOfRange
from ringmain.network import rating_findings
from ringmain.report import Finding, listed, say
from ringmain.units import HOUR
from ringmain_simulate._engine._run import Duty, Run
from ringmain_simulate._engine._shortage import shortage_findings
from ringmain_simulate._engine._waste import waste_findings

_RARE_UNLOADING = 600.0
"""With more seconds than this to each unloading, a usual blowdown costs under 2 % of full load."""
_WORTH_SAYING = 100.0
"""Pa."""
_UNSETTLED = 0.02
_UNSOLVED = 0.01
"""Seconds."""


def station_findings(run: Run) -> Iterator[Finding]:
    """Those about the machines, the equipment and the run as a whole, but not single consumers."""
    yield from shortage_findings(run)
    for duty in run.duties + run.boosters:
        if duty.load_cycles:
            yield from _limits(run, duty)
            yield from _duty_cycle(run, duty)
            yield from _assumptions(duty)
            yield from _no_blowdown(run, duty)
    yield from waste_findings(run)
    yield from run.setup.air.findings
    yield from rating_findings(run.graph, run.node_highest)
    plant = run.plant
    for remark in plant.gas.remarks(float(run.node_highest.max()), plant.temperature):
        yield Finding("gas-range", "warning", plant.gas.model, remark)
    yield from _unregulated(run)
    yield from _whole_run(run)


def _limits(run: Run, duty: Duty) -> Iterator[Finding]:
    """What the machine's model says at the ends of the pressures that it met."""
    machine, element, index = duty.machine, duty.machine.element, run.graph.index
    highest = float(run.node_highest[index[element.node]])
    if machine.sensed == element.node:
        highest = min(highest, machine.ceiling)
    points = [(machine, p) for p in (highest, min(machine.load, highest), duty.lowest)]
    if element.start is not None:
        lowest = run.node_mean if run.settings.start_pressure else run.node_lowest
        for suctions in (run.node_highest, lowest):
            intake = replace(machine.intake, pressure=float(suctions[index[element.start]]))
            points.append((replace(machine, intake=intake), highest))
    seen = set()
    for running, pressure in points:
        try:
            remarks = running.full_load(pressure).remarks
        except OutOfRange as error:
            yield Finding("out-of-range", "error", element.name, error.reason)
            break
        yield from (Finding.of(element.name, r) for r in remarks if r.code not in seen)
        seen |= {remark.code for remark in remarks}
    yield from (Finding.of(element.name, remark) for remark in machine.behaviour.remarks)


def _duty_cycle(run: Run, duty: Duty) -> Iterator[Finding]:
    """What its model says of the share of the time that it runs, in its busiest hour."""
    machine, quarters = duty.machine, min(4, len(duty.quarter_supplied))
    flow = np.convolve(duty.quarter_supplied, np.ones(quarters)).max() / min(run.duration, HOUR)
    try:
        pressure = machine.intake.discharge(machine.middle)
        remarks = machine.element.chosen.at_flow(machine.intake, pressure, float(flow)).remarks
    except OutOfRange:  # `_limits` says so.
        return
    yield from (Finding.of(machine.element.name, r) for r in remarks if r.code == "duty-cycle")


def _assumptions(duty: Duty) -> Iterator[Finding]:
    machine, element = duty.machine, duty.machine.element
    if duty.idle_time and element.chosen.idle_power is None:
        text = (
            "We assume that its idle power is {share:share} of full load. Set idle_power to the "
            "maker's figure."
        )
        message = say(text, share=machine.behaviour.idle)
        yield Finding("assumed-idle-power", "info", element.name, message)
    if machine.unload_assumed and duty.unloadings:
        message = say(
            "We assume that it unloads at {p:level}. To change this, set unload.", p=machine.unload
        )
        yield Finding("assumed-unload", "warning", element.name, message)
    if machine.lead > _WORTH_SAYING and machine.follows:
        text = (
            "It has the same load pressure as a compressor on another node. We assume that it "
            "gives its full flow before that one loads. To make sure of that, set it clearly "
            "higher, or add a sequencer. If both run at part load, they use more energy."
        )
        yield Finding("equal-settings", "info", element.name, text)
    if machine.averaged:
        text = (
            "It has no storage or no band to cycle on, so we assume that it holds its load "
            "pressure at the mean power of its part-load curve. Give it a [[receiver]] and an "
            "unload pressure to follow its cycles."
        )
        yield Finding("booster-averaged", "warning", element.name, text)


def _no_blowdown(run: Run, duty: Duty) -> Iterator[Finding]:
    """Data sheets give no blowdown, and without one a machine that cycles looks too cheap."""
    element = duty.machine.element
    if element.start or not duty.machine.lacks_blowdown:
        return
    if duty.idle_time and duty.unloadings * _RARE_UNLOADING > run.duration:
        text = (
            "We assume that its power falls at once when it unloads. An oil-injected screw takes "
            "about 40 s, and so uses more energy than is shown. Set blowdown."
        )
        yield Finding("assumed-blowdown", "info", element.name, text)


def _unregulated(run: Run) -> Iterator[Finding]:
    pairs = zip(run.plant.consumers, run.demand_pressures.tolist(), strict=True)
    pressures = [pressure for consumer, pressure in pairs if consumer.unregulated]
    if pressures and not (run.demand.pressure or run.settings.demand_pressure):
        text = "We assume that unregulated users draw their stated flow at "
        text += "{p:level}." if min(pressures) == max(pressures) else "their pressure settings."
        text += " Set demand_pressure under [simulation] before you compare pressure settings."
        yield Finding("assumed-demand-pressure", "info", "simulation", say(text, p=pressures[0]))


def _whole_run(run: Run) -> Iterator[Finding]:
    model = run.integrator.model
    if run.node_highest.max() > model.grid[0, -1]:
        text = (
            "Its pressure rises to {p:level}, far above every setting, because more gas enters "
            "than leaves. Lower the injection, or add a consumer or a supply that takes it."
        )
        node, message = run.node_highest.argmax(), say(text, p=float(run.node_highest.max()))
        yield Finding("pressure-runs-away", "error", run.graph.names[node], message)
    clock: Any = model.clock[0]
    if clock["unsolved"] > _UNSOLVED:
        text = (
            "For {time:seconds} of the run the flows could not be solved. The mass still balances, "
            "but the pressures are uncertain."
        )
        message = say(text, time=float(clock["unsolved"]))
        yield Finding("not-converged", "warning", "simulation", message)
    skewed = run.duties and run.settings.start_pressure is None and not run.time_below
    if skewed and run.consumed and abs(run.stored) > _UNSETTLED * run.supplied:
        text = (
            "The stored gas changes by {mass:gas_mass} during the run, which distorts the mean "
            "values. Simulate a longer time."
        )
        yield Finding("short-run", "warning", "simulation", say(text, mass=run.stored))
    plant = run.plant
    free = [e.name for e in plant.supplies] + [c.name for c in plant.consumers if c.flow < 0]
    if plant.supplies and run.fed < -_UNSETTLED * sum(duty.supplied for duty in run.duties) < 0:
        text = (
            "The compressors push {mass:gas_mass} back into the supply. If it cannot take gas, "
            "put a check valve after it."
        )
        names = listed([supply.name for supply in plant.supplies])
        yield Finding("supply-takes-gas", "warning", names, say(text, mass=-run.fed))
    elif free and run.energy:
        text = "The energy and the cost leave out the gas that enters here."
        yield Finding("supply-not-priced", "info", listed(free), text)

"""The master controller's part in the loop: it measures the demand, and carries out the choice."""

from math import inf

from ringmain_simulate._engine._kernel._compressors import release, switch, thresholds
from ringmain_simulate._engine._kernel._jit import compiled, inlined
from ringmain_simulate._engine._kernel._records import (
    ASKING,
    BASE,
    INTERVAL,
    LASTING_CHANGE,
    MEASURING,
    SPARE,
    TRIM,
    Compressor,
    Model,
)

_CALM = 3
"""Machines are unloaded only after the chosen ones have sufficed for so many intervals."""


@inlined
def _would_wait(machine: Compressor, time: float) -> bool:
    """Whether it could not load again at once, if it were unloaded now."""
    soon = time < machine.started + machine.between_starts
    return machine.stop_after == 0 and (soon or machine.min_stop > 0)


@compiled
def _carry_out(model: Model) -> None:
    """Unload the spare machines and load the base, if the demand of the moment allows it."""
    master, clock, machines = model.master[0], model.clock[0], model.machines
    base, trim, ready = 0.0, 0.0, True
    for index in range(len(machines)):
        machine = machines[index]
        base += machine.capacity if machine.role == BASE else 0.0
        trim += machine.capacity if machine.role == TRIM else 0.0
        if not machine.level:
            release(machine, clock.time)
            ready &= machine.role == SPARE or thresholds(machine, clock.time)[0] > -inf
        elif machine.role == SPARE:
            ready &= not _would_wait(machine, clock.time)
    flow = model.zones[master.zone].last_flow
    master.calm = master.calm + 1 if max(master.last, flow) <= base + trim else 0
    if not ready or master.calm < _CALM:
        return
    relieved = False
    for index in range(len(machines)):
        while machines[index].role == SPARE and machines[index].level:
            switch(machines[index], clock.time, False)
            relieved, clock.jumped, clock.limit = True, 2, inf
    for index in range(len(machines)):
        machine = machines[index]
        wanted = machine.role == BASE or (machine.role == TRIM and machine.follows and relieved)
        if wanted and not machine.level and min(master.last, flow) > base:
            switch(machine, clock.time, True)
            clock.jumped, clock.limit = 2, inf


@compiled
def command(model: Model) -> bool:
    """End an interval. False if the controller must choose first: then call again once it has."""
    master, time = model.master[0], model.clock[0].time
    if master.stage == MEASURING:
        mass = model.zones[master.zone].mass
        master.last, master.mass = (mass - master.mass) / INTERVAL, mass
        model.recent[master.count % len(model.recent)] = master.last
        master.count += 1
        master.outside = 0 if master.low <= master.last <= master.high else master.outside + 1
        if time >= master.next_choice or master.outside >= LASTING_CHANGE:
            master.stage = ASKING
            return False
    master.stage, master.next_time = MEASURING, master.next_time + INTERVAL
    _carry_out(model)
    return True

"""Steps through time, cut at every change of demand and every switching.

A step is Alexander's two-stage L-stable method (SIAM J. Numer. Anal. 14, 1977). Its length keeps
each pressure close to a straight line. After a jump in a flow comes one short step of the backward
Euler method, in which small volumes settle without overshoot.
"""

from math import inf, sqrt

from numpy import bool_

from ringmain_simulate._engine._kernel._accounts import note_step, weigh_stage
from ringmain_simulate._engine._kernel._balance import balance, locate
from ringmain_simulate._engine._kernel._compressors import next_timer, switch, thresholds
from ringmain_simulate._engine._kernel._jit import compiled, merged
from ringmain_simulate._engine._kernel._links import linearise_links
from ringmain_simulate._engine._kernel._master import command
from ringmain_simulate._engine._kernel._records import HOLDING, NONE, STEEP, WIDE_OPEN, Model

_GAMMA = 1 - sqrt(0.5)
_INSTANT = 1e-6
"""Seconds. Times closer than this are the same."""
_SHORTEST = 1e-5
_LONGEST_FORCED = 1.0
_MOST_GROWTH = 30.0
_LARGEST_SUM = 2**31 - 1
"""That a record's field holds."""


@compiled
def _change_demand(model: Model) -> None:
    """Give each draw its flow for the present time, and find the next change."""
    clock = model.clock[0]
    now = clock.time + _INSTANT
    while clock.row < len(model.times) - 2 and model.times[clock.row + 1] <= now:
        clock.row += 1
    clock.next_change = model.times[clock.row + 1]
    for index in range(len(model.draws)):
        draw = model.draws[index]
        while draw.next_edge <= now:
            draw.edges += 1
            draw.next_edge = draw.offset + draw.edges // 2 * draw.every + draw.edges % 2 * draw.on
        flow = draw.burst_flow if draw.edges % 2 else draw.pause_flow
        flow *= model.demand[clock.row, draw.column]
        if flow != draw.flow:
            draw.flow, clock.jumped = flow, 2
        clock.next_change = min(clock.next_change, draw.next_edge)


@compiled
def _next_stop(model: Model) -> float:
    """The time that the next step may not pass."""
    clock = model.clock[0]
    if clock.time >= clock.next_change:
        _change_demand(model)
    while clock.bin < len(model.marks) - 1 and model.marks[clock.bin] <= clock.time:
        clock.bin += 1
    stop: float = min(clock.next_change, model.marks[clock.bin], model.master[0].next_time)
    for index in range(len(model.machines)):
        stop = min(stop, next_timer(model.machines[index], clock.time))
    return stop


@compiled
def _modes(model: Model) -> int:
    """A checksum of what holds a pressure, what is open and what is shut."""
    total = 0
    for index in range(len(model.nodes)):
        total = 3 * total + model.nodes[index].mode
    for index in range(len(model.links)):
        total = 3 * total + model.links[index].mode
    for index in range(len(model.machines)):
        total = 3 * total + model.machines[index].segment
    return total % _LARGEST_SUM


@compiled
def _go_back(model: Model) -> None:
    """Return to the start of the step."""
    floor = model.clock[0].floor
    for index in range(len(model.nodes)):
        node = model.nodes[index]
        node.pressure, node.mass = node.old_pressure, node.old_mass
        node.mode = WIDE_OPEN if node.pressure > floor + STEEP else HOLDING
        locate(node, model.grid)
    for index in range(len(model.links)):
        link = model.links[index]
        link.flow, link.damping = link.old_flow, 1.0
        if link.flow != 0:
            link.mode = WIDE_OPEN
    linearise_links(model, bool_(False))  # A literal would be compiled apart.


@compiled
def _stage(model: Model, span: float, carried: float, weight: float) -> bool:
    """Solve a stage that starts with `carried` times the mass gained in the stage before it."""
    for index in range(len(model.nodes)):
        node = model.nodes[index]
        node.stage_pressure = node.pressure
        node.base_mass = node.old_mass + carried * (node.mass - node.old_mass)
    solved = balance(model, span, carried == 0 and weight < 1)
    weigh_stage(model, weight, carried > 0)
    return solved


@merged
def _try_step(model: Model, span: float, euler: bool) -> tuple[float, bool]:
    """A step's error over the tolerance, infinite if it is not solved, and if it is Euler's."""
    error = 0.0
    if not euler:
        if not _stage(model, _GAMMA * span, 0.0, 1 - _GAMMA):
            return inf, False
        between = _modes(model)
        if not _stage(model, _GAMMA * span, (1 - _GAMMA) / _GAMMA, _GAMMA):
            return inf, False
        for index in range(len(model.nodes)):
            node = model.nodes[index]
            line = node.old_pressure + _GAMMA * (node.pressure - node.old_pressure)
            error = max(error, abs(node.stage_pressure - line) / node.tolerance)
        # The second stage overshoots a pressure at which the first came to be held.
        overshoots = between != model.clock[0].modes and between != _modes(model)
        if error > 1 or not overshoots:
            return error, False
    return error if _stage(model, span, 0.0, 1.0) else inf, True


@compiled
def _first_switching(model: Model) -> tuple[int, bool, float]:
    """The machine that the step takes past a setting first, whether it steps up, and how soon.

    Of machines at one setting the first loads and the last unloads.
    """
    found, up, soonest = NONE, False, inf
    for index in range(len(model.machines)):
        machine = model.machines[index]
        node = model.nodes[machine.sensed]
        low, high = thresholds(machine, model.clock[0].time)
        falls = node.pressure < low - node.precision
        if falls or node.pressure > high + node.precision:
            gap = node.old_pressure - low if falls else high - node.old_pressure
            share = gap / abs(node.pressure - node.old_pressure) if gap > node.precision else 0.0
            later = found != NONE and machine.rank > model.machines[found].rank
            if share < soonest or (share == soonest and later != falls):
                found, up, soonest = index, falls, share
    return found, up, soonest


@compiled
def _time_to_switching(model: Model, span: float) -> float:
    """When a machine will switch, if the pressures go on as in the second stage, of `span`."""
    soonest = inf
    for index in range(len(model.machines)):
        machine = model.machines[index]
        node = model.nodes[machine.sensed]
        low, high = thresholds(machine, model.clock[0].time)
        rate = (node.mass - node.base_mass) / (node.volume * node.density_slope * span)
        gap = node.pressure - low if rate < 0 else high - node.pressure
        if abs(node.pressure - node.stage_pressure) > 1e-3 * node.precision and rate != 0:
            soonest = min(
                soonest, (gap if gap > node.precision else 3 * node.precision) / abs(rate)
            )
    return max(soonest, _SHORTEST)


@compiled
def _take_step(model: Model, span: float, end: float, error: float, euler: bool) -> None:
    """Keep a step, and choose the length of the next. An `error` of zero is not known."""
    clock = model.clock[0]
    note_step(model, span, 0.0 if euler else 1 - _GAMMA)
    clock.time, clock.modes = end, _modes(model)
    if clock.jumped == 2 and euler:
        clock.jumped, clock.step, clock.limit = 1, clock.step_after_jump, inf
        return
    fitting = span * min(0.9 / sqrt(error + 1e-12), _MOST_GROWTH)
    if euler and error == 0:
        fitting = max(2 * span, clock.settling_step / 5)
    clock.step = max(fitting, clock.step) if span < clock.step and error < 0.2 else fitting
    if clock.jumped:
        clock.jumped, clock.step_after_jump = 0, clock.step
    clock.limit = inf if euler else _time_to_switching(model, _GAMMA * span)
    for index in range(len(model.machines)):
        if model.machines[index].hurried_until == end:
            clock.jumped = 2


@merged
def _attempt(model: Model) -> None:
    """Take a step, or switch a machine, or find that the step must be shorter."""
    clock = model.clock[0]
    stop, span = _next_stop(model), min(clock.step, clock.limit)
    settles = clock.jumped == 2 and len(model.links) > 0
    if settles:
        span = min(clock.settling_step, clock.limit)
    end = (
        stop if clock.time + min(1.02 * span, clock.limit) + _INSTANT >= stop else clock.time + span
    )
    span = end - clock.time
    brief = clock.step <= clock.settling_step / 10 or span <= 2 * max(clock.forced, _SHORTEST)
    error, euler = _try_step(model, span, settles or brief)
    if error == inf and span > 2 * max(clock.forced, _SHORTEST):
        _go_back(model)
        clock.limit = clock.step = max(span / 4, clock.forced, _SHORTEST)
        return
    machine, up, share = _first_switching(model)
    if 1 < error < inf:
        clock.step = max(span * max(0.8 / sqrt(error), 0.05), clock.settling_step / 10)
        clock.limit = span * share if share > 0 else inf
    elif machine != NONE and (share == 0 or span <= 2 * _SHORTEST):
        switch(model.machines[machine], clock.time, up)
        clock.switchings, clock.jumped, clock.limit = clock.switchings + 1, 2, inf
    elif machine != NONE:
        clock.limit = max(span * min(share, 0.2 if settles else 0.999), _SHORTEST)
    else:
        clock.unsolved += span if error == inf else 0.0
        clock.forced = min(2 * span, _LONGEST_FORCED) if error == inf else clock.forced / 2
        _take_step(model, span, end, error if error < inf else 0.0, euler)


@merged
def advance(model: Model, until: float, attempts: int) -> None:
    """Run on until a step ends at or after `until`, but for no more than `attempts` steps.

    It also returns if the master controller must be asked.
    """
    clock = model.clock[0]
    _go_back(model)
    for _ in range(attempts):
        if clock.time >= until:
            return
        if clock.time >= model.master[0].next_time and not command(model):
            return
        clock.attempts += 1
        _attempt(model)

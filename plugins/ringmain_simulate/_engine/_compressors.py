"""The machines on duty as records, with their tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain.network import Graph
from ringmain.units import HOUR
from ringmain_simulate._engine._kernel._records import (
    FIRST_SLOT,
    NONE,
    STEEP,
    Compressor,
    records,
)
from ringmain_simulate._engine._machines import Machine
from ringmain_simulate._engine._starts import allowed_starts
from ringmain_simulate._engine._tables import Pool, remembered

_REMOTE_RANGE = 0.2
"""A machine that holds a distant node turns down over this share of its band, or it would hunt."""


def compressor_records(
    graph: Graph,
    machines: Sequence[Machine],
    pool: Pool,
    grid: Array,
    nodes: Any,
    choice: Mapping[str, Array],
) -> Any:
    """`nodes` are the records of the nodes, at the start of the run.

    `choice` has the fields that the master controller sets.
    """
    rows: list[dict[str, Any]] = []
    for index, machine in enumerate(machines):
        element, behaviour = machine.element, machine.behaviour
        sensed = graph.index[machine.sensed]
        flows, powers = _full_load_tables(machine, grid)
        knots = _knots(machine, len(machines) - index, nodes["precision"][sensed])
        ranks = zip(machines, choice["rank"].tolist(), strict=True)
        earlier = [other for other, rank in ranks if rank < choice["rank"][index]]
        starts = _starts_loaded(machine, earlier, nodes[sensed])
        rows.append(
            {
                "node": graph.index[element.node],
                "suction": NONE if element.start is None else graph.index[element.start],
                "sensed": sensed,
                "entry": NONE,
                "load": machine.load + machine.lead,
                "unload": machine.unload,
                "steps": machine.steps,
                "follows": machine.follows,
                "vents": behaviour.blow_off,
                "flow_table": pool.add(flows),
                "power_table": pool.add(powers),
                "curve": pool.add(np.transpose(behaviour.curve)),
                "curve_points": len(behaviour.curve),
                "knots": pool.add(np.transpose(knots)),
                "knot_points": len(knots),
                "idle_power": machine.idle_power,
                "decay": machine.decay,
                "stop_after": behaviour.stop_after,
                "min_stop": behaviour.min_stop_time,
                "between_starts": HOUR / behaviour.max_starts_per_hour,
                "slot": FIRST_SLOT + 2 * index,
                **_when_commanded(machine),
                **dict.fromkeys(("level", "load_cycles", "starts"), starts),
                **dict.fromkeys(("stops", "ready", "stepped_down", "hurried_until"), -math.inf),
                "started": 0.0 if starts else -math.inf,
            }
        )
    fields = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
    return records(Compressor, len(rows), **fields, **choice)


def _when_commanded(machine: Machine) -> dict[str, float]:
    """A master controller stops no machine that would then have to wait before it starts again."""
    if not machine.commanded:
        return {"capacity": 0.0, "run_on": math.inf, "run_at_least": math.inf}
    return {
        "capacity": machine.capacity,
        "run_on": math.inf if machine.behaviour.min_stop_time else machine.element.chosen.blowdown,
        "run_at_least": HOUR / allowed_starts(machine),
    }


def _starts_loaded(machine: Machine, earlier: Sequence[Machine], sensed: Any) -> bool:
    """At or below its load pressure it does. Of those that are exactly at it, only the first."""
    above = sensed["pressure"] - machine.load - machine.lead
    second = any(other.load == machine.load for other in earlier)
    return bool(above < -sensed["precision"] or (above <= sensed["precision"] and not second))


def _knots(machine: Machine, priority: int, precision: float) -> list[tuple[float, float]]:
    """Rising pressures with the share of flow at each, and two that cut the flow past `unload`.

    Of machines that hold one pressure, that with the highest `priority` turns down last.
    """
    behaviour, narrowest = machine.behaviour, STEEP
    if machine.sensed != machine.element.node:
        band = 2 * (machine.set_point - machine.load) + behaviour.throttling_range
        narrowest = max(_REMOTE_RANGE * band, STEEP)
    cut = machine.unload + 2 * precision
    knots = [(0.0, 1.0)]
    if machine.follows:
        span, lowest = max(behaviour.throttling_range, narrowest), behaviour.curve[0][0]
        first = (
            machine.set_point
            + machine.lead
            - (span - behaviour.throttling_range) / 2
            + 3 * STEEP * priority
        )
        last = min(first + span, cut - precision)
        knots = [(first, 1.0), (last, 1 - (1 - lowest) * min((last - first) / span, 1.0))]
        if last == first + span:
            knots[1] = last, lowest
        if behaviour.blow_off:
            knots.append((last + narrowest, 0.0))
    if not math.isfinite(cut):
        cut = knots[-1][0] + 1
    return [*knots, (cut, knots[-1][1]), (cut + narrowest, 0.0)]


def _full_load_tables(machine: Machine, grid: Array) -> tuple[Array, Array]:
    """Full flow and power. A booster's have a row for each pressure at its suction."""
    ceiling = machine.ceiling if machine.sensed == machine.element.node else math.inf
    intake = machine.intake

    def make() -> tuple[Array, Array]:
        if machine.element.start is None:
            return machine.capacities(grid, ceiling)
        suctions, discharges = _thinned(grid, intake.pressure), _thinned(grid, machine.load)
        found = np.array(
            [
                replace(machine, intake=replace(intake, pressure=suction)).capacities(discharges)
                for suction in suctions.tolist()
            ]
        )
        by_suction, by_discharge = (
            np.array([np.interp(grid, known, unit) for unit in np.eye(len(known))])
            for known in (suctions, discharges)
        )
        flows, powers = (by_suction.T @ found[:, kind] @ by_discharge for kind in (0, 1))
        return flows, powers

    key = intake.pressure, intake.temperature, intake.water, intake.ambient_temperature
    return remembered(
        (machine.element.equipment, intake.gas),
        (key, machine.load, machine.averaged and machine.element.unload, ceiling, grid.tobytes()),
        make,
    )


def _thinned(grid: Array, usual: float) -> Array:
    """All pressures near the usual one, and every fourth of the others."""
    kept = (np.abs(grid / usual - 1) < 0.3) | (np.arange(len(grid)) % 4 == 0)
    kept[-1] = True
    return np.asarray(grid[kept])

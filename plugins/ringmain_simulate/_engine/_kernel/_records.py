"""The records that the compiled loop reads and writes. All are in SI, with absolute pressures.

Each class only declares the fields of a numpy record. A field that names a table holds its place
in `Model.tables`, or NONE. A table has a value for each pressure of `Model.grid`; a table "by load"
has a row for each of these pressures, and a column for each of `Model.loads`.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.graphs import Indices

Places = NDArray[np.uint32]

NONE = -1
SHUT, HOLDING, WIDE_OPEN = 0, 1, 2
"""The modes of a one-way link, and of the outlets of a node that may run empty."""
OFF, IDLE, LOADED = 0, 1, 2
"""The states of a machine."""
FREE, BASE, TRIM, SPARE = range(4)
"""The role that a master controller gives a machine. A free one follows only the pressure."""
MEASURING, ASKING, ANSWERED = range(3)
"""The stages of a master controller."""
INTERVAL = 60.0
"""Seconds, over which a master controller measures the demand."""
LASTING_CHANGE = 5
"""It chooses again when the demand has been outside its usual range for so many intervals."""
STEEP = 1e-3
"""The change of pressure, Pa, over which something that holds a pressure goes from all to none."""
STATION, LEAKED, PURGED, FED, FIRST_SLOT = range(5)
"""The first places in `Model.rates`: the station's pressure, and three flows of the whole plant."""
TIME, PRESSURE, LOWEST, DEMAND, STATES = range(5)
"""The columns of `Model.trace`. The machines' states are followed by the integrals of the rates
that are binned, and then by the `traced` pressures."""


class Node:
    """A place that stores gas."""

    volume: float
    """Divided by the polytropic index."""
    tolerance: float
    """How far its pressure may leave a straight line within one step."""
    precision: float
    """How closely laws are solved and switchings are found here."""
    supply: float
    """The pressure of a fixed supply, or zero."""
    leak_table: int
    zone: int
    rank: int
    """Its place in the order of elimination."""

    pressure: float
    mass: float
    mode: int
    """WIDE_OPEN; or at the site's pressure, HOLDING with some gas arriving and SHUT with none."""
    old_pressure: float
    old_mass: float
    stage_pressure: float
    base_mass: float
    """What it would hold at the end of a stage if nothing flowed."""

    cell: int
    along: float
    """Its place between two pressures of the grid, from 0 to 1."""
    density: float
    density_slope: float
    viscosity: float
    served: float
    """The share of the `outflow` that it gives."""
    outflow: float
    """What its consumers, purges and boosters ask for."""
    purge: float
    leak: float
    leak_slope: float
    injection: float
    diagonal: float
    """The sum of its column in the matrix."""
    factored_diagonal: float
    change: float
    """Its surplus of gas; after the solution, its change of pressure."""

    lowest: float
    highest: float
    pressure_integral: float


class Link:
    """A piece of pipe, a treatment element, a valve or a regulator."""

    start: int
    end: int
    entry: int
    """Where the weight of its start's pressure in its end's balance is; the other is at ^ 1."""
    one_way: int
    lift: float
    """g times its rise."""
    per_area_squared: float
    unit_flow: float
    """The flow at a Reynolds number of 1, over twice the viscosity."""
    friction_table: int
    """(f L / D + K) Re at each of `Model.reynolds`."""
    choke_table: int
    """The flow at a load of 1, over the inlet pressure."""
    drop_table: int
    """By load, the root of the drop over the inlet pressure."""
    drop_way: int
    """1 or -1 if the drop acts only on flow in that direction, and else 0."""
    setting: float
    """A regulator's pressure, or zero."""
    held_table: int
    """By load, the pressure that a regulator with droop holds."""
    purge_table: int
    """By load."""
    slot: int
    """Where a treatment element's flow is in `Model.rates`."""

    flow: float
    old_flow: float
    mode: int
    purge: float
    cell: int
    friction_cell: int
    """Where it last stood in `Model.loads`, and in `Model.reynolds`."""
    shift: float
    at_start: float
    at_end: float
    """Its flow changes by `shift` + `at_start` x (start's change) - `at_end` x (end's change)."""
    last_change: float
    damping: float

    mass: float
    """What has passed it, by the flow at the end of each step."""


class Compressor:
    """A machine with its control and its motor."""

    node: int
    suction: int
    """The node that a booster draws from, or NONE."""
    sensed: int
    entry: int
    """As a link's, from its suction or else from the node that it senses."""
    load: float
    unload: float
    steps: int
    flow_table: int
    power_table: int
    """At full load. A booster's have a row for each pressure at its suction."""
    curve: int
    curve_points: int
    """Shares of full flow, and then the share of full power at each."""
    knots: int
    knot_points: int
    """Rising pressures, and then the share of flow at each. The last two act only in a hurry."""
    follows: int
    vents: int
    """Whether it blows off below the first point of its curve."""
    idle_power: float
    decay: float
    stop_after: float
    min_stop: float
    between_starts: float
    slot: int
    """Where its power is in `Model.rates`; its flow follows."""
    capacity: float
    run_on: float
    run_at_least: float
    """A spare machine stops this long after it unloads, and no sooner than this after its start."""

    rank: int
    """Among machines at one setting, the lowest rank loads first and turns down last."""
    role: int
    shift: float
    """What its rank adds to its knots."""
    level: int
    """0 unloaded; 1, or the number of its step, loaded."""
    segment: int
    """How many of its knots the sensed pressure is above."""
    past: float
    """How far the sensed pressure has left that segment."""
    share: float
    share_slope: float
    flow: float
    full_flow: float
    full_power: float
    """What it would give and draw at full load, at the present pressures."""
    at_suction: float
    at_node: float
    at_sensed: float
    blowdown_power: float
    """What it draws above its idle power, if it is unloaded at this moment."""
    started: float
    stops: float
    ready: float
    stepped_down: float
    hurried_until: float
    hurries_in_a_row: int

    loaded_time: float
    idle_time: float
    idle_energy: float
    full_load_energy: float
    """What the gas that it supplied would have taken at full load."""
    vented: float
    vented_energy: float
    waiting_time: float
    """The time for which it was needed but could not start yet."""
    load_cycles: int
    unloadings: int
    starts: int
    hurries: int


class Draw:
    """A part of a consumer's demand. Its flows are multiplied by its column of `Model.demand`."""

    node: int
    column: int
    burst_flow: float
    pause_flow: float
    on: float
    every: float
    offset: float
    factor_table: int
    slot: int
    """Where what it gets is in `Model.rates`; what it lacks follows."""

    edges: int
    """How many starts and ends of bursts have passed."""
    next_edge: float
    flow: float
    wanted: float
    slope: float


class Watch:
    """The pressure that a consumer needs, or that a machine should keep."""

    node: int
    need: float
    reached: float
    """When the node first had it."""
    worst: float
    worst_at: float
    """The lowest pressure since then, and its time."""
    lowest: float
    lowest_at: float
    """The same for the whole run."""
    time_below: float
    first_below: float
    spell: float
    longest_spell: float
    """The present time below the need without a break, and the longest since it was `reached`."""


class Zone:
    """What is asked of the sources of one pressure zone."""

    flow: float
    last_flow: float
    """In the last step."""
    peak: float
    mass: float


class Master:
    """The master controller."""

    zone: int

    stage: int
    next_time: float
    """When the interval ends."""
    count: int
    """The number of intervals that have ended."""
    mass: float
    last: float
    """The zone's mass at the end of the last interval, and its mean flow in that interval."""
    low: float
    high: float
    outside: int
    """The demand's usual range, and for how many intervals it has been outside that."""
    calm: int
    """For how many intervals the chosen machines have sufficed."""
    choice: int
    next_choice: float


class Clock:
    """Where the run is."""

    floor: float
    """The site's pressure."""
    station: int
    consumers: int
    """How many of the watches are consumers'."""
    settling_step: float
    """The length of the first step after a jump in a flow."""

    time: float
    next_change: float
    row: int
    bin: int
    step: float
    step_after_jump: float
    limit: float
    """The step that should end at the next switching."""
    jumped: int
    """2 until the flows have settled after a jump, and 1 during the step after that."""
    modes: int
    """A checksum of all modes at the start of the step."""
    factored: int
    """Whether the links and machines still have the slopes that were last eliminated."""

    time_below: float
    attempts: int
    switchings: int
    unsolved: float
    """The time of the steps that were taken although their equations were not solved."""
    forced: float
    """The length of such a step. It grows while they follow each other, so that a run ends."""
    written: int


class Model(NamedTuple):
    """All that the loop works on."""

    clock: Sequence[Clock]
    nodes: Sequence[Node]
    links: Sequence[Link]
    machines: Sequence[Compressor]
    draws: Sequence[Draw]
    watches: Sequence[Watch]
    zones: Sequence[Zone]
    master: Sequence[Master]
    recent: Array
    """The mean demand in the master controller's last intervals, as a ring."""
    grid: Array
    """Three rows: rising pressures, and the gas's density and viscosity at each."""
    loads: Array
    reynolds: Array
    tables: Array
    starts: Places
    neighbours: Places
    updates: Places
    """These three are those of `Elimination`."""
    weights: Array
    """Two for each entry, and then zeros."""
    work: Array
    """Four numbers for each node, by rank."""
    times: Array
    """At which each row of `demand` begins, and then the end of the run."""
    demand: Array
    marks: Array
    """At which each row of `binned` ends."""
    rates: Array
    """Three rows: at the end of a stage, the mean over the step, and the integral over the run."""
    binned: Array
    """The integrals of the first rates between marks."""
    traced: Indices
    trace: Array


@cache
def _layout(record: type) -> np.dtype[Any]:
    """As small as it can be, so that a large network stays in the processor's cache."""
    kinds = {float: np.float64, int: np.int32}
    fields = [(name, np.dtype(kinds[kind])) for name, kind in record.__annotations__.items()]
    return np.dtype(sorted(fields, key=lambda field: -field[1].itemsize), align=True)


def records(record: type, count: int, **fields: Any) -> Any:
    """An array of records, zero but for `fields`."""
    made = np.zeros(count, _layout(record))
    for name, values in fields.items():
        made[name] = values
    return made

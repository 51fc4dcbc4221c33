"""Each element's law as a table, made through the functions that `check` uses."""

import math
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import Pipes, leak_flow, pressure_drop, purge_flow, regulated_pressure
from ringmain.plant import PipeElement, Plant, Regulator, TreatmentElement, Valve

Device = TreatmentElement | Valve | Regulator | PipeElement
_Value = TypeVar("_Value")

LOADS = np.concatenate(
    [
        [0.0],
        np.geomspace(1e-7, 1e-3, 18, endpoint=False),
        np.geomspace(1e-3, 0.3, 50, endpoint=False),
        np.sin(np.linspace(math.asin(0.3), math.asin(0.99), 30)),
        np.linspace(0.99, 1, 11)[1:],
    ]
)
"""Flows as shares of the choked flow. They are close where a throttle's law bends."""
REYNOLDS = np.geomspace(10, 1e9, 200)
_CHOKED = 0.9
"""The share of its inlet pressure that a device loses at its choked flow."""
_LARGEST_FLOW = 1e4
_SPACING = 1.05
_NEAR_SITE = (1.002, 1.005, 1.01, 1.02, 1.035)
_REMEMBERED = 200
_memory: OrderedDict[Hashable, tuple[object, Any]] = OrderedDict()


def remembered(objects: Sequence[object], key: Hashable, make: Callable[[], _Value]) -> _Value:
    """What `make` gave lately for these very objects and this key, or else what it gives."""
    key = (*map(id, objects), key)
    entry = _memory.pop(key, None) or (objects, make())
    _memory[key] = entry
    if len(_memory) > _REMEMBERED:
        _memory.popitem(last=False)
    value: _Value = entry[1]
    return value


class Pool:
    """Tables end to end, as the compiled loop reads them."""

    def __init__(self) -> None:
        self._tables: list[Array] = [np.zeros(0)]
        self._size = 0

    def add(self, table: Any) -> int:
        """Where the table begins."""
        self._tables.append(np.ravel(table))
        self._size += self._tables[-1].size
        return self._size - self._tables[-1].size

    def add_rows(self, tables: Array) -> Indices:
        """Where each row begins. Equal rows are kept once."""
        rows = [table.tobytes() for table in tables]
        places = {row: self.add(np.frombuffer(row)) for row in dict.fromkeys(rows)}
        return np.array([places[row] for row in rows], dtype=np.intp)

    def array(self) -> Array:
        return np.concatenate(self._tables)


def pressure_grid(floor: float, top: float, settings: Iterable[float]) -> Array:
    """The settings, and pressures from `floor` to past `top` that are at most 5 % apart."""
    even = _rising(floor, top, _SPACING)
    points = np.concatenate([floor * np.array(_NEAR_SITE), even[1:]])
    knots = np.unique([floor, *(p for p in settings if floor + 1 < p < even[-1] - 1)])
    knots = knots[np.diff(knots, prepend=0.0) > 1]
    apart = np.abs(points[:, None] / knots - 1).min(axis=1) > 1e-3
    return np.union1d(knots, [*points[apart], even[-1]])


def _rising(floor: float, top: float, ratio: float) -> Array:
    return floor * ratio ** np.arange(max(math.ceil(math.log(top / floor, ratio)), 2) + 1.0)


def _conditions(plant: Plant) -> tuple[float, float]:
    return plant.temperature, plant.site.pressure


def leak_tables(plant: Plant, grid: Array) -> dict[str, Array]:
    """What the leaks of each node let out."""

    def make() -> dict[str, Array]:
        flows: dict[str, Array] = {}
        for leak in plant.leaks:
            flows[leak.node] = flows.get(leak.node, 0.0) + leak_flow(plant, leak, grid)
        return flows

    return remembered((plant.leaks, plant.gas), (_conditions(plant), grid.tobytes()), make)


def friction_tables(plant: Plant) -> tuple[Pipes, Array]:
    """The pipes, and for each its (f L / D + K) Re at each of `REYNOLDS`."""

    def make() -> tuple[Pipes, Array]:
        count = len(plant.pipes)
        batch = next(n for n in (200, 50, 20, 5, 1) if n * count <= 1000 or n == 1)
        pipes = Pipes(plant.pipes, plant.friction)
        copies = pipes if batch == 1 else Pipes(plant.pipes * batch, plant.friction)
        losses = (copies.at_reynolds(np.repeat(at, count)) for at in REYNOLDS.reshape(-1, batch))
        totals = np.concatenate([loss.line + loss.fittings for loss in losses])
        return pipes, totals.reshape(len(REYNOLDS), count).T * REYNOLDS

    return remembered((plant.pipes, plant.friction), "friction", make)


class DeviceTables(NamedTuple):
    """Each has a row for each inlet pressure, and all but the first a column for each load."""

    choke: Array
    """The flow at a load of 1, over the inlet pressure."""
    drop_root: Array | None
    """The root of the drop over the inlet pressure, which is straight for a square law."""
    held: Array | None
    purge: Array | None


def device_key(element: Device) -> tuple[tuple[object, ...], Hashable]:
    """The objects and the values that decide a device's law."""
    if isinstance(element, PipeElement):
        return (element.fittings,), "fittings"
    if isinstance(element, TreatmentElement):
        return (element.equipment,), "treatment"
    setting = element.pressure if isinstance(element, Regulator) and element.equipment else None
    sizes = element.kv, element.cv, element.conductance, element.critical_ratio
    return (element.equipment,), (sizes, setting)


def device_tables(plant: Plant, element: Device, grid: Array) -> DeviceTables:
    """A device's law at each pressure of the grid. What it does not have is None."""
    # Treatment is asked about one point at a time, so it is asked about fewer pressures.
    rows = _rising(grid[0], grid[-1], 1.15 if isinstance(element, TreatmentElement) else 1.04)
    objects, key = device_key(element)
    choke, *tables = remembered(
        (*objects, plant.gas),
        (key, _conditions(plant), len(rows)),
        lambda: _tabulate(plant, element, rows),
    )
    cell = np.clip(np.searchsorted(rows, grid) - 1, 0, len(rows) - 2)
    along = ((grid - rows[cell]) / np.diff(rows)[cell])[:, None]
    return DeviceTables(
        np.exp(np.interp(np.log(grid), np.log(rows), np.log(choke))),
        *(None if t is None else t[cell] + along * (t[cell + 1] - t[cell]) for t in tables),
    )


def _tabulate(plant: Plant, element: Device, pressures: Array) -> DeviceTables:
    choked = _choked_flows(plant, element, pressures)
    flows, inlets = choked[:, None] * LOADS, pressures[:, None]
    drop = np.maximum(pressure_drop(plant, element, flows, inlets), 0.0)
    held = purge = None
    if isinstance(element, Regulator):
        held = regulated_pressure(plant, element, flows, inlets)
        held = held if (held != element.pressure).any() else None
    if isinstance(element, TreatmentElement):
        purge = purge_flow(plant, element, flows, inlets)
    root = np.sqrt(drop / inlets) if drop.any() else None
    return DeviceTables(choked / pressures, root, held, purge)


def _choked_flows(plant: Plant, element: Device, pressures: Array) -> Array:
    """By bisection, the flow at which next to no pressure is left behind the device."""
    most = 100 * element.chosen.flow if isinstance(element, TreatmentElement) else _LARGEST_FLOW

    def chokes(flow: Array) -> Any:
        found = pressure_drop(plant, element, flow, pressures) > _CHOKED * pressures
        if isinstance(element, Regulator) and element.equipment:
            held = regulated_pressure(plant, element, flow, pressures)
            found |= held < (1 - _CHOKED) * element.pressure
        return found

    high = np.full(len(pressures), most)
    if not chokes(high).any():
        return high
    factor = 1e12
    for _ in range(22):
        factor = math.sqrt(factor)
        high = np.where(chokes(high / factor), high / factor, high)
    return high

"""The network's pipes and devices as records, with long pipes cut into pieces."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ringmain.equipment import ThrottlingFitting
from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import Graph, Pipes, node_volumes
from ringmain.plant import Plant, Regulator, Valve
from ringmain.thermo import GRAVITY
from ringmain_simulate._engine._kernel._records import NONE, WIDE_OPEN, Link, records
from ringmain_simulate._engine._tables import (
    Device,
    Pool,
    device_key,
    device_tables,
    friction_tables,
)

PIECE_TIME = 2.0
"""A pipe is cut until a change of pressure spreads through one piece in this many seconds, or in
a quarter of the briefest burst."""
MOST_PIECES = 32
_SPARE_NODES = 500
"""Cutting adds at most this many nodes, and two more for each pipe."""
_NO_TABLES = dict.fromkeys(
    ("friction_table", "choke_table", "drop_table", "held_table", "purge_table", "slot"), NONE
)


@dataclass(frozen=True)
class Links:
    """The links between the plant's own nodes, which come first, and those inside its pipes."""

    records: Any
    branches: Indices
    """For each link, the graph's branch of which it is the whole or a piece."""
    like: Indices
    """For each node, itself or else the start of the pipe that it is in."""
    volumes: Array
    """The volume of each node."""


def links_of(
    graph: Graph, pool: Pool, grid: Array, pressures: Array, peak_flow: float, briefest: float
) -> Links:
    """`pressures` are the nodes' usual ones, and `peak_flow` the most that a pipe may carry.

    `briefest` is the length of the shortest burst.
    """
    plant = graph.plant
    devices = np.array(
        [
            branch
            for branch in range(graph.pipes.stop, graph.regulators.stop)
            if getattr(graph.elements[branch], "open", True)
        ],
        dtype=np.intp,
    )
    pipes, friction = friction_tables(plant)
    pieces = _pieces(plant, pipes, pressures[graph.start[graph.pipes]], peak_flow, briefest)
    owner = np.repeat(np.arange(len(pieces)), pieces)
    branches = np.concatenate([owner, devices])
    rise = graph.elevation[graph.end[branches]] - graph.elevation[graph.start[branches]]
    made = records(
        Link,
        len(branches),
        start=graph.start[branches],
        end=graph.end[branches],
        lift=GRAVITY * rise,
        mode=WIDE_OPEN,
        damping=1.0,
        **_NO_TABLES,
    )
    cut = made[: len(owner)]
    cut["per_area_squared"] = pipes.area[owner] ** -2
    cut["unit_flow"] = (pipes.area / pipes.diameter / 2)[owner]
    cut["lift"] /= pieces[owner]
    cut["friction_table"] = pool.add_rows(friction / pieces[:, None])[owner]
    inner = np.flatnonzero(owner[1:] == owner[:-1])
    cut["end"][inner] = cut["start"][inner + 1] = len(graph.names) + np.arange(len(inner))
    _add_devices(graph, pool, grid, made, branches)

    each = pipes.area * pipes.length / pieces
    moved = np.tile(each * (pieces - 1) / 2, 2)
    ends = np.concatenate([graph.start[graph.pipes], graph.end[graph.pipes]])
    own = np.maximum(node_volumes(graph) - np.bincount(ends, moved, len(graph.names)), 0.0)
    like = np.concatenate([np.arange(len(own)), graph.start[owner[inner]]])
    return Links(made, branches, like, np.concatenate([own, each[owner[inner]]]))


def _pieces(
    plant: Plant, pipes: Pipes, pressures: Array, peak_flow: float, briefest: float
) -> Indices:
    """A change of pressure spreads through a pipe in its resistance times its capacitance.

    That is (f L / D) m L / (A p), and it falls with the square of the number of pieces. The flow m
    is the plant's peak, but no more than loses a fifth of the pressure.
    """
    if not plant.pipes:
        return np.zeros(0, np.intp)
    gas, temperature = plant.gas, plant.temperature
    viscosity = np.asarray(gas.dynamic_viscosity(pressures, temperature), float)
    line = np.maximum(pipes.loss(np.full(len(pressures), peak_flow + 1e-6), viscosity).line, 1e-9)
    most = pipes.area * np.sqrt(0.36 * pressures * gas.density(pressures, temperature) / line)
    time = line * np.minimum(peak_flow, most) * pipes.length / (pipes.area * pressures)
    extra = np.clip(np.ceil(np.sqrt(time / min(PIECE_TIME, briefest / 4))), 1, MOST_PIECES) - 1
    allowed = min((_SPARE_NODES + 2 * len(extra)) / max(extra.sum(), 1), 1.0)
    return np.asarray(1 + np.floor(extra * allowed), np.intp)


def _add_devices(graph: Graph, pool: Pool, grid: Array, links: Any, branches: Indices) -> None:
    """Give the devices, and the pipes that have throttling fittings, their tables."""
    placed: dict[Hashable, dict[str, float]] = {}
    lasts = np.flatnonzero(np.diff(branches, append=-1))
    for first, last in zip([0, *(lasts[:-1] + 1).tolist()], lasts.tolist(), strict=False):
        element = graph.elements[branches[first]]
        if branches[first] < graph.pipes.stop and not any(
            isinstance(use.equipment, ThrottlingFitting) for use in element.fittings
        ):
            continue
        objects, key = device_key(element)
        key = (*map(id, objects), key)
        if key not in placed:
            placed[key] = _place(graph.plant, element, pool, grid)
        for name, value in placed[key].items():
            links[name][[first, last]] = value
        if first != last:  # The fittings act where the gas enters.
            links["drop_way"][[first, last]] = 1, -1
        if isinstance(element, Regulator):
            links["one_way"][first], links["setting"][first] = True, element.pressure
        elif isinstance(element, Valve):
            links["one_way"][first] = element.check


def _place(plant: Plant, element: Device, pool: Pool, grid: Array) -> dict[str, float]:
    """The fields of a link that has this device's law."""
    tables = device_tables(plant, element, grid)
    fields: dict[str, float] = {"choke_table": pool.add(tables.choke)}
    if tables.drop_root is not None:
        fields["drop_table"] = pool.add(tables.drop_root)
    if tables.held is not None:
        fields["held_table"] = pool.add(tables.held)
    if tables.purge is not None:
        if math.isclose(tables.purge.min(), tables.purge.max()):
            fields["purge"] = float(tables.purge[0, 0])
        else:
            fields["purge_table"] = pool.add(tables.purge)
    return fields

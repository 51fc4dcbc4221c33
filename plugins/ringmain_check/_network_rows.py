"""The rows that a solved network gives directly."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import repeat, zip_longest
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

from ringmain.network import Mode, State
from ringmain.plant import Leak, Supply
from ringmain_check._branches import branches
from ringmain_check._rows import ConsumerRow, DeviceRow, NodeRow, PipeRow, PointRow

_STATES = {Mode.OFF: "closed", Mode.OPEN: "open", Mode.HOLD: "regulating"}
_CONSUMER_KEYS = ("name", "node", "min_pressure")
_Row = TypeVar("_Row", NodeRow, PipeRow, ConsumerRow)


def _rows(kind: type[_Row], *columns: Sequence[Any]) -> tuple[_Row, ...]:
    """As `map(kind, *columns)`. A frozen class's own `__init__` takes twice as long."""
    rows = tuple(map(object.__new__, repeat(kind, len(columns[0]))))
    for field, values in zip_longest(fields(kind), columns):
        setter = getattr(kind, field.name).__set__
        deque(map(setter, rows, repeat(field.default) if values is None else values), maxlen=0)
    return rows


def node_rows(state: State) -> tuple[NodeRow, ...]:
    return _rows(NodeRow, state.graph.names, state.node_pressures.tolist())


def pipe_rows(state: State) -> tuple[PipeRow, ...]:
    """A pipe at rest has a Reynolds number and a friction factor of zero."""
    pipes, loss = state.pipes, state.pipe_losses
    moving = loss.flowing
    columns = (
        pipes.diameter,
        pipes.length,
        state.pipe_flows,
        state.pipe_velocities,
        loss.reynolds * moving,
        loss.friction_factor * moving,
        state.pipe_drops,
        *state.line_and_fitting_drops,
    )
    names = [pipe.name for pipe in state.plant.pipes]
    return _rows(PipeRow, names, *(values.tolist() for values in columns))


def consumer_rows(state: State) -> tuple[ConsumerRow, ...]:
    """What is known of the air's quality is added later."""
    consumers, pressures = state.plant.consumers, state.consumer_pressures.tolist()
    names, nodes, needs = ([*map(attrgetter(key), consumers)] for key in _CONSUMER_KEYS)
    flows = np.where(state.consumers_supplied, state.consumer_flows, 0.0).tolist()
    margins = [None if n is None else p - n for p, n in zip(pressures, needs, strict=True)]
    return _rows(ConsumerRow, names, nodes, flows, pressures, needs, margins)


def point_rows(state: State, elements: Sequence[Supply | Leak]) -> tuple[PointRow, ...]:
    return tuple(PointRow(e.name, e.node, state.pressure(e.node), state.flow(e)) for e in elements)


def device_rows(state: State) -> Iterator[DeviceRow]:
    graph, modes = state.graph, state.modes
    for branch in branches(graph.treatment, graph.regulators):
        element, mode = graph.elements[branch], None
        if branch < graph.treatment.stop:
            kind = element.interface.family
        else:
            kind = "valve" if branch < graph.valves.stop else "regulator"
            mode = _STATES[Mode(modes[branch])]
        drop = state.pressure(element.start) - state.pressure(element.end)
        yield DeviceRow(element.name, kind, mode, state.flow(element), drop)

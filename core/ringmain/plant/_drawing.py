"""The `[drawing]` table, and the lengths that pipes take from the drawing."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated

from pydantic import BaseModel, Field

from ringmain.errors import Problem
from ringmain.files._document import Document
from ringmain.plant._base import Coordinate
from ringmain.plant._build import Built
from ringmain.plant._elements import Node, PipeElement
from ringmain.plant._rows import EMPTY, Row
from ringmain.spec import Spec
from ringmain.units import FilePath, Length

_SHORTEST = 1e-6  # m


class Drawing(Spec):
    """The floor plan that `ringmain edit` shows behind the plant. No study reads it."""

    plan: FilePath | None = None
    """A PNG, JPEG, SVG, PDF or DXF file."""
    width: Length | None = None
    """The real distance from its left edge to its right edge. Without it, there is no scale."""
    x: Coordinate = 0.0
    """With `y`, the place of its lower left corner. `y` increases towards the top."""
    y: Coordinate = 0.0
    page: Annotated[int, Field(ge=1, strict=True)] = 1
    """The page of a PDF file."""


def with_drawn_lengths(document: Document, pipes: Built, nodes: Built) -> Built:
    """The pipes, with the length on the drawing for each that states none."""
    numbers = [n for n, cell in enumerate(pipes.rows.column("length")) if cell is EMPTY]
    if not numbers:
        return pipes
    named = dict(zip(nodes.rows.column("name"), nodes.elements, strict=True))
    elements = list(pipes.elements)
    for number in numbers:
        row, pipe = pipes.rows[number], elements[number]
        ends = [named.get(row.text(key), False) for key in ("from", "to")]
        if None in ends:  # The fault is in a node, and is reported there.
            continue
        if not all(node and node.x is not None and node.y is not None for node in ends):
            document.problems.append(_no_length(row))
        elif pipe and (length := _length(pipe, named)) < _SHORTEST:
            message = "is missing, and both ends are at one place; add it, or move one end"
            document.problems.append(row.problem("length", message))
        elif pipe and length != pipe.length:
            elements[number] = BaseModel.model_copy(pipe)
            vars(elements[number])["length"] = length  # It still counts as a key that is not given.
    return pipes._replace(elements=tuple(elements))


def _no_length(row: Row) -> Problem:
    if row.labels and "length" not in row.labels:
        return Problem('has no column "length"; add one, or give every node x and y', row.file)
    return row.problem("length", "is missing; add it, or give x and y to both of its nodes")


def _length(pipe: PipeElement, nodes: Mapping[str, Node]) -> float:
    """Along its bends, with an even slope between the heights of its ends."""
    start, end = nodes[pipe.start], nodes[pipe.end]
    first, last = ((node.x or 0.0, node.y or 0.0) for node in (start, end))
    level = sum(math.dist(*leg) for leg in pairwise([first, *pipe.via, last]))
    return math.hypot(level, end.elevation - start.elevation)

"""Reads the lines of a DXF file, with its blocks in place and its curves as short lines."""

import io
import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.path import make_path

from ringmain.errors import InputError, describe
from ringmain.files import read_bytes
from ringmain.gas import Array

_MOST_BYTES = 100_000_000
_MOST_ENTITIES = 300_000
_DEEPEST_BLOCK = 20
_STEPS = 24
"""The lines for each quarter of a circle. They are 0.02 % shorter than the arc."""
_LINES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
_NOTES = {"TEXT", "MTEXT", "ATTDEF", "DIMENSION", "LEADER", "MULTILEADER", "HATCH", "POINT"}
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "ft"}
"""By their codes in the header's $INSUNITS."""

# Without a handler, ezdxf prints a line for each harmless flaw that it passes over.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Stroke:
    """A line, polyline or curve."""

    layer: str
    points: Array
    """A row of x, y and z for each point, in the drawing's unit."""


@dataclass(frozen=True)
class CadDrawing:
    """The model space of a DXF file."""

    path: Path
    strokes: tuple[Stroke, ...]
    unit: str | None
    """The unit that its header states."""
    unread: tuple[tuple[str, str], ...] = ()
    """The layer and type of each thing that is neither a line nor a note, such as a 3D solid."""

    @property
    def layers(self) -> dict[str, int]:
        """The number of strokes on each layer that has some."""
        return dict(sorted(Counter(stroke.layer for stroke in self.strokes).items()))


def read_drawing(path: Path) -> CadDrawing:
    """Read a text or binary DXF file of at most 100 MB and 300,000 entities."""
    data = read_bytes(path, _MOST_BYTES)
    if data.startswith(b"AC10"):
        raise InputError.at(path, "", "is a DWG file; save it as DXF in your CAD program")
    strokes, unread = [], []
    try:
        document = _document(data)
        for count, (layer, entity) in enumerate(_placed(document.modelspace(), "0", 0)):
            if count >= _MOST_ENTITIES:
                cure = "save a copy with only the layers that you need"
                raise InputError.at(path, "", f"has over {_MOST_ENTITIES:,} entities; {cure}")
            if _is_line(entity):
                strokes.append(Stroke(layer, _points(entity)))
            elif entity.dxftype() not in _NOTES and not _has_content(entity):
                unread.append((layer, entity.dxftype()))
    except InputError:
        raise
    except Exception as error:  # The reader raises errors of many types for a damaged file.
        cure = "save it again as DXF in your CAD program"
        raise InputError.at(
            path, "", f"cannot be read as DXF ({describe(error)}); {cure}"
        ) from None
    drawn = tuple(s for s in strokes if len(s.points) > 1 and np.isfinite(s.points).all())
    return CadDrawing(path, drawn, _UNITS.get(document.units), tuple(unread))


def _document(data: bytes) -> Document:
    if data.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(data))
    return recover.read(io.BytesIO(data))[0]


def _placed(entities: Iterable[Any], outer: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Each entity with its layer. In a block, what is on layer 0 takes the block's layer."""
    if depth > _DEEPEST_BLOCK:
        raise ValueError("a block holds itself")
    for entity in entities:
        own = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        layer = outer if own == "0" else own
        copies = (entity,)
        if entity.dxftype() == "INSERT" and entity.mcount > 1:
            copies = entity.multi_insert()
        for copy in copies:
            yield layer, copy
            if _has_content(copy):
                yield from _placed(copy.virtual_entities(), layer, depth + 1)


def _has_content(entity: Any) -> bool:
    """Whether it is a block whose entities are in this file."""
    return entity.dxftype() == "INSERT" and entity.block() is not None and not entity.is_xref()


def _is_line(entity: Any) -> bool:
    if entity.dxftype() == "POLYLINE":
        return bool(entity.is_2d_polyline or entity.is_3d_polyline)
    return entity.dxftype() in _LINES


def _points(entity: Any) -> Array:
    path = make_path(entity)
    return np.array([point.xyz for point in path.approximate(_STEPS)]).reshape(-1, 3)

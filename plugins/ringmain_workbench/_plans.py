"""A floor plan as a picture that a browser can show. These are a `Worker`'s tasks."""

import io
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.files import read_bytes
from ringmain.report import Display
from ringmain.report.text import as_text
from ringmain.units import convert
from ringmain_workbench._folder import PLANS
from ringmain_workbench._version import Row

if TYPE_CHECKING:
    from ringmain_importers.drawings import CadDrawing

UNSCALED_WIDTH = 50.0  # m at which a plan is shown until it has a scale
_MOST_BYTES = 100_000_000
_MOST_PIXELS = 80_000_000
_MOST_POINTS = 2_000_000
_SIDE = 4000  # pixels along the longer side of a PDF page or a DXF drawing


@dataclass(frozen=True)
class Picture:
    content: bytes
    media_type: str
    layers: dict[str, int] = field(default_factory=dict)
    frame: tuple[complex, float] | None = None
    """Its lower left corner and its width in metres, if the file gives a likely size."""


def picture(path: Path, page: int) -> Picture:
    suffix = path.suffix.lower()
    if suffix not in PLANS:
        raise InputError.at(path.name, "", unknown("kind of plan", suffix, PLANS))
    if suffix == ".dxf":
        return _dxf(path)
    data = read_bytes(path, _MOST_BYTES)
    if suffix == ".svg":
        return Picture(data, "image/svg+xml")
    return _pdf(path, data, page) if suffix == ".pdf" else _photo(path, data)


def _photo(path: Path, data: bytes) -> Picture:
    from PIL import Image

    Image.MAX_IMAGE_PIXELS = None  # Only the header is read here.
    try:
        image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG"))
    except OSError:
        raise InputError.at(path.name, "", "is not a PNG or JPEG picture; save it again") from None
    if image.width * image.height > _MOST_PIXELS:
        message = f"has more than the limit of {_MOST_PIXELS / 1e6:g} million pixels; reduce it"
        raise InputError.at(path.name, "", message)
    return Picture(data, "image/png" if image.format == "PNG" else "image/jpeg")


def _pdf(path: Path, data: bytes, page: int) -> Picture:
    import pypdfium2

    try:
        pages = pypdfium2.PdfDocument(data)
        if page > len(pages):
            raise InputError.at(path.name, "", f"has no page {page}; its last is {len(pages)}")
        sheet = pages[page - 1]
        image = sheet.render(scale=_SIDE / max(sheet.get_size())).to_pil()
    except pypdfium2.PdfiumError:
        message = "cannot be read as PDF; save it again, without a password"
        raise InputError.at(path.name, "", message) from None
    image.save(stream := io.BytesIO(), "PNG", compress_level=1)
    return Picture(stream.getvalue(), "image/png")


def _lines(path: Path) -> tuple["CadDrawing", list[np.ndarray], complex, complex]:
    """A DXF drawing, its lines on the plan, their lower left corner and their size."""
    from ringmain_importers.drawings import read_drawing

    drawing = read_drawing(path)
    lines = [stroke.points[:, :2] @ [1, 1j] for stroke in drawing.strokes]
    points = np.concatenate(lines or [np.zeros(1, complex)])
    size = complex(np.ptp(points.real), np.ptp(points.imag))
    if not size:
        raise InputError.at(path.name, "", "has no lines in its model space")
    if len(points) > _MOST_POINTS:
        cure = "save a copy with only the layers that you need"
        raise InputError.at(path.name, "", f"has over {_MOST_POINTS:,} points; {cure}")
    margin = abs(size) / 100 * (1 + 1j)
    corner = complex(points.real.min(), points.imag.min()) - margin
    return drawing, lines, corner, size + 2 * margin


def _dxf(path: Path) -> Picture:
    from ringmain_importers.drawings import LIKELY_SIZE

    drawing, lines, corner, size = _lines(path)
    scale = _SIDE / max(size.real, size.imag)
    width, height = size.real * scale, size.imag * scale
    moves = "".join(
        "M" + " ".join(f"{p.real:.1f} {height - p.imag:.1f}" for p in (line - corner) * scale)
        for line in lines
    )
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}"><path d="{moves}" fill="none" stroke="#222" stroke-width="3"/></svg>'
    )
    metres = float(convert(1.0, drawing.unit, "m")) if drawing.unit else 0.0
    is_likely = LIKELY_SIZE[0] <= max(size.real, size.imag) * metres <= LIKELY_SIZE[1]
    frame = (corner * metres, size.real * metres) if is_likely else None
    return Picture(svg.encode(), "image/svg+xml", drawing.layers, frame)


def pipes_on(
    path: Path, layers: list[str], frame: tuple[complex, float], taken: Collection[str]
) -> tuple[Row, list[str]]:
    """The change that adds a DXF plan's pipes where the plan shows them, and its doubts."""
    from ringmain_importers.drawings import drawn_pipes

    (drawing, _, corner, size), (place, width) = _lines(path), frame
    scale = width / size.real
    if drawing.unit and abs((stated := convert(1.0, drawing.unit, "m")) - scale) * size.real < 0.01:
        scale = float(stated)  # The plan's width is rounded.
    origin = complex(np.round(place - corner * scale, 2))
    found = drawn_pipes(drawing, layers, unit=scale, origin=(origin.real, origin.imag), taken=taken)
    notes = [found.verdict(), *(finding.message for finding in found.findings)]
    return dict(found.change), [as_text(note, Display()) for note in notes]

"""A result's plots as one image. Importing this module loads matplotlib."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any, get_args

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from ringmain.errors import InputWarning
from ringmain.report import Display, Plot, listed
from ringmain_pages._style import SETTINGS, WIDTH, Sketch

_NO_STAMPS = {
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "png": {"Software": None},
}
_DPI, _MOST_PIXELS = 160, 30_000


class _Figure(Figure):
    """A notebook shows it even where pyplot has never been used."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        with _own_settings():
            self.savefig(image, format="png")
        return image.getvalue()


def to_figure(plot: Plot, display: Display) -> Figure:
    """One plot, which keeps its look when it is drawn under the caller's settings."""
    with _own_settings():
        figure = compose([plot], display)
        figure.draw_without_rendering()  # The ticks take their style when they are first drawn.
    return figure


def to_image(plots: Sequence[Plot], display: Display, kind: str) -> bytes:
    """The plots one above the other, as "svg" or "png". The same plots give the same bytes."""
    image = io.BytesIO()
    with _own_settings():
        figure = compose(plots, display)
        dpi = min(_DPI, _MOST_PIXELS / figure.get_figheight())
        figure.savefig(image, format=kind, dpi=dpi, metadata=_NO_STAMPS[kind])
        # An SVG keeps its text as text, for the viewer's fonts to draw.
        undrawn = _undrawn_texts(figure) if kind == "png" else []
    if undrawn:
        message = (
            f"the font of a PNG cannot draw the script of {listed(undrawn)}; "
            "write the plot as .svg, or use --html"
        )
        warnings.warn(message, InputWarning, stacklevel=1)
    return image.getvalue()


def _undrawn_texts(figure: Figure) -> list[str]:
    """The lines of text, in quotes, with a character that the font lacks."""
    known = get_font(findfont(FontProperties())).get_charmap()
    lines = [line for text in figure.findobj(Text) for line in text.get_text().splitlines()]
    lacking = (line for line in lines if any(ord(c) not in known for c in line if c.isprintable()))
    return [f'"{line}"' for line in dict.fromkeys(lacking)]


def compose(plots: Sequence[Plot], display: Display) -> Figure:
    """A figure with a panel for each plot."""
    sketches = [_sketch(plot, display) for plot in plots]
    heights = [sketch.height for sketch in sketches]
    figure = _Figure(figsize=(WIDTH, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(plots), 1, height_ratios=heights)
    for row, sketch in enumerate(sketches):
        sketch.draw(figure.add_subfigure(grid[row]))
    return figure


def _sketch(plot: Plot, display: Display) -> Sketch:
    """Each kind of plot is drawn by the module of its name."""
    kind = next(kind for kind in get_args(Plot) if isinstance(plot, kind))
    module = import_module(f"ringmain_pages._{kind.__name__.lower()}")
    sketch: Sketch = module.sketch(plot, display)
    return sketch


@contextmanager
def _own_settings() -> Iterator[None]:
    """Ignore the user's matplotlib settings while drawing, and leave them as they were."""
    settings: Any = {**matplotlib.rcParamsDefault, **SETTINGS}
    del settings["backend"]
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield

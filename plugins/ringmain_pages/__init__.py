"""A result as an HTML page, as a workbook, and as an image of its plots."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

import ringmain
from ringmain.commands import Output
from ringmain_pages._backend import import_matplotlib

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ringmain.report import Display, Result

__all__ = ["draw"]


def draw(result: "Result", units: Literal["metric", "us"] = "metric") -> "list[Figure]":
    """A matplotlib figure for each of the result's plots, to show, change or save.

    The figures do not belong to pyplot, and your backend and `rcParams` stay as they are.
    """
    if units not in ("metric", "us"):
        raise ValueError(f'units must be "metric" or "us", not {units!r}')
    import_matplotlib()
    from ringmain_pages._plots import to_figure

    return [to_figure(plot, result.basis.display(units)) for plot in result.plots()]


def _page(result: "Result", display: "Display", path: Path) -> str:
    from ringmain_pages._html import to_html

    return to_html(result, display)


def _cell(result: "Result", display: "Display") -> str:
    from ringmain_pages._html import to_html

    return to_html(result, display, "cell.html")


def _sheets(result: "Result", display: "Display", path: Path) -> bytes:
    from ringmain_pages._workbook import to_workbook

    return to_workbook(result, display)


def _image(result: "Result", display: "Display", path: Path) -> bytes | None:
    if not (plots := result.plots()):
        return None
    import_matplotlib()
    from ringmain_pages._plots import to_image

    return to_image(plots, display, path.suffix.lower()[1:])


@ringmain.hookimpl
def ringmain_outputs() -> list[Output]:
    return [
        Output(
            name="html", help="Write the report as one HTML page.", render=_page, notebook=_cell
        ),
        Output(
            name="plot",
            help="Write the plots to an .svg or .png file.",
            render=_image,
            suffixes=(".svg", ".png"),
        ),
        Output(
            name="xlsx", help="Write the tables as a workbook.", render=_sheets, suffixes=(".xlsx",)
        ),
    ]

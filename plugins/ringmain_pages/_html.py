"""A result as one page that needs no other file, no script and no network."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ringmain.report import (
    Basis,
    Display,
    Figures,
    Heading,
    Plot,
    Result,
    Source,
    Table,
    client_words,
    columns_of,
    listed,
)
from ringmain.report.text import (
    QUANTITY,
    TextColumn,
    as_text,
    figure_lines,
    fit_columns,
    worst_rows,
)
from ringmain_pages._backend import import_matplotlib
from ringmain_pages._folders import without_folders
from ringmain_pages._front import cautions, heading_lines, logo_address

_MOST_ROWS, _LONG_TABLE, _MOST_FINDINGS, _MOST_LINES = 200, 50, 100, 2000
_HEADLINES, _FRONT_FINDINGS = 4, 4
_FRONT_LINES, _PICTURE_LINES = 16, 12  # what page 1 has for its table and findings, and its picture
_FREE_AIR = {
    "metric": "FAD is free air at 1 bar(a) and 20 °C.",
    "us": "FAD is free air at 14.5 psia and 68 °F.",
}
_SHORT_TABLE = 16  # rows that are kept on one printed page
_WIDTH, _LONG_WORD = 108, 26  # the characters that fit across a printed page, and in one word


@dataclass(frozen=True)
class _ShownTable:
    title: str
    parts: Sequence[Sequence[TextColumn]]
    """A table that is too wide continues in further parts."""
    cut: str
    note: str
    short: bool


@dataclass(frozen=True)
class _Section:
    title: str
    figures: list[tuple[Figures, Any]] = field(default_factory=list)
    plots: list[tuple[str, Markup]] = field(default_factory=list)
    tables: list[_ShownTable] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """A long table of detail would hide the rest, so it is only mentioned."""


def to_html(result: Result, display: Display, layout: str = "page.html") -> str:
    """A first page that stands alone, then the evidence, then the appendix."""
    basis, lines, front = result.basis, result.basis.text.splitlines(), result.front_page()
    heading, atmosphere = basis.heading or Heading(), ""
    if basis.gauge_zero is not None:
        atmosphere = f"{display.numbers([basis.gauge_zero], 'drop')[0]} {display.unit('drop')}"
    every, trust = list(cautions(result, front, display)), dict(front.cautions)
    # What the result has worded for the client says how far the page can be trusted, and stays.
    said = [f for n, f in enumerate(every) if n < _FRONT_FINDINGS or f.code in trust]
    shown = {(found.subject, found.message) for found in said}
    findings = [
        found
        for found in result.findings
        if found.severity != "info"
        and (found.subject, as_text(found.message, display)) not in shown
    ]
    notes = [found for found in result.findings if found.severity == "info"]
    plots = list(result.plots())
    chosen = next((n for n, plot in enumerate(plots) if plot.title == front.plot), 0)
    picture = plots.pop(chosen) if plots else None
    room = max(_FRONT_LINES - 2 * len(said), 4) + _PICTURE_LINES * (not picture)
    ranked = _front_table(front.table, room, display) if front.table else None
    headlines = figure_lines(front.figures, display, details=False) if front.figures else []
    more = len(every) - len(said)
    return (
        _environment(display)
        .get_template(layout)
        .render(
            result=result,
            front=front,
            heading=heading,
            heading_lines=heading_lines(heading),
            logo=heading.logo and Markup(logo_address(heading.logo)),
            headlines=[line for line in headlines if line[3]][:_HEADLINES],
            cautions=said,
            cautions_cut=f"The evidence lists {more:,} more." if more > 0 else "",
            front_plot=picture and (picture.title, _inline_svg(picture, len(plots), display)),
            front_table=ranked,
            findings=findings[:_MOST_FINDINGS],
            findings_cut=_cut(findings, _MOST_FINDINGS, "findings, the most serious first"),
            sections=_sections(result, plots, ranked, display),
            notes=notes[:_MOST_FINDINGS],
            notes_cut=_cut(notes, _MOST_FINDINGS, "notes"),
            sources=_sources(basis, display),
            input_lines=lines[:_MOST_LINES],
            input_cut=_cut(lines, _MOST_LINES, "lines"),
            atmosphere=atmosphere,
            free_air=_FREE_AIR[display.units],
            version=version("ringmain"),
        )
    )


def _front_table(table: Table, room: int, display: Display) -> _ShownTable | None:
    """As many rows as fit in `room` lines, the worst or else the first."""
    columns, rows = [item for item in table.columns if not item.detail], table.rows
    if table.worst:
        rows = sorted(rows, key=table.worst, reverse=True)
    for count in range(min(len(rows), room), 0, -1):
        parts = fit_columns(columns, rows[:count], display, _WIDTH)[:1]
        if parts and (count == 1 or _lines(parts[0]) <= room):
            cut = _cut(rows, count, "rows. The evidence has them all")
            note = table.note and client_words(table.note, display)
            return _ShownTable(table.title, parts, "", f"{note} {cut}".strip(), short=True)
    return None


def _lines(columns: Sequence[TextColumn]) -> int:
    """How many lines the rows take, when the widest column wraps in what the others leave."""
    widest = max(columns, key=lambda column: column.full)
    left = max(_WIDTH - sum(c.full + 4 for c in columns if c is not widest), widest.least)
    return sum(math.ceil(len(cell) / left) or 1 for cell in widest.cells)


def _environment(display: Display) -> Environment:
    def shown(value: object) -> str:
        """Text in the reader's units. An absolute path loses its folders, which are private."""
        if isinstance(value, Markup):
            return value
        return without_folders(as_text(value, display))

    environment = Environment(
        loader=PackageLoader("ringmain_pages"),
        autoescape=True,
        finalize=shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["quantities"] = lambda text: _quantities(shown(text))
    environment.tests["long_worded"] = lambda text: any(len(w) > _LONG_WORD for w in text.split())
    return environment


def _quantities(text: str) -> Iterator[tuple[str, str]]:
    """Each stretch of words, with the number and unit that follow it."""
    return zip(QUANTITY.split(text), [*QUANTITY.findall(text), ""], strict=True)


def _cut(items: Sequence[object], most: int, what: str) -> str:
    return f"The first {most:,} of {len(items):,} {what}." if len(items) > most else ""


def _sections(
    result: Result, plots: Sequence[Plot], ranked: _ShownTable | None, display: Display
) -> list[_Section]:
    """What names no section, and then each section in the order that it is first named."""
    sections = {"": _Section("")}

    def section(item: Table | Figures | Plot) -> _Section:
        title = getattr(item, "section", "")
        return sections.setdefault(title, _Section(title))

    for block in result.tables():
        home = section(block)
        if isinstance(block, Figures):
            if lines := figure_lines(block, display, details=True):
                home.figures.append((block, lines))
        elif block.data_only:
            continue
        elif block.detail and len(block.rows) > _LONG_TABLE:
            home.left_out.append(f"{as_text(block.title, display)} ({len(block.rows):,} rows)")
        elif (table := _table(block, display)) and not (ranked and table.parts == ranked.parts):
            home.tables.append(table)
    for number, plot in enumerate(plots):
        section(plot).plots.append((plot.title, _inline_svg(plot, number, display)))
    return [s for s in sections.values() if s.figures or s.plots or s.tables or s.left_out]


def _table(table: Table, display: Display) -> _ShownTable | None:
    rows, cut = worst_rows(table, _MOST_ROWS)
    rows, cut = rows[:_MOST_ROWS], cut or _cut(rows, _MOST_ROWS, "rows")
    parts = fit_columns(table.columns, rows, display, _WIDTH)
    if len(parts) > 1 and len(rows) > _LONG_TABLE:
        parts = fit_columns([c for c in table.columns if not c.detail], rows, display, _WIDTH)
    short = len(rows) * len(parts) <= _SHORT_TABLE
    return _ShownTable(table.title, parts, cut, table.note, short) if parts else None


def _inline_svg(plot: Plot, number: int, display: Display) -> Markup:
    """Matplotlib has escaped the text in it."""
    import_matplotlib()
    from ringmain_pages._plots import to_image

    def inline(tag: re.Match[str]) -> str:
        """HTML needs no namespaces, and its ids are shared by all the plots."""
        bare = re.sub(r'\s+xmlns(:\w+)?="[^"]*"', "", tag[0])
        return re.sub(r'(\sid="|href="#|url\(#)', rf"\g<1>p{number}-", bare)

    svg = to_image([plot], display, "svg").decode()
    # Its one rule of style would act on the whole page, so report.css has that rule instead.
    svg = re.sub(r"<style.*?</style>", "", svg, count=1, flags=re.S)
    return Markup(re.sub(r"<[^>]*>", inline, svg[svg.index("<svg") :]))


def _sources(basis: Basis, display: Display) -> _ShownTable | None:
    shared: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for source in basis.sources:
        shared.setdefault((source.source, source.estimated), []).append(source.name)
    rows = [Source(listed(names, most=len(names)), *rest) for rest, names in shared.items()]
    estimates = any(row.estimated for row in rows)
    note = "An estimated figure is not the vendor's own. Confirm it before buying." * estimates
    title = "Sources and estimates" if estimates else "Sources"
    return _table(Table("sources", title, columns_of(Source), rows, note=note), display)

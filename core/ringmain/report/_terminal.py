"""A result in the terminal. Text goes out as plain segments, so none is read as markup."""

from collections.abc import Sequence
from itertools import zip_longest

from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style
from rich.text import Text

from ringmain.report import Display, Figures, Finding, Result, Table, listed, say
from ringmain.report.text import (
    GAP,
    QUANTITY,
    TextColumn,
    as_text,
    figure_lines,
    fit_columns,
    spelled,
    worst_rows,
)

_MOST_ROWS = 12
_MOST_FINDINGS = 12
_MOST_KEYS = 2
_GLUE = "\ue000"  # stands for a space where a line must not break
_STYLES = {"error": "bold red", "warning": "yellow", "info": "cyan"}


def show(result: Result, console: Console, display: Display, *, everything: bool = False) -> None:
    """Print the verdict, the faults and the ranked table; then the evidence; then the notes."""
    page, first = _Page(console, display), result.front_page().table
    page.paragraph(": ".join(filter(None, [result.title, result.basis.name])), "bold")
    mark, style = ("OK", "bold green") if result.ok else ("FAILS", "bold red")
    page.hanging(mark, style, as_text(result.verdict(), display))
    _findings(page, [found for found in result.findings if found.severity != "info"], everything)
    blocks = list(result.tables())
    if first:
        same = [
            b for b in blocks if isinstance(b, Table) and b.key == first.key and not b.data_only
        ]
        blocks = [*(same or [first]), *(b for b in blocks if not any(b is s for s in same))]
    for block in blocks:
        if isinstance(block, Figures):
            _figures(page, block, everything)
        elif block.rows and not block.data_only and (everything or not block.detail):
            _table(page, block, everything)
    _findings(page, [found for found in result.findings if found.severity == "info"], everything)
    _estimates(page, result, everything)
    console.print(Segments(page.segments), crop=False, end="")


class _Page:
    """Lines of styled text, in the characters that the console can show."""

    def __init__(self, console: Console, display: Display) -> None:
        self.display, self.width = display, max(console.width, 20)
        self.segments: list[Segment] = []
        self._console, self._encoding = console, console.encoding

    def spell(self, text: str) -> str:
        return spelled(text.replace("\n", " "), self._encoding)

    def wrap(self, text: str, width: int) -> list[str]:
        if cell_len(text) <= width:
            return [text]
        glued = QUANTITY.sub(lambda found: found[0].replace(" ", _GLUE), text)
        if max(map(cell_len, glued.split()), default=0) > width:
            glued = text
        lines = Text(glued).wrap(self._console, max(width, 4), overflow="fold")
        return [line.plain.replace(_GLUE, " ").rstrip() for line in lines]

    def line(self, text: str = "", style: str = "none") -> None:
        self.segments += [Segment(text.rstrip(), Style.parse(style)), Segment.line()]

    def paragraph(self, text: str, style: str = "none") -> None:
        for given in as_text(text, self.display).splitlines():
            for line in self.wrap(self.spell(given), self.width):
                self.line(line, style)

    def heading(self, text: str) -> None:
        self.line()
        self.paragraph(text, "bold")

    def hanging(self, mark: str, style: str, text: str) -> None:
        for line in self.wrap(self.spell(text), self.width - len(mark) - GAP):
            self.segments.append(Segment(mark + " " * GAP, Style.parse(style)))
            self.line(line)
            mark = " " * len(mark)

    def row(
        self, texts: Sequence[str], columns: Sequence[tuple[int, bool]], *, head: bool = False
    ) -> None:
        """Cells in columns, each a width and whether it is set to the right."""
        stacks = [
            [line for part in text.split("\n") for line in self.wrap(part, width)]
            for text, (width, _) in zip(texts, columns, strict=True)
        ]
        if head:  # headings stand on the rule
            stacks = [[""] * (max(map(len, stacks)) - len(stack)) + stack for stack in stacks]
        for line in zip_longest(*stacks, fillvalue=""):
            padded = [_pad(text, *column) for text, column in zip(line, columns, strict=True)]
            self.line((" " * GAP).join(padded), "bold" if head else "none")


def _pad(text: str, width: int, right: bool) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _findings(page: _Page, findings: Sequence[Finding], everything: bool) -> None:
    shown = findings if everything else findings[:_MOST_FINDINGS]
    if not shown:
        return
    page.line()
    width = max(len(finding.severity) for finding in shown)
    for finding in shown:
        said = [as_text(text, page.display) for text in (finding.subject, finding.message) if text]
        page.hanging(finding.severity.ljust(width), _STYLES[finding.severity], ": ".join(said))
    if hidden := len(findings) - len(shown):
        page.hanging(" " * width, "none", f"and {hidden:,} more; --all shows them.")


def _figures(page: _Page, block: Figures, everything: bool) -> None:
    lines = [
        (page.spell(title), page.spell(value), page.spell(symbol), numeric)
        for title, value, symbol, numeric in figure_lines(block, page.display, details=everything)
    ]
    if not lines:
        return
    page.heading(block.title)
    digits = max((len(v) for _, v, _, numeric in lines if numeric or len(v) <= 8), default=0)
    room = max(digits + 1 + cell_len(s) if numeric else min(cell_len(v), page.width // 2)
               for _, v, s, numeric in lines)  # fmt: skip
    left = max(min(max(cell_len(line[0]) for line in lines), page.width - GAP - room), 8)
    columns = [(left, False), (max(page.width - GAP - left, room), False)]
    for title, value, symbol, _ in lines:
        page.row([title, f"{_pad(value, digits, True)} {symbol}".rstrip()], columns)
    page.paragraph(block.note, "dim")


def _table(page: _Page, table: Table, everything: bool) -> None:
    rows, cut = worst_rows(table, None if everything else _MOST_ROWS)
    wanted = [column for column in table.columns if everything or not column.detail]
    stacked = fit_columns(wanted, rows, page.display, page.width, page.spell)
    for number, part in enumerate(stacked):
        page.heading(as_text(table.title, page.display) + ", continued" * (number > 0))
        _grid(page, part)
    if stacked:
        notes = [as_text(table.note, page.display), cut and f"{cut} --all shows every one."]
        page.paragraph(" ".join(filter(None, notes)), "dim")


def _grid(page: _Page, part: Sequence[TextColumn]) -> None:
    sizes = _widths(part, page.width)
    columns = [(size, column.numeric) for size, column in zip(sizes, part, strict=True)]
    units = any(column.unit for column in part)
    page.row([f"{c.title}\n{c.unit}" if units else c.title for c in part], columns, head=True)
    page.line(page.spell("─") * (sum(sizes) + GAP * (len(sizes) - 1)), "dim")
    for texts in zip(*(column.cells for column in part), strict=True):
        page.row(texts, columns)


def _widths(columns: Sequence[TextColumn], width: int) -> list[int]:
    """Spare room goes to text that would wrap, and then to headings."""
    given = [column.least for column in columns]
    spare = width - sum(given) - GAP * (len(given) - 1)
    for wanted in (
        [column.full for column in columns],
        [cell_len(column.unit) for column in columns],
        [cell_len(column.title) for column in columns],
    ):
        short = sorted((w - given[i], i) for i, w in enumerate(wanted) if w > given[i])
        for done, (lack, i) in enumerate(short):
            if columns[i].full > given[i]:
                more = min(lack, max(spare, 0) // (len(short) - done))
            else:
                more = lack if lack <= spare else 0
            given[i] += more
            spare -= more
    return given


def _estimates(page: _Page, result: Result, everything: bool) -> None:
    owners: dict[str, list[str]] = {}
    cut = False
    for source in result.basis.sources:
        keys = source.estimated
        if not everything and len(keys) > _MOST_KEYS + 1:
            keys, cut = (*keys[:_MOST_KEYS], "..."), True
        if keys:
            owners.setdefault(", ".join(keys), []).append(source.name)
    if owners:
        page.heading("Estimated figures, not the vendor's own" + " (--all lists every one)" * cut)
    for text, names in owners.items():
        shown = listed(names, most=len(names) if everything else 4)
        page.paragraph(say("{names}: {keys}", names=shown, keys=text))

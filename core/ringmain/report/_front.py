"""What a result has for the reader who decides: the first page of its report."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date as Date
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from ringmain.report._tables import Figures, Table
from ringmain.spec import Spec
from ringmain.units import FilePath
from ringmain.units._measures import Display
from ringmain.units._text import worded

_LOGOS = (".png", ".jpg", ".jpeg", ".svg")
_CLAUSES = re.compile(r"(?<=[.?]) (?=[A-Z])|; ")
_OF_THE_FILE = re.compile(
    r"\b[a-z]+(?:_[a-z]+)+\b|\[\[?[a-z]|(?<!\S)--[a-z]|\w = |plant file|ringmain |[Tt]he file"
)
"""A key, a table or a flag."""
_IN_WORDS = {
    "min_pressure": "needed pressure",
    "max_pressure": "highest allowed pressure",
    "max_velocity": "highest allowed speed",
    "max_starts_per_hour": "limit of starts",
    "max_discharge_temperature": "highest allowed discharge temperature",
    "target_pressure": "target pressure",
    "dew_point": "dew point",
}


def _as_text(value: object) -> object:
    """A date or a number needs no quotes."""
    return str(value) if isinstance(value, Date | int) and not isinstance(value, bool) else value


def _is_a_picture(path: FilePath) -> FilePath:
    if path.suffix.lower() not in _LOGOS:
        raise ValueError("must be a PNG, JPEG or SVG file")
    return path


_Text = Annotated[str, BeforeValidator(_as_text)]


class Heading(Spec):
    """The `[report]` table: whom a report is for, and who made it."""

    client: _Text = ""
    """The company that the report is for."""
    site: _Text = ""
    """The works that it is about."""
    author: _Text = ""
    """The person who made it."""
    company: _Text = ""
    """The author's company."""
    date: _Text = ""
    """A date, or any text. The default is the day on which the report is written."""
    reference: _Text = ""
    """The number of the job or of the report."""
    logo: Annotated[FilePath, AfterValidator(_is_a_picture)] | None = None
    """A PNG, JPEG or SVG file of at most 2 MB."""
    appendix: Annotated[bool, Field(strict=True)] = True
    """Whether the report ends with the assumptions, the notes on the input and the input."""


@dataclass(frozen=True, kw_only=True)
class FrontPage:
    """It stands alone: the answer, a few figures, one picture and one ranked table.

    The result's errors and warnings join them, in `client_words`.
    """

    answer: str
    """Two or three sentences."""
    figures: Figures | None = None
    """About four values."""
    plot: str = ""
    """The title of one of the result's plots. Without a match, the first is shown."""
    table: Table | None = None
    """The terminal and the workbook begin with it, or with the result's table of the same key."""
    cautions: Sequence[tuple[str, str]] = ()
    """The code of a finding, and what it means for the client. With no text, it is left out."""


def client_words(message: str, display: Display) -> str:
    """A finding, without the clauses that tell the engineer what to write in the file.

    >>> client_words("It is below its min_pressure; set load_factor. Add a tank.", Display())
    'It is below its needed pressure. Add a tank.'
    """
    text = worded(message, display)
    for key, words in _IN_WORDS.items():
        text = re.sub(rf"(?<=its ){key}\b|(?<=the ){key}\b|(?<=their ){key}\b", words, text)
    first, *rest = _CLAUSES.split(text)
    kept = [first, *(c[:1].upper() + c[1:] for c in rest if not _OF_THE_FILE.search(c))]
    return " ".join(clause if clause.endswith((".", "?")) else f"{clause}." for clause in kept)

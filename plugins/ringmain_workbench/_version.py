"""One state of the file. It is never altered, so undo only has to keep the old ones."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any
from unicodedata import normalize

from ringmain.errors import InputError, InputWarning, Problem
from ringmain.plant import ARRAYS, Draft

Row = dict[str, Any]
Stamp = tuple[int, int] | None
_NUMBERS = count(1)


def name_of(value: object) -> str:
    """A name as Ringmain compares it, or "" if it is none."""
    return normalize("NFC", str(value).strip()) if type(value) in (str, int) else ""


def stamps_of(files: Iterable[Path]) -> dict[Path, Stamp]:
    """What shows whether each file has changed on disk."""
    stamps = dict[Path, Stamp].fromkeys(files)
    for file in stamps:
        with suppress(OSError):
            status = file.stat()
            stamps[file] = status.st_mtime_ns, status.st_size
    return stamps


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Gathers the warnings about input, which the command line would print."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield notes
    notes += dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, InputWarning))


@dataclass(frozen=True, eq=False)
class Version:
    content: Draft | str
    """Only the text, if that cannot be read as tables."""
    errors: tuple[Problem, ...] = ()
    """Why it cannot."""
    warnings: tuple[str, ...] = ()
    stamps: Mapping[Path, Stamp] = field(default_factory=dict)
    """The stamps of the other files that it names."""
    number: int = field(default_factory=_NUMBERS.__next__)

    @property
    def text(self) -> str:
        return self.content if isinstance(self.content, str) else self.content.text

    @property
    def draft(self) -> Draft:
        if isinstance(self.content, str):
            raise InputError(Problem("The file has errors. Correct them in the text first."))
        return self.content

    @property
    def faults(self) -> tuple[Problem, ...]:
        return self.errors or self.draft.faults

    @cached_property
    def elements(self) -> dict[str, list[tuple[Row, Any]]]:
        return {table: [] if self.errors else self.draft.elements(table) for table in ARRAYS}

    @cached_property
    def rows(self) -> dict[str, dict[str, Row]]:
        """The keys of each element, by its table and its name."""
        return {
            table: {name: row for row, _ in pairs if (name := name_of(row.get("name")))}
            for table, pairs in self.elements.items()
        }

    @cached_property
    def tables(self) -> Row:
        """The whole file, with the rows of its spreadsheets."""
        listed = {table: [row for row, _ in pairs] for table, pairs in self.elements.items()}
        return ({} if self.errors else self.draft.to_dict()) | listed


def is_unfinished(problem: Problem) -> bool:
    """Whether something is still to be given, as opposed to being wrong."""
    return problem.message.startswith("is missing")

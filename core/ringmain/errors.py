"""The errors that Ringmain raises on purpose."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

__all__ = [
    "InputError", "InputWarning", "OutOfRange", "Problem", "RingmainError", "closest",
    "describe", "unknown",
]  # fmt: skip


class RingmainError(Exception):
    """Base of every error that Ringmain raises on purpose."""


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input: what it is and how to correct it, and where."""

    message: str
    file: str | Path = ""
    place: str = ""
    """The table, element and key, or the row and column."""

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.file, self.place, self.message) if part)


class InputError(RingmainError):
    """Bad input, with every problem that was found in it. The command line exits 2."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @classmethod
    def at(cls, file: str | Path, place: str, message: str) -> "InputError":
        """The error for a single problem."""
        return cls(Problem(message, file, place))


class InputWarning(UserWarning):
    """A file can be read in two ways, and the likelier was taken. The message says which."""


class OutOfRange(RingmainError):
    """A model has no valid answer at this point. The message names the limit."""

    @property
    def reason(self) -> str:
        """The message itself, so that one made by `report.say` still follows the reader's units."""
        return self.args[0] if self.args and isinstance(self.args[0], str) else str(self)


def describe(error: BaseException) -> str:
    """Someone else's error, on one line."""
    return " ".join(f"{type(error).__name__}: {error}".split())


def closest(name: str, choices: Iterable[str]) -> str | None:
    """The choice that `name` is most likely a misspelling of."""
    folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(name[:100].casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None


def unknown(what: str, name: str, choices: Iterable[str]) -> str:
    """A message for a name that is not among `choices`, with the likely or possible ones.

    >>> unknown("key", "lenght", ["length", "diameter"])
    'unknown key "lenght"; did you mean "length"?'
    """
    names = sorted(choices)
    start = f'unknown {what} "{name[:100]}"'
    if match := closest(name, names):
        return f'{start}; did you mean "{match}"?'
    if not names:
        return f"{start}; none is available"
    more = f" and {len(names) - 20} more" if len(names) > 20 else ""
    return f"{start}; choose from {', '.join(names[:20])}{more}"

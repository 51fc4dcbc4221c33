"""What a value in a file is read against: its site, default units, gas and catalogues."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from ringmain.units._states import ATMOSPHERE


class HasDensity(Protocol):
    """What reading a flow needs of a gas."""

    def density(self, pressure: float, temperature: float) -> float: ...


@dataclass
class Scope:
    """The pydantic validation context of one file."""

    path: Path = Path()
    atmosphere: float | None = ATMOSPHERE
    bare_pressure: str | None = None
    bare_flow: str | None = None
    gas: HasDensity | None = None
    library: Any = None
    """The catalogues and kinds that the file may name."""
    levels: Counter[str] = field(default_factory=Counter)
    """How many pressure levels were written as "gauge" and as "absolute"."""


class _ScopedText(str):
    scope: Scope


def pin(value: Any, scope: Scope) -> Any:
    """`value`, with every text in it keeping `scope` when it is merged into another file."""
    if isinstance(value, dict):
        return {key: pin(item, scope) for key, item in value.items()}
    if isinstance(value, list):
        return [pin(item, scope) for item in value]
    if isinstance(value, str) and not isinstance(value, _ScopedText):
        value = _ScopedText(value)
        value.scope = scope
    return value


def scope_of(value: object, context: object) -> Scope | None:
    """The scope to read `value` in; None for a value that comes from Python and not a file."""
    if isinstance(value, _ScopedText):
        return value.scope
    return context if isinstance(context, Scope) else None

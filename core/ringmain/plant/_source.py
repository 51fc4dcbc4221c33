"""What a plant was read from, kept so that a change reads only what is new."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ringmain.errors import Problem
from ringmain.plant._build import Built
from ringmain.plant._change import Tables
from ringmain.plant._contents import ARRAYS, Contents
from ringmain.plant._rows import Rows
from ringmain.plant._sheet_edits import Sheet
from ringmain.plant._survey import sized_leaks
from ringmain.units._scope import Scope

if TYPE_CHECKING:
    from ringmain.files._toml_outline import Outline


@dataclass(frozen=True)
class Original:
    """A file as it was read. All the plants that are changed from it share this."""

    text: str
    tables: Tables

    def text_with(self, tables: Tables) -> str:
        if tables is self.tables:
            return self.text
        from ringmain.files._toml_edit import edited

        text = edited(self._outline, self.tables, tables)
        return text if self._outline.text == self.text else text.rstrip("\r\n")

    @cached_property
    def _outline(self) -> "Outline":
        from ringmain.files._toml_edit import outline_of

        return outline_of(self.text)

    def __reduce__(self) -> tuple[type, tuple[str, Tables]]:
        return Original, (self.text, self.tables)


class Read(NamedTuple):
    """What one top-level table was validated to."""

    value: Any
    lead: int = 0
    """How many more of its pressures are gauge than absolute."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Source:
    original: Original
    tables: Tables
    """The file's, after all changes."""
    commas: bool
    """Whether the tables may hold a decimal comma."""
    scope: Scope
    read: Mapping[str, Read]
    """All but the elements: the site, the gas, the network, the scenarios and studies' tables."""
    built: Mapping[str, Built]
    sheets: Mapping[str, Sheet]
    faults: tuple[Problem, ...] = ()
    """This and `gaps` are as in `Draft`. The source of a plant has none."""
    gaps: tuple[Problem, ...] = ()

    @cached_property
    def text(self) -> str:
        return self.original.text_with(self.tables)

    @cached_property
    def values(self) -> dict[str, Any]:
        """The fields of the plant, by name."""
        read, path = {key: part.value for key, part in self.read.items()}, self.scope.path
        site, network = read.pop("site"), read.pop("network")
        leads = [part.lead for part in self.read.values()]
        leads += (sum(built.leads) for built in self.built.values())
        values = {
            "name": self.tables.get("name") or path.stem,
            "path": path,
            "text": self,
            "library": self.scope.library,
            "site": site,
            "gas": read.pop("gas"),
            "temperature": network.temperature or site.temperature,
            "friction": self.scope.library.registry.friction_laws()[network.friction],
            "max_velocity": network.max_velocity,
            "gauge": sum(leads) > 0,
            "scenarios": read.pop("scenario") if isinstance(read.get("scenario"), tuple) else (),
            "sections": read,
            **{ARRAYS[table][0]: built.elements for table, built in self.built.items()},
        }
        leaks = sized_leaks(Contents(**values), self.built["leak"].rows, network.decibel_table)
        return values | {"leaks": leaks}

    @property
    def rows(self) -> dict[str, Rows]:
        return {table: built.rows for table, built in self.built.items()}

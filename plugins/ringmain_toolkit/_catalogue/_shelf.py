"""The catalogues that a command looks in, and finding an entry there."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ringmain.catalogue import Catalogue, Entry, Library
from ringmain.errors import InputError, Problem, closest
from ringmain.plugins import Registry
from ringmain.report import Finding, listed


class Shelf:
    """Catalogues by name or file, and with `installed` all the rest. A file hides its namesake."""

    def __init__(self, registry: Registry, names: Sequence[str], *, installed: bool = True) -> None:
        self.library = Library(registry=registry)
        self._given: dict[str, Catalogue] = {}
        for catalogue in map(self._open, names):
            first = self._given.setdefault(catalogue.name, catalogue)
            if first.path.resolve() != catalogue.path.resolve():
                message = f'"{first.name}" is also the name of {first.path}; rename or remove one'
                raise InputError.at(catalogue.path, "name", message)
        self._rest = [n for n in self.library.names if installed and n not in self._given]
        self.findings: list[Finding] = []
        """One for each installed catalogue that has been passed over as unreadable."""

    def _open(self, name: str) -> Catalogue:
        if name in self.library.names:
            return self.library.catalogue(name)
        path = Path(name)
        if re.search(r"(?i)\.(csv|tsv|xls[xm]?|ods)(#.*)?$", name):
            importer = f"ringmain catalogue import table {name} --type compressor"
            message = f'is a table, not a catalogue; make one with "{importer} --output FILE.toml"'
            raise InputError.at(path, "", message)
        if path.suffix or path.name != name or path.is_file():
            return self.library.read(path)
        message = self.library.registry.unknown("catalogue", name, self.library.names)
        raise InputError(Problem(message))

    def catalogues(self) -> Iterator[Catalogue]:
        yield from self._given.values()
        for name in self._rest:
            try:
                yield self.library.catalogue(name)
            except InputError as error:
                message = f"It is left out: {error.problems[0]}"
                self.findings.append(Finding("catalogue-unreadable", "warning", name, message))

    def find(self, model: str, family: str | None, likely: str = "") -> Entry[Any]:
        """The entry "catalogue/entry", or the only one called `model`; else the `likely` type's."""
        head, _, tail = (part.strip() for part in model.partition("/"))
        if tail and head in self._rest:
            catalogues = [self.library.catalogue(head)]
        else:
            catalogues = list(self.catalogues())
        entries = [entry for catalogue in catalogues for entry in catalogue.entries]
        named = [entry for entry in entries if entry.model == f"{head}/{tail}"]
        named = named or [entry for entry in entries if entry.equipment.name == model.strip()]
        named = named or list(self._as_in_a_plant(model, entries))
        fitting = [entry for entry in named if family in (None, entry.equipment.family)]
        fitting = [entry for entry in fitting if entry.equipment.family == likely] or fitting
        if len(fitting) == 1:
            return fitting[0]
        if named:
            raise InputError(Problem(_not_one(model, family, fitting or named)))
        choices = [entry for entry in entries if family in (None, entry.equipment.family)]
        raise InputError(Problem(self._unknown(model, choices)))

    def _as_in_a_plant(self, model: str, entries: Sequence[Entry[Any]]) -> Iterator[Entry[Any]]:
        """The entries of a name in another spelling that a plant accepts, such as an inch size."""
        head, _, tail = (part.strip() for part in model.partition("/"))
        labels = {}
        for family in {entry.equipment.family for entry in entries}:
            with suppress(ValueError, InputError):
                labels[family] = self.library.label(family, model)
        for entry in entries:
            inch_name = (entry.model.partition("/")[0], entry.equipment.us_name) == (head, tail)
            if entry.model == labels.get(entry.equipment.family) or (tail and inch_name):
                yield entry

    def _unknown(self, model: str, entries: Sequence[Entry[Any]]) -> str:
        models = {e.equipment.name: e.model for e in entries} | {e.model: e.model for e in entries}
        if model in (*self._given, *self._rest):
            return f'"{model}" is a whole catalogue; try "ringmain catalogue list {model}"'
        match = closest(model, models)
        cure = f'did you mean "{models[match]}"?' if match else 'see "ringmain catalogue list".'
        notes = "".join(f" Note that {fault}." for fault in self.library.registry.faults())
        return f'unknown model "{model[:100]}"; {cure}{notes}'


def _not_one(model: str, family: str | None, entries: Sequence[Entry[Any]]) -> str:
    families = sorted({entry.equipment.family for entry in entries})
    if family and family not in families:
        return f'"{model}" is a {families[0]}, not a {family}'
    if len({entry.model for entry in entries}) == 1:
        return f'"{model}" is a {" and a ".join(families)}; choose one with --type'
    return f'"{model}" could be {listed([entry.model for entry in entries])}; write it in full'

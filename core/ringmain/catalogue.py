"""Catalogues of equipment, and the library of them that a plant uses."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from ringmain import equipment as eq
from ringmain.equipment import Equipment
from ringmain.equipment._base import Kind
from ringmain.errors import InputError, Problem, closest, unknown
from ringmain.files import parse_toml, read_text
from ringmain.files._document import Document
from ringmain.plugins import Registry
from ringmain.plugins._registry import LOADING
from ringmain.spec import faults, key_error
from ringmain.units import Length, parse
from ringmain.units._scope import Scope, pin, scope_of
from ringmain.units._text import say

__all__ = ["INTERFACES", "Catalogue", "Entry", "Library"]

_LISTED = (
    eq.Compressor, eq.Cooler, eq.Dryer, eq.Filter, eq.Pipe, eq.Fitting, eq.Receiver, eq.Fan,
    eq.EndUse, eq.Restriction, eq.PressureRegulator,
)  # fmt: skip
INTERFACES: Mapping[str, type[Equipment]] = {interface.family: interface for interface in _LISTED}
"""Each array of a catalogue, such as "compressor", and the interface of its entries."""
_E_co = TypeVar("_E_co", bound=Equipment, covariant=True)


@dataclass(frozen=True)
class Entry(Generic[_E_co]):
    """One item of a catalogue."""

    model: str
    """As a plant names it: "catalogue/entry". A report in US units shows its `us_name`."""
    equipment: _E_co
    written: Mapping[str, Any] = field(repr=False)
    """Its keys as they stand in the file, with those of any entry that it starts from."""
    auto: bool = True
    """Whether a study may choose it. If not, it is used only where a plant names it."""


_Row = Mapping[str, Any]
_Found = tuple[Entry[Equipment], Scope]


@dataclass(frozen=True)
class Catalogue:
    """A catalogue file, validated."""

    name: str
    source: str
    path: Path
    entries: tuple[Entry[Equipment], ...]


class Library:
    """The catalogues in use: `names` of installed ones or paths, or else all that are installed.

    An installed catalogue is read when it is first needed. Until all of it is asked for, only the
    entries that are named are validated, so that a large catalogue does not slow a small plant.
    """

    def __init__(
        self, names: Iterable[str | Path] | None = None, *, registry: Registry | None = None
    ) -> None:
        self.registry = registry or Registry()
        self._paths: dict[str, Path] = {}
        self._read: dict[Path, Catalogue | InputError] = {}
        self._entries: dict[tuple[Path, str], dict[str, _Found]] = {}
        self._alone: dict[tuple[str, str, str], _Found | None] = {}
        self._files: dict[Path, Mapping[str, Any]] = {}
        self._kinds: dict[type[Kind], Mapping[str, Any]] = {}
        self._in_use: dict[tuple[str, str], Equipment] = {}
        """The one object that all elements of a model share, also after a pickle."""
        self._broken = False
        self._prices: Mapping[tuple[str, str], float] = {}
        for name in self.registry.catalogues() if names is None else names:
            self.add(name)

    def __getstate__(self) -> dict[str, Any]:
        """Installed catalogues go by name. The others go whole, since their files may change."""
        installed = set(self.registry.catalogues().values())
        files = {path: data for path, data in self._files.items() if path not in installed}
        kept = {key: vars(self)[key] for key in ("registry", "_paths", "_prices", "_in_use")}
        return kept | {"_files": files}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        Library.__init__(self, (), registry=state["registry"])
        vars(self).update(state)
        installed = self.registry.catalogues()
        self._paths = {
            name: path if path in self._files else installed.get(name, path)
            for name, path in self._paths.items()
        }

    def add(self, name: str | Path) -> str:
        """Add an installed catalogue by name or a file by its Path, and return its name."""
        installed = self.registry.catalogues()
        if isinstance(name, Path):
            try:
                path, name = name, self._catalogue(name).name
            except InputError:
                self._broken = True
                raise
        elif name in installed:
            path = installed[name]
        else:
            message = self.registry.unknown("catalogue", name, installed)
            raise InputError(Problem(f'{message} (a file is written like "./acme.toml")'))
        if self._paths.setdefault(name, path).resolve() != path.resolve():
            message = f'"{name}" is also the name of {self._paths[name]}; rename or remove one'
            raise InputError.at(path, "name", message)
        return name

    def _priced(self, prices: Mapping[tuple[str, str], float]) -> "Library":
        """The same catalogues, with a price for some of their entries, by family and model."""
        library = Library((), registry=self.registry)
        library._paths, library._prices = dict(self._paths), prices
        library._files = dict(self._files)
        return library

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._paths)

    def catalogue(self, name: str) -> Catalogue:
        """One of the catalogues, by name."""
        if name not in self._paths:
            raise InputError(Problem(self._no_catalogue(name)))
        catalogue = self._catalogue(self._paths[name])
        if catalogue.name != name:
            raise InputError.at(catalogue.path, "name", f'must be "{name}", like the file')
        return catalogue

    def read(self, path: Path, text: str | None = None) -> Catalogue:
        """The catalogue in a file, or in `text` as if the file held it. It is not added."""
        if text is None:
            return self._catalogue(path)
        return Library(registry=self.registry)._parse(path, parse_toml(text, path))

    def entries(self, interface: Any, catalogue: str | None = None) -> list[Entry[Any]]:
        """The entries of one interface, from one catalogue or from all that can be read."""
        names = [catalogue] if catalogue else [n for n in self._paths if not self._problems(n)]
        listed = (entry for name in names for entry in self.catalogue(name).entries)
        return [entry for entry in listed if isinstance(entry.equipment, interface)]

    def choices(self, interface: Any, catalogue: str | None = None) -> list[Entry[Any]]:
        """The `entries` that a study may choose from: all but those with `auto = false`."""
        return [entry for entry in self.entries(interface, catalogue) if entry.auto]

    def problems(self) -> tuple[Problem, ...]:
        """What is wrong in the catalogues that `entries` leaves out."""
        return tuple(problem for name in self._paths for problem in self._problems(name))

    def _problems(self, name: str) -> tuple[Problem, ...]:
        try:
            self.catalogue(name)
        except InputError as error:
            return error.problems
        return ()

    def _toml(self, path: Path) -> Mapping[str, Any]:
        if path not in self._files:
            self._files[path] = parse_toml(read_text(path), path)
        return self._files[path]

    def _catalogue(self, path: Path) -> Catalogue:
        with LOADING:
            if path not in self._read:
                circle = "refers to itself; give the fields themselves"
                self._read[path] = InputError.at(path, "", circle)
                try:
                    self._read[path] = self._parse(path, self._toml(path))
                except InputError as error:
                    self._read[path] = error
        if isinstance(found := self._read[path], InputError):
            raise found
        return found

    def _parse(self, path: Path, data: Mapping[str, Any]) -> Catalogue:
        document = Document(data, path)
        if "source" not in document.data and {"consumer", "supply", "site"} & set(document.data):
            message = f'is a plant, not a catalogue; try "ringmain check {path}"'
            raise InputError.at(path, "", message)
        document.scope.library = self
        document.allow(["name", "source", *INTERFACES])
        name = self.registry._name_in(path, "catalogue", document.text("name"))
        source = document.text("source")
        if "/" in name:
            document.complain(
                "name", 'must not contain "/", which separates it from an entry\'s name'
            )
        entries = []
        for family in INTERFACES:
            named = self._entries[path, family] = {}
            rows = document.rows(family)
            others = [row for _, row in rows]
            for place, row in rows:
                try:
                    _check_name(row, named)
                    keys = self._keys(name, family, row, others, source)
                except ValueError as error:
                    document.complain(place, str(error))
                    continue
                if entry := self._entry(document, name, family, place, keys):
                    entries.append(entry)
                    names = entry.equipment.name, entry.equipment.us_name or entry.equipment.name
                    named |= dict.fromkeys(names, (entry, document.scope))
        document.finish()
        return Catalogue(name, source, path, tuple(entries))

    def _entry(
        self, document: Document, catalogue: str, family: str, place: str, keys: dict[str, Any]
    ) -> Entry[Equipment] | None:
        model, auto = f"{catalogue}/{keys['name']}", True
        if "auto" in keys and "auto" not in self._own_keys(family, keys):
            auto = keys.pop("auto")
        if not isinstance(auto, bool):
            document.complain(f"{place}, auto", "must be true or false, without quotes")
        if (family, model) in self._prices:
            keys["price"] = self._prices[family, model]
        source = {"source": document.text("source", "")}
        if not (made := document.validate(INTERFACES[family], source | keys, place)):
            return None
        if made.us_name:
            names = made.name, made.us_name
            model = say("{at}/{names:metric_or_us}", at=catalogue, names=names)
        return Entry(model, made, keys, bool(auto))

    def _own_keys(self, family: str, keys: Mapping[str, Any]) -> Collection[str]:
        """The keys of an entry's kind. A vendor's kind may have its own key `auto`."""
        kind = self.registry.kinds(family).get(str(keys.get("kind")))
        return kind.model_fields if kind else ()

    def _keys(
        self, catalogue: str, family: str, row: _Row, others: Sequence[_Row], source: str
    ) -> dict[str, Any]:
        """An entry's keys, over those of the entry that it starts from. Raises ValueError."""
        if "model" not in row:
            return dict(row)
        if "kind" in row:
            raise ValueError("has a kind, which its model sets; give model or kind, not both")
        model, others = str(row["model"]).strip(), [each for each in others if each is not row]
        home, _, name = model.partition("/") if "/" in model else (catalogue, "", model)
        if home.strip() == catalogue or any(each.get("name") == model for each in others):
            named = {str(each.get("name")): each for each in others}
            if (first := named.get(model) or named.get(name.strip())) is None:
                raise ValueError(f"starts from an {unknown('entry', name, named)}")
            keys = self._keys(catalogue, family, first, others, source)
        else:
            entry, scope = self._elsewhere(family, model)
            keys = pin(dict(entry.written), scope) | ({} if entry.auto else {"auto": False})
            keys["source"] = f"{source}; from {model}: {entry.equipment.source}"
        own = {key: value for key, value in row.items() if key != "model"}
        estimated = [key for key in keys.pop("estimated", []) if key not in own]
        if estimated and isinstance(own.get("estimated", []), list):
            own["estimated"] = [*estimated, *own.get("estimated", [])]
        return {key: value for key, value in keys.items() if key != "us_name"} | own

    def _elsewhere(self, family: str, model: str) -> _Found:
        """An entry to start from. An installed catalogue serves even if the plant lists others."""
        in_use = model.partition("/")[0].strip() in self._paths
        try:
            return (self if in_use else Library(registry=self.registry))._find(family, model)
        except ValidationError as error:
            raise ValueError(f"starts from no entry: {faults(error)[0][1]}") from None

    def _no_catalogue(self, name: str) -> str:
        if name in self.registry.catalogues():
            return f'the catalogue "{name}" is installed but not in use; add it to catalogues'
        if self._broken:
            return f'no catalogue "{name}" could be read; correct the catalogue first'
        return self.registry.unknown("catalogue", name, self._paths)

    def _find(self, family: str, model: object) -> _Found:
        if not isinstance(model, str):
            raise key_error("model", 'must be text like "catalogue/entry"')
        model = re.sub(r"(?i)^([0-9][^a-z]*(?:in)?) ?sch\w*\.? ?40$", r"steel-sch40/\1", model)
        name, slash, entry = (part.strip() for part in model.partition("/"))
        if not slash:
            models = {e.equipment.name: e.model for e in self.entries(INTERFACES[family])}
            match = closest(model, models)
            hint = f'; did you mean "{models[match]}"?' if match else ""
            raise key_error("model", f'"{model}" must be written as "catalogue/entry"{hint}')
        if name not in self._paths:
            raise key_error("model", self._no_catalogue(name))
        with LOADING:
            if found := self._find_alone(name, family, entry):
                return found
        named = self._entries[self.catalogue(name).path, family]
        if entry not in named and family == "pipe" and (size := _size(entry)):
            entry = next((other for other in named if _size(other) == size), entry)
        if entry not in named:
            start = entry.replace(" ", "").lower()
            alike = [other for other in named if other.replace(" ", "").lower().startswith(start)]
            raise key_error("model", unknown(f'{family} in "{name}":', entry, alike or named))
        return named[entry]

    def _find_alone(self, name: str, family: str, entry: str) -> _Found | None:
        """An entry validated without the others, or None if that takes the whole catalogue."""
        path, key = self._paths[name], (name, family, entry)
        if key not in self._alone and path not in self._read:
            self._alone[key] = None
            with suppress(InputError):
                data = self._toml(path)
                rows = data[family] if isinstance(data.get(family), list) else []
                rows = [row for row in rows if isinstance(row, dict) and row.get("name") == entry]
                head = {k: v for k, v in data.items() if k not in INTERFACES}
                is_whole = not any("model" in row for row in rows)
                if is_whole and self._parse(path, head | {family: rows}).name == name:
                    self._alone[key] = self._entries[path, family].get(entry)
        return self._alone.get(key)

    def label(self, family: str, model: str) -> str:
        """The name of a model that loads, as a report shows it in the reader's units."""
        return self._find(family, model)[0].model

    def build(
        self, interface: type[Kind], data: str | dict[str, Any], context: object = None
    ) -> Any:
        """The object that a table describes by `model` and overrides, or by `kind` and fields."""
        family = interface.family
        listed = issubclass(interface, INTERFACES.get(family, ()))
        if isinstance(data, str):
            data = {"model" if listed and "/" in data else "kind": data}
        fields = dict(data)
        if "model" in fields and listed:
            if "kind" in fields:
                raise key_error("kind", "is set by the model; give model or kind, not both")
            entry, scope = self._find(family, fields.pop("model"))
            if not fields:
                return self._in_use.setdefault((family, entry.model), entry.equipment)
            estimated = [key for key in entry.equipment.estimated if key not in fields]
            inherited = {"source": entry.equipment.source, "estimated": estimated}
            written = pin(dict(entry.written), scope)
            fields = (
                written | inherited | {k: _over(written.get(k), v, k) for k, v in fields.items()}
            )
        kind = fields.pop("kind", interface.default_kind)
        if interface not in self._kinds:
            self._kinds[interface] = _of(interface, self.registry.kinds(family))
        kinds = self._kinds[interface]
        if not isinstance(kind, str):
            choice = f"a kind ({', '.join(sorted(kinds))}) with its fields"
            raise key_error("kind", f'is missing; give model = "catalogue/entry", or {choice}')
        if home := scope_of(kind, context):
            kind = self.registry._name_in(home.path, family, kind)
        if kind not in kinds:
            raise key_error("kind", self.registry.unknown(f"{family} kind", kind, kinds))
        return kinds[kind].model_validate(fields, context=context)


def _over(listed: Any, given: Any, key: str) -> Any:
    """A control that names no kind changes only its own keys in the entry's control."""
    if key != "control" or listed is None or not isinstance(given, dict) or "kind" in given:
        return given
    return (listed if isinstance(listed, dict) else {"kind": listed}) | given


def _of(interface: type[Kind], kinds: Mapping[str, Any]) -> Mapping[str, Any]:
    """Two plugins may each have a family of one name. An interface then reads only its own."""
    own = {name: kind for name, kind in kinds.items() if issubclass(kind, interface)}
    return {kind.kind: kind for kind in own.values()} | own or kinds


@cache
def _size(name: str) -> float | None:
    """The length that a pipe's name spells, alike for 1-1/2in, 1 1/2" and NPS 1.5."""
    with suppress(ValueError):
        return round(parse(re.sub(r'(?i)^NPS ?([^i"]*)(in|")?$', r"\1 in", name), Length), 6)
    return None


def _check_name(row: _Row, named: Mapping[str, object]) -> None:
    name = row.get("name")
    if not isinstance(name, str) or not name.strip() or name != name.strip() or name == "auto":
        raise ValueError('needs a name, other than "auto" and with no space at either end')
    if name in named or str(row.get("us_name")) in named:
        raise ValueError("has the name of an earlier entry; rename one")

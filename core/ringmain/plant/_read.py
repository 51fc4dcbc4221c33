"""From a file's tables to validated parts. After a change, only what is new is validated."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from ringmain.catalogue import Library
from ringmain.commands import resolve
from ringmain.errors import InputError, Problem, unknown
from ringmain.files._decimal_marks import may_be_doubtful, shows_commas
from ringmain.files._document import MAX_PROBLEMS, Document
from ringmain.files._versions import same
from ringmain.gas import Gas
from ringmain.plant._build import Built, build_elements, rebuild_elements
from ringmain.plant._change import Change, Tables
from ringmain.plant._contents import ARRAYS
from ringmain.plant._drawing import with_drawn_lengths
from ringmain.plant._layout import layout_problems
from ringmain.plant._rows import MAX_ELEMENTS, TOO_MANY, Row, Rows
from ringmain.plant._scenario import Scenario
from ringmain.plant._sections import section_models
from ringmain.plant._sheet_edits import Sheet, edited_rows
from ringmain.plant._site import NetworkSettings, Site
from ringmain.plant._source import Original, Read, Source
from ringmain.plugins import Registry

_IN_SHEETS = ("node", "pipe", "consumer", "leak")


def read_file(
    original: Original, tables: Tables, path: Path, registry: Registry, *, strict: bool = True
) -> Source:
    """If `strict`, it raises InputError with all that is wrong. Otherwise the source lists that."""
    commas = shows_commas(original.text or repr(tables))
    return _Reader(Document(tables, path), registry, None).source(original, tables, commas, strict)


def read_again(before: Source, tables: Tables, change: Change, *, strict: bool = True) -> Source:
    """The same, for the tables that `change` made of those of `before`."""
    if before.faults:  # What is not read again would lose its faults.
        path, registry = before.scope.path, before.scope.library.registry
        return read_file(before.original, tables, path, registry, strict=strict)
    news = repr(change)
    check_marks = before.commas or may_be_doubtful(news)
    document = Document(tables, before.scope.path, check_marks=check_marks)
    reader = _Reader(document, before.scope.library.registry, before)
    return reader.source(before.original, tables, before.commas or shows_commas(news), strict)


def rows_of(document: Document, table: str, sheet: Sheet | None, edits: Change) -> Rows:
    typed = [Row(document.path, *row) for row in document.rows(table)]
    return edited_rows(sheet, table, typed, edits, document.path) if sheet else Rows(typed)


class _Reader:
    def __init__(self, document: Document, registry: Registry, before: Source | None) -> None:
        self.document, self.registry, self.before = document, registry, before
        self.known = before
        """The same, but None once a value would be read against another site, gas or library."""
        self.read: dict[str, Read] = {}
        self.sheets: dict[str, Sheet] = {}
        self.whole = True
        """False if some rows could not be read."""
        self.gaps: tuple[Problem, ...] = ()

    def source(self, original: Original, tables: Tables, commas: bool, strict: bool) -> Source:
        document, registry = self.document, self.registry
        if "source" in tables and not {"supply", "site"} & set(tables):
            cure = f'try "ringmain catalogue validate {document.path}"'
            raise InputError.at(document.path, "", f"is a catalogue, not a plant; {cure}")
        models = section_models(registry)
        known = ["name", "catalogues", "prices", "site", "gas", "network", "scenario"]
        document.allow([*known, *ARRAYS, *models], registry.unknown)
        document.text("name", "")
        site = self._scope(models)
        network = self._network()
        built = self._elements(network)
        document.problems += _below_atmosphere(built, site)
        for key in filter(tables.__contains__, models):
            self._table(key, partial(_section, document, key, models[key]))
        if "scenario" not in models:  # A vendor's study may have had this table first.
            self._table("scenario", partial(_scenarios, document))
        if strict:
            document.finish()
        return Source(
            original=original,
            tables=tables,
            commas=commas,
            scope=document.scope,
            read=self.read,
            built=built,
            sheets=self.sheets,
            faults=tuple(p for p in dict.fromkeys(document.problems) if p not in self.gaps),
            gaps=self.gaps,
        )

    def _unchanged(self, key: str) -> bool:
        return bool(self.before and same(self.before.tables.get(key), self.document.data.get(key)))

    def _table(self, key: str, validate: Callable[[], Any]) -> Any:
        if self.known and key in self.known.read and self._unchanged(key):
            self.read[key] = self.known.read[key]
        else:
            lead = self.document.gauge_lead
            self.read[key] = Read(validate(), self.document.gauge_lead - lead)
        return self.read[key].value

    def _scope(self, models: Mapping[str, object]) -> Site:
        """Read what all other values are read against."""
        document, scope = self.document, self.document.scope
        if not self._unchanged("units"):
            self.known = None
        scope.atmosphere = None
        site: Site = self._table("site", lambda: document.table("site", Site) or Site())
        self.read["site"] = Read(site)  # Its pressure is always absolute, and so does not count.
        scope.atmosphere = site.pressure
        if self.before and self._unchanged("catalogues") and self._unchanged("prices"):
            scope.library = self.before.scope.library
        else:
            scope.library, self.known = _library(document, self.registry), None
            if "prices" in document.data.keys() - models.keys():
                from ringmain.plant._prices import with_prices

                scope.library = with_prices(document, scope.library)
        if self.known and self.known.scope.atmosphere != site.pressure:
            self.known = None
        scope.gas = self._table("gas", partial(_gas, document, self.registry))
        if self.known and self.known.scope.gas is not scope.gas:
            self.known = None
        return site

    def _network(self) -> NetworkSettings:
        settings = self._table("network", partial(self.document.table, "network", NetworkSettings))
        self.whole = settings is not None
        network: NetworkSettings = settings or NetworkSettings()
        if network.friction not in (laws := self.registry.friction_laws()):
            message = self.registry.unknown("law", network.friction, laws)
            self.document.complain("[network], friction", message)
        with_sheets = [table for table in _IN_SHEETS if getattr(network, ARRAYS[table][0])]
        for key, part in (("set", network.set), ("remove", network.remove)):
            for table in part.keys() - with_sheets:
                message = unknown("table with a spreadsheet:", table, with_sheets)
                self.document.complain(f"[network], {key}", message)
        return network

    def _elements(self, network: NetworkSettings) -> dict[str, Built]:
        document, built = self.document, {}
        rows: dict[str, Rows] = {}
        for table in ARRAYS:
            rows[table] = self._rows(table, network, rows)
        moved = not self.known or ("simulation" in self.known.tables) != (
            "simulation" in document.data
        )
        for table, (_, model) in ARRAYS.items():
            if len(rows[table]) > MAX_ELEMENTS:
                raise InputError.at(document.path, table, TOO_MANY)
            before = self.known and self.known.built[table]
            if before and before.rows is rows[table]:
                built[table] = before
            elif before and self.known and self.known.sheets.get(table) is self.sheets.get(table):
                built[table], has_moved = rebuild_elements(document, model, rows[table], before)
                moved |= has_moved
            else:
                built[table], moved = build_elements(document, table, model, rows[table]), True
        was = self.known.built if self.known else {}
        if any(built[table] is not was.get(table) for table in ("pipe", "node")):
            built["pipe"] = with_drawn_lengths(document, built["pipe"], built["node"])
        if moved or (self.known and self.known.gaps):
            faults = layout_problems(rows, whole=self.whole, in_time="simulation" in document.data)
            self.gaps = tuple(islice(faults, MAX_PROBLEMS + 1))
            document.problems += self.gaps
        return built

    def _rows(self, table: str, network: NetworkSettings, others: Mapping[str, Rows]) -> Rows:
        edits, before = Change(set=network.set, remove=network.remove), self.before
        try:
            sheet = self._sheet(table, network, others)
            if before and before.sheets.get(table) is sheet:
                was: NetworkSettings = before.read["network"].value
                parts = (was.set, network.set), (was.remove, network.remove)
                kept = before.tables.get(table) is self.document.data.get(table)
                if kept and all(same(old.get(table), new.get(table)) for old, new in parts):
                    return before.built[table].rows
            return rows_of(self.document, table, sheet, edits)
        except InputError as error:
            self.document.problems += error.problems
            self.whole = False
            return rows_of(self.document, table, None, edits)

    def _sheet(
        self, table: str, network: NetworkSettings, others: Mapping[str, Rows]
    ) -> Sheet | None:
        key, model = ARRAYS[table]
        if table not in _IN_SHEETS or not (path := getattr(network, key)):
            return None
        sheet = self.before and self.before.sheets.get(table)
        if not sheet or sheet.path != path:
            from ringmain.plant._sheets import read_sheet

            sheet = Sheet(path, Rows([]))
            sheet.rows.add_sheet(
                *read_sheet(self.document, path, key, model, self.registry, others)
            )
        self.sheets[table] = sheet
        return sheet


def _section(document: Document, key: str, model: object) -> Any:
    return document.table(key, resolve(model))


def _scenarios(document: Document) -> tuple[Scenario, ...]:
    scenarios: dict[str, Scenario] = {}
    for place, row in document.rows("scenario"):
        scenario = document.validate(Scenario, row, place)
        if scenario and scenarios.setdefault(scenario.name, scenario) is not scenario:
            message = "is a duplicate: another scenario has it; rename one"
            document.complain(f"{place}, name", message)
    return tuple(scenarios.values())


def _library(document: Document, registry: Registry) -> Library:
    names = document.data.get("catalogues")
    if names is None:
        return Library(registry=registry)
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        document.complain("catalogues", 'must be a list like ["fittings", "./acme.toml"]')
        return Library(registry=registry)
    library = Library((), registry=registry)
    for name in names:
        is_file = name.lower().endswith(".toml") or "/" in name or "\\" in name
        try:
            library.add(document.path.parent / name.replace("\\", "/") if is_file else name)
        except InputError as error:
            for problem in error.problems:
                if problem.place:
                    document.problems.append(problem)
                else:
                    document.complain("catalogues", str(problem))
    return library


def _gas(document: Document, registry: Registry) -> Gas | None:
    table = document.data.get("gas", {})
    if not isinstance(table, dict):
        document.complain("gas", 'must be a table: [gas], then model = "air"')
        return None
    fields, gases = dict(table), registry.gases()
    model = str(fields.pop("model", "air"))
    if model not in gases:
        document.complain("[gas], model", registry.unknown("gas model", model, gases))
        return None
    return document.validate(gases[model], fields, "[gas]")


def _below_atmosphere(built: Mapping[str, Built], site: Site) -> Iterator[Problem]:
    for table, key in (("compressor", "load"), ("leak", "pressure")):
        for number, element in enumerate(built[table].elements):
            pressure = getattr(element, key, None)
            if pressure is not None and pressure <= site.pressure:
                message = "must be above the site's pressure; is it meant as gauge?"
                message += " Vacuum systems are not supported" * (key == "load")
                yield built[table].rows[number].problem(key, message)

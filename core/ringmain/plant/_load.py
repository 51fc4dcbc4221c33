"""From a file to a validated Plant."""

from collections.abc import Iterator
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from ringmain.catalogue import Library
from ringmain.commands import resolve
from ringmain.errors import InputError, Problem
from ringmain.files import parse_toml, read_text
from ringmain.files._document import MAX_PROBLEMS, Document
from ringmain.gas import Gas
from ringmain.plant._build import build_elements
from ringmain.plant._layout import layout_problems
from ringmain.plant._plant import ARRAYS, Plant
from ringmain.plant._rows import MAX_ELEMENTS, TOO_MANY, Row, Rows
from ringmain.plant._site import NetworkSettings, Site
from ringmain.plant._survey import with_leak_flows
from ringmain.plugins import Registry


def load(path: str | PathLike[str], *, registry: Registry | None = None) -> Plant:
    """Read a plant or study file. Raises InputError with all that is wrong in it."""
    return loads(read_text(Path(path)), path, registry=registry)


def loads(
    text: str, path: str | PathLike[str] = "plant.toml", *, registry: Registry | None = None
) -> Plant:
    """Read a file's text. `path` names it in errors, and other files are found beside it."""
    document = Document(parse_toml(text, Path(path)), Path(path))
    registry = registry or Registry()
    if "source" in document.data and not {"supply", "site"} & set(document.data):
        message = f'is a catalogue, not a plant; try "ringmain catalogue validate {path}"'
        raise InputError.at(document.path, "", message)
    models = {key: m for study in registry.studies().values() for key, m in study.sections.items()}
    known = ["name", "catalogues", "site", "gas", "network", *ARRAYS, *models]
    document.allow(known, registry.unknown)
    name = document.text("name", "") or document.path.stem

    scope = document.scope
    scope.atmosphere = None
    site = document.table("site", Site) or Site()
    scope.atmosphere = site.pressure
    scope.levels.clear()
    scope.library = library = _library(document, registry)
    scope.gas = gas = _gas(document, registry)
    settings = document.table("network", NetworkSettings)
    network = settings or NetworkSettings()
    laws = registry.friction_laws()
    if network.friction not in laws:
        document.complain("[network], friction", registry.unknown("law", network.friction, laws))

    rows = {key: Rows([Row(document.path, *row) for row in document.rows(key)]) for key in ARRAYS}
    whole = _add_sheets(document, network, rows, registry) and settings is not None
    for key, members in rows.items():
        if len(members) > MAX_ELEMENTS:
            raise InputError.at(document.path, key, TOO_MANY)
    elements: dict[str, Any] = {
        attribute: build_elements(document, key, model, rows[key])
        for key, (attribute, model) in ARRAYS.items()
    }
    faults = layout_problems(rows, whole=whole, in_time="simulation" in document.data)
    document.problems += islice(faults, MAX_PROBLEMS + 1)
    document.problems += _below_atmosphere(rows, elements, site)
    given = [key for key in models if key in document.data]
    sections = {key: document.table(key, resolve(models[key])) for key in given}
    document.finish()
    assert gas is not None
    plant = Plant(
        name=name,
        path=document.path,
        text=text,
        library=library,
        site=site,
        gas=gas,
        temperature=network.temperature or site.temperature,
        friction=laws[network.friction],
        max_velocity=network.max_velocity,
        gauge=scope.levels["gauge"] > scope.levels["absolute"],
        sections={key: section for key, section in sections.items() if section is not None},
        **elements,
    )
    return with_leak_flows(plant, rows["leak"], network.decibel_table)


def _add_sheets(
    document: Document, network: NetworkSettings, rows: dict[str, Rows], registry: Registry
) -> bool:
    """Add the rows of the spreadsheets that `network` names; False if one cannot be read."""
    whole = True
    for table in ("node", "pipe", "consumer", "leak"):
        key, model = ARRAYS[table]
        if path := getattr(network, key):
            from ringmain.plant._sheets import read_sheet

            try:
                rows[table].add_sheet(*read_sheet(document, path, key, model, registry))
            except InputError as error:
                document.problems += error.problems
                whole = False
    return whole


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


def _below_atmosphere(
    rows: dict[str, Rows], elements: dict[str, Any], site: Site
) -> Iterator[Problem]:
    for table, key in (("compressor", "load"), ("leak", "pressure")):
        for row, element in zip(rows[table], elements[ARRAYS[table][0]], strict=True):
            pressure = getattr(element, key, None)
            if pressure is not None and pressure <= site.pressure:
                yield row.problem(key, "must be above the site's pressure; is it meant as gauge?")

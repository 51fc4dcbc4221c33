"""JSON Schema (draft 7) of plant and catalogue files, with what the installed plugins add."""

import json
import warnings
from collections.abc import Callable, Mapping
from functools import partial

from ringmain.catalogue import INTERFACES
from ringmain.commands import resolve
from ringmain.errors import InputError, InputWarning, Problem, unknown
from ringmain.plant import ARRAYS, FORMAT, NetworkSettings, Scenario, Site, Units, section_models
from ringmain.plugins import Registry
from ringmain_toolkit._schema._builder import Builder
from ringmain_toolkit._schema._fields import Schema

_TEXT = {"type": "string"}


def _document(
    builder: Builder, title: str, properties: Schema, required: list[str]
) -> tuple[Schema, list[str]]:
    properties = {"format": {"const": FORMAT}, "units": builder.model(Units), **properties}
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": title,
        "type": "object",
        "properties": properties,
        "required": ["format", *required],
        "additionalProperties": False,
        "definitions": dict(sorted(builder.definitions.items())),
    }
    return schema, builder.omissions


def _plant(registry: Registry) -> tuple[Schema, list[str]]:
    builder = Builder(registry)
    names = {"type": "string", "examples": [*registry.catalogues(), "./acme.toml"]}
    laws = {"properties": {"friction": {"enum": sorted(registry.friction_laws())}}}
    properties: Schema = {
        "name": _TEXT,
        "catalogues": {"type": "array", "items": names},
        "prices": _TEXT,
        "site": builder.model(Site),
        "gas": builder.gas(),
        "network": {"allOf": [builder.model(NetworkSettings), laws]},
    }
    for key, (_, element) in ARRAYS.items():
        properties[key] = {"type": "array", "items": builder.model(element)}
    properties["scenario"] = {"type": "array", "items": builder.model(Scenario)}
    for key, model in section_models(registry).items():
        properties[key] = builder.guarded(f"[{key}]", partial(_section, builder, model))
    return _document(builder, "Ringmain plant", properties, [])


def _section(builder: Builder, model: object) -> Schema:
    return builder.model(resolve(model))


def _catalogue(registry: Registry) -> tuple[Schema, list[str]]:
    builder = Builder(registry)
    properties: Schema = {"name": _TEXT, "source": _TEXT}
    for family, interface in INTERFACES.items():
        entry = builder.equipment(interface, {"name": _TEXT, "auto": {"type": "boolean"}}, ["name"])
        properties[family] = {"type": "array", "items": entry}
    return _document(builder, "Ringmain catalogue", properties, ["name", "source"])


SCHEMAS: Mapping[str, Callable[[Registry], tuple[Schema, list[str]]]] = {
    "plant": _plant,
    "catalogue": _catalogue,
}
"""Each gives the schema, and a sentence for each part that it could not describe."""


def run_schema(registry: Registry, subject: str) -> str:
    if subject not in SCHEMAS:
        raise InputError(Problem(unknown("kind of file", subject, SCHEMAS)))
    made, omissions = SCHEMAS[subject](registry)
    for omission in (*registry.faults(), *omissions):
        warnings.warn(str(omission), InputWarning, stacklevel=1)
    return json.dumps(made, indent=2) + "\n"

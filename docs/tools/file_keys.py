"""The keys of every table and every kind, from the models that read them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from ringmain.catalogue import INTERFACES
from ringmain.commands import resolve
from ringmain.equipment import Control, Equipment
from ringmain.plant import (
    ARRAYS,
    Equipped,
    NetworkSettings,
    PipeElement,
    Scenario,
    Site,
    Units,
    section_models,
)
from ringmain.plugins import Registry
from ringmain.units import Quantity
from ringmain_toolkit._schema._builder import is_interface, variants_of
from tools.source import attribute_doc, page, summary, table

Model = type[BaseModel]
_PLAIN = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
_INTRODUCTION = """\
Every key that a plant or a catalogue may have. [Plant files](../files.md) says how the tables fit
together, and [Quantities and units](../units.md) how to write a value. A default is shown in SI
units, and a pressure as absolute."""


def _quantity(annotation: Any, marks: list[Any]) -> Quantity | None:
    inner = (_quantity(part, []) for part in get_args(annotation))
    own = (mark for mark in (*marks, annotation) if isinstance(mark, Quantity))
    return next(own, None) or next(filter(None, inner), None)


def _value(annotation: Any, marks: list[Any], nested: list[Model]) -> str:
    """What to write for a field of this type. The tables inside it are added to `nested`."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if quantity := next((mark for mark in marks if isinstance(mark, Quantity)), None):
        return f'{quantity.what}, `"{quantity.example}"`'
    if origin is Annotated:
        return _value(parts[0], list(parts[1:]), nested)
    if origin is Literal:
        return ", ".join(f'`"{part}"`' if isinstance(part, str) else f"`{part}`" for part in parts)
    each = [_value(part, [], nested) for part in parts if part not in (type(None), ...)]
    if origin in (tuple, list):
        return f"a list of ({'; '.join(dict.fromkeys(each))})"
    if len(parts) == 2 and isinstance(origin, type) and hasattr(origin, "keys"):
        return f"a table of names, each with {each[1]}"
    if each:
        return " or ".join(dict.fromkeys(each))
    if annotation is Control or annotation in INTERFACES.values():
        return f"a [{annotation.family}](#{annotation.family}-kinds)"
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        nested.append(annotation)
        return "a table"
    return _PLAIN.get(annotation, "a file's path" if "Path" in str(annotation) else "text")


def _default(field: FieldInfo) -> str:
    value = field.default
    if field.is_required():
        return "required"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        quantity = _quantity(field.annotation, field.metadata)
        return f"{value:g} {quantity.unit if quantity and quantity.unit != '1' else ''}"
    return f'`"{value}"`' if isinstance(value, str) and value else ""


def _keys(model: Model, title: str, level: int, base: Model = BaseModel) -> Iterator[str]:
    """A model's keys beyond those of `base`, then the tables inside it."""
    rows, inside = [], []
    for name, field in model.model_fields.items():
        inherited = name in getattr(base, "__pydantic_fields__", {})
        unchanged = inherited and field.default == base.model_fields[name].default
        if name == "equipment" or unchanged or (inherited and name == "kind"):
            continue
        nested: list[Model] = []
        key, value = field.alias or name, _value(field.annotation, field.metadata, nested)
        default = "" if (model, name) == (PipeElement, "length") else _default(field)
        rows.append((f"`{key}`", value, default, attribute_doc(model, name)))
        inside += [(key, inner) for inner in dict.fromkeys(nested) if inner is not model]
    yield f"{'#' * level} {title}"
    yield summary(model)
    if issubclass(model, Equipped):
        family = model.interface.family
        yield f"It also takes `kind` and the keys of a [{family}](#{family}-kinds)."
    if rows:
        yield table(("Key", "Value", "Default", "Meaning"), rows)
    for key, inner in inside:
        place, deeper = f"`{key}` in {title}", min(level + 1, 4)
        yield from _keys(inner, place, deeper)
        kinds = (
            Registry().kinds(inner.family) if is_interface(inner) else variants_of(inner, "kind")
        )
        for kind, variant in sorted(kinds.items()):
            yield from _keys(variant, f'{place} with `kind = "{kind}"`', deeper, inner)


def _parts(registry: Registry) -> Iterator[str]:
    yield _INTRODUCTION
    yield "## Tables of a plant"
    for key, settings in (("units", Units), ("site", Site), ("network", NetworkSettings)):
        yield from _keys(settings, f"`[{key}]`", 3)
    for key, (_, element) in ARRAYS.items():
        yield from _keys(element, f"`[[{key}]]`", 3)
    yield from _keys(Scenario, "`[[scenario]]`", 3)
    yield "## Gases"
    for name, gas in registry.gases().items():
        yield from _keys(gas, f'`[gas]` with `model = "{name}"`', 3)
    yield "## Tables of the drawing and the studies"
    for key, model in section_models(registry).items():
        yield from _keys(resolve(model), f"`[{key}]`", 3)
    yield from _keys(Equipment, "Keys of all equipment", 2)
    interfaces: list[type[Equipment | Control]] = [*INTERFACES.values(), Control]
    for interface in interfaces:
        yield from _keys(interface, f"{interface.family.capitalize()} kinds", 2, Equipment)
        for name, kind in registry.kinds(interface.family).items():
            yield from _keys(kind, f"`{name}`", 3, interface)


def file_keys() -> str:
    return page("File keys", _parts(Registry()))

"""The schemas of tables, and of the choice among installed kinds and gases."""

import inspect
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Literal, TypeGuard, get_args, get_origin

from pydantic import BaseModel

from ringmain.catalogue import INTERFACES
from ringmain.equipment import Fitting, Kind
from ringmain.plant import Equipped, FittingElement
from ringmain.plugins import Registry
from ringmain_toolkit._schema._fields import SHORTHAND, FieldSchemas, Schema, any_of

_Interface = type[Kind]
_MODEL: Schema = {"type": "string", "description": 'A "catalogue/entry", or "auto" for size.'}


class Builder:
    """Gathers `definitions` as it describes models."""

    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.definitions: dict[str, Schema] = {}
        self.omissions: list[str] = []
        self._titles: dict[type, str] = {}
        self._fields = FieldSchemas(self.model).of

    def guarded(self, what: str, describe: Callable[[], Schema]) -> Schema:
        """A plugin's part, or a schema that takes anything if that part is broken."""
        try:
            return describe()
        except Exception as error:
            self.omissions.append(f"{what} is left open: {type(error).__name__}: {error}")
            return {}

    def _define(self, title: str, describe: Callable[[], Schema]) -> Schema:
        if title not in self.definitions:
            self.definitions[title] = {}  # A model may hold itself.
            self.definitions[title] = self.guarded(title, describe)
        return {"$ref": f"#/definitions/{title}"}

    def _title(self, model: type) -> str:
        if model not in self._titles:
            name = "".join(filter(str.isalnum, model.__name__))
            taken = name in self._titles.values()
            self._titles[model] = f"{name}-{len(self._titles)}" if taken else name
        return self._titles[model]

    def model(self, model: type[BaseModel]) -> Schema:
        return self._define(self._title(model), partial(self._describe, model))

    def _describe(self, model: type[BaseModel]) -> Schema:
        if issubclass(model, Equipped):
            return self._element(model)
        if is_interface(model):
            named = {"name": {"type": "string"}} if model.family in INTERFACES else {}
            table = self.equipment(model, named, [], by_model=bool(named))
            return any_of([table, _MODEL if named else {"enum": self._kind_names(model)}])
        properties, required = self._fields(model)
        for key in required:
            if variants := variants_of(model, key):
                properties[key] = {"enum": sorted(variants)}
                rules = self._choice(key, variants, (), {})
                table = {"type": "object", "properties": properties, "required": required}
                return _about(model) | table | {"allOf": rules}
        table = _about(model) | {"type": "object", "properties": properties}
        table["additionalProperties"] = model.model_config.get("extra") != "forbid"
        validators = model.__pydantic_decorators__.model_validators.values()
        if any(validator.info.mode == "before" for validator in validators):
            return any_of([table, SHORTHAND])  # It may fill in its own keys.
        return table | {"required": required}

    def _element(self, element: type[Equipped[Any]]) -> Schema:
        """Its own keys, with a model or a kind; or with neither, if it can do without."""
        own, required = self._fields(element, without=("equipment", "model"))
        in_place = element.in_place
        shared = {key: own[key] for key in own if key not in (in_place or ())}
        tables = [self.equipment(element.interface, shared, required)]
        if in_place is not None:
            plain = {"type": "object", "properties": own, "required": required}
            tables.append(plain | {"additionalProperties": False})
        elif element is FittingElement:  # Its conductance implies its kind.
            tables.append(self.equipment(Fitting, own, [*required, "conductance"], "iso-6358"))
        return any_of(tables if required else [*tables, _MODEL])

    def _kind_names(self, interface: _Interface) -> list[str]:
        return sorted(self.registry.kinds(interface.family))

    def _open_table(self, model: type[BaseModel]) -> Schema:
        properties, required = self._fields(model, without=("name",))
        return _about(model) | {"properties": properties, "required": required}

    def _choice(
        self, key: str, classes: Mapping[str, Any], own: Sequence[str], default: Schema
    ) -> list[Schema]:
        """For each class, its fields and no others whenever `key` names it.

        `default` gives, for one name, a further condition under which that class applies.
        """
        rules = []
        for name, model in classes.items():
            title = f"{self._title(model)}-fields"
            fields = self._define(title, partial(self._open_table, model))
            keys = [field.alias or attribute for attribute, field in model.model_fields.items()]
            chosen = {"properties": {key: {"const": name}}, "required": [key]}
            rules.append(
                {
                    "if": any_of([chosen, default.get(name, chosen)]),
                    "then": {
                        "allOf": [fields],
                        "propertyNames": {"enum": sorted({key, *own, *keys})},
                    },
                }
            )
        return rules

    def equipment(
        self,
        interface: _Interface,
        own: Schema,
        required: list[str],
        implied: str | None = None,
        *,
        by_model: bool = True,
    ) -> Schema:
        """A table with keys of its `own`, and `kind` with its fields or `model` with overrides."""
        kinds = self.registry.kinds(interface.family)
        said = [{"required": [key]} for key in ("kind", "model")[: 1 + by_model]]
        implied = implied or interface.default_kind
        default = {implied or "": {"not": any_of(said)}}
        rules = self._choice("kind", kinds, list(own), default)
        properties = own | {"kind": {"enum": self._kind_names(interface)}}
        if by_model:
            title = f"{interface.family}-overrides"
            overrides = self._define(title, partial(self._overrides, kinds))
            keys = sorted({"model", *own, *self.definitions[title].get("properties", ())})
            then = {"allOf": [overrides], "propertyNames": {"enum": keys}}
            rules.append({"if": {"required": ["model"]}, "then": then})
            properties["model"] = _MODEL
        if not implied:
            rules.append(any_of(said))
        table = {"type": "object", "properties": properties, "required": required}
        return table | ({"allOf": rules} if rules else {})

    def _overrides(self, kinds: Mapping[str, Any]) -> Schema:
        """Any field of any kind, since the schema cannot know the model's kind."""
        choices = defaultdict(list)
        for model in kinds.values():
            fields = self.definitions[f"{self._title(model)}-fields"]
            for key, schema in fields.get("properties", {}).items():
                choices[key].append(schema)
        return {"properties": {key: any_of(schemas) for key, schemas in choices.items()}}

    def gas(self) -> Schema:
        gases = self.registry.gases()
        rules = self._choice("model", gases, (), {"air": {"not": {"required": ["model"]}}})
        table = {"type": "object", "properties": {"model": {"enum": sorted(gases)}}}
        return table | ({"allOf": rules} if rules else {})


def is_interface(model: type[BaseModel]) -> TypeGuard[type[Kind]]:
    """Whether a field of this type reads any registered kind."""
    if not issubclass(model, Kind) or model.kind:
        return False
    return inspect.isabstract(model) or model.default_kind is not None


def variants_of(model: type[BaseModel], key: str) -> dict[str, type[BaseModel]]:
    """The subclasses that the text field `key` chooses among, each fixing it as a Literal."""
    if key not in model.model_fields or model.model_fields[key].annotation is not str:
        return {}
    found: dict[str, type[BaseModel]] = {}
    for subclass in model.__subclasses__():
        annotation = subclass.model_fields[key].annotation
        if get_origin(annotation) is Literal:
            found |= dict.fromkeys(get_args(annotation), subclass)
        found |= variants_of(subclass, key)
    return found


def _about(model: type) -> Schema:
    summary = inspect.cleandoc(model.__doc__ or "").partition("\n\n")[0]
    return {"description": " ".join(summary.split())} if summary else {}

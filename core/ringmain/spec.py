"""The base of every table in a Ringmain file."""

from collections.abc import Iterator, Mapping
from functools import cache
from types import NoneType
from typing import Any, Self, get_args

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    TypeAdapter,
    ValidationError,
    model_validator,
)
from pydantic_core import InitErrorDetails, PydanticCustomError

from ringmain.errors import InputError, Problem, closest, unknown

__all__ = ["Spec", "faults", "key_error"]

_REWORDED = {
    "missing": "is missing; add it",
    "model_type": "must be a table of keys and values",
    "dict_type": "must be a table of keys and values",
    "tuple_type": "must be a list, in square brackets",
    "list_type": "must be a list, in square brackets",
    "string_type": "must be text, in quotes",
    "string_too_short": "must not be empty",
    "float_type": "must be a plain number, without quotes",
    "int_type": "must be a whole number, without quotes",
    "bool_type": "must be true or false, without quotes",
    "bool_parsing": "must be true or false",
}
Location = tuple[str | int, ...]


class Spec(BaseModel):
    """A frozen pydantic model that refuses unknown keys and suggests the likely one.

    A validator raises ValueError with the cure, or `key_error` to name the key at fault.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="wrap")
    @classmethod
    def _suggest_keys(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            return handler(data)
        except ValidationError as error:
            raise combine(_with_suggestions(error, file_keys(cls))) from None

    def __eq__(self, other: object) -> bool:
        """As pydantic's, but it never looks at a cached property, which may hold an array."""
        if type(other) is not type(self):
            return NotImplemented
        keys = (*type(self).model_fields, "__pydantic_private__", "__pydantic_extra__")
        return [getattr(self, key) for key in keys] == [getattr(other, key) for key in keys]

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with other values, in SI. Raises ValueError if one is impossible or has no effect.

        To change a plant, use `Plant.changed`, which also works out what follows from a value.
        """
        values = dict(update or {})
        try:
            for key, value in values.items():
                _check_value(type(self), key, value)
            copy = super().model_copy(update=values, deep=deep)
            copy._check_copy(self, values)
        except ValueError as error:
            raise _bad_copy(self, error) from None
        return copy

    def _check_copy(self, original: Self, update: Mapping[str, Any]) -> None:
        """Raise ValueError if this copy's values do not go together."""


class _BadCopy(InputError, ValueError):
    """It is both, since a caller may expect Ringmain's error or pydantic's."""


def _bad_copy(original: Spec, error: ValueError) -> _BadCopy:
    found = faults(error) if isinstance(error, ValidationError) else [((), str(error))]
    reason = " ".join(map(str, (*found[0][0], found[0][1])))
    cure = "Use plant.changed(set=...), which takes keys and values as a file has them"
    return _BadCopy(Problem(f"{reason}. {cure}", f"{type(original).__name__}.model_copy"))


def _check_value(model: type[Spec], key: str, value: Any) -> None:
    if key not in model.model_fields:
        raise ValueError(f'"{key}" is not one of its fields, so nothing would change')
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, str | int | float | None) and (adapter := _number_field(model, key)):
        if isinstance(value, str):
            raise ValueError(f"{key} must be a number here, in SI")
        try:
            adapter.validate_python(value)
        except ValidationError as error:
            raise key_error(key, faults(error)[0][1]) from None


@cache
def _number_field(model: type[Spec], key: str) -> TypeAdapter[Any] | None:
    """What validates a field, if it holds a quantity, or a number with bounds."""
    field = model.model_fields[key]
    types = set(types_in(field.annotation)) - {NoneType}
    is_count = types == {int} and any(hasattr(bound, "ge") for bound in field.metadata)
    is_number = types == {float} or is_count
    return TypeAdapter(field.rebuild_annotation()) if is_number else None


def types_in(annotation: Any) -> Iterator[type]:
    """The classes that a field's annotation names, from the outside in."""
    if isinstance(origin := getattr(annotation, "__origin__", annotation), type):
        yield origin
    for argument in get_args(annotation):
        yield from types_in(argument)


def file_keys(model: type[BaseModel]) -> list[str]:
    """The keys that a file may give for `model`."""
    return [field.alias or name for name, field in model.model_fields.items()]


def reword(error: Mapping[str, Any]) -> str:
    """One of pydantic's errors in plain words."""
    message = str(error["msg"]).removeprefix("Value error, ").replace("Input should be", "must be")
    return _REWORDED.get(error["type"], message)


def faults(error: ValidationError) -> list[tuple[Location, str]]:
    """Where each of the errors is, and what to tell the user."""
    return [(item["loc"], reword(item)) for item in error.errors(include_url=False)]


def _with_suggestions(error: ValidationError, keys: list[str]) -> list[tuple[Location, str]]:
    items = error.errors(include_url=False)
    extra = [i["loc"] for i in items if i["type"] == "extra_forbidden" and len(i["loc"]) == 1]
    meant = {(closest(str(place[0]), keys),) for place in extra}
    spoilt = {item["loc"][:-1] for item in items}
    return [
        (place, unknown("key", str(place[0]), keys) if place in extra else reword(item))
        for item in items
        for place in [item["loc"]]
        if not (item["type"] == "missing" and place in meant)
        and not (item["type"] == "too_short" and any(s[: len(place)] == place for s in spoilt))
    ]


def combine(found: list[tuple[Location, str]]) -> ValidationError:
    """One validation error that holds all of `found`."""
    details = [
        InitErrorDetails(
            type=PydanticCustomError("ringmain", "{text}", {"text": text}), loc=place, input=None
        )
        for place, text in found
    ]
    return ValidationError.from_exception_data("Ringmain input", details, hide_input=True)


def key_error(key: str, message: str) -> ValidationError:
    """The error for a model validator to raise against one of its keys."""
    return combine([((key,), message)])

"""The base of every table in a Ringmain file."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    ValidationError,
    model_validator,
)
from pydantic_core import InitErrorDetails, PydanticCustomError

from ringmain.errors import closest, unknown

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

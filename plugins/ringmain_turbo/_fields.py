"""Field types that several tables share."""

from typing import Annotated, Any

from pydantic import Field, PlainValidator, ValidationInfo, WithJsonSchema

from ringmain.errors import unknown
from ringmain.gas import Gas
from ringmain.spec import Spec, key_error
from ringmain.units import Number, Quantity

Positive = Annotated[Number, Field(gt=0, le=1e6)]
Ratio = Annotated[Number, Field(gt=1, le=1000)]
"""Outlet over inlet pressure, both absolute."""
Modulus = Annotated[float, Quantity("Pa", "a modulus", "196 GPa", gt=0)]
MassRate = Annotated[float, Quantity("kg/s", "a mass flow", "4 kg/s", gt=0)]


def _read_gas(value: Any, info: ValidationInfo) -> Gas:
    from ringmain.plugins import Registry

    if isinstance(value, Gas):
        return value
    fields = dict(value) if isinstance(value, dict) else {"model": value}
    if not isinstance(model := fields.pop("model", None), str):
        raise ValueError('must be "air", or a table with model and the other keys of [gas]')
    gases = Registry().gases()
    if model not in gases:
        raise ValueError(unknown("gas model", model, gases))
    return gases[model].model_validate(fields, context=info.context)


OtherGas = Annotated[Gas, PlainValidator(_read_gas), WithJsonSchema({"type": ["string", "object"]})]
"""A gas that need not be the file's: a model's name, or a table like `[gas]`."""


def all_or_none(spec: Spec, *keys: str) -> None:
    """Raise against the first key missing from a set that only makes sense whole."""
    given = [key for key in keys if getattr(spec, key) is not None]
    missing = [key for key in keys if key not in given]
    if given and missing:
        raise key_error(missing[0], f"is missing; {given[0]} needs it")


def one_of(spec: Spec, *keys: str) -> str:
    """The one key that is given among alternatives."""
    given = [key for key in keys if getattr(spec, key) is not None]
    if not given:
        raise key_error(keys[0], f"is missing; give one of {', '.join(keys)}")
    if len(given) > 1:
        raise key_error(given[1], f"and {given[0]} exclude each other; remove one")
    return given[0]

"""What the elements of a plant share: a name, two ends, and holding equipment."""

from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar
from unicodedata import normalize

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from ringmain.equipment import Equipment
from ringmain.equipment._base import library_of
from ringmain.errors import RingmainError, closest
from ringmain.spec import Spec, file_keys, key_error
from ringmain.units import Quantity

_E_co = TypeVar("_E_co", bound=Equipment, covariant=True)


def as_name(value: object) -> object:
    """A name as it is compared: a whole number as text, and no space at either end."""
    if isinstance(value, str):
        return normalize("NFC", value.strip())
    return str(value) if type(value) is int else value


PlainName = Annotated[str, Field(min_length=1, max_length=200)]
Name = Annotated[PlainName, BeforeValidator(as_name)]
Coordinate = Annotated[float, Quantity("m", "a length", "40 m")]


class Element(Spec):
    model_config = ConfigDict(populate_by_name=True)

    name: Name


class Link(Element):
    """An element between two nodes."""

    start: Name = Field(alias="from")
    end: Name = Field(alias="to")

    def _check_copy(self, original: Self, update: Mapping[str, Any]) -> None:
        super()._check_copy(original, update)
        if self.start == self.end:
            raise ValueError(f'"{self.start}" would be at both ends')


@cache
def _own_keys(model: type[Spec]) -> frozenset[str]:
    return frozenset(file_keys(model)) - {"equipment", "model"}


class Equipped(Spec, Generic[_E_co]):
    """An element that holds equipment. The keys that are not its own describe that equipment."""

    interface: ClassVar[type[Equipment]]
    in_place: ClassVar[frozenset[str] | None] = None
    """If the element needs no equipment, the keys that it reads when it has no model or kind."""

    model: str | None = None
    """A catalogue's entry, as "catalogue/entry"."""
    equipment: _E_co | None = None
    """None while the model is "auto", and for a valve or consumer that has no model or kind."""

    @model_validator(mode="before")
    @classmethod
    def _split(cls, data: Any, info: ValidationInfo) -> Any:
        if isinstance(data, str):
            data = {"model": data}
        if not isinstance(data, dict) or isinstance(data.get("equipment"), Equipment):
            return data
        keys = _own_keys(cls)
        if not data.keys() & {"model", "kind"}:
            if cls.in_place is not None:
                return data
            if kind := cls._implied_kind(data):
                data = data | {"kind": kind}
        keys -= cls.in_place or frozenset()
        own = {key: value for key, value in data.items() if key in keys}
        rest = {key: value for key, value in data.items() if key not in keys}
        model = rest.get("model")
        if isinstance(model, str):
            own["model"] = model = model.strip()
            if model == "auto" or model.endswith("/auto"):
                if cls.in_place is not None:
                    raise key_error(
                        "model", f'cannot be "auto" here; name a {cls.interface.family}'
                    )
                return data | {"model": model}
        # A misspelling of one of the element's keys stays with it, to be named as such.
        for key in rest.keys() - _shared_keys(cls.interface):
            if closest(key, keys - own.keys()) and not cls._is_equipment_key(key, info):
                own[key] = rest.pop(key)
        return own | {"equipment": rest}

    @classmethod
    def _implied_kind(cls, data: dict[str, Any]) -> str | None:
        return None

    @classmethod
    def _is_equipment_key(cls, key: str, info: ValidationInfo) -> bool:
        kinds = library_of(info.context).registry.kinds(cls.interface.family)
        return any(key in file_keys(kind) for kind in kinds.values())

    def _check_copy(self, original: Self, update: Mapping[str, Any]) -> None:
        if self.model != original.model and self.model and "equipment" not in update:
            raise ValueError("a new model alone would not change the equipment")

    @property
    def chosen(self) -> _E_co:
        """The equipment, of an element that is known not to be "auto"."""
        if self.equipment is None:
            raise RingmainError(f'model = "{self.model}" is still open; run ringmain size')
        return self.equipment


@cache
def _shared_keys(interface: type[Equipment]) -> frozenset[str]:
    return frozenset(file_keys(interface)) | {"model", "kind"}

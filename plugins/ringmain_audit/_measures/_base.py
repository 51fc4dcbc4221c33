"""What a measure is: something that proposes a change of the plant."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, ClassVar, Protocol, Self, TypeVar

from pydantic import BeforeValidator, Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from ringmain.equipment import Kind
from ringmain.errors import RingmainError, unknown
from ringmain.units import Number, Power
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._case import Case
from ringmain_audit._model._proposal import Proposal

Money = Annotated[Number, Field(ge=0, le=1e12)]
Alteration = Callable[[Case], Case]
ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
"""Lets a file leave out the brackets of a list of one."""


class BadKeyError(RingmainError):
    """A key names something that the plant lacks. Its arguments are the key and the cure."""

    def __init__(self, key: str, cure: str) -> None:
        super().__init__(key, cure)


def unchanged(why: str) -> Proposal:
    return Proposal(why_no_saving=why)


class _Named(Protocol):
    @property
    def name(self) -> str: ...


_Element = TypeVar("_Element", bound=_Named)


def named(key: str, what: str, name: str, elements: Iterable[_Element]) -> _Element:
    """The element of this name. Raises BadKeyError for `key`."""
    by_name = {element.name: element for element in elements}
    if name not in by_name:
        raise BadKeyError(key, unknown(what, name, by_name))
    return by_name[name]


class Measure(Kind):
    """One `[[audit.measure]]`. Its fields are its keys."""

    family: ClassVar[str] = "audit-measure"
    sample_keys: ClassVar[Mapping[str, Any]] = {}
    title: ClassVar[str] = ""
    """Its name in the report. The default is made from its kind."""

    name: str = ""
    """Its name in the report. The default comes from its kind."""
    cost: Money | None = None
    """What it costs in the tariff's currency. The default is the price of what it buys."""
    added_power: Power | None = None
    """The mean power of what it adds outside the air plant, such as a blower."""
    node: str | None = None
    """A node of the one pressure system that it is for."""
    _written: dict[str, Any] = PrivateAttr(default_factory=dict)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_written(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        measure = handler(data)
        if isinstance(data, dict):
            measure._written.update(data)
        return measure

    def written(self, key: str) -> Any:
        """The value of one of its keys as the file has it, to be passed on in a change."""
        return self._written[key]

    @property
    def label(self) -> str:
        """What the report calls it."""
        return self.name or self.title or self.kind.replace("-", " ").capitalize()

    @property
    def target(self) -> object:
        """Measures with the same target are alternatives, of which only one is carried out."""
        return self.kind, self.node

    @property
    def for_each_system(self) -> bool:
        """Whether, with no `node`, it is calculated separately for each pressure system."""
        return False

    @abstractmethod
    def propose(self, audited: AuditedPlant) -> Proposal:
        """What it would change in this plant. Raises BadKeyError if a key does not fit the plant.

        It is asked for the plant as it is, and again after the measures that come before it.
        """

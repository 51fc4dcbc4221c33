"""What a measure is: something that proposes a change of the plant."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any, ClassVar, Protocol, Self, TypeVar

from pydantic import BeforeValidator, Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from ringmain.equipment import Equipment
from ringmain.errors import RingmainError, unknown
from ringmain.network import Graph
from ringmain.spec import Spec
from ringmain.units import Number
from ringmain_audit._model._case import Case
from ringmain_audit._model._proposal import Proposal

Money = Annotated[Number, Field(ge=0, le=1e12)]
Alteration = Callable[[Case], Case]
ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
"""Lets a file leave out the brackets of a list of one."""


class BadKeyError(RingmainError):
    """A measure names something that the plant lacks. Its arguments are the key and the cure."""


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


def require_node(case: Case, node: str) -> None:
    if node not in (names := Graph(case.plant).names):
        raise BadKeyError("node", unknown("node", node, names))


class Measure(Spec):
    """One `[[audit.measure]]`."""

    title: ClassVar[str] = ""

    kind: str
    """Which measure it is."""
    name: str = ""
    """Its name in the report. Left out, its kind gives one."""
    cost: Money | None = None
    """What it costs to carry out, in the tariff's currency. With none there is no payback."""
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
    def target(self) -> object:
        """Measures with the same target are alternatives."""
        return self.kind

    @property
    def bought(self) -> tuple[Equipment, ...]:
        """The equipment that it brings in, whose sources the report names."""
        values = (getattr(self, key) for key in type(self).model_fields)
        found = (getattr(value, "equipment", value) for value in values)
        return tuple(value for value in found if isinstance(value, Equipment))

    def propose(self, case: Case) -> Proposal:
        raise NotImplementedError

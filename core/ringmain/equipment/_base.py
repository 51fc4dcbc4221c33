"""What all equipment shares: a kind, a source, remarks, and being chosen by `model` or `kind`."""

from collections.abc import Mapping
from dataclasses import dataclass
from inspect import isabstract
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationInfo, model_validator

from ringmain import _installed
from ringmain.errors import unknown
from ringmain.spec import Spec, file_keys, key_error
from ringmain.units import Number, Pressure, Volume, number_in
from ringmain.units._scope import Scope


def library_of(context: object) -> Any:
    """The `Library` of a file's catalogues and kinds; outside a file, that of all installed."""
    if isinstance(context, Scope) and context.library is not None:
        return context.library
    return _installed.library()


@dataclass(frozen=True)
class Remark:
    """What a model has to say about one operating point; a study makes it a finding."""

    code: str
    message: str
    severity: Literal["error", "warning", "info"] = "warning"


class Kind(Spec):
    """A class that plugins register. A field typed as its interface reads any registered kind."""

    family: ClassVar[str]
    """The interface's name, which is also the name of its array in a catalogue."""
    kind: ClassVar[str] = ""
    """The name that files give as `kind`. An interface has none."""
    default_kind: ClassVar[str | None] = None
    sample_keys: ClassVar[Mapping[str, Any] | None] = None
    """A plugin's own interface sets this, so that the conformance kit checks its kinds.

    It holds the keys that the kit gives to each sample.
    """

    @model_validator(mode="wrap")
    @classmethod
    def _choose(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        if not cls.kind and isinstance(data, dict | str) and (isabstract(cls) or cls.default_kind):
            made: Self = library_of(info.context).build(cls, data, info.context)
            return made
        return handler(data)


class Equipment(Kind):
    """Something that a catalogue lists."""

    name: str = ""
    us_name: str = ""
    """Its name in reports with `--units us`, such as "1-1/2in" for "DN40". Files may use it too."""
    source: str = ""
    """Where the figures come from, if not from the catalogue's own `source`."""
    estimated: tuple[str, ...] = ()
    """The keys whose figures are not the vendor's own."""
    price: Annotated[Number, Field(ge=0), number_in("money")] | None = None
    """The price of one (for a pipe, of one metre), in the currency of the study."""

    @model_validator(mode="after")
    def _estimates_are_keys(self) -> Self:
        keys = file_keys(type(self)) if self.estimated else []
        for key in self.estimated:
            if key not in keys:
                raise key_error("estimated", unknown("key", key, keys))
        return self

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with changed fields. What the kind derives from them is derived again."""
        fields = type(self).model_fields
        if update and (self.__pydantic_private__ or vars(self).keys() - fields.keys()):
            given = {key: getattr(self, key) for key in self.model_fields_set}
            return self.model_validate(given | dict(update), by_name=True)
        return super().model_copy(update=update, deep=deep)

    def doubts(self) -> tuple[str, ...]:
        """Why these figures, though well formed, are physically implausible."""
        return ()


class Receiver(Equipment):
    """A storage vessel."""

    family: ClassVar[str] = "receiver"
    default_kind: ClassVar[str | None] = "vessel"

    volume: Volume
    max_pressure: Pressure | None = None

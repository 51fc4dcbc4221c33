"""The `[audit]` table."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from ringmain.errors import unknown
from ringmain.spec import Spec, key_error
from ringmain.units import Efficiency, FilePath, Number, Quantity
from ringmain_audit._measures._base import ONE_OR_MORE, Measure
from ringmain_audit._measures._kinds import MEASURES
from ringmain_audit._timed import TESTS, TimedTest


def _by_kind(what: str, models: Sequence[type[Spec]]) -> WrapValidator:
    """Reads a table as the model that its `kind` names."""
    kinds = {model.model_fields["kind"].default: model for model in models}

    def read(data: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return handler(data)
        kind = str(data.get("kind", ""))
        if kind not in kinds:
            missing = f"is missing; choose from {', '.join(kinds)}"
            raise key_error("kind", unknown(what, kind, kinds) if kind else missing)
        return kinds[kind].model_validate(data, context=info.context)

    return WrapValidator(read)


class Audit(Spec):
    """The logs and how to read them, the timed tests, and the measures to price."""

    log: Annotated[tuple[FilePath, ...], ONE_OR_MORE] = ()
    """A logger's file, or a list of them. With none, the demand is the plant file's."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether dates have the day or the month first, where the dates leave that open."""
    clock_ahead: dict[str, Annotated[float, Quantity("s", "a time", "1 h")]] = Field(
        default_factory=dict
    )
    """By the name of a file, how far its logger's clock is ahead; below zero if it is behind."""
    columns: dict[str, str] = Field(default_factory=dict)
    """By compressor, the title of its column or the name of its file, if that lacks its name."""
    station_column: str | None = None
    """The title of the one meter that feeds all the compressors."""
    flow_column: str | None = None
    """The title of the whole station's flow, or "" to read none."""
    flow_unit: str | None = None
    """The flow's unit with its reference state, such as "m3/min FAD", in place of the title's."""
    pressure_column: str | None = None
    """The title of the station's pressure, or "" to read none."""
    pressure_unit: Literal["bar(g)", "bar(a)", "psig", "psia", "kPa(g)", "kPa(a)"] | None = None
    """The pressure's unit, in place of the title's."""
    unit: Literal["kW", "W", "A"] | None = None
    """The unit of the columns whose title gives none."""
    volts: Annotated[Number, Field(ge=100, le=20_000)] | None = None
    """The voltage between lines, for a current with no logged voltage."""
    power_factor: Efficiency | None = None
    """The motor's power factor, for a current with no logged one."""
    phases: Literal[1, 3] = 3
    """How many phases the supply has."""
    readings: Literal["mean", "instant"] = "mean"
    """Whether each reading is a mean or a snapshot. "mean" also serves for snapshots."""
    test: tuple[Annotated[TimedTest, _by_kind("test", TESTS)], ...] = ()
    """Tests with a stopwatch, which give the leaks or the storage."""
    measure: tuple[Annotated[Measure, _by_kind("measure", MEASURES)], ...] = ()
    """The changes to price, in the order in which they would be made."""

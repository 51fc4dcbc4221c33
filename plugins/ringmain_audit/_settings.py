"""The `[audit]` table."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from ringmain.errors import unknown
from ringmain.spec import Spec, key_error
from ringmain.units import Quantity
from ringmain_audit._measures._base import ONE_OR_MORE, Measure
from ringmain_audit._timed import TESTS, TimedTest
from ringmain_logs import MeterKeys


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


class Audit(MeterKeys):
    """The logs and how to read them, the timed tests, and the measures to price."""

    clock_ahead: dict[str, Annotated[float, Quantity("s", "a time", "1 h")]] = Field(
        default_factory=dict
    )
    """By the name of a file, how far its logger's clock is ahead; below zero if it is behind."""
    readings: Literal["mean", "instant"] = "mean"
    """Whether each reading is a mean or a snapshot. "mean" also serves for snapshots."""
    test: tuple[Annotated[TimedTest, _by_kind("test", TESTS)], ...] = ()
    """Tests with a stopwatch, which give the leaks or the storage."""
    measure: tuple[Measure, ...] = ()
    """The changes to price, in the order in which they would be made."""
    no_output: Annotated[tuple[str, ...], ONE_OR_MORE] | None = None
    """The compressors that draw power but give no air. By default they are found from the log."""

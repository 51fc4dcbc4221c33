"""The `[selection]` table."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ringmain.spec import key_error
from ringmain.units import Duration, Fraction, Number
from ringmain_simulate.settings import Band


class Selection(Band):
    """What `select` looks for. Its band is the sequencer's, or the first machine's, by default."""

    max_machines: Annotated[int, Field(strict=True, ge=1, le=4)] = 4
    """The most machines in a set, with the standby: 1 to 4."""
    standby: Annotated[bool, Field(strict=True)] = True
    """Whether one more machine covers the loss of the largest."""
    oil_free: Annotated[bool, Field(strict=True)] | None = None
    """Whether to try only oil-free machines. By default, if the plant seems to need them."""
    years: Annotated[Number, Field(gt=0, le=100)] = 10.0
    """The life over which the cost is summed."""
    discount_rate: Fraction = 0.0
    """The yearly rate at which later costs count for less."""
    stop_after: Duration = 600.0
    """The idle time after which a machine stops."""
    max_starts_per_hour: Annotated[Number, Field(ge=1, le=3600)] | None = None
    """The limit for motors that state none. The default depends on the motor's power."""
    top: Annotated[int, Field(strict=True, ge=1, le=20)] = 5
    """How many sets to list."""

    @model_validator(mode="after")
    def _room_for_standby(self) -> Self:
        if self.standby and self.max_machines == 1:
            raise key_error("max_machines", "includes the standby; raise it or set standby = false")
        return self

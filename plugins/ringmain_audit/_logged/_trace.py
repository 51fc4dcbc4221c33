"""One compressor's logged power, as shares of what the plant file says that it draws."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ringmain.equipment import PartLoad
from ringmain.gas import Array
from ringmain_audit._model._cycling import Cycling
from ringmain_audit._period import Mask

LOADED = 0.85
"""A reading this far up the step from idling to the lowest loaded power is a loaded one."""
_OFF = 0.04
"""Below this share of full load only the controls draw power."""


@dataclass(frozen=True, kw_only=True)
class Trace:
    """A machine's readings, with what is needed to turn them into air."""

    share: Array
    """Each reading over the full-load power at the pressure of that moment."""
    lift: Array
    """That full-load power over the one in the middle of its band."""
    overshoot: float
    """The same ratio at the pressure where it unloads."""
    times: Array
    widths: Array
    """The seconds that each reading stands for."""
    interval: float
    part: PartLoad
    """Its idle power is a share of the full load in the middle of its band."""
    blowdown: float
    decay: float
    """The time constant of that blowdown; zero for a machine that stops at once."""
    whole_fill_time: float
    """The seconds that its lowest loaded flow takes to lift all the storage through its band."""
    cycling: Cycling
    instant: bool
    """The readings are known to be snapshots, not means."""

    @property
    def fill_time(self) -> float:
        """The same, for the storage that takes part in its cycles."""
        return self.whole_fill_time * float(self.cycling.reach(0.5))

    @property
    def running(self) -> Mask:
        return self.share > (min(_OFF, self.part.idle / 2) or _OFF)

    @property
    def fixed(self) -> bool:
        """Whether it gives full flow or none."""
        return len(self.part.curve) == 1

    @property
    def cycles(self) -> bool:
        return self.part.curve[0][0] > 0 and not self.part.blow_off

    @property
    def resolved(self) -> bool:
        """Whether every loaded and unloaded spell holds a whole reading."""
        return self.interval <= self.fill_time / 2

    @property
    def sharp(self) -> bool:
        """Whether a reading shows one state, and not a mean of several."""
        return self.instant or self.interval <= self.fill_time / 25

    @property
    def blurs_stops(self) -> bool:
        """Whether one reading may hold a load, an idle spell and a stop."""
        return not (self.sharp or self.resolved) and self.part.stop_after < 2 * self.interval


def before(values: NDArray[np.generic]) -> Array:
    """Each reading's predecessor; the first stands for its own."""
    return np.concatenate([values[:1], values[:-1]]).astype(float)


def after(values: NDArray[np.generic]) -> Array:
    return before(values[::-1])[::-1]

"""What a measure asks for: a change of the plant's file, and what a file cannot say."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ringmain.gas import Array
from ringmain.plant import Change
from ringmain_audit._period import Mask
from ringmain_simulate.tariff import QUARTER


@dataclass(frozen=True)
class Recovery:
    """Heat of the compressors that is put to use."""

    used: float
    """The share of the recoverable heat that finds a use."""
    recoverable: float | None = None
    """A share of the power of compression, in place of the machines' heat balances."""
    price_per_kwh: float | None = None
    """The price of the heat that it replaces."""
    compressors: tuple[str, ...] = ()
    """The machines whose heat it is. The default is all."""


@dataclass(frozen=True)
class Closure:
    """Links that are closed outside the working hours."""

    links: tuple[str, ...]
    """The names of the pipes, valves and regulators."""
    open_slots: frozenset[int]
    """The quarter hours in which they are open, counted from Monday at 00:00."""

    def closed(self, clock: Array) -> Mask:
        """Whether they are closed at each time, in seconds from Monday at 00:00."""
        return ~np.isin(clock // QUARTER, list(self.open_slots))


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """What a measure does to a plant. With only its texts, it changes nothing."""

    summary: str = field(default="Nothing is changed.", repr=False)
    """What is changed, as a sentence for the report."""
    action: str = field(default="", repr=False)
    """The same in a few words, such as "Replace 3 drains". The default is the measure's title."""
    why_no_saving: str = field(default="", repr=False)
    """What the report says if it turns out to save nothing."""
    doubt: str | None = field(default=None, repr=False)
    """What the reader must check before believing the saving."""
    cost: float | None = field(default=None, repr=False)
    """Its cost, unless the file gives one. The default is the price of what `change` buys."""
    added_power: float = 0.0
    """The mean power that it adds outside the air plant, W, unless the file gives one."""
    change: Change = field(default_factory=Change)
    """The change of the plant, with values as in its file."""
    uses: Mapping[str, float] = field(default_factory=dict)
    """By consumer, a factor on the air that it draws."""
    leaks: Mapping[str, float] = field(default_factory=dict)
    """By node, a factor on its leaks, with those that were measured but not found."""
    intake_temperatures: Mapping[str, float] = field(default_factory=dict)
    """By compressor, the temperature of the air that it draws, K."""
    stop_after: Mapping[str, float] = field(default_factory=dict)
    """By compressor, the seconds of idling before it stops, for a control with no such key."""
    closure: Closure | None = None
    """A zone that is shut off outside its working hours."""
    recovery: Recovery | None = None
    """Heat that is put to use."""

    def __bool__(self) -> bool:
        """Whether it changes anything. Its `repr` holds only what changes the plant."""
        return repr(self) != repr(Proposal())

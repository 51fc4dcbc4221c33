"""The machines under a master controller, and the power that a choice of them draws."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ringmain.equipment import PartLoad
from ringmain.errors import unknown
from ringmain.gas import Array
from ringmain.units import HOUR

_TRICKLE = 1e-9
"""kg/s."""


@dataclass(frozen=True)
class Choice:
    """Which machines should run, by name. The others are unloaded and stopped.

    Whatever the choice, the pressure band still acts. At `load` the next machine comes in: first
    the `base`, then the `trim`, then the `reserve`, then any other. At `unload` the last one goes
    out. With no `trim`, the band alone decides, and the controller stops no machine.
    """

    base: tuple[str, ...] = ()
    """The machines that run at full load."""
    trim: str | None = None
    """The machine that follows the demand."""
    reserve: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for field in ("base", "reserve"):
            names = getattr(self, field)
            object.__setattr__(self, field, (names,) if isinstance(names, str) else tuple(names))

    @property
    def running(self) -> tuple[str, ...]:
        """The base machines and the trim machine."""
        return self.base if self.trim is None else (*self.base, self.trim)


@dataclass(frozen=True, kw_only=True)
class Member:
    """One compressor under a master controller."""

    name: str
    capacity: float
    """Its full flow at `load`, kg/s."""
    power: float
    """At full load in the middle of the band, W."""
    behaviour: PartLoad
    """How it meets less than its full flow. `behaviour.follows` if it can vary its flow."""
    blowdown: Callable[[float, Array], Array] = lambda excess, time: 0.0 * time
    """The energy above idling, J, from the power above idling as it unloads and the time since."""
    starts_per_hour: float = math.inf
    """The most that its motor allows. The engine keeps to it when the controller stops it."""


@dataclass(frozen=True, eq=False)
class Station:
    """What a master controller commands."""

    machines: tuple[Member, ...]
    """In the `order` of the file. With none, those that vary their flow come first."""
    storage: float
    """The gas that the receivers and pipes take between `load` and `unload`, kg."""

    @cached_property
    def _named(self) -> dict[str, Member]:
        return {machine.name: machine for machine in self.machines}

    def order(self, choice: Choice) -> tuple[str, ...]:
        """All machines, in loading order. Raises ValueError for an unknown or repeated name."""
        named = (*choice.running, *choice.reserve)
        for name in named:
            if name not in self._named:
                raise ValueError(f"it chooses an {unknown('compressor', str(name), self._named)}")
            if named.count(name) > 1:
                raise ValueError(f'it chooses "{name}" twice')
        return (*named, *(name for name in self._named if name not in named))

    def power(self, choice: Choice, demand: ArrayLike) -> Array:
        """An estimate of the mean power, W, of the running machines at each steady demand, kg/s.

        It counts the trim machine's cycles, with their blowdown and idling. It is infinite above
        their capacity, and where the trim machine would have to wait before it starts again.
        """
        machines = [self._named[name] for name in choice.running]
        return self._power(machines, np.asarray(demand, dtype=float))

    def _power(self, machines: Sequence[Member], demand: Array) -> Array:
        if not machines:
            return np.where(demand > 0, np.inf, 0.0)
        running, base = _Set(machines, trims=True), _Set(machines[:-1], trims=False)
        power = running.power(demand)
        if (cycles := demand < running.least).any():
            power = np.where(cycles, self._cycling(running, base, demand), power)
        if base.machines and (spare := demand <= base.most).any():
            power = np.where(spare, self._power(base.machines, demand), power)
        return np.where(demand > running.most, np.inf, power)

    def _cycling(self, running: "_Set", base: "_Set", demand: Array) -> Array:
        """The pressure rises and falls through each half of the band.

        The machines that vary their flow give all of it in the lower half, and their least in the
        upper half.
        """
        trim = running.machines[-1]
        phases = (
            (running, running.most),
            (running, running.least),
            (base, base.least),
            (base, base.most),
        )
        times = [self.storage / 2 / (np.abs(flow - demand) + _TRICKLE) for _, flow in phases]
        energy = sum(s.power(np.array(f)) * t for (s, f), t in zip(phases, times, strict=True))
        loaded, rest = times[0] + times[1], times[2] + times[3]
        return np.asarray((energy + _resting(trim, loaded, rest)) / (loaded + rest))


class _Set:
    """Machines that are all loaded. The last one turns down first."""

    def __init__(self, machines: Sequence[Member], *, trims: bool) -> None:
        """Only a machine that `trims` can go down in steps."""
        self.machines = machines
        self._ranges = [
            machine.capacity
            * (1 if machine.behaviour.blow_off else 1 - machine.behaviour.curve[0][0])
            if machine.behaviour.follows or (trims and machine is machines[-1])
            else 0.0
            for machine in machines
        ]
        self.most = sum(machine.capacity for machine in machines)
        self.least = self.most - sum(self._ranges)

    def power(self, flow: Array) -> Array:
        total, spare = np.zeros(flow.shape), np.maximum(self.most - flow, 0.0)
        for machine, span in zip(self.machines[::-1], self._ranges[::-1], strict=True):
            if span:
                cut = np.minimum(spare, span)
                flows, powers = zip(*machine.behaviour.curve, strict=True)
                shares = np.interp(1 - cut / machine.capacity, flows, powers)
                total, spare = total + machine.power * shares, spare - cut
            else:
                total = total + machine.power
        return total


def _resting(machine: Member, loaded: Array, rest: Array) -> Array:
    """The energy of a machine's rest in each cycle, J."""
    behaviour, period = machine.behaviour, loaded + rest
    between = HOUR / behaviour.max_starts_per_hour
    off = np.maximum(rest - np.maximum(behaviour.stop_after, between - loaded), 0.0)
    if between:  # In shorter cycles it stops only now and then, at any point of its rest.
        sometimes = np.maximum(rest - behaviour.stop_after, 0.0) * period / between / 2
        off = np.where(period < between, sometimes, off)
    waits = (off > 0) & (off < behaviour.min_stop_time)
    if not behaviour.stop_after:
        waits |= period < between
    excess = machine.power * max(behaviour.curve[0][1] - behaviour.idle, 0.0)
    energy = behaviour.idle * machine.power * (rest - off)
    return np.where(waits, np.inf, energy + machine.blowdown(excess, rest - off))

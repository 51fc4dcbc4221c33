"""Which of a plant's compressors are boosters, and which are on duty."""

from collections.abc import Container

from ringmain.plant._contents import Contents
from ringmain.plant._elements import CompressorElement


def station(plant: Contents) -> tuple[CompressorElement, ...]:
    """The compressors that draw from outside: all but the boosters."""
    return tuple(machine for machine in plant.compressors if machine.start is None)


def boosters(plant: Contents) -> tuple[CompressorElement, ...]:
    """The compressors that draw from a node."""
    return tuple(machine for machine in plant.compressors if machine.start is not None)


def duty_compressors(plant: Contents, called: Container[str] = ()) -> tuple[CompressorElement, ...]:
    """The compressors and boosters that may run: a standby only if its name is in `called`."""
    return tuple(m for m in plant.compressors if not m.standby or m.name in called)

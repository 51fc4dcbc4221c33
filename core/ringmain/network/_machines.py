"""The rules about a plant's compressors: their order, their capacity and their unload pressure."""

from collections.abc import Iterable

from ringmain.equipment import Intake, PartLoad, rating_at_site
from ringmain.errors import OutOfRange
from ringmain.plant import CompressorElement, Plant

ASSUMED_BAND = 0.5e5
"""From `load` to `unload`, Pa, where a file gives no `unload`."""
_NARROWEST_BAND = 0.1e5
_LOWEST_SUCTION = 1e4


def loading_order(
    plant: Plant, machines: Iterable[CompressorElement], *, load: float | None = None
) -> list[CompressorElement]:
    """`machines` in the order in which they load: by falling load pressure, standby last.

    At equal settings, one that turns down comes first. `load` is a setting that all of them share.
    """
    machines = list(machines)
    settings = [load or machine.load for machine in machines]

    def rank(machine: CompressorElement) -> tuple[bool, float, bool]:
        setting = load or machine.load
        tied = settings.count(setting) > 1
        return machine.standby, -setting, not (tied and _part_load(plant, machine, setting).follows)

    return sorted(machines, key=rank)


def _part_load(plant: Plant, machine: CompressorElement, pressure: float) -> PartLoad:
    """How it meets less than its full flow; by loading and unloading, if its model cannot say."""
    drawn = plant.intake(machine.chosen.rating().inlet_pressure if machine.start else None)
    try:
        return machine.chosen.part_load(drawn, drawn.discharge(pressure))
    except OutOfRange:
        return PartLoad(idle=0.0)


def intake(plant: Plant, machine: CompressorElement, suction: float) -> Intake:
    """What a machine draws when the node before it is at `suction`."""
    return plant.intake(None if machine.start is None else max(suction, _LOWEST_SUCTION))


def capacity(plant: Plant, machine: CompressorElement, suction: float, discharge: float) -> float:
    """Its full flow, kg/s; zero where its model says that it cannot run."""
    drawn = intake(plant, machine, suction)
    try:
        return machine.chosen.full_load(drawn, drawn.discharge(discharge)).mass_flow
    except OutOfRange:
        return 0.0


def nearest_runnable(
    plant: Plant, machine: CompressorElement, suction: float, discharge: float
) -> float:
    """The discharge pressure nearest to `discharge` at which it runs, searching from its load.

    Trial states stray out of a model's range, and a flow that jumped to zero there would keep
    Newton's method from coming back.
    """
    inside, outside = machine.load, discharge
    for _ in range(20):
        middle = (inside + outside) / 2
        if capacity(plant, machine, suction, middle):
            inside = middle
        else:
            outside = middle
    return inside


def unload_pressure(plant: Plant, machine: CompressorElement) -> float:
    """The pressure at which it stops delivering, Pa: its `unload`, or else the one that we assume.

    A machine that throttles stops at the end of its throttling range, and one that can hold its
    pressure with no flow stops at `load`. Any other has `ASSUMED_BAND`, or as much of it as its
    rating allows if that is at least 0.1 bar.
    """
    if machine.unload is not None:
        return machine.unload
    if machine.equipment is None:
        return machine.load + ASSUMED_BAND
    behaviour = _part_load(plant, machine, machine.load)
    if behaviour.throttling_range or not behaviour.unloads:
        return machine.load + behaviour.throttling_range
    room = rating_at_site(machine.chosen.rating().max_pressure, plant.site.pressure) - machine.load
    return machine.load + (min(room, ASSUMED_BAND) if room >= _NARROWEST_BAND else ASSUMED_BAND)

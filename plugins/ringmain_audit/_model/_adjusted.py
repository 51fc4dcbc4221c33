"""A compressor of any kind, with the figures that a log shows or that a doubt gives it."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any, ClassVar

from ringmain.equipment import Compressor, Heat, Intake, PartLoad, Performance, Rating
from ringmain.moisture import water_content
from ringmain.plant import CompressorElement, Plant


class Adjusted(Compressor):
    """Another machine, with some of its figures changed. `blowdown` is its own."""

    kind: ClassVar[str] = "adjusted"

    machine: Compressor
    flow_scale: float = 1.0
    power_scale: float = 1.0
    idle: float | None = None
    """Its idle power, W, in place of its own."""
    stop_after: float | None = None
    """In place of its control's."""
    intake_temperature: float | None = None
    answers: dict[tuple[float, ...], Performance]
    """What `machine` gave so far. Its copies share them, since each run asks for them again."""

    def rating(self) -> Rating:
        return self.machine.rating()

    def _drawn(self, intake: Intake) -> Intake:
        if self.intake_temperature is None:
            return intake
        most = water_content(intake.pressure, self.intake_temperature)
        return replace(intake, temperature=self.intake_temperature, water=min(intake.water, most))

    def full_load(self, intake: Intake, pressure: float) -> Performance:
        intake = self._drawn(intake)
        key = (pressure, intake.pressure, intake.temperature, intake.water)
        if key not in self.answers:
            self.answers[key] = self.machine.full_load(intake, pressure)
        full, factor = self.answers[key], self.power_scale
        if factor == self.flow_scale == 1:
            return full
        heat = full.heat and Heat(**{key: factor * w for key, w in asdict(full.heat).items()})
        flow = self.flow_scale * full.mass_flow
        return replace(full, mass_flow=flow, power=factor * full.power, heat=heat)

    def part_load(self, intake: Intake, pressure: float) -> PartLoad:
        own = self.machine.part_load(self._drawn(intake), pressure)
        if self.idle is not None:
            idle = self.idle / self.full_load(intake, pressure).power
            own = replace(own, idle=min(idle, own.curve[0][1]))
        if self.stop_after is not None:
            own = replace(own, stop_after=self.stop_after)
        return own


def adjustable(machine: Compressor) -> Adjusted:
    if isinstance(machine, Adjusted):
        return machine
    shared = {key: getattr(machine, key) for key in Compressor.model_fields}
    return Adjusted.model_construct(
        machine.model_fields_set & set(shared), machine=machine, answers={}, **shared
    )


def adjusted(element: CompressorElement, **figures: Any) -> CompressorElement:
    """With these fields of `Adjusted` set."""
    if figures.get("idle") is not None:
        figures["idle_power"] = figures["idle"]
    machine = adjustable(element.chosen).model_copy(update=figures)
    return element.model_copy(update={"equipment": machine})


def scaled(
    element: CompressorElement, *, flow: float = 1.0, power: float = 1.0
) -> CompressorElement:
    """With its flow, or with its power when loaded and when idle, multiplied."""
    now = adjustable(element.chosen)
    return adjusted(
        element,
        flow_scale=now.flow_scale * flow,
        power_scale=now.power_scale * power,
        idle=now.idle and now.idle * power,
        idle_power=now.idle_power and now.idle_power * power,
    )


def with_machines(plant: Plant, change: Callable[[CompressorElement], CompressorElement]) -> Plant:
    """With `change` made to each compressor that is not a booster."""
    changed = tuple(change(e) if e.start is None else e for e in plant.compressors)
    return replace(plant, compressors=changed)

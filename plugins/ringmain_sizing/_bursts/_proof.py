"""Simulates a completed plant with all its bursts together, at several moments."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ringmain.commands import Progress, resolve
from ringmain.errors import InputError
from ringmain.plant import Consumer, Cycle, Draw, Plant
from ringmain.report import Finding, say
from ringmain_sizing._brief._choices import fresh_name
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._bursts._draws import Burst

_PERIODS = 8  # of the rarest burst
_SHORTEST, _LONGEST = 3600.0, 86400.0
_MOST_BURSTS = 5000
_AT_ANOTHER_MOMENT = "unlucky-timing"
"""The warning of a run that passes, but not with its bursts elsewhere in the compressors' cycle."""
_PASSED_ON = frozenset({"short-cycling", "fast-dip"})
_OF_THE_PLANT = ("sequencer", "polytropic_index")
"""The keys of `[simulation]` that describe the plant. The others describe another demand."""


class _Timing(NamedTuple):
    start: float
    """The start of the longest burst, s. At zero the pressure is at the bottom of its band."""
    ends_together: bool
    """The storage is then at its lowest while all bursts are on. Otherwise they start together."""

    def offset(self, on: float, every: float, longest: float) -> float:
        return (self.start + self.ends_together * (longest - on)) % every


_TIMINGS = (_Timing(0.0, True), _Timing(0.0, False), _Timing(97.0, True))


@dataclass(frozen=True)
class Proof:
    findings: tuple[Finding, ...]
    lowest: dict[str, float]
    """Each consumer's lowest pressure; empty if nothing was simulated."""

    @property
    def ok(self) -> bool:
        return all(finding.severity != "error" for finding in self.findings)


def prove(plant: Plant, bursts: Sequence[Burst], progress: Progress | None) -> Proof:
    """It stops at the first run that fails."""
    study = plant.library.registry.studies().get("simulate")
    if study is None:
        text = "The bursts are sized by formulas alone, since the study simulate is not installed."
        return Proof((Finding("not-simulated", "warning", "bursts", text),), {})
    findings: dict[tuple[str, str], Finding] = {}
    lowest = dict.fromkeys((consumer.name for consumer in plant.consumers), math.inf)
    for number, timing in enumerate(_TIMINGS):
        if progress:
            progress(number, len(_TIMINGS))
        trial, duration = _trial(plant, bursts, timing), timing.start + _span(bursts)
        try:
            run = resolve(study.run)(trial, duration=duration)
        except InputError as error:
            text = f"The plant cannot be simulated: {error.problems[0]}"
            return Proof((Finding("not-simulated", "error", "bursts", text),), {})
        for row in (row for row in run.consumers if row.name in lowest):
            lowest[row.name] = min(lowest[row.name], row.min_pressure_pa or 0.0)
        for finding in run.findings:
            if finding.code == _AT_ANOTHER_MOMENT:
                finding = replace(finding, severity="error")
            if finding.severity == "error" or finding.code in _PASSED_ON:
                text = say("Simulated with all bursts together: {why}", why=finding.message)
                findings.setdefault((finding.code, finding.subject), replace(finding, message=text))
        if any(finding.severity == "error" for finding in findings.values()):
            break
    return Proof(tuple(findings.values()), lowest)


def _span(bursts: Sequence[Burst]) -> float:
    """Several periods of the rarest burst, unless the quickest make that too much work."""
    span = min(max(_PERIODS * max(burst.every for burst in bursts), _SHORTEST), _LONGEST)
    rate = sum(1 / every for every in {burst.every for burst in bursts})
    return max(min(span, _MOST_BURSTS / rate), 1.5 * max(burst.on for burst in bursts))


def _trial(plant: Plant, bursts: Sequence[Burst], timing: _Timing) -> Plant:
    """All compressors of a zone load at the lowest of their settings, where a run then starts."""
    layout, sections = Layout(plant), dict(plant.sections)
    if given := sections.get("simulation"):
        kept = {key: getattr(given, key) for key in _OF_THE_PLANT if hasattr(given, key)}
        sections["simulation"] = type(given)().model_copy(update=kept)
    machines = tuple(
        machine.model_copy(update={"load": min(machine.load, layout.zone(machine.node).pressure)})
        if not timing.start and not layout.zone(machine.node).supplies
        else machine
        for machine in plant.compressors
    )
    consumers = tuple(_consumers(plant, bursts, timing))
    return replace(plant, compressors=machines, consumers=consumers, sections=sections)


def _as_a_rise(draw: Draw) -> Draw:
    """A cycle that draws more between its times `on`, turned round."""
    if not (cycle := draw.cycle) or cycle.between <= draw.flow or cycle.on == cycle.every:
        return draw
    turned = cycle.model_copy(update={"on": cycle.every - cycle.on, "between": draw.flow})
    return replace(draw, flow=cycle.between, cycle=turned)


def _consumers(plant: Plant, bursts: Sequence[Burst], timing: _Timing) -> Iterator[Consumer]:
    """A row of tools, and a share of the peak, becomes a consumer that can be given its start."""
    taken = {consumer.name for consumer in plant.consumers}

    longest = max(burst.on for burst in bursts)

    def timed(cycle: Cycle) -> Cycle:
        return cycle.model_copy(update={"offset": timing.offset(cycle.on, cycle.every, longest)})

    def beside(consumer: Consumer, name: str, **fields: Any) -> Consumer:
        name = fresh_name(f"{consumer.name}, {name}", taken)
        return Consumer.model_construct(name=name, node=consumer.node, **fields)

    for consumer in plant.consumers:
        draws = consumer.draws
        if not any(draw.cycle for draw in draws):
            yield consumer
            continue
        for number, draw in enumerate(map(_as_a_rise, draws)):
            cycle = draw.cycle and timed(draw.cycle)
            fields = {"flow": draw.flow, "cycle": cycle, "equipment": draw.equipment}
            if number:
                yield beside(consumer, draw.name, unregulated=consumer.unregulated, **fields)
            else:
                yield consumer.model_copy(update=fields | {"tools": ()})
    nodes = {consumer.name: consumer for consumer in plant.consumers}
    for burst in (burst for burst in bursts if burst.is_peak):
        cycle = timed(Cycle.model_construct(on=burst.on, every=burst.every))
        yield beside(nodes[burst.consumer.name], burst.name, flow=burst.swing, cycle=cycle)

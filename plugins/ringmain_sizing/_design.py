"""Makes the choices in turn, and again with more or larger units where they fail."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ringmain.network import Network
from ringmain.plant import PipeElement, Plant
from ringmain.report import Finding, listed
from ringmain_sizing._brief._choices import MOST_ALIKE, Key, key_of, multiplied
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._bursts._balance import Balance, Caution, Falls
from ringmain_sizing._bursts._budget import allowed_falls, moments
from ringmain_sizing._bursts._stores import Stores
from ringmain_sizing._compressors._station import Station, capacity_findings
from ringmain_sizing._pipes._piping import Piping, size_pipes, widest_pipes
from ringmain_sizing._storage import Storage
from ringmain_sizing._treatment._assemble import Assembly
from ringmain_sizing._treatment._branches import with_branches
from ringmain_sizing._treatment._needs import frost_findings
from ringmain_sizing._treatment._plan import TreatmentPlan, TreatmentPlanner

_HEADROOMS = (1.5, 2.25)
_SAME_CAPACITY = 0.03


@dataclass(frozen=True)
class Task:
    """A brief, and what has been decided or learnt about it so far."""

    brief: Layout
    sizing: Sizing
    caution: Caution
    counts: Mapping[Key, int] = field(default_factory=dict)
    headroom: float = 1.0
    falls: Falls = field(default_factory=Falls)

    def balance(self, layout: Layout) -> Balance:
        return Balance(Stores(layout, self.sizing), self.caution, self.falls)


@dataclass(frozen=True)
class Design:
    task: Task
    station: Station
    assembly: Assembly
    storage: Storage
    balance: Balance
    """The balance of the plant with all but its pipes chosen."""
    widest: tuple[PipeElement, ...] | None
    """The pipes at their largest, where bursts or tools need them and a solve is possible."""
    findings: tuple[Finding, ...]
    twins: Mapping[str, str]
    """For each compressor that was added, the brief's one that it copies."""
    unfilled: tuple[Key, ...]
    """The brief's "auto" elements that nothing fits."""
    piping: Piping = field(default_factory=lambda: Piping(None, ()))

    @property
    def layout(self) -> Layout:
        return self.balance.layout


def best_design(brief: Layout, sizing: Sizing, caution: Caution) -> Design:
    """Where the smallest treatment takes too much of the pressure, larger units are tried."""
    task = Task(brief, sizing, caution, headroom=caution.headroom)

    def treat(layout: Layout) -> TreatmentPlan:
        return TreatmentPlanner(task.balance(layout), 1.0).treat(layout.plant.compressors)

    first = _with_pipes(_refined(_enough_units(replace(task, brief=with_branches(brief, treat)))))
    if first.piping.lacks_pressure and any(pick.entry for _, pick in first.assembly.picks):
        for headroom in (each for each in _HEADROOMS if each > caution.headroom):
            larger = replace(first.task, headroom=headroom, falls=Falls())
            design = _with_pipes(_refined(_enough_units(larger)))
            if design.piping.plant and not design.piping.lacks_pressure:
                text = (
                    "It is larger than its flow needs. That reduces its pressure drop, because "
                    "the margin is small."
                )
                names = listed([name for name, pick in design.assembly.picks if pick.entry])
                note = Finding("oversized", "info", names, text)
                return replace(design, findings=(*design.findings, note))
    return first


def _enough_units(task: Task) -> Design:
    """An element that no one unit fits becomes the fewest side by side that do, if any do."""
    design = _equipment(task)
    while True:
        task = design.task
        trials = (
            (key, count)
            for key in design.unfilled
            for count in range(task.counts.get(key, 1) + 1, MOST_ALIKE + 1)
        )
        for key, count in trials:
            trial = _equipment(replace(task, counts={**task.counts, key: count}))
            if key not in trial.unfilled:
                design = trial
                break
        else:
            return design


def _refined(design: Design) -> Design:
    """Chosen again, where a solve corrects the pressures guessed for tools and storage."""
    task, brief = design.task, design.task.brief
    learnt = replace(task, falls=design.balance.falls, counts={})
    if design.widest is None:
        return design
    if pressures := _pressures(replace(design.layout.plant, pipes=design.widest)):
        learnt = replace(learnt, brief=Layout(brief.plant, pressures))
    else:
        guessed, known = task.balance(brief), learnt.balance(brief)
        zones = [brief.zones[name] for name in brief.open_stations]
        changes = (abs(known.extra_capacity(z) - guessed.extra_capacity(z)) for z in zones)
        limits = (_SAME_CAPACITY * guessed.means[zone.name] for zone in zones)
        same_shares = [*guessed.kept.values()] == [*known.kept.values()]
        if same_shares and all(a <= b for a, b in zip(changes, limits, strict=True)):
            return design
    again = _enough_units(learnt)
    return design if again.unfilled else again


def _has_end_uses(plant: Plant) -> bool:
    return any(draw.equipment for consumer in plant.consumers for draw in consumer.draws)


def _pressures(plant: Plant) -> dict[str, float]:
    """At the consumers, if the flow of any follows its pressure."""
    if not _has_end_uses(plant):
        return {}
    state = Network(plant).solve()
    found = (
        zip(plant.consumers, state.consumer_pressures.tolist(), strict=True) if state.solved else ()
    )
    return {consumer.name: pressure for consumer, pressure in found}


def _equipment(task: Task) -> Design:
    """Everything but the pipes."""
    sizing = task.sizing
    plant, origins = multiplied(task.brief.plant, task.counts)
    start = task.brief.of(plant) if task.counts else task.brief
    planner = TreatmentPlanner(task.balance(start), task.headroom)
    station = Station(start, sizing, planner, {m.name: m for m in plant.compressors})
    plan = station.choose()
    assembly = Assembly(start, plan, station.twins)
    balance = task.balance(assembly.layout)
    supplied = all(machine.equipment for machine in plan.machines)
    findings = [*station.findings, *(plan.misses if supplied else ())]
    findings += frost_findings(plant) if plant.gas.is_air else ()
    stores, widest = balance.stores, None
    varies = stores.bursts or stores.tools or _has_end_uses(plant)
    if varies and supplied and not plan.misses:
        widest = widest_pipes(assembly.layout, sizing)
    falls = allowed_falls(balance, widest)
    storage = Storage(Balance(stores, task.caution, falls))
    layout = assembly.layout.of(storage.plant)
    findings += [*storage.findings, *capacity_findings(layout, sizing), *_shared(task.counts)]
    copies = {
        name: first for (family, name), (_, first) in origins.items() if family == "compressor"
    }
    unfilled = _unfilled(layout.plant, {miss.subject for miss in plan.misses})
    return Design(
        task=task,
        station=station,
        assembly=assembly,
        storage=storage,
        balance=replace(task, falls=falls).balance(layout),
        widest=widest,
        findings=(*findings, *assembly.findings),
        twins=copies | {name: copies.get(twin, twin) for name, twin in station.twins.items()},
        unfilled=tuple(dict.fromkeys(origins.get(key, key) for key in unfilled)),
    )


def _with_pipes(design: Design) -> Design:
    if any(finding.code == "no-fit" for finding in design.findings):
        return design
    cases = moments(design.balance, design.storage.falls, design.widest)
    piping = size_pipes(design.layout, design.task.sizing, list(cases))
    restricted = design.balance.falls.stores  # The loss on the way to these is intended.
    notes = (f for f in piping.findings if f.code != "high-drop" or f.subject not in restricted)
    return replace(design, piping=piping, findings=(*design.findings, *notes))


def _unfilled(plant: Plant, missed: set[str]) -> list[Key]:
    """Treatment that is open only because of a miss before it is left out."""
    elements: list[Any] = [machine for machine in plant.compressors if not machine.standby]
    elements += [*(unit for unit in plant.treatment if unit.name in missed), *plant.receivers]
    return [key_of(element) for element in elements if element.equipment is None]


def _shared(counts: Mapping[Key, int]) -> Iterator[Finding]:
    for (family, name), count in counts.items():
        text = f"No single {family} in the catalogues is large enough, so {count} share the flow."
        yield Finding("side-by-side", "warning", name, text)

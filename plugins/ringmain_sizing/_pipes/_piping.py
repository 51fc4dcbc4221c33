"""Sizes a plant's open pipes, or says why it cannot."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ringmain.equipment import Pipe
from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import State
from ringmain.plant import PipeElement, Plant
from ringmain.report import Finding, listed, say
from ringmain_sizing._brief._choices import catalogue_of
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._pipes._cases import LoadCase, Sizes
from ringmain_sizing._pipes._limits import Limits, Mask
from ringmain_sizing._pipes._rings import MOST_LOOPS, loops_of
from ringmain_sizing._pipes._search import PipeSearch
from ringmain_sizing._pipes._series import (
    Series,
    is_hose,
    required_wall,
    series,
    wall,
    wall_findings,
)
from ringmain_sizing._pipes._spurs import Spurs
from ringmain_sizing._pipes._vetting import MOST_NAMED, Vetting
from ringmain_sizing._rows import PipeRow


class PipingMoment(NamedTuple):
    """The worst instant of a burst, as a steady plant with the brief's nodes and pipes."""

    plant: Plant
    cause: str
    when: str
    """As a sentence begins, such as "In the bursts"."""
    injections: Mapping[str, float]
    """What the receivers at each node give."""
    firm: bool
    """A consumer that is short then is an error. Otherwise storage may yet carry it."""


@dataclass(frozen=True)
class Piping:
    plant: Plant | None
    """None if some pipe has no size."""
    findings: tuple[Finding, ...]
    rows: tuple[PipeRow, ...] = ()
    lacks_pressure: bool = False
    """Even the largest pipes leave a consumer short, always or in a burst."""
    shortfalls: tuple[Finding, ...] = ()
    """An error for each consumer that the largest pipes leave short at a `PipingMoment`."""


def size_pipes(layout: Layout, sizing: Sizing, moments: Sequence[PipingMoment]) -> Piping:
    """A plain "auto" takes the first series that can do the job, or a cheaper one with prices."""
    failed, best = [], None
    for name in _default_catalogues(layout.plant):
        if best and not (_is_priced(layout.plant, name) and math.isfinite(best[0])):
            continue
        piping = _Attempt(layout, sizing, name).run(moments)
        if not piping.plant or not name:
            failed.append(piping)
        elif best is None or _cost(layout.plant, piping.plant) < best[0]:
            best = _cost(layout.plant, piping.plant), name, piping
    if best is None:
        return failed[0]
    _, name, piping = best
    text = f'It is taken from "{name}". For another material, write "catalogue/auto".'
    note = Finding("pipe-series", "info", listed(_plain(layout.plant), most=2), text)
    return replace(piping, findings=(*piping.findings, note))


def _cost(brief: Plant, sized: Plant) -> float:
    """The cost of the pipes that are a plain "auto". It is infinite if one has no price."""
    names = set(_plain(brief))
    prices = [(pipe.chosen.price, pipe.length) for pipe in sized.pipes if pipe.name in names]
    return sum(math.inf if price is None else price * length for price, length in prices)


def _is_priced(plant: Plant, catalogue: str) -> bool:
    return any(e.equipment.price is not None for e in plant.library.choices(Pipe, catalogue))


def widest_pipes(layout: Layout, sizing: Sizing) -> tuple[PipeElement, ...] | None:
    """The pipes, with each open one at the largest size of its series; None if one has none."""
    for name in _default_catalogues(layout.plant):
        attempt = _Attempt(layout, sizing, name)
        if not attempt.vetting.errors:
            sizes = Sizes(layout.plant, attempt.choices, ())
            return sizes.elements(sizes.largest)
    return None


def _plain(plant: Plant) -> list[str]:
    return [p.name for p in plant.pipes if p.equipment is None and not catalogue_of(p.model)]


def _default_catalogues(plant: Plant) -> list[str]:
    """Those that a plain "auto" may mean: the brief's own first, then those with prices.

    Hose is meant only if there is no other.
    """
    if not _plain(plant):
        return [""]
    entries = plant.library.choices(Pipe)
    fixed = {catalogue_of(entry.model) for entry in entries if not is_hose(entry.equipment)}
    priced = [entry for entry in entries if entry.equipment.price is not None]
    models = [pipe.model for pipe in plant.pipes] + [entry.model for entry in (*priced, *entries)]
    names = filter(None, dict.fromkeys(map(catalogue_of, models)))
    return [name for name in names if name in fixed or not fixed]


def demands(plant: Plant, factor: float) -> Array:
    """Each consumer's mean flow, with what it draws multiplied by `factor`."""
    flows = np.array([consumer.mean_flow for consumer in plant.consumers])
    return np.where(flows > 0, factor * flows, flows)


class _Attempt:
    def __init__(self, layout: Layout, sizing: Sizing, catalogue: str) -> None:
        self.layout, self.plant = layout, layout.plant
        self.sizing, self.catalogue = sizing, catalogue
        self.open: Mask = np.array([p.equipment is None for p in self.plant.pipes], dtype=bool)
        tops = {name: zone.top for name, zone in layout.zones.items()}
        self.tops = [tops[layout.zone(pipe.start).name] for pipe in self.plant.pipes]
        self.vetting = Vetting(layout, self.open)
        self.shortfalls: list[Finding] = []
        self.choices = self._series()

    def run(self, moments: Sequence[PipingMoment]) -> Piping:
        plant, vetting = self.plant, self.vetting
        if vetting.errors:
            return Piping(None, tuple(vetting.errors))
        loops = loops_of(plant)
        sizes = Sizes(plant, self.choices, loops.rings)
        network = sizes.network(plant, sizes.largest)
        hoses = np.array([is_hose(pipe.chosen) for pipe in network.plant.pipes], dtype=bool)
        given = [moment.injections for moment in moments]
        least = sizes.levelled(self._least(hoses, surges := Spurs(self.layout).surges(given)))
        if vetting.errors:
            return Piping(None, tuple(vetting.errors))
        state = network.solve(grown := demands(plant, 1 + self.sizing.growth))
        if not state.solved:
            return Piping(None, state.failures)
        limits = Limits(self.layout, self.sizing, state, self.open, hoses)
        short = vetting.vet(limits, state)
        if vetting.errors:
            return Piping(None, (*vetting.errors, *vetting.notes), lacks_pressure=short)
        normal = LoadCase(sizes, plant, limits, grown)
        search = PipeSearch(normal, least, state)
        self._serve_others(search, normal, loops.rings, moments)
        if vetting.errors:
            return Piping(None, (*vetting.errors, *vetting.notes), lacks_pressure=True)
        done = search.state.plant
        vetting.notes += wall_findings(
            self.layout, [pipe for pipe in plant.pipes if pipe.equipment]
        )
        looped = [n for pipes in (*loops.rings, loops.mesh) for n in pipes]
        vetting.notes += [*self._idle(search, [*looped, *surges]), *self._mesh(loops.mesh)]
        rows = tuple(self._rows(search, least, hoses))
        return Piping(
            done, tuple(vetting.notes), rows, bool(self.shortfalls), tuple(self.shortfalls)
        )

    def _serve_others(
        self,
        search: PipeSearch,
        normal: LoadCase,
        rings: Sequence[list[int]],
        moments: Sequence[PipingMoment],
    ) -> None:
        """The bursts, and then each leg of a ring closed, the busiest first."""
        limits, flows = normal.limits, np.abs(search.state.pipe_flows)
        bursts = {
            LoadCase(normal.sizes, moment.plant, limits.for_a_while(), cause=moment.cause): moment
            for moment in moments
        }
        closures = {
            replace(normal, limits=limits.for_a_while(), closed=leg, cause="ring"): ring
            for ring in rings
            if self.sizing.ring_redundancy and self.open[ring].any()
            for leg in sorted(ring, key=lambda leg: -flows[leg])
        }
        refused: list[list[int]] = []

        def admit(case: LoadCase, largest: State) -> bool:
            if case in bursts:
                short = list(self.vetting.short(case.limits, largest, bursts[case].when))
                if bursts[case].firm:
                    self.vetting.errors += short[:1]
                elif case.cause == "burst":
                    self.shortfalls += short
            elif not largest.solved or (case.limits.of(largest).pressure > 0).any():
                if (ring := closures[case]) not in refused:
                    refused.append(ring)
                    self.vetting.no_redundancy(case, largest, all_open=bool(self.open[ring].all()))
                return False
            if largest.solved:
                case.limits.ease_to(largest)
            return largest.solved

        search.also_serve([*bursts, *closures], admit)

    def _series(self) -> list[Series]:
        known: dict[tuple[str | None, float], Series] = {}
        for pipe, top in zip(self.plant.pipes, self.tops, strict=True):
            if pipe.equipment is None and (pipe.model, top) not in known:
                catalogue = catalogue_of(pipe.model) or self.catalogue
                found = series(self.plant, self.sizing, catalogue, top)
                if isinstance(found, str):
                    self.vetting.errors.append(Finding("no-fit", "error", pipe.name, found))
                known[pipe.model, top] = () if isinstance(found, str) else found
        return [
            () if pipe.equipment else known[pipe.model, top]
            for pipe, top in zip(self.plant.pipes, self.tops, strict=True)
        ]

    def _least(self, hoses: Mask, surges: Mapping[int, float]) -> Indices:
        """The smallest size of each fixed line that keeps a surge within the speed limit."""
        plant, choices = self.plant, self.choices
        least = np.zeros(len(choices), dtype=np.intp)
        fastest = self.sizing.max_velocity or plant.max_velocity
        for number, flow in surges.items():
            if hoses[number]:
                continue
            pipe = plant.pipes[number]
            density = plant.gas.density(self.layout.zone(pipe.start).pressure, plant.temperature)
            bores = np.array([entry.equipment.diameter for entry in choices[number]])
            speeds = flow / (density * math.pi / 4 * bores**2)
            least[number] = np.count_nonzero(speeds > fastest)
            if len(bores) and least[number] == len(bores):
                self.vetting.too_fast(pipe.name, choices[number][-1].model, speeds[-1], fastest)
        return least

    def _idle(self, search: PipeSearch, in_use: list[int]) -> Iterator[Finding]:
        flows = np.abs(search.state.pipe_flows)
        still = self.open & (flows <= 1e-9 * flows.max(initial=0)) & (search.places == 0)
        still[in_use] = False
        if names := [self.plant.pipes[n].name for n in np.flatnonzero(still)]:
            text = "It carries no flow, so it gets the smallest size. Give it a flow or a model."
            yield Finding("idle-pipe", "warning", listed(names, most=MOST_NAMED), text)

    def _mesh(self, mesh: list[int]) -> Iterator[Finding]:
        if names := [self.plant.pipes[n].name for n in mesh if self.open[n]]:
            text = (
                f"They form more than {MOST_LOOPS} loops, so each is sized for its own flow, with "
                "no leg closed. A pipe with little flow gets a small bore. To prevent that, set "
                "min_bore."
            )
            yield Finding("mesh", "info", listed(names, most=MOST_NAMED), text)

    def _rows(self, search: PipeSearch, least: Indices, hoses: Mask) -> Iterator[PipeRow]:
        state, done = search.state, search.state.plant
        columns = (state.pipe_flows, state.pipe_velocities, state.pipe_drops, search.places)
        rows = zip(done.pipes, self.tops, *(column.tolist() for column in columns), strict=True)
        for n, (element, top, flow, speed, drop, place) in enumerate(rows):
            pipe, limit = element.chosen, "brief"
            if self.open[n]:
                floor = "surge" if place else "smallest" if hoses[n] else "min_bore"
                limit = search.causes[n] if place > least[n] else floor
            yield PipeRow(
                element.name, element.model, _size_name(pipe), pipe.diameter, element.length,
                flow, speed, drop, wall(pipe), required_wall(done, pipe, top), limit,
            )  # fmt: skip


def _size_name(pipe: Pipe) -> str:
    names = pipe.name or "-", pipe.us_name or pipe.name or "-"
    return say("{names:metric_or_us}", names=names) if pipe.us_name else names[0]

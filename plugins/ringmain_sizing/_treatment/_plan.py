"""Follows the air from the sources, and fills each line of treatment on the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf, isnan, nan

from ringmain.equipment import Cooler, Dryer, Filter, Performance
from ringmain.network import Air
from ringmain.plant import CompressorElement, Supply
from ringmain.report import Finding
from ringmain_sizing._brief._demand import Flows, purge_of, region_flows, zone_flows
from ringmain_sizing._brief._layout import outlet
from ringmain_sizing._bursts._balance import Balance
from ringmain_sizing._treatment._lines import Line, Lines
from ringmain_sizing._treatment._needs import HOT, USUAL_DEW_POINT, Needs, cold_pipes, needs_of
from ringmain_sizing._treatment._train import NoFit, Slot, Train, TrainSearch, compression_power
from ringmain_sizing.rules import drop_allowance

_USUAL_APPROACH = 8.0  # K above the site, for a compressor that is not chosen yet
_MOST_PASSES = 8
_MUCH_LARGER = 1.5
_MOST_PURGE_STEPS = 200
_Feed = tuple[Air, float]
"""Air at a pressure."""
_Machines = Mapping[str, CompressorElement]


@dataclass(frozen=True)
class TreatmentPlan:
    machines: tuple[CompressorElement, ...]
    trains: Mapping[Line, Train]
    misses: tuple[Finding, ...]
    draws: Mapping[str, Flows]
    """The flows of each zone, with the purge of these dryers."""
    purges: Mapping[Line, Sequence[float]]
    """The purge of each unit in a train."""
    power: float
    """What the treatment draws, with the compression of its purge and of the pressure it loses."""
    for_bursts: frozenset[Line]
    """The lines that bursts make much larger."""


class TreatmentPlanner:
    def __init__(self, balance: Balance, headroom: float) -> None:
        layout, sizing = balance.layout, balance.sizing
        self.layout, self.plant, self.sizing, self.headroom = layout, layout.plant, sizing, headroom
        self.balance = balance
        self.lines = Lines(layout)
        self._routes = layout.routes() if self.plant.treatment else {}
        self._zone_flows = zone_flows(layout)
        flows = {name: draw._replace(purge=0.0) for name, draw in region_flows(layout).items()}
        self._draws = {name: draw.required(sizing) for name, draw in flows.items()}
        self._means = {name: draw.mean(sizing) for name, draw in flows.items()}
        self._peaks = {name: self._means[name] + more for name, more in balance.surges().items()}
        self._stored = {layout.region[receiver.node] for receiver in self.plant.receivers}
        self._tools = dict.fromkeys(flows, 0.0)
        for tool in balance.stores.tools:
            region = layout.region[tool.consumer.node]
            self._tools[region] = max(self._tools[region], tool.above_mean)
        self._for_bursts: set[Line] = set()
        self._piped = {layout.region[pipe.start] for pipe in self.plant.pipes}
        self._needs: dict[str, Needs] = {
            name: needs_of(consumers, self.plant.temperature)
            for name, consumers in self.lines.consumers.items()
        }
        self._frost: dict[str, float] = {}
        """For each region with a pipe below freezing, its lowest temperature."""
        for pipe, coldest in cold_pipes(self.plant):
            region = layout.region[pipe.start]
            self._frost[region] = min(coldest, self._frost.get(region, inf))
        self._searched: dict[object, Train | NoFit] = {}

    def treat(self, machines: tuple[CompressorElement, ...]) -> TreatmentPlan:
        """A line must carry its own purge, so this goes round until no purge grows."""
        named = {machine.name: machine for machine in machines}
        totals: dict[Line, float] = {}
        purges: dict[Line, list[float]] = {}
        trains: dict[Line, Train] = {}
        misses: list[Finding] = []
        for _ in range(_MOST_PASSES * self.plant.gas.is_air):
            trains, misses = self._pass(named, totals)
            demands = self.lines.demands(self._draws, totals)
            used = {line: demands[line] - totals.get(line, 0.0) for line in trains}
            purges = {line: self._purges(line, trains[line], used[line]) for line in trains}
            if all(sum(flows) <= 1.0001 * totals.get(x, 0.0) for x, flows in purges.items()):
                break
            totals = {x: max(sum(flows), totals.get(x, 0.0)) for x, flows in purges.items()}
        return TreatmentPlan(
            machines, trains, tuple(misses), self._with_purges(trains, purges), purges,
            sum(self._power(train, purges[line]) for line, train in trains.items()),
            frozenset(self._for_bursts),
        )  # fmt: skip

    def _purges(self, line: Line, train: Train, used: float) -> list[float]:
        """What each unit lets out at the zone's pressure, so that `used` kg/s leave the last."""
        purges = []
        for pick in reversed(train.picks):
            inlet, purge = replace(pick.inlet, pressure=self.layout.zone(line.end).pressure), 0.0
            for _ in range(_MOST_PURGE_STEPS):
                before, purge = purge, pick.unit.purge_at(replace(inlet, mass_flow=used + purge))
                if abs(purge - before) <= 1e-7 * purge:
                    break
            used += purge
            purges.append(purge)
        return purges[::-1]

    def _power(self, train: Train, purges: Sequence[float]) -> float:
        if not train.picks:
            return 0.0
        plant, inlet = self.plant, train.picks[0].inlet
        lost = compression_power(plant, inlet.mass_flow, inlet.pressure / train.stream.pressure)
        purged = compression_power(plant, sum(purges), inlet.pressure / plant.site.pressure)
        return lost + purged + sum(pick.treated.power for pick in train.picks)

    def _with_purges(
        self, trains: Mapping[Line, Train], purges: Mapping[Line, Sequence[float]]
    ) -> dict[str, Flows]:
        added: dict[str, float] = {}
        for line, train in trains.items():
            elements = (pick.slot.element for pick in train.picks if pick.slot.element)
            counted = sum(purge_of(self.layout, element) for element in elements)
            added[line.end] = added.get(line.end, 0.0) + sum(purges[line]) - counted
        return zone_flows(self.layout, added) if any(added.values()) else self._zone_flows

    def _pass(
        self, machines: _Machines, purges: Mapping[Line, float]
    ) -> tuple[dict[Line, Train], list[Finding]]:
        demands, means, peaks = (
            self.lines.demands(draws, purges) for draws in (self._draws, self._means, self._peaks)
        )
        surges = {x: max(peaks[x], means[x] + self._largest_tool(x)) for x in self.lines.order}
        trains: dict[Line, Train] = {}
        pushed: dict[Line, float] = {}
        misses = []
        for line in self.lines.order:
            feeds = [x for x in self.lines.into[line.start or ""] if x in trains]
            if line.start and not feeds:
                continue
            arriving = (
                _worst([(trains[x].air, trains[x].stream.pressure) for x in feeds])
                if feeds
                else None
            )
            pushed[line] = self._pushed(line, machines, pushed, demands)
            steady = max(pushed[line], demands[line], 1e-6)
            flow = max(steady, surges[line])
            self._for_bursts -= {line}
            self._for_bursts |= {line} if flow > _MUCH_LARGER * steady else set()
            air, pressure = self._inlet(line, machines, arriving)
            found = self._search(line, Train.empty(self.plant, air, flow, pressure))
            if isinstance(found, NoFit):
                subject = found.args[0] or (line.units or line.sources)[-1].name
                misses.append(Finding("no-fit", "error", subject, found.args[1]))
            else:
                trains[line] = found
        return trains, misses

    def _pushed(
        self,
        line: Line,
        machines: _Machines,
        pushed: Mapping[Line, float],
        demands: Mapping[Line, float],
    ) -> float:
        """What loaded compressors drive through it, if no consumer comes before it."""
        if line.sources:
            own = [machines[s.name] for s in line.sources if isinstance(s, CompressorElement)]
            duty = self.layout.capacity([machine for machine in own if not machine.standby])
            return duty or max((self.layout.capacity([m]) for m in own), default=0.0)
        lines = self.lines
        if line.start in lines.consumers or line.start is None:
            return 0.0
        feeds = [x for x in lines.into[line.start] if x in pushed]
        total = sum(pushed[x] for x in feeds if x in lines.on_duty) or max(pushed[x] for x in feeds)
        return total * demands[line] / (sum(demands[x] for x in lines.out[line.start]) or 1.0)

    def _largest_tool(self, line: Line) -> float:
        """What one tool adds to the mean flow, unless a receiver stands between."""
        if line.end in self._stored:
            return 0.0
        return max([self._tools[line.end], *map(self._largest_tool, self.lines.out[line.end])])

    def _inlet(self, line: Line, machines: _Machines, arriving: _Feed | None) -> _Feed:
        if line.sources and not line.is_regulator:
            return _worst(
                [
                    (Air.from_supply(self.plant, s), s.pressure)
                    if isinstance(s, Supply)
                    else self._compressed(machines[s.name], arriving)
                    for s in line.sources
                ]
            )
        assert arriving is not None
        air, pressure = arriving
        if line.start in self._piped:  # Pipes are not relied on to cool the air.
            air = air._replace(temperature=max(air.temperature, self.plant.temperature))
        if line.is_regulator:
            return air, min(pressure, line.sources[0].pressure)
        lengths = [self._routes.get(unit.start, (0.0, ""))[0] for unit in line.units]
        allowed = self.sizing.max_drop
        share = sum(
            allowed / pressure if allowed else drop_allowance(length)
            for length in lengths
            if length
        )
        return air, pressure * max(1 - float(share), 0.5)

    def _compressed(self, machine: CompressorElement, arriving: _Feed | None) -> _Feed:
        usual = self.plant.site.temperature + _USUAL_APPROACH
        running = self.layout.full_load(machine) or Performance(
            mass_flow=0.0, power=0.0, outlet_temperature=usual
        )
        drawn = arriving[0] if arriving else Air.at_intake(self.plant)
        return drawn.compressed(machine.equipment, running, machine.load)[0], machine.load

    def _wanted(self, region: str, *, drying: bool, frost: bool) -> Needs:
        """The needs here and past regulators. A dryer also serves lines that have no dryer.

        With `frost`, no water may condense in a pipe that is below freezing.
        """
        needs = self._needs.get(region, Needs())
        if frost and region in self._frost:
            needs = needs.plus(Needs(frozenset({(self._frost[region], inf)})))
        for line in self.lines.out[region]:
            if line.is_regulator:
                beyond = self._wanted(line.end, drying=drying, frost=frost)
                needs = needs.plus(beyond.below(line.sources[0].pressure))
            elif drying and line.units and not _dries(line):
                beyond = self._wanted(line.end, drying=True, frost=frost)
                needs = needs.plus(Needs(beyond.dew_points))
        return needs

    def _search(self, line: Line, start: Train) -> Train | NoFit:
        if line.is_regulator:
            return start
        if (
            key := (line, start.stream.mass_flow, start.stream.pressure, str(start.air))
        ) not in self._searched:
            top = self.layout.zone(outlet((line.units or line.sources)[-1])).top
            search = TrainSearch(self.plant, self.sizing, top, self.headroom)
            found: Train | NoFit
            try:
                found = search.best(start, *self._task(line, start), filtered=self._filtered(line))
            except NoFit as miss:
                found = miss
            self._searched[key] = found
        return self._searched[key]

    def _filtered(self, line: Line) -> bool:
        """Whether all its air passes a filter of the brief before it is used."""
        onward = self.lines.out[line.end]
        filters = all(any(unit.interface is Filter for unit in x.units) for x in onward)
        return filters and line.end not in self.lines.consumers

    def _task(self, line: Line, start: Train) -> tuple[list[Slot], Needs]:
        slots = [Slot(unit.interface, unit) for unit in line.units]
        needs = self._wanted(line.end, drying=_dries(line), frost=start.stream.water is not None)
        ahead = [*line.units, *(unit for x in self.lines.out[line.end] for unit in x.units)]
        cooled = any(unit.interface is Cooler for unit in ahead)
        compressed = any(isinstance(source, CompressorElement) for source in line.sources)
        if compressed and not cooled and start.air.temperature > self.plant.site.temperature + HOT:
            slots.insert(0, Slot(Cooler))
        if not _dries(line) and start.dew_misses(needs):
            slots.append(Slot(Dryer))
        if not needs.dew_points and any(
            u.interface is Dryer and not u.equipment for u in line.units
        ):
            needs = needs._replace(dew_points=frozenset({(USUAL_DEW_POINT, inf)}))
        return slots, needs


def _dries(line: Line) -> bool:
    return any(unit.interface is Dryer for unit in line.units)


def _worst(feeds: Sequence[_Feed]) -> _Feed:
    """Any one of several feeds may be alone in running."""
    airs, pressures = zip(*feeds, strict=True)
    worst = (nan if any(map(isnan, values)) else max(values) for values in zip(*airs, strict=True))
    return Air(*worst), min(pressures)

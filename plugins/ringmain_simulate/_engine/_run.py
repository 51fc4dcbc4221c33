"""One simulation of a plant on a demand, as plain numbers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ringmain.commands import Progress
from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import Graph
from ringmain.plant import Plant
from ringmain.units import HOUR
from ringmain_simulate._engine._integrator import Integrator, Trace
from ringmain_simulate._engine._kernel._records import FED, FIRST_SLOT, LEAKED, PURGED, STATION
from ringmain_simulate._engine._links import Links
from ringmain_simulate._engine._machines import Machine
from ringmain_simulate._engine._master import Commander
from ringmain_simulate._engine._model import Setup, build, prepare
from ringmain_simulate._engine._schedule import Adjustment
from ringmain_simulate.demand import Demand
from ringmain_simulate.settings import Simulation
from ringmain_simulate.tariff import Bill, Tariff, quarters, week_clock

_ROUNDING = 1e-7
"""Demand that is not met, below this share of a consumer's, is the solver's rounding."""


@dataclass(frozen=True, kw_only=True)
class Duty:
    """What one machine did, in SI."""

    machine: Machine
    energy: float
    idle_energy: float
    full_load_energy: float
    """What the gas that it supplied would have taken at full load."""
    vented_energy: float
    """The part of its energy that went into the gas that it vented."""
    supplied: float
    vented: float
    loaded_time: float
    idle_time: float
    load_cycles: int
    unloadings: int
    starts: int
    hurries: int
    """How often it was wanted again within a second of unloading."""
    reached: float
    """When the node that it senses first had its load pressure; infinite if never."""
    lowest: float
    lowest_at: float
    """The lowest pressure there since then, and its time."""
    longest_below: float
    """The longest time since then for which that node stayed below its load pressure."""
    waiting_time: float
    """For which it was wanted but could not start yet."""
    quarter_energies: Array = field(repr=False)
    quarter_supplied: Array = field(repr=False)
    logged_powers: Array = field(repr=False)
    """The mean between each two `log_edges`."""


@dataclass(frozen=True, kw_only=True)
class Run:
    """What the plant did, in SI. Masses are in kg. Arrays follow the nodes or the consumers."""

    duration: float
    energy: float
    """The energy of compressors, boosters and treatment."""
    treatment_energy: float
    bill: Bill
    yearly_cost: float | None
    """The energy of `hours_per_year`, and twelve months of the demand charge."""
    per_year: float
    """How many such periods make a year."""
    time_below: float
    """With a consumer below its `min_pressure`."""
    fed: float
    """By fixed supplies and injections, less what the supplies took back."""
    used: float
    leaked: float
    purged: float
    unmet: float
    """Wanted at a node that was empty."""
    stored: float
    duties: tuple[Duty, ...]
    """Without the boosters, in the order in which they load."""
    boosters: tuple[Duty, ...]
    node_lowest: Array = field(repr=False)
    node_mean: Array = field(repr=False)
    node_highest: Array = field(repr=False)
    consumer_used: Array = field(repr=False)
    consumer_unmet: Array = field(repr=False)
    """In a plant with no consumers, these two have one item, for the whole demand."""
    consumer_time_below: Array = field(repr=False)
    quarters: Array = field(repr=False)
    quarter_energies: Array = field(repr=False)
    logged_pressures: Array = field(repr=False)
    """The station's mean between each two `log_edges`."""
    logged_fed: Array = field(repr=False)
    """The mean flow from fixed supplies and injections between each two `log_edges`."""
    demand: Demand = field(repr=False)
    setup: Setup = field(repr=False)
    links: Links = field(repr=False)
    integrator: Integrator = field(repr=False)

    @property
    def plant(self) -> Plant:
        return self.setup.plant

    @property
    def graph(self) -> Graph:
        return self.setup.graph

    @property
    def settings(self) -> Simulation:
        return self.setup.settings

    @property
    def node_zones(self) -> Indices:
        """A number from zero for each node, shared by those that have the same sources."""
        return np.asarray(np.asarray(self.integrator.model.nodes)["zone"][: len(self.node_mean)])

    @property
    def demand_pressures(self) -> Array:
        """For each consumer, the pressure at which its `unregulated` use draws the stated flow."""
        return self.setup.demand_pressures

    @property
    def min_pressure(self) -> float:
        """Like the next two, at the node of the first compressor on duty."""
        return float(self.node_lowest[self.setup.station])

    @property
    def mean_pressure(self) -> float:
        return float(self.node_mean[self.setup.station])

    @property
    def max_pressure(self) -> float:
        return float(self.node_highest[self.setup.station])

    @property
    def consumer_lowest(self) -> Array:
        return np.asarray(self.node_lowest[self.graph.consumers])

    @property
    def margin(self) -> float:
        """The least by which a consumer stays above its `min_pressure`; infinite with none."""
        needs = self.graph.min_pressures
        return float((self.consumer_lowest - needs)[needs > 0].min(initial=math.inf))

    @property
    def watches(self) -> Any:
        """The records of each consumer's need, and then of each machine's load pressure."""
        return self.integrator.model.watches

    @property
    def volume(self) -> float:
        """The volume of all receivers and pipes."""
        return float(self.links.volumes.sum())

    @property
    def steps(self) -> int:
        """How many steps in time were tried."""
        clock: Any = self.integrator.model.clock
        return int(clock["attempts"][0])

    @property
    def cost(self) -> float | None:
        """For the simulated period; None without a price."""
        return self.bill.cost

    @property
    def supplied(self) -> float:
        return self.fed + sum(duty.supplied for duty in self.duties)

    @property
    def vented(self) -> float:
        """What machines compressed and blew off. It is no part of `supplied`."""
        return sum((duty.vented for duty in self.duties + self.boosters), 0.0)

    @property
    def consumed(self) -> float:
        return self.used + self.leaked + self.purged

    def replay(self, start: float, end: float, nodes: Sequence[int] = ()) -> Trace:
        """Every step between two times, with the pressures of `nodes`."""
        return self.integrator.replay(start, end, nodes)


def run_plant(
    plant: Plant,
    demand: Demand,
    settings: Simulation | None = None,
    tariff: Tariff | None = None,
    *,
    adjustments: Mapping[str, Adjustment] | None = None,
    like: Run | None = None,
    log_edges: Array | None = None,
    progress: Progress | None = None,
    history: bool = False,
    screening: bool = False,
) -> Run:
    """Simulate a plant. `settings` and `tariff` stand in for its file's. Raises InputError.

    `like` is a run with the same treatment and boosters, whose steady states are used again.
    `log_edges` are rising times between which powers and the station's pressure are averaged.
    With `history`, the integrator keeps that of the whole run. With `screening`, a compressor with
    next to no storage is refused and such a booster is averaged, because their cycles take long.
    """
    settings = settings or plant.section("simulation", Simulation) or Simulation()
    tariff = tariff or plant.section("tariff", Tariff) or Tariff()
    air = like.setup.air if like else None
    setup = prepare(plant, demand, settings, adjustments or {}, air, screening)
    edges = np.zeros(0) if log_edges is None else np.clip(log_edges, 0.0, demand.duration)
    quarter_edges = quarters(demand.duration, demand.start)
    marks = np.union1d(quarter_edges, edges)
    commander = Commander(setup.graph, settings.sequencer, setup.machines, week_clock(demand.start))
    model, links = build(setup, marks, commander)
    nodes: Any = model.nodes
    first_masses = nodes["old_mass"].copy()
    integrator = Integrator(setup, model, commander)
    integrator.run(progress, history=history)

    by_quarter = np.add.reduceat(model.binned, np.searchsorted(marks, quarter_edges[:-1]))
    sums = np.vstack([np.zeros(model.binned.shape[1]), model.binned.cumsum(axis=0)])
    logged = np.diff(sums[np.searchsorted(marks, edges)], axis=0) / np.diff(edges)[:, None]
    duties = _duties(integrator, quarter_edges, by_quarter, logged)
    treatment = _treatment_energies(setup, by_quarter, np.diff(quarter_edges))
    energies = treatment + sum(duty.quarter_energies for duty in duties)
    bill = tariff.bill(quarter_edges, energies, demand.start)
    own, totals = nodes[: len(setup.graph.names)], model.rates[2]
    lowest, highest = (_at_settings(setup, own, own[name]) for name in ("lowest", "highest"))
    used, unmet = _by_consumer(setup, totals[model.binned.shape[1] :])
    count, watches = len(plant.consumers), np.asarray(model.watches)
    fails = lowest[setup.graph.consumers] < setup.graph.min_pressures
    below = np.where(fails, watches["time_below"][:count], 0.0)
    return Run(
        duration=demand.duration,
        energy=float(energies.sum()),
        treatment_energy=float(treatment.sum()),
        bill=bill,
        yearly_cost=bill.yearly_cost(demand.duration, settings.hours_per_year),
        per_year=settings.hours_per_year * HOUR / demand.duration,
        time_below=float(min(np.asarray(model.clock)["time_below"][0], below.sum())),
        fed=float(totals[FED] - min(totals[LEAKED], 0.0)),  # An empty riser draws air in.
        used=float(used.sum()),
        leaked=max(float(totals[LEAKED]), 0.0),
        purged=float(totals[PURGED]),
        unmet=float(unmet.sum()),
        stored=float((nodes["old_mass"] - first_masses).sum()),
        duties=tuple(duty for duty in duties if duty.machine.element.start is None),
        boosters=tuple(duty for duty in duties if duty.machine.element.start is not None),
        node_lowest=lowest,
        node_mean=np.clip(own["pressure_integral"] / demand.duration, lowest, highest),
        node_highest=highest,
        consumer_used=used,
        consumer_unmet=unmet,
        consumer_time_below=below,
        quarters=quarter_edges,
        quarter_energies=energies,
        logged_pressures=logged[:, STATION],
        logged_fed=logged[:, FED],
        demand=demand,
        setup=setup,
        links=links,
        integrator=integrator,
    )


def _duties(integrator: Integrator, edges: Array, by_quarter: Array, logged: Array) -> list[Duty]:
    setup = integrator.setup
    records: Any = integrator.model.machines
    watches: Any = integrator.model.watches[len(setup.plant.consumers) :]
    duties = [
        Duty(
            machine=machine,
            energy=float(by_quarter[:, record["slot"]].sum()),
            idle_energy=float(record["idle_energy"]),
            full_load_energy=float(record["full_load_energy"]),
            vented_energy=float(record["vented_energy"]),
            vented=float(record["vented"]),
            supplied=float(by_quarter[:, record["slot"] + 1].sum()),
            loaded_time=round(float(record["loaded_time"]), 6),
            idle_time=round(float(record["idle_time"]), 6),
            load_cycles=int(record["load_cycles"]),
            unloadings=int(record["unloadings"]),
            starts=int(record["starts"]),
            hurries=int(record["hurries"]),
            reached=float(watch["reached"]),
            lowest=max(float(watch["worst"]), setup.plant.site.pressure),
            lowest_at=float(watch["worst_at"]),
            longest_below=float(watch["longest_spell"]),
            waiting_time=float(record["waiting_time"]),
            quarter_energies=by_quarter[:, record["slot"]],
            quarter_supplied=by_quarter[:, record["slot"] + 1],
            logged_powers=logged[:, record["slot"]],
        )
        for machine, record, watch in zip(setup.machines, records, watches, strict=True)
    ]
    return [_as_if_cycling(duty, np.diff(edges)) for duty in duties]


def _as_if_cycling(duty: Duty, spans: Array) -> Duty:
    """A booster that is averaged has the times that its cycles would have."""
    machine, behaviour = duty.machine, duty.machine.averaged
    if (
        not behaviour
        or behaviour.blow_off
        or not (least := machine.capacity * behaviour.curve[0][0])
    ):
        return duty
    loaded = min(float(np.minimum(duty.quarter_supplied / least, spans).sum()), duty.loaded_time)
    idle = duty.loaded_time - loaded if behaviour.stop_after else 0.0
    return replace(duty, loaded_time=loaded, idle_time=idle, idle_energy=idle * machine.idle_power)


def _treatment_energies(setup: Setup, by_quarter: Array, spans: Array) -> Array:
    """A dryer's power follows its flow slowly, so it is taken at each quarter hour's mean."""
    masses = np.abs(by_quarter[:, FIRST_SLOT + 2 * len(setup.machines) :].T)
    energies = np.zeros(len(spans))
    for element, mass in zip(setup.plant.treatment, masses, strict=True):
        energies += spans * setup.air.power(element.name, mass / spans)
    return energies


def _by_consumer(setup: Setup, totals: Array) -> tuple[Array, Array]:
    """What each got and what it lacked. With no consumers, one item stands for the demand."""
    owners = np.array([part.consumer or 0 for part in setup.schedule.parts], dtype=np.intp)
    used, unmet = (np.bincount(owners, totals[side::2]).astype(float) for side in (0, 1))
    return used, np.where(unmet > _ROUNDING * (used + unmet), unmet, 0.0)


def _at_settings(setup: Setup, nodes: Any, pressures: Array) -> Array:
    """A switching is found within a node's precision, so a pressure that near is the setting."""
    plant = setup.plant
    settings = np.unique(
        [
            plant.site.pressure,
            *(p for item in setup.machines for p in (item.load, item.set_point, item.ceiling)),
            *(element.pressure for element in plant.supplies),
            *(element.pressure for element in plant.regulators),
        ]
    )
    pressures = np.maximum(pressures, plant.site.pressure)
    nearest = settings[np.searchsorted((settings[1:] + settings[:-1]) / 2, pressures)]
    return np.where(np.abs(pressures - nearest) < 2.1 * nodes["precision"], nearest, pressures)

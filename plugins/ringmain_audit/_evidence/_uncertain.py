"""What is uncertain in one audit, and the plant as it would be at each end of each doubt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ringmain.plant import CompressorElement, Plant
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._evidence._fit import Fit
from ringmain_audit._model._adjusted import adjusted, scaled, with_machines
from ringmain_audit._model._case import Case
from ringmain_audit._model._layout import storage, with_storage
from ringmain_simulate.demand import Demand

_FROM_FILE = (0.72, 1.45)
"""The factors between which a storage or an idle power lies that nothing has measured."""
_TIMED = 0.1
_SEEN_IDLE, _SEEN_BLOWDOWN, _STATED_BLOWDOWN = 0.03, 0.05, 0.3
_USUAL_BLOWDOWN = 40.0
"""Seconds that an oil-injected machine may take, if the file does not say."""
_RATED_FLOW, _METERED_FLOW = 0.05, 0.03
"""The first is the tolerance of ISO 1217 for machines of 1.5 to 15 m3/min."""
_POWER_FACTOR, _DRIVE_AMPS = (0.9, 1.06), (0.6, 1.15)
_IDLE_POWER_FACTOR = 0.75
"""How far an idling motor's power factor may fall below the loaded one's."""
_STATED_DEMAND = 0.1
_SWING = 0.12
"""The share by which the demand is taken to swing within a quarter hour."""
_AS_LOGGED = 0.02
LEAKS = "leaks"


@dataclass(frozen=True)
class Uncertainty:
    name: str
    cure: str
    """How to measure it."""
    ends: tuple[Case, ...]
    """The plant with this input at its lowest and at its highest."""
    by_peaks: bool = False
    """Its effect rests on the highest peaks, which a sample of the demand does not hold."""


def uncertainties(base: Baseline) -> Iterator[Uncertainty]:
    duties = base.present.run.duties
    if any(duty.load_cycles > 1 for duty in duties):
        yield _storage(base)
    if any(duty.idle_time > 0 for duty in duties):
        yield _idle(base)
        yield from _blowdown(base)
    yield _flow(base)
    seen = base.observed
    if seen and seen.log.assumed_factor:
        yield _power_factor(base, seen.log.assumed_factor, seen.log.drive_amps)
    if base.leakage.flow:
        ends = (
            base.version(base.plant, leaks=f, infer=False) for f in base.leakage.doubt if f != 1
        )
        cure = "time a load cycle or a bleed-down with all users off"
        if base.leakage.tested is not None:
            cure = "repeat the timed test, or meter the flow with all users off"
        yield Uncertainty(LEAKS, cure, tuple(ends))
    if seen:
        yield from _peaks(base.present)
    else:
        present, names = base.present, [consumer.name for consumer in base.plant.consumers]
        ends = (present.with_uses(dict.fromkeys(names, f)) for f in _around(_STATED_DEMAND))
        yield Uncertainty("demand", "log the compressors' power for a week", tuple(ends))


def _around(error: float) -> tuple[float, float]:
    return 1 / (1 + error), 1 + error


def _peaks(present: Case) -> Iterator[Uncertainty]:
    """A log's demand is in quarter hours, but a shorter peak can start a machine."""
    machines, demand = present.machines, present.demand
    if len(machines) < 2:
        return
    cure = "log the flow or the pressure every few seconds"
    swings = np.resize(1 + _SWING * np.array([-1.0, 1, 0, 1, 0, -1]), len(demand.flows))
    uneven = Demand(demand.times, demand.flows * swings)
    yield Uncertainty("short peaks", cure, (replace(present, demand=uneven),))
    # A measure may leave a machine that runs now unneeded, and people may then switch it off.
    by_hand = present.idling_by_hand
    spare = [name for name in by_hand if name != machines[0].element.name]
    needed = {name for name in spare if abs(by_hand[name].sum()) < _AS_LOGGED * present.energy}
    if needed:
        running = {name: each for name, each in present.running.items() if name not in needed}
        ends = (present.on_same_run(running=running),)
        yield Uncertainty("highest peaks", cure, ends, by_peaks=True)


def _fit(base: Baseline) -> Fit:
    return base.observed.fit if base.observed else Fit()


def _versions(base: Baseline, change: Callable[[int], Plant]) -> tuple[Case, ...]:
    """`change` is told which end to make: 0 or 1."""
    return tuple(base.version(change(end)) for end in (0, 1))


def _storage(base: Baseline) -> Uncertainty:
    fit, volume = _fit(base), storage(base.plant)
    factors, cure = _FROM_FILE, 'time a cycle on a steady demand, as a "cycle-time" test'
    if fit.storage or base.timed_storage:
        factors = _around(fit.storage_error if fit.storage else _TIMED)
        cure = "log the power and the pressure every second for an hour"
    ends = _versions(base, lambda end: with_storage(base.plant, volume * factors[end]))
    return Uncertainty("storage", cure, ends)


def _idle(base: Baseline) -> Uncertainty:
    fit, powers = _fit(base), {m.element.name: m.idle_power for m in base.present.machines}

    def change(element: CompressorElement, end: int) -> CompressorElement:
        own, now = fit.of(element.name), powers.get(element.name)
        if not now:
            return element
        factors = _FROM_FILE if own.idle is None else _around(_SEEN_IDLE)
        return adjusted(element, idle=min(now * factors[end], max(own.most_idle, now)))

    ends = _versions(base, lambda end: with_machines(base.plant, lambda e: change(e, end)))
    return Uncertainty("idle power", "read each machine's kW after a minute unloaded", ends)


def _blowdown(base: Baseline) -> Iterator[Uncertainty]:
    def times(element: CompressorElement) -> tuple[float, float]:
        machine, own = element.chosen, _fit(base).of(element.name)
        seen = own.blowdown is not None
        if not (seen or machine.blowdown or machine.oil_free):
            return 0.0, 0.0 if "blowdown" in machine.model_fields_set else _USUAL_BLOWDOWN
        low, high = _around(
            min(_SEEN_BLOWDOWN + own.blur, _STATED_BLOWDOWN) if seen else _STATED_BLOWDOWN
        )
        return low * machine.blowdown, high * machine.blowdown

    def change(end: int) -> Plant:
        return with_machines(base.plant, lambda e: adjusted(e, blowdown=times(e)[end]))

    if any(times(machine.element)[1] for machine in base.present.machines):
        cure = "time how long each machine's power falls after it unloads"
        yield Uncertainty("blowdown", cure, _versions(base, change))


def _flow(base: Baseline) -> Uncertainty:
    seen = base.observed
    measured, metered = bool(seen and seen.flow_ratios), bool(seen and seen.metered)
    timed = bool(_fit(base).storage or base.timed_storage)

    def version(factor: float) -> Case:
        plant = with_machines(base.plant, lambda element: scaled(element, flow=factor))
        if timed:
            plant = with_storage(plant, factor * storage(plant))
        return base.version(plant, flow=factor if measured or not metered else 1.0, infer=False)

    ends = tuple(map(version, _around(_METERED_FLOW if measured else _RATED_FLOW)))
    if measured:
        return Uncertainty("flow meter", "have the flow meter calibrated", ends)
    return Uncertainty("rated flow", "log the flow beside each machine's power", ends)


def _power_factor(base: Baseline, assumed: frozenset[str], drives: frozenset[str]) -> Uncertainty:
    idle = {m.element.name: m.idle_power for m in base.present.machines}
    names = base.observed.log.powers if base.observed else {}

    def change(element: CompressorElement, end: int) -> CompressorElement:
        owner = element.name if element.name in names else next(iter(names))
        if owner not in assumed:
            return element
        factor = (_DRIVE_AMPS if owner in drives else _POWER_FACTOR)[end]
        element = scaled(element, power=factor)
        now = idle.get(element.name)
        return (
            adjusted(element, idle=now * factor * _IDLE_POWER_FACTOR)
            if now and not end
            else element
        )

    def version(end: int) -> Case:
        plant = with_machines(base.present.plant, lambda element: change(element, end))
        return replace(base.present, plant=plant)

    return Uncertainty("power factor", "log kW in place of amps", (version(0), version(1)))

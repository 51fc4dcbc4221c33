"""What is uncertain in one audit, and the plant as it would be at each end of each doubt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ringmain.gas import Array
from ringmain.plant import CompressorElement, Plant
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._evidence._fit import Fit
from ringmain_audit._logged._bands import BandFit
from ringmain_audit._logged._log import STATION
from ringmain_audit._model._adjusted import adjusted, scaled, with_machines
from ringmain_audit._model._case import COMPLETE, Case
from ringmain_audit._model._layout import storage, with_storage
from ringmain_simulate.parallel import in_parallel

_FROM_FILE = (0.72, 1.45)
"""The factors between which a storage or an idle power lies that nothing has measured."""
_TIMED = 0.1
_SEEN_BLOWDOWN, _STATED_BLOWDOWN = 0.05, 0.3
_USUAL_BLOWDOWN = 40.0
"""Seconds that an oil-injected machine may take, if the file does not say."""
_RATED_FLOW, _METERED_FLOW = 0.05, 0.03
"""The first is the tolerance of ISO 1217 for machines of 1.5 to 15 m3/min."""
_POWER_FACTOR, _DRIVE_AMPS = (0.9, 1.06), (0.6, 1.15)
_IDLE_POWER_FACTOR = 0.68
"""How far an idling motor's power factor may fall below the loaded one's."""
_STATED_DEMAND = 0.1
_RUNGS = (-1, -0.5, 0, 0.5, 1)
"""From the calmest demand that may be, through the one that is taken, to the wildest."""
_CALMEST = 1 / 3
_SWING = 0.12
"""The least swing from minute to minute that a coarse log may hide, as a share of the demand."""
_STATED_FLOW = 0.3
"""The share by which a consumer's stated flow may be wrong."""
SETTINGS = 0.15e5
"""How far a setting may be from the file's, Pa."""
_LEVEL = 0.06e5
"""The error of a band that is known only by the mean pressure, Pa."""
_AS_A_BAND = 0.8
"""Both settings of a band are seldom at the same end of their doubt."""
_RUNS = 0.01
"""The doubts of a machine with less than this share of the energy are left out."""
_FASTER = "log the power and the pressure every few seconds"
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
    by_uses: bool = False
    """It has an effect only on a measure that changes what a consumer draws."""
    shown: bool = False
    """An end that makes the machines share the work quite otherwise than the log is dropped."""
    mirrored: bool = False
    """It has one end, and the other has the opposite effect."""
    sags: bool = False
    """It may hide a lower pressure at the consumers."""


def uncertainties(base: Baseline) -> list[Uncertainty]:
    return [doubt for doubt in _all(base) if doubt.ends]


def _all(base: Baseline) -> Iterator[Uncertainty]:
    """Each machine has its own doubts, since its errors do not follow those of another."""
    present, seen = base.present, base.observed
    duties = present.run.duties
    if any(duty.load_cycles > 1 for duty in duties):
        yield _storage(base)
    if any(duty.idle_time > 0 for duty in duties):
        yield from _blowdown(base)
    for duty in duties:
        name, works = duty.machine.element.name, duty.energy > _RUNS * present.energy
        if duty.idle_time > 0 and works:
            yield from _idle(base, name)
        if works or len(duties) == 1:
            yield _flow(base, name)
            yield from _power_factor(base, name)
        yield from _settings(base, name)
    if base.leakage.flow:
        ends = (base.version(base.plant, leaks=f) for f in base.leakage.doubt if f != 1)
        cure = "time a load cycle or a bleed-down with all consumers off"
        if base.leakage.tested is not None:
            cure = "repeat the timed test, or meter the flow with all consumers off"
        yield Uncertainty(LEAKS, cure, tuple(ends))
    if seen:
        yield from _swings(base)
        yield _by_hand(base)
        yield from _shares(present)
    else:
        names = [consumer.name for consumer in base.plant.consumers]
        ends = (present.with_uses(dict.fromkeys(names, f)) for f in _around(_STATED_DEMAND))
        yield Uncertainty("demand", "log the compressors' power for a week", tuple(ends))


def _around(error: float) -> tuple[float, float]:
    return 1 / (1 + error), 1 + error


def _swings(base: Baseline) -> Iterator[Uncertainty]:
    """A swing that is shorter than a quarter hour can start a machine."""
    now = base.swings
    if now.seen is None:
        levels = _CALMEST * now.wander, _widest(now.wander)
        ends = (base.version(base.plant, swings=replace(now, wander=level)) for level in levels)
        yield Uncertainty("short peaks", _FASTER, tuple(ends), sags=True)
    if now.seen is not None or base.present.demand.consumers:
        bursts = (replace(now, bursts=factor) for factor in _around(_STATED_FLOW))
        ends = (base.version(base.plant, swings=each) for each in bursts)
        yield Uncertainty("bursts", "meter the flow of the largest one", tuple(ends), sags=True)


def _shares(present: Case) -> Iterator[Uncertainty]:
    """A log shows the total, and not the part of it that each consumer draws."""
    own, low, high = present.own_share, *_around(_STATED_FLOW)
    if len(present.plant.consumers) - len(present.demand.consumers) < 2 and own == 1:
        low = high = 1.0
    least, most = min(present.listed, low * own), high * own if own == 1 else own / COMPLETE
    ends = (present.on_same_run(credit=share) for share in (least, most) if share != own)
    cure = "meter the flow of the consumer that the measure changes"
    yield Uncertainty("consumer's flow", cure, tuple(ends), by_uses=True)


def _by_hand(base: Baseline) -> Uncertainty:
    """One peak starts a machine that never stops by itself, and it then idles for hours.

    Savings take such a machine to idle as it did in the log. But a measure may bring that peak, or
    take it away. So here the simulation alone decides, with swings that start the same machines as
    the log shows. If none do, the peak was a rare one, and any measure may have removed it.
    """
    present, ends = base.present, []
    if spares := present.idling_by_hand.keys() - {present.machines[0].element.name}:
        now, (less, more) = base.swings, _around(_STATED_FLOW)
        levels = np.interp(
            _RUNGS, [-1, 0, 1], [_CALMEST * now.wander, now.wander, _widest(now.wander)]
        )
        bursts = np.interp(_RUNGS, [-1, 0, 1], [less, 1, more])
        cases = [
            base.version(base.plant, swings=replace(now, wander=level, bursts=factor))
            for level, factor in zip(levels.tolist(), bursts.tolist(), strict=True)
        ]
        ran = {name for name in spares if present.running[name].any()}
        others = {name: each for name, each in present.running.items() if name not in spares}
        started = in_parallel(_started, cases)
        pairs = zip(cases, started, strict=True)
        ends = [case.on_same_run(running=others) for case, names in pairs if names & spares == ran]
        del ends[1:-1]
        if not ends:
            ends.append(present.on_same_run(running=others).with_energies(present.energies))
    return Uncertainty("highest peaks", _FASTER, tuple(ends), by_peaks=True)


def _started(case: Case) -> set[str]:
    return {duty.machine.element.name for duty in case.run.duties if duty.energy}


def _widest(wander: float) -> float:
    return max(1.6 * wander, _SWING)


def _fit(base: Baseline) -> Fit:
    return base.observed.fit if base.observed else Fit()


def _versions(base: Baseline, change: Callable[[int], Plant]) -> tuple[Case, ...]:
    """`change` is told which end to make: 0 or 1."""
    return tuple(base.read_as(change(end)) for end in (0, 1))


def _storage(base: Baseline) -> Uncertainty:
    fit, volume = _fit(base), storage(base.plant)
    factors, cure = _FROM_FILE, 'time a cycle on a steady demand, as a "cycle-time" test'
    if fit.storage or base.timed_storage:
        factors = _around(fit.storage_error if fit.storage else _TIMED)
        cure = "log the power and the pressure every second for an hour"
    ends = _versions(base, lambda end: with_storage(base.plant, volume * factors[end]))
    return Uncertainty("storage", cure, ends, sags=True)


def _of_one(
    base: Baseline, name: str, change: Callable[[CompressorElement], CompressorElement]
) -> Plant:
    return with_machines(base.plant, lambda e: change(e) if e.name == name else e)


def _idle(base: Baseline, name: str) -> Iterator[Uncertainty]:
    own = _fit(base).of(name)
    now = next(m.idle_power for m in base.present.machines if m.element.name == name)
    if now and own.idle is None:
        powers = [min(now * factor, max(own.most_idle, now)) for factor in _FROM_FILE]
        plants = (_of_one(base, name, partial(adjusted, idle=w)) for w in powers if w != now)
        cure = f"read the kW of {name} after a minute unloaded"
        yield Uncertainty("idle power", cure, tuple(map(base.read_as, plants)))


def _settings(base: Baseline, name: str) -> Iterator[Uncertainty]:
    """The level of a band. Its width shows only in the cycles, and is doubted with the storage."""
    error = setting_error(base, name)
    if not error or base.settings.sequencer or len(base.present.machines) < 2:
        return

    def moved(element: CompressorElement, by: float) -> CompressorElement:
        unload = element.unload and element.unload + by
        return element.model_copy(update={"load": element.load + by, "unload": unload})

    plants = (_of_one(base, name, partial(moved, by=by * error * _AS_A_BAND)) for by in (-1, 1))
    cure = "log the pressure at the compressors, beside their power"
    shown = bool(base.observed and base.observed.station)
    yield Uncertainty("pressure settings", cure, tuple(map(base.version, plants)), shown=shown)


def setting_error(base: Baseline, name: str) -> float:
    """How far a machine's settings may be from those that are simulated, Pa."""
    if base.observed is None:
        return 0.0
    band = base.bands.get(name, BandFit())
    return SETTINGS if band.load is None else 0.0 if band.switched else _LEVEL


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


def _flow(base: Baseline, name: str) -> Uncertainty:
    seen, fit = base.observed, _fit(base)
    measured = bool(seen and name in seen.flow_ratios)
    timed = fit.timed == name if fit.storage else bool(base.timed_storage)

    def version(factor: float) -> Case:
        plant = _of_one(base, name, partial(scaled, flow=factor))
        if timed:
            plant = with_storage(plant, factor * storage(plant))
        if seen is None or seen.demand is None or (seen.metered and not measured):
            return base.version(plant)
        return base.version(plant, flows=seen.demand * (1 + (factor - 1) * _air_of(base, name)))

    ends = (version(1 + (_METERED_FLOW if measured else _RATED_FLOW)),)
    if measured:
        return Uncertainty("flow meter", "have the flow meter calibrated", ends, mirrored=True)
    return Uncertainty(
        "rated flow", f"log the flow of {name} beside its power", ends, mirrored=True
    )


def _air_of(base: Baseline, name: str) -> Array:
    """A machine's share of the air in each step."""
    shares, duties = np.zeros(len(base.on)), base.present.run.duties
    supplied = {duty.machine.element.name: duty.quarter_supplied for duty in duties}
    shares[base.on] = supplied[name] / np.maximum(np.sum([*supplied.values()], axis=0), 1e-9)
    return shares


def _power_factor(base: Baseline, name: str) -> Iterator[Uncertainty]:
    if not base.observed:
        return
    log, present = base.observed.log, base.present
    owner = name if name in log.powers else STATION
    if owner not in log.assumed_factor:
        return
    idle = next(m.idle_power for m in present.machines if m.element.name == name)
    low, high = _DRIVE_AMPS if owner in log.drive_amps else _POWER_FACTOR

    def version(change: Callable[[CompressorElement], CompressorElement]) -> Case:
        return present.with_machines(lambda e: change(e) if e.name == name else e)

    cure = f"log the kW of {name} in place of its amps"
    yield Uncertainty(
        "power factor", cure, tuple(version(partial(scaled, power=f)) for f in (low, high))
    )
    if idle:
        ends = (version(partial(adjusted, idle=idle * _IDLE_POWER_FACTOR)),)
        yield Uncertainty("power factor", cure, ends)

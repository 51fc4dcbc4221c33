"""Each machine's energy by cause, and the findings on what is wasted."""

from collections.abc import Iterator
from dataclasses import dataclass

from ringmain.report import Finding, listed, say
from ringmain.units import HOUR
from ringmain_simulate._engine._control_gap import gap_findings
from ringmain_simulate._engine._run import Duty, Run

_WORTH_VENTING = 0.01
"""The share of all machines' energy that must go into vented gas for a finding."""
_POOR_PART_LOAD, _WORTH_PART_LOAD = 0.2, 0.03
"""The shares of a machine's energy, and of all machines' energy, that part load must waste."""
_SHORT_CYCLE = 30.0
_FEW = 10
"""So many short cycles may come from the start of a run."""


@dataclass(frozen=True, kw_only=True)
class EnergyUse:
    """What one machine drew in a run, J. The four causes add up to its energy."""

    name: str
    useful: float
    """What the gas that it supplied takes at full load, or less if part load is more efficient."""
    idling: float
    """While it ran unloaded, with the blowdown."""
    part_load: float
    """What it drew while loaded, above the full-load energy of the gas that it compressed."""
    blow_off: float
    """For the gas that it compressed and vented."""
    vented: float
    """That gas, kg."""


def energy_by_cause(run: Run) -> tuple[EnergyUse, ...]:
    """For each compressor on duty in its loading order, and then for each booster."""
    return tuple(map(_use, run.duties + run.boosters))


def _use(duty: Duty) -> EnergyUse:
    loaded = max(duty.energy - duty.idle_energy - duty.vented_energy, 0.0)
    useful = min(duty.full_load_energy, loaded)
    if not duty.machine.follows and duty.machine.steps == 1:  # It has no part load.
        useful = loaded
    return EnergyUse(
        name=duty.machine.element.name,
        useful=useful,
        idling=duty.energy - duty.vented_energy - loaded,
        part_load=loaded - useful,
        blow_off=duty.vented_energy,
        vented=duty.vented,
    )


def waste_findings(run: Run) -> Iterator[Finding]:
    """Warnings of blow-off, part-load waste, a control gap and short cycling."""
    duties = run.duties + run.boosters
    total = sum(duty.energy for duty in duties)
    for duty in duties:
        use = _use(duty)
        if use.blow_off > _WORTH_VENTING * total:
            yield _blow_off(run, duty, use)
        if use.part_load > max(_POOR_PART_LOAD * duty.energy, _WORTH_PART_LOAD * total):
            yield _part_load(run, duty, use)
        yield from _short_cycling(run, duty)
    yield from gap_findings(run)


def _partners(run: Run, duty: Duty) -> list[Duty]:
    """The other machines that supplied the same pressure zone."""
    zones, index = run.node_zones, run.graph.index
    zone = zones[index[duty.machine.element.node]]
    others = (d for d in run.duties + run.boosters if d is not duty and d.supplied)
    return [other for other in others if zones[index[other.machine.element.node]] == zone]


def _blow_off(run: Run, duty: Duty, use: EnergyUse) -> Finding:
    sharers = [d.machine.element.name for d in _partners(run, duty) if d.machine.follows]
    cure = "Let it unload at a low demand, or use a smaller machine then."
    if sharers:
        cure = "Share the load, so that {sharers} turns down too, or let it unload."
    message = say(
        "It vents {flow:gas_flow} on average, which is {share:share} of what it compresses. That "
        "wastes {power:power}. " + cure,
        flow=use.vented / run.duration,
        share=_rounded(use.vented / (use.vented + duty.supplied)),
        power=use.blow_off / run.duration,
        sharers=listed(sharers),
    )
    return Finding("blow-off", "warning", use.name, message)


def _part_load(run: Run, duty: Duty, use: EnergyUse) -> Finding:
    machine, partners = duty.machine, _partners(run, duty)
    text = (
        "While it is loaded, it gives {load:share} of its full flow on average. That wastes "
        "{power:power}. "
    )
    if partners:
        text += "It takes {energy:share} of the compressors' energy for {gas:share} of the flow. "
    twins = [
        other.machine.element.name
        for other in partners
        if other.machine.load == machine.load and _use(other).part_load > 0.1 * other.energy
    ]
    if twins:
        text += "It has the same setting as {twins}, so they all run at part load. Set one higher."
    else:
        text += "Let it unload and stop instead, or let a variable-speed machine follow the demand."
    message = say(
        text,
        load=_rounded((duty.supplied + duty.vented) / (machine.capacity * duty.loaded_time)),
        power=use.part_load / run.duration,
        energy=_rounded(duty.energy / sum(d.energy for d in (duty, *partners))),
        gas=_rounded(duty.supplied / (sum(d.supplied for d in (duty, *partners)) or 1.0)),
        twins=listed(twins),
    )
    return Finding("part-load-waste", "warning", use.name, message)


def _rounded(share: float) -> float:
    return round(share, 2)


def _short_cycling(run: Run, duty: Duty) -> Iterator[Finding]:
    name, rate = duty.machine.element.name, duty.load_cycles * HOUR / run.duration
    if duty.hurries > _FEW:
        text = (
            "It must often load again within a second of unloading, because it has too little "
            "storage, or the loss on the way there is as large as its band. We then assume that "
            "it holds its unload pressure for a while, so its power and its cycles are uncertain. "
            "Put a receiver at its outlet, widen its band, or let a sequencer sense the receiver."
        )
        yield Finding("short-cycling", "warning", name, text)
    elif duty.load_cycles > max(_FEW, run.duration / _SHORT_CYCLE):
        text = (
            "It loads {n:whole} times an hour, which causes wear. Add storage at its outlet, or "
            "widen its band."
        )
        yield Finding("short-cycling", "warning", name, say(text, n=rate))

"""Where the energy and the air go."""

from collections.abc import Iterator, Sequence

import numpy as np

from ringmain.report import Sankey
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._rows import CompressorRow

_MOST_CONSUMERS = 5
_MAKING, _IDLING, _AIR = "Making air", "Idling and blowdown", "All air"


def sankeys(base: Baseline, machines: Sequence[CompressorRow], yearly: float) -> Iterator[Sankey]:
    """The simulation's shares of each machine's energy and air. `yearly` is the totals' energy."""
    case, run, seen = base.present, base.present.run, base.observed
    if not run.consumed:
        return
    others = {"Dryers": run.treatment_energy, "Boosters": sum(d.energy for d in run.boosters)}
    logged = seen is not None and seen.power is not None
    per_year = yearly / (case.compressors_energy if logged else run.energy)
    made = per_year * case.compressors_energy / (sum(row.energy_j for row in machines) or 1.0)
    idling = {}
    for duty in run.duties:
        name = duty.machine.element.name
        by_hand = float(np.sum(case.idling_by_hand.get(name, 0.0)))
        idling[name] = max(duty.idle_energy + by_hand, 0.0) / (duty.energy + by_hand or 1.0)
    drawn = [(_label(r.name), made * r.energy_j, idling.get(r.name, 0.0)) for r in machines]
    flows = [(name, _MAKING, per_year * energy) for name, energy in others.items()]
    flows += [(name, _MAKING, (1 - idle) * energy) for name, energy, idle in drawn]
    making = sum(value for *_, value in flows)
    ends = {"Air that is used": run.used, "Leaks": run.leaked, "Dryer purge": run.purged}
    flows += [(_MAKING, name, making * mass / run.consumed) for name, mass in ends.items()]
    flows += [(name, _IDLING, idle * energy) for name, energy, idle in drawn]
    yield Sankey("Where the energy of a year goes", "energy", flows)

    flows = [(_label(row.name), _AIR, row.mean_flow_kg_s or 0.0) for row in machines]
    per_kg = sum(value for *_, value in flows) / ((run.consumed - run.fed) or 1.0)
    flows.append(("Other supplies", _AIR, per_kg * run.fed))
    flows += [(_AIR, name, per_kg * mass) for name, mass in _uses(base)]
    yield Sankey("Where the air goes, on average", "gas_flow", flows)


def _label(name: str) -> str:
    """The space keeps a machine apart from any other node of the same name."""
    return f"{name} "


def _uses(base: Baseline) -> Iterator[tuple[str, float]]:
    run, leakage = base.present.run, base.leakage
    largest = np.argsort(-run.consumer_used, kind="stable")[:_MOST_CONSUMERS].tolist()
    named = [(f"Use: {run.plant.consumers[n].name}", float(run.consumer_used[n])) for n in largest]
    yield from named
    rest = run.used - sum(max(mass, 0.0) for _, mass in named)
    yield "Other uses" if named else "Use", rest if rest > 1e-6 * run.used else 0.0
    found = min(leakage.surveyed / (leakage.flow or 1.0), 1.0)
    if 0 < found < 1:
        yield "Leaks found", found * run.leaked
        yield "Leaks not found", (1 - found) * run.leaked
    else:
        yield "Leaks", run.leaked
    yield "Dryer purge", run.purged

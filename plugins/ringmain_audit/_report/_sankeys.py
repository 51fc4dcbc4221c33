"""Where the energy and the air go."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ringmain.report import Sankey
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._report._losses import CAUSES, Shares
from ringmain_audit._rows import CompressorRow

_MOST_CONSUMERS = 5
_ALL, _AIR = "All energy", "All air"
_LOST_AIR = ("Leaks", "Leaks found", "Leaks not found", "Dryer purge")


def sankeys(
    base: Baseline, machines: Sequence[CompressorRow], shares: Mapping[str, Shares]
) -> Iterator[Sankey]:
    """`shares` is each machine's energy in a year, by cause."""
    run = base.present.run
    if not run.consumed:
        return
    flows = [(_label(name or "Dryers"), _ALL, sum(own.values())) for name, own in shares.items()]
    for cause, title in CAUSES.items():
        flows.append((_ALL, title, sum(own.get(cause, 0.0) for own in shares.values())))
    waste = [title for cause, title in CAUSES.items() if cause != "used"]
    yield Sankey("Where the energy of a year goes", "energy_3", flows, waste=waste)

    flows = [(_label(row.name), _AIR, row.mean_flow_kg_s or 0.0) for row in machines]
    per_kg = sum(value for *_, value in flows) / ((run.consumed - run.fed) or 1.0)
    flows.append(("Other supplies", _AIR, per_kg * run.fed))
    flows += [(_AIR, name, per_kg * mass) for name, mass in _uses(base)]
    yield Sankey("Where the air goes, on average", "gas_flow", flows, waste=_LOST_AIR)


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

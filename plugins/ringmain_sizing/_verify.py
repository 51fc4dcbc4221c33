"""Checks a completed plant, and warns of what its pipes are not sized for."""

from collections.abc import Iterator
from dataclasses import replace

import ringmain
from ringmain.network import Network
from ringmain.plant import Plant
from ringmain.report import Finding, say
from ringmain_sizing import _rows as rows
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._bursts._proof import Proof
from ringmain_sizing._pipes._piping import demands
from ringmain_sizing._report._result import SizeResult

_OWN_CONCERNS = frozenset({"bursts", "thin-reserve", "high-velocity"})
"""Advice of a check on matters that the brief has settled."""


def verified(result: SizeResult, done: Plant, sizing: Sizing, proof: Proof | None) -> SizeResult:
    """`result` with what a check of the completed plant finds, and its simulation if it has one."""
    checked = ringmain.check(done, cures=False)
    findings = [f for f in checked.findings if f.severity == "error" or f.code not in _OWN_CONCERNS]
    lowest = proof.lowest if proof else {}
    consumers = tuple(
        rows.ConsumerRow(
            c.name, c.mass_flow_kg_s, c.pressure_pa, c.margin_pa, lowest.get(c.name), c.dew_point_k,
            c.quality,
        )
        for c in checked.consumers
    )  # fmt: skip
    if checked.ok:
        findings += [*_with_leaks(done, sizing), *(proof.findings if proof else ())]
    return replace(
        result,
        findings=(*result.findings, *findings),
        consumers=consumers,
        simulated=bool(lowest),
        _checked=checked,
    )


def _with_leaks(plant: Plant, sizing: Sizing) -> Iterator[Finding]:
    """Pipes are not sized for the leak allowance, which has no place in the network."""
    if not sizing.leak_allowance:
        return
    state = Network(plant).solve(demands(plant, (1 + sizing.growth) * (1 + sizing.leak_allowance)))
    pressures = state.consumer_pressures.tolist() if state.solved else []
    needs = [(c.min_pressure or 0.0, c.name) for c in plant.consumers]
    lack, name = max(
        ((n - p, c) for (n, c), p in zip(needs, pressures, strict=False)), default=(0, "")
    )
    if lack > 0:
        text = (
            "If the leak allowance is drawn beside the consumers, it is {lack:drop} short. To size "
            "the pipes for leaks too, list them as [[leak]]."
        )
        yield Finding("thin-margin", "warning", name, say(text, lack=lack))

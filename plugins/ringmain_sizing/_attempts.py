"""Designs a plant, tests it, and designs it again with more caution until it passes."""

from dataclasses import replace

from ringmain.commands import Progress
from ringmain.plant import Plant
from ringmain.report import Finding, say
from ringmain_simulate.engine import sharing
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._brief._settings import MOST_GROWTH, Sizing
from ringmain_sizing._bursts._balance import Caution
from ringmain_sizing._change import designed_plant
from ringmain_sizing._design import Design, best_design
from ringmain_sizing._proof import Proof, prove, steady_proof

_CAUTIONS = (
    Caution(metering=1.0),
    Caution(metering=0.8),
    Caution(metering=0.6),
    Caution(metering=0.4),
    Caution(),
    Caution(headroom=1.4),
    Caution(headroom=2.5),
    Caution(1.4),
    Caution(1.4, capacity=1.2),
    Caution(1.4, trusts_local=False),
    Caution(2.5, trusts_local=False),
)
_TOO_LITTLE_FLOW = "over-capacity"
_POOR_AIR = frozenset({"dew-point", "air-quality", "wet-when-loaded", "freezing"})


def proven_design(
    layout: Layout, sizing: Sizing, progress: Progress | None
) -> tuple[Design, Proof | None]:
    """The first design that passes, or else the plain one with what it lacks.

    There is no proof if a choice is still open.
    """
    design, proof = _first_to_pass(layout, sizing, progress)
    if proof is None or proof.test.ok or (rise := _rise_in_time(proof)) <= 0:
        return design, proof
    growth = min((1 + sizing.growth) * (1 + rise) - 1, MOST_GROWTH)
    design, proof = _first_to_pass(layout, sizing.model_copy(update={"growth": growth}), progress)
    text = (
        "The demand under [simulation] rises {rise:share} above the consumers' flows. The plant is "
        "sized for that peak, which is shown as growth. To choose compressors for a demand that "
        'varies, use "ringmain select".'
    )
    note = Finding("sized-for-profile", "warning", "simulation", say(text, rise=rise))
    return replace(design, findings=(*design.findings, note)), proof


def _first_to_pass(
    layout: Layout, sizing: Sizing, progress: Progress | None
) -> tuple[Design, Proof | None]:
    tried: list[tuple[Design, Proof]] = []
    for caution in _CAUTIONS:
        if tried and not _may_help(caution, *tried[-1]):
            continue
        design = best_design(layout, sizing, caution)
        plant = designed_plant(layout.plant, design)
        if not plant or any(finding.severity == "error" for finding in design.findings):
            if tried:
                continue
            return design, steady_proof(plant, sizing) if plant else None
        if _was_tried(plant, tried):
            continue
        if not (proof := prove(plant, sizing, design.balance.stores.bursts, progress)).faults:
            return design, proof
        tried.append((design, proof))
    design, proof = tried[0]
    causes = [*(design.piping.shortfalls or design.storage.doubts)]
    if sizing.peak and sizing.peak.every is None:
        text = "We assume that it comes every {period:seconds}. If it comes less often, set every."
        causes.append(Finding("assumed-peak", "info", "peak", say(text, period=sizing.peak.period)))
    return design, replace(proof, findings=(*causes, *proof.findings))


def _was_tried(plant: Plant, tried: list[tuple[Design, Proof]]) -> bool:
    return any(plant.to_dict() == proof.plant.to_dict() for _, proof in tried)


def _may_help(caution: Caution, failed: Design, proof: Proof) -> bool:
    if caution.headroom > 1:
        return bool(_POOR_AIR & proof.faults)
    if caution.capacity > 1:
        return _TOO_LITTLE_FLOW in proof.faults
    if failed.piping.shortfalls or not (proof.lowest and proof.test.run):
        return False
    return caution.storage > 1 or bool(failed.balance.falls.stores)


def _rise_in_time(proof: Proof) -> float:
    """By what share the file's profile or day types exceed the flows that the consumers state."""
    if (run := proof.test.run) is None:
        return 0.0
    demand, plant = run.demand, run.plant
    shared = sum(c.flow for c in sharing(plant, run.settings, list(demand.consumers)))
    peaks = [(demand.peak, shared)]
    peaks += [
        (float(demand.consumers[c.name].max()), c.flow)
        for c in plant.consumers
        if c.name in demand.consumers
    ]
    return max((round(peak / stated - 1, 9) for peak, stated in peaks if stated > 0), default=0.0)

"""Which consumers are not served if one pipe or compressor fails."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.network import Mode, Network, State, duty_compressors
from ringmain.plant import CompressorElement, PipeElement
from ringmain.report import Finding, listed
from ringmain_check._pressure import TOLERANCE, needed_pressures
from ringmain_check._result import CheckResult
from ringmain_check._rows import OutageRow

_MOST_PIPES = 20_000


def with_outages(
    result: CheckResult, network: Network, base: State, progress: Progress | None
) -> CheckResult:
    plant = network.plant
    if len(plant.pipes) > _MOST_PIPES:
        message = f"takes at most {_MOST_PIPES:,} pipes, as it solves once for each; check a part"
        raise InputError.at(plant.path, "--outages", message)
    lost: list[CompressorElement | PipeElement] = list(duty_compressors(plant))
    lost += plant.pipes
    rows = []
    for row in _rows(network, base, lost):
        rows.append(row)
        if progress:
            progress(len(rows), len(lost))
    if critical := [row.name for row in rows if row.starved]:
        message = (
            f"If any one of these {len(critical):,} fails, a consumer gets too little pressure. A "
            "standby machine or a second route would prevent that."
        )
        finding = Finding("outage", "warning", listed(critical), message)
    else:
        finding = Finding(
            "outage",
            "info",
            "",
            "Every consumer is still served if any one pipe or compressor fails.",
        )
    return replace(result, outages=tuple(rows), findings=(*result.findings, finding))


def _rows(
    network: Network, base: State, lost: list[CompressorElement | PipeElement]
) -> Iterator[OutageRow]:
    plant, graph = network.plant, base.graph
    names = np.array([consumer.name for consumer in plant.consumers], dtype=object)
    stated = graph.min_pressures > 0
    needs = needed_pressures(base)
    counted = needs > 0

    def short(state: State) -> NDArray[np.bool_]:
        low = state.consumer_pressures < needs - TOLERANCE
        return np.asarray(counted & (~state.consumers_supplied | low))

    served = counted & ~short(base)
    inside = (graph.start != graph.outside) & (graph.end != graph.outside)
    system = graph.zones(inside & (base.modes != Mode.OFF))
    states = network.solve_many(without=([element] for element in lost), near=base)
    for element, state in zip(lost, states, strict=True):
        margin = None
        if state.solved:
            starved = served & short(state)
            cut = (starved & ~state.consumers_supplied).any()
            effect = "cut off" if cut else "low pressure" if starved.any() else "none"
            if not cut and stated.any():
                margin = float((state.consumer_pressures - needs)[stated].min())
        else:
            starved = served & (system[graph.consumers] == system[graph.end[graph.branch(element)]])
            effect = "over capacity" if state.overloaded else "no steady state"
        who = tuple(names[starved].tolist())
        kind = "pipe" if isinstance(element, PipeElement) else "compressor"
        yield OutageRow(element.name, kind, effect, margin, listed(who, most=2), who)

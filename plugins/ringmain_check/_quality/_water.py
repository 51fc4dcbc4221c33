"""Where the water is drained."""

from collections.abc import Iterator

from ringmain.network import AirTrace
from ringmain.report import Finding, say
from ringmain_check._rows import DrainRow, known

_FREEZING = 273.15


def _drained(trace: AirTrace) -> Iterator[tuple[str, str, float]]:
    """Compressors first, then what is in the line, then the pipes together."""
    graph = trace.graph
    for branch in sorted(trace.removed, key=lambda b: (b < graph.compressors.start, b)):
        treated = trace.treated.get(branch)
        if treated is None or not treated.vented:
            for place, flow in trace.removed[branch]:
                yield graph.elements[branch].name, place, flow
    yield "All pipes", "drip legs", sum(trace.pipe_condensate)


def drain_rows(trace: AirTrace) -> tuple[DrainRow, ...]:
    """The drains that are known to run."""
    return tuple(DrainRow(*drain) for drain in _drained(trace) if drain[2] > 0)


def condensate(trace: AirTrace) -> float | None:
    """None unless the water that enters the network is known."""
    total = sum(flow for _, _, flow in _drained(trace))
    is_known = all(air is None or known(air.water) is not None for air in trace.air)
    return known(total) if is_known else None


def frozen_drains(trace: AirTrace) -> Iterator[Finding]:
    """An aftercooler in frost seems to dry the air, and in fact ices up."""
    for machine in trace.compressors:
        if machine.running and machine.running.outlet_temperature < _FREEZING:
            message = say(
                "Its air leaves at {t:temperature}, so its drain freezes and the dew points shown "
                "cannot be relied on. Heat the room, and give its temperature as "
                "coolant_temperature.",
                t=machine.running.outlet_temperature,
            )
            yield Finding("freezing", "warning", machine.element.name, message)

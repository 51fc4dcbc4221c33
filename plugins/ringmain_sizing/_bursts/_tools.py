"""Tools: the moments that their lines must serve, how long each can run, and how many at once."""

from collections.abc import Iterator

from ringmain.plant import PipeElement, Plant
from ringmain.report import Finding, say
from ringmain_sizing._brief._layout import Zone
from ringmain_sizing._bursts._balance import Balance, held
from ringmain_sizing._bursts._draws import Burst
from ringmain_sizing._bursts._moments import Instant
from ringmain_sizing._rows import ToolRow

_MOST_MOMENTS = 30
_SHORT_RUN = 60.0  # s
_RARELY = 0.01
"""The share of the time for which more tools than were sized for may run, with no warning."""
_Pipes = tuple[PipeElement, ...]


def tool_instants(balance: Balance) -> list[Instant]:
    """One for the largest tool of each consumer. With very many, several run at once."""
    tools = sorted(balance.stores.tools, key=lambda tool: tool.above_mean)
    largest = list({tool.consumer.name: tool for tool in tools}.values())[::-1]
    batches = (largest[first::_MOST_MOMENTS] for first in range(min(len(largest), _MOST_MOMENTS)))
    return [Instant(balance, batch, [0.0] * len(batch)) for batch in batches]


def short_zones(balance: Balance, instant: Instant) -> list[Zone]:
    """Those whose compressors cannot give the flow."""
    return [balance.layout.zones[name] for name, lack in instant.lacks.items() if lack]


def run_times(balance: Balance, pipes: _Pipes) -> Iterator[ToolRow]:
    """The run times of the tools that run on stored air."""
    for tool in balance.stores.tools:
        if (time := _run_time(balance, tool, pipes)) is not None:
            yield ToolRow(tool.consumer.name, tool.name, tool.swing, time)


def _run_time(balance: Balance, tool: Burst, pipes: _Pipes) -> float | None:
    """The storage gives what the compressors lack; or a local store, what its line cannot pass."""
    instant, store = Instant(balance, [tool], [0.0]), balance.stores.store_of.get(tool)
    short = short_zones(balance, instant)
    if not short and not store:
        return None
    margins = instant.margins(pipes, short or [store.zone] if store else short)
    if not short and all(margins.values()):
        return None
    times = []
    for zone in short:
        receivers = {r.name: r for r in balance.stores.working(zone)}
        receivers |= {r.name: r for r in store.receivers} if store and store.zone is zone else {}
        stored = held(receivers.values()) * margins[zone.name] / balance.stiffness(zone)
        times.append(stored / instant.lacks[zone.name])
    alone = 0.0
    if store:
        margin = Instant(balance, [tool], [1.0]).margins(pipes, [store.zone])[store.zone.name]
        alone = held(store.receivers) * margin / balance.stiffness(store.zone) / tool.above_mean
    return max(min(times, default=0.0), alone)


def at_once_findings(plant: Plant) -> Iterator[Finding]:
    """For each row of tools that is sized for fewer than all of them running."""
    text = (
        "It is sized for {n} of its {count} {tools} running at the same time. If each is used "
        "independently, more run for {chance:share} of the time, and may get too little pressure. "
        "To size for more, raise at_once for this tool."
    )
    for consumer in (consumer for consumer in plant.consumers if not consumer.cycle):
        for tool in consumer.tools:
            together, duty = consumer.at_once(tool), consumer.simultaneity * tool.duty_factor
            if (tool.run_time or tool.at_once) and duty and together < tool.count:
                chance = _chance_of_more(together, tool.count, duty)
                tools = f'tools "{tool.name}"' if tool.name else "tools"
                message = say(text, n=together, count=tool.count, tools=tools, chance=chance)
                is_doubtful = chance > _RARELY and not tool.at_once
                yield Finding(
                    "tools-at-once", "warning" if is_doubtful else "info", consumer.name, message
                )


def _chance_of_more(most: int, count: int, duty: float) -> float:
    """That more than `most` of `count` independent tools run, by the binomial distribution."""
    from scipy.special import bdtrc

    return float(bdtrc(most, count, duty))


def run_time_findings(rows: tuple[ToolRow, ...]) -> Iterator[Finding]:
    text = (
        "{tool} draws {flow:gas_flow}, so it runs on stored air: at worst for {time:seconds} "
        "before the pressure is too low. If it must run longer, give its run_time or a cycle."
    )
    for row in (row for row in rows if row.run_time_s < _SHORT_RUN):
        tool = "A tool" if row.tool == row.consumer else f'Its tool "{row.tool}"'
        message = say(text, tool=tool, flow=row.mass_flow_kg_s, time=round(row.run_time_s))
        yield Finding("short-run-time", "warning", row.consumer, message)

"""The pressure at one consumer, before and after."""

from collections.abc import Iterator, Sequence

import numpy as np

from ringmain.report import Axis, Chart, Measure, Series
from ringmain.units import HOUR
from ringmain_cures._compare._cases import Tested
from ringmain_simulate.engine import Run

_CYCLES = 3


def before_and_after(cases: Sequence[Tested]) -> Iterator[Chart]:
    """The worst-served consumer of the first case, in each case around its own worst moment."""
    runs = {case.variant.name: case.run for case in cases if case.run and case.run.plant.consumers}
    if not runs:
        return
    first = next(iter(runs.values()))
    needs = first.graph.min_pressures
    spare = np.where(needs > 0, first.consumer_lowest - needs, first.consumer_lowest)
    consumer, width = first.plant.consumers[int(spare.argmin())], _width(first)
    series = []
    for name, run in runs.items():
        for number, each in enumerate(run.plant.consumers):
            if each.name == consumer.name:
                worst = float(run.watches["worst_at"][number])
                start = max(min(worst - width / 2, run.duration - width), 0.0)
                end, node = min(start + width, run.duration), run.graph.index[each.node]
                trace = run.replay(start, end, [node])
                series.append(Series(name, trace.times - start, trace.pressures[:, 0]))
    if need := consumer.min_pressure:
        series.append(Series(f"Needed by {consumer.name}", [0, width], [need, need], "limit"))
    unit = "s" if width <= 300 else "min"
    title = f"The pressure at {consumer.name}, in the worst minutes of each case"
    yield Chart(title, Axis("Time", Measure("s", unit, unit)), Axis("Pressure", "level"), series)


def _width(run: Run) -> float:
    """A few cycles of the slowest burst, or else of the busiest machine."""
    draws = (draw for consumer in run.plant.consumers for draw in consumer.draws)
    cycles = max((duty.load_cycles for duty in run.duties), default=0)
    period = max((d.cycle.every for d in draws if d.cycle), default=run.duration / (cycles or 1))
    return min(max(_CYCLES * period, 60.0), HOUR, run.duration)

"""The next change to try where a line loses too much: a second one beside it."""

import math
from itertools import groupby
from typing import Any

from ringmain.equipment import Pipe, ThrottlingFitting
from ringmain.network import route_to
from ringmain.plant import PipeElement
from ringmain.report import listed
from ringmain_cures._choices import Choices, equipment_keys
from ringmain_cures._plan import Plan, free_name
from ringmain_cures._pressure_moves import lost_in
from ringmain_cures._sizes import larger_pipe
from ringmain_cures._trials import Trial

_WORTH_DOUBLING = 0.1
"""The ends of the line are left single as far as they lose less than this share of it."""
_MOST_GAIN = 0.9
_WIDEST = 1.4
"""Times the narrowest pipe beside it. With a wider one, the old line might as well go."""
_LEAST_BORE = 0.012  # m


def for_long_line(choices: Choices, trial: Trial) -> Plan | None:
    """A new pipe that follows the same route as those that lose most, or a size more of it."""
    state, plan, victim = trial.state, trial.plan, int(trial.lacks.argmax())
    route = route_to(state, plan.plant.consumers[victim].node)
    legs = route.legs if route else ()
    lines = (list(line) for fixed, line in groupby(legs, lambda x: _is_fixed(x.element)) if fixed)
    line = max(lines, key=lambda each: sum(lost_in(trial, leg) for leg in each), default=[])
    least = _WORTH_DOUBLING * sum(lost_in(trial, leg) for leg in line)
    for end in (0, -1):
        while len(line) > 1 and lost_in(trial, line[end]) < least:
            del line[end]
    lost = sum(lost_in(trial, leg) for leg in line)
    if trial.lacks[victim] > _MOST_GAIN * lost:
        return None
    pipes: list[PipeElement] = [leg.element for leg in line]
    if new := next(
        (e.element for (table, _), e in plan.items() if table == "pipe" and e.place), None
    ):
        least = 1.01 * new.chosen.diameter
    else:
        plan = _beside(choices, trial, pipes)
        new = list(plan.values())[-1].element
        # At one loss, the flow of a pipe goes as its bore to the power 2.5.
        bore = (sum(p.length for p in pipes) / sum(map(_resistance, pipes))) ** 0.2
        least = bore * (1 / math.sqrt(1 - trial.lacks[victim] / lost) - 1) ** 0.4
    while plan.edit(new).element.chosen.diameter < least:
        if not (size := larger_pipe(choices, plan, new)):
            return None
        plan = size.plan
    edit = plan.edit(new)
    return plan if edit.element.chosen.diameter <= _WIDEST * edit.original.chosen.diameter else None


def _resistance(pipe: PipeElement) -> float:
    return pipe.length / pipe.chosen.diameter**5


def _is_fixed(element: Any) -> bool:
    """Whether it is a pipe of the installation. Nobody lays a second hose to a tool."""
    return (
        isinstance(element, PipeElement)
        and element.chosen.kind == Pipe.default_kind
        and element.chosen.diameter > _LEAST_BORE
        and "hose" not in f"{element.name} {element.model}".lower()
        and not any(isinstance(use.equipment, ThrottlingFitting) for use in element.fittings)
    )


def _beside(choices: Choices, trial: Trial, pipes: list[PipeElement]) -> Plan:
    """The plan with a pipe like the narrowest of these, as long as all, and with their fittings."""
    plan, state = trial.plan, trial.state
    flows = [state.branch_flows[state.graph.branch(pipe)] for pipe in pipes]
    like = min(pipes, key=lambda pipe: pipe.chosen.diameter)
    written = [plan.plant.written("pipe", pipe.name) for pipe in pipes]
    own = written[pipes.index(like)]
    is_listed = like.model and (entry := choices.entry(like)) and entry.auto
    keys = ["model"] if is_listed else sorted(own.keys() & {"model", *equipment_keys(like)})
    row = {
        "name": free_name(plan.plant, "Second line"),
        "from": pipes[0].start if flows[0] >= 0 else pipes[0].end,
        "to": pipes[-1].end if flows[-1] >= 0 else pipes[-1].start,
        "length": choices.notation.length(sum(pipe.length for pipe in pipes)).text,
        **{key: own[key] for key in keys},
    }
    if fittings := [f"{u.count} x {u.model}" for p in pipes for u in p.fittings if u.model]:
        row["fittings"] = "; ".join(fittings)
    if k := sum(pipe.k for pipe in pipes):
        row["k"] = k
    if exposed := [
        (p.ambient, w["ambient"]) for p, w in zip(pipes, written, strict=True) if p.ambient
    ]:
        row["ambient"] = min(exposed)[1]
    place = f'from "{row["from"]}" to "{row["to"]}", beside {listed([p.name for p in pipes], 3)}'
    return plan.with_new("pipe", row, place)

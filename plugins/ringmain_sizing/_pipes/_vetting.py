"""What even the largest sizes cannot do, in words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ringmain.gas import Array
from ringmain.network import State
from ringmain.report import Finding, listed, say
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._pipes._cases import LoadCase
from ringmain_sizing._pipes._limits import WAIVED, Limits, Mask
from ringmain_sizing._pipes._losses import what_takes_the_pressure

MOST_NAMED = 3


class Vetting:
    """Gathers the findings on one choice of series. Each state is that with the largest sizes."""

    def __init__(self, layout: Layout, is_open: Mask) -> None:
        self.layout, self.plant, self.open = layout, layout.plant, is_open
        self.errors: list[Finding] = []
        self.notes: list[Finding] = []

    def too_fast(self, name: str, model: str | None, speed: float, limit: float) -> None:
        message = say(
            "The largest size that fits, {model}, runs at {speed:velocity}, which is "
            "{over:velocity} too fast. Choose a larger series, add a parallel pipe, or raise "
            "max_velocity.",
            model=model, speed=speed, over=speed - limit,
        )  # fmt: skip
        self.errors.append(Finding("no-fit", "error", name, message))

    def vet(self, limits: Limits, state: State) -> bool:
        """Note what the largest sizes cannot do. Limits that chosen pipes pass are waived."""
        excess, pipes = limits.of(state), state.plant.pipes
        for n in _worst(np.where(self.open, excess.speed, 0.0)):
            self.too_fast(pipes[n].name, pipes[n].model, state.pipe_velocities[n], limits.fastest)
        if len(fast := np.flatnonzero((excess.speed > 0) & ~self.open)):
            limits.speed[fast] = WAIVED
            text = say(
                'The velocity is above {limit:velocity} in this size. Make the pipe "auto".',
                limit=limits.fastest,
            )
            names = listed([pipes[n].name for n in fast], most=MOST_NAMED)
            self.notes.append(Finding("high-velocity", "warning", names, text))
        for n in _worst(excess.drop):
            outlet = pipes[n].start if state.pipe_flows[n] < 0 else pipes[n].end
            message = say(
                "In its largest size it loses {over:drop} more than its allowance. {losses} "
                "Choose a larger series, reduce the other losses, or give a larger max_drop.",
                over=excess.drop[n], losses=what_takes_the_pressure(state, outlet),
            )  # fmt: skip
            self.errors.append(Finding("no-fit", "error", pipes[n].name, message))
        self._vet_routes(limits, state, excess.route)
        self.errors += self.short(limits, state, "")
        return bool((excess.pressure > 0).any())

    def short(self, limits: Limits, state: State, when: str) -> Iterator[Finding]:
        """An error for each of the worst consumers that lack pressure with the largest sizes."""
        if not state.solved:
            for failure in state.failures:
                text = say("{when}: {why}", when=when, why=failure.message)
                yield replace(failure, message=text)
            return
        lacks = limits.of(state).pressure
        even = "even with the largest pipes" * bool(self.open.any())
        start = " ".join(filter(None, [", ".join(filter(None, [when, even])), "it"]))
        for n in _worst(lacks):
            node = limits.names[limits.draws[n]]
            users = [consumer for consumer in self.plant.consumers if consumer.node == node]
            message = say(
                "{start} gets {lack:drop} less than the {need:level} needed. {losses} Raise the "
                "source's pressure by that and a margin, or reduce the losses.",
                start=start[0].upper() + start[1:], lack=lacks[n], need=limits.need[n],
                losses=what_takes_the_pressure(state, node),
            )  # fmt: skip
            subject = max(users, key=lambda consumer: consumer.min_pressure or 0.0).name
            yield Finding("low-pressure", "error", subject, message)

    def _vet_routes(self, limits: Limits, state: State, over: Array) -> None:
        region = self.layout.region
        given = {region[pipe.start] for pipe in self.plant.pipes if pipe.equipment}
        given |= {region[valve.start] for valve in self.plant.valves if valve.law}
        for n in _worst(over):
            node = limits.names[limits.draws[n]]
            cure = 'Make its pipes "auto"' if region[node] in given else "Choose a larger series"
            message = say(
                "The route to this point loses at least {over:drop} more than its allowance. "
                "{losses} {cure}, or reduce the other losses.",
                over=over[n], losses=what_takes_the_pressure(state, node), cure=cure,
            )  # fmt: skip
            if region[node] in given:
                self.notes.append(Finding("high-drop", "warning", node, message))
            else:
                self.errors.append(Finding("no-fit", "error", node, message))
        limits.route_share[over > 0] = WAIVED

    def no_redundancy(self, case: LoadCase, largest: State, *, all_open: bool) -> None:
        assert case.closed is not None
        leg = self.plant.pipes[case.closed].name
        worst = next(self.short(case.limits, largest, "With this leg closed"))
        message = say(
            "{who}: {why} {cure}, or give ring_redundancy = false under [sizing].",
            who=worst.subject, why=worst.message,
            cure="Choose a larger series" if all_open else 'Make every leg "auto"',
        )  # fmt: skip
        if all_open:
            self.errors.append(Finding("no-fit", "error", leg, message))
        else:
            self.notes.append(Finding("ring-not-redundant", "warning", leg, message))


def _worst(excess: Array) -> list[int]:
    return [n for n in np.argsort(-excess)[:MOST_NAMED].tolist() if excess[n] > 0]

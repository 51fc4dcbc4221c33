"""The next changes to try where a network is choked, and so has no pressures to go by."""

import numpy as np

from ringmain.gas import Array
from ringmain.network import Mode, Network, State, pressure_drop
from ringmain_check.steady import branches
from ringmain_cures._choices import Choices
from ringmain_cures._means import Means
from ringmain_cures._plan import Plan
from ringmain_cures._pressure_moves import may_enlarge, raised
from ringmain_cures._settings import feeding
from ringmain_cures._sizes import larger, larger_couplings
from ringmain_cures._trials import Trial

_DEMAND_SHARES = (0.3, 0.05, 0.01)
_NEARLY_CHOKED = 0.3
_RISE = 0.15
"""The share by which the absolute pressure before a choked element is raised."""


def for_choke(choices: Choices, trial: Trial, means: Means) -> Plan | None:
    """Larger sizes of what is nearest to choking, or else more pressure before it."""
    if trial.strains is None:
        trial.strains = _strains(trial)
    graph, plan, strains = trial.state.graph, trial.plan, trial.strains
    for (branch, in_couplings), strain in strains.items():
        element, left = graph.elements[branch], strain
        grow = larger_couplings if in_couplings else larger
        while may_enlarge(element, means) and (size := grow(choices, plan, element)):
            plan, left = size.plan, left * size.loss
            if left < _NEARLY_CHOKED:
                break
    if plan is not trial.plan:
        return plan
    if not strains:
        return None
    worst, _ = max(strains, key=strains.__getitem__)
    for source in feeding(graph, trial.zones, graph.start[worst])[:1]:
        return raised(choices, trial, plan, source, _RISE * graph.settings[source], means)
    return None


def _strains(trial: Trial) -> dict[tuple[int, bool], float]:
    """By branch, and whether in its couplings, the largest losses. At 1, a loss chokes it.

    They are scaled up from a smaller demand. Where no demand tells, the solver names one.
    """
    network, graph = Network(trial.state.plant), trial.state.graph
    states = ((share, network.solve(share * graph.demands)) for share in _DEMAND_SHARES)
    share, state = next(((share, state) for share, state in states if state.solved), (0.0, None))
    if state is not None:
        own, couplings = (loss / share**2 for loss in _squared_losses(state))
        if (most := max(own.max(initial=0), couplings.max(initial=0))) > _NEARLY_CHOKED:
            return {
                (branch, losses is couplings): float(losses[branch])
                for losses in (own, couplings)
                for branch in np.flatnonzero(losses > min(most / 2, 1.0)).tolist()
            }
    choked = {failure.subject for failure in trial.state.failures if failure.code == "choked"}
    links = branches(graph.pipes, graph.regulators)
    named = [branch for branch in links if graph.elements[branch].name in choked]
    parts = [(b, False) for b in named] + [(b, True) for b in named if b < graph.pipes.stop]
    return dict.fromkeys(parts, _NEARLY_CHOKED)


def _squared_losses(state: State) -> tuple[Array, Array]:
    """The share of the squared pressure that each link loses, and that each pipe's couplings do."""
    graph, plant, pressures = state.graph, state.plant, state.node_pressures
    links = slice(graph.regulators.stop)
    start, end = pressures[graph.start[links]], pressures[graph.end[links]]
    inlets, drops = np.maximum(start, end), np.abs(start - end) * (state.modes[links] == Mode.OPEN)
    flows = np.abs(state.branch_flows)
    for branch in branches(graph.regulators):
        one = slice(branch, branch + 1)
        drops[one] = pressure_drop(plant, graph.elements[branch], flows[one], inlets[one])
    drops[graph.pipes] -= state.throttled_drops
    own = 1 - (1 - drops / inlets) ** 2
    zrt = inlets[graph.pipes] / plant.gas.density(inlets[graph.pipes], plant.temperature)
    own[graph.pipes] += state.pipe_velocities**2 / zrt
    return own, 1 - (1 - state.throttled_drops / inlets[graph.pipes]) ** 2

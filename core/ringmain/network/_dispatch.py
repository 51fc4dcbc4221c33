"""Which compressors run, and which regulators and check valves are open.

Compressors come in by falling load pressure: the earlier ones at full capacity, the last one
needed holding its node at its load pressure. Each setting is solved, and whatever then breaks its
own rule (a flow that reverses, a machine past its capacity) changes its mode, until none does.
No setting is solved twice, so the search cannot go round in a circle.
"""

from collections import Counter, deque
from dataclasses import dataclass
from math import inf

from ringmain.network._graph import Modes
from ringmain.network._newton import Boundary, Flow, Solver
from ringmain.network._rules import Rules
from ringmain.network._switches import Switches, changed

_MOST_SOLVES = 400
_LAST_TRIES = 100
"""These go back to the settings that broke the fewest rules."""


@dataclass(frozen=True)
class Settled:
    flow: Flow
    overloaded: tuple[int, ...] = ()
    """Compressors that would have to pass more than they can, with no other to come in."""
    hunting: tuple[int, ...] = ()
    """Branches that find no mode in which they can stay."""


def settle(solver: Solver, case: Boundary, guess: Flow | None = None) -> Settled:
    """The steady setting of every switching branch, and its flows.

    Without one, it is the setting that lacks the least capacity.
    """
    switches = Switches(solver.graph, case)
    if not switches.choices:
        return Settled(solver.solve(case, switches.first_modes(), guess))
    rules, seen = Rules(switches, solver.laws), set[bytes]()
    # The likeliest change is tried first, and the others when that has led nowhere.
    waiting = [(0, switches.first_modes(), guess)]
    far_fetched = deque[tuple[int, Modes, Flow | None]]()
    nearest: list[tuple[float, Settled]] = []
    breaches: Counter[int] = Counter()
    while (left := _MOST_SOLVES + 6 * len(switches.choices) - len(seen)) > 0:
        if not waiting and (not far_fetched or any(not found.hunting for _, found in nearest)):
            break
        if left < _LAST_TRIES:
            waiting.sort(key=lambda setting: -setting[0])
        _, modes, guess = waiting.pop() if waiting else far_fetched.popleft()
        switches.one_holder_a_node(modes)
        if modes.tobytes() in seen:
            continue
        seen.add(modes.tobytes())
        flow = solver.solve(case, modes, guess)
        moves, broken = rules.judge(flow)
        if not broken:
            settled = Settled(flow, tuple(rules.overloaded), rules.circling())
            if flow.converged and not rules.has_spare_flow():
                return settled
            nearest.append((sum(rules.overloaded.values()) if flow.converged else inf, settled))
        breaches.update(broken)
        faults = len(set(broken)) + (0 if flow.converged else len(switches.choices))
        waiting += [(faults, changed(modes, move), flow) for move in reversed(moves)]
        far_fetched += [(faults, changed(modes, move), flow) for move in switches.single_changes()]
    if not nearest:
        return Settled(flow, hunting=tuple(branch for branch, _ in breaches.most_common(3)))
    least = min(lack for lack, _ in nearest)
    return next(settled for lack, settled in nearest if lack <= least * (1 + 1e-6))

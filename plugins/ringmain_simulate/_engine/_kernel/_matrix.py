"""The nodes' linear balances, solved by sparse Gaussian elimination.

All places in arrays are unsigned here. That spares the test for an index from the end.
"""

from ringmain_simulate._engine._kernel._jit import compiled, merged, uintp
from ringmain_simulate._engine._kernel._records import NONE, Model

_ONE, _TWO = uintp(1), uintp(2)
_PIVOT, _CHANGE, _WIDTH = uintp(2), uintp(3), uintp(4)
"""A node's places in `Model.work`, after two sums that are zero between uses. The first holds its
column's sum until it is eliminated, and then 1 over its pivot."""


@merged
def _assemble(model: Model) -> None:
    """Put the slopes of the links and the machines in the matrix, beside the nodes' balances."""
    weights = model.weights
    for index in range(len(weights)):
        weights[index] = 0.0
    for index in range(len(model.links)):
        link = model.links[index]
        weights[uintp(link.entry)] += link.at_start
        weights[uintp(link.entry ^ 1)] += link.at_end
    for index in range(len(model.machines)):
        machine = model.machines[index]
        if machine.level and machine.suction != NONE:
            weights[machine.entry] += machine.at_suction
            weights[machine.entry ^ 1] += machine.at_node + machine.at_sensed
        elif machine.level and machine.entry != NONE:
            weights[machine.entry] -= machine.at_sensed
    for index in range(len(model.nodes)):
        node = model.nodes[index]
        own, node.factored_diagonal = _WIDTH * uintp(node.rank), node.diagonal
        model.work[own + _PIVOT], model.work[own + _CHANGE] = node.diagonal, node.change


@merged
def _gather(model: Model, row: int) -> None:
    """Add up what one row of `Model.updates` gives to the weights of a node."""
    weights, updates, sums = model.weights, model.updates, model.work
    a, b = uintp(updates[row, 1]), uintp(updates[row, 2])
    c, d = uintp(updates[row, 3]), uintp(updates[row, 4])
    down_a, up_a = weights[a], weights[a + _ONE]
    step, last = _TWO, _TWO * updates[row, 0]
    if b >= _TWO * uintp(len(model.neighbours)):
        while step <= last:
            place = _WIDTH * model.neighbours[(a + step) >> _ONE]
            sums[place] += weights[a + step] * up_a
            sums[place + _ONE] += weights[a + step + _ONE] * down_a
            step += _TWO
        return
    down_b, down_c, down_d = weights[b], weights[c], weights[d]
    up_b, up_c, up_d = weights[b + _ONE], weights[c + _ONE], weights[d + _ONE]
    while step <= last:
        place, odd = _WIDTH * model.neighbours[(a + step) >> _ONE], step + _ONE
        down = weights[a + step] * up_a + weights[b + step] * up_b
        down += weights[c + step] * up_c + weights[d + step] * up_d
        up = weights[a + odd] * down_a + weights[b + odd] * down_b
        up += weights[c + odd] * down_c + weights[d + odd] * down_d
        sums[place] += down
        sums[place + _ONE] += up
        step += _TWO


@merged
def _factorise(model: Model) -> None:
    """Eliminate the nodes and pass on their surpluses. An entry's first weight is over its pivot.

    Each pivot is made from its column's sum and weights, with no subtraction (Grassmann, Taksar and
    Heyman, Operations Research 33, 1985). So a bare valve beside a tiny volume loses no digits.
    """
    weights, work, starts = model.weights, model.work, model.starts
    for rank in range(len(model.nodes)):
        for row in range(uintp(starts[rank, 1]), uintp(starts[rank + 1, 1])):
            _gather(model, row)
        first, last = uintp(starts[rank, 0]), uintp(starts[rank + 1, 0])
        own = _WIDTH * uintp(rank) + _PIVOT
        pivot = work[own]
        for entry in range(first, last):
            at, place = _TWO * entry, _WIDTH * model.neighbours[entry]
            weights[at] += work[place]
            weights[at + _ONE] += work[place + _ONE]
            work[place] = work[place + _ONE] = 0.0
            pivot += weights[at]
        per_pivot = 1 / pivot
        passed, work[own], change = work[own] * per_pivot, per_pivot, work[own + _ONE]
        for entry in range(first, last):
            at, place = _TWO * entry, _WIDTH * model.neighbours[entry]
            down = weights[at] = weights[at] * per_pivot
            work[place + _PIVOT] += weights[at + _ONE] * passed
            work[place + _CHANGE] += down * change


@compiled
def solve(model: Model) -> None:
    """Turn each node's surplus into its change of pressure. An unchanged matrix is used again."""
    clock, nodes = model.clock[0], model.nodes
    weights, work, starts = model.weights, model.work, model.starts
    for index in range(len(nodes) if clock.factored else 0):
        node = nodes[index]
        work[_WIDTH * uintp(node.rank) + _CHANGE] = node.change
        if abs(node.diagonal - node.factored_diagonal) > 1e-12 * node.diagonal:
            clock.factored = False
    if clock.factored:
        for rank in range(len(nodes)):
            change = work[_WIDTH * uintp(rank) + _CHANGE]
            for entry in range(uintp(starts[rank, 0]), uintp(starts[rank + 1, 0])):
                work[_WIDTH * model.neighbours[entry] + _CHANGE] += weights[_TWO * entry] * change
    else:
        _assemble(model)
        _factorise(model)
        clock.factored = True
    for rank in range(len(nodes) - 1, -1, -1):
        own = _WIDTH * uintp(rank)
        change = work[own + _CHANGE]
        for entry in range(uintp(starts[rank, 0]), uintp(starts[rank + 1, 0])):
            change += (
                weights[_TWO * entry + _ONE] * work[_WIDTH * model.neighbours[entry] + _CHANGE]
            )
        work[own + _CHANGE] = nodes[starts[rank, 2]].change = change * work[own + _PIVOT]

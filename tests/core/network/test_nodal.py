"""The sparse linear system."""

import numpy as np
import pytest

from ringmain.network._nodal import DENSE, NodalSystem, Singular


def test_a_matrix_that_turns_singular_is_not_solved_with_the_old_factors():
    count = 2 * DENSE
    nodes = np.arange(count + 1)
    chain = NodalSystem(nodes[:-1], nodes[1:], nodes, nodes, count)
    surplus = (nodes == 0).astype(float)
    for conductance in (1.0, 2.0):
        slopes = np.full(count, conductance)
        chain.factorise(slopes, slopes, symmetric=True)
        assert chain.solve(surplus)[0] == pytest.approx(count / conductance)
    slopes[-1] = 0.0  # nothing now joins the chain to the node that is held
    chain.factorise(slopes, slopes, symmetric=True)
    with pytest.raises(Singular):
        chain.solve(surplus)

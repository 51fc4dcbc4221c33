"""The sparse linear system."""

import subprocess
import sys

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


def test_scipy_loads_without_numpys_tools_and_they_still_work():
    code = """
import sys, numpy
from ringmain.network._sparse import import_sparse
assert import_sparse().eye(3).sum() == 3
assert "numpy.f2py" not in sys.modules
assert numpy.testing is sys.modules["numpy.testing"] and numpy.ma is sys.modules["numpy.ma"]
from scipy.optimize import brentq
assert round(brentq(lambda x: x * x - 4, 0, 3), 9) == 2
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")

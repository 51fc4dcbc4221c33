"""The linear system of one Newton step: a mass balance for each node whose pressure is free."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices

DENSE = 99
"""Up to this many unknowns, a dense solve is quicker than importing a sparse one.

From 100 on, OpenBLAS shares it among threads, which on a busy machine is many times slower.
"""


class Singular(Exception):
    """The step has no unique solution."""


class NodalSystem:
    """Keeps its sparsity pattern and ordering from one step to the next.

    `row` and `unknown` give each node's equation and unknown, or `count` where it has none.
    """

    def __init__(self, start: Indices, end: Indices, row: Indices, unknown: Indices, count: int):
        self.count, self._row, self._unknown = count, row, unknown
        self._rows = np.concatenate([row[start], row[start], row[end], row[end]])
        self._columns = np.concatenate([unknown[start], unknown[end], unknown[start], unknown[end]])
        self.can_be_symmetric = np.array_equal(row, unknown)
        self._patterns: dict[bool, tuple[Indices, Any]] = {}
        self._ldl: Any = None
        self._inverse: Callable[[Any], Any]

    def factorise(self, at_start: Array, at_end: Array, *, symmetric: bool) -> None:
        """Take the branches' slopes, for every `solve` from now on."""
        values = np.concatenate([at_start, -at_end, -at_start, at_end])
        try:
            is_sparse = self.count > DENSE
            self._inverse = self._sparse(values, symmetric) if is_sparse else self._dense(values)
        except (RuntimeError, ValueError) as error:
            raise Singular from error

    def solve(self, surplus: Array) -> Array:
        """The step in each node's squared pressure that takes up each node's `surplus`."""
        count = self.count
        step = np.zeros(count + 1)
        try:
            step[:count] = self._inverse(np.bincount(self._row, surplus, count + 1)[:count])
        except np.linalg.LinAlgError as error:
            raise Singular from error
        return step[self._unknown]

    def worst_imbalance(self, surplus: Array) -> float:
        """The largest surplus or lack among the balances."""
        return float(np.abs(np.bincount(self._row, surplus)[: self.count]).max(initial=0))

    def _dense(self, values: Array) -> Any:
        size = self.count + 1
        cells = np.bincount(self._rows * size + self._columns, values, size**2)
        return partial(np.linalg.solve, cells.reshape(size, size)[:-1, :-1])

    def _sparse(self, values: Array, symmetric: bool) -> Any:
        slots, matrix = self._pattern(symmetric)
        matrix.data[:] = np.bincount(slots, values, matrix.nnz + 1)[: matrix.nnz]
        if not symmetric:
            from scipy.sparse.linalg import splu

            return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01).solve
        if self._ldl is None:
            import qdldl

            self._ldl = qdldl.Solver(matrix, upper=True)
        else:
            self._ldl.update(matrix, upper=True)
            return partial(self._first_solve, matrix)
        return self._ldl.solve

    def _first_solve(self, upper: Any, surplus: Array) -> Array:
        """qdldl's `update` is silent on a singular matrix and keeps old factors, so check them."""
        step: Array = self._ldl.solve(surplus)
        # For a symmetric matrix, step . A step follows from its upper half alone.
        own = upper.data[upper.indptr[1:] - 1] @ step**2
        if not abs(2 * step @ (upper @ step) - own - step @ surplus) <= 1e-9 * abs(own):
            raise Singular
        self._inverse = self._ldl.solve
        return step

    def _pattern(self, upper: bool) -> tuple[Indices, Any]:
        """A matrix with a cell for every entry, and which cell each entry is added to."""
        if upper not in self._patterns:
            from scipy.sparse import csc_matrix

            count, rows, columns = self.count, self._rows, self._columns
            kept = (rows < count) & (columns < count)
            if upper:
                kept &= rows <= columns
            cells, inverse = np.unique(columns[kept] * count + rows[kept], return_inverse=True)
            slots = np.full(len(rows), len(cells))
            slots[kept] = inverse
            starts = np.searchsorted(cells, np.arange(count + 1) * count)
            parts = np.ones(len(cells)), cells % count, starts
            self._patterns[upper] = slots, csc_matrix(parts, shape=(count, count))
        return self._patterns[upper]

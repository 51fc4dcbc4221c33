"""The order in which the nodes' balances are solved, and where their matrix keeps each weight."""

import numpy as np

from ringmain.graphs import Indices
from ringmain_simulate._engine._kernel._records import Places

_TOGETHER = 4


class Elimination:
    """The nodes with the fewest neighbours go first, which keeps the matrix sparse.

    A node's entries are its neighbours at the moment that it goes, in the order in which they
    follow. Its rank is its place in the order.
    """

    def __init__(self, size: int, starts: Indices, ends: Indices) -> None:
        self.ranks = _ranks(size, starts, ends)
        around: list[set[int]] = [set() for _ in range(size)]
        for first, second in np.sort([self.ranks[starts], self.ranks[ends]], axis=0).T.tolist():
            around[first].add(second)
        columns = []
        for others in around:
            columns.append(column := sorted(others))
            if column:
                around[column[0]].update(column[1:])
        counts = np.array([len(column) for column in columns], dtype=np.intp)
        self.neighbours = np.array([other for column in columns for other in column], np.uint32)
        """The rank of each entry's neighbour."""
        owners = np.repeat(np.arange(size), counts)
        self._keys = owners * size + self.neighbours
        self.weights = 2 * (len(owners) + int(counts.max()))
        """How many there are, with the zeros that fill a row of `updates`."""
        targets, updates = _updates(columns, counts, owners, self.neighbours)
        self.updates = updates
        """Each row has the places of up to four entries whose neighbour is the same node, after the
        number of entries that follow each. Those that follow have the same neighbours too."""
        firsts = [np.searchsorted(ranks, np.arange(size + 1)) for ranks in (owners, targets)]
        self.starts = np.column_stack([*firsts, np.append(np.argsort(self.ranks), 0)]).astype(
            np.uint32
        )
        """By rank, and once more for the end: a node's first entry, first update and index."""

    def places(self, starts: Indices, ends: Indices) -> Indices:
        """Where the weight of each start's pressure in its end's balance is kept."""
        ranks = self.ranks[starts], self.ranks[ends]
        keys = np.minimum(*ranks) * len(self.ranks) + np.maximum(*ranks)
        return np.asarray(2 * np.searchsorted(self._keys, keys) + (ranks[0] > ranks[1]))


def _ranks(size: int, starts: Indices, ends: Indices) -> Indices:
    """Liu's multiple minimum degree order, which SuperLU finds for a matrix of the same shape."""
    if size < 3:
        return np.arange(size)
    from scipy.sparse import csc_array  # A plant with one store starts sooner without these.
    from scipy.sparse.linalg import splu

    own = np.arange(size)
    places = np.concatenate([own, starts, ends]), np.concatenate([own, ends, starts])
    values = np.append(np.full(size, 2.0 * len(starts) + 1), np.full(2 * len(starts), -1.0))
    matrix = csc_array((values, np.array(places, dtype=np.intc)), shape=(size, size))
    found = splu(matrix, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
    return np.asarray(found.perm_c, dtype=np.intp)


def _updates(
    columns: list[list[int]], counts: Indices, owners: Indices, neighbours: Places
) -> tuple[Indices, Places]:
    """The rank to which each row of updates adds, and the rows.

    A node whose entries are another node and all of its entries is in that node's family, which is
    also called a supernode. In a mesh most of the work is in large families.
    """
    families = list(range(len(columns)))
    for rank in reversed(range(len(columns))):
        if (column := columns[rank]) and len(column) == len(columns[column[0]]) + 1:
            families[rank] = families[column[0]]
    following = np.cumsum(counts)[owners] - np.arange(len(owners)) - 1
    groups = neighbours.astype(np.intp) * len(columns) + np.array(families)[owners]
    entries = np.flatnonzero(following)
    entries = entries[np.argsort(groups[entries], kind="stable")]
    slots = (
        np.arange(len(entries)) - np.searchsorted(groups[entries], groups[entries])
    ) % _TOGETHER
    leaders = entries[slots == 0]
    rows = np.full((len(leaders), 1 + _TOGETHER), 2 * len(owners), np.uint32)
    rows[:, 0], rows[np.cumsum(slots == 0) - 1, 1 + slots] = following[leaders], 2 * entries
    return neighbours[leaders].astype(np.intp), rows

"""Checks on how a file's elements are named and joined.

They read the rows as written, so that their findings are listed together with a row's other faults.
"""

import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping

from ringmain.errors import InputWarning, Problem, closest
from ringmain.graphs import _spread
from ringmain.plant._rows import Row, Rows

_MAX_SUGGESTIONS = 10
_MAX_COMPARISONS = 50_000
_NO_SOURCE = (
    "add a [[supply]] or a [[compressor]]",
    "a compressor with from is a booster, so add its source. Vacuum systems are not supported",
)
_Tables = Mapping[str, Rows]


def layout_problems(rows: _Tables, *, whole: bool, in_time: bool) -> Iterator[Problem]:
    """Unless `whole`, some rows could not be read, so that loose ends mean nothing.

    In a file that is run `in_time` and has no source, the stored gas is the source.
    """
    for table, members in rows.items():
        for row in _repeats(members, "name"):
            yield row.problem("name", f"is a duplicate: another {table} has it; rename one")
    for row in _repeats(rows["supply"], "node"):
        yield row.problem("node", "already has a supply; a node holds one pressure, so remove one")
    yield from _joints(rows, whole, in_time)


def _repeats(members: Rows, key: str) -> Iterator[Row]:
    names, firsts = members.column(key), dict[str, int]()
    named = enumerate(names if len(set(names)) < len(names) else ())
    return (members[n] for n, name in named if name and firsts.setdefault(name, n) != n)


def _joints(rows: _Tables, whole: bool, in_time: bool) -> Iterator[Problem]:
    neighbours: dict[str, list[str]] = defaultdict(list)
    for table, members in rows.items():
        if table == "node":
            continue
        columns = map(members.column, ("node", "from", "to"))
        for number, (node, start, end) in enumerate(zip(*columns, strict=True)):
            ends = list(filter(None, (node, start, end)))
            if len(ends) < 2:
                whole &= bool(node) or (bool(ends) and table in ("supply", "compressor"))
            elif len(ends) == 2 and ends[0] == ends[1]:
                message = f'"{ends[0]}" is at both ends; join two different nodes'
                yield members[number].problem("from", message)
            for name in ends:
                neighbours[name] += ends
    if whole:  # else a missing end is the fault, and is reported as such
        yield from _unconnected_nodes(rows, neighbours, in_time)
        yield from _misspelt_nodes(rows, neighbours)


def _misspelt_nodes(rows: _Tables, neighbours: dict[str, list[str]]) -> Iterator[Problem]:
    """A dead end at "Hall" beside a node "hall" would cut a ring open unnoticed."""
    alike: dict[str, list[str]] = {}
    for name in neighbours:
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        alike.setdefault(" ".join(plain.split()), []).append(name)
    twins = {
        name: names[1] if name == names[0] else names[0]
        for names in alike.values()
        for name in names
        if len(names) > 1 and len(neighbours[name]) <= 2  # one machine, or one link's two ends
    }
    for row in (*rows["compressor"], *rows["supply"]) if twins else ():
        if (node := row.text("node")) and node in twins and set(neighbours[node]) == {node}:
            problem = row.problem("node", f'"{node}" leads nowhere; did you mean "{twins[node]}"?')
            warnings.warn(str(problem), InputWarning, stacklevel=1)
    for row in rows["pipe"] if twins else ():
        for key in ("from", "to"):
            if (end := row.text(key)) and end in twins:
                hint = f'did you mean "{twins[end]}"? If not, give it a more distinct name'
                yield row.problem(key, f'"{end}" leads nowhere; {hint}')


def _unconnected_nodes(
    rows: _Tables, neighbours: dict[str, list[str]], in_time: bool
) -> Iterator[Problem]:
    sources = [*rows["supply"], *(row for row in rows["compressor"] if "from" not in row.data)]
    starts, kinds = [row.text("node") for row in sources], "supply or compressor"
    if in_time and not sources and (stores := [*rows["receiver"], *rows["pipe"]]):
        sources, kinds = stores, "receiver or pipe"
        starts = [row.text(key) for row in stores for key in ("node", "from")]
    fed = _spread(filter(None, starts), neighbours)
    loose = [(r, "name", "is used by no element") for r in rows["node"].outside("name", neighbours)]
    unfed = f"is connected to no {kinds}"
    for table in ("consumer", "leak", "receiver", "compressor"):
        loose += [(r, "node", unfed) for r in rows[table].outside("node", fed)]
    suggestions = min(_MAX_SUGGESTIONS, _MAX_COMPARISONS // (len(fed) + 1))
    for number, (row, key, fault) in enumerate(loose):
        if name := row.text(key):
            match = closest(name, fed) if number < suggestions else None
            cure = "add a pipe to it" if sources else _NO_SOURCE[len(rows["compressor"]) > 0]
            hint = f'did you mean "{match}"? If not, {cure}' if match else cure
            yield row.problem(key, f'"{name}" {fault}; {hint}')

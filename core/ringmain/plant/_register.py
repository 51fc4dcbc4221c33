"""A leak survey as people keep it: with no unique names, with places, and with repairs noted."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ringmain.errors import InputError
from ringmain.plant._rows import EMPTY, Rows
from ringmain.tables import Header, Sheet
from ringmain.tables._headers import fold
from ringmain.tables._sheet import BLANKS

_TITLES = {
    "name": r"(?:leak_)?(?:tag|id|no|nr|number|ref)(?:_n[or]|_number|_id)?|leak",
    "count": r"qty|quantity|number_of_leaks",
    "cost": r"(?:est\w*_)?repair_cost|cost_(?:of|to)_(?:repair|fix)",
    "size": r"leak_size|severity",
    "diameter": r"(?:hole|orifice|leak)_(?:size|dia(?:meter)?)",
    "decibels": r"db|(?:db_|ultrasonic_)?reading|sound_level",
}
_PLACE = re.compile(r"(?:leak_)?(?:location|place|area|zone|department|room|(?:stand)?ort|lieu)")
_WHAT = re.compile(r"(?:leak_)?(?:type|description|component)|type_of_leak")
_STATUS = re.compile(r"(?:repair_|leak_)?stat(?:us|e|ut)|estado")
_DONE = (
    r"repaired|fixed|mended|closed|done|complete|resolved|behoben|repariert|erledigt|r[ée]par[ée]"
)
_OPEN = re.compile(
    r"(?i)(?:not?|non|nein|nicht|un|to|open|offen|ouvert|pend|new|plan|sched|await|wait|outst|in )"
    r".*|n|false|0"
)


class Register:
    """The columns of a survey that are no keys of a leak, and what they say."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self.notes = sheet, list[InputError]()
        loose = not (sheet.find("name") and sheet.find("node"))
        self._place = self._titled(_PLACE) if loose else None
        self._what = self._titled(_WHAT) if loose else None
        self._status = self._titled(_STATUS) or self._titled(
            rf"(?:date_)?(?:{_DONE})\w*|repair_date"
        )
        columns = [c for c in sheet.columns if c not in (self._place, self._what, self._status)]
        for key, title in _TITLES.items() if loose else ():
            own = next((c for c in columns if re.fullmatch(title, c.name)), None)
            if own and not sheet.find(key) and not (key in ("name", "size") and own.unit):
                unit = "dB" if key == "decibels" else own.unit
                columns[columns.index(own)] = replace(own, name=key, unit=unit)
        self.sheet = Sheet(sheet._grid, columns)
        """With only the columns that may be keys, and under the keys' names."""

    def _titled(self, pattern: str | re.Pattern[str]) -> Header | None:
        return next((c for c in self._sheet.columns if re.fullmatch(pattern, c.name)), None)

    def _cells(self, column: Header | None) -> list[str]:
        cells = self._sheet.text(column) if column else [""] * len(self._sheet)
        return ["" if cell.lower() in BLANKS else cell for cell in cells]

    def complete(self, values: dict[str, list[Any]], plant: Mapping[str, Rows]) -> None:
        """Give a name and a node to each row of `values` that says anything."""
        used = [row.count(EMPTY) < len(row) for row in zip(*values.values(), strict=True)]
        none = [EMPTY] * len(used)
        names, nodes = self._names(values.get("name", none)), values.get("node", none)
        for key, cells in (("name", names), ("node", list(self._nodes(nodes, used, plant)))):
            values[key] = [cell if own else EMPTY for cell, own in zip(cells, used, strict=True)]

    def repaired(self) -> list[int]:
        """The rows of leaks that no longer leak."""
        asks = self._status and not _STATUS.fullmatch(self._status.name)
        done = rf"(?i)(?:{_DONE}){'|y(?:es)?$|ja|oui|true|[x✓✔1]$|.*[0-9]{2}' if asks else ''}"
        cells = self._cells(self._status)
        rows = [n for n, cell in enumerate(cells) if re.match(done, cell)]
        if rows:
            text = f"says that {len(rows)} of the leaks are repaired; they are left out"
            self.notes.append(self._sheet.error(None, self._status, text))
        for cell in dict.fromkeys(filter(None, cells)):
            if not (re.match(done, cell) or _OPEN.fullmatch(cell)):
                text = f'"{cell}" is read as not repaired; write "open" or "repaired"'
                self.notes.append(self._sheet.error(cells.index(cell), self._status, text))
        return rows

    def _names(self, given: list[Any]) -> Iterator[Any]:
        """A missing or repeated name gets the number of its row in the file."""
        counts = Counter(given)
        told = zip(self._cells(self._what), self._cells(self._place), strict=True)
        for name, line, words in zip(given, self._sheet.lines, told, strict=True):
            label = name or ", ".join(filter(None, words))[:100] or "Leak"
            yield name if name is None or (name and counts[name] == 1) else f"{label} (row {line})"

    def _nodes(
        self, given: list[Any], used: list[bool], plant: Mapping[str, Rows]
    ) -> Iterator[Any]:
        """A place may name a node, or an element at one. Other leaks go to a consumer's node."""
        nodes = [
            n for rows in plant.values() for k in ("node", "from", "to") for n in rows.column(k)
        ]
        known = {
            fold(name): node
            for rows in plant.values()
            for name, node in zip(rows.column("name"), rows.column("node"), strict=True)
            if name and node
        } | {fold(node): node for node in nodes if node}
        usual = next(filter(None, [*plant["consumer"].column("node"), *nodes]), EMPTY)
        sources = len(plant["supply"]) + bool(len(plant["compressor"]))
        boosted = any(plant["compressor"].column("from"))
        one_pressure = sources < 2 and not (len(plant["regulator"]) or boosted)
        lost = []
        for row, (node, place) in enumerate(zip(given, self._cells(self._place), strict=True)):
            if node is EMPTY and used[row] and fold(place) not in known:
                lost.append(row)
            yield known.get(fold(place), usual) if node is EMPTY else node
        if lost and len(set(known.values())) > 1:
            cure = 'name a node or a consumer as its place, or add a column "node"'
            if not one_pressure:
                text = f"has no node, and the plant has several pressures; {cure}"
                raise self._sheet.error(lost[0], self._place, text)
            text = (
                f'has no node. Such leaks ({len(lost)}) are put at "{usual}"; to move one, {cure}'
            )
            self.notes.append(self._sheet.error(lost[0], self._place, text))

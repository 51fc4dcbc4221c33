"""Where each table, value and comment of a TOML text stands. The text is known to be valid."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Literal

import tomli

KeyPath = tuple[str | int, ...]
"""The way from the root to a value: keys, and places in lists."""

_STRING = (
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{3,5}'
    r"|'''(?:[^']|'(?!''))*+'{3,5}"
    r'|"(?:[^"\\]|\\.)*+"'
    r"|'[^']*'"
)
_SCALAR = re.compile(rf"(?s){_STRING}|[^\s,\]}}#]+(?: \d\d:[^\s,\]}}#]+)?")
_KEY = re.compile(rf"[ \t]*({_STRING}|[\w-]+)[ \t]*(\.?)")
_GAP = re.compile(r"(?:[\s\ufeff]+|#[^\r\n]*)*+")
_COMMENT = re.compile(r"#[^\r\n]*")


@dataclass(eq=False)
class Item:
    """A key with its value, or one value of a list."""

    path: KeyPath
    holder: "Holder"
    statement: int
    """Where the outermost key around it starts."""
    start: int
    value: int
    end: int = 0
    comma: int | None = None
    """Where the comma after it is."""


@dataclass(eq=False)
class Holder:
    """What items stand in: the root or a [header], or else a pair of brackets."""

    path: KeyPath
    form: Literal["header", "{", "["]
    start: int
    end: int = 0
    """Where the header itself ends, or the place after the closing bracket."""
    items: list[Item] = field(default_factory=list)


class Outline:
    def __init__(self, text: str) -> None:
        self.text = text
        self.items: dict[KeyPath, Item] = {}
        self.holders: dict[KeyPath, Holder] = {}
        self.headers: dict[KeyPath, list[Holder]] = defaultdict(list)
        """The headers at or below each path, in order."""
        self.dotted: dict[KeyPath, list[Item]] = defaultdict(list)
        """For a table that dotted keys make, those items."""
        self.comments: list[tuple[int, str]] = []
        self._rows = Counter[KeyPath]()
        holder = self.holders[()] = Holder((), "header", 0)
        at = self._skip(0)
        while at < len(text):
            if text[at] == "[":
                holder = self._header(at)
                at = self._skip(holder.end)
            else:
                at = self._skip(self._item(holder, at, at).end)

    def _skip(self, start: int) -> int:
        end = self._match(_GAP, start).end()
        self.comments += ((m.start(), m[0]) for m in _COMMENT.finditer(self.text, start, end))
        return end

    def _match(self, pattern: re.Pattern[str], at: int) -> re.Match[str]:
        found = pattern.match(self.text, at)
        assert found is not None
        return found

    def _keys(self, at: int) -> tuple[list[str], int]:
        keys, more = [], "."
        while more:
            found = self._match(_KEY, at)
            key, more, at = found[1], found[2], found.end()
            keys.append(tomli.loads(f"key = {key}")["key"] if key[0] in "\"'" else key)
        return keys, at

    def _header(self, start: int) -> Holder:
        brackets = 2 if self.text.startswith("[[", start) else 1
        keys, at = self._keys(start + brackets)
        path: KeyPath = ()
        for number, key in enumerate(keys, 1):
            path += (key,)
            if brackets == 2 and number == len(keys):
                self._rows[path] += 1
            if path in self._rows:
                path += (self._rows[path] - 1,)
        holder = self.holders[path] = Holder(path, "header", start, at + brackets)
        for length in range(len(path) + 1):
            self.headers[path[:length]].append(holder)
        return holder

    def _item(self, holder: Holder, start: int, statement: int) -> Item:
        if holder.form == "[":
            path, at = (*holder.path, len(holder.items)), start
        else:
            keys, at = self._keys(start)
            path, at = (*holder.path, *keys), self._skip(at + 1)
        item = self.items[path] = Item(path, holder, statement, start, at)
        holder.items.append(item)
        for length in range(len(holder.path) + 1, len(path)):
            self.dotted[path[:length]].append(item)
        is_scalar = self.text[at] not in "[{"
        item.end = self._match(_SCALAR, at).end() if is_scalar else self._brackets(item).end
        return item

    def _brackets(self, outer: Item) -> Holder:
        form: Literal["{", "["] = "{" if self.text[outer.value] == "{" else "["
        holder = self.holders[outer.path] = Holder(outer.path, form, outer.value)
        at = self._skip(outer.value + 1)
        while self.text[at] not in "]}":
            item = self._item(holder, at, outer.statement)
            if self.text[at := self._skip(item.end)] == ",":
                item.comma, at = at, self._skip(at + 1)
        holder.end = at + 1
        return holder

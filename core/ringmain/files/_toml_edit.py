"""A TOML text brought up to date with changed tables. Every other line and every comment stays.

tomlkit does not serve here: it gathers tables that are interleaved, drops the next table's comment
with a deleted one, and is slow on a large file.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from typing import Any

from ringmain.files._toml_outline import Holder, Item, KeyPath, Outline
from ringmain.files._toml_text import block_lines, is_rows, key_lines, key_text, value_text
from ringmain.files._versions import first_version, same

_REST_OF_LINE = re.compile(r"[ \t]*(?:#[^\r\n]*)?(?:\r+\n?|\n)")
_CLOSING_COMMENTS = re.compile(r"(?:[ \t]*#[^\r\n]*(?:\r+\n?|\n))++(?=[ \t]*(?:[\r\n]|\Z))")
_BLANK_LINE = re.compile(r"[ \t]*(?:\r+\n?|\n)")


def outline_of(text: str) -> Outline:
    """The outline to edit `text` by. Its last line is ended, so that another can follow."""
    ended = not text or text.endswith(("\n", "\r"))
    return Outline(text if ended else text + _newline(text))


def edited(outline: Outline, old: dict[str, Any], new: dict[str, Any]) -> str:
    """The text whose tables were `old`, with those of `new`, which is a later `Version` of it."""
    editor = _Editor(outline)
    editor.update((), old, new)
    return editor.result()


def _newline(text: str) -> str:
    return "\r\n" if "\r\n" in text else "\n"


class _Editor:
    def __init__(self, outline: Outline) -> None:
        self.outline, self.text, self.newline = outline, outline.text, _newline(outline.text)
        self.edits: list[tuple[int, int, int, str]] = []
        """A start, a rank among the edits that start there, an end, and the new text."""
        self.dropped: dict[Holder, set[Item]] = defaultdict(set)
        self.added: dict[Holder, list[str]] = defaultdict(list)
        """This and `dropped` are for brackets, whose commas are settled last."""

    def result(self) -> str:
        for holder in dict.fromkeys([*self.dropped, *self.added]):
            self._settle(holder)
        parts, at = list[str](), 0
        for start, _, end, text in sorted(self.edits, key=lambda edit: edit[:2]):
            parts += self.text[at:start], text
            at = max(at, start, end)
        return "".join(parts) + self.text[at:]

    def update(self, path: KeyPath, old: dict[str, Any], new: dict[str, Any]) -> None:
        fresh = {key: value for key, value in new.items() if key not in old}
        for key, value in old.items():
            if key not in new or not self._revise((*path, key), value, new[key]):
                self._delete((*path, key))
                fresh |= {key: new[key]} if key in new else {}
        if fresh:
            self._insert(path, fresh)

    def _revise(self, path: KeyPath, old: Any, new: Any) -> bool:
        """Change a value where it stands. False if the new one cannot be written there."""
        if same(old, new):
            return True
        stays = bool(new) or path in self.outline.holders
        if stays and isinstance(old, dict) and isinstance(new, dict):
            self.update(path, old, new)
        elif is_rows(old) and is_rows(new):
            later = {id(first_version(row)): row for row in new}
            for number, row in enumerate(old):
                if id(row) not in later:
                    self._delete((*path, number))
                elif (version := later.pop(id(row))) is not row:
                    self.update((*path, number), row, version)
            self._append(path, list(later.values()))
        elif item := self.outline.items.get(path):
            self._cut(item, item.value, item.end, value_text(new))
        else:
            return False
        return True

    def _delete(self, path: KeyPath) -> None:
        outline = self.outline
        items = [outline.items[path]] if path in outline.items else outline.dotted.get(path, [])
        for item in items:
            if item.holder.form == "header":
                self._drop_lines(item.start, item.end)
            else:
                self.dropped[item.holder].add(item)
        for holder in outline.headers.get(path, ()):
            self._drop_lines(holder.start, holder.end)
            for item in holder.items:
                self._drop_lines(item.start, item.end)
            start, end = self._line_start(holder.start), self._end_of(holder)
            after_blank = not start or not self.text[self._line_start(start - 2) : start].strip()
            if after_blank and (blank := _BLANK_LINE.match(self.text, end)):
                self.edits.append((end, 0, blank.end(), ""))

    def _insert(self, path: KeyPath, table: dict[str, Any]) -> None:
        outline = self.outline
        if not path:
            blocks = {k: v for k, v in table.items() if isinstance(v, dict) or is_rows(v)}
            table = {key: value for key, value in table.items() if key not in blocks}
            for key, value in blocks.items():
                self._add_block(len(self.text), (key,), value)
        siblings = outline.dotted.get(path)
        holder = siblings[-1].holder if siblings else outline.holders.get(path)
        if holder is None:  # Only the tables within it have headers.
            self._add_block(self._after(path), path, table)
            return
        outer = path[len(holder.path) :]
        if holder.form == "{":
            pairs = (f"{key_text((*outer, k))} = {value_text(v)}" for k, v in table.items())
            self.added[holder] += pairs
            return
        items = siblings or holder.items
        last: Item | Holder = items[-1] if items else holder
        at, indent = self._line_end(last.end) if last.end else 0, self._indent(last.start)
        self._add_lines(at, [indent + line for line in key_lines(table, outer)], rank=-99)

    def _append(self, path: KeyPath, rows: list[dict[str, Any]]) -> None:
        if holder := self.outline.holders.get(path):
            self.added[holder] += map(value_text, rows)
        else:
            self._add_block(self._after(path), path, rows)

    def _settle(self, holder: Holder) -> None:
        """Drop and add the items between a pair of brackets, and keep their commas right."""
        dropped, added = self.dropped[holder], self.added[holder]
        for item in dropped:
            self._drop_item(item)
        if not holder.items:
            pad = " " if holder.form == "{" else ""
            self.edits.append((holder.start + 1, 0, 0, pad + ", ".join(added) + pad))
            return
        last, kept = holder.items[-1], [item for item in holder.items if item not in dropped]
        closing = "" if last.comma is None else ","
        if kept and added and kept[-1].comma is None:
            self.edits.append((kept[-1].end, -99, 0, ","))
        elif kept and not added and not closing and (comma := kept[-1].comma):
            self.edits.append((comma, 0, comma + 1, ""))
        if not added:
            return
        end = last.end if last.comma is None else last.comma + 1
        if self._ends_line(end) and self._starts_line(last.start):
            indent = self._indent(last.start)
            text = f",{self.newline}".join(indent + each for each in added) + closing
            self._add_lines(self._line_end(end), [text], rank=-99)
        else:
            self.edits.append((end, -98, 0, f" {', '.join(added)}{closing}"))

    def _drop_item(self, item: Item) -> None:
        end = item.end if item.comma is None else item.comma + 1
        if self._starts_line(item.start) and self._ends_line(end):
            self._drop_lines(item.start, end)
        else:
            self._cut(item, len(self.text[: item.start].rstrip(" \t")), end, "")

    def _cut(self, item: Item, start: int, end: int, text: str) -> None:
        """Replace a part of a statement. The comments in that part go above the statement."""
        self._add_lines(self._line_start(item.statement), self._comments(start, end), rank=-1)
        self.edits.append((start, 0, end, text))

    def _drop_lines(self, start: int, end: int) -> None:
        indent, start, end = self._indent(start), self._line_start(start), self._line_end(end)
        kept = "".join(indent + comment + self.newline for comment in self._comments(start, end))
        self.edits.append((start, 0, end, kept))

    def _add_block(self, at: int, path: KeyPath, value: Any) -> None:
        """The deeper of two tables comes first, since it may belong to the table above."""
        keys = [key for key in path if isinstance(key, str)]
        self._add_lines(at, list(block_lines(keys, value)), rank=-len(path))

    def _add_lines(self, at: int, lines: list[str], rank: int) -> None:
        self.edits.append((at, rank, 0, "".join(line + self.newline for line in lines)))

    def _comments(self, start: int, end: int) -> list[str]:
        comments = self.outline.comments
        first, last = (bisect_left(comments, (at, "")) for at in (start, end))
        return [text for _, text in comments[first:last]]

    def _after(self, path: KeyPath) -> int:
        """The end of the last table at or below `path`, and of the comments that close it."""
        end = self._end_of(self.outline.headers[path][-1])
        comments = _CLOSING_COMMENTS.match(self.text, end)
        return comments.end() if comments else end

    def _end_of(self, holder: Holder) -> int:
        return self._line_end(holder.items[-1].end if holder.items else holder.end)

    def _line_start(self, at: int) -> int:
        while at > 0 and self.text[at - 1] not in "\r\n\ufeff":
            at -= 1
        return at

    def _line_end(self, at: int) -> int:
        rest = _REST_OF_LINE.match(self.text, at)
        assert rest is not None
        return rest.end()

    def _indent(self, at: int) -> str:
        return self.text[self._line_start(at) : at] if self._starts_line(at) else ""

    def _starts_line(self, at: int) -> bool:
        return not self.text[self._line_start(at) : at].strip()

    def _ends_line(self, at: int) -> bool:
        return bool(_REST_OF_LINE.match(self.text, at))

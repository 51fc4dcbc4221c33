"""The price list that a plant names as `prices`."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from ringmain.catalogue import Entry, Library
from ringmain.equipment import Equipment, Pipe
from ringmain.errors import InputError, InputWarning, Problem, closest
from ringmain.files._document import MAX_PROBLEMS, Document
from ringmain.spec import Spec
from ringmain.tables import Header, Sheet, cell_reader, read_table
from ringmain.tables._sheet import BLANKS
from ringmain.units import Length, Number, number_in, parse

_MODEL = ("model", "name", "product", "item")
_PRICE = ("price", "unit price", "list price", "net price", "cost")
_PER = ("per", "unit", "uom")
_EACH = frozenset({"", "each", "ea", "pc", "pcs", "piece", "unit", "item", "1"})
_PER_LENGTH = re.compile(r"(?i)(.*?) ?(?:/|\bper\b) ?(.+)")
_CURRENCY = re.compile(r"[A-Z]{3}\b|[$€£¥₹]")
_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "$": "USD"}


class _Amount(Spec):
    price: Annotated[Number, Field(ge=0, le=1e12), number_in("money")]


def with_prices(document: Document, library: Library) -> Library:
    """The library with the prices of the document's list, whose faults are noted there."""
    name = document.text("prices")
    try:
        path = document.path.parent / name.replace("\\", "/")
        return library._priced(_read(document, path, library)) if name else library
    except InputError as error:
        document.problems += error.problems
        return library


def _read(document: Document, path: Path, library: Library) -> dict[tuple[str, str], float]:
    sheet = read_table(path, expect=(*_MODEL, *_PRICE))
    models, amounts, units = (sheet.find(*titles) for titles in (_MODEL, _PRICE, _PER))
    if models is None or amounts is None:
        missing = "price" if models else "model"
        raise sheet.error(None, None, f'has no column "{missing}"; add one, or rename a column')
    _refuse_two_currencies(sheet, amounts)
    entries, pers = _Entries(library), sheet.text(units) if units else [""] * len(sheet)
    prices: dict[tuple[str, str], float] = {}
    problems, unknown = list[Problem](), list[Problem]()
    for row, (model, cell) in enumerate(zip(sheet.text(models), sheet.text(amounts), strict=True)):
        if not model or cell.lower() in BLANKS:
            continue
        try:
            found = entries.named(model)
            if not found:
                unknown += sheet.error(row, models, entries.not_found(model)).problems
            for entry in found:
                price = _price(sheet, amounts, cell, pers[row], isinstance(entry.equipment, Pipe))
                if prices.setdefault((entry.equipment.family, str(entry.model)), price) != price:
                    raise ValueError(f'"{model}" has another price above; keep one of them')
        except ValueError as error:
            problems += sheet.error(row, amounts, str(error)).problems
    if problems:
        raise InputError(*problems[:MAX_PROBLEMS])
    if unknown:
        more = f" So are {len(unknown) - 1:,} more rows." if len(unknown) > 1 else ""
        warnings.warn(f"{unknown[0]} Its price is ignored.{more}", InputWarning, stacklevel=1)
    return prices


def _refuse_two_currencies(sheet: Sheet, column: Header) -> None:
    signs = _CURRENCY.findall(" ".join([column.unit or "", *sheet.text(column)]))
    if len(found := sorted({_SIGNS.get(sign, sign) for sign in signs if sign != "$"})) > 1:
        raise sheet.error(None, column, f"mixes {found[0]} and {found[1]}; use one currency")


def _price(sheet: Sheet, column: Header, cell: str, per: str, is_pipe: bool) -> float:
    """For one item, or for one metre of pipe. The cell's unit comes first, the header's last."""
    in_cell, in_header = (_PER_LENGTH.fullmatch(text) for text in (cell, column.unit or ""))
    if in_cell:
        cell, per = in_cell[1], in_cell[2]
    elif in_header and is_pipe and not per:
        per = in_header[2]
    plain = Header(column.index, column.title, column.name, None)
    value: Any = cell_reader(sheet, plain, _Amount.model_fields["price"])(cell)
    amount = parse(value, _Amount.model_fields["price"].rebuild_annotation())
    per = per.strip().lower().removeprefix("per ").removeprefix("/")
    if not is_pipe and per.rstrip(".") not in _EACH:
        raise ValueError(f'is given for "{per}", but only a pipe is priced by length')
    if not is_pipe or not per:
        return amount
    try:
        return amount / parse(per if per[0].isdigit() else f"1 {per}", Length)
    except ValueError:
        raise ValueError(f'is given for "{per}"; price a pipe by length, like m or ft') from None


class _Entries:
    """Finds a model as "catalogue/entry", or by its name alone if only one catalogue has that."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._named: dict[str | None, dict[str, list[Entry[Equipment]]]] = {}

    def named(self, model: str) -> list[Entry[Equipment]]:
        home, _, name = model.partition("/")
        if home.strip() in self._library.names:
            return self._in(home.strip()).get(_plain(name)) or list(self._pipe(model))
        found = self._in(None).get(_plain(model), [])
        if len(models := sorted({str(entry.model) for entry in found})) > 1:
            raise ValueError(f'"{model}" could be "{models[0]}" or "{models[1]}"; write it in full')
        return found

    def not_found(self, model: str) -> str:
        home = model.partition("/")[0].strip()
        entries = self._library.entries(Equipment, home if home in self._library.names else None)
        match = closest(model, (str(entry.model) for entry in entries))
        hint = f'; did you mean "{match}"?' if match else "."
        return f'"{model[:100]}" is in none of the plant\'s catalogues{hint}'

    def _in(self, catalogue: str | None) -> dict[str, list[Entry[Equipment]]]:
        if catalogue not in self._named:
            named = self._named[catalogue] = {}
            for entry in self._library.entries(Equipment, catalogue):
                for name in {entry.equipment.name, entry.equipment.us_name} - {""}:
                    named.setdefault(_plain(name), []).append(entry)
        return self._named[catalogue]

    def _pipe(self, model: str) -> Iterator[Entry[Equipment]]:
        """A pipe's size has many spellings."""
        with suppress(ValueError):
            yield self._library._find("pipe", model)[0]


def _plain(name: str) -> str:
    return "".join(name.casefold().split())

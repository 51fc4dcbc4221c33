"""A spreadsheet's cell as the value that a TOML file would give for a key."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from pydantic import TypeAdapter
from pydantic.fields import FieldInfo

from ringmain.errors import InputError
from ringmain.files import parse_toml
from ringmain.spec import Spec, types_in
from ringmain.tables._headers import Header
from ringmain.tables._sheet import Sheet, failed_formula
from ringmain.units._numbers import mark_shown, plain_money

_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def cell_reader(sheet: Sheet, column: Header, field: FieldInfo) -> Callable[[str], Any]:
    """What turns a cell of `column`, which is not empty, into a value for `field` of a `Spec`.

    A quantity comes as text with its unit. It raises ValueError for a cell that it cannot read.
    """
    types = set(types_in(field.annotation))
    money = float in types and _takes_money(field)
    readers: list[tuple[bool, Callable[[str], Any]]] = [
        (table_in(field) is not None, partial(_table, sheet)),
        (tuple in types or dict in types, partial(inline_list, sheet)),
        (
            float in types,
            _money_reader(sheet, column) if money else partial(sheet._value, column=column),
        ),
        (int in types, partial(_whole, sheet, column)),
        (bool in types, lambda cell: _TRUTHS.get(cell.lower(), cell)),
    ]
    return next((reader for fits, reader in readers if fits), _text)


def table_in(field: FieldInfo) -> type[Spec] | None:
    first = next(types_in(field.annotation), object)
    return first if issubclass(first, Spec) else None


def inline_list(sheet: Sheet, cell: str) -> Any:
    """A list, written as in TOML."""
    try:
        return parse_toml(f"value = {cell if cell[0] == '[' else f'[{cell}]'}", sheet.path)["value"]
    except InputError:
        raise ValueError('must be a list as in TOML, like [{ name = "a", count = 2 }]') from None


def _text(cell: str) -> str:
    if cell[0] == "#" and re.fullmatch(r"#[A-Z/0]+[!?]|#N/A", cell):
        raise ValueError(failed_formula(cell))
    return str(cell)


def _money_reader(sheet: Sheet, column: Header) -> Callable[[str], object]:
    cells = {plain_money(cell[:100]).partition(" ")[0] for cell in set(sheet.text(column))}
    decimals = set(map(mark_shown, cells))
    return lambda cell: sheet._value(plain_money(cell, decimals), column)


def _takes_money(field: FieldInfo) -> bool:
    for text in ("1 €", "1 €/kWh"):
        with suppress(ValueError):
            return bool(TypeAdapter(field.rebuild_annotation()).validate_python(text))
    return False


def _whole(sheet: Sheet, column: Header, cell: str) -> object:
    value = sheet._value(cell, column)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _table(sheet: Sheet, cell: str) -> Any:
    """A table, written as in TOML. Anything else is left for its model to judge."""
    return inline_list(sheet, cell)[0] if cell[0] == "{" else cell

"""A result as JSON or CSV: SI and absolute, under the same keys."""

import csv
import io
import json
from typing import Any

import pydantic_core

from ringmain.errors import InputError, Problem, unknown
from ringmain.report import Finding, Result, Source, columns_of

_LONG = 1000
"""A longer table is written without spaces, by an encoder that is five times as fast."""


def to_json(result: Result) -> bytes:
    """One key on each line, and one row of a table on each line, in ASCII."""
    encode = json.JSONEncoder(allow_nan=False).encode
    data, text = dict(result.to_dict()), io.BytesIO()
    for key in list(data):
        value = data.pop(key)  # to let a table go once it is written
        text.write(f"{',' if text.tell() else '{'}\n  {encode(key)}: ".encode())
        if not (isinstance(value, list) and value):
            text.write(encode(value).encode())
            continue
        for start in range(0, len(value), _LONG):
            rows = value[start : start + _LONG]
            lines = b",\n    ".join(map(pydantic_core.to_json, rows)) if len(value) > _LONG else b""
            if not (lines and lines.isascii()):
                lines = ",\n    ".join(map(encode, rows)).encode()
            text.writelines([b",\n    " if start else b"[\n    ", lines])
        text.write(b"\n  ]")
    text.write(b"\n}\n")
    return text.getvalue()


def to_csv(result: Result, only: str | None = None) -> str:
    """The table `only`, or every table in one sheet whose first column names the row's table."""
    tables: dict[str, list[dict[str, Any]]] = {"summary": [{}]}
    for key, value in result.to_dict().items():
        if isinstance(value, dict):
            tables[key] = [value]
        elif isinstance(value, list) and all(isinstance(row, dict) for row in value):
            tables[key] = value
        else:
            tables["summary"][0][key] = value
    if only is None:
        rows = [{"table": key, **row} for key, members in tables.items() for row in members]
    elif only in tables:
        rows = tables[only]
    else:
        raise InputError(Problem(unknown("table", only, tables), place="--table"))
    keys = list(dict.fromkeys(key for row in rows for key in row)) or _header(result, only)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, keys))
    writer.writerows([_cell(row.get(key)) for key in keys] for row in rows)
    return text.getvalue()


def _header(result: Result, key: str | None) -> list[str]:
    """The keys of a table that has no rows."""
    columns = {block.key: block.columns for block in result.tables()}
    columns |= {"findings": columns_of(Finding), "sources": columns_of(Source)}
    return [column.key for column in columns.get(key, ())]


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        value = "; ".join(map(str, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        value = value.replace("\r", " ")
        # A spreadsheet would run such text as a formula.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return value

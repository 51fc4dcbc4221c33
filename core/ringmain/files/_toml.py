"""TOML 1.1 text to tables, within limits, and the likely cure when it is broken."""

import re
from pathlib import Path
from typing import Any

import tomli

from ringmain.errors import InputError

_MAX_LENGTH = 50_000_000
_MAX_DEPTH = 32
_TOO_DEEP = f"is nested deeper than the limit of {_MAX_DEPTH} levels; flatten it"
BACKSLASH = 'a backslash is special between double quotes; write / in paths, as in "data/a.csv"'
_CURES = (
    (r"Cannot (?:overwrite|declare|redefine|mutate)|Duplicate", "", "it is repeated; remove one"),
    ("", r"(?:^|[=\[{,])\s*[“”„\u2018’«]|[“”]\s*[,\]}]?\s*$", 'use straight quotes, not curly'),
    (r"(?i)\\|hex value|escape", r"\\", BACKSLASH),
    ("", r"^[^\"'#]*[\u00a0\u202f\u200b\ufeff]", "retype the spaces: one is not a plain space"),
    ("", r"= *-?[0-9]+,[0-9]", "a number without quotes takes a decimal point, as in 1.5"),
    ("", r"= *(?:True|False|TRUE|FALSE)\b", "write true or false in lower case"),
    ("", "", 'text and quantities go in quotes, as in "15 m"'),
)  # fmt: skip
"""A pattern for the parser's complaint, one for the line at fault, and the cure."""


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    """The tables of a TOML text; `path` names it in errors."""
    if len(text) > _MAX_LENGTH:
        message = "is larger than the limit of 50 MB for TOML; move the network to CSV tables"
        raise InputError.at(path, "", message)
    text = re.sub(r"\r+\n?", "\n", text.removeprefix("\ufeff"))
    try:
        tables = tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        line = text.split("\n", error.lineno)[error.lineno - 1][:2000]
        cure = next(
            c for why, what, c in _CURES if re.search(why, error.msg) and re.search(what, line)
        )
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError.at(path, place, f"broken TOML: {error.msg}; {cure}") from None
    except RecursionError:
        raise InputError.at(path, "", _TOO_DEEP) from None
    except ValueError:
        raise InputError.at(path, "", "broken TOML: a number is too long; shorten it") from None
    if _is_too_deep(tables):
        raise InputError.at(path, "", _TOO_DEEP)
    return tables


def _is_too_deep(tables: dict[str, Any]) -> bool:
    level: list[Any] = [tables]
    for _ in range(_MAX_DEPTH):
        inner = (holder.values() if isinstance(holder, dict) else holder for holder in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    return bool(level)

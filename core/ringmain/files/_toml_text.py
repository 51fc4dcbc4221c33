"""Values written as TOML 1.0, in the layout of the manual's examples."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

_WIDTH = 100
_BARE = re.compile(r"[A-Za-z0-9_-]+")


def key_text(keys: Sequence[object]) -> str:
    return ".".join(k if _BARE.fullmatch(k) else value_text(k) for k in map(str, keys))


def value_text(value: Any) -> str:
    """A value on one line."""
    if isinstance(value, dict):
        pairs = ", ".join(f"{key_text([key])} = {value_text(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(value_text, value))}]"
    import tomlkit

    return str(tomlkit.item(value).as_string())


def is_rows(value: Any) -> bool:
    """Whether it is a list of tables that is not empty."""
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def key_lines(table: Mapping[str, Any], outer: Sequence[object] = ()) -> Iterator[str]:
    """The lines for these keys under a header. A table of tables gets a dotted key for each."""
    for key, value in table.items():
        inner = value.values() if isinstance(value, dict) else ()
        if inner and all(isinstance(item, dict) or is_rows(item) for item in inner):
            yield from key_lines(value, (*outer, key))
            continue
        start = f"{key_text((*outer, key))} = "
        if len(line := start + value_text(value)) > _WIDTH and is_rows(value):
            yield from (f"{start}[", *(f"  {value_text(row)}," for row in value), "]")
        else:
            yield line


def block_lines(keys: Sequence[object], value: Any) -> Iterator[str]:
    """A table under a [header], or each of a list under an [[array]] header, after a blank line."""
    header = f"[{key_text(keys)}]"
    for table in value if isinstance(value, list) else [value]:
        yield from ("", f"[{header}]" if isinstance(value, list) else header, *key_lines(table))


def toml_text(tables: Mapping[str, Any]) -> str:
    """The text of a new file with these tables.

    >>> print(toml_text({"format": 1, "pipe": [{"name": "Line", "fittings": [{"k": 2}]}]}))
    format = 1
    <BLANKLINE>
    [[pipe]]
    name = "Line"
    fittings = [{ k = 2 }]
    <BLANKLINE>
    """
    blocks = {key: v for key, v in tables.items() if isinstance(v, dict) or is_rows(v)}
    lines = list(key_lines({key: value for key, value in tables.items() if key not in blocks}))
    lines += (line for key, value in blocks.items() for line in block_lines([key], value))
    return "".join(f"{line}\n" for line in lines)

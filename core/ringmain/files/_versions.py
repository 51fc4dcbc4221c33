"""A file's tables are never altered. A change copies what it touches, and shares the rest."""

from typing import Any


class Version(dict[str, Any]):
    """A copy of a table, to be changed. It knows the table that it first came from."""

    first: dict[str, Any]

    @classmethod
    def of(cls, table: dict[str, Any]) -> "Version":
        copy = cls(table)
        copy.first = first_version(table)
        return copy


def first_version(table: dict[str, Any]) -> dict[str, Any]:
    return table.first if isinstance(table, Version) else table


def same(one: Any, other: Any) -> bool:
    """Whether a file says the same with both. For Python alone, 1 equals 1.0 and True."""
    if one is other:
        return True
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(same, one, other))
    return type(one) is type(other) and bool(one == other)

"""Places on the drawing. A place is a complex number, x + iy, in metres."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Any, NamedTuple

from ringmain.units import Quantity, parse
from ringmain_workbench._version import Row, name_of

ENDS = ("node", "from", "to")
_Coordinate = Annotated[float, Quantity("m", "a length", "40 m")]


@lru_cache(maxsize=50_000)
def _metres(text: str) -> float | None:
    try:
        return parse(text, _Coordinate)
    except ValueError:
        return None


def metres(value: Any) -> float | None:
    return _metres(value) if isinstance(value, str) else None


def written(length: float) -> str:
    """To the centimetre. With three decimals, "1.250 m" could be read as 1250 m."""
    return f"{length:z.2f}".rstrip("0").rstrip(".") + " m"


def place_of(x: Any, y: Any) -> complex | None:
    east, north = metres(x), metres(y)
    return None if east is None or north is None else complex(east, north)


def pair(place: complex) -> list[str]:
    return [written(place.real), written(place.imag)]


def bends(row: Row) -> list[complex]:
    via = row.get("via")
    pairs = [p for p in via if isinstance(p, list) and len(p) == 2] if isinstance(via, list) else []
    return [place for p in pairs if (place := place_of(*p)) is not None]


def nodes_of(row: Row) -> list[str]:
    return [name for key in ENDS if key in row and (name := name_of(row[key]))]


def length_of(path: Sequence[complex]) -> float:
    return sum(abs(b - a) for a, b in pairwise(path))


class Foot(NamedTuple):
    """The point of a path that is nearest to a place."""

    distance: float
    leg: int
    place: complex


def foot(path: Sequence[complex], place: complex) -> Foot:
    feet = []
    for leg, (a, b) in enumerate(pairwise(path)):
        share = ((place - a) / (b - a)).real if a != b else 0.0
        point = a + (b - a) * min(max(share, 0.0), 1.0)
        feet.append(Foot(abs(place - point), leg, point))
    return min(feet, key=lambda found: found.distance)

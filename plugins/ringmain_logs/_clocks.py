"""The time of day in a cell, with its time zone."""

import math
import re
from functools import lru_cache

from ringmain.units import HOUR
from ringmain_logs._dates import is_date

_HALF = r"(?:\s?(?P<half>[AaPp])\.?\s?[Mm]\b\.?|\s?(?:Uhr|uur|hrs?|h)\b)?"
_ZONE = (
    r"(?:\s?\(?(?P<zone>(?:UTC|GMT)? ?[-+−][0-9]{1,2}(?::?[0-9]{2})?|[A-Z]{1,4}|[A-Z]\w+/[\w/]+"
    r"|[A-Z][A-Za-z. ]+ Time)\)?(?: [A-Z]{3,4}| ?\[[\w/]+\]| \([^()]+\))?(?=$| [0-9]{4}$))?"
)
_SECONDS = r"(?P<s>[0-9]{1,2}(?:[.,:][0-9]+)?)"
_UNTIL = r"(?: (?:[-–]|to) [0-9:]{4,8}$)?"
"""The end of an interval, as in 08:00 - 08:15."""
_WITH_COLONS = re.compile(
    r"(?:(?<![0-9:])(?![0-9]{4}(?::[0-9]{2}){3})|(?<=[0-9]{4}:))"  # as in 14MAR2025:08:30:00
    rf"(?P<h>[0-9]{{1,4}}):(?P<m>[0-9]{{1,2}})(?::{_SECONDS})?(?![0-9:])"
    rf"{_UNTIL}{_HALF}{_ZONE}"
)
_WITHOUT_COLONS = re.compile(
    r"(?P<h>[0-9]{1,2})(?P<mark>[-._h]| h |(?=[0-9]{2}(?:[0-9]{2})?(?![0-9])))(?P<m>[0-9]{2})"
    rf"(?:(?:(?P=mark)|m){_SECONDS}s?)?{_HALF}{_ZONE}"
)
_BEFORE_CLOCK = re.compile(r"[T\s,_-]+(?=[0-9])|(?<=^[0-9]{8})(?=[0-9])")
_HALVES = {
    "AM": "上午 午前 오전 πμ π.μ. vorm. dop. fm de. ap. ÖÖ",
    "PM": "下午 午後 오후 μμ μ.μ. nachm. odp. em du. ip. ÖS",
}
_HALF_NAMES = {name: half for half, names in _HALVES.items() for name in names.split()}
_NAMED_HALF = "|".join(map(re.escape, _HALF_NAMES))
_FOREIGN_HALF = re.compile(
    rf"(?<![^\W\d])({_NAMED_HALF})\s?([0-9]+:[0-9:]+)$|([0-9]+:[0-9:]+)\s?({_NAMED_HALF})$"
)
_IN_CHARACTERS = re.compile(r"([0-9]+)[時时시] ?([0-9]+)[分분](?: ?([0-9]+)[秒초])?")
_DURATION = re.compile(r"^PT([0-9]+)H([0-9]+)M([0-9.]+)S$")
"""As an ods file gives a clock that has passed midnight."""
_ONLY_FIGURES = re.compile(r"[-0-9:./ T+Z]*(?:[AP]M)?")
_OFFSETS = {
    0: "Z UTC GMT WET WEZ", 1: "BST IST WEST WESZ CET MEZ", 2: "CEST MESZ EET OEZ",
    3: "EEST OESZ MSK", -3: "ADT", -4: "AST EDT", -5: "EST CDT", -6: "CST MDT", -7: "MST PDT",
    -8: "PST AKDT", -9: "AKST", 9.5: "ACST", 10: "AEST", 10.5: "ACDT", 11: "AEDT", 12: "NZST",
    13: "NZDT",
}  # fmt: skip
"""Hours from UTC. They matter only where the name changes within a log, as for summer time."""
_ZONES = {name: hours * HOUR for hours, names in _OFFSETS.items() for name in names.split()}


def cut(cell: str) -> tuple[str, str]:
    """The date and the time of day in a cell, as written; either may be empty.

    >>> cut("Fri Mar 14 8:30:00 CET 2025"), cut("12-31-24 12-31-24")
    (('Fri Mar 14  2025', '8:30:00 CET'), ('12-31-24', '12-31-24'))
    """
    if len(cell) > 100:
        return cell, ""
    if not _ONLY_FIGURES.fullmatch(cell):
        cell = _in_english(cell)
    if found := _WITH_COLONS.search(cell):
        start, end = found.span()
        return cell[:start] + cell[end:], found.group()
    for gap in _BEFORE_CLOCK.finditer(cell):
        day, clock = cell[: gap.start()], cell[gap.end() :]
        if _WITHOUT_COLONS.fullmatch(clock) and is_date(day):
            return day, clock
    return cell, ""


def _in_english(cell: str) -> str:
    """With AM and PM after the time, and colons for the characters of hours and minutes."""
    cell = _DURATION.sub(r"\1:\2:\3", cell)
    cell = _IN_CHARACTERS.sub(lambda found: ":".join(filter(None, found.groups())), cell)
    if found := _FOREIGN_HALF.search(cell):
        half = _HALF_NAMES[found[1] or found[4]]
        return f"{cell[: found.start()]}{found[2] or found[3]} {half}"
    return cell


@lru_cache(maxsize=100_000)
def read_clock(text: str) -> tuple[float, str]:
    """The seconds from midnight, or NaN if `text` is not a time of day; and the zone as written."""
    found = _WITH_COLONS.fullmatch(text) or _WITHOUT_COLONS.fullmatch(text)
    if not found:
        return math.nan, ""
    hour, minute, half = int(found["h"]), int(found["m"]), found["half"]
    second = float(re.sub("[,:]", ".", found["s"] or "0"))
    if hour > (12 if half else math.inf if ":" in text else 24) or minute > 59 or second >= 61:
        return math.nan, ""
    if half:
        hour = hour % 12 + 12 * (half in "pP")
    return hour * HOUR + 60 * minute + second, found["zone"] or ""


def zone_offset(zone: str) -> float:
    """The seconds by which a zone is ahead of UTC; NaN if its name is not known."""
    if found := re.search(r"([-+−])([0-9]{1,2}?):?([0-9]{2})?$", zone):
        hours, minutes = (found[2], found[3] or 0)
        return (1 if found[1] == "+" else -1) * (int(hours) * HOUR + 60 * int(minutes))
    initials = "".join(word[0] for word in zone.split())
    return _ZONES.get(zone, _ZONES.get(initials, math.nan))

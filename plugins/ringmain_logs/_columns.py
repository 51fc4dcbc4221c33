"""What a column of a log measures, by the unit in its title or its cells."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from typing import Any

from ringmain.tables import Header
from ringmain.units import MassFlow, Pressure, convert, parse

_AMPS = re.compile(r"(?i)k?a(?:mps?|mp[eè]res?)?(?: ?(?:rms|ac))?")
_VOLTS = re.compile(r"(?i)(k?)v(?:olts?)?(?: ?(?:rms|ac))?")
_POWER_FACTOR = re.compile(
    r"(?i)(?<![a-z])(?:d?pf|p\.f|power.?factor|cos.?(?:phi|fi|φ|ϕ)|leistungsfaktor"
    r"|facteur de puissance|factor de potencia|fattore di potenza)(?![a-z])"
)
_SERIAL = re.compile(r"(?i)(?:\w+ )?(?:S/N|SN|serial(?: no\.?| number)?)[:#. ]+\w+")
_SIZE = re.compile(
    r"(?i)(?<![0-9.,a-z])(?:[0-9]{2,}|[0-9]+[.,][0-9]|[0-9](?! )) ?(kW|hp)(?![a-z/])"
)
_LETTER = re.compile(r"(?<=[(\[])[ABC](?=[)\]])")
_MINIMUM = ("min", "Min", "MIN")
"""At the end of a title that has another unit, this is no minute."""
_MOST_LISTED = 20
_SPELLINGS = {
    r"(?<=[a-z])(?=(?:K[Ww]|kW)[Hh]?\b|Amps\b)": " ",
    r"(?i)\bkilo-?watts?|\bk w": "kW",
    r"(?i)\bwatts?[ -]?h(?:ou)?rs?\b": "Wh",
    "(?i)кВт": "kW", "МВт": "MW", r"\bВт": "W", r"(?i)\bбар\b": "bar", "МПа": "MPa",  # noqa: RUF001
    r"\b[Нн](?=м[3³])": "N", "м(?=[3³])": "m", "/мин": "/min", r"/(?:час|ч)\b": "/h",
    r"(?:(?<=[(\[])|(?<=, ))\u0410(?=[)\]]|$)": "A",
    r"(?:(?<=[(\[])|(?<=, ))\u0412(?=[)\]]|$)": "V",
    r"(?i)(?:(?<=[km]W)|(?<=\bW))[ ·*.-]?(?:h(?:ou)?rs?|h|ч)\b": "h",
}  # fmt: skip
"""Units as instruments spell them in titles, such as "KW Hours" for kWh, and in Cyrillic."""


class Measured(Enum):
    """What a column gives. Energy gives power and a volume gives a flow."""

    POWER = "power"
    CURRENT = "current"
    VOLTAGE = "voltage"
    POWER_FACTOR = "power factor"
    FLOW = "flow"
    PRESSURE = "pressure"


@dataclass(frozen=True)
class Column(Header):
    """One series of readings: a column of a wide file, or a tag of a long one."""

    label: str = ""
    """The title without its unit."""
    sized: bool = False
    """Its unit is taken from what may be the machine's size, as in "C1 55kW"."""
    aliases: tuple[str, ...] = ()
    """The tags and the title of the column of values, from which its title was made."""

    @property
    def measured(self) -> Measured | None:
        return measured_in(self.unit) if self.unit else None

    def mentions(self, name: str) -> bool:
        """Whether the title holds the name in whole words: "C 1" is "C1", but "C10" is not."""
        return without(self.label, name) != self.label

    def is_named(self, name: str) -> bool:
        """Whether the title is the name, apart from its unit, case and punctuation."""
        return words(name) in (words(self.label), words(self.title))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", text.casefold())


def without(label: str, name: str) -> str:
    """The label, with the first mention of a name taken out."""
    if not (parts := re.findall(r"[^\W\d_]+|\d+", name)):
        return label
    first, last = (r"\d" if part.isdigit() else r"[^\W\d_]" for part in (parts[0], parts[-1]))
    pattern = rf"(?i)(?<!{first})" + r"[\W_]*".join(parts) + f"(?!{last})"
    return re.sub(pattern, " ", label, count=1)


def title_of(column: Header) -> str:
    return column.title or f"column {column.index + 1}"


def titles(columns: Iterable[Header]) -> str:
    """The columns' titles, for a message."""
    names = [f'"{title_of(c)[:80]}"' for c in columns]
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def measures(unit: str, like: str) -> bool:
    try:
        convert(1.0, unit, like)
    except ValueError:
        return False
    return True


def reads(unit: str, field_type: Any) -> bool:
    try:
        parse(f"7 {unit}", field_type)
    except ValueError:
        return False
    return True


def per_hour(unit: str) -> str:
    """The unit of the rate at which an amount in `unit` grows.

    >>> [per_hour(unit) for unit in ("kWh", "Nm3", "m3 FAD", "scf")]
    ['kWh/h', 'Nm3/h', 'm3/h FAD', 'scfh']
    """
    return (
        "scfh"
        if unit.lower() == "scf"
        else re.sub(r"(?= ?\(?(?:FAD|ANR)| at |$)", "/h", unit, count=1)
    )


def _is_flow(unit: str) -> bool:
    return reads(unit, MassFlow) or reads(f"{unit} FAD", MassFlow)


def is_amount(unit: str) -> bool:
    """Whether the unit is of energy, volume or mass, so that only its growth gives a rate."""
    return measures(unit, "J") or (not _is_flow(unit) and _is_flow(per_hour(unit)))


@lru_cache(maxsize=1024)
def measured_in(unit: str) -> Measured | None:
    if unit.upper() == "PF":
        return Measured.POWER_FACTOR
    if _AMPS.fullmatch(unit):
        return Measured.CURRENT
    if _VOLTS.fullmatch(unit):
        return Measured.VOLTAGE
    if measures(unit, "W") or measures(unit, "J"):
        return Measured.POWER
    if measures(unit, "Pa") or reads(unit, Pressure):
        return Measured.PRESSURE
    return Measured.FLOW if _is_flow(unit) or is_amount(unit) else None


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    text = text.strip().removeprefix("[").removesuffix("]")
    if not text or text[0].isdigit() or len(text) > 40 or re.fullmatch(r"[A-Za-z] ?[0-9]+", text):
        return text in ("m3", "M3")
    if re.search(r"^PF$| (?![mM][23])[A-Za-z]{1,2}[0-9]+$", text):  # "kW K1" names a machine
        return False
    return bool(measured_in(text)) or measures(text, text) or text.lower() in ("kva", "kvar")


def describe(header: Header, cell_unit: str | None = None, others: Collection[str] = ()) -> Column:
    """The column with the unit that its title gives anywhere, or else its cells.

    `others` are the file's titles. Beside "Power (B)", the A of "Power (A)" is a phase.
    """
    title = label = _SERIAL.sub(" ", header.title[:200])
    for written, meant in _SPELLINGS.items():
        title = re.sub(written, meant, title)
    size, own = _SIZE.search(title), header.unit or (title if title == "W" else None)
    if own and not measured_in(own) and (phased := re.fullmatch(r"(?:L[123]|[A-Z]) (k?Wh?)", own)):
        own = phased[1]
    lettered = {_LETTER.sub(letter, header.title) for letter in "ABC"}
    phase = _LETTER.search(title) if len(lettered.intersection(others)) > 1 else None
    if title != label or own in _MINIMUM or phase or (size and size[1] == own):
        own = None
    rest = _SIZE.sub(" ", _LETTER.sub(" ", title) if phase else title)
    unit = own if is_unit(own or "") else next(_units_in(rest), None) or cell_unit
    if _POWER_FACTOR.search(title) and not measured_in(own or "?"):
        unit = "PF"
    sized = size[1] if size and not unit else None
    label = " ".join(rest.rsplit(unit, 1)) if unit and unit != "PF" else rest
    label = " ".join(re.sub(r"[(\[]\W*[)\]]", " ", label).split()).strip(" ,_")
    label += f" ({phase[0]})" if phase else ""
    return Column(header.index, header.title, header.name, unit or sized, label, bool(sized))


def _units_in(title: str) -> Iterator[str]:
    """The units that a study can use, those in brackets or after a comma first."""
    title = " ".join(title.split())
    set_apart = re.findall(r"\[([^\]]*)\]", title) + re.findall(r"\(((?:[^()]|\(\w+\))*)\)", title)
    set_apart += [re.sub(r" \(.{4,}", "", part).strip() for part in title.split(",")[1:]]
    if "%" in title:
        return iter(())
    words = re.split(r"[ ,;:_]+|\.(?=[A-Za-z]{2})|(?<=[0-9])(?=k[Ww])|-(?=\w\w)", title)
    runs = [" ".join(words[n : n + size]) for size in (2, 1) for n in range(len(words) - size + 1)]
    # Short words such as "at", "PS" and "CH" are units too, but in a title they seldom mean one.
    usual = re.compile(r"(?i)amp|volt|[km]wh?$|wh$|bar|psi|[km]pa|.*(?:m[3³]|cf[mh]?|/)")
    electric = re.search(r"(?i)curr|strom|courant|corr|volt|spann|tensi|^[IUV] ?L?[123]*\b", title)
    runs = [run for run in runs if usual.match(run) or (electric and run in ("A", "V"))]
    return (text for text in (*set_apart, *runs) if is_unit(text) and measured_in(text))

"""What titles suggest: which columns are phases of one quantity, and which of several to read."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain.units import MassFlow, Pressure
from ringmain_logs._columns import (
    Column,
    Measured,
    is_amount,
    measured_in,
    per_hour,
    reads,
    titles,
    without,
    words,
)
from ringmain_logs._file import LogFile
from ringmain_logs._keys import ChannelKeys

ELECTRIC = (Measured.POWER, Measured.CURRENT)
PHASE = re.compile(
    r"(?i)(?<![a-z])(?:L[123](?:[- ]?(?:L?[123]|N))?|(?:ph(?:ase)?|fase)[ ._-]*(?:L?[123]|[A-CR-W])"
    r"|[ABC][ -]phase)(?![a-z0-9])"
)
_MAYBE_PHASE = re.compile(
    r"(?i)(?<![a-z0-9])(?:[IUVPE]_?(?:[123]{1,2}|[ABC][ABCN]?)|\([A-CR-T]\))(?![a-z0-9])"
)
_LAST_LETTER = re.compile(r"(?i)(?<![a-z0-9])[123A-CR-WY](?=[\W_]*$)")
_ASIDE = re.compile(
    r"\b(?:m(?:in|ax)(?:imum)?|peak|lowest|highest|returned|export\w*|reverse|reactive|apparent"
    r"|set ?point|rated|limit)\b"
)
TOTAL = re.compile(r"(?i)total|\bsum|\btot\b|gesamt|Σ|whole|overall")
_USUAL_WORDS = re.compile(
    r"(?i)\b(?:active|real|power|current|accurrent|energy|total|sum|avg|average|mean|value|motor|rms"
    r"|[pie]|in|flow|air|sensor|volt\w*|pf|factor|leistung|strom|puissance|potencia|energie)\b"
)
_KINDS = {"pressure": Measured.PRESSURE, "flow": Measured.FLOW, "rest": Measured.FLOW}


@dataclass(frozen=True)
class Meter:
    """One column of a file, or the columns of one quantity's phases."""

    file: LogFile
    columns: tuple[Column, ...]
    unit: str | None
    owner: str = ""
    """The compressor that its title or its file's name gives."""

    @property
    def measured(self) -> Measured | None:
        return measured_in(self.unit) if self.unit else None

    @property
    def label(self) -> str:
        """The title of its first column, without the owner's name."""
        return without(self.columns[0].label, self.owner).replace("_", " ")

    @property
    def subject(self) -> str:
        """What is left of the label without its phase and the words that any meter may have."""
        label = _MAYBE_PHASE.sub("", PHASE.sub("", self.label)) if self.columns[1:] else self.label
        return " ".join(re.findall(r"\w+", _USUAL_WORDS.sub("", PHASE.sub("", label))))

    @property
    def aside(self) -> bool:
        """Whether it is one of the figures that a logger writes beside the readings themselves."""
        return bool(_ASIDE.search(" ".join(words(self.label))))

    def as_channel(self, **use: str) -> tuple[LogFile, ChannelKeys]:
        keys = {"columns": [column.title for column in self.columns], "unit": self.unit}
        return self.file, ChannelKeys.model_validate(keys | use)


@dataclass
class LogProposal:
    """What the columns of some logs are, in the form in which a user would state it."""

    channels: list[tuple[LogFile, ChannelKeys]] = field(default_factory=list)
    """Each has its unit."""
    findings: list[Finding] = field(default_factory=list)
    """The guesses that have a rival, and the columns that are passed over for a reason."""
    errors: list[InputError] = field(default_factory=list)
    """Why a study cannot run on these channels."""


def named(meters: Iterable[Meter]) -> str:
    return titles(column for meter in meters for column in meter.columns)


def preferring(meters: Sequence[Meter], *tests: Callable[[Meter], object]) -> list[Meter]:
    """Those that pass each test in turn, unless none does. Means of rates come first."""
    usual = (
        lambda meter: len(meters) > 1 and len(meter.file.numbers(meter.columns[0])[0]) > 1,
        lambda meter: not meter.aside,
        lambda meter: not is_amount(meter.unit or ""),
    )
    for test in (*usual, *tests):
        meters = list(filter(test, meters)) or meters
    return list(meters)


def with_phases(meters: Sequence[Meter]) -> list[Meter]:
    """The phases of one quantity as one meter. A total of powers is taken without its phases."""
    groups: dict[object, list[Meter]] = {}
    for meter in meters:
        marks = (PHASE, _MAYBE_PHASE, _LAST_LETTER) if meter.owner else (PHASE, _MAYBE_PHASE)
        mark = next((mark for mark in marks if mark.search(meter.label)), None)
        stem = (
            tuple(words(mark.sub("", meter.label))) if mark and not meter.columns[1:] else id(meter)
        )
        groups.setdefault((meter.file, meter.owner, meter.unit, mark, stem), []).append(meter)
    joined = []
    for group in groups.values():
        distinct = len({meter.label for meter in group}) == len(group)
        if distinct and (len(group) == 3 or (len(group) == 2 and PHASE.search(group[0].label))):
            group = [replace(group[0], columns=tuple(meter.columns[0] for meter in group))]
        joined += group
    phased = [meter for meter in joined if meter.columns[1:] or PHASE.search(meter.label)]
    for one in phased:
        alike = [m for m in joined if (m.file, m.owner, m.unit) == (one.file, one.owner, one.unit)]
        whole = [m for m in alike if m not in phased and _is_total(m, one)]
        amps = one.measured is not Measured.POWER and len(one.columns) == 3
        dropped = whole if amps else [one] if whole else []
        joined = [meter for meter in joined if meter not in dropped]
    return joined


def _is_total(meter: Meter, phases: Meter) -> bool:
    if meter.subject.casefold() in (phases.subject.casefold(), "n", "neutral"):
        return not meter.aside
    own, parts = (sum(np.sum(m.file.numbers(c)[1]) for c in m.columns) for m in (meter, phases))
    return len(phases.columns) == 3 and bool(abs(own - parts) <= 0.02 * parts)


def in_full(unit: str | None, plant: Plant | None) -> str | None:
    """A bare "bar" or "m3/h", with the zero or the reference state that `[units]` gives."""
    measured = measured_in(unit) if unit else None
    if not (plant and unit and measured in (Measured.PRESSURE, Measured.FLOW)):
        return unit
    rate = per_hour(unit) if is_amount(unit) else unit
    if reads(rate, Pressure) or reads(rate, MassFlow):
        return unit
    key = "flow" if measured is Measured.FLOW else "pressure"
    usual = plant.to_dict().get("units", {}).get(key)
    endings = {"gauge": "(g)", "absolute": "(a)", "FAD": " FAD", "ANR": " ANR"}
    return unit + endings.get(usual, "")


def stated_channels(
    file: LogFile, plant: Plant | None, usual: Callable[[ChannelKeys, Column], str | None]
) -> list[tuple[LogFile, ChannelKeys]]:
    """The channels that the user gave, each with a unit. Raises InputError for a wrong one."""
    channels = []
    for channel in file.stated.channel:
        first, *_ = columns = [file.column(title, channel.measured) for title in channel.columns]
        unit = in_full(channel.unit or usual(channel, first), plant)
        for key in ("compressor", "consumer") if plant else ():
            names = [element.name for element in getattr(plant, f"{key}s")]
            if (name := getattr(channel, key)) and name not in names:
                raise file.error(first, f"is stated for an {unknown(key, name, names)}")
        wanted = Measured.FLOW if channel.consumer else _KINDS.get(channel.meter or "")
        if not unit or not (measured := measured_in(unit)):
            raise file.error(first, "has no unit that a study can use; state unit in its channel")
        if measured is not (wanted or measured) or (measured is Measured.PRESSURE and not wanted):
            what = f"a {wanted.value}" if wanted else 'an electric meter; use meter = "pressure"'
            raise file.error(first, f'is in "{unit}", but its channel is {what}')
        if not channel.unit and any(column.unit != first.unit for column in columns):
            raise file.error(first, f"has another unit than some of {titles(columns)}; state one")
        titled = {"columns": tuple(column.title for column in columns), "unit": unit}
        channels.append((file, channel.model_copy(update=titled)))
    return channels

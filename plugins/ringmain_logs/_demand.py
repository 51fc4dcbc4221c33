"""Proposes whose flow each column of a log of the demand is."""

import re

from ringmain.errors import closest, unknown
from ringmain.plant import Plant
from ringmain.report import Finding, listed
from ringmain_logs._columns import Measured, titles
from ringmain_logs._file import LogFile
from ringmain_logs._meters import (
    TOTAL,
    LogProposal,
    Meter,
    in_full,
    named,
    preferring,
    stated_channels,
)

_NAMES = ("flow", "demand", "air flow", "air demand", "consumption")
_PLAIN = re.compile(r"(?i)(?:^|air )(?:flow|demand|consumption)")


def demand_channels(file: LogFile, plant: Plant | None = None) -> LogProposal:
    """The channels that the file states, or else a guess: the consumers' flows, and one more."""
    if file.stated.channel:
        return LogProposal(stated_channels(file, plant, lambda _, column: column.unit))
    found, names = LogProposal(), [c.name for c in plant.consumers] if plant else []
    meters = [Meter(file, (column,), in_full(column.unit, plant)) for column in file.columns]
    flows = [meter for meter in meters if meter.measured is Measured.FLOW]
    if not plant and len(preferring(flows)) > 1:
        names = [m.subject for m in preferring(flows) if m.subject and not TOTAL.search(m.label)]
    for name in names:
        titled = name, f"{name} flow", f"flow {name}"
        mine = [meter for meter in meters if meter.label == name]
        mine = mine or [meter for meter in meters if any(map(meter.columns[0].is_named, titled))]
        own = preferring([meter for meter in mine if meter in flows])
        if len(own) > 1:
            message = f'has several columns for "{name}": {named(own)}; state its channel'
            found.errors.append(file.error(None, message))
        elif own:
            found.channels.append(own[0].as_channel(consumer=name))
        elif bare := [meter for meter in mine if not meter.unit]:
            text = (
                f'The column {named(bare)} has no unit, so it is not read as the flow of "{name}". '
                "If it is that flow, state its channel with a unit."
            )
            found.findings.append(Finding("column-without-unit", "warning", file.path.name, text))
        flows = [meter for meter in flows if meter not in mine]
    _add_total(found, file, preferring(flows), names)
    return found


def _add_total(found: LogProposal, file: LogFile, flows: list[Meter], names: list[str]) -> None:
    """A title that says total is the whole. A plain "flow" is the rest, beside consumers' flows."""
    plain = [meter for name in _NAMES for meter in flows if meter.columns[0].is_named(name)]
    likely = [m for m in flows if re.search("(?i)flow|demand|consumption", m.label)]
    total = plain[:1] or [m for m in flows if TOTAL.search(m.label)] or likely or flows
    strays = [m for m in flows if not (TOTAL.search(m.label) or _PLAIN.search(m.label))]
    for meter in strays if len(names) > 1 or found.channels else ():
        why = unknown("consumer", meter.label, names)
        if found.channels or (closest(meter.label, names) and meter not in total):
            cure = "To read it or to leave it out, state the channels"
            found.errors.append(file.error(meter.columns[0], f"{why}. {cure}".replace("?.", "?")))
            return
        if total == [meter]:
            text = (
                f"The column {named(total)} is read as the total flow of {listed(names)}. If it "
                "is one consumer's flow, state its channel."
            )
            found.findings.append(Finding("column-taken-as-total", "warning", file.path.name, text))
    if len(total) == 1:
        rest = 0 < len(found.channels) < len(names) and not TOTAL.search(total[0].label)
        found.channels.append(total[0].as_channel(meter="rest" if rest else "flow"))
    elif total or not found.channels:
        message = (
            'needs one column of the total flow, headed like "flow (m3/min FAD)", or columns '
            f"headed with the consumers' names ({listed(names) or 'there are none'}). Its "
            f"columns are {titles(file.columns) or 'only times'}. Otherwise state the channels"
        )
        found.errors.append(file.error(None, message))

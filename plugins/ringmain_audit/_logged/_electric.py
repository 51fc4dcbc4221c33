"""Power from a column of kW or of amps."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain_audit._settings import Audit
from ringmain_logs import ChannelKeys, LogFile, Measured, Readings
from ringmain_simulate.engine import Machine

_TO_NEUTRAL = re.compile(r"(?i)(?<![a-z])(?:L[123]?|[UV][123ABC]?)[- ]?N(?![a-z])|neutral")
_TO_NEUTRAL_VOLTS = (215.0, 290.0)
"""Voltages that some supplies have between lines, and others to neutral."""


class Power(NamedTuple):
    watts: Readings
    assumed_factor: bool = False
    drive_amps: bool = False
    findings: tuple[Finding, ...] = ()


def power(
    plant: Plant,
    settings: Audit,
    file: LogFile,
    keys: ChannelKeys,
    channels: Sequence[tuple[LogFile, ChannelKeys]],
    fed: list[Machine],
) -> Power:
    """What the machines `fed` through a meter drew. A current's volts may be among `channels`."""
    rating = sum(item.full_load(item.load).power for item in fed)
    if keys.measured is Measured.POWER:
        return Power(file.read(keys, rating).periodic())
    drives, findings = any(_has_drive(item) for item in fed), []

    def beside(measured: Measured) -> Readings | None:
        """The compressor's own, or else the station's."""
        found = [c for f, c in channels if f is file and c.measured is measured]
        for each in sorted(found, key=lambda c: c.compressor != keys.compressor):
            if each.compressor in (keys.compressor, None):
                try:
                    if np.nanmax((read := file.read(each).periodic()).values) > 0:
                        return read
                    why = "reads zero throughout"
                except InputError as error:
                    why = error.problems[0].message
                text = f'The column "{each.columns[0]}" is not used: {why}.'
                findings.append(Finding("channel-not-read", "warning", file.path.name, text))
        return None

    volts, factor = beside(Measured.VOLTAGE), beside(Measured.POWER_FACTOR)
    lacking = [
        text
        for text, known in (
            ("volts (between lines)", volts or settings.volts),
            ("power_factor (from the motor's plate)", factor or settings.power_factor),
        )
        if not known
    ]
    if lacking:
        message = (
            f'column "{keys.columns[0]}" of {file.path.name} is a current; add '
            f"{' and '.join(lacking)}, as plain numbers"
        )
        raise InputError.at(plant.path, "[audit]", message)
    if volts:
        volts = replace(volts, values=_line_volts(volts, settings, drives))
        low = _TO_NEUTRAL_VOLTS[0] < np.nanpercentile(volts.values, 90) < _TO_NEUTRAL_VOLTS[1]
        if low and settings.phases == 3 and not settings.volts:
            text = (
                f'"{volts.title}" is read as the voltage between lines. If it is to neutral, the '
                "power is 1.73 times as high. State the supply's volts under [audit]."
            )
            findings.append(Finding("line-or-neutral", "warning", file.path.name, text))
    terms = (volts, settings.volts), (factor, settings.power_factor)
    most = math.prod(float(np.nanmax(read.values)) if read else key or 0.0 for read, key in terms)
    amps = file.read(keys, rating / (math.sqrt(settings.phases) * most)).periodic()
    watts = math.sqrt(settings.phases) * amps.values
    for read, key in terms:
        watts = watts * (read.at(amps.times) if read else key or 0.0)
    subject, blind = keys.compressor or file.path.name, drives and not volts
    findings += _doubts(subject, file.path.name, drives, bool(volts), bool(factor))
    # A logger often gives no power factor for a motor at rest.
    watts = np.where(amps.values == 0, 0.0, watts)
    return Power(replace(amps, values=watts), blind or not factor, blind, tuple(findings))


def _has_drive(item: Machine) -> bool:
    """Whether it follows the demand far down at a power in proportion, as only a drive does."""
    flow, share = item.behaviour.curve[0]
    control = item.element.chosen.control
    named = control is not None and control.kind == "variable-speed"
    return named or (item.follows and flow < 0.6 and share < flow + 0.2)


def _line_volts(meter: Readings, settings: Audit, drives: bool) -> Array:
    volts = meter.values
    low, usual = np.percentile(volts[volts > 0], [10, 90])
    steady = not drives or low > 0.95 * usual
    by_size = steady and settings.volts and abs(math.sqrt(3) * usual / settings.volts - 1) < 0.08
    to_neutral = settings.phases == 3 and (by_size or _TO_NEUTRAL.search(meter.title))
    return volts * (math.sqrt(3) if to_neutral else 1.0)


def _doubts(
    subject: str, file: str, drives: bool, volts: bool, factor: bool
) -> tuple[Finding, ...]:
    if drives and not (volts and factor):
        lacks = "power factor" if volts else "voltage" if factor else "voltage and power factor"
        text = (
            "The current of a variable-speed machine is turned into power with no logged "
            f"{lacks}. Behind the drive the voltage follows the speed, and before it the power "
            "factor is not the motor's. The energy and the demand may have large errors. Log kW "
            "at the supply."
        )
        return (Finding("amps-of-a-drive", "warning", subject, text),)
    if factor:
        return ()
    text = (
        "Currents are turned into power at one power factor. An idling motor's is lower, so "
        "the energy of idling is overstated; log kW to be sure of it."
    )
    return (Finding("fixed-power-factor", "info", file, text),)

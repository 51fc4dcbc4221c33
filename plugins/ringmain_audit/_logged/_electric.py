"""Power from a column of kW or of amps."""

import math
import re
from typing import NamedTuple

import numpy as np

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain_audit._logged._columns import STATION, Columns, Meter
from ringmain_audit._settings import Audit
from ringmain_logs import Measured
from ringmain_simulate.engine import Machine

_TO_NEUTRAL = re.compile(r"(?i)(?<![a-z])(?:L[123]?|[UV][123ABC]?)[- ]?N(?![a-z])|neutral")


class Power(NamedTuple):
    watts: Array
    """For each time of the file; NaN where there is no reading."""
    assumed_factor: bool = False
    drive_amps: bool = False
    findings: tuple[Finding, ...] = ()


def power(
    plant: Plant, settings: Audit, columns: Columns, owner: str, meter: Meter, fed: list[Machine]
) -> Power:
    """What the machines `fed` through a meter drew."""
    rating = sum(item.full_load(item.load).power for item in fed)
    if meter.measured is Measured.POWER:
        return Power(len(meter.columns) * _mean(meter, settings.unit, rating))
    drives = any(_has_drive(item) for item in fed)
    volts = columns.beside(owner, Measured.VOLTAGE, meter)
    factor = columns.beside(owner, Measured.POWER_FACTOR, meter)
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
            f'column "{meter.title}" of {meter.file.path.name} is a current; add '
            f"{' and '.join(lacking)}, as plain numbers"
        )
        raise InputError.at(plant.path, "[audit]", message)
    watts_per_amp = np.asarray(
        math.sqrt(settings.phases)
        * (_line_volts(volts, settings, drives) if volts else settings.volts or 0.0)
        * (_mean(factor) if factor else settings.power_factor or 0.0)
    )
    amps = _mean(meter, settings.unit, rating / (float(np.nanmax(watts_per_amp)) or 1.0))
    subject = meter.file.path.name if owner == STATION else owner
    findings = _doubts(subject, meter, drives, bool(volts), bool(factor))
    # A logger often gives no power factor for a motor at rest.
    watts, blind = np.where(amps == 0, 0.0, amps * watts_per_amp), drives and not volts
    return Power(watts, blind or not factor, blind, findings)


def _has_drive(item: Machine) -> bool:
    """Whether it follows the demand far down at a power in proportion, as only a drive does."""
    flow, share = item.behaviour.curve[0]
    control = item.element.chosen.control
    named = control is not None and control.kind == "variable-speed"
    return named or (item.follows and flow < 0.6 and share < flow + 0.2)


def _mean(meter: Meter, unit: str | None = None, rating: float | None = None) -> Array:
    """Over the phases."""
    read = [
        meter.file.read(column, unit=None if column.measured else unit, rating=rating)
        for column in meter.columns
    ]
    return read[0] if len(read) == 1 else np.asarray(np.mean(read, axis=0))


def _line_volts(meter: Meter, settings: Audit, drives: bool) -> Array:
    volts = _mean(meter)
    low, usual = np.nanpercentile(volts[volts > 0], [10, 90]) if (volts > 0).any() else (0.0, 0.0)
    steady = not drives or low > 0.95 * usual
    by_size = steady and settings.volts and abs(math.sqrt(3) * usual / settings.volts - 1) < 0.08
    to_neutral = settings.phases == 3 and (by_size or _TO_NEUTRAL.search(meter.title))
    return volts * (math.sqrt(3) if to_neutral else 1.0)


def _doubts(
    subject: str, meter: Meter, drives: bool, volts: bool, factor: bool
) -> tuple[Finding, ...]:
    if drives and not (volts and factor):
        lacks = "power factor" if volts else "voltage" if factor else "voltage and power factor"
        text = (
            f"The current of a variable-speed machine is turned into power with no logged {lacks}. "
            "Behind the drive the voltage follows the speed, and before it the power factor is "
            "not the motor's. The energy and the demand may be far off; log kW at the supply."
        )
        return (Finding("amps-of-a-drive", "warning", subject, text),)
    if factor:
        return ()
    text = (
        "Currents are turned into power at one power factor. An idling motor's is lower, so "
        "the energy of idling is overstated; log kW to be sure of it."
    )
    return (Finding("fixed-power-factor", "info", meter.file.path.name, text),)

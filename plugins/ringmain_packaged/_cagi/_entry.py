"""From one data sheet to a catalogue entry.

A row whose rated point is impossible is left out. Any other impossible figure is dropped from the
entry, with a note. No figure is ever corrected by a guess.
"""

import re
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from ringmain.equipment import Remark
from ringmain.errors import InputError
from ringmain.report import say
from ringmain.units import FreeAir, Power, Pressure, parse
from ringmain_packaged._cagi._rows import POINTS, Row
from ringmain_packaged._data_sheet import BEST_PART_LOAD, SAME_FLOW, DataSheet

_CONTROLS = (
    (r"displ", "variable-displacement"),
    (r"vfd|vsd|variable|inverter", "variable-speed"),
    (r"modul", "modulation-unload"),
    (r"start", "start-stop"),
    (r"fixed|load|^$", "load-unload"),
)
_MOST_FOR_MOTOR = 2.0
"""A package draws up to about 1.7 times its motors' nominal rating."""
_RATED = ("flow", "pressure", "power")
_PISTON = "(?i)recip|piston"
_OIL_INJECTED = {"blowdown": "40 s", "oil_carryover": "3 mg/m3"}
_WATER_COOLED = {"element_temperature": "85 degC", "drive_efficiency": "95 %", "water_rise": "13 K"}


class UnusableRow(Exception):
    """Why a row is left out."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass
class Entry:
    """An entry's keys as they will be written, and what was done to get them."""

    row: Row
    rated: DataSheet
    fields: dict[str, Any]
    notes: list[Remark] = field(default_factory=list)

    def note(self, code: str, message: str) -> None:
        text = say("Line {line}: {message}", line=self.row.line, message=message)
        self.notes.append(Remark(code, text, "info"))

    def optional(self, key: str, field_type: Any) -> tuple[float, float] | None:
        """A figure that the entry can do without, as written and in SI."""
        try:
            number = self.row.number(key)
            if number is None:
                return None
            return number, parse(self.row.written(key, number), field_type)
        except (InputError, ValueError):
            self.drop(key, "is not a possible figure")
            return None

    def drop(self, key: str, why: str) -> None:
        self.note("figure-dropped", f'its {key} of "{self.row.text(key)}" {why}, and is left out.')


def entry_of(row: Row) -> Entry:
    """The catalogue entry of a row. It raises `UnusableRow` if the rated point is impossible."""
    entry = _rated_point(row)
    _check_motor(entry)
    if doubts := entry.rated.doubts():
        raise UnusableRow(doubts[0])
    _check_specific_power(entry)
    curve = _curve(entry)
    _idle_power(entry, curve[-1][2] if curve else entry.rated.power)
    control = _control(entry, bool(curve))
    _max_pressure(entry, control)
    entry.fields = {"control": control, **entry.fields}
    if curve:
        entry.fields["curve_flow"] = [flow for flow, _, _ in curve]
        entry.fields["curve_power"] = [power for _, power, _ in curve]
    _lubrication(entry)
    _water_cooling(entry)
    _price(entry)
    return entry


def _price(entry: Entry) -> None:
    try:
        if (price := entry.row.price()) is not None:
            rated = {key: entry.fields[key] for key in _RATED}
            entry.fields["price"] = DataSheet.model_validate(rated | {"price": price}).price
    except ValueError:
        entry.drop("price", "is not an amount of money")


def _rated_point(row: Row) -> Entry:
    if not row.text("model"):
        raise UnusableRow("It has no model number.")
    fields = {}
    for key in _RATED:
        try:
            number = row.number(key)
        except InputError as error:
            raise UnusableRow(f"Its {key} is unreadable: {error.problems[0].message}.") from None
        if number is None:
            raise UnusableRow(f"Its rated {key} is blank.")
        fields[key] = row.written(key, number)
    try:
        return Entry(row, DataSheet.model_validate(fields), fields)
    except ValidationError as error:
        fault = error.errors()[0]
        reason = fault["msg"].partition(";")[0]
        raise UnusableRow(f"Its {fault['loc'][0]} is impossible: {reason}.") from None


def _check_motor(entry: Entry) -> None:
    motor, fan = (entry.optional(key, Power) for key in ("motor", "fan"))
    if not motor or not motor[1]:
        return
    # A fan whose rating has lost its decimal mark must not excuse the power.
    motors = motor[1] + min(fan[1] if fan else 0, motor[1] / 4)
    if entry.rated.power > _MOST_FOR_MOTOR * motors:
        rating = entry.row.written("motor", motor[0])
        raise UnusableRow(
            f"A {rating} motor cannot draw {entry.fields['power']}. A decimal mark may be missing."
        )


def _check_specific_power(entry: Entry) -> None:
    row = entry.row
    try:
        stated = row.number("specific_power")
    except InputError:
        return
    if stated is None or row.unit("specific_power").replace(" ", "").lower() != "kw/100cfm":
        return
    own = entry.rated.power / 1e3 / (entry.rated.flow / parse("100 acfm", FreeAir))
    if abs(stated / own - 1) > 0.03:
        entry.note(
            "specific-power-differs",
            f"its flow and power give {own:.1f} kW/100 cfm, not the {stated:g} that it states. "
            "The flow and power are plausible, and are kept. Check them against the maker's sheet.",
        )


def _curve(entry: Entry) -> list[tuple[str, str, float]]:
    """The sound part-load points by falling flow: flow and power as written, and power in W."""
    row, rated, points = entry.row, entry.rated, {}
    for key in POINTS:
        flow, power = entry.optional(key, FreeAir), entry.optional(f"power at {key}", Power)
        if flow and power:
            written = row.written(key, flow[0]), row.written(f"power at {key}", power[0])
            points[flow[1], power[1]] = written
    curve, last = [], (rated.flow * (1 - SAME_FLOW), rated.power)
    for (volume, watts), written in sorted(points.items(), reverse=True):
        if abs(volume / rated.flow - 1) <= SAME_FLOW and abs(watts / rated.power - 1) <= 0.02:
            continue
        believable = watts / volume >= BEST_PART_LOAD * rated.power / rated.flow
        if volume < last[0] and watts < last[1] and believable:
            curve.append((*written, watts))
            last = volume, watts
        else:
            text = "its point of {} and {} does not fit its curve, and is left out."
            entry.note("point-dropped", text.format(*written))
    return curve


def _idle_power(entry: Entry, lowest_loaded: float) -> None:
    if idle := entry.optional("idle_power", Power):
        if idle[1] < lowest_loaded:
            entry.fields["idle_power"] = entry.row.written("idle_power", idle[0])
        else:
            entry.drop("idle_power", "is no less than it draws under load")


def _control(entry: Entry, has_curve: bool) -> str:
    label = entry.row.text("control")
    kind = next((kind for words, kind in _CONTROLS if re.search(words, label.casefold())), None)
    named_so = re.search("VSD|VFD", entry.row.text("model"))
    if kind in (None, "load-unload") and (has_curve or named_so):
        sign = "a part-load curve" if has_curve else "a name that says otherwise"
        text = f'it is labelled "{label}" but has {sign}, so it is imported as variable-speed.'
        entry.note("control-relabelled", text)
        kind = "variable-speed"
    elif kind is None:
        entry.note("control-relabelled", f'its control "{label}" is imported as load-unload.')
        kind = "load-unload"
    if kind == "load-unload" and _stops(entry):
        return "start-stop"
    if kind.startswith("variable") and not has_curve:
        entry.note("no-part-load-curve", "it has no part-load points, so a typical curve is used.")
    return kind


def _stops(entry: Entry) -> bool:
    return "idle_power" in entry.fields and parse(entry.fields["idle_power"], Power) == 0


def _max_pressure(entry: Entry, control: str) -> None:
    highest, rated = entry.optional("max_pressure", Pressure), entry.rated.pressure
    if highest is None:
        return
    if not rated <= highest[1] <= 2 * rated:
        entry.drop("max_pressure", "does not agree with its rated pressure")
    # A variable-speed machine goes past its full-flow pressure by slowing down.
    elif control != "variable-speed" or highest[1] > rated:
        entry.fields["max_pressure"] = entry.row.written("max_pressure", highest[0])


def _lubrication(entry: Entry) -> None:
    row, fields = entry.row, entry.fields
    if row.flag("oil_free") and not row.flag("oil_injected"):
        fields["oil_free"] = True
        # Only a dry screw is cooled between its stages.
        if stages := re.fullmatch(r"([2-8])([.,]0+)?", row.text("stages")):
            fields["stages"] = int(stages[1])
        return
    if row.flag("oil_free") == row.flag("oil_injected"):
        entry.note(
            "lubrication-unclear",
            "its row does not say clearly that it is oil-free, so it is imported as lubricated.",
        )
    vents = not _stops(entry) and not re.search(_PISTON, row.text("type"))
    typical = {key: value for key, value in _OIL_INJECTED.items() if vents or key != "blowdown"}
    fields |= {**typical, "estimated": list(typical)}


def _water_cooling(entry: Entry) -> None:
    """A machine that is sold only water-cooled gains the typical heat balance that says so."""
    row, fields = entry.row, entry.fields
    if not row.flag("water") or row.flag("air"):
        return
    screw = not fields.get("oil_free") and not re.search(_PISTON, row.text("type"))
    if screw and _is_valid({key: fields[key] for key in _RATED} | _WATER_COOLED):
        fields |= {**_WATER_COOLED, "estimated": [*fields.pop("estimated"), *_WATER_COOLED]}
    else:
        text = 'it is water-cooled, and its entry cannot state that. Size it with cooling = "open".'
        entry.note("water-cooled", text)


def _is_valid(fields: dict[str, Any]) -> bool:
    try:
        DataSheet.model_validate(fields)
    except ValidationError:
        return False
    return True

"""What the log and the tests measured, beside what the plant file says."""

import math
from collections.abc import Iterator

from ringmain.network import station
from ringmain.report import Finding, say
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._evidence._leaks import tested_leak
from ringmain_audit._model._changes import simulation
from ringmain_audit._model._cycling import full_load
from ringmain_audit._model._layout import storage
from ringmain_audit._rows import Correction, TestRow
from ringmain_simulate.engine import machine, on_duty

_UNITS = {"volume": "m3", "power": "W", "seconds": "s", "gas_flow": "kg/s", "level": "Pa"}
_AMPS = "logged amps"
_SAME = {"storage": 0.15, "blowdown": 0.3, "idle power": 0.15} | dict.fromkeys(
    ("load setting", "unload setting"), 0.012
)
"""The share by which a figure may differ from the file's with no finding. Others have 5 %."""


def _row(subject: str, what: str, measure: str, old: float, new: float, source: str) -> Correction:
    def words(value: float) -> str:
        return say(f"{{value:{measure}}}", value=value) if math.isfinite(value) else "never"

    return Correction(
        subject=subject,
        quantity=what,
        in_file=words(old),
        measured=words(new),
        source=source,
        file_value=old,
        value=new,
        unit=_UNITS[measure],
    )


def corrections(base: Baseline) -> Iterator[Correction]:
    seen, volume = base.observed, storage(base.file)
    if seen and seen.fit.storage:
        yield _row("Station", "storage", "volume", volume, storage(base.plant), "log")
    elif base.timed_storage:
        yield _row("Station", "storage", "volume", volume, storage(base.plant), "timed cycle")
    if not seen:
        return
    yield from _settings(base)
    in_file = {element.name: element for element in station(base.file)}
    for fitted in station(base.plant):
        stated = in_file[fitted.name]
        name, fit = stated.name, seen.fit.of(stated.name)
        old = machine(base.file, stated, base.settings.sequencer)
        new = machine(base.plant, fitted, base.settings.sequencer)
        (flow, power), (new_flow, new_power) = full_load(old), full_load(new)
        if name in seen.flow_ratios:
            yield _row(name, "full-load flow", "gas_flow", flow, new_flow, "flow meter")
        if fit.power != 1:
            yield _row(name, "full-load power", "power", power, new_power, "log")
        if fit.idle is not None:
            source = _AMPS if name in seen.log.assumed_factor else "log"
            yield _row(name, "idle power", "power", old.idle_power, new.idle_power, source)
        elif old.idle_power * fit.power > fit.most_idle:
            source = "lowest readings"
            yield _row(name, "idle power", "power", old.idle_power, new.idle_power, source)
        if fit.blowdown is not None:
            yield _row(name, "blowdown", "seconds", stated.chosen.blowdown, fit.blowdown, "log")
        if fit.stop_after is not None:
            times = old.behaviour.stop_after, fit.stop_after
            yield _row(name, "time to stop", "seconds", *times, "log")


def _settings(base: Baseline) -> Iterator[Correction]:
    """Those that the logged pressure shows to be other than the file's."""
    if base.refiled is base.file:
        return
    old, new = (
        {m.element.name: m for m in on_duty(p, simulation(p))} for p in (base.file, base.refiled)
    )
    for name in list(old)[:1] if base.settings.sequencer else old:
        subject = "Sequencer" if base.settings.sequencer else name
        for key in ("load", "unload"):
            if (was := getattr(old[name], key)) != (now := getattr(new[name], key)):
                yield _row(subject, f"{key} setting", "level", was, now, "logged pressure")


def about(row: Correction) -> Iterator[Finding]:
    """A finding, if the measured figure is not the file's."""
    if math.isclose(row.value, row.file_value, rel_tol=_SAME.get(row.quantity, 0.05)):
        return
    text = "Its {what} is {new} by the {source}, against {old} in the plant file. "

    def message(rest: str) -> str:
        figures = {"what": row.quantity, "new": row.measured, "old": row.in_file}
        return say(text + rest, source=row.source, **figures)

    if row.quantity == "storage":
        rest = (
            "The audit uses that. It is right only if load and unload are those of the real plant."
        )
        yield Finding("storage-differs", "warning", row.subject, message(rest))
    elif row.quantity == "full-load power":
        rest = (
            "The audit assumes that it gives its rated flow at that power. Check the meter and "
            "the data sheet."
        )
        yield Finding("full-load-differs", "warning", row.subject, message(rest))
    elif row.quantity == "full-load flow":
        rest = "The audit uses that. Check the meter, and for a low flow have the machine serviced."
        yield Finding("flow-differs", "warning", row.subject, message(rest))
    elif row.quantity == "idle power":
        rest = "The audit uses that. Correct its idle_power."
        if row.source == _AMPS:
            rest = (
                "The audit uses that. But an idling motor's power factor is lower than the one "
                "given, so the file may be right. Read its kW while it idles."
            )
        yield Finding("idle-power-differs", "warning", row.subject, message(rest))
    elif row.quantity.endswith("setting"):
        rest = (
            "The audit uses that. If the sensor is not at the compressors, set "
            'pressure_column = "" in [audit].'
        )
        yield Finding("setting-differs", "warning", row.subject, message(rest))
    elif row.quantity == "blowdown":
        rest = "The audit uses that. Correct its blowdown."
        yield Finding("blowdown-differs", "warning", row.subject, message(rest))
    else:
        rest = "The audit uses that. Correct stop_after in its control."
        yield Finding("stop-differs", "warning", row.subject, message(rest))


def test_rows(base: Baseline) -> Iterator[TestRow]:
    for test, outcome in zip(base.tests, base.outcomes, strict=True):
        yield TestRow(
            kind=test.kind,
            demand_kg_s=outcome.flow,
            pressure_pa=outcome.pressure,
            leakage_kg_s=None if outcome.storage else tested_leak(outcome, base.lines).flow,
            storage_m3=outcome.storage,
        )

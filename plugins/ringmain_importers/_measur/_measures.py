"""The measures of MEASUR's scenarios, as measures of an audit."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain.report import listed
from ringmain_importers._measur import _model as given
from ringmain_importers._measur._demand import Demand
from ringmain_importers._measur._export import distinct
from ringmain_importers._measur._machines import TIMER, Compressor, Keys
from ringmain_importers._measur._profile import Day
from ringmain_importers._measur._result import Notes
from ringmain_importers._measur._units import Units, kilowatts, percent


class _NotCarriedError(Exception):
    """Its argument says why a measure has no equal here."""


@dataclass
class Measures:
    """Collects the measures of one scenario after another."""

    machines: Mapping[str, Compressor]
    """By MEASUR's key, as are `replacements`."""
    replacements: Mapping[str, Compressor]
    days: Sequence[Day]
    demand: Demand
    units: Units
    notes: Notes
    changes: list[Keys] = field(default_factory=list)
    """The `[[scenario]]` tables that the measures name."""
    _found: list[tuple[Keys, list[str]]] = field(default_factory=list)
    _scenario: str = ""

    def add(self, name: str, scenario: given.Scenario) -> None:
        """A measure that an earlier scenario has too is listed once."""
        self._scenario = name
        parts: list[tuple[str, given.Measure, Callable[[Any], Iterator[Keys]]]] = [
            ("Mend leaks", scenario.reduce_air_leaks, self._leaks),
            ("Use less air", scenario.improve_end_use_efficiency, self._uses),
            ("Lower the pressure", scenario.reduce_system_air_pressure, self._pressure),
            ("Change the settings", scenario.adjust_cascading_set_points, self._set_points),
            ("Add a sequencer", scenario.use_automatic_sequencer, self._sequencer),
            ("Reduce the run time", scenario.reduce_runtime, self._run_times),
            ("Add storage", scenario.add_primary_receiver_volume, self._storage),
            ("Replace compressors", scenario.replace_compressor, self._replacement),
        ]
        for title, measure, convert in sorted(parts, key=lambda part: part[1].order):
            try:
                for keys in convert(measure) if measure.used else ():
                    self._keep({"name": title, "cost": measure.implementation_cost} | keys)
            except _NotCarriedError as error:
                self.notes.leave_out(f"{name}: {title}", str(error))

    def _keep(self, keys: Keys) -> None:
        for earlier, scenarios in self._found:
            if earlier == keys and self._scenario not in scenarios:
                return scenarios.append(self._scenario)
        return self._found.append((keys, [self._scenario]))

    def tables(self) -> list[Keys]:
        names = distinct((f"{k['name']} ({', '.join(s)})" for k, s in self._found), "Measure")
        pairs = zip(names, self._found, strict=True)
        return [{"kind": keys["kind"]} | keys | {"name": name} for name, (keys, _) in pairs]

    def _leaks(self, measure: given.Leaks) -> Iterator[Keys]:
        mended = measure.leak_flow * measure.leak_reduction / 100
        if not mended:
            raise _NotCarriedError("It repairs no leaks.")
        if mended > self.demand.leak_flow:
            raise _NotCarriedError("It saves more air than the plant's leaks lose.")
        yield {"kind": "mend-leaks", "share": percent(mended / self.demand.leak_flow)}

    def _uses(self, measure: given.Uses) -> Iterator[Keys]:
        items, counts = measure.end_use_efficiency_items, [day.count for day in self.days]
        for name, item in zip(
            distinct((i.name for i in items), "Use less air"), items, strict=True
        ):
            cuts = [_cuts(item, day) for day in self.days]
            flow = float(np.average([each.mean() for each in cuts], weights=counts))
            if not 0 < flow < self.demand.used_flow:
                reason = "It saves no air, or more air than the end uses draw."
                self.notes.leave_out(f"{self._scenario}: {name}", reason)
                continue
            keys = {"kind": "cut-use", "name": name, "cost": item.implementation_cost}
            keys["flow"] = self.units.flow(flow)
            if item.substitute_auxiliary_equipment and item.equipment_demand:
                runs = float(np.average([(each > 0).mean() for each in cuts], weights=counts))
                keys["added_power"] = kilowatts(runs * item.equipment_demand)
            if np.ptp(np.concatenate(cuts)):
                reason = "The measure saves its yearly mean flow, spread over all hours of use."
                self.notes.leave_out(f"{self._scenario}: the hours of {name}", reason)
            yield keys

    def _pressure(self, measure: given.LowerPressure) -> Iterator[Keys]:
        by = measure.average_system_pressure_reduction
        if not 0 < by < 0.8 * min(item.load for item in self.machines.values()):
            raise _NotCarriedError("Its reduction is empty, or leaves almost no pressure.")
        yield {"kind": "lower-pressure", "by": self.units.drop(by)}

    def _sequencer(self, measure: given.Sequencer) -> Iterator[Keys]:
        if not (settings := band(measure.target_pressure, measure.variance, self.units)):
            raise _NotCarriedError("It has no target pressure with a variance.")
        reason = "The audit tries several orders, and keeps the best for all hours."
        self.notes.leave_out(f"{self._scenario}: the sequencer's order in each hour", reason)
        yield {"kind": "sequence", **settings}

    def _storage(self, measure: given.Storage) -> Iterator[Keys]:
        if not measure.increased_volume:
            raise _NotCarriedError("It adds no volume.")
        yield {"kind": "add-storage", "volume": self.units.volume(measure.increased_volume)}

    def _set_points(self, measure: given.SetPoints) -> Iterator[Keys]:
        changed = {}
        for point in measure.set_point_data:
            item, load = self.machines.get(point.compressor_id), point.full_load_discharge_pressure
            if item and load > 0:
                moved = item.moved(load, point.max_full_flow_discharge_pressure)
                if moved.settings(self.units) != item.settings(self.units):
                    changed[item.name] = moved.settings(self.units)
        if not changed:
            raise _NotCarriedError("It changes no setting.")
        yield self._change("settings", set={"compressor": changed})

    def _run_times(self, measure: given.RunTimes) -> Iterator[Keys]:
        off, timed, part_time = [], False, []
        for key, item in self.machines.items():
            own = [each for each in measure.runtime_data if each.compressor_id == key]
            on = [switch.is_compressor_on for each in own for switch in each.interval_data]
            if on and not any(on):
                off.append(item.name)
                continue
            part_time += [] if all(on) else [item.name]
            timed |= item.idles and item.stays_on and any(e.automatic_shutdown_timer for e in own)
        if part_time:
            reason = "Ringmain has no timetable for compressors. They load when air is needed."
            hours = f"the hours in which {listed(part_time, 20)} may run"
            self.notes.leave_out(f"{self._scenario}: {hours}", reason)
        found = [{"kind": "switch-off", "name": f"Switch off {n}", "compressor": n} for n in off]
        found += [{"kind": "stop-when-idle", "name": "Stop when idle", "after": TIMER}] * timed
        if not (found or part_time):
            raise _NotCarriedError("It switches nothing off.")
        for keys in found:
            yield keys | {"cost": measure.implementation_cost / len(found)}

    def _replacement(self, measure: given.Replacement) -> Iterator[Keys]:
        gone = {
            m.original_compressor_id for m in measure.current_compressor_mapping if m.is_replaced
        }
        come = {
            m.replacement_compressor_id
            for m in measure.replacement_compressor_mapping
            if m.is_added
        }
        old = [item.name for key, item in self.machines.items() if key in gone]
        new = [item.element(self.units) for key, item in self.replacements.items() if key in come]
        if not (old or new):
            raise _NotCarriedError("It replaces no compressor.")
        parts = {"remove": old, "add": new}
        change = {part: {"compressor": items} for part, items in parts.items() if items}
        cost = max(measure.implementation_cost - measure.salvage_value, 0)
        yield self._change("compressors", **change) | {"cost": cost}

    def _change(self, what: str, **parts: Keys) -> Keys:
        self.changes.append({"name": f"{self._scenario}: {what}", **parts})
        return {"kind": "scenario", "scenario": self.changes[-1]["name"]}


def band(target: float, variance: float, units: Units) -> Keys:
    """A sequencer's settings, or none if they are not filled in."""
    if not 0 < variance < target:
        return {}
    return {"load": units.level(target - variance), "unload": units.level(target + variance)}


def _cuts(item: given.UseItem, day: Day) -> Array:
    """The flow that is saved in each interval of the day."""
    cuts = [
        item.airflow_reduction * each.apply_reduction
        if item.reduction_type == "Fixed"
        else each.reduction_amount
        for data in item.reduction_data
        if data.day_type_id == day.key
        for each in data.data
    ]
    return np.array(cuts or [0.0])

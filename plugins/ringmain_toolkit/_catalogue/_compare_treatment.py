"""`ringmain catalogue compare`: dryers or filters on the same air."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from ringmain.catalogue import Entry
from ringmain.equipment import (
    Dryer,
    Remark,
    Stream,
    Treatment,
    rating_at_site,
    within_pressure_rating,
)
from ringmain.errors import InputError, OutOfRange, Problem
from ringmain.moisture import dew_point, water_content
from ringmain.plant import Site
from ringmain.report import (
    Axis,
    Chart,
    Figures,
    Finding,
    Measure,
    Plot,
    Result,
    Series,
    Source,
    Table,
    column,
    columns_of,
    listed,
    say,
)
from ringmain.units import MassFlow, Pressure, Temperature
from ringmain_toolkit._air import air, air_basis, as_free_air
from ringmain_toolkit._catalogue._flags import read_quantity

_INLET = 308.15  # K, as in ISO 7183
_OILS = (3e-6, 0.05e-6)
"""In kg/m3: behind an oil-injected screw, and behind a fine coalescing filter."""
_OIL = Measure("kg/m3", "mg/m3", "mg/m3", (3, 3))
_STEPS, _MOST_PLOTTED = 25, 1.25


@dataclass(frozen=True)
class InletAir:
    flow_m3_s: float = column("Flow", "free_air")
    """The free air that enters, with any purge."""
    pressure_pa: float = column("Pressure", "level")
    """The pressure at the inlet."""
    temperature_k: float = column("Inlet temperature, saturated", "temperature")
    """The temperature of the saturated air that enters."""
    ambient_temperature_k: float = column("Ambient temperature", "temperature")
    """The temperature of the surrounding air."""


@dataclass(frozen=True)
class ComparedUnit:
    """A dryer or filter at one flow. One that cannot work here has no figures."""

    model: str = column("Model")
    """The entry, written as "catalogue/entry"."""
    flow_m3_s: float | None = column("Flow", "free_air", detail=True, default=None)
    """The free air that enters, with any purge."""
    load: float | None = column("Load", "share", default=None)
    """The flow as a share of the capacity in these conditions."""
    pressure_drop_pa: float | None = column("Drop", "drop", default=None)
    """The pressure that it loses."""
    dew_point_k: float | None = column("Dew point", "temperature", default=None)
    """The pressure dew point behind a dryer."""
    purge_m3_s: float | None = column("Purge", "free_air", default=None)
    """The free air that a dryer lets out."""
    power_w: float | None = column("Power", "power", default=None)
    """What a dryer draws itself, without the power to compress its purge."""
    inlet_oil_kg_m3: float | None = column("Oil in", _OIL, default=None)
    """The oil that enters a filter, in each m3 of free air."""
    oil_kg_m3: float | None = column("Oil out", _OIL, default=None)
    """The oil that leaves a filter, in each m3 of free air."""
    particle_class: int | None = column("Particle class", "whole", default=None)
    """The particle class behind a filter, by ISO 8573-1."""


@dataclass(frozen=True, kw_only=True)
class TreatmentComparison(Result):
    title: ClassVar[str] = "Comparison"

    family: str
    conditions: InletAir
    units: tuple[ComparedUnit, ...]
    curves: tuple[ComparedUnit, ...]

    def verdict(self) -> str:
        able = [u for u in self.units if u.flow_m3_s and round(u.load or 0, 3) <= 1.001]
        at = self.conditions
        where = say("{q:free_air} at {p:level}", q=at.flow_m3_s, p=at.pressure_pa)
        if not able:
            return say("None of them has the capacity for {where}.", where=where)
        drop = min(unit.pressure_drop_pa or 0 for unit in able)
        best = [u.model for u in able if math.isclose(u.pressure_drop_pa or 0, drop, rel_tol=1e-3)]
        text = "{able} of {count} can take {where}. {models} {lose} {most}{drop:drop}."
        counts = {"able": len(able), "count": len(self.units)}
        most = "the least pressure: " if len(able) > len(best) else ""
        lose = "each lose" if len(best) > 1 else "loses"
        return say(
            text, **counts, where=where, models=listed(best), lose=lose, most=most, drop=drop
        )

    def tables(self) -> Sequence[Table | Figures]:
        note = "The load is the flow as a share of the capacity in these conditions."
        if any(unit.purge_m3_s for unit in self.units):
            note += (
                " The purge is a part of the flow, and does not reach the consumers. The power"
                " does not include what the compressors draw to make it."
            )
        key = f"{self.family}s"
        return (
            Table(key, key.title(), columns_of(ComparedUnit), self.units, note=note),
            Figures("conditions", "Conditions", columns_of(InletAir), self.conditions),
            Table("curves", "Curves", columns_of(ComparedUnit), self.curves, data_only=True),
        )

    def plots(self) -> Sequence[Plot]:
        axes = {
            "pressure_drop_pa": Axis("Pressure drop", "drop"),
            "dew_point_k": Axis("Dew point", "temperature"),
            "power_w": Axis("Power", "power"),
            "purge_m3_s": Axis("Purge", "free_air"),
        }
        shown = [key for key in axes if any(getattr(point, key) for point in self.curves)]
        return [self._chart(key, axes[key]) for key in shown]

    def _chart(self, key: str, axis: Axis) -> Chart:
        series = []
        for unit in self.units:
            own = [point for point in self.curves if point.model == unit.model]
            flows, values = ([getattr(p, name) for p in own] for name in ("flow_m3_s", key))
            series.append(Series(unit.model, flows, [math.nan if v is None else v for v in values]))
        return Chart(f"{axis.title} against flow", Axis("Inlet flow", "free_air"), axis, series)


def _treat(
    entry: Entry[Treatment], inlet: Stream, site: Site
) -> tuple[ComparedUnit, tuple[Remark, ...]]:
    item = entry.equipment
    drop, purge = item.drop(inlet), item.purge_at(inlet)
    if drop >= inlet.pressure - site.pressure:
        raise OutOfRange("It cannot pass this flow: it would lose all of the pressure.")
    if purge >= inlet.mass_flow:
        raise OutOfRange("Its purge would take all of this flow. Choose a smaller one.")
    treated = item.treat(inlet, site.temperature)
    unit = ComparedUnit(entry.model, as_free_air(inlet.mass_flow), treated.load, drop)
    outlet = treated.outlet
    if isinstance(item, Dryer):
        reached = dew_point(inlet.pressure - drop, outlet.water) if outlet.water else None
        unit = replace(
            unit, dew_point_k=reached, purge_m3_s=as_free_air(purge), power_w=treated.power
        )
    else:
        unit = replace(
            unit,
            inlet_oil_kg_m3=inlet.oil,
            oil_kg_m3=outlet.oil,
            particle_class=outlet.particle_class,
        )
    return unit, treated.remarks


def _with_oil(item: Treatment, inlet: Stream, site: Site) -> Stream:
    """A dryer gets air with no oil. A filter gets the oilier air, unless it warns of that."""

    def complaints(stream: Stream) -> int:
        return sum(r.severity != "info" for r in item.treat(stream, site.temperature).remarks)

    oils = (0.0,) if isinstance(item, Dryer) else _OILS
    return min((replace(inlet, oil=oil) for oil in oils), key=complaints)


def _run(
    entry: Entry[Treatment], inlet: Stream, site: Site
) -> tuple[ComparedUnit, list[ComparedUnit], list[Remark]]:
    item, rated = entry.equipment, entry.equipment.max_pressure
    if rated and not within_pressure_rating(inlet.pressure, rated, site.pressure):
        limit = rating_at_site(rated, site.pressure)
        text = say("It is built for {limit:level} at most.", limit=limit)
        return ComparedUnit(entry.model), [], [Remark("above-rated-pressure", text, "error")]
    try:
        inlet = _with_oil(item, inlet, site)
        unit, remarks = _treat(entry, inlet, site)
    except OutOfRange as refusal:
        return ComparedUnit(entry.model), [], [Remark("out-of-range", refusal.reason, "error")]
    curve, highest = [], _MOST_PLOTTED * max(item.flow, inlet.mass_flow)
    for step in range(1, _STEPS + 1):
        try:
            curve.append(_treat(entry, replace(inlet, mass_flow=highest * step / _STEPS), site)[0])
        except OutOfRange:
            continue
    return unit, curve, [*remarks, *(Remark("implausible", doubt) for doubt in item.doubts())]


def compare_treatment(
    entries: Sequence[Entry[Treatment]],
    site: Site,
    pressure: str | None,
    flow: str | None,
    temperature: str | None,
) -> TreatmentComparison:
    items = [entry.equipment for entry in entries]
    level = read_quantity("--pressure", pressure, Pressure, site.pressure)
    level = level or rating_at_site(min(item.pressure for item in items), site.pressure)
    mass_flow = read_quantity("--flow", flow, MassFlow, site.pressure)
    mass_flow = min(item.flow for item in items) if mass_flow is None else mass_flow
    warmth = read_quantity("--inlet-temperature", temperature, Temperature) or _INLET
    water = water_content(level, warmth)
    for flag, sound, cure in (
        ("--pressure", level > site.pressure, "must be above the site's pressure"),
        ("--flow", mass_flow > 0, "must be above zero"),
        ("--inlet-temperature", water < 1, "is too hot for saturated air; lower it"),
    ):
        if not sound:
            raise InputError(Problem(cure, place=flag))
    inlet = Stream(gas=air(), mass_flow=mass_flow, pressure=level, temperature=warmth, water=water)
    runs = [_run(entry, inlet, site) for entry in entries]
    sources = (Source(e.model, e.equipment.source, e.equipment.estimated) for e in entries)
    return TreatmentComparison(
        family=items[0].family,
        conditions=InletAir(as_free_air(mass_flow), level, warmth, site.temperature),
        units=tuple(unit for unit, _, _ in runs),
        curves=tuple(point for _, curve, _ in runs for point in curve),
        findings=tuple(Finding.of(u.model, remark) for u, _, said in runs for remark in said),
        basis=replace(air_basis(gauge_zero=site.pressure), sources=tuple(sources)),
    )

"""`ringmain catalogue compare`: compressors at one pressure and site."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from ringmain.catalogue import Entry
from ringmain.equipment import Compressor, Intake, Remark, rating_at_site
from ringmain.errors import InputError, OutOfRange, Problem
from ringmain.plant import Site
from ringmain.report import (
    Axis,
    Chart,
    Column,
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
    say,
)
from ringmain.thermo import FREE_AIR, isentropic_power
from ringmain.units import Pressure
from ringmain_toolkit._air import air, air_basis, as_free_air
from ringmain_toolkit._catalogue._flags import read_quantity

_STEPS = 20
_QUARTERS = (0, 25, 50, 75, 100)
_LEAST_PLOTTED = 0.2
"""Specific power has no bound as the flow falls to nothing."""


@dataclass(frozen=True)
class Conditions:
    pressure_pa: float = column("Discharge", "level")
    """The pressure that every machine delivers."""
    inlet_pressure_pa: float = column("Inlet, absolute", Measure("Pa", "bar", "psi", (3, 2)))
    """The site's air pressure, or the suction of boosters."""
    temperature_k: float = column("Inlet temperature", "temperature")
    """The temperature of the air that is drawn in."""
    humidity: float = column("Humidity", "share")
    """The relative humidity of the site's air."""


@dataclass(frozen=True)
class ComparedMachine:
    """At full load. A machine that cannot run here has no figures."""

    model: str = column("Model")
    """The entry, written as "catalogue/entry"."""
    flow_m3_s: float | None = column("Flow", "free_air", default=None)
    """The free air that it delivers."""
    power_w: float | None = column("Power", "power", default=None)
    """The power that the whole package draws."""
    specific_power_j_m3: float | None = column("Specific power", "specific_power", default=None)
    """The power divided by the free air."""
    isentropic_efficiency: float | None = column("Isentropic efficiency", "share", default=None)
    """The power of one ideal uncooled stage, as a share of the package's."""
    mass_flow_kg_s: float | None = column("Mass flow", "mass_flow", detail=True, default=None)
    """The dry air that it delivers."""


@dataclass(frozen=True)
class Point:
    model: str = column("Model")
    """The entry, written as "catalogue/entry"."""
    load: float = column("Load", "share")
    """The flow as a share of the machine's full flow."""
    flow_m3_s: float = column("Flow", "free_air")
    """The mean flow of free air."""
    power_w: float = column("Power", "power")
    """The mean power, with ample storage."""
    specific_power_j_m3: float | None = column("Specific power", "specific_power")
    """The power divided by the free air."""


Curve = tuple[Point, ...]


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    title: ClassVar[str] = "Comparison"

    conditions: Conditions
    compressors: tuple[ComparedMachine, ...]
    curves: Curve

    def verdict(self) -> str:
        running = {
            m.model: m.specific_power_j_m3 for m in self.compressors if m.specific_power_j_m3
        }
        pressure = self.conditions.pressure_pa
        if not running:
            return say("None of them can run at {p:level} here.", p=pressure)
        best = min(running, key=running.__getitem__)
        text = (
            "At {p:level} and full load, {best} has the lowest specific power: {w:specific_power}."
        )
        if len(running) == 1:
            text = "At {p:level} and full load, {best} takes {w:specific_power}."
        guessed = [s.name for s in self.basis.sources if {"flow", "power"} & set(s.estimated)]
        if best in guessed:
            text += " Its flow or power is an estimate."
        return say(text, p=pressure, best=best, w=running[best])

    def tables(self) -> Sequence[Table | Figures]:
        full = (
            "The efficiency is that of the whole package, compared with one ideal uncooled stage, "
            "as in CAGI sheets."
        )
        part = "Mean power at shares of each machine's own flow, with ample storage."
        powers = {(point.model, point.load): point.power_w for point in self.curves}
        columns = [Column(f"power_at_{n}_w", f"{n} %", "power") for n in _QUARTERS]
        rows = [
            {"model": m.model} | {f"power_at_{n}_w": powers[m.model, n / 100] for n in _QUARTERS}
            for m in self.compressors
            if m.flow_m3_s
        ]
        return (
            Table(
                "compressors", "Full load", columns_of(ComparedMachine), self.compressors, note=full
            ),
            Table("part_load", "Part load", (Column("model", "Model"), *columns), rows, note=part),
            Figures("conditions", "Conditions", columns_of(Conditions), self.conditions),
            Table("curves", "Curves", columns_of(Point), self.curves, data_only=True),
        )

    def plots(self) -> Sequence[Plot]:
        return part_load_charts(self.curves)


def part_load_charts(points: Curve) -> tuple[Chart, ...]:
    def chart(title: str, key: str, measure: str, least: float) -> Chart:
        series = []
        for model in dict.fromkeys(point.model for point in points):
            own = [point for point in points if point.model == model and point.load >= least]
            series.append(Series(model, [p.flow_m3_s for p in own], [getattr(p, key) for p in own]))
        return Chart(
            f"{title} at part load", Axis("Flow", "free_air"), Axis(title, measure), series
        )

    if not points:
        return ()
    return (
        chart("Power", "power_w", "power", 0),
        chart("Specific power", "specific_power_j_m3", "specific_power", _LEAST_PLOTTED),
    )


def part_load(
    entry: Entry[Compressor], intake: Intake, pressure: float
) -> tuple[Curve, list[Remark]]:
    """Points from no flow to full, and one remark of each sort that the machine makes."""
    machine = entry.equipment
    full = machine.full_load(intake, pressure)
    corners = [flow for flow, _ in machine.part_load(intake, pressure).curve]
    points = []
    remarks: dict[str, Remark] = {}
    for share in sorted({*(step / _STEPS for step in range(_STEPS + 1)), *corners}):
        running = machine.at_flow(intake, pressure, share * full.mass_flow)
        flow = as_free_air(share * full.mass_flow)
        specific = running.power / flow if flow else None
        points.append(Point(entry.model, share, flow, running.power, specific))
        remarks |= {remark.code: remark for remark in running.remarks}
    return tuple(points), [*full.remarks, *remarks.values()]


def _run(
    entry: Entry[Compressor], intake: Intake, pressure: float
) -> tuple[ComparedMachine, Curve, list[Remark]]:
    try:
        curve, remarks = part_load(entry, intake, pressure)
    except OutOfRange as refusal:
        curve, remarks = (), [Remark("out-of-range", refusal.reason, "error")]
    remarks += [Remark("implausible", doubt) for doubt in entry.equipment.doubts()]
    if errors := [remark for remark in remarks if remark.severity == "error"]:
        return ComparedMachine(entry.model), (), errors
    full = curve[-1]
    mass_flow = full.flow_m3_s * air().density(*FREE_AIR)
    ideal = isentropic_power(
        intake.pressure, mass_flow / intake.density, pressure / intake.pressure
    )
    figures = full.flow_m3_s, full.power_w, full.specific_power_j_m3, ideal / full.power_w
    return ComparedMachine(entry.model, *figures, mass_flow), curve, remarks


def _intake(entries: Sequence[Entry[Compressor]], site: Site, suction: str | None) -> Intake:
    intake = site.intake(air())
    if level := read_quantity("--suction", suction, Pressure, site.pressure):
        water = intake.water * min(site.pressure / level, 1)
        return replace(intake, pressure=level, water=water)
    for entry in entries:
        if rated := entry.equipment.rating().inlet_pressure:
            text = "{model} is a booster, rated for a suction of {p:level}; give --suction"
            raise InputError(Problem(say(text, model=entry.model, p=rated)))
    return intake


def compare_compressors(
    entries: Sequence[Entry[Compressor]], site: Site, pressure: str | None, suction: str | None
) -> Comparison:
    intake = _intake(entries, site, suction)
    lowest = min(entry.equipment.rating().pressure for entry in entries)
    level = read_quantity("--pressure", pressure, Pressure, site.pressure)
    level = level or rating_at_site(lowest, site.pressure)
    if level <= intake.pressure:
        raise InputError(Problem("must be above the pressure at the inlet", place="--pressure"))
    runs = [_run(entry, intake, level) for entry in entries]
    sources = (Source(e.model, e.equipment.source, e.equipment.estimated) for e in entries)
    return Comparison(
        conditions=Conditions(level, intake.pressure, site.temperature, site.humidity or 0.0),
        compressors=tuple(machine for machine, _, _ in runs),
        curves=tuple(point for _, curve, _ in runs for point in curve),
        findings=tuple(Finding.of(m.model, remark) for m, _, said in runs for remark in said),
        basis=replace(air_basis(gauge_zero=site.pressure), sources=tuple(sources)),
    )

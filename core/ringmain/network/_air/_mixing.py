"""What is carried through the network, what equipment does to it, and how it mixes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf, isfinite, isnan, nan
from typing import NamedTuple

from ringmain.equipment import (
    Compressor,
    Discharge,
    Performance,
    Remark,
    Stream,
    Treated,
    Treatment,
)
from ringmain.errors import OutOfRange
from ringmain.moisture import water_content
from ringmain.plant import Plant, Supply


class Air(NamedTuple):
    """The air at one place.

    What is unknown is NaN, or for particles infinite, so that it stays so in any mixture.
    """

    temperature: float
    water: float = nan
    """Vapour, in kg for each kg of dry air."""
    liquid: float = 0.0
    """What has condensed in pipes since the last separator, likewise."""
    oil: float = nan
    particles: float = inf

    @staticmethod
    def at_intake(plant: Plant) -> "Air":
        """The site's air. With no humidity given, it is saturated."""
        site = plant.site
        humidity = 1.0 if site.humidity is None else site.humidity
        water = water_content(site.pressure, site.temperature, humidity)
        return Air(site.temperature, water, oil=0.0)

    @staticmethod
    def from_supply(plant: Plant, supply: Supply) -> "Air":
        """What a fixed supply gives."""
        dew_point = supply.dew_point
        return Air(
            max(plant.temperature, dew_point or 0.0),
            water_content(supply.pressure, dew_point) if dew_point else nan,
            oil=unknown_as_nan(supply.oil),
            particles=supply.particle_class or inf,
        )

    def compressed(
        self, model: Compressor | None, running: Performance, pressure: float
    ) -> tuple["Air", list[tuple[str, float]]]:
        """What a compressor delivers, and the kg/kg that each drain takes. No model adds no oil."""
        water, drains = self.water, []
        for place, at_pressure, temperature in _cold_spots(running, pressure):
            most = water_content(at_pressure, temperature)
            lost = 0.0 if water <= most else water - most
            drains.append((place, lost))
            water -= lost
        if isnan(water) and running.dew_point:
            water = water_content(pressure, running.dew_point)
        clean = model is None or (model.oil_free and not model.oil_carryover)
        added = model.oil_carryover if model and not clean else 0.0
        return Air(running.outlet_temperature, water, oil=self.oil + unknown_as_nan(added)), drains

    def as_stream(self, plant: Plant, mass_flow: float, pressure: float) -> Stream:
        """This air as equipment sees it, at a flow and a pressure."""
        return Stream(
            gas=plant.gas,
            mass_flow=mass_flow,
            pressure=pressure,
            temperature=self.temperature,
            water=known(self.water),
            oil=known(self.oil),
            particle_class=None if self.particles == inf else int(self.particles),
        )

    def treated(
        self,
        plant: Plant,
        unit: Treatment,
        mass_flow: float,
        pressure: float,
        *,
        discharge: Discharge | None = None,
    ) -> tuple["Air", Treated]:
        """What leaves a cooler, dryer or filter. Out of its range, a unit does nothing."""
        inlet = replace(self.as_stream(plant, mass_flow, pressure), discharge=discharge)
        try:
            treated = unit.treat(inlet, plant.site.temperature)
        except OutOfRange as error:
            treated = Treated(outlet=inlet, remarks=(Remark("out-of-range", str(error), "error"),))
        outlet = treated.outlet
        water, oil = unknown_as_nan(outlet.water), unknown_as_nan(outlet.oil)
        return Air(outlet.temperature, water, 0.0, oil, outlet.particle_class or inf), treated


def known(value: float) -> float | None:
    return value if isfinite(value) else None


def unknown_as_nan(value: float | None) -> float:
    return nan if value is None else value


def mix(streams: Sequence[tuple[float, Air]]) -> Air:
    """By mass; the particle class is the worst."""
    first = streams[0][1]
    if len(streams) == 1 or all(air is first for _, air in streams):
        return first
    total = temperature = water = liquid = oil = particles = 0.0
    # Summing differences from the first stream mixes like with like without any rounding.
    for flow, air in streams:
        total += flow
        temperature += flow * (air.temperature - first.temperature)
        water += flow * (air.water - first.water)
        liquid += flow * (air.liquid - first.liquid)
        oil += flow * (air.oil - first.oil)
        particles = max(particles, air.particles)
    return Air(
        first.temperature + temperature / total,
        first.water + water / total,
        first.liquid + liquid / total,
        first.oil + oil / total,
        particles,
    )


def _cold_spots(running: Performance, pressure: float) -> Iterator[tuple[str, float, float]]:
    """A compressor's drains in order, each with its pressure and temperature."""
    between = running.stages[:-1]
    for number, stage in enumerate(between, 1):
        if stage.cooled_to:
            place = f"intercooler {number}" if len(between) > 1 else "intercooler"
            yield place, stage.outlet_pressure, stage.cooled_to
    yield "aftercooler", pressure, running.outlet_temperature
    if running.dew_point:
        yield "built-in dryer", pressure, running.dew_point

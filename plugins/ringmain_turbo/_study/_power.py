"""The tables on measured efficiency, intercooling and liquid injection."""

from typing import Annotated, ClassVar

from pydantic import Field

from ringmain.equipment import Intake, Remark
from ringmain.report import Table, columns_of, say
from ringmain.units import (
    Count,
    MachineFlow,
    Power,
    Pressure,
    Quantity,
    SpecificEnergy,
    Temperature,
    as_mass_flow,
)
from ringmain_turbo import compression
from ringmain_turbo._fields import MassRate
from ringmain_turbo._study._calculation import Answer, Calculation
from ringmain_turbo._suction import Suction, real_gas_remarks


class _Compression(Calculation):
    flow: MachineFlow
    """The flow of dry gas."""
    pressure: Pressure
    """The pressure at the outlet."""


class MeasuredTable(_Compression):
    """`[turbo.measured]`: a test of a machine."""

    title: ClassVar[str] = "Measured machine"
    figures: ClassVar[type] = compression.Measurement

    temperature: Temperature | None = None
    """The outlet temperature of an uncooled machine."""
    shaft_power: Annotated[Power, Field(gt=0)] | None = None
    """The measured power at the shaft."""

    def answer(self, intake: Intake) -> Answer:
        flow, outlet = as_mass_flow(self.flow, intake.density), self.temperature
        row, remarks = compression.tested_stage(
            intake, flow, self.pressure, outlet, self.shaft_power
        )
        text = "Isentropic compression takes {row.isentropic_power_w:shaft_power}."
        if self.shaft_power:
            text = "The isothermal efficiency is {row.isothermal_efficiency:share}."
        if self.temperature:
            text = (
                "The efficiency is {row.isentropic_efficiency:share} isentropic and "
                "{row.polytropic_efficiency:share} polytropic."
            )
        return Answer(row, say(text, row=row), remarks)


class InternalCoolingTable(_Compression):
    """`[turbo.internal_cooling]`: a machine whose casing cools the gas as it is compressed."""

    title: ClassVar[str] = "Internal cooling"
    figures: ClassVar[type] = compression.InternalCooling

    polytropic_efficiency: Annotated[float, Quantity("1", "a share", "80 %", ge=0.3, le=1)]
    """The efficiency of each small step of the compression."""
    temperature: Temperature
    """The temperature to which the cooling holds the outlet."""

    def answer(self, intake: Intake) -> Answer:
        inlet = Suction.of(intake)
        row = compression.internally_cooled_compression(
            mass_flow=as_mass_flow(self.flow, intake.density) / inlet.dry_share,
            ratio=self.pressure / inlet.pressure,
            polytropic_efficiency=self.polytropic_efficiency,
            inlet_temperature=inlet.temperature,
            outlet_temperature=self.temperature,
            gas_constant=inlet.gas_constant,
            gamma=inlet.gamma,
        )
        text = (
            "With internal cooling the gas takes {row.gas_power_w:shaft_power}, which is "
            "{row.saved_share:share} less than without."
        )
        return Answer(
            row, say(text, row=row), real_gas_remarks(inlet, self.pressure, self.temperature)
        )


class IntercoolingTable(_Compression):
    """`[turbo.intercooling]`: one compression in one section, two, and so on."""

    title: ClassVar[str] = "Intercooling"
    figures: ClassVar[type] = compression.Intercooling

    sections: Annotated[Count, Field(ge=1, le=10)]
    """The number of sections, with a cooler between each two."""
    polytropic_efficiency: Annotated[float, Quantity("1", "a share", "80 %", ge=0.3, le=1)]
    """The efficiency of every section."""
    cooled_to: Temperature
    """The temperature of the gas that leaves each cooler."""
    cooler_loss: Annotated[float, Quantity("1", "a share", "2 %", ge=0, le=0.3)] = 0.0
    """The share of the pressure that each cooler loses."""

    def answer(self, intake: Intake) -> Answer:
        inlet = Suction.of(intake)
        flow = as_mass_flow(self.flow, intake.density)
        rows = [self._in_sections(inlet, flow, count) for count in range(1, self.sections + 1)]
        uncooled, row = rows[0].gas_power_w, rows[-1]
        text = "In {row.sections} section{s} the gas takes {row.gas_power_w:shaft_power}"
        text += ", against {uncooled:shaft_power} uncooled." if self.sections > 1 else "."
        return Answer(
            rows[-1],
            say(text, row=row, uncooled=uncooled, s="s" * (self.sections > 1)),
            tables=[Table("sections", "By number of sections", columns_of(self.figures), rows)],
        )

    def _in_sections(self, inlet: Suction, flow: float, count: int) -> compression.Intercooling:
        return compression.intercool(
            inlet,
            flow / inlet.dry_share,
            self.pressure / inlet.pressure,
            count,
            efficiency=self.polytropic_efficiency,
            cooled_to=self.cooled_to,
            cooler_loss=self.cooler_loss,
        )


class InjectionTable(Calculation):
    """`[turbo.injection]`: a liquid sprayed into the hot gas between two stages."""

    title: ClassVar[str] = "Liquid injection"
    figures: ClassVar[type] = compression.Injection

    flow: MachineFlow
    """The flow of gas."""
    temperature: Temperature
    """The temperature of the gas ahead of the spray."""
    liquid_flow: MassRate
    """The mass flow of liquid that is injected."""
    evaporation_heat: SpecificEnergy
    """The heat that turns the liquid, as injected, into vapour at saturation."""
    saturation_temperature: Temperature
    """For a liquid other than the gas's own, this is the wet-bulb temperature."""
    vapour_heat_capacity: (
        Annotated[float, Quantity("J/(kg K)", "a heat capacity", "1.9 kJ/(kg K)", gt=0)] | None
    ) = None
    """The vapour's heat capacity; by default the gas's."""

    def answer(self, intake: Intake) -> Answer:
        mean = (self.temperature + self.saturation_temperature) / 2
        row = compression.liquid_injection(
            **self.arguments(but=("flow",)),
            mass_flow=as_mass_flow(self.flow, intake.density),
            heat_capacity=intake.gas.heat_capacity(mean),
        )
        remarks = []
        if row.unevaporated_kg_s:
            text = (
                "Only {row.max_liquid_kg_s:mass_flow} of the liquid evaporates, and drops would "
                "erode the next wheel. Inject less, or add a separator."
            )
            remarks.append(Remark("liquid-carry-over", say(text, row=row)))
        text = "Injection cools the gas to {row.outlet_temperature_k:temperature}."
        return Answer(row, say(text, row=row), remarks)

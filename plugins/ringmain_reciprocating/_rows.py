"""The figures and rows of a pump-down's report, and how a descent gives them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

import numpy as np

from ringmain.report import Measure, column
from ringmain.thermo import standard_densities
from ringmain_reciprocating._descent import Descent, Stretch

TONNES = Measure("kg", "t", "t")
HEAT = Measure("W", "kW", "MMBtu/h")
_POINTS = 60
"""The number of points that the history has in each phase."""
_FUEL_CO2 = 56.1e-9
"""From burning natural gas, kg/J: the IPCC's default factor."""
_HYDROGEN_HEAT = 120e6


@dataclass(frozen=True, kw_only=True)
class Summary:
    duration_s: float = column("Time", "hours")
    """How long the pump-down takes."""
    final_pressure_pa: float = column("Final pressure", "level")
    """The pressure in the section at the end."""
    ended_by: str = column("Ended by", detail=True)
    """The limit that ends it, as for a phase, or `cannot-start`."""
    volume_m3: float = column("Volume", Measure("m3", "m3", "ft3"), detail=True)
    """The volume of the section."""
    initial_kg: float = column("Gas at the start", "gas_mass")
    """The gas in the section at the start."""
    recovered_kg: float = column("Recovered", "gas_mass")
    """The gas that reaches the pipeline."""
    fuel_kg: float = column("Burnt", "gas_mass")
    """The gas that the engines burn."""
    vented_kg: float = column("Left to vent", "gas_mass")
    """All the gas in the section at the end."""
    recovered_share: float = column("Share recovered", "share")
    """The gas recovered over the gas at the start."""
    peak_gas_power_w: float = column("Peak gas power", "shaft_power")
    """The highest power taken by the gas, for all the units."""
    mean_gas_power_w: float = column("Mean gas power", "shaft_power")
    """The mean power taken by the gas."""
    peak_shaft_power_w: float = column("Peak shaft power", "shaft_power")
    """The highest shaft power, for all the units."""
    mean_shaft_power_w: float = column("Mean shaft power", "shaft_power")
    """The mean shaft power."""
    peak_temperature_k: float | None = column("Hottest discharge", "temperature")
    """The highest actual discharge temperature of any cylinder."""
    heating_value_j_kg: float | None = column("Heating value", "specific_energy", detail=True)
    """The lower heating value that is used."""
    energy_saved_j: float | None = column("Energy recovered", Measure("J", "MWh", "MMBtu"))
    """The gas recovered times its heating value."""
    money_saved: float | None = column("Money saved", "money_3")
    """The price of the gas recovered, without the costs of hire or electricity."""
    currency: str | None = column("Currency", detail=True)
    """The currency, if the file names one."""
    co2e_saved_kg: float | None = column("CO2-equivalent saved", TONNES)
    """The warming that is avoided against venting, as a mass of CO2."""
    methane_gwp: float = column("Methane's warming potential", "number", detail=True)
    """The global warming potential of methane that is used."""
    initial_nm3: float | None = column("At the start, Nm3", "whole", detail=True, default=None)
    """The gas in the section at the start, in normal cubic metres."""
    recovered_nm3: float | None = column("Recovered, Nm3", "whole", detail=True, default=None)
    """The gas that reaches the pipeline, likewise."""
    vented_nm3: float | None = column("Left to vent, Nm3", "whole", detail=True, default=None)
    """The gas in the section at the end, likewise."""
    first_stage_ratio: float | None = column("First stage's last ratio", "number", default=None)
    """The pressure ratio of the first stage at the end."""


@dataclass(frozen=True, kw_only=True)
class Phase:
    phase: int = column("Phase", "whole")
    """Its number, from 1."""
    arrangement: str = column("Cylinders")
    """The cylinders at work, stage by stage."""
    duration_s: float = column("Lasts", "hours")
    """How long it lasts."""
    end_time_s: float = column("Ends at", "hours")
    """When it ends, from the start of the pump-down."""
    end_pressure_pa: float = column("End pressure", "level")
    """The pressure in the section at its end."""
    recovered_kg: float = column("Recovered", "gas_mass")
    """The gas that reaches the pipeline in it."""
    fuel_kg: float = column("Burnt", "gas_mass", detail=True)
    """The gas that is burnt in it."""
    peak_gas_power_w: float = column("Peak gas power", "shaft_power", detail=True)
    """The highest power taken by the gas in it."""
    ended_by: str = column("Ended by")
    """`stage-ratio`, `temperature`, `stall`, `target`, `deadline` or `atmosphere`."""


@dataclass(frozen=True, kw_only=True)
class PhaseStage:
    """A stage of one machine: its state at the end of a phase, and its cooler's peak in it."""

    phase: int = column("Phase", "whole")
    """The number of the phase."""
    unit: str = column("Unit")
    """The name of the unit."""
    stage: int = column("Stage", "whole")
    """The number of the stage, from the suction."""
    inlet_pressure_pa: float = column("Suction", "level", detail=True)
    """The stage's suction pressure."""
    outlet_pressure_pa: float = column("Discharge", "level", detail=True)
    """The stage's discharge pressure."""
    ratio: float = column("Ratio", "number")
    """The discharge pressure over the suction pressure."""
    volumetric_efficiency: float = column("Vol. eff.", "share")
    """The share of the swept volume that is delivered."""
    isentropic_efficiency: float = column("Isentropic efficiency", "share", detail=True)
    """The isentropic work over the actual work."""
    isentropic_temperature_k: float = column("Isentropic outlet", "temperature")
    """The discharge temperature at equal entropy."""
    outlet_temperature_k: float = column("Actual outlet", "temperature")
    """The actual discharge temperature."""
    cooler: str = column("Cooler", detail=True)
    """Whether an intercooler or the aftercooler follows."""
    peak_cooler_duty_w: float = column("Cooler peak", HEAT)
    """The most heat that this cooler takes out during the phase."""


@dataclass(frozen=True, kw_only=True)
class HistoryRow:
    time_s: float = column("Time", "hours")
    """The time from the start."""
    phase: int = column("Phase", "whole")
    """The number of the phase."""
    pressure_pa: float = column("Pressure", "level")
    """The pressure in the section."""
    mass_flow_kg_s: float = column("Flow", "process_flow")
    """The flow into the pipeline."""
    gas_power_w: float = column("Gas power", "shaft_power")
    """The power taken by the gas."""
    shaft_power_w: float = column("Shaft power", "shaft_power")
    """The shaft power of all the units."""
    cooler_duty_w: float = column("Coolers", HEAT)
    """The heat that all the coolers take out."""
    speed_share: float = column("Speed of the slowest", "share")
    """The slowest unit's speed, as a share of its full speed."""
    stage_temperatures_k: tuple[float, ...] = column("Discharge temperatures")
    """For each stage, of the unit in which it is hottest."""
    cooler_duties_w: tuple[float, ...] = column("Coolers by stage")
    """The heat that the coolers after each stage take out."""


def _peak(stretch: Stretch, key: str) -> float:
    return stretch.peak(partial(stretch.fleet.total, key))


def summary(descent: Descent) -> Summary:
    job, stretches, time = descent.job, descent.stretches, descent.duration
    initial, recovered = descent.mass(job.pressure), descent.total("recovered")
    given = (unit.engine.heating_value for unit in job.units if unit.engine)
    heating_value = next(filter(None, given), descent.gas.lower_heating_value())
    energy = None if heating_value is None else recovered * heating_value
    price, (normal, _) = job.price_per_kwh, standard_densities(descent.gas)
    last = stretches[-1].fleet.runners[0].at(descent.final_pressure) if stretches else None
    return Summary(
        duration_s=time,
        final_pressure_pa=descent.final_pressure,
        ended_by=descent.ended_by if stretches else "cannot-start",
        volume_m3=job.section_volume,
        initial_kg=initial,
        recovered_kg=recovered,
        fuel_kg=descent.total("fuel"),
        vented_kg=descent.mass(descent.final_pressure),
        recovered_share=recovered / initial,
        peak_gas_power_w=max((_peak(s, "gas_power") for s in stretches), default=0.0),
        mean_gas_power_w=descent.total("gas_energy") / time if time else 0.0,
        peak_shaft_power_w=max((_peak(s, "shaft_power") for s in stretches), default=0.0),
        mean_shaft_power_w=descent.total("shaft_energy") / time if time else 0.0,
        peak_temperature_k=max((s.peak(s.fleet.hottest) for s in stretches), default=None),
        heating_value_j_kg=heating_value,
        energy_saved_j=energy,
        money_saved=None if energy is None or price is None else energy / 3.6e6 * price,
        currency=job.currency or None,
        co2e_saved_kg=_co2e_saved(descent, heating_value or 0.0),
        methane_gwp=job.methane_gwp,
        initial_nm3=initial / normal,
        recovered_nm3=recovered / normal,
        vented_nm3=descent.mass(descent.final_pressure) / normal,
        first_stage_ratio=last.stages[0].ratio if last else None,
    )


def _co2e_saved(descent: Descent, heating_value: float) -> float | None:
    """Against venting it all: the methane and CO2 that are not released, less the engines' CO2."""
    share, fuel = descent.gas.mass_fraction, descent.total("fuel")
    if (methane := share("methane")) is None:
        return None
    recovered = descent.total("recovered")
    avoided = (recovered + fuel) * methane * descent.job.methane_gwp
    avoided += recovered * (share("carbon-dioxide") or 0.0)
    carbon_heat = max(heating_value - _HYDROGEN_HEAT * (share("hydrogen") or 0.0), 0.0)
    return avoided - fuel * carbon_heat * _FUEL_CO2


def phases(descent: Descent) -> Iterator[Phase]:
    ends = accumulate(stretch.duration for stretch in descent.stretches)
    label = "{0.unit.name}: {0.arrangement}" if len(descent.job.units) > 1 else "{0.arrangement}"
    for number, (stretch, end) in enumerate(zip(descent.stretches, ends, strict=True), 1):
        yield Phase(
            phase=number,
            arrangement="; ".join(map(label.format, stretch.fleet.runners)),
            duration_s=stretch.duration,
            end_time_s=end,
            end_pressure_pa=stretch.end_pressure,
            recovered_kg=stretch.recovered,
            fuel_kg=stretch.fuel,
            peak_gas_power_w=_peak(stretch, "gas_power"),
            ended_by=stretch.ended_by,
        )


def stages(descent: Descent) -> Iterator[PhaseStage]:
    for number, stretch in enumerate(descent.stretches, 1):
        for runner in stretch.fleet.runners:
            states = runner.at(stretch.end_pressure).stages
            for index, state in enumerate(states):
                yield PhaseStage(
                    phase=number,
                    unit=runner.unit.name,
                    stage=index + 1,
                    inlet_pressure_pa=state.inlet_pressure,
                    outlet_pressure_pa=state.outlet_pressure,
                    ratio=state.ratio,
                    volumetric_efficiency=state.volumetric_efficiency,
                    isentropic_efficiency=state.efficiency,
                    isentropic_temperature_k=state.isentropic_temperature,
                    outlet_temperature_k=state.outlet_temperature,
                    cooler="intercooler" if index + 1 < len(states) else "aftercooler",
                    peak_cooler_duty_w=stretch.peak(partial(runner.cooler_duty, stage=index)),
                )


def history(descent: Descent) -> Iterator[HistoryRow]:
    start = 0.0
    for number, stretch in enumerate(descent.stretches, 1):
        for time in np.linspace(0, stretch.duration, _POINTS).tolist():
            yield _moment(stretch, number, start + time, stretch.pressure_at(time))
        start += stretch.duration


def _moment(stretch: Stretch, phase: int, time: float, pressure: float) -> HistoryRow:
    fleet = stretch.fleet
    points = [runner.at(pressure) for runner in fleet.runners]
    duties = tuple(
        sum(
            runner.unit.count * runner.cooler_duty(pressure, stage)
            for runner in fleet.runners
            if stage < len(runner.arrangement.stages)
        )
        for stage in range(max(len(point.stages) for point in points))
    )
    return HistoryRow(
        time_s=time,
        phase=phase,
        pressure_pa=pressure,
        mass_flow_kg_s=fleet.total("mass_flow", pressure),
        gas_power_w=fleet.total("gas_power", pressure),
        shaft_power_w=fleet.total("shaft_power", pressure),
        cooler_duty_w=sum(duties),
        cooler_duties_w=duties,
        speed_share=min(point.speed_share for point in points),
        stage_temperatures_k=tuple(
            max(point.stages[n].outlet_temperature for point in points if n < len(point.stages))
            for n in range(max(len(point.stages) for point in points))
        ),
    )

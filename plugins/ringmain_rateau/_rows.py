"""The rows of the `fan` study's tables."""

from dataclasses import dataclass
from typing import Self

from ringmain.equipment import FanDuty
from ringmain.report import Measure, column
from ringmain_rateau import laws
from ringmain_rateau._bank import Bank, BankPoint, LikeFans
from ringmain_rateau._curve import FanCurve

_INVARIANT = Measure("1", "1", "1", (3, 3))


@dataclass(frozen=True, kw_only=True)
class CurvePoint:
    flow_m3_s: float = column("Flow", "volume_flow")
    """The actual flow at the inlet."""
    pressure_pa: float = column("Pressure", "fan_pressure")
    """The pressure rise."""
    power_w: float = column("Shaft power", "shaft_power")
    """The power at the shaft."""
    efficiency: float = column("Efficiency", "share")
    """Flow times pressure rise, over shaft power."""
    mu: float | None = column("mu", _INVARIANT)
    """Rateau's pressure coefficient, if the wheel's size is known."""
    delta: float | None = column("delta", _INVARIANT)
    """Rateau's flow coefficient, if the wheel's size is known."""


@dataclass(frozen=True, kw_only=True)
class OperatingPoint(CurvePoint):
    """The point of all the fans together; the invariants are those of the first."""

    motor_power_w: float = column("Motor power", "shaft_power")
    """The shaft power with the drive's loss."""
    stall_margin: float | None = column("Stall margin", "share")
    """One less the stall flow over the flow, for the fan that is nearest to stall."""


def point_on(curve: FanCurve, flow: float) -> CurvePoint:
    pressure, radius = float(curve.pressure(flow)), curve.radius
    mu = laws.pressure_coefficient(pressure, radius, curve.speed, curve.density) if radius else None
    return CurvePoint(
        flow_m3_s=flow,
        pressure_pa=pressure,
        power_w=float(curve.power(flow)),
        efficiency=float(curve.efficiency(flow)),
        mu=mu,
        delta=laws.flow_coefficient(flow, radius, curve.speed) if radius else None,
    )


def operating_point(bank: Bank, balance: BankPoint) -> OperatingPoint:
    running = list(zip(bank.fans, balance.shares, strict=True))
    powers = [float(fan.curve.power(flow)) for fan, flow in running]
    margins = [fan.curve.stall_margin(flow) for fan, flow in running]
    first = point_on(bank.fans[0].curve, balance.shares[0])
    return OperatingPoint(
        flow_m3_s=balance.flow,
        pressure_pa=balance.pressure,
        power_w=sum(powers),
        efficiency=laws.efficiency(balance.flow, balance.pressure, sum(powers)),
        mu=first.mu,
        delta=first.delta,
        motor_power_w=sum(f.family.motor_power(p) for f, p in zip(bank.fans, powers, strict=True)),
        stall_margin=min((margin for margin in margins if margin is not None), default=None),
    )


@dataclass(frozen=True, kw_only=True)
class RunningFan:
    name: str = column("Fan")
    """The fan's name."""
    diameter_m: float | None = column("Wheel", "diameter")
    """The diameter of its wheel, if it is known."""
    speed_rad_s: float = column("Speed", "rotation")
    """Its speed."""
    flow_m3_s: float | None = column("Flow", "volume_flow")
    """Its actual inlet flow."""
    pressure_pa: float | None = column("Pressure", "fan_pressure")
    """Its pressure rise."""
    power_w: float | None = column("Shaft power", "shaft_power")
    """Its shaft power."""
    efficiency: float | None = column("Eff.", "share")
    """Its efficiency."""
    stall_margin: float | None = column("Stall margin", "share")
    """One less its stall flow over its flow."""

    @classmethod
    def of(cls, fan: LikeFans, flow: float | None) -> Self:
        point = None if flow is None else point_on(fan.curve, flow)
        return cls(
            name=fan.name,
            diameter_m=fan.curve.radius and 2 * fan.curve.radius,
            speed_rad_s=fan.curve.speed,
            flow_m3_s=flow,
            pressure_pa=point.pressure_pa if point else None,
            power_w=point.power_w if point else None,
            efficiency=point.efficiency if point else None,
            stall_margin=fan.curve.stall_margin(flow or 0.0),
        )


@dataclass(frozen=True)
class Intersection:
    flow_m3_s: float = column("Flow", "volume_flow")
    """The flow through the system."""
    pressure_pa: float = column("Pressure", "fan_pressure")
    """The pressure rise across the fans."""
    stable: bool = column("Stable")
    """Whether the flows come back after a small change."""
    fan_flows_m3_s: tuple[float, ...] = column("Flow of each fan")
    """The flow of each fan."""


@dataclass(frozen=True, kw_only=True)
class FanCandidate:
    model: str = column("Family")
    """The family, as a file names it."""
    diameter_m: float = column("Wheel", "diameter")
    """The size of wheel that is chosen."""
    speed_rad_s: float = column("Speed", "rotation")
    """The speed that meets the duty."""
    efficiency: float = column("Eff.", "share")
    """The efficiency at the duty."""
    power_w: float = column("Shaft", "shaft_power")
    """The shaft power at the duty."""
    motor_power_w: float = column("Motor", "shaft_power")
    """The shaft power with the drive's loss."""
    motor_rating_w: float | None = column("Motor size", "shaft_power", detail=True)
    """The smallest motor on offer with 10 % in reserve."""
    stall_margin: float = column("Stall margin", "share")
    """One less the stall flow over the flow."""
    remarks: tuple[str, ...] = column("Remarks", detail=True)
    """What to know before buying it."""

    @classmethod
    def of(cls, model: str, duty: FanDuty) -> Self:
        return cls(
            model=model,
            diameter_m=duty.diameter,
            speed_rad_s=duty.speed,
            efficiency=duty.efficiency,
            power_w=duty.shaft_power,
            motor_power_w=duty.motor_power,
            motor_rating_w=duty.motor_rating,
            stall_margin=duty.stall_margin,
            remarks=tuple(remark.message for remark in duty.remarks),
        )


@dataclass(frozen=True)
class Rejected:
    model: str = column("Family")
    """The family, as a file names it."""
    reason: str = column("Reason")
    """Why none of its sizes fits."""


@dataclass(frozen=True, kw_only=True)
class DutyFigures:
    density_kg_m3: float = column("Inlet density", "density")
    """The density at the inlet."""
    flow_m3_s: float | None = column("Required flow", "volume_flow", default=None)
    """The flow that is required."""
    pressure_pa: float | None = column("Required pressure", "fan_pressure", default=None)
    """The system's loss at that flow."""
    speed_rad_s: float | None = column("Speed that just meets it", "rotation", default=None)
    """The speed at which like fans just meet the duty."""


@dataclass(frozen=True)
class Room:
    heat_w: float = column("Heat", "power")
    """The heat to carry away."""
    mass_flow_kg_s: float = column("Air", "mass_flow")
    """The air that carries it."""
    flow_m3_s: float = column("Extract flow", "volume_flow")
    """The volume of that air, once it is warm."""
    temperature_k: float = column("Extract temperature", "temperature")
    """The temperature of the air that is extracted."""

"""The `rateau` kind: a family of similar fans, known from one tested curve."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, ClassVar, Self

from pydantic import model_validator

from ringmain import units
from ringmain.equipment import Fan, FanDuty, Remark
from ringmain.errors import OutOfRange
from ringmain.report import say
from ringmain.spec import Spec, key_error
from ringmain.thermo import ATMOSPHERE
from ringmain.units import (
    COLUMN,
    Density,
    FanFlow,
    Fraction,
    Quantity,
    RotationSpeed,
    Velocity,
    VolumeFlow,
    as_inlet_volume,
)
from ringmain_rateau import laws
from ringmain_rateau._curve import FanCurve, last_peak
from ringmain_rateau._points import BadPoints, FanPressure, Points, ShaftPower, checked_points

WheelSize = Annotated[float, Quantity("m", "a wheel's size", "500 mm", ge=0.005, le=20)]
LEAST_STALL_MARGIN = 0.1
_MOTOR_RESERVE = 1.1
_NEAR_BEST = 0.97
_POOR = 0.7
_HIGHEST_EFFICIENCY = 0.92
_HIGHEST_MU = 2.0


class Wheel(Spec):
    """A wheel's size, written either way."""

    radius: WheelSize | None = None
    """The radius of the wheel, in place of `diameter`."""
    diameter: WheelSize | None = None
    """The diameter of the wheel."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if self.radius and self.diameter:
            raise key_error("diameter", "and radius both give the wheel's size; remove one")
        return self

    @property
    def wheel_radius(self) -> float | None:
        return self.diameter / 2 if self.diameter else self.radius


class RateauFan(Wheel, Fan):
    """A tested curve, which Rateau's invariants convert to any size, speed and gas."""

    kind: ClassVar[str] = "rateau"

    speed: RotationSpeed
    """The speed of the test."""
    density: Density
    """The density of the gas in the test."""
    flow: Annotated[tuple[FanFlow, ...], COLUMN] = ()
    """The actual inlet flow at each of three or more points, in order."""
    pressure: Annotated[tuple[FanPressure, ...], COLUMN] = ()
    """The pressure rise at each point, static or total as the maker gives it."""
    power: Annotated[tuple[ShaftPower, ...], COLUMN] = ()
    """The shaft power at each point."""
    efficiency: Annotated[tuple[Fraction, ...], COLUMN] = ()
    """The efficiency at each point, in place of `power`."""
    curve: units.FilePath | None = None
    """A CSV file or workbook that holds the points, in place of these columns."""
    stall_flow: VolumeFlow | None = None
    """The flow at which the tested wheel stalls; by default the curve's last peak or start."""
    sizes: Annotated[tuple[WheelSize, ...], COLUMN] = ()
    """The diameters that the family is made in. The default is only the tested one."""
    motors: Annotated[tuple[ShaftPower, ...], COLUMN] = ()
    """The motor ratings on offer."""
    min_speed: RotationSpeed | None = None
    """No slower fan is selected."""
    max_speed: RotationSpeed | None = None
    """The highest speed allowed."""
    max_tip_speed: Velocity | None = None
    """The highest speed allowed at the wheel's rim."""
    drive_loss: Fraction = 0.0
    """The share that belts add to the shaft power."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        flows = self.tested.flows
        if self.stall_flow is not None and not flows[0] <= self.stall_flow < flows[-1]:
            raise key_error("stall_flow", "must lie between the curve's first and last flows")
        for key in ("sizes", "max_tip_speed"):
            if getattr(self, key) and not self.wheel_radius:
                raise key_error(key, "needs the tested wheel's size; add diameter or radius")
        return self

    @cached_property
    def _points(self) -> Points:
        keys = ("flow", "pressure", "power", "efficiency")
        columns = {key: getattr(self, key) for key in keys if key in self.model_fields_set}
        if self.curve is not None:
            if columns:
                raise key_error("curve", f"and {next(iter(columns))} both give points; remove one")
            from ringmain_rateau._sheet import read_points

            return read_points(self.curve, self.density)
        for key in ("flow", "pressure", "efficiency" if "efficiency" in columns else "power"):
            if key not in columns:
                raise key_error(key, 'is missing; add it, or name a file: curve = "./fan.csv"')
        if len(columns) == len(keys):
            raise key_error("efficiency", "follows from power; remove one of the two")
        columns["flow"] = [as_inlet_volume(flow, self.density) for flow in self.flow]
        try:
            return checked_points(columns)
        except BadPoints as fault:
            point = "" if fault.index is None else f"point {fault.index + 1} "
            raise key_error(fault.key, point + fault.message) from None

    @cached_property
    def tested(self) -> FanCurve:
        flows, pressures, powers, _ = self._points
        return FanCurve(
            flows=flows,
            pressures=pressures,
            powers=powers,
            stall_flow=last_peak(flows, pressures) if self.stall_flow is None else self.stall_flow,
            radius=self.wheel_radius,
            speed=self.speed,
            density=self.density,
        )

    def doubts(self) -> tuple[str, ...]:
        curve, found = self.tested, []
        best = laws.efficiency(curve.flows, curve.pressures, curve.powers).max()
        if not 0.1 <= best <= _HIGHEST_EFFICIENCY:
            found.append(
                f"a best efficiency of {best:.0%} is not plausible for a fan; check the units"
            )
        peak = float(curve.pressures.max())
        if curve.radius:
            mu = laws.pressure_coefficient(peak, curve.radius, curve.speed, curve.density)
            if mu > _HIGHEST_MU:
                found.append(f"mu reaches {mu:.1f}, more than one wheel gives; check its size")
        if 1 + peak / ATMOSPHERE > laws.MAX_PRESSURE_RATIO:
            found.append(f"its tested pressure ratio is above {laws.MAX_PRESSURE_RATIO}")
        return tuple(found)

    def as_tested(self, flow: float, speed: float | None, density: float) -> tuple[float, float]:
        curve = self.tested.similar(None, speed or self.speed, density)
        if not curve.flows[0] <= flow <= curve.flows[-1]:
            raise OutOfRange("The flow is outside its tested curve.")
        return float(curve.pressure(flow)), float(curve.power(flow))

    def top_speed(self, radius: float | None) -> float | None:
        """The speed that a wheel may not pass, if the family states one."""
        by_tip = self.max_tip_speed / radius if self.max_tip_speed and radius else None
        return min(filter(None, [self.max_speed, by_tip]), default=None)

    def motor_power(self, shaft_power: float) -> float:
        return shaft_power * (1 + self.drive_loss)

    def remarks(self, radius: float | None, speed: float) -> Iterator[Remark]:
        """What is doubtful about running a member of the family so."""
        top, tested = self.top_speed(radius), self.wheel_radius
        growth = radius / tested if radius and tested else 1.0
        if top and speed > top * (1 + 1e-9):
            text = "{speed:rotation} is above this wheel's limit of {top:rotation}."
            yield Remark("overspeed", say(text, speed=speed, top=top), "error")
        if not top and (faster := growth * speed / self.speed) > 1.1:
            text = (
                "The tip speed is {faster:.2f} times the tested one. Ask the maker whether the "
                "wheel is strong enough."
            )
            yield Remark("tip-speed", say(text, faster=faster))
        if self.stall_flow is None and not self.tested.stall_flow:
            text = (
                "Its curve shows no stall, so the stall margin is measured from zero flow. Give "
                "stall_flow if you know it."
            )
            yield Remark("no-stall-point", text, "info")
        if self._points.extended:
            text = (
                "Its efficiency is zero at an end of the curve, so the power there is "
                "extrapolated from the next two points. Give the power if a motor is to be sized "
                "for that end."
            )
            yield Remark("power-extrapolated", text, "info")
        if growth < 0.5:
            text = "The wheel is under half the size of the curve's; expect a lower efficiency."
            yield Remark("scale-effect", text)

    def select(self, flow: float, pressure: float, density: float) -> FanDuty:
        """The smallest size within 3 % of the best efficiency, clear of stall and overspeed."""
        if not (flow > 0 and pressure > 0 and density > 0):
            raise OutOfRange("A fan is chosen for a flow, pressure and density above zero.")
        if 1 + pressure / ATMOSPHERE > laws.MAX_PRESSURE_RATIO:
            raise OutOfRange(f"A pressure ratio above {laws.MAX_PRESSURE_RATIO} needs a blower.")
        if not self.wheel_radius:
            raise OutOfRange("The size of its wheel is not given.")
        if self.tested.best_efficiency > 1:
            raise OutOfRange("Its curve implies an efficiency above 1 between two points.")
        fits, refusals = [], []
        for diameter in sorted(self.sizes or [2 * self.wheel_radius]):
            try:
                fits.append(self._run(diameter, flow, pressure, density))
            except OutOfRange as refusal:
                refusals.append(refusal.args[0])
        if not fits:
            text = "No size fits. {first} {last}" if len(refusals) > 1 else "{first}"
            raise OutOfRange(say(text, first=refusals[0], last=refusals[-1]))
        best = max(fit.efficiency for fit in fits)
        return next(fit for fit in fits if fit.efficiency >= _NEAR_BEST * best)

    def _run(self, diameter: float, flow: float, pressure: float, density: float) -> FanDuty:
        def refuse(why: str, **values: float) -> OutOfRange:
            return OutOfRange(say("At {size:diameter} " + why, size=diameter, **values))

        radius = diameter / 2
        speed = self.tested.similar(radius, self.speed, density).speed_for(flow, pressure)
        if speed is None:
            raise refuse("the duty is off the curve at any speed.")
        curve = self.tested.similar(radius, speed, density)
        margin = curve.stall_margin(flow) or 0.0
        if margin < LEAST_STALL_MARGIN:
            raise refuse("it would be in stall, or within {m:share} of it.", m=LEAST_STALL_MARGIN)
        if (top := self.top_speed(radius)) and speed > top:
            raise refuse("it would exceed its top speed, {top:rotation}.", top=top)
        if self.min_speed and speed < self.min_speed:
            raise refuse("it would turn below its lowest speed, {n:rotation}.", n=self.min_speed)
        power = float(curve.power(flow))
        needed = _MOTOR_RESERVE * self.motor_power(power)
        rating = min((motor for motor in self.motors if motor >= needed), default=None)
        if self.motors and rating is None:
            raise refuse("it needs more than its largest motor, {p:power}.", p=max(self.motors))
        efficiency = laws.efficiency(flow, pressure, power)
        return FanDuty(
            diameter=diameter,
            speed=speed,
            efficiency=efficiency,
            shaft_power=power,
            motor_power=self.motor_power(power),
            motor_rating=rating,
            stall_margin=margin,
            remarks=(*self.remarks(radius, speed), *self._off_best(efficiency)),
        )

    def _off_best(self, efficiency: float) -> Iterator[Remark]:
        if efficiency < _POOR * (best := self.tested.best_efficiency):
            text = (
                "It runs at an efficiency of {now:share}, far from its best of {best:share}; "
                "several fans or another type may take less power."
            )
            yield Remark("low-efficiency", say(text, now=efficiency, best=best))

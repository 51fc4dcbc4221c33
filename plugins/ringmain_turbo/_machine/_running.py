"""A map moved to the inlet state, gas and size that a machine runs with."""

from dataclasses import dataclass

import numpy as np

from ringmain.errors import OutOfRange
from ringmain.gas import Array
from ringmain.report import column, say
from ringmain_turbo._map._compressor_map import CompressorMap
from ringmain_turbo._map._lines import ROUNDING
from ringmain_turbo._suction import Suction
from ringmain_turbo.similarity import ackeret_efficiency, machine_reynolds


@dataclass(frozen=True, kw_only=True)
class MapPoint:
    """A point of a speed line, at the inlet state that the machine runs with."""

    speed_rad_s: float = column("Speed", "rotation")
    """The shaft speed."""
    mass_flow_kg_s: float = column("Flow", "process_flow")
    """The flow of dry gas through the wheel."""
    volume_flow_m3_s: float = column("Inlet flow", "volume_flow")
    """The actual flow at the wheel's inlet."""
    ratio: float = column("Ratio", "number")
    """The outlet pressure over the inlet pressure."""
    head_j_kg: float = column("Polytropic head", "specific_energy")
    """The polytropic head."""
    polytropic_efficiency: float = column("Polytropic efficiency", "share")
    """The polytropic head over the work."""
    isentropic_efficiency: float = column("Isentropic efficiency", "share", detail=True)
    """The isentropic work over the work."""
    gas_power_w: float = column("Gas power", "shaft_power")
    """The power taken by the gas."""
    inlet_pressure_pa: float = column("Inlet", "level", detail=True)
    """The pressure at the wheel's inlet, behind any throttle."""
    outlet_pressure_pa: float = column("Outlet", "level", detail=True)
    """The pressure at the outlet, ahead of any throttle."""
    outlet_temperature_k: float = column("Outlet temperature", "temperature", detail=True)
    """The temperature at the outlet, ahead of any cooler."""
    surge_margin: float = column("Surge margin", "share", detail=True)
    """The flow over the surge flow of the same line, less one."""


@dataclass(frozen=True, kw_only=True, eq=False)
class MovedLine:
    """One line from surge to choke. Its flows are of dry gas, kg/s."""

    inlet: Suction
    speed: float
    flow: Array
    pressure: Array
    work: Array
    unknown: Array

    def pressure_at(self, flow: float) -> float:
        return float(np.interp(flow, self.flow, self.pressure))

    def flow_at(self, pressure: float) -> float:
        """The largest flow that the line gives against a pressure."""
        peak, end = float(self.pressure.max()), float(self.pressure[-1])
        if pressure > peak:
            text = "{p:level} is beyond surge: at {n:rotation} it gives {limit:level} at most."
            raise OutOfRange(say(text, p=pressure, n=self.speed, limit=peak))
        if pressure < end * (1 - ROUNDING):
            text = "{p:level} is beyond choke: at {n:rotation} the map ends at {limit:level}."
            raise OutOfRange(say(text, p=pressure, n=self.speed, limit=end))
        last = int(np.flatnonzero(self.pressure >= pressure)[-1])
        pair = slice(last, last + 2)
        return float(np.interp(-pressure, -self.pressure[pair], self.flow[pair]))

    def is_held(self, flow: float) -> bool:
        """Whether the efficiency here is only that of the nearest flow that has one."""
        return bool(np.interp(flow, self.flow, self.unknown) > ROUNDING)

    def point(self, flow: float) -> MapPoint:
        inlet, pressure = self.inlet, self.pressure_at(flow)
        work, ratio = float(np.interp(flow, self.flow, self.work)), pressure / inlet.pressure
        efficiency = float(inlet.polytropic_efficiency(ratio, work))
        return MapPoint(
            speed_rad_s=self.speed,
            mass_flow_kg_s=flow,
            volume_flow_m3_s=flow / inlet.dry_share / inlet.density,
            ratio=ratio,
            head_j_kg=work * efficiency,
            polytropic_efficiency=efficiency,
            isentropic_efficiency=float(inlet.work(ratio)) / work,
            gas_power_w=flow / inlet.dry_share * work,
            inlet_pressure_pa=inlet.pressure,
            outlet_pressure_pa=pressure,
            outlet_temperature_k=inlet.outlet_temperature(ratio, work),
            surge_margin=flow / float(self.flow[0]) - 1,
        )


@dataclass(frozen=True, kw_only=True)
class MovedMap:
    """The speed and flow invariants and the work coefficient are the map's."""

    map: CompressorMap
    inlet: Suction
    size: float
    """The wheel's diameter over that of the map's wheel."""
    ackeret: bool
    reach: float
    """How far past its outer lines the map may be read, as a share of their speeds."""

    @property
    def speed_scale(self) -> float:
        """The shaft's speed over the speed at which the map has the same Mach number."""
        return self.inlet.sound_speed / self.map.suction.sound_speed / self.size

    @property
    def speeds(self) -> list[float]:
        """The shaft speeds that the map's lines stand for."""
        return [speed * self.speed_scale for speed in self.map.grid.speeds.steps]

    @property
    def speed_range(self) -> tuple[float, float]:
        speeds = self.speeds
        return speeds[0] * (1 - self.reach), speeds[-1] * (1 + self.reach)

    @property
    def reynolds_ratio(self) -> float:
        own, theirs = self.inlet, self.map.suction
        reynolds = machine_reynolds(self.speed_scale, self.size, own.density, own.viscosity)
        return reynolds / machine_reynolds(1, 1, theirs.density, theirs.viscosity)

    def require_speed(self, speed: float) -> None:
        low, high = self.speed_range
        if not low <= speed <= high:
            side, limit = ("above", self.speeds[-1]) if speed > high else ("below", self.speeds[0])
            text = (
                "{n:rotation} is {gap:share} {side} the map, whose {end} speed line corresponds "
                "to {limit:rotation} with this gas and inlet temperature. Add a line, or allow up "
                "to 10 % with extrapolate."
            )
            end, gap = "highest" if speed > high else "lowest", abs(speed / limit - 1)
            raise OutOfRange(say(text, n=speed, gap=gap, side=side, end=end, limit=limit))

    def curve(self, speed: float, line: Array | None = None) -> MovedLine:
        """The curve at a shaft speed: of `line`, or else with the vanes at zero."""
        if line is None:
            line = self.map.grid.speeds.at(speed / self.speed_scale)
        inlet, (flow, head, efficiency, unknown) = self.inlet, line
        work = head / efficiency * (speed * self.size) ** 2
        if self.ackeret:
            efficiency = np.maximum(ackeret_efficiency(efficiency, 1, self.reynolds_ratio), 0.01)
        return MovedLine(
            inlet=inlet,
            speed=speed,
            flow=flow * (speed * self.size**3 * inlet.density * inlet.dry_share),
            pressure=inlet.pressure * inlet.ratio(work, efficiency),
            work=work,
            unknown=unknown,
        )

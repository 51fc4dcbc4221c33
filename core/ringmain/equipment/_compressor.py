"""The Compressor interface."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar

from ringmain.equipment._base import Equipment, Remark
from ringmain.equipment._control import Control, PartLoad
from ringmain.equipment._performance import Heat, Intake, Performance
from ringmain.equipment._rating import Rating
from ringmain.units import Concentration, Duration, Efficiency, Power

_ASSUMED_IDLE = 0.25


class Compressor(Equipment):
    """A machine that raises a gas's pressure. With `from` in a plant, it is a booster."""

    family: ClassVar[str] = "compressor"

    control: Control | None = None
    """How it follows the demand. By default it loads and unloads."""
    idle_power: Power | None = None
    """The power that it draws when it is unloaded and still running."""
    blowdown: Duration = 0.0
    """The time that power takes to fall to `idle_power` after unloading."""
    duty_cycle: Efficiency = 1.0
    """The largest share of the time that it may run loaded; a small piston machine must rest."""
    oil_free: bool = False
    oil_carryover: Concentration | None = None
    """The oil that it adds to each m3 of free air delivered."""

    @abstractmethod
    def rating(self) -> Rating:
        """The range that the machine is declared for."""

    @abstractmethod
    def full_load(self, intake: Intake, pressure: float) -> Performance:
        """The machine at full flow against a discharge pressure.

        Past the declared range, give an answer with a remark or raise `OutOfRange`.
        """

    def turndown(self, intake: Intake, pressure: float) -> tuple[tuple[float, float], ...]:
        """The machine's own (flow, power) points as shares of full load, ending at (1, 1)."""
        return ((1.0, 1.0),)

    def part_load(self, intake: Intake, pressure: float) -> PartLoad:
        """How the machine meets less than its full flow, under its control."""
        idle = _ASSUMED_IDLE
        if self.idle_power is not None:
            idle = min(self.idle_power / self.full_load(intake, pressure).power, 1.0)
        own = PartLoad(idle=idle, curve=self.turndown(intake, pressure))
        return self.control.part_load(own) if self.control else own

    def at_flow(self, intake: Intake, pressure: float, mass_flow: float) -> Performance:
        """The machine delivering a mean flow up to its capacity, with ample storage."""
        full = self.full_load(intake, pressure)
        if mass_flow >= full.mass_flow:
            return full
        behaviour, share = self.part_load(intake, pressure), mass_flow / full.mass_flow
        factor, remarks = behaviour.power(share), full.remarks
        if behaviour.idles_at(share) and self.idle_power is None:
            text = (
                f"We assume that its idle power is {_ASSUMED_IDLE:.0%} of full load. Set "
                "idle_power to the maker's figure."
            )
            remarks += (Remark("assumed-idle-power", text, "info"),)
        remarks += behaviour.remarks
        power = factor * full.power
        heat = full.heat and _scaled(full.heat, min(share, factor), power)
        return replace(full, mass_flow=mass_flow, power=power, heat=heat, remarks=remarks)


def _scaled(heat: Heat, share: float, power: float) -> Heat:
    """The heat of compression follows the flow; what part load wastes goes to the room."""
    oil, water, air = share * heat.oil, share * heat.water, share * heat.air
    return Heat(
        oil=oil,
        water=water,
        room=power - oil - water - air,
        air=air,
        recoverable=share * heat.recoverable,
        cooling_water=share * heat.cooling_water,
    )

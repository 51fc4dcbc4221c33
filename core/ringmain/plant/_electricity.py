"""What any study may ask of the file's `[tariff]`, and a year of use priced by it."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from ringmain.report import column, rough_sum, say
from ringmain.spec import Spec
from ringmain.units import HOUR


class ElectricityPrice(Spec):
    """Find it with `plant.section("tariff", ElectricityPrice)`."""

    currency: str = ""

    @abstractmethod
    def yearly_cost(self, power: float, hours_per_year: float) -> float | None:
        """The cost of a steady power, W; None if the tariff gives no price."""


@dataclass(frozen=True, kw_only=True)
class RegulatedYear:
    """What one way of regulating a machine takes in a year of use at several duties."""

    name: str = column("Regulation")
    """The way of regulating."""
    yearly_energy_j: float | None = column("Energy a year", "energy_3")
    """None if this way cannot meet every duty."""
    yearly_cost: float | None = column("Cost a year", "money_3")
    """In the tariff's currency; None without a tariff."""
    powers_w: tuple[float, ...] = ()
    """The power at each duty."""

    @classmethod
    def of(
        cls,
        name: str,
        powers: Sequence[float],
        hours: Sequence[float],
        price: ElectricityPrice | None,
    ) -> Self:
        """From the power at each duty, W, and its hours. With fewer powers, a duty is not met."""
        if len(powers) < len(hours):
            return cls(name=name, yearly_energy_j=None, yearly_cost=None)
        watt_hours = sum(power * time for power, time in zip(powers, hours, strict=True))
        cost = price.yearly_cost(watt_hours / sum(hours), sum(hours)) if price else None
        energy = watt_hours * HOUR
        return cls(name=name, yearly_energy_j=energy, yearly_cost=cost, powers_w=tuple(powers))

    def against(self, other: "RegulatedYear", price: ElectricityPrice | None) -> str:
        """A sentence that says what this way takes, and what it saves on `other`."""
        text = "Over the year, regulation by {best} takes the least energy: {energy:energy_3}"
        saved = (other.yearly_energy_j or 0.0) - (self.yearly_energy_j or 0.0)
        if saved > 0:
            text += ", which is {saved:energy_3}{money} less than by {other}"
        money = ""
        if price and self.yearly_cost is not None and other.yearly_cost is not None:
            money = f" or {rough_sum(other.yearly_cost - self.yearly_cost, price.currency)}"
        values = {"energy": self.yearly_energy_j, "saved": saved, "money": money}
        return say(f"{text}.", best=self.name, other=other.name, **values)

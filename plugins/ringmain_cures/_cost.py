"""What a steady power costs in a year."""

from typing import NamedTuple

from ringmain.plant import ElectricityPrice, Plant

YEARS = 5
"""A change is ranked by its price and by the energy of this many years."""


class Pricing(NamedTuple):
    """The file's `[tariff]`, and the hours in a year that its `[simulation]` gives."""

    tariff: ElectricityPrice
    hours: float

    @classmethod
    def of(cls, plant: Plant) -> "Pricing | None":
        """None if the file has no price."""
        if (tariff := plant.section("tariff", ElectricityPrice)) is None:
            return None
        from ringmain_simulate.settings import Simulation

        hours = (plant.section("simulation", Simulation) or Simulation()).hours_per_year
        return None if tariff.yearly_cost(1.0, hours) is None else cls(tariff, hours)

    @property
    def currency(self) -> str:
        return self.tariff.currency

    def cost(self, power: float) -> float:
        """The cost of a steady power, W, for a year."""
        return self.tariff.yearly_cost(power, self.hours) or 0.0

    def words(self, amount: float) -> str:
        return " ".join(filter(None, [f"{abs(amount):,.0f}", self.currency, "a year"]))

"""What a choice costs over the plant's life."""

from ringmain.plant import Plant
from ringmain_simulate.money import annuity
from ringmain_simulate.settings import Simulation
from ringmain_simulate.tariff import Tariff
from ringmain_sizing._brief._settings import Sizing


def running_hours(plant: Plant) -> float:
    """In a year."""
    return (plant.section("simulation", Simulation) or Simulation()).hours_per_year


def cost_of_a_watt(plant: Plant, sizing: Sizing) -> float | None:
    """The present value of drawing 1 W over the plant's life; None with no price of electricity."""
    tariff = plant.section("tariff", Tariff)
    yearly = tariff.yearly_cost(1.0, running_hours(plant)) if tariff else None
    return None if yearly is None else yearly * annuity(sizing.years, sizing.discount_rate)

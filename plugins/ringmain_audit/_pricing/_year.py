"""From the audit's period to a year, and from energy to money."""

from dataclasses import dataclass

import numpy as np

from ringmain.gas import Array
from ringmain.units import HOUR
from ringmain_audit._model._case import Case
from ringmain_audit._period import Mask, Period
from ringmain_simulate.tariff import KWH, Tariff

_NOTHING = 0.001
"""A saving below this share of the energy is within the simulation's scatter."""


@dataclass(frozen=True)
class Saving:
    """In a year."""

    energy: float
    heat: float
    money: float | None
    matters: bool


@dataclass(frozen=True)
class Year:
    period: Period
    on: Mask
    """The steps that a case simulates."""
    tariff: Tariff
    hours: float

    def of(self, amount: float) -> float:
        """An amount over the logged steps."""
        logged = float(np.diff(self.period.edges)[self.period.logged].sum())
        return amount * self.hours * HOUR / logged

    def cost(self, energies: Array) -> float | None:
        """The cost of the energy in each step."""
        edges = self.period.edges
        bill = self.tariff.bill(edges, energies, self.period.start)
        if bill.energy_cost is None:
            return None
        share = self.hours * HOUR / float(edges[-1])
        return self.of(bill.energy_cost) + (bill.demand_cost or 0.0) * share

    def cost_of(self, case: Case) -> float | None:
        energies = np.zeros(len(self.on))
        energies[self.on] = case.energies
        return self.cost(energies)

    def saving(self, before: Case, after: Case) -> Saving:
        energy, heat = before.energy - after.energy, after.heat - before.heat
        old, new = self.cost_of(before), self.cost_of(after)
        money = None if old is None or new is None else old - new
        if after.recovery and heat:
            price = after.recovery.price_per_kwh
            worth = None if price is None else price * self.of(heat) / KWH
            if not energy:
                money = worth
            elif money is not None:
                money += worth or 0.0
        gain = heat if after.recovery != before.recovery else energy
        return Saving(self.of(energy), self.of(heat), money, gain > _NOTHING * before.energy)

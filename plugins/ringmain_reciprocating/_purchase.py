"""The case for buying a unit: the gas that is vented each year, against the unit's price."""

import re
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from ringmain.gas import Gas
from ringmain.report import Measure, column
from ringmain.spec import Spec, key_error
from ringmain.thermo import standard_densities
from ringmain.units import COLUMN, Fraction, MassFlow, Number, number_in, parse

_Money = Annotated[Number, Field(ge=0, le=1e12), number_in("money")]
_Count = Annotated[Number, number_in("1")]
_Energy = Annotated[Number, Field(gt=0), number_in("J")]


def _as_flow(amount: object) -> object:
    """An amount of gas is read as that amount in each second."""
    if not isinstance(amount, str):
        return amount
    if thousands := re.fullmatch(r"(?i)(.*\d) ?Ms?cf", amount.strip()):
        return f"{parse(thousands[1], _Count) / 1e3!r} MMscf/s"
    return re.sub(r"(?i)MMcf$", "MMscf", amount.strip()) + "/s"


_Amount = Annotated[MassFlow, Field(ge=0), BeforeValidator(_as_flow)]


class Purchase(Spec):
    """`[pumpdown.purchase]`: what owning a unit would save."""

    price: _Money
    """The price of the unit."""
    vented: Annotated[tuple[_Amount, ...], Field(min_length=1), COLUMN]
    """The gas that was vented in each of some years, in Nm3, Sm3, Mcf or as a mass."""
    recovered: Fraction | None = None
    """The share of that gas that the unit would save; by default this pump-down's."""
    heating_value: str | None = None
    """The value by which the gas is priced, like "37 MJ/Nm3"; by default its lower one."""
    co2_price: Annotated[Number, Field(ge=0, le=1e6), number_in("money/t")] | None = None
    """The price of one tonne of CO2-equivalent that is not released."""
    plugging_cost: _Money | None = None
    """The cost of plugging the line for one job, which is the other way to keep the gas."""
    jobs_per_year: Annotated[Number, Field(gt=0, le=1e4)] | None = None
    """How many jobs there are in a year; it goes with `plugging_cost`."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.plugging_cost is None) != (self.jobs_per_year is None):
            raise key_error("jobs_per_year", "and plugging_cost go together; give both")
        try:
            self.energy_of_a_kg(None)
        except ValueError:
            raise key_error("heating_value", 'must be like "37 MJ/Nm3" or "45 MJ/kg"') from None
        return self

    def energy_of_a_kg(self, gas: Gas | None) -> float | None:
        if self.heating_value is None:
            return None
        energy, _, amount = self.heating_value.partition("/")
        return parse(energy, _Energy) / parse(f"1 {amount.strip()}", _Amount, gas=gas)


@dataclass(frozen=True, kw_only=True)
class PurchaseCase:
    years: int = column("Years on record", "whole")
    """For how many years the vented gas is given."""
    recovered_share: float = column("Share recovered", "share")
    """The share of the vented gas that the unit would save."""
    recovered_kg: float = column("Gas that it would have saved", "gas_mass")
    """Over all of those years."""
    recovered_nm3: float = column("The same in Nm3", "whole", detail=True)
    """The same, in normal cubic metres."""
    yearly_gas_saving: float = column("Gas saved a year, in money", "whole")
    """The price of a mean year's gas."""
    yearly_co2_saving: float | None = column("CO2 saved a year, in money", "whole")
    """The price of the warming that is avoided, if `co2_price` is given."""
    yearly_saving: float = column("Saving a year", "whole")
    """Both together. The unit's upkeep and crew are not taken off."""
    price: float = column("Price of the unit", "whole")
    """As the file gives it."""
    payback_years: float | None = column("Payback, years", Measure("1", "1", "1", (1, 1)))
    """The price over the yearly saving."""
    yearly_plugging_cost: float | None = column("Cost of plugging instead, a year", "whole")
    """What it would cost to plug the line for every job."""


def purchase_case(
    purchase: Purchase, gas: Gas, *, share: float, value: float, co2e: float
) -> PurchaseCase:
    """`value` is the price of a kg of gas, and `co2e` the kg of CO2 that its recovery avoids."""
    share = share if purchase.recovered is None else purchase.recovered
    recovered, years = share * sum(purchase.vented), len(purchase.vented)
    gas_saving, price = recovered / years * value, purchase.co2_price
    co2_saving = None if price is None else recovered / years * co2e / 1e3 * price
    saving = gas_saving + (co2_saving or 0.0)
    return PurchaseCase(
        years=years,
        recovered_share=share,
        recovered_kg=recovered,
        recovered_nm3=recovered / standard_densities(gas)[0],
        yearly_gas_saving=gas_saving,
        yearly_co2_saving=co2_saving,
        yearly_saving=saving,
        price=purchase.price,
        payback_years=purchase.price / saving if saving else None,
        yearly_plugging_cost=purchase.plugging_cost
        and purchase.plugging_cost * (purchase.jobs_per_year or 0),
    )

"""The versions of a plant that are compared, and the test of each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from os import PathLike

from ringmain.errors import InputError
from ringmain.plant import Plant, load, purchases
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Run, run_plant
from ringmain_simulate.tariff import Tariff
from ringmain_verify import Verification, verify


@dataclass(frozen=True)
class Variant:
    """A plant to compare, what it costs to get there, and the power of what is outside it, W."""

    name: str
    plant: Plant
    cost: float | None = None
    added_power: float = 0.0


@dataclass(frozen=True)
class Tested:
    """A variant and its test. `refusal` says why it has no run."""

    variant: Variant
    test: Verification
    tariff: Tariff | None
    refusal: str = ""

    @property
    def run(self) -> Run | None:
        return self.test.run


def variants(plant: Plant, others: Iterable[Plant | str | PathLike[str]]) -> Iterator[Variant]:
    """The plant, its scenarios and the others, each with a name of its own. Raises InputError."""

    def price(after: Plant) -> float | None:
        bought = purchases(plant, after)
        return bought.cost if bought.priced else None

    plant.require_chosen()
    yield Variant(plant.name, plant)
    for scenario in plant.scenarios:
        changed = plant.with_scenario(scenario.name)
        try:
            changed.require_chosen()
        except InputError as error:
            place = f'scenario "{scenario.name}", {error.problems[0].place}'
            raise InputError(replace(error.problems[0], place=place)) from None
        cost = price(changed) if scenario.cost is None else scenario.cost
        yield Variant(scenario.name, changed, cost, scenario.added_power)
    names = {plant.name, *(scenario.name for scenario in plant.scenarios)}
    for number, other in enumerate(others, len(plant.scenarios) + 2):
        if not isinstance(other, Plant):
            other = load(other, registry=plant.library.registry)
        other.require_chosen()
        choices = (other.name, other.path.name, f"{other.name} ({number})")
        names.add(name := next((each for each in choices if each not in names), choices[-1]))
        yield Variant(name, other, price(other))


def tested(variant: Variant, demand: Demand, tariff: Tariff | None) -> Tested:
    """`tariff` serves a plant that has none of its own."""
    plant = variant.plant
    tariff = plant.section("tariff", Tariff) or tariff
    try:
        run = run_plant(plant, demand, tariff=tariff)
    except InputError as error:
        problem = error.problems[0]
        test = verify(plant, demand=demand if len(demand.times) > 1 else None)
        return Tested(variant, test, tariff, f"{problem.place} {problem.message}".strip())
    return Tested(variant, verify(plant, run=run), tariff)

"""Which of the simulated sets is recommended, and which others are shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from ringmain.report import Finding, say
from ringmain_select._result import Choice, CountRow, MachineRow
from ringmain_select._screen import ScreenedSet

_NEARLY_AS_GOOD = 0.05
"""With no prices, fewer machines are recommended if they use at most this much more energy."""
_NEAR_TIE = 0.03
"""Data sheets cannot tell apart two lifetime costs that are as close as this."""


@dataclass(frozen=True, eq=False)
class Confirmed:
    """A set that served the demand when it was simulated."""

    score: float
    """Its lifetime cost, or else its energy in a year."""
    proposal: ScreenedSet
    choice: Choice
    rows: tuple[MachineRow, ...]
    findings: tuple[Finding, ...]
    finished: bool = False
    """Whether it was simulated with its own air, and its starts were counted."""

    @property
    def count(self) -> int:
        return self.proposal.count

    def at(self, rank: int) -> "Confirmed":
        rows = tuple(replace(row, rank=rank) for row in self.rows)
        return replace(self, choice=replace(self.choice, rank=rank), rows=rows)


Found = dict[tuple[int, ...], Confirmed]
"""Each set in its best order, by its proposal's key."""


def _merit(item: Confirmed) -> tuple[float, int, float]:
    """Among sets that cost alike, the one with fewer and smaller machines is better."""
    return float(f"{item.score:.9g}"), item.count, item.choice.capacity_kg_s


def useful(found: Found) -> list[Confirmed]:
    """Best first, without the sets that would do as well with one machine fewer."""
    kept = [
        item
        for key, item in found.items()
        if all(
            fewer not in found or _merit(item) < _merit(found[fewer])
            for fewer in combinations(key, len(key) - 1)
        )
    ]
    return sorted(kept, key=_merit)


def best_by_count(found: Found) -> list[Confirmed]:
    """The best set of each number of machines, fewest first."""
    best = {item.count: item for item in sorted(found.values(), key=_merit, reverse=True)}
    return [best[count] for count in sorted(best)]


def shown(found: Found, top: int, priced: bool) -> list[Confirmed]:
    """The recommended set, and then by merit the best of each number and the next best."""
    ranked = useful(found)
    leaders = [item for item in best_by_count(found) if item in ranked]
    allowed = ranked[0].score * (1 + _NEARLY_AS_GOOD)
    first = ranked[0] if priced else next(item for item in leaders if item.score <= allowed)
    others = [*sorted(leaders, key=_merit), *(item for item in ranked if item not in leaders)]
    others.remove(first)
    return [first, *sorted(others[: top - 1], key=_merit)]


def count_rows(found: Found, listed: Sequence[Confirmed]) -> Iterator[CountRow]:
    """`listed` are the sets that are shown, in order."""
    fewer: Choice | None = None
    for item in best_by_count(found):
        choice, energy, money = item.choice, None, None
        if fewer:
            energy = fewer.yearly_energy_j - choice.yearly_energy_j
        if fewer and fewer.yearly_cost is not None and choice.yearly_cost is not None:
            money = fewer.yearly_cost - choice.yearly_cost
        yield CountRow(
            count=item.count,
            rank=listed.index(item) + 1 if item in listed else None,
            duty=choice.duty,
            standby=choice.standby,
            yearly_energy_j=choice.yearly_energy_j,
            yearly_energy_saved_j=energy,
            yearly_money_saved=money,
            price=choice.price,
            lifetime_cost=choice.lifetime_cost,
        )
        fewer = choice


def why_first(found: Found, first: Confirmed, currency: str) -> Iterator[Finding]:
    """What the recommended set gives up, if another uses less energy."""
    best = useful(found)[0]
    if best is not first:
        ours, least = first.choice, best.choice
        money = (ours.yearly_cost or 0.0) - (least.yearly_cost or 0.0)
        cost = " ".join(filter(None, [f", or {money:,.0f}", currency, "a year"])) * (money > 0)
        message = say(
            "It has the fewest machines within {within:share} of the least energy. A set of {n} "
            "machines would use {share:share} less{cost}. Compare that saving with its price.",
            within=_NEARLY_AS_GOOD,
            n=best.count,
            share=1 - least.yearly_energy_j / ours.yearly_energy_j,
            cost=cost,
        )
        yield Finding("fewest-machines", "info", "Set 1", message)


def near_tie(choices: Sequence[Choice]) -> Iterator[Finding]:
    """Whether the second set costs so little more over its life that it may be the better one."""
    first, second = (*(choice.lifetime_cost for choice in choices), None)[:2]
    if first and second and second <= first * (1 + _NEAR_TIE):
        message = say(
            "It costs only {share:share} more than set 1 over its life. Data sheets are less exact "
            "than that, so choose between the two by price, service and delivery time.",
            share=second / first - 1,
        )
        yield Finding("near-tie", "info", "Set 2", message)

"""`ringmain compare`."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.plant import Plant
from ringmain.units import HOUR
from ringmain_cures._compare._cases import Tested, tested, variants
from ringmain_cures._compare._findings import findings
from ringmain_cures._compare._plot import before_and_after
from ringmain_cures._compare._result import CaseRow, ComparisonResult
from ringmain_simulate.engine import Profile, demand_of
from ringmain_simulate.money import payback
from ringmain_simulate.tariff import Tariff

_Other = Plant | str | PathLike[str]
_MOST_CURVES = 3
"""With more cases, the plot shows only the plant as it is and the best one."""
_ALONE = "has nothing to compare with; add a [[scenario]], or name another file with --with FILE"


def compare(
    plant: Plant,
    others: Iterable[_Other] = (),
    *,
    profile: Profile | None = None,
    date_order: str | None = None,
    duration: str | float | None = None,
    progress: Progress | None = None,
    **flags: Iterable[_Other],
) -> ComparisonResult:
    """The plant, its scenarios and `others`, each simulated and tested, with what each saves.

    `others` are plants or the paths of their files. The command line gives them as `with`. A
    `profile` or `duration` is that of `simulate`, and serves every case.
    """
    if unknown := flags.keys() - {"with"}:
        raise TypeError(f"compare() got an unexpected keyword argument {min(unknown)!r}")
    others = [others] if isinstance(others, Plant | str | PathLike) else others
    versions = list(variants(plant, [*others, *flags.get("with", ())]))
    if len(versions) == 1:
        raise InputError.at(plant.path, "", _ALONE)
    demands = [demand_of(each.plant, profile, date_order, duration) for each in versions]
    tariff, cases = plant.section("tariff", Tariff), list[Tested]()
    for version, (demand, _) in zip(versions, demands, strict=True):
        cases.append(tested(version, demand, tariff))
        if progress:
            progress(len(cases), len(versions))
    basis = plant.basis()
    sources = (source for each in versions for source in each.plant.basis().sources)
    result = ComparisonResult(
        basis=replace(basis, sources=tuple(dict.fromkeys(sources))),
        findings=(*findings(cases), *demands[0][1]),
        cases=tuple(_against(cases[0], case) for case in cases),
        currency=(tariff and tariff.currency) or None,
    )
    best = [case for case, row in zip(cases, result.cases, strict=True) if row is result.choice]
    shown = cases
    if len(cases) > _MOST_CURVES:
        shown = [cases[0], next(case for case in (*best, cases[1]) if case is not cases[0])]
    return replace(result, _plots=tuple(before_and_after(shown)))


def _row(case: Tested) -> CaseRow:
    variant, run, served = case.variant, case.run, case.test.consumers
    margins = [(each.margin, each.name) for each in served if each.margin is not None]
    margin, worst = min(margins) if margins else (None, None)
    power = energy = bill = None
    if run:
        hours = run.settings.hours_per_year
        power = run.energy / run.duration + variant.added_power
        energy, bill = power * hours * HOUR, run.yearly_cost
        if bill is not None and case.tariff and variant.added_power:
            bill += case.tariff.yearly_cost(variant.added_power, hours) or 0.0
    return CaseRow(
        name=variant.name,
        ok=case.test.ok,
        min_pressure_pa=min((c.pressure for c in served if c.pressure is not None), default=None),
        margin_pa=margin,
        worst_consumer=worst,
        mean_power_w=power,
        yearly_energy_j=energy,
        yearly_cost=bill,
        cost=variant.cost,
    )


def _against(first: Tested, case: Tested) -> CaseRow:
    """The row of a case, with what it saves on the first."""

    def less(old: float | None, new: float | None) -> float | None:
        return None if old is None or new is None else old - new

    before, row = _row(first), _row(case)
    money = less(before.yearly_cost, row.yearly_cost)
    if first.tariff and case.tariff and first.tariff.currency != case.tariff.currency:
        row, money = replace(row, yearly_cost=None, cost=None), None
    return replace(
        row,
        yearly_energy_saved_j=less(before.yearly_energy_j, row.yearly_energy_j),
        yearly_cost_saved=money,
        payback_years=payback(row.cost, money) if row.ok else None,
    )

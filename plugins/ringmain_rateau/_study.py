"""`ringmain fan`: run the file's fans on their system, or choose one for the duty."""

from dataclasses import replace

from ringmain.equipment import Fan, FanDuty
from ringmain.errors import InputError, OutOfRange
from ringmain.plant import ElectricityPrice, Plant
from ringmain.report import Finding
from ringmain_rateau import _findings as findings
from ringmain_rateau import _rows as rows
from ringmain_rateau._bank import Bank, BankPoint, LikeFans
from ringmain_rateau._inputs import DutyTable, FanSetting
from ringmain_rateau._kind import RateauFan
from ringmain_rateau._plots import charts
from ringmain_rateau._requirement import FanRequirement, read_requirement
from ringmain_rateau._result import FanResult
from ringmain_rateau._year import FanYear, fan_year

_SETTINGS = ("radius", "diameter", "speed", "count", "partner")


def fan(plant: Plant) -> FanResult:
    """The curve and operating point of the file's `[fan]`, or else the best fan for its duty."""
    family = plant.section("fan", Fan)
    duty = plant.section("duty", DutyTable) or DutyTable()
    requirement = read_requirement(
        plant, duty, family.density if isinstance(family, RateauFan) else None
    )
    fixed = [key for key in _SETTINGS if key in duty.model_fields_set]
    if isinstance(family, RateauFan) and (fixed or not (family.sizes and requirement.required)):
        return _run(plant, requirement, _bank(plant, family, duty, requirement.inlet.density))
    if not requirement.required:
        message = (
            "has nothing for the fan study; add [fan] with a curve, [duty] with flow and "
            'pressure, or [ventilation] with heat, rise and pressure ("ringmain init" has examples)'
        )
        raise InputError.at(plant.path, "", message)
    if fixed:
        message = 'needs a [fan] of kind "rateau"; add one, or remove this key to have a fan chosen'
        raise InputError.at(plant.path, f"[duty], {fixed[0]}", message)
    return _choose(plant, requirement, *requirement.required, family)


def _bank(plant: Plant, family: RateauFan, duty: DutyTable, density: float) -> Bank:
    def unit(fan: Fan, setting: FanSetting, place: str, name: str) -> LikeFans:
        if not isinstance(fan, RateauFan):
            raise InputError.at(plant.path, f"{place}fan", 'has no curve; use kind = "rateau"')
        if setting.wheel_radius and not fan.wheel_radius:
            message = "needs the size of the tested wheel; add diameter or radius to the fan"
            key = "radius" if setting.radius else "diameter"
            raise InputError.at(plant.path, place + key, message)
        if fan.tested.best_efficiency > 1:
            message = "implies an efficiency above 1 between two points; check it, or add points"
            raise InputError.at(plant.path, "[fan]" if setting is duty else f"{place}fan", message)
        curve = fan.tested.similar(setting.wheel_radius, setting.speed or fan.speed, density)
        return LikeFans(setting.name or fan.name or name, fan, curve, setting.count)

    units = [unit(family, duty, "[duty], ", "fan")]
    for n, partner in enumerate(duty.partner, 1):
        units.append(unit(partner.fan or family, partner, f"[duty], partner[{n}].", f"partner {n}"))
    return Bank(units, parallel=duty.arrangement == "parallel")


def _run(plant: Plant, requirement: FanRequirement, bank: Bank) -> FanResult:
    system, first = requirement.system, bank.units[0].curve
    try:
        balances = bank.balances(system) if system else []
        chosen = next((balance for balance in balances if balance.stable), None)
        drawn = charts(bank, system, balances, chosen)
    except OutOfRange as error:
        raise InputError.at(plant.path, "[duty]", str(error)) from None
    speed = _speed_to_meet(bank, *requirement.required) if requirement.required else None
    shares = chosen.shares if chosen else [None] * len(bank.fans)
    year = FanYear()
    if system and requirement.points:
        price = plant.section("tariff", ElectricityPrice)
        year = fan_year(bank, system, requirement.points, chosen.flow if chosen else None, price)
    found = _judge(requirement, bank, balances, chosen, speed)
    return FanResult(
        basis=plant.basis(unit.family for unit in bank.units),
        findings=(*requirement.findings, *found, *year.findings),
        regulations=year.regulations,
        _year=year.verdict,
        duty=requirement.figures(speed),
        ventilation=requirement.room,
        operating_point=rows.operating_point(bank, chosen) if chosen else None,
        fans=tuple(map(rows.RunningFan.of, bank.fans, shares)),
        intersections=tuple(
            rows.Intersection(b.flow, b.pressure, b.stable, b.shares) for b in balances
        ),
        losses=system.losses(chosen.flow) if system and chosen else (),
        curve=tuple(rows.point_on(first, float(flow)) for flow in first.flows),
        _charts=(*drawn, *year.charts),
    )


def _judge(
    requirement: FanRequirement,
    bank: Bank,
    balances: list[BankPoint],
    chosen: BankPoint | None,
    speed: float | None,
) -> list[Finding]:
    found = list(findings.of_fans(bank, requirement.inlet, chosen))
    if balances:
        found += findings.of_balances(balances)
    elif requirement.system:
        found.append(findings.no_balance(bank, requirement.system))
    if chosen:
        found += findings.of_running(bank, chosen)
        if requirement.required:
            found += findings.of_shortfall(chosen.flow, requirement.required[0], speed)
    return found


def _speed_to_meet(bank: Bank, flow: float, pressure: float) -> float | None:
    """For like fans only: unlike ones have no one speed. None if no allowed speed does."""
    unit, *others = bank.units
    if others:
        return None
    each = (flow / unit.count, pressure) if bank.parallel else (flow, pressure / unit.count)
    speed, top = unit.curve.speed_for(*each), unit.family.top_speed(unit.curve.radius)
    return None if speed and top and speed > top else speed


def _choose(
    plant: Plant, requirement: FanRequirement, flow: float, pressure: float, only: Fan | None
) -> FanResult:
    found = list(requirement.findings)
    if only:
        families = [(only.name or "the fan", only)]
    else:
        families = [(entry.model, entry.equipment) for entry in plant.library.choices(Fan)]
        problems = plant.library.problems()
        found += [Finding("catalogue-unreadable", "warning", "", str(p)) for p in problems]
    if not families:
        message = 'hold no fan to choose from; add "fans", or a catalogue of your own'
        raise InputError.at(plant.path, "catalogues", message)
    fits: list[tuple[str, Fan, FanDuty]] = []
    rejected = []
    for model, family in families:
        try:
            fits.append((model, family, family.select(flow, pressure, requirement.inlet.density)))
        except OutOfRange as error:
            rejected.append(rows.Rejected(model, next(iter(error.args), "")))
    fits.sort(key=lambda fit: fit[2].motor_power)
    result = FanResult(duty=requirement.figures(), ventilation=requirement.room)
    if fits:
        model, family, best = fits[0]
        if isinstance(family, RateauFan):
            curve = family.tested.similar(best.diameter / 2, best.speed, requirement.inlet.density)
            result = _run(plant, requirement, Bank([LikeFans(model, family, curve)]))
        found += [Finding.of(model, remark) for remark in best.remarks]
    else:
        text = "The duty is beyond every family's limits; share it among several fans."
        found.append(Finding("no-fan", "error", "", text))
    if not result.curve:
        found += findings.of_ratio(pressure, requirement.inlet)
    return replace(
        result,
        basis=plant.basis(family for _, family, _ in fits),
        findings=(*result.findings, *found),
        duty=requirement.figures(),
        selection=tuple(rows.FanCandidate.of(model, duty) for model, _, duty in fits),
        rejected=tuple(rejected),
    )

"""The cooling water of each jacket and cooler, and the tube that carries it."""

from collections.abc import Iterator, Sequence

from ringmain.equipment import Performance, Pipe
from ringmain.errors import InputError
from ringmain.gas import Gas
from ringmain.plant import Plant
from ringmain.report import Finding, listed
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._rows import HeatRow, Water, WaterLeg
from ringmain_sizing.rules import water_bore

SUPPLY_SPEED, RETURN_SPEED = 1.0, 1.5
_USUAL_TUBES = ("steel-en10255", "steel-sch40", "copper")
_NO_JACKET = 0.03
"""A smaller share of the water's heat than this is only the error of a mean heat capacity."""


def heat_by_leg(gas: Gas, full: Performance, water: float) -> dict[str, float]:
    """How a machine's `water` W are shared. A model with no stages gives one leg.

    The jacket takes the heat of the oil, or the work that does not warm the gas. The coolers share
    the rest as they cool the gas, so the heat of condensation is spread over them.
    """
    if not full.stages or not full.heat:
        return {"package": water}

    def given_off(hot: float, cold: float) -> float:
        return float(full.mass_flow * gas.heat_capacity((hot + cold) / 2) * (hot - cold))

    stages, coolers = full.stages, {}
    for number, stage in enumerate(stages, 1):
        name = "intercooler" if len(stages) == 2 else f"intercooler {number}"
        is_last = number == len(stages)
        cold = full.outlet_temperature if is_last else stages[number].inlet_temperature
        if stage.outlet_temperature > cold:
            coolers["aftercooler" if is_last else name] = given_off(stage.outlet_temperature, cold)
    warming = sum(given_off(stage.outlet_temperature, stage.inlet_temperature) for stage in stages)
    jacket = full.heat.oil or full.mass_flow * sum(stage.work for stage in stages) - warming
    jacket = min(jacket, water) * (jacket > _NO_JACKET * water) if coolers else water
    legs = {"jacket and oil cooler" if full.heat.oil else "jacket": jacket}
    legs |= {k: (water - jacket) * heat / sum(coolers.values()) for k, heat in coolers.items()}
    return {name: heat for name, heat in legs.items() if heat > 0}


def water_legs(
    plant: Plant, sizing: Sizing, users: Sequence[tuple[HeatRow, dict[str, float]]], main: Water
) -> Iterator[WaterLeg]:
    """The mains, and then each user's legs. These run side by side, with the same rise."""
    tubes = sorted(_tubes(plant, sizing))

    def leg(name: str, part: str, heat: float, flow: float, speed: float) -> WaterLeg:
        bore = water_bore(flow, speed)
        tube = next((model for size, model in tubes if size >= bore), None)
        return WaterLeg(name=name, leg=part, heat_w=heat, flow_m3_s=flow, bore_m=bore, tube=tube)

    yield leg("Main", "supply", main.heat_w, main.flow_m3_s, SUPPLY_SPEED)
    yield leg("Main", "return", main.heat_w, main.flow_m3_s, RETURN_SPEED)
    for row, parts in users:
        if flow := row.cooling_water_m3_s:
            if len(parts) > 1:
                yield leg(row.name, "all", row.water_w, flow, SUPPLY_SPEED)
            for part, heat in parts.items():
                share = heat / row.water_w if row.water_w else 1.0
                yield leg(row.name, part, heat, flow * share, SUPPLY_SPEED)


def tube_findings(legs: Sequence[WaterLeg]) -> Iterator[Finding]:
    if names := list(dict.fromkeys(leg.name for leg in legs if leg.tube is None)):
        text = (
            "No tube in the catalogues is large enough for its cooling water. Name a catalogue of "
            "pipes as water_tubes under [sizing]."
        )
        yield Finding("no-water-tube", "info", listed(names), text)


def _tubes(plant: Plant, sizing: Sizing) -> list[tuple[float, str]]:
    """Each bore, with its model. The brief's own series comes first, if it suits water."""
    own = [(pipe.model or "").partition("/")[0] for pipe in plant.pipes]
    usual = (n for n in (*own, *_USUAL_TUBES) if n in _USUAL_TUBES and n in plant.library.names)
    if (name := sizing.water_tubes or next(usual, None)) is None:
        return []
    try:
        entries = plant.library.choices(Pipe, name)
    except InputError as error:
        place = "[sizing], water_tubes"
        raise InputError.at(plant.path, place, error.problems[0].message) from None
    return [(entry.equipment.diameter, entry.model) for entry in entries]

"""The heat that a station gives off, and the water and air that carry it away."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ringmain.catalogue import Entry
from ringmain.equipment import Fan, FanDuty, Performance, ventilation_flow
from ringmain.errors import OutOfRange
from ringmain.moisture import LATENT_HEAT
from ringmain.plant import CompressorElement, Plant
from ringmain.report import Finding, listed, say
from ringmain.thermo import WATER_DENSITY, water_flow
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._report._water import (
    RETURN_SPEED,
    SUPPLY_SPEED,
    heat_by_leg,
    tube_findings,
    water_legs,
)
from ringmain_sizing._rows import HeatRow, Ventilation, Water, WaterLeg
from ringmain_sizing._treatment._train import Pick
from ringmain_sizing.rules import opening_area, stack_pressure, water_bore

_TO_WATER = 0.9  # of a water-cooled package's power
_CONCENTRATION = 3.0  # of the salts in a tower, over those in its fresh water
_MOST_FANS = 8


class Services:
    """For the duty machines at full load."""

    def __init__(self, layout: Layout, sizing: Sizing, picks: Sequence[tuple[str, Pick]]) -> None:
        self._plant: Plant = layout.plant
        self._sizing = sizing
        self.findings: list[Finding] = []
        self.fan: Entry[Fan] | None = None
        running = [(m, layout.full_load(m)) for m in self._plant.compressors if not m.standby]
        machines = [self._machine(machine, full) for machine, full in running if full]
        self.rows = (*machines, *_units(picks))
        if guessed := [row.name for row in machines if row.estimated]:
            self.findings.append(Finding("estimated-heat", "info", listed(guessed), self._guess()))
        self.water = self._water()
        self.legs: tuple[WaterLeg, ...] = ()
        if self.water:
            fulls = zip(machines, (full for _, full in running if full), strict=True)
            users = [(row, heat_by_leg(self._plant.gas, full, row.water_w)) for row, full in fulls]
            users += [(row, {"cooler": row.water_w}) for row in self.rows[len(machines) :]]
            self.legs = tuple(water_legs(self._plant, sizing, users, self.water))
            self.findings += tube_findings(self.legs)
        self.ventilation = self._ventilation() if machines else None

    @property
    def _is_wet(self) -> bool:
        return self._sizing.cooling in ("open", "tower")

    def _guess(self) -> str:
        if self._is_wet:
            text = (
                "Its model has no heat balance, so we assume that {share:share} of its power goes "
                "to "
            )
            return say(text + "the water. Order it water-cooled.", share=_TO_WATER)
        return (
            "Its model has no heat balance, so we assume that it is air-cooled and that all its "
            'power heats the room. If it is water-cooled, give cooling = "open" or "tower".'
        )

    def _machine(self, machine: CompressorElement, full: Performance) -> HeatRow:
        aftercooler = None
        if (
            full.stages
            and (fall := full.stages[-1].outlet_temperature - full.outlet_temperature) > 0
        ):
            heat_capacity = self._plant.gas.heat_capacity(full.outlet_temperature + fall / 2)
            aftercooler = full.mass_flow * heat_capacity * fall
        if heat := full.heat:
            oil_to_water = heat.oil if heat.cooling_water else 0.0
            room, water = heat.room + heat.oil - oil_to_water, heat.water + oil_to_water
        else:
            water = _TO_WATER * full.power * self._is_wet
            room = full.power - water
        return HeatRow(
            name=machine.name,
            room_w=room,
            water_w=water,
            cooling_water_m3_s=(heat.cooling_water if heat else 0.0)
            or water_flow(water, self._sizing.water_rise),
            aftercooler_w=aftercooler,
            estimated=heat is None,
        )

    def _water(self) -> Water | None:
        flow = sum(row.cooling_water_m3_s for row in self.rows)
        if not flow:
            return None
        heat, tower = sum(row.water_w for row in self.rows), self._sizing.cooling == "tower"
        if not self._is_wet:
            names = listed([row.name for row in self.rows if row.cooling_water_m3_s])
            text = (
                "It needs cooling water, and we assume an open circuit. For a cooling tower, give "
                'cooling = "tower".'
            )
            warn = self._sizing.cooling == "air"
            self.findings.append(
                Finding("cooling-water", "warning" if warn else "info", names, text)
            )
        evaporated = heat / (LATENT_HEAT * WATER_DENSITY)
        return Water(
            circuit="tower" if tower else "open",
            heat_w=heat,
            flow_m3_s=flow,
            make_up_m3_s=evaporated * _CONCENTRATION / (_CONCENTRATION - 1) if tower else flow,
            supply_bore_m=water_bore(flow, SUPPLY_SPEED),
            return_bore_m=water_bore(flow, RETURN_SPEED),
        )

    def _ventilation(self) -> Ventilation | None:
        site, sizing = self._plant.site, self._sizing
        heat = sum(row.room_w for row in self.rows)
        if heat <= 0:
            return None
        air = self._plant.library.registry.gases()["air"]()
        leaving = site.temperature + sizing.room_rise
        heat_capacity = air.heat_capacity(site.temperature + sizing.room_rise / 2)
        mass = ventilation_flow(heat, heat_capacity, sizing.room_rise)
        density = float(air.density(site.pressure, leaving))
        room = Ventilation(
            heat_w=heat,
            temperature_k=leaving,
            mass_flow_kg_s=mass,
            flow_m3_s=mass / density,
            pressure_pa=sizing.fan_pressure,
        )
        if sizing.ventilation == "fan":
            return self._with_fan(room, density)
        return self._with_openings(
            room, float(air.density(site.pressure, site.temperature)), density
        )

    def _with_openings(self, room: Ventilation, outside: float, inside: float) -> Ventilation:
        height, coefficient = self._sizing.stack_height, self._sizing.opening_coefficient
        area = opening_area(room.mass_flow_kg_s, outside, inside, height, coefficient)
        if area > height**2:
            text = (
                "Square openings would be taller than the {height:length} between them, so the "
                'area shown is too small. Raise stack_height, or set ventilation = "fan".'
            )
            message = say(text, height=height)
            self.findings.append(Finding("large-openings", "warning", "ventilation", message))
        draught = stack_pressure(outside, inside, height)
        return replace(room, pressure_pa=draught, opening_area_m2=area, stack_height_m=height)

    def _with_fan(self, room: Ventilation, density: float) -> Ventilation:
        """The fewest fans that run without a warning, of the family that takes least power."""
        families = self._plant.library.choices(Fan)
        fits: list[tuple[bool, int, float, FanDuty, Entry[Fan]]] = []
        why = 'No catalogue in use has fans; add "fans" to catalogues.'
        for count in range(1, _MOST_FANS + 1):
            for entry in families:
                try:
                    duty = entry.equipment.select(room.flow_m3_s / count, room.pressure_pa, density)
                except OutOfRange as error:
                    why = say("No fan fits. {name}: {why}", name=entry.model, why=error.args[0])
                    continue
                doubtful = any(remark.severity != "info" for remark in duty.remarks)
                fits.append((doubtful, count, duty.motor_power, duty, entry))
            if not all(fit[0] for fit in fits):
                break
        if not fits:
            self.findings.append(Finding("no-fan", "warning", "ventilation", why))
            return room
        _, count, _, duty, self.fan = min(fits, key=lambda fit: fit[:3])
        self.findings += [Finding.of("ventilation", remark) for remark in duty.remarks]
        return replace(
            room,
            fan=self.fan.model,
            count=count,
            diameter_m=duty.diameter,
            speed_rad_s=duty.speed,
            motor_power_w=duty.motor_power,
        )


def _units(picks: Sequence[tuple[str, Pick]]) -> Iterator[HeatRow]:
    for name, pick in picks:
        power, exchange = pick.treated.power, pick.treated.exchange
        if exchange:
            water = exchange.duty if exchange.cooling_water else 0.0
            yield HeatRow(
                name=name,
                room_w=power + exchange.duty - water,
                water_w=water,
                cooling_water_m3_s=exchange.cooling_water or 0.0,
                aftercooler_w=exchange.duty,
            )
        elif power:
            yield HeatRow(name=name, room_w=power)

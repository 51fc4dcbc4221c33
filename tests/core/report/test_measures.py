import math

import pytest

from ringmain.report import Display, say
from ringmain.units._measures import MEASURES
from ringmain.units._text import worded

FOOT, INCH, POUND, G = 0.3048, 0.0254, 0.45359237, 9.80665
PSI, GALLON, CFM = POUND * G / INCH**2, 231 * INCH**3, FOOT**3 / 60
# For each measure: its metric unit and that unit's size in SI, then the same for US units.
SIZES = {
    "level": ("bar(a)", 1e5, "psia", PSI),
    "least_level": ("bar(a)", 1e5, "psia", PSI),
    "drop": ("bar", 1e5, "psi", PSI),
    "fan_pressure": ("Pa", 1, "inH2O", 1000 * G * INCH),
    "stress": ("MPa", 1e6, "ksi", 1000 * PSI),
    "gas_flow": ("kg/s", 1, "lb/s", POUND),
    "mass_flow": ("kg/s", 1, "lb/s", POUND),
    "process_flow": ("kg/s", 1, "lb/s", POUND),
    "gas_mass": ("kg", 1, "lb", POUND),
    "free_air_volume": ("m3 FAD", 1, "ft3 FAD", FOOT**3),
    "standard_flow": ("Nm3/h", 1 / 3600, "MMSCFD", 1e6 * FOOT**3 / 86400),
    "standard_volume": ("Nm3", 1, "Mcf", 1000 * FOOT**3),
    "free_air": ("m3/min FAD", 1 / 60, "cfm FAD", CFM),
    "volume_flow": ("m3/h", 1 / 3600, "cfm", CFM),
    "water_flow": ("m3/h", 1 / 3600, "gpm", GALLON / 60),
    "condensate": ("l/day", 1 / 86400, "gal/day", 1000 * GALLON / 86400),
    "temperature_difference": ("K", 1, "°F", 5 / 9),
    "power": ("kW", 1e3, "kW", 1e3),
    "shaft_power": ("kW", 1e3, "hp", 550 * FOOT * POUND * G),
    "energy": ("kWh", 3.6e6, "kWh", 3.6e6),
    "specific_power": ("kW/(m3/min)", 6e4, "kW/100 cfm", 1e3 / (100 * CFM)),
    "specific_energy": ("kJ/kg", 1e3, "Btu/lb", 2326),
    "length": ("m", 1, "ft", FOOT),
    "diameter": ("mm", 1e-3, "in", INCH),
    "area": ("m2", 1, "ft2", FOOT**2),
    "volume": ("m3", 1, "gal", GALLON),
    "mass": ("kg", 1, "lb", POUND),
    "density": ("kg/m3", 1, "lb/ft3", POUND / FOOT**3),
    "concentration": ("mg/m3", 1e-6, "mg/m3", 1e-6),
    "velocity": ("m/s", 1, "ft/s", FOOT),
    "rotation": ("rpm", math.pi / 30, "rpm", math.pi / 30),
    "angle": ("deg", math.pi / 180, "deg", math.pi / 180),
    "force": ("N", 1, "lbf", POUND * G),
    "seconds": ("s", 1, "s", 1),
    "hours": ("h", 3600, "h", 3600),
    "share": ("%", 0.01, "%", 0.01),
    **dict.fromkeys(("energy_2", "energy_3"), ("kWh", 3.6e6, "kWh", 3.6e6)),
    **dict.fromkeys(("money_2", "money_3"), ("", 1, "", 1)),
    "number": ("", 1, "", 1),
    "whole": ("", 1, "", 1),
}


@pytest.mark.parametrize("measure", sorted(MEASURES.keys() - {"temperature"}))
def test_every_measure_against_its_definition(measure):
    for units, (unit, size) in {"metric": SIZES[measure][:2], "us": SIZES[measure][2:]}.items():
        assert Display(units).unit(measure) == unit
        assert Display(units).value(3 * size, measure) == pytest.approx(3, rel=1e-6)


def test_temperatures_have_their_zeros():
    assert Display().quantity(373.15, "temperature") == "100 °C"
    assert Display("us").numbers([233.15, 373.15], "temperature") == ["-40", "212"]


def test_gauge_and_free_air_follow_the_plant():
    display = Display(gauge_zero=0.9e5, free_air_density=1.2)
    assert display.quantity(7.9e5, "level") == "7 bar(g)"
    assert display.quantity(0.2e5, "drop") == "0.2 bar"
    assert display.quantity(0.2, "gas_flow") == "10 m3/min FAD"
    assert display.quantity(0.2, "mass_flow") == "0.2 kg/s"


@pytest.mark.parametrize(
    ("values", "measure", "shown"),
    [
        ([7e5, None, math.nan, math.inf], "level", ["7.00", "-", "-", "-"]),
        ([2100, 1980], "level", ["0.0210", "0.0198"]),
        ([2e4, -1], "drop", ["0.200", "0.000"]),
        ([42, 7], "drop", ["0.00042", "0.00007"]),
        ([404531, 2136], "number", ["404,531", "2,136"]),
        ([75340, 1200], "power", ["75.34", "1.20"]),
        ([1e-12], "mass_flow", ["0"]),
        ([], "power", []),
    ],
)
def test_a_column_shares_its_digits(values, measure, shown):
    assert Display().numbers(values, measure) == shown


def test_a_sentence_is_worded_again_and_leaves_names_alone():
    text = say("{name}: {why}", name="{p:level}", why=say("{d:diameter}", d=0.0508))
    assert text == "{p:level}: 50.8 mm"
    assert worded(text, Display("us")) == "{p:level}: 2 in"


def test_a_pressure_to_be_set_is_rounded_up_in_the_units_shown():
    assert Display().quantity(6.301e5, "least_level") == "6.31 bar(a)"
    assert Display().numbers([6.301e5, 6e5 + 0.1, None], "least_level") == ["6.31", "6.00", "-"]
    assert Display("us").quantity(100.01 * PSI, "least_level") == "100.1 psia"
    assert Display(gauge_zero=1e5).quantity(103_691, "least_level") == "0.037 bar(g)"

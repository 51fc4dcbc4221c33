import math
from contextlib import suppress

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

import ringmain
from ringmain.catalogue import Library

FAMILIES = [entry.equipment for entry in Library(["fans"]).entries(ringmain.Fan, "fans")]


def between(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


def test_the_families_are_marked_generic_and_plausible():
    assert {"generic-backward-curved", "generic-forward-curved", "generic-axial"} <= {
        family.name for family in FAMILIES
    }
    for family in FAMILIES:
        assert {"flow", "pressure", "power"} <= set(family.estimated)
        assert family.doubts() == ()


@given(between(0.1, 60), between(50, 1000), st.floats(0.8, 1.35))
@example(0.1, 50, 1.2)
@example(0.1, 1000, 0.8)
@example(60, 50, 1.35)
@example(60, 1000, 0.8)
def test_every_room_duty_finds_a_fan(flow, pressure, density):
    fits = []
    for family in FAMILIES:
        with suppress(ringmain.OutOfRange):
            fits.append((family, family.select(flow, pressure, density)))
    assert fits
    for family, fit in fits:
        assert fit.diameter in family.sizes
        assert family.min_speed <= fit.speed <= family.max_speed
        assert fit.speed * fit.diameter / 2 <= family.max_tip_speed
        assert fit.stall_margin >= 0.1
        assert flow * pressure / fit.shaft_power == approx(fit.efficiency)
        assert fit.motor_power == approx(1.05 * fit.shaft_power)
        assert fit.motor_rating >= 1.1 * fit.motor_power


def test_a_known_member_is_chosen_for_its_own_best_point(study, fan_keys):
    """The line's best point is 2 m3/s at 500 Pa; twice the size at half the speed gives 8."""
    sizes = 'sizes = ["500 mm", "700 mm", "1000 mm", "1400 mm"]\n'
    result = study(f'[fan]\n{fan_keys()}{sizes}[duty]\nflow = "8 m3/s"\npressure = "500 Pa"')
    (best,) = result.selection
    assert (best.diameter_m, best.speed_rad_s) == approx((1, 750 * math.pi / 30))
    assert (best.power_w, best.efficiency) == approx((6000, 2 / 3))


def test_room_ventilation(run, examples):
    done = run("fan", examples / "fan-ventilation.toml", "--format", "json")
    room, point, ranking = (done.json[k] for k in ("ventilation", "operating_point", "selection"))
    assert done.code == 0
    assert (room["mass_flow_kg_s"], room["flow_m3_s"]) == approx((2.986, 2.647), rel=0.005)
    assert (point["flow_m3_s"], point["pressure_pa"]) == approx((room["flow_m3_s"], 800), rel=1e-4)
    assert ranking[0]["model"] == "fans/generic-backward-curved"
    assert ranking[0]["power_w"] == approx(3000, rel=0.05)
    powers = [family["motor_power_w"] for family in ranking]
    assert powers == sorted(powers)


def test_a_duty_beyond_every_family_exits_1_and_names_the_limits(cli):
    done = cli('catalogues = ["fans"]\n[duty]\nflow = "300 m3/s"\npressure = "9 kPa"')
    assert (done.code, done.json["selection"]) == (1, [])
    assert len(done.json["rejected"]) == len(FAMILIES)
    assert "At 2000 mm it would exceed its top speed, 812 rpm" in done.json["rejected"][0]["reason"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "add [fan] with a curve"),
        ('[ventilation]\nheat = "1 kW"\nrise = "5 K"', "give the losses once"),
        ('[duty]\nflow = "1 m3/s"\npressure = "90 Pa"\nspeed = "900 rpm"', "speed: needs a [fan]"),
        ('catalogues = []\n[duty]\nflow = "1 m3/s"\npressure = "90 Pa"', "no fan to choose"),
    ],
)
def test_an_incomplete_file_exits_2(cli, text, words):
    done = cli(text)
    assert done.code == 2
    assert words in " ".join(done.err.split())


@pytest.mark.parametrize("name", ["similarity", "ducts", "parallel", "ventilation"])
def test_the_examples_fit_80_columns_in_us_units(run, examples, name):
    done = run("fan", examples / f"fan-{name}.toml", "--units", "us")
    assert done.code == 0
    assert "inH2O" in done.out
    assert " Pa" not in done.out
    assert max(map(len, done.out.splitlines())) <= 80

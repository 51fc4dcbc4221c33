import math

import pytest
from pytest import approx

from ringmain.errors import OutOfRange
from ringmain_turbo import compression, meanline

AIR = {"inlet_temperature": 288.15, "gas_constant": 287.0, "gamma": 1.4}


def study(run, path):
    result = run("turbo", path, "--format", "json")
    assert result.code == 0, result.err + result.out
    return result.json


def codes(result):
    return {finding["code"] for finding in result.json["findings"]}


def test_measured_powers_and_efficiencies(run, examples):
    found = study(run, examples / "turbo-power.toml")["measured"]
    assert found["isothermal_power_w"] == approx(57320, rel=0.005)
    assert found["isentropic_power_w"] == approx(63390, rel=0.005)
    assert found["isentropic_temperature_k"] == approx(351.25, abs=0.05)
    assert found["isentropic_efficiency"] == approx(0.800, abs=5e-4)
    assert found["polytropic_efficiency"] == approx(0.8186, abs=2e-4)


def test_isothermal_efficiency_from_shaft_power():
    found = compression.measured_compression(mass_flow=1, ratio=2, shaft_power=71654, **AIR)
    assert found.isothermal_efficiency == approx(0.80, rel=0.005)
    assert found.polytropic_efficiency is None


@pytest.mark.parametrize("new", ['"60 degC"', '"93.87 degC"\nshaft_power = "70 kW"'])
def test_measurements_implying_over_100_percent_are_bad_input(run, changed, new):
    result = run("turbo", changed("power", ('"93.87 degC"', new)))
    assert result.code == 2
    assert "above 100 %" in " ".join(result.err.split())


def cooled(ratio, sections, **more):
    return compression.intercooled_compression(
        mass_flow=1,
        ratio=ratio,
        sections=sections,
        polytropic_efficiency=0.8,
        **{"cooled_to": 288.15} | AIR | more,
    )


@pytest.mark.parametrize(
    ("ratio", "expected"), [(2, 1.13), (3, 1.22), (4, 1.29), (8, 1.48), (12, 1.61)]
)
def test_uncooled_over_isothermal(ratio, expected):
    assert cooled(ratio, 1).over_isothermal == approx(expected, rel=0.01)


def test_intercooling_follows_the_closed_form_and_tends_to_isothermal():
    each = 1004.5 * 288.15 * (2 ** (0.4 / 1.4 / 0.8) - 1)
    assert cooled(8, 3).gas_power_w == approx(3 * each)
    assert cooled(8, 3).heat_w == approx(2 * each)
    assert cooled(8, 1000).over_isothermal == approx(1, abs=1e-3)
    assert cooled(8, 3, cooler_loss=0.05).section_ratio ** 3 * 0.95**2 == approx(8)


def test_a_cooler_never_heats():
    assert cooled(1.1, 2, cooled_to=400).saved_share == approx(0, abs=1e-12)


def test_injection_agrees_with_the_steam_tables(run, examples):
    steam = pytest.importorskip("CoolProp.CoolProp").PropsSI
    mixed = 20 * steam("H", "P", 2e5, "T", 463.15, "Water") + steam(
        "H", "P", 2e5, "T", 298.15, "Water"
    )
    found = study(run, examples / "turbo-injection.toml")["injection"]
    expected = steam("T", "P", 2e5, "H", mixed / 21, "Water")
    assert found["outlet_temperature_k"] == approx(expected, abs=1)
    assert found["heat_w"] == approx(720e3, rel=0.005)


def test_too_much_liquid_stops_at_saturation(run, changed):
    result = run("turbo", changed("injection", ('"1 t/h"', '"2 t/h"')), "--format", "json")
    assert result.json["injection"]["outlet_temperature_k"] == approx(393.35)
    assert codes(result) == {"liquid-carry-over", "gas-gamma"}


def test_centrifugal_stage(run, examples):
    found = study(run, examples / "turbo-design.toml")["centrifugal"]
    expected = {
        "tip_speed_m_s": 348.1, "slip": 0.889, "outlet_temperature_k": 395.4, "mach": 0.859,
        "mass_flow_kg_s": 5.95, "ratio": 2.499, "isentropic_efficiency": 0.803,
        "gas_power_w": 641e3,
    }  # fmt: skip
    assert {key: found[key] for key in expected} == approx(expected, rel=0.005)


def test_inlet_vanes_take_their_swirl_off_the_euler_work(run, examples, changed, rpm):
    vanes = 'recovery = 0.65\ninlet_vanes = "60 deg"\neye_diameter = "0.2 m"\neye_speed = "100 m/s"'
    plain = study(run, examples / "turbo-design.toml")["centrifugal"]
    turned = study(run, changed("design", ("recovery = 0.65", vanes)))["centrifugal"]
    lost = 13850 * rpm * 0.1 * 100 * math.tan(math.radians(39))
    assert plain["work_j_kg"] - turned["work_j_kg"] == approx(lost)


def test_slip_of_backswept_blades():
    expected = 1 - math.pi / 20 * math.sqrt(0.5) / (1 - 2 * 0.25)
    assert meanline.stodola_slip(20, math.pi / 4, 0.25, 1, 2) == approx(expected)
    with pytest.raises(OutOfRange):
        meanline.stodola_slip(20, math.pi / 4, 0.5, 1, 2)


def test_transonic_axial_stage(run, examples):
    found = study(run, examples / "turbo-design.toml")["axial"]
    assert math.degrees(found["deviation_rad"]) == approx(6.9, abs=0.1)
    expected = {
        "relative_mach": 1.33, "work_j_kg": 48378, "diffusion_factor": 0.357, "ratio": 1.576,
        "isentropic_efficiency": 0.83,
    }  # fmt: skip
    assert {key: found[key] for key in expected} == approx(expected, rel=0.01)


def test_axial_fan(run, examples, changed):
    first = study(run, changed("design", ("0.74", "0.70")))["axial_fan"]
    assert first["flow_m3_s"] == approx(0.832, rel=0.005)
    assert first["swirl_m_s"] == approx(8.48, rel=0.005)
    assert first["pressure_pa"] == approx(181, rel=0.005)
    assert first["blades"] == 8
    second = study(run, examples / "turbo-design.toml")["axial_fan"]
    assert second["power_w"] == approx(204, rel=0.01)


@pytest.mark.parametrize(
    ("key", "old", "new"),
    [
        ("axial", '"51 deg"', '"25 deg"'),
        ("centrifugal", '"80 m/s"', '"800 m/s"'),
        ("axial_fan", "mu = 0.15", "mu = 0.9"),
    ],
)
def test_a_design_with_no_solution_exits_1_and_keeps_the_others(run, changed, key, old, new):
    result = run("turbo", changed("design", (old, new)), "--format", "json")
    assert result.code == 1
    assert [(f["subject"], f["code"]) for f in result.json["findings"]] == [(key, "out-of-range")]
    solved = {k for k in ("axial", "centrifugal", "axial_fan") if any(result.json[k].values())}
    assert key not in solved and len(solved) == 2


def test_an_unusual_design_draws_a_warning(run, changed):
    result = run("turbo", changed("design", ("blades = 24", "blades = 9")), "--format", "json")
    assert (result.code, codes(result)) == (0, {"unusual-design"})


@pytest.mark.parametrize("text", ["format = 1", "format = 1\n[turbo]"])
def test_a_file_that_asks_for_nothing_is_told_what_to_add(run, tmp_path, text):
    (tmp_path / "a.toml").write_text(text)
    result = run("turbo", tmp_path / "a.toml")
    assert result.code == 2
    assert "[turbo.compressor]" in result.err


def test_the_gamma_of_a_gas_other_than_air_is_stated(run, examples, tmp_path):
    gas = '[gas]\nmodel = "custom"\nmolar_mass = "29 g/mol"\nviscosity = "1.8e-5 Pa s"\n'
    (tmp_path / "a.toml").write_text((examples / "turbo-power.toml").read_text() + gas)
    [finding] = study(run, tmp_path / "a.toml")["findings"]
    assert "gamma of 1.30" in finding["message"]


def test_a_flow_of_zero_is_bad_input(run, changed):
    result = run("turbo", changed("regulation", ('"6 kg/s"', '"0 kg/s"')))
    assert result.code == 2
    assert 'duty.flow: "0 kg/s" must be above zero' in " ".join(result.err.split())

"""Advice that an engineer can act on, and totals that mean what they say."""

import pytest

import ringmain

SUPPLY = {"name": "s", "node": "a", "pressure": "8 bar"}
SCREW = {"name": "K", "model": "generic/Screw 37-7.5", "node": "a", "load": "8 bar"}
BOOSTER = {
    "name": "B", "from": "a", "node": "h", "load": "40 bar", "kind": "data-sheet",
    "flow": "5 m3/min FAD", "pressure": "40 bar", "inlet_pressure": "8 bar", "power": "25 kW",
}  # fmt: skip
FREE_AIR = 1e5 / 287.05 / 293.15


def pipe(bore=50, **more):
    sizes = {"length": "50 m", "diameter": f"{bore} mm", "roughness": "0.05 mm"}
    return {"name": "p", "from": "a", "to": "b"} | sizes | more


def user(node, flow=0.05, need="6 bar"):
    return {"name": node.upper(), "node": node, "flow": f"{flow} kg/s", "min_pressure": need}


@pytest.fixture
def check(plant):
    return lambda **tables: ringmain.check(plant(**tables))


def said(result):
    return {finding.code: finding for finding in result.findings}


def test_specific_power_is_for_the_air_that_is_made(check):
    valve = {"name": "V", "from": "a", "to": "c", "open": False}
    result = check(compressor=[SCREW], valve=[valve], consumer=[user("a"), user("c", 1)])
    expected = result.totals.power_w / (0.05 / FREE_AIR)
    assert result.totals.specific_power_j_m3 == pytest.approx(expected)


def test_no_pressure_is_named_where_flow_is_lacking(check):
    assert check(compressor=[SCREW], consumer=[user("a", 1)]).totals.required_pressure_pa is None


def test_a_surplus_of_injected_gas_is_named(check):
    result = check(compressor=[SCREW], pipe=[pipe()], consumer=[user("a"), user("b", -0.1)])
    assert "more is injected than is drawn" in said(result)["cut-off"].message


@pytest.mark.parametrize(("kv", "warns"), [(3.2, True), (20, False)])
def test_a_fitting_that_throttles_says_so(check, kv, warns):
    line = pipe(fittings=[{"kind": "valve", "kv": kv}])
    result = check(supply=[SUPPLY], pipe=[line], consumer=[user("b", 0.12, "2 bar")])
    assert ("throttling-fitting" in said(result)) == warns


@pytest.mark.parametrize(("gauge", "warns"), [("25 mbar(g)", True), ("7 bar(g)", False)])
def test_height_shows_on_the_gauge_of_a_low_pressure_main(check, gauge, warns):
    found = said(
        check(
            supply=[SUPPLY | {"pressure": gauge}], pipe=[pipe()],
            node=[{"name": "b", "elevation": "30 m"}], consumer=[user("b", 0.001, "5 mbar(g)")],
        )
    )  # fmt: skip
    assert ("gauge-height" in found) == warns
    assert not warns or "0.0035 bar more" in found["gauge-height"].message  # 1.204 x 9.81 x 30 Pa


def test_a_cycling_machine_points_to_the_simulation(check):
    variable = SCREW | {"model": "generic/Screw 37 VSD-7.5"}
    assert (
        "simulate" in said(check(compressor=[SCREW], consumer=[user("a")]))["ample-storage"].message
    )
    assert "ample-storage" not in said(check(compressor=[variable], consumer=[user("a")]))


def test_an_aftercooler_in_frost_is_no_dryer(check):
    result = check(site={"temperature": "-15 degC"}, compressor=[SCREW], consumer=[user("a")])
    assert said(result)["freezing"].subject == "K"


@pytest.mark.parametrize(("share", "ok"), [(0.9, True), (0.97, False)])
def test_a_booster_draws_the_warm_wet_air_that_reaches_it(check, share, ok):
    result = check(
        site={"humidity": "80 %"},
        compressor=[SCREW | {"approach": "20 K"}, BOOSTER],
        consumer=[user("h", share * 5 / 60 * FREE_AIR)],
    )
    # Saturated at 40 degC and 8 bar(a), vapour has 7385 Pa x 1.025 of the pressure.
    capacity = 5 / 60 * FREE_AIR * 293.15 / 313.15 * (1 - 7385 * 1.025 / 8e5)
    assert result.compressors[1].capacity_kg_s == pytest.approx(capacity, rel=1e-3)
    assert (result.ok, "warm-suction" in said(result)) == (ok, not ok)


def test_a_plant_without_compressors_has_capacity_and_power_in_json_alone(run, examples, tmp_path):
    path, page = examples / "ring-main.toml", tmp_path / "page.html"
    totals = run("check", path, "--format", "json", "--html", page).json["totals"]
    assert (totals["capacity_kg_s"], totals["power_w"]) == (0, 0)
    assert "Capacity on duty" not in page.read_text() + run("check", path, "--all").out


def test_long_lists_of_estimates_wait_for_all(run, examples):
    path = examples / "edible-oil-works.toml"
    short, whole = run("check", path).out, run("check", path, "--all").out
    assert "GA 110, GA 110 FF and GA 132 W: pressure, power, ..." in short
    assert ("oil_carryover" in short, "oil_carryover" in whole) == (False, True)

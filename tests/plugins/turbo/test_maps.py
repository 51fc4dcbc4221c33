import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import ringmain
from ringmain.equipment import Intake
from ringmain.errors import OutOfRange
from ringmain_gases._simple import Air
from ringmain_turbo.maps import MappedCompressor, compare_regulations

FLOWS = np.array([5.3, 6.0, 6.7, 7.32, 8.0, 8.2])
RATIOS = np.array([2.52, 2.49, 2.42, 2.29, 1.876, 1.65])
SHARES = np.array([0.78, 0.80, 0.79, 0.74, 0.65, 0.55])
CP, T1, P1, SPEED = 3.5 * 287.05, 288.15, 101325.0, 13850 * math.pi / 30
RHO, SOUND = P1 / 287.05 / T1, math.sqrt(1.4 * 287.05 * T1)
IDEAL = CP * T1 * (RATIOS ** (1 / 3.5) - 1)
POLYTROPIC = np.log(RATIOS) / 3.5 / np.log(1 + IDEAL / SHARES / CP / T1)
STATE = {"inlet_pressure": P1, "inlet_temperature": T1}
CORRECTED = {"corrected_speed": SPEED, "corrected_flow": FLOWS, "ratio": RATIOS}
ACTUAL = {"speed": SPEED, "volume_flow": FLOWS / RHO}


def one_line(line=CORRECTED, drawn=(), **fields):
    line = {"efficiency": SHARES} | line
    line = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in line.items()}
    drawn = {"gas": "air", "basis": "isentropic", "line": [line]} | dict(drawn)
    return MappedCompressor(map=drawn, **{"speed": SPEED} | fields)


@pytest.mark.parametrize(
    ("line", "drawn"),
    [
        (CORRECTED, {}),
        (CORRECTED | {"efficiency": POLYTROPIC}, {"basis": "polytropic"}),
        ({"reduced_speed": 816, "reduced_flow": FLOWS * T1**0.5 / P1, "ratio": RATIOS}, {}),
        (
            {
                "speed_invariant": SPEED * 0.24 / SOUND,
                "flow_invariant": FLOWS / (RHO * SOUND * 0.24**2),
                "ratio": RATIOS,
            },
            {"diameter": 0.48},
        ),
        (ACTUAL | {"head": IDEAL}, STATE),
        (
            ACTUAL | {"head": IDEAL / SHARES * POLYTROPIC, "efficiency": POLYTROPIC},
            STATE | {"basis": "polytropic"},
        ),
    ],
)
def test_every_form_gives_the_same_machine(standard, line, drawn):
    found = one_line(line, drawn).full_load(standard, 2.29 * P1)
    assert found.mass_flow == approx(7.32, rel=1e-3)
    assert found.power == approx(7.32 * IDEAL[3] / 0.74, rel=1e-3)
    assert found.outlet_temperature == approx(T1 + IDEAL[3] / 0.74 / CP, rel=1e-3)


def test_another_inlet_keeps_the_reduced_values(standard):
    machine = one_line(speed=SPEED * math.sqrt(320 / T1), ackeret=False)
    found = machine.full_load(replace(standard, pressure=3e5, temperature=320), 2.29 * 3e5)
    assert found.mass_flow * 320**0.5 / 3e5 == approx(7.32 * T1**0.5 / P1, rel=1e-4)
    assert found.stages[0].efficiency == approx(0.74, rel=1e-4)


def test_ackeret_changes_the_head_and_keeps_the_work(standard):
    dense = replace(standard, pressure=5 * P1)
    before, after = (one_line().speed_line(i, SPEED)[0] for i in (standard, dense))
    assert 1 - after.polytropic_efficiency == approx((1 - POLYTROPIC[0]) / 2 * (1 + 5**-0.2))
    assert after.gas_power_w == approx(5 * before.gas_power_w)


def test_humid_air_delivers_less_dry_air(standard):
    humid = replace(standard, water=0.02)
    speed = SPEED * math.sqrt((1 + 0.02 / 0.622) / 1.02)
    point = one_line(ackeret=False).speed_line(humid, speed)[0]
    assert point.mass_flow_kg_s == approx(5.3 / RHO * speed / SPEED * humid.density, rel=1e-4)
    assert point.ratio == approx(2.52, rel=1e-4)


def test_a_point_and_a_map_moved_to_a_smaller_wheel_in_carbon_dioxide(examples, rpm):
    result = ringmain.turbo(ringmain.load(examples / "turbo-similarity.toml"))
    point = result.similarity
    assert (point.speed_invariant, point.flow_invariant) == approx((0.665, 0.1666), rel=0.005)
    assert (point.speed_rad_s / rpm, point.mass_flow_kg_s) == approx((11817, 3.602), rel=0.005)
    assert point.efficiency == approx(0.834, abs=5e-4)
    line = result.speed_lines[0]
    assert line[0].speed_rad_s / rpm == approx(11817, rel=0.005)
    assert line[0].mass_flow_kg_s == approx(3.602 * 2.7 / 4, rel=0.005)
    work = CP * T1 * (1.56 ** (1 / 3.5) - 1) / 0.78 * (198.0 / 226.2) ** 2
    assert line[0].gas_power_w / line[0].mass_flow_kg_s == approx(work, rel=0.005)
    assert "other-gamma" in {finding.code for finding in result.findings}


def test_six_ways_to_meet_a_duty(run, changed, rpm):
    result = run("turbo", changed("regulation"), "--format", "json")
    ways = {row["regulation"]: row for row in result.json["regulations"]}
    bypass = 8 * 1004.5 * T1 * ((1.9 / 1.013) ** (1 / 3.5) - 1) / 0.65
    expected = {
        "speed": 429e3, "diffuser-vanes": 524e3, "inlet-vanes": 545e3, "suction-throttle": 627e3,
        "discharge-throttle": 646e3, "bypass": bypass,
    }  # fmt: skip
    assert list(ways) == list(expected)
    assert {way: row["power_w"] for way, row in ways.items()} == approx(expected, rel=0.01)
    assert ways["suction-throttle"]["inlet_pressure_pa"] == approx(0.83e5, rel=0.005)
    assert ways["discharge-throttle"]["ratio"] == approx(2.49, rel=0.005)
    assert ways["discharge-throttle"]["surge_margin"] == approx(6 / 5.3 - 1)
    assert ways["speed"]["speed_rad_s"] == approx(11600 * rpm, rel=0.005)
    assert math.degrees(ways["inlet-vanes"]["vane_angle_rad"]) == approx(50, abs=0.2)
    assert ways["bypass"]["blow_off_kg_s"] == approx(2, rel=0.005)


def test_ways_are_compared_only_as_far_as_the_map_has_lines(standard):
    found = compare_regulations(one_line(), standard, 1.9e5, 6)
    ways = [each.regulation for each in found.operations]
    assert (ways, found.limits) == (["suction-throttle", "discharge-throttle", "bypass"], {})


def test_vanes_drawn_for_another_speed_are_not_used_silently(machine, standard):
    warm = replace(standard, temperature=303.15)
    assert set(compare_regulations(machine, warm, 1.9e5, 6).limits) == {
        "inlet-vanes", "diffuser-vanes",
    }  # fmt: skip
    found = machine.model_copy(update={"extrapolate": 0.05}).operate(warm, 1.9e5, 6, "inlet-vanes")
    assert [remark.code for remark in found.remarks] == ["speed-extrapolated"]


@given(st.floats(0.5, 7.0), st.floats(1.75e5, 2.3e5))
def test_every_way_serves_the_duty_clear_of_surge(machine, flow, pressure):
    found = compare_regulations(
        machine, Intake(gas=Air(), pressure=P1, temperature=T1), pressure, flow
    )
    assert len(found.operations) == 6
    for each in found.operations:
        assert each.mass_flow_kg_s - each.blow_off_kg_s == approx(flow)
        assert each.surge_margin > 0.1 - 1e-9
        assert each.outlet_pressure_pa > pressure * (1 - 1e-6)
        if each.regulation != "discharge-throttle":
            assert each.outlet_pressure_pa == approx(pressure)
        ideal = CP * T1 * (each.ratio ** (1 / 3.5) - 1)
        assert each.gas_power_w == approx(each.mass_flow_kg_s * ideal / each.isentropic_efficiency)


@pytest.mark.parametrize(
    ("old", "new", "limit"),
    [
        ('"6 kg/s"', '"9 kg/s"', "beyond choke: at 13,850 rpm the map ends at 8.2 kg/s"),
        ('"6 kg/s"', '"8.1 kg/s"', "past the speed line: 13,850 rpm gives 8 kg/s"),
        ('"6 kg/s"', '"2 kg/s"', "beyond surge"),
        ('"1.9 bar(a)"', '"2.7 bar(a)"', "beyond surge: at 13,850 rpm it gives 2.55 bar(a)"),
        (
            '"13850 rpm"',
            '"14800 rpm"\nmin_speed = "14700 rpm"',
            "highest speed line corresponds to 14,500",
        ),
        ('"13850 rpm"', '"8000 rpm"', "lowest speed line corresponds to 9000 rpm"),
        ('"13850 rpm"', '"13850 rpm"\nmax_pressure = "1.8 bar(a)"', "max_pressure of 1.8 bar(a)"),
    ],
)
def test_a_duty_beyond_the_map_exits_1_and_names_the_limit(run, changed, old, new, limit):
    result = run("turbo", changed("regulation", (old, new)), "--format", "json")
    assert result.code == 1
    assert result.json["findings"][0]["code"] == "beyond-map"
    assert limit in result.json["findings"][0]["message"]
    assert len(result.json["speed_lines"]) == 4


def test_a_humped_line_runs_on_its_falling_side(standard):
    humped = one_line(CORRECTED | {"ratio": np.array([2.4, 2.49, 2.4, 2.29, 1.876, 1.65])})
    assert humped.full_load(standard, 2.4 * P1).mass_flow == approx(6.7, rel=1e-4)


def test_the_chart_has_lines_efficiency_surge_and_duty(examples):
    chart = ringmain.turbo(ringmain.load(examples / "turbo-regulation.toml")).plots()[0]
    series = {each.label: each for each in chart.series}
    assert {"9000 rpm", "13,850 rpm", "80 %", "Surge", "Choke"} <= set(series)
    assert (*series["Duty"].x, *series["Duty"].y) == approx((6, 1.9e5 / P1))
    assert (series["Surge"].x[0], series["Surge"].y[0]) == approx((2.7, 1.56))


def test_full_load_is_continuous_and_names_its_limits(machine, standard):
    flows = [machine.full_load(standard, p).mass_flow for p in np.linspace(1.7e5, 2.5e5, 200)]
    assert max(np.diff(flows)) < 0 and min(np.diff(flows)) > -0.08
    for pressure, limit in ((2.6e5, "surge"), (1.5e5, "choke")):
        with pytest.raises(OutOfRange, match=limit):
            machine.full_load(standard, pressure)
    assert "near-surge" in {r.code for r in machine.full_load(standard, 2.55e5).remarks}


@pytest.mark.parametrize("way", ["suction-throttle", "speed", "inlet-vanes", "bypass"])
def test_part_load_agrees_with_at_flow_and_blows_off(machine, standard, way):
    machine = machine.model_copy(update={"regulation": way, "drive_efficiency": 0.9})
    full, behaviour = machine.full_load(standard, 1.9e5), machine.part_load(standard, 1.9e5)
    assert behaviour.blow_off
    for share in (0.1, 0.4, 0.7, 0.9):
        found = machine.at_flow(standard, 1.9e5, share * full.mass_flow)
        assert found.power == approx(behaviour.power(share) * full.power, rel=0.01)
        assert ("blow-off" in {r.code for r in found.remarks}) == (share < behaviour.curve[0][0])


def test_in_a_plant_it_blows_off_below_surge_and_says_so(run, changed):
    def check(flow):
        edits = [("9000 m3/h FAD", flow), ('"25 degC"\nhumidity = "60 %"', '"15 degC"')]
        edits += [('"speed"', '"discharge-throttle"\nsurge_margin = "0 %"')]
        result = run("check", changed("plant", *edits), "--format", "json")
        assert result.code == 0
        said = "blow-off" in {finding["code"] for finding in result.json["findings"]}
        return result.json["compressors"][0]["power_w"], said

    assert check("6 kg/s") == (approx(646e3 / 0.92, rel=0.01), False)
    assert check("2 kg/s") == (approx(5.3 * IDEAL[0] / 0.78 / 0.92, rel=1e-3), True)


def test_in_a_plant_a_pressure_beyond_surge_fails(run, changed):
    result = run("check", changed("plant", ('"0.9 bar(g)"', '"1.8 bar(g)"')), "--format", "json")
    assert result.code == 1
    assert any("surge" in finding["message"] for finding in result.json["findings"])


def blocks(path):
    lines = {}
    for first, second in csv.reader(path.read_text().splitlines()):
        if first == "x":
            points = lines.setdefault(float(second), [])
        else:
            points.append((float(first), float(second)))
    return lines


def real_machine(heads, efficiencies, gas):
    drawn = {
        "gas": gas, "basis": "polytropic", "inlet_pressure": 4.08e5, "inlet_temperature": 306.75,
        "head_file": heads, "efficiency_file": efficiencies, "flow_unit": "m3/h",
        "head_unit": "kJ/kg",
    }  # fmt: skip
    machine = MappedCompressor(map=drawn, speed="9831 rpm")
    return machine, Intake(gas=machine.map.gas, pressure=4.08e5, temperature=306.75)


MIXTURE = {"model": "custom", "molar_mass": "27 g/mol", "viscosity": 1.3e-5, "gamma": 1.29}


@pytest.mark.parametrize("speed", [7865, 8848, 9831])
def test_a_real_speed_line_is_predicted_from_its_neighbours(reference_data, tmp_path, rpm, speed):
    for name in ("head", "eff"):
        lines = blocks(reference_data / f"maps/lp-sec1-caso-a-{name}.csv")
        rows = [row for n, points in lines.items() if n != speed for row in [("x", n), *points]]
        (tmp_path / name).write_text("".join(f"{a},{b}\n" for a, b in rows))
    machine, intake = real_machine(tmp_path / "head", tmp_path / "eff", MIXTURE)
    line = machine.speed_line(intake, speed * rpm, 200)
    flows, heads = np.array(blocks(reference_data / "maps/lp-sec1-caso-a-head.csv")[speed]).T
    found = np.interp(flows / 3600, [p.volume_flow_m3_s for p in line], [p.head_j_kg for p in line])
    errors = abs(found / 1000 / heads - 1)
    assert errors.mean() < 0.01
    assert errors.max() < 0.04


def test_the_real_map_says_where_it_has_no_efficiency(reference_data):
    files = (reference_data / f"maps/lp-sec1-caso-a-{name}.csv" for name in ("head", "eff"))
    machine, intake = real_machine(*files, MIXTURE)
    machine = machine.model_copy(update={"speed": 10322 * math.pi / 30})
    line = machine.speed_line(intake, machine.speed)
    assert line[0].head_j_kg == approx(199115)
    for point, said in ((line[1], True), (line[10], False)):
        remarks = machine.full_load(intake, point.outlet_pressure_pa).remarks
        assert ("efficiency-extrapolated" in {remark.code for remark in remarks}) == said


def test_the_path_agrees_with_an_equation_of_state():
    props = pytest.importorskip("CoolProp.CoolProp").PropsSI
    pressure, enthalpy, steps = 4e5, props("H", "P", 4e5, "T", 306.75, "CH4"), 30
    for _ in range(steps):
        rise = 250e3 / steps * props("D", "P", pressure, "H", enthalpy, "CH4")
        middle = enthalpy + 250e3 / steps / 0.8 / 2
        rise = 250e3 / steps * props("D", "P", pressure + rise / 2, "H", middle, "CH4")
        pressure, enthalpy = pressure + rise, enthalpy + 250e3 / steps / 0.8
    line = {
        "speed": 1e3,
        "volume_flow": [1, 2, 3],
        "head": [250e3, 2e5, 1e5],
        "efficiency": [0.8] * 3,
    }
    gas = {"model": "coolprop", "composition": {"methane": 100}}
    drawn = {"gas": gas, "basis": "polytropic", "inlet_pressure": 4e5, "inlet_temperature": 306.75}
    machine = one_line(line, drawn, speed=1e3)
    point = machine.speed_line(Intake(gas=machine.map.gas, pressure=4e5, temperature=306.75), 1e3)[
        0
    ]
    assert point.outlet_pressure_pa == approx(pressure, rel=0.01)
    assert point.outlet_temperature_k == approx(
        props("T", "P", pressure, "H", enthalpy, "CH4"), rel=0.01
    )


def test_a_control_that_unloads_replaces_blow_off(run, changed):
    control = '"speed"\ncontrol = "load-unload"\nidle_power = "100 kW"'
    result = run(
        "check", changed("plant", ('"speed"', control), ("9000 m3", "1 m3")), "--format", "json"
    )
    assert result.json["compressors"][0]["power_w"] == approx(100e3, rel=0.005)
    assert "blow-off" not in {finding["code"] for finding in result.json["findings"]}

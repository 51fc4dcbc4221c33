import csv
import math

import numpy as np
import pytest
from pytest import approx

import ringmain
from ringmain.equipment import ventilation_flow
from ringmain_rateau import laws

RPM = math.pi / 30
KEYS = {"flow_m3_s", "pressure_pa", "power_w", "efficiency", "mu", "delta"}


def test_the_similarity_example(run, examples):
    done = run("fan", examples / "fan-similarity.toml", "--format", "json")
    assert (done.code, done.json["findings"], len(done.json["curve"])) == (0, [], 5)
    expected = {"flow_m3_s": 0.366, "pressure_pa": 2620, "power_w": 1198}
    expected |= {"efficiency": 0.80, "mu": 0.615, "delta": 0.151}
    for point in (done.json["curve"][2], done.json["operating_point"]):
        assert {key: point[key] for key in KEYS} == approx(expected, rel=0.005)


def test_carbon_dioxide_from_its_state(examples):
    text = (examples / "fan-similarity.toml").read_text()
    state = 'inlet_pressure = "2 bar(a)"\ninlet_temperature = "100 degC"'
    text = text.replace('density = "2.837 kg/m3"', state)
    text += '[gas]\nmodel = "custom"\nmolar_mass = "44.01 g/mol"\nviscosity = "1.8e-5 Pa s"\n'
    assert ringmain.fan(ringmain.loads(text)).curve[2].pressure_pa == approx(2620, rel=0.005)


@pytest.mark.parametrize(
    ("mu", "delta", "pressure", "flow"), [(0.615, 0.151, 743, 0.1067), (0.15, 1.2, 181, 0.848)]
)
def test_300_mm_wheels_at_2000_rpm(mu, delta, pressure, flow):
    assert laws.pressure_of(mu, 0.15, 2000 * RPM, 1.225) == approx(pressure, rel=0.005)
    assert laws.flow_of(delta, 0.15, 2000 * RPM) == approx(flow, rel=0.005)


def test_the_ventilation_figures():
    assert ventilation_flow(30e3, 1004.5, 10) == approx(2.986, rel=0.005)
    assert laws.shaft_power(2.78, 800, 0.73) == approx(3047, rel=0.005)


@pytest.fixture
def real_fans(reference_data):
    fans = {}
    with (reference_data / "fans" / "modelica_buildings_fans.csv").open() as file:
        for name, *numbers in list(csv.reader(file))[1:]:
            fans.setdefault(name, []).append(list(map(float, numbers)))
    return {name: np.array(rows).T for name, rows in fans.items()}


def test_four_real_fans_obey_the_similarity_laws(real_fans, study, fan_keys):
    assert len(real_fans) == 4
    for rpm, *points in real_fans.values():
        flow, pressure, power = points
        fan = fan_keys(*(column.tolist() for column in points), speed=f"{rpm[0]} rpm")
        duty = f'diameter = "750 mm"\nspeed = "{0.6 * rpm[0]} rpm"\ndensity = "0.9 kg/m3"'
        curve = study(f"[fan]\n{fan}[duty]\n{duty}").curve
        assert [p.flow_m3_s for p in curve] == approx(flow * 0.6 * 1.5**3)
        assert [p.pressure_pa for p in curve] == approx(pressure * 0.75 * 0.9**2, abs=1e-6)
        assert [p.power_w for p in curve] == approx(power * 0.75 * 0.6**3 * 1.5**5)


def test_one_real_size_predicts_the_next(real_fans, study, fan_keys):
    _, *small = real_fans["Greenheck 12 BIDW"]
    _, flow, pressure, power = real_fans["Greenheck 15 BIDW"][:, 2]
    fan = fan_keys(*(column.tolist() for column in small), diameter="12.25 in", speed="4250 rpm")
    system = f'system = {{ flow = "{flow} m3/s", pressure = "{pressure} Pa" }}'
    result = study(f'[fan]\n{fan}[duty]\ndiameter = "15 in"\nspeed = "3900 rpm"\n{system}')
    assert result.operating_point.flow_m3_s == approx(flow, rel=0.01)
    assert result.operating_point.power_w == approx(power, rel=0.01)


def test_the_measur_conversion(reference_data, study):
    path = reference_data / "fans" / "measur_fan_curve_conversion.csv"
    data = np.loadtxt(path, delimiter=",", skiprows=1).T
    curve = study(f"""
        [fan]
        kind = "rateau"
        speed = "1180 rpm"
        density = "0.0308 lb/ft3"
        flow = {{ unit = "cfm", values = {data[0].tolist()} }}
        pressure = {{ unit = "inH2O", values = {data[1].tolist()} }}
        power = {{ unit = "hp", values = {data[2].tolist()} }}
        [duty]
        speed = "1187 rpm"
        density = "0.0332 lb/ft3"
    """).curve
    assert [p.flow_m3_s / 4.719474e-4 for p in curve] == approx(data[3], rel=0.01)
    assert [p.pressure_pa / 249.089 for p in curve] == approx(data[4], rel=0.01)
    assert [p.power_w / 745.7 for p in curve] == approx(data[5], rel=0.01)
    assert curve[0].mu is None


def test_interpolation_adds_no_hump(study, fan_keys):
    result = study("[fan]\n" + fan_keys(pressure=(500, 500, 499, 100, 90)))
    drawn = result.plots()[0].series[0].y
    assert np.all(np.diff(drawn) <= 1e-9)
    assert (drawn[0], drawn[-1]) == approx((500, 90))


def test_the_density_is_the_tested_one_until_the_file_gives_a_gas(study, fan_keys):
    fan = "[fan]\n" + fan_keys(density="0.6 kg/m3", stall_flow="1 m3/s")
    assert study(fan).curve[0].pressure_pa == approx(1000)
    assert [finding.code for finding in study(fan).findings] == ["tested-density"]
    hot = study(f'[site]\ntemperature = "40 degC"\n{fan}')
    assert hot.curve[0].pressure_pa == approx(1000 * 101325 / (287.05 * 313.15) / 0.6)
    assert not hot.findings
    assert not study(f'{fan}[duty]\ndensity = "0.6 kg/m3"').findings


def test_a_stall_margin_that_rests_on_nothing_is_flagged(study, fan_keys):
    for keys, said in (({}, True), ({"pressure": (700, 750, 500, 250, 0)}, False)):
        findings = study(f"[fan]\n{fan_keys(**keys)}").findings
        assert ("no-stall-point" in {finding.code for finding in findings}) == said


def test_humid_air_is_lighter(study, fan_keys):
    props = pytest.importorskip("CoolProp.CoolProp").HAPropsSI
    result = study(f'[site]\ntemperature = "40 degC"\nhumidity = "90 %"\n[fan]\n{fan_keys()}')
    volume = props("Vha", "T", 313.15, "P", 101325, "R", 0.9)
    assert result.duty.density_kg_m3 == approx(1 / volume, rel=1e-3)


@pytest.mark.parametrize(("rpm", "found"), [(6700, False), (6800, True)])
def test_a_pressure_ratio_above_the_limit_is_a_finding(study, fan_keys, rpm, found):
    result = study(f'[fan]\n{fan_keys()}[duty]\nspeed = "{rpm} rpm"')
    assert ("pressure-ratio" in [finding.code for finding in result.findings]) == found


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"power": (900, 900, 900, 900, 900)}, "power: point 3 implies an efficiency of 1.11"),
        ({"power": (1500, 1500)}, "power: has 2 values, but flow has 5"),
        ({"pressure": (9, 8, 7, 6)}, "pressure: has 4 values"),
        ({"flow": (0, 1, 1, 3, 4)}, "flow: point 3 repeats"),
        ({"flow": (1, 2), "pressure": (2, 1)}, "at least 3 points"),
        ({"power": (0, 1500, 1500, 1500, 1500)}, "above zero"),
        ({"pressure": (0, 0, 0, 0, 0)}, "never above zero"),
        ({"radius": "250 mm"}, "remove one"),
        ({"stall_flow": "9 m3/s"}, "between the curve's first and last"),
        ({"flow": (0, 1, 4), "pressure": (1000, 990, 0)}, "between two points"),
    ],
)
def test_an_impossible_curve_exits_2(cli, fan_keys, keys, words):
    done = cli("[fan]\n" + fan_keys(**keys))
    assert done.code == 2
    assert words in " ".join(done.err.split())


CSV_FAN = '[fan]\nkind = "rateau"\nspeed = "900 rpm"\ndensity = "1.2 kg/m3"\ncurve = "./c.csv"'


def test_a_spreadsheet_with_efficiencies_by_falling_flow(cli, tmp_path):
    rows = "Flow [l/s];Static pressure [kPa];Efficiency [%]\n3000;0,2;50\n2000;0,4;80\n1000;0,5;50"
    (tmp_path / "c.csv").write_text(rows)
    assert [point["power_w"] for point in cli(CSV_FAN).json["curve"]] == approx([1000, 1000, 1200])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("flow (m3/s),pressure (Pa),power (W)\n1,9,90\n2,8,\n3,7,90", 'row 3, column "power (W)"'),
        ("flow (m3/s),pressure (Pa),power (W)\n1,9,90\n2,8,9\n3,7,90", "efficiency of 1.78"),
        ("flow (m3/s),pressure (Pa)\n1,9\n2,8\n3,7", "no power column"),
        ("flow,pressure,power\n1,9,90\n2,8,90\n3,7,90", "no unit"),
    ],
)
def test_a_bad_spreadsheet_exits_2(cli, tmp_path, rows, words):
    (tmp_path / "c.csv").write_text(rows)
    done = cli(CSV_FAN)
    assert done.code == 2
    assert "c.csv" in "".join(done.err.split())
    assert words in " ".join(done.err.split())

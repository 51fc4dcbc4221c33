"""Unless it says otherwise, a test's fan is the straight line dp = 1000 - 250 Q."""

import math

import fluids
import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq, fsolve

from ringmain_rateau import laws

HUMP = {"flow": (0, 1, 2, 3, 4), "pressure": (800, 950, 1000, 800, 0), "power": [3000] * 5}


def parabola(k, static=0):
    return f'system = {{ flow = "1 m3/s", pressure = "{static + k} Pa", static = "{static} Pa" }}\n'


def root(k, slope, head):
    """The root of k Q^2 = head - slope Q."""
    return (math.sqrt(slope**2 + 4 * k * head) - slope) / (2 * k)


def codes(result):
    return {finding.code for finding in result.findings}


@pytest.mark.parametrize(
    ("duty", "flow"),
    [
        ("", root(100, 250, 800)),
        ('count = 3\narrangement = "parallel"', root(100, 250 / 3, 800)),
        ('count = 2\narrangement = "series"', root(100, 500, 1800)),
        ('arrangement = "series"\npartner = [{ speed = "3000 rpm" }]', None),
        ('arrangement = "series"\npartner = [{ speed = "1200 rpm" }]', root(100, 450, 1440)),
    ],
)
def test_against_the_closed_form(study, fan_keys, duty, flow):
    point = study(f"[fan]\n{fan_keys()}[duty]\n{parabola(100, 200)}{duty}").operating_point
    if flow is None:  # the slower fan would be blown through, past the end of its curve
        assert point is None
    else:
        assert (point.flow_m3_s, point.pressure_pa) == approx((flow, 200 + 100 * flow**2), rel=1e-5)


def test_unlike_fans_in_parallel(study, fan_keys):
    other = fan_keys(flow=(0, 1, 2), pressure=(800, 400, 0), power=(700, 700, 700))
    duty = f'[duty]\n{parabola(50)}arrangement = "parallel"\n[[duty.partner]]\n[duty.partner.fan]\n'
    result = study(f"[fan]\n{fan_keys()}{duty}{other}")
    flow = root(50, 1 / 0.0065, 6 / 0.0065)  # Q = (4 - p / 250) + (2 - p / 400)
    pressure = 50 * flow**2
    assert [fan.flow_m3_s for fan in result.fans] == approx(
        [4 - pressure / 250, 2 - pressure / 400], rel=1e-5
    )
    assert result.operating_point.power_w == approx(2200)
    assert result.operating_point.efficiency == approx(flow * pressure / 2200, rel=1e-5)


def test_a_humped_fan_on_a_static_head_has_an_unstable_point(study, fan_keys):
    result = study(f"[fan]\n{fan_keys(**HUMP)}[duty]\n{parabola(5, 880)}")
    assert [point.stable for point in result.intersections] == [True, False]
    assert result.operating_point.flow_m3_s > 2 > result.intersections[1].flow_m3_s
    assert result.ok
    assert "several-points" in codes(result)


@pytest.mark.parametrize(("k", "static", "count"), [(40, 0, 1), (70, 0, 2), (5, 850, 3)])
def test_every_state_of_two_humped_fans_is_found(study, fan_keys, k, static, count):
    """Against Newton's method on the two fans' own equations, from many starts."""
    curve = PchipInterpolator(HUMP["flow"], HUMP["pressure"])

    def gap(flows):
        return curve(flows) - static - k * sum(flows) ** 2

    states = set()
    for start in np.random.default_rng(1).uniform(0, 4, (120, 2)):
        flows = fsolve(gap, start, full_output=True)[0]
        if np.abs(gap(flows)).max() < 1e-6 and min(flows) >= 0 and max(flows) <= 4:
            states.add(tuple(np.sort(flows).round(4)))
    duty = f'[duty]\ncount = 2\narrangement = "parallel"\n{parabola(k, static)}'
    found = study(f"[fan]\n{fan_keys(**HUMP)}{duty}").intersections
    assert len(states) == count
    ours = sorted(sorted(point.fan_flows_m3_s) for point in found)
    assert np.array(ours) == approx(np.array(sorted(states)), abs=1e-3)
    for point in found:
        flows = np.array(point.fan_flows_m3_s)
        growth = np.array([gap(flows + step) - gap(flows) for step in 1e-6 * np.eye(2)])
        assert point.stable == (np.linalg.eigvals(growth).real.max() < 0)


def test_on_a_level_stretch_nothing_holds_the_split_between_fans(study, fan_keys):
    fan = fan_keys(pressure=(500, 500, 500, 250, 0))
    result = study(f'[fan]\n{fan}[duty]\ncount = 2\narrangement = "parallel"\n{parabola(125)}')
    (point,) = result.intersections
    assert (point.flow_m3_s, point.stable) == (approx(2, rel=1e-4), False)
    assert "unstable" in codes(result)


def test_stall_is_flagged(study, fan_keys):
    result = study(f"[fan]\n{fan_keys(**HUMP)}[duty]\n{parabola(950)}")
    assert result.operating_point.stall_margin == approx(-1, rel=1e-4)
    assert "stall" in codes(result)


PART = {"flow": (1, 2, 3), "pressure": (750, 500, 250)}


@pytest.mark.parametrize(("k", "flow"), [(750, 1), (250 / 9, 3)])
def test_the_ends_of_the_curve_are_on_it(study, fan_keys, k, flow):
    result = study(f"[fan]\n{fan_keys(**PART)}[duty]\n{parabola(k)}")
    assert result.operating_point.flow_m3_s == approx(flow)


@pytest.mark.parametrize(
    ("duty", "words"),
    [
        (parabola(20), "last point, 10,800 m3/h at 250 Pa"),
        (parabola(900), "750 Pa at its first point, 3600 m3/h"),
        (parabola(1, 2000), "first point"),
        (parabola(300) + 'arrangement = "parallel"\npartner = [{ speed = "1200 rpm" }]', "480 Pa"),
        (parabola(30) + 'arrangement = "parallel"\npartner = [{ speed = "500 rpm" }]', "in common"),
    ],
)
def test_a_duty_beyond_the_curve_exits_1_and_names_the_limit(cli, fan_keys, duty, words):
    done = cli(f"[fan]\n{fan_keys(**PART)}[duty]\n{duty}")
    finding = done.json["findings"][0]
    assert (done.code, finding["code"]) == (1, "beyond-curve")
    assert words in finding["message"]
    assert done.json["operating_point"]["flow_m3_s"] is None
    assert len(done.json["curve"]) == 3


def test_a_short_flow_fails_and_gives_the_speed_that_serves(study, fan_keys):
    result = study(f'[fan]\n{fan_keys()}[duty]\nflow = "4 m3/s"\npressure = "2000 Pa"')
    assert not result.ok
    assert "short-flow" in codes(result)
    assert result.duty.speed_rad_s == approx(3000 * math.pi / 30)


def test_overspeed_fails(study, fan_keys):
    result = study(f'[fan]\n{fan_keys(max_tip_speed="50 m/s")}[duty]\nspeed = "1950 rpm"')
    assert not result.ok
    assert "1910 rpm" in result.findings[0].message


def test_losses_in_series_and_parallel(study, fan_keys):
    def loss(k):
        return f'{{ flow = "1 m3/s", pressure = "{k} Pa" }}'

    system = f"system.series = [{loss(30)}, {{ parallel = [{loss(100)}, {loss(400)}] }}]"
    result = study(f"[fan]\n{fan_keys()}[duty]\n{system}")
    flow = root(30 + 400 / 9, 250, 1000)
    assert [part.flow_m3_s for part in result.losses] == approx(
        [flow, flow * 2 / 3, flow / 3], rel=1e-5
    )
    assert laws.series_resistance([30, laws.parallel_resistance([100, 400])]) == approx(670 / 9)


def test_ducts_in_parallel_against_fluids(study, fan_keys):
    def drop(flow, bore):
        speed = flow / (math.pi / 4 * bore**2)
        factor = fluids.friction_factor(1.2 * speed * bore / 1.813e-5, 1.5e-4 / bore)
        return (factor * 50 / bore + 2) * 1.2 * speed**2 / 2

    def flows(pressure):
        return [brentq(lambda q, d=d: drop(q, d) - pressure, 0.01, 9) for d in (0.2, 0.35)]

    duct = '{{ diameter = "{} mm", length = "50 m", roughness = "0.15 mm", k = 2 }}'.format
    result = study(f"[fan]\n{fan_keys()}[duty]\nsystem.parallel = [{duct(200)}, {duct(350)}]")
    pressure = brentq(lambda p: 1000 - 250 * sum(flows(p)) - p, 100, 900)
    assert [part.flow_m3_s for part in result.losses] == approx(flows(pressure), rel=1e-3)


@pytest.mark.parametrize(
    ("duty", "words"),
    [
        ("count = 2", "arrangement: is missing"),
        ('flow = "1 m3/s"', "pressure: is missing"),
        ('system = { flow = "1 m3/s" }', "system.pressure: is missing"),
        ('system = { flow = "1 m3/s", pressure = "5 Pa", static = "9 Pa" }', "includes static"),
        ('system = { diameter = "1 m", length = "5 m" }', "roughness: is missing"),
        ('system = { diameter = "1 m", k = 1, flow = "1 m3/s" }', "does not go with flow"),
        ("system = { k = 1 }", "width and height"),
    ],
)
def test_a_bad_duty_exits_2(cli, fan_keys, duty, words):
    done = cli(f"[fan]\n{fan_keys()}[duty]\n{duty}")
    assert done.code == 2
    assert words in " ".join(done.err.split())

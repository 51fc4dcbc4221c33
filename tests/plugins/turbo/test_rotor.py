import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ringmain_turbo import rotor


@pytest.mark.parametrize(
    ("name", "speed"),
    [
        ("malleable-iron", 220), ("ductile-iron", 240), ("bronze", 267), ("nickel-bronze", 298),
        ("17-4PH", 407), ("35NCD16", 407), ("A-U2GN", 408), ("maraging-steel", 481), ("TA6V", 500),
        ("carbon-fibre", 803), ("glass-fibre", 946), ("aramid-fibre", 1163),
    ],
)  # fmt: skip
def test_limit_speed_of_a_ring(name, speed):
    material = rotor.Material(name=name)
    assert rotor.limit_speed(material.strength, material.density) == approx(speed, rel=0.005)


def test_stress_factors():
    assert rotor.disc_stress_factor(0.27, 1) == approx(1)
    assert rotor.disc_stress_factor(0.27, 0.01) == approx(0.82, rel=0.01)
    assert rotor.disc_stress_factor(0.27) == approx(0.41, rel=0.01)
    assert rotor.blade_stress_factor(0.5, 0.5) == approx(0.25)
    assert rotor.limit_speed(1, 1, 0.25) == approx(2)


def test_a_rim_load_follows_lame():
    assert rotor.disc_stress_factor(0.3, 0.5, 0.3) - rotor.disc_stress_factor(0.3, 0.5) == approx(
        0.8
    )
    assert rotor.disc_stress_factor(0.3, 0, 0.3) - rotor.disc_stress_factor(0.3) == approx(0.3)


def test_von_mises():
    assert rotor.von_mises(7, 7, 7) == 0
    assert rotor.von_mises(1, -1) == approx(math.sqrt(3))


@given(st.floats(0.2, 0.9), st.floats(0.05, 1))
def test_blade_stress_is_the_peak_of_the_integrated_force(hub, taper):
    x = np.linspace(1, hub, 4001)
    section = x ** (-math.log(taper) / math.log(hub))
    load = section * x
    force = np.cumsum((load[1:] + load[:-1]) / 2 * -np.diff(x))
    assert rotor.blade_stress_factor(hub, taper) == approx(max(force / section[1:]), rel=1e-4)


def test_blade_modes():
    assert rotor.blade_frequencies(1, 1, 1, 1, 1) == approx([3.52, 22, 61.7, 121, 200], rel=0.005)


def test_the_example(run, examples, rpm):
    found = run("turbo", examples / "turbo-rotor.toml", "--format", "json").json
    shaft = found["shaft"]
    assert shaft["critical_speed_rad_s"] == approx(4960 * rpm, rel=0.01)
    assert shaft["critical_amplitude_m"] == approx(2e-6 * 20)
    r = 9000 / 4960
    assert shaft["amplitude_m"] == approx(2e-6 * r**2 / math.hypot(1 - r**2, r / 20), rel=0.005)
    assert found["disc"]["stress_pa"] == approx(0.82 * 7850 * 226.2**2, rel=0.01)
    first = 3.516 * math.sqrt(75e9 * 1.4e-8 / (2700 * 1e-3 * 0.1**4)) / math.tau
    tapered, second = (mode["frequency_hz"] for mode in found["blade_modes"][:2])
    assert first < tapered < 1.2 * first
    assert second == approx(first * 22.034 / 3.516, rel=1e-4)
    assert found["bearings"]["thrust_n"] == approx(0.1 * math.pi * 0.24**2 * 53e3)
    assert found["bearings"]["peak_load_n"] == approx(110 * 9.80665)


def test_the_oil_film_is_taken_at_the_critical_speed_itself():
    speed = rotor.critical_speed(110, 4.6e7, bearing_per_speed=8e4)
    assert rotor.critical_speed(110, 4.6e7, bearing=8e4 * speed) == approx(speed)


def test_an_overhung_wheel_lifts_the_far_bearing():
    assert rotor.bearing_loads(1 / 9.80665, 0.3, -0.3) == approx((2, -1))


@pytest.mark.parametrize(
    ("old", "new", "status", "code"),
    [
        ('"9000 rpm"', '"13000 rpm"', 1, "overstress"),
        ('"9000 rpm"', '"5200 rpm"', 0, "near-critical-speed"),
        ('"14000 mm4"', '"2300 mm4"', 0, "blade-resonance"),
    ],
)
def test_findings(run, changed, old, new, status, code):
    result = run("turbo", changed("rotor", (old, new)), "--format", "json")
    assert result.code == status
    assert code in {finding["code"] for finding in result.json["findings"]}


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        ('"17-4PH"', '"TA6"', 'did you mean "TA6V"'),
        ('"17-4PH"', '"TA6V"', "needs poisson"),
        ('bore = "50 mm"', 'bore = "500 mm"', "less than diameter"),
        ("damping_ratio = 0.025", "", "eccentricity needs it"),
    ],
)
def test_bad_input(run, changed, old, new, cure):
    result = run("turbo", changed("rotor", (old, new)))
    assert result.code == 2
    assert cure in " ".join(result.err.split())

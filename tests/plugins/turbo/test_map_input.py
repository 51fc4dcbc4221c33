import subprocess
import sys

import pytest
from pytest import approx

HEADS = "x,9000\n9000,40\n11000,37\n13000,30\nx,11000\n11000,60\n14000,55\n16000,45\n"
SHARES = "x,9000\n9000,0.8\n11000,0.82\n13000,0.7\nx,11000\n11000,0.8\n14000,0.81\n16000,0.7\n"
POINTS = (
    "speed (rpm),volume_flow (m3/h),head (kJ/kg),efficiency (%)\n"
    "11000,14000,55,81\n9000,9000,40,80\n9000,13000,30,70\n9000,11000,37,82\n"
    "11000,11000,60,80\n11000,16000,45,70\n"
)
START = """format = 1
[turbo.compressor]
kind = "turbo-map"
speed = "10000 rpm"
[turbo.compressor.map]
gas = "air"
basis = "polytropic"
inlet_pressure = "1.01325 bar(a)"
inlet_temperature = "20 degC"
"""
BLOCKS = 'head_file = "h.csv"\nefficiency_file = "e.csv"\nflow_unit = "m3/h"\nhead_unit = "kJ/kg"\n'


@pytest.fixture
def study(run, tmp_path):
    def call(source, name="", old="", new=""):
        files = {"a.toml": START + source, "h.csv": HEADS, "e.csv": SHARES, "p.csv": POINTS}
        if name:
            assert old in files[name]
            files[name] = files[name].replace(old, new)
        for each, text in files.items():
            (tmp_path / each).write_text(text)
        return run("turbo", tmp_path / "a.toml", "--format", "json")

    return call


def test_both_layouts_give_the_same_map(study):
    blocks, points = study(BLOCKS).json["map"], study('file = "p.csv"').json["map"]
    assert points == [approx(row) for row in blocks]
    assert (blocks[0]["volume_flow_m3_s"], blocks[0]["head_j_kg"]) == approx((2.5, 40e3))


def test_titles_and_notes_are_skipped(study):
    plain = study(BLOCKS).json["map"]
    assert study(BLOCKS, "h.csv", "x,9000", "Section 1\nflow,head\nx,9000").json["map"] == plain
    noted = study(
        'file = "p.csv"', "p.csv", "(%)\n11000,14000,55,81", "(%),Notes\n11000,14000,55,81,ok"
    )
    assert noted.json["map"] == [approx(row) for row in plain]


@pytest.mark.parametrize(
    ("name", "old", "new", "cure"),
    [
        ("e.csv", "0.82", "82", "row 3, column B: 82 is an efficiency above 1"),
        ("e.csv", "x,11000", "x,12000", "has no line at 11000 rpm"),
        ("e.csv", "9000,0.8\n", "10900,0.8\n", "covers too few of the flows"),
        ("h.csv", "11000,37", "11000,", "row 3, column B: must be a number"),
        ("h.csv", "11000,37\n", "", "at least 3 points"),
        ("h.csv", "11000,37", "9000,37", "must rise"),
        ("h.csv", "x,11000", "x,9000", "second line at 9000 rpm"),
        ("h.csv", "x,9000\n", "", 'a row like "x,9000"'),
        ("a.toml", '"m3/h"', '"kW"', "flow_unit"),
        ("a.toml", '"kJ/kg"', '"MJ/kg"', "check the head's unit"),
        ("a.toml", '"air"', '"aer"', "gas model"),
        ("a.toml", '"h.csv"', '"none.csv"', "cannot be read"),
        ("a.toml", 'inlet_temperature = "20 degC"', "", "inlet_pressure needs it"),
        ("a.toml", '"10000 rpm"', '"10000 rpm"\nregulation = "inlet-vanes"', "has no lines"),
        ("a.toml", '"10000 rpm"', '"10000 rpm"\ndiameter = "1 m"', "add map.diameter"),
    ],
)
def test_bad_blocks(study, name, old, new, cure):
    result = study(BLOCKS, name, old, new)
    assert result.code == 2
    assert cure in " ".join(result.err.split())


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        (",82", ",102", "at most 100 %"),
        (",82", ",", "is empty"),
        (",82", ",0.82", "below 5 %"),
        ("head (", "heed (", 'did you mean "head"'),
        ("volume_flow (m3/h)", "corrected_flow (kg/s)", "give volume_flow"),
        ("13000,30", "13000,50", "must fall towards choke"),
    ],
)
def test_bad_points(study, old, new, cure):
    result = study('file = "p.csv"', "p.csv", old, new)
    assert result.code == 2
    assert cure in " ".join(result.err.split())


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        ("[78, 82, 83, 78, 66]", "[78, 82, 103, 78, 66]", "at most 100 %"),
        ("1.45, 1.34]", "1.45]", "has 4 values and corrected_flow has 5"),
        ("[2.7, 3.4,", "[3.4, 2.7,", "point 2"),
        ('"11600 rpm"', '"9000 rpm"', "two lines at one speed"),
        ('basis = "isentropic"', "", "basis"),
    ],
)
def test_bad_lines(run, changed, old, new, cure):
    result = run("turbo", changed("similarity", (old, new)))
    assert result.code == 2
    assert cure in " ".join(result.err.split())


def test_a_duty_at_or_below_the_inlet_pressure_is_bad_input(run, changed):
    result = run("turbo", changed("regulation", ('"1.9 bar(a)"', '"0.9 bar(a)"')))
    assert result.code == 2
    assert "duty.pressure" in result.err


def test_the_kind_loads_no_design_code():
    code = "import sys, ringmain_turbo as t; t.ringmain_kinds(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "ringmain_turbo._machine._kind" in loaded
    for heavy in ("scipy", "turbo.meanline", "turbo.rotor", "_machine._running", "ringmain.tables"):
        assert heavy not in loaded

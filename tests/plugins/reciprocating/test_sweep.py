from dataclasses import replace

import pytest
from pytest import approx

import ringmain


@pytest.mark.parametrize(
    ("sweep", "edit"),
    [
        ("bore=150 mm", ("180 mm", "150 mm")),
        ("bore[4]=7.5 in", ('"180 mm"]', '"7.5 in"]')),
        ("speed[2]=1000 rpm", ("1500 rpm", "1000 rpm")),
        ("engine.efficiency=25 %", ("35 %", "25 %")),
        ("max_stage_ratio=3.5", ("ratio = 4", "ratio = 3.5")),
        ("gas.gamma=1.25", ("gamma = 1.3", "gamma = 1.25")),
        ("gas.model=aga", ("papay", "aga")),
        ("discharge_pressure=50 barg", ('e_pressure = "45 bar(a)', 'e_pressure = "50 bar(g)')),
    ],
)
def test_a_case_equals_the_edited_file(pump, sweep, edit):
    site = ("[gas]", '[site]\naltitude = "2000 m"\n[gas]')
    [case], direct = pump(site, sweep=sweep).cases, pump(site, edit)
    assert (case.duration_s, case.fuel_kg) == approx((direct.duration_s, direct.fuel_kg))


def test_two_sweeps_make_a_grid_and_report_progress(pump):
    steps = []
    sweeps = ["length=10..20 km:3", "count=1,2"]
    result = pump(sweep=sweeps, progress=lambda *step: steps.append(step))
    assert [case.name for case in result.cases[:3]] == ["10 km, 1", "10 km, 2", "15 km, 1"]
    assert steps == [(n, 6) for n in range(1, 7)]
    assert (result.selected, result.duration_s) == ("10 km, 2", result.cases[1].duration_s)
    assert [list(series.x) for series in result.plots()[0].series] == [[10, 15, 20]] * 2


def test_one_good_case_passes_and_none_fails(command):
    flags = ("--format", "json", "--sweep", "bore[4]=170,240 mm")
    some = command(keys='target_pressure = "4 bar(a)"', flags=flags)
    assert (some.code, [case["ok"] for case in some.json["cases"]]) == (0, [True, False])
    first, *others = some.json["findings"]
    assert (first["code"], first["severity"]) == ("cases-fail", "warning")
    assert '"240 mm"' in first["message"]
    assert any("With 240 mm" in other["message"] for other in others)
    none = command(keys='target_pressure = "2 bar(a)"', flags=flags)
    assert (none.code, none.json["selected"]) == (1, "170 mm")
    assert none.json["final_pressure_pa"] == none.json["cases"][0]["final_pressure_pa"]


@pytest.mark.parametrize(
    ("keys", "sweep", "words"),
    [
        ("", "bore[4]=140,180 mm", "No target_pressure is set"),
        ("", "bore[4]=140,180 mm", "end at different pressures"),
        ('target_pressure = "4 bar(a)"', "bore[4]=140,180 mm", "Only 1 of 2 cases meets"),
        ('target_pressure = "4 bar(a)"', "count=1,2", "meets every limit. The quickest, 2,"),
        ("", "pressure=2,3 bar(a)", "No unit can start in any case"),
    ],
)
def test_the_report_says_what_a_pass_means(command, keys, sweep, words):
    assert words in " ".join(command(keys=keys, flags=("--sweep", sweep)).out.split())


def test_units_compared(run, examples):
    path = examples / "pumpdown-units.toml"
    found = run("pumpdown", path, "--compare", "--format", "json").json
    assert [(c["name"], c["ok"]) for c in found["cases"]] == [("small", False), ("large", True)]
    assert [c["peak_shaft_power_w"] for c in found["cases"]] == approx([500e3, 700e3])
    swept = ringmain.pumpdown(ringmain.load(path), sweep="unit[2].compressor.bores[4]=180 mm")
    assert swept.duration_s == approx(ringmain.pumpdown(ringmain.load(path)).duration_s)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--compare"], "two units or more"),
        (["--sweep", "length"], "needs a key and its values"),
        (["--sweep", "lenght=1,2 km"], 'did you mean "length"'),
        (["--sweep", "length=1..2"], "has no unit"),
        (["--sweep", "length=1 m..2 km"], "in one unit"),
        (["--sweep", "length=1,500 m, 2,500 m"], "a unit on every value"),
        (["--sweep", "length=1,,2 km"], "empty value"),
        (["--sweep", "length=-1..2 km"], "with --sweep at length = -1 km"),
        (["--sweep", "length=1..2 km:1001"], "from 2 to 1000"),
        (["--sweep", "length=1..2 km:40", "--sweep", "bore=1..2 m:40"], "limit is 1,000"),
        (["--sweep", "length=1,2 km", "--sweep", "length=3,4 km"], "twice"),
        (["--sweep", "bore[5]=100,120 mm"], "past the end"),
        (["--sweep", "length.x=1,2"], "not a table"),
        (["--sweep", "discharge_pressure=40,50 bar"], "gauge or absolute"),
    ],
)
def test_a_bad_sweep_exits_2(command, flags, words):
    result = command(flags=flags)
    assert result.code == 2
    assert words in result.err


def test_a_plant_changed_in_python_is_swept_as_it_now_is(examples):
    plant = ringmain.load(examples / "pumpdown.toml")
    job = plant.sections["pumpdown"]
    short = replace(plant, sections={"pumpdown": job.model_copy(update={"diameter": 0.3})})
    written = plant.changed(set={"pumpdown": {"diameter": "0.3 m"}})
    swept = [ringmain.pumpdown(p, sweep="length=1,2 km").to_dict() for p in (short, written, plant)]
    assert swept[0] == swept[1] != swept[2]

"""The cures of a failing plant, and the savings of one that passes, followed to the letter."""

import dataclasses
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import ringmain
from ringmain_cures._plan import Plan

PLANTS = Path(__file__).with_name("plants")
SUPPLY = {"name": "s", "node": "a", "pressure": "8 bar(a)"}
SCREW = {"name": "K", "model": "generic/Screw 37-7.5", "node": "a", "load": "6.5 bar(g)"}


def pipe(bore=50, ends="ab", **more):
    sizes = {"length": "50 m", "diameter": f"{bore} mm", "roughness": "0.05 mm"}
    return {"name": ends, "from": ends[0], "to": ends[1]} | sizes | more


def user(node, flow="0.05 kg/s", need="6 bar(a)", **more):
    return {"name": node.upper(), "node": node, "flow": flow, "min_pressure": need} | more


def said(result):
    return {finding.code: finding for finding in result.findings}


def written(cure):
    return {(change.name, change.key): change.value for change in cure.changes}


@pytest.fixture
def cured(saved, followed):
    """The result of a plant that fails, once each of its cures is seen to pass."""

    def check(path=None, *, sheet=False, **tables):
        path = path or saved(tables, sheet=sheet)
        result = ringmain.check(ringmain.load(path))
        assert not result.ok
        assert all(followed(path, cure["changes"]).ok for cure in result.to_dict()["cures"])
        return result

    return check


def settings_in(text):
    """The changes that sentences such as "Set A and B to load at ..." ask for."""
    for names, values in re.findall(r"Set (.+?) to (.+?)\.(?= [A-Z]|$)", text):
        pairs = re.findall(r"(\w*load) at ([\d.]+ \S+)", values) or [("pressure", values)]
        for name in re.split(", | and ", names):
            for key, value in pairs:
                table = "regulator" if key == "pressure" else "compressor"
                yield {"table": table, "name": name, "key": key, "value": value}


def printed(run, path, units, start):
    text = " ".join(run("check", path, "--units", units).out.split())
    return re.search(rf"{start}[^:]*: (Set .+?) (?:The plant|That still)", text)[1]


def test_one_hose_comes_before_raising_the_plant(cured):
    result = cured(PLANTS / "one-hose.toml")
    hose, raising = result.cures
    assert written(hose) == {("hose", "diameter"): "13 mm"}
    assert (said(result)["enlarge-pipe"].subject, hose.power_change_w) == ("hose", approx(0, abs=1))
    assert written(raising) == {("C", "load"): "8.6 bar(g)", ("C", "unload"): "9.3 bar(g)"}
    # Isentropic work from 1.013 bar(a), to 9.613 over that to 7.813.
    more = ((9.613 / 1.013) ** (2 / 7) - 1) / ((7.813 / 1.013) ** (2 / 7) - 1) - 1
    assert raising.power_change_w / result.totals.power_w == approx(more, abs=0.02)
    assert "bore" not in said(result)["high-velocity"].message


@pytest.mark.parametrize("units", ["metric", "us"])
def test_flow_controllers_rise_together_as_printed(run, cured, followed, units):
    path = PLANTS / "cure-raise.toml"
    assert {name for name, _ in written(cured(path).cures[0])} == {"PFC0", "PFC1"}
    row = re.search(
        r"(?s)\n   1  (Set .+?)\n(?:   2|The)", run("check", path, "--units", units).out
    )
    summary = " ".join(re.sub(r"(?m)(  +[-\d.]+)+ *$", "", row[1]).split())
    changes = list(settings_in(summary))
    assert len(changes) == 2 and followed(path, changes).ok


@pytest.mark.parametrize("units", ["metric", "us"])
def test_a_lower_pressure_names_each_machine_and_serves_as_printed(run, followed, units):
    path = PLANTS / "cure-lower.toml"
    changes = list(settings_in(printed(run, path, units, "info")))
    before, after = ringmain.check(ringmain.load(path)), followed(path, changes)
    assert {change["name"] for change in changes} == {"C1", "C2"} and after.ok
    saving = float(re.search(r"saves ([\d.]+) kW", said(before)["lower-pressure"].message)[1])
    assert before.totals.power_w - after.totals.power_w == approx(1e3 * saving, rel=0.01)


def test_two_rooms_are_cured_by_raising_every_machine(cured):
    """C3 must load while its room is at 7.62 bar(g), where U2 has just enough, plus 0.1 bar."""
    result = cured(PLANTS / "no-setting.toml")
    loads = [value for (_, key), value in written(result.cures[-1]).items() if key == "load"]
    assert loads == ["8.35 bar(g)", "8.15 bar(g)", "7.95 bar(g)", "7.75 bar(g)"]
    assert "no-setting" not in said(result)


def test_a_choked_pipe_goes_up_as_many_sizes_as_it_takes(cured, saved):
    tables = {"supply": [SUPPLY], "consumer": [user("b", "0.2 kg/s")]}
    (cure,) = cured(pipe=[pipe(15)], **tables).cures  # It would take four times the pressure.
    assert written(cure) == {("ab", "diameter"): "32 mm"}
    assert not ringmain.check(ringmain.load(saved({"pipe": [pipe(25)], **tables}))).ok
    assert ("s", "pressure") in written(cured(pipe=[pipe(21)], **tables).cures[1])


def test_several_pipes_grow_where_one_is_not_enough(cured):
    pipes = [pipe(25), pipe(25, "bc"), pipe(80, "cd")]
    result = cured(supply=[SUPPLY], pipe=pipes, consumer=[user("d", "0.1 kg/s", "7.7 bar(a)")])
    assert {name for name, _ in written(result.cures[0])} == {"ab", "bc"}


@pytest.mark.parametrize("sheet", [False, True])
def test_a_new_model_loses_the_old_bore_and_keeps_the_roughness(cured, sheet):
    line = pipe(16.1, model="steel-en10255/DN15")
    result = cured(sheet=sheet, supply=[SUPPLY], pipe=[line], consumer=[user("b")])
    changes = {("ab", "model"): "steel-en10255/DN20", ("ab", "diameter"): None}
    assert written(result.cures[0]) == changes


def test_past_the_end_of_its_catalogue_a_pipe_is_given_by_its_bore(cured):
    line = {"name": "p", "from": "a", "to": "b", "length": "900 m", "model": "copper/OD159"}
    result = cured(supply=[SUPPLY], pipe=[line], consumer=[user("b", "3 kg/s", "7.6 bar(a)")])
    changes = written(result.cures[0])
    assert (changes["p", "model"], changes["p", "diameter"]) == (None, "200 mm")


def test_a_file_in_us_units_gets_inches_and_psi(cured):
    machine = SCREW | {"model": "generic/Screw 37-10", "load": "95 psig", "unload": "105 psig"}
    line = pipe(diameter="0.62 in", length="100 ft")
    result = cured(compressor=[machine], pipe=[line], consumer=[user("b", "60 scfm", "88 psig")])
    local, raising = map(written, result.cures)
    assert local == {("ab", "diameter"): "0.75 in"}
    assert all(re.fullmatch(r"\d+ psig", value) for value in raising.values())


def test_a_coupling_and_a_drooping_regulator_grow(cured):
    regulator = {"name": "R", "from": "a", "to": "b", "pressure": "6.5 bar(g)"}
    hose = {"name": "H", "from": "b", "to": "c", "length": "3 m", "model": "pneumatics/Hose 19 mm"}
    result = cured(
        supply=[SUPPLY | {"pressure": "6.6 bar(g)"}],
        regulator=[regulator | {"model": "pneumatics/Regulator G1/4"}],
        pipe=[hose | {"fittings": [{"model": "pneumatics/Coupling 5 mm"}]}],
        consumer=[user("c", "1 m3/min FAD", "6.1 bar(g)")],
    )
    assert written(result.cures[0]).keys() == {("R", "model"), ("H", "fittings")}


def test_a_small_valve_gets_a_larger_kv(cured):
    valve = {"name": "V", "from": "a", "to": "b", "kv": 1.6}
    result = cured(supply=[SUPPLY], valve=[valve], consumer=[user("b", need="7 bar(a)")])
    assert written(result.cures[0]).keys() == {("V", "kv")}


@pytest.mark.parametrize(
    ("unload", "need", "changes"),
    [
        (6.8, 6.6, {("K", "load"): "6.7 bar(g)", ("K", "unload"): "7 bar(g)"}),
        (7.4, 6.9, {("K", "load"): "7 bar(g)", ("K", "unload"): "7.5 bar(g)"}),
    ],
)
def test_a_higher_setting_keeps_its_band_as_far_as_the_rating_allows(cured, unload, need, changes):
    machine = SCREW | {"unload": f"{unload} bar(g)"}
    (cure,) = cured(compressor=[machine], consumer=[user("a", need=f"{need} bar(g)")]).cures
    assert written(cure) == changes


def test_a_receiver_s_rating_limits_the_unload_pressure(cured):
    machine = SCREW | {"model": "generic/Screw 37-10", "unload": "7.5 bar(g)"}
    vessel = {"name": "R", "node": "a", "volume": "1 m3", "max_pressure": "7.6 bar(g)"}
    result = cured(compressor=[machine], receiver=[vessel], consumer=[user("a", need="6.9 bar(g)")])
    assert written(result.cures[0]) == {("K", "load"): "7 bar(g)", ("K", "unload"): "7.6 bar(g)"}


def test_a_need_above_the_machine_s_rating_takes_another_machine(cured):
    (cure,) = cured(compressor=[SCREW], consumer=[user("a", need="9 bar(g)")]).cures
    assert written(cure)["K", "model"].endswith("-10")


def test_a_need_beyond_every_source_asks_for_a_booster(cured):
    result = cured(supply=[SUPPLY], consumer=[user("a", need="40 bar(a)")])
    assert not result.cures and "add a booster for A" in said(result)["no-setting"].message


def test_over_capacity_takes_the_standby_or_else_a_larger_machine(cured):
    consumers = [user("a", "8 m3/min FAD")]
    spare = SCREW | {"name": "S", "standby": True}
    (cure,) = cured(compressor=[SCREW, spare], consumer=consumers).cures
    assert written(cure) == {("S", "standby"): None}
    (cure,) = cured(compressor=[SCREW], consumer=consumers).cures
    assert written(cure) == {("K", "model"): "generic/Screw 45-7.5"}


def test_an_overloaded_dryer_goes_up_in_its_own_series(cured):
    dryer = {"name": "D", "from": "a", "to": "b", "model": "treatment/Generic refrigerant 3"}
    consumer = user("b", "5 m3/min FAD", max_dew_point="4 degC")
    (cure,) = cured(compressor=[SCREW], dryer=[dryer], consumer=[consumer]).cures
    assert written(cure) == {("D", "model"): "treatment/Generic refrigerant 6"}
    assert cure.power_change_w > 0


def test_a_plant_that_would_still_fail_gets_advice_and_no_cure(cured):
    consumer = user("b", max_dew_point="-90 degC")
    result = cured(compressor=[SCREW], pipe=[pipe(15)], consumer=[consumer])
    assert not result.ranked_cures and "other faults remain" in said(result)["enlarge-pipe"].message


def test_a_tariff_prices_each_cure_without_the_simulator(tmp_path, run):
    extra = '[tariff]\ncurrency = "EUR"\nprice_per_kwh = 0.2\n[simulation]\nhours_per_year = 4000\n'
    (path := tmp_path / "p.toml").write_text((PLANTS / "one-hose.toml").read_text() + extra)
    cure = run("check", path, "--format", "json").json["cures"][1]
    assert cure["yearly_cost_change"] == approx(cure["power_change_w"] / 1e3 * 4000 * 0.2)
    assert "in EUR, for 4,000 hours" in " ".join(run("check", path).out.split())
    code = "import sys, ringmain as r; r.check(r.load(sys.argv[1])); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code, path], text=True) == "False\n"


def test_csv_gives_the_changes_in_words(run):
    table = run("check", PLANTS / "one-hose.toml", "--format", "csv", "--table", "cures").out
    assert 'pipe ""hose"": diameter = ""13 mm""' in table


def test_a_passing_plant_with_nothing_to_save_is_solved_for_no_change(saved, monkeypatch):
    monkeypatch.setattr(Plan, "of", None)
    tables = {"compressor": [SCREW], "pipe": [pipe()], "consumer": [user("b", need="6.3 bar(g)")]}
    result = ringmain.check(ringmain.load(saved(tables)))
    assert result.ok and result.to_dict()["cures"] == []


def test_boosted_air_that_is_regulated_back_down_wastes_the_booster_s_work(examples):
    path = examples / "bottling-plant.toml"
    text = path.read_text().replace('from = "filtered"', 'from = "header"')
    wasteful, mended = (ringmain.check(ringmain.loads(t, path)) for t in (text, path.read_text()))
    wasted = float(re.search(r"wastes ([\d.]+) kW", said(wasteful)["regulated-low"].message)[1])
    assert 1e3 * wasted == approx(wasteful.totals.power_w - mended.totals.power_w, rel=0.1)
    assert mended.ok and "regulated-low" not in said(mended)


@pytest.mark.parametrize(("outlet", "share"), [(4, 0.5059), (10.5, None)])
def test_a_low_regulator_wastes_its_share_of_the_isentropic_work(plant, outlet, share):
    """(11^(2/7) - 4^(2/7)) / (11^(2/7) - 1) of 400 kJ/kg, from a site at 1 bar(a)."""
    machine = {"name": "K", "kind": "toy", "node": "a", "flow": "0.3 kg/s", "load": "11 bar"}
    made = plant(
        site={"pressure": "1 bar"},
        compressor=[machine],
        regulator=[{"name": "R", "from": "a", "to": "b", "pressure": f"{outlet} bar"}],
        consumer=[user("a", "0.1 kg/s", "11 bar"), user("b", "0.1 kg/s", "3 bar")],
    )
    finding = said(ringmain.check(made)).get("regulated-low")
    assert f"wastes {share * 40:.1f} kW" in finding.message if share else finding is None


def test_no_standby_is_advised_that_is_too_small_to_buy(plant):
    duty = {"name": "K", "kind": "toy", "node": "a", "flow": "0.10999 kg/s", "load": "8 bar"}
    spare = duty | {"name": "S", "flow": "0.09999 kg/s", "standby": True}
    found = said(ringmain.check(plant(compressor=[duty, spare], consumer=[user("a", "0.1 kg/s")])))
    assert "FAD" not in found["no-standby"].message + found["thin-reserve"].message


@pytest.mark.parametrize(
    "demand",
    [
        {"flow": "0.08 kg/s", "cycle": {"on": "15 s", "every": "60 s"}},
        {"tools": [{"flow": "0.08 kg/s", "duty_factor": 0.25, "run_time": "15 s"}]},
    ],
)
def test_bursts_count_by_their_mean_and_point_to_simulate(plant, demand):
    result = ringmain.check(plant(supply=[SUPPLY], consumer=[{"name": "A", "node": "a"} | demand]))
    assert result.totals.demand_kg_s == result.consumers[0].mass_flow_kg_s == approx(0.02)
    assert result.ok and said(result)["bursts"].severity == "warning"
    assert "ringmain simulate" in said(result)["bursts"].message


def test_the_pressure_that_carries_a_burst_is_not_offered_as_a_saving(saved):
    steady = user("a", need="5 bar(g)")
    bursting = steady | {"cycle": {"on": "50 s", "every": "60 s"}}
    for consumer in (steady, bursting):
        result = ringmain.check(
            ringmain.load(saved({"compressor": [SCREW], "consumer": [consumer]}))
        )
        assert ("lower-pressure" in said(result)) == (consumer is steady)


@pytest.mark.filterwarnings("ignore:.*leads nowhere")
def test_a_misspelt_node_is_mended_and_the_standby_left_alone(cured):
    machines = [SCREW | {"node": "A"}, SCREW | {"name": "S", "standby": True}]
    result = cured(compressor=machines, pipe=[pipe()], consumer=[user("b")])
    assert [written(cure) for cure in result.cures] == [{("K", "node"): "a"}]
    assert said(result)["cut-off"].message.endswith('leads nowhere; did you mean "a"?')


def test_a_plant_that_was_altered_in_python_gets_cures(saved):
    plant = ringmain.load(saved({"supply": [SUPPLY], "pipe": [pipe(25)], "consumer": [user("b")]}))
    longer = plant.pipes[0].model_copy(update={"length": 400.0})
    result = ringmain.check(dataclasses.replace(plant, pipes=(longer,)))
    assert ringmain.check(plant).ok and written(result.cures[0]) == {("ab", "diameter"): "32 mm"}

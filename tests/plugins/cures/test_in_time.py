"""Cures that are proven in time, cures that add an element, and saving one."""

import json

import numpy as np
import pytest

import ringmain
from ringmain_simulate.demand import Demand

SCREW = {"name": "C", "model": "generic/Screw 55-10", "node": "room"}
SCREW |= {"load": "6.8 bar(g)", "unload": "7.5 bar(g)"}
TANK = {"name": "R", "node": "room", "volume": "5 m3"}


def line(size=50, **more):
    ends = {"name": "Line", "from": "room", "to": "shop", "length": "100 m"}
    return ends | {"model": f"steel-en10255/DN{size}"} | more


def user(name, flow, need=6, cycle=None, **more):
    keys = {"name": name, "node": "shop", "flow": f"{flow} m3/min FAD"}
    keys |= {"cycle": dict(zip(("on", "every"), cycle, strict=True))} if cycle else {}
    return keys | {"min_pressure": f"{need} bar(g)"} | more


def made(**tables):
    usual = {"compressor": [SCREW], "receiver": [TANK], "pipe": [line()]}
    usual["simulation"] = {"duration": "1 h"}
    return ringmain.Plant.from_dict({"format": 1, **usual, **tables})


def proven(plant, result, **options):
    """The plant of each cure, read from its text, once both studies pass it."""
    plants = []
    for cure in result.ranked_cures:
        cured = ringmain.loads(plant.changed(**cure.change.to_dict()).text)
        run = ringmain.simulate(cured, cures=False, **options)
        assert ringmain.check(cured, cures=False).ok and run.ok, cure.summary
        assert min(row.margin_pa for row in run.consumers) > 3e3
        plants.append(cured)
    assert [cure.rank for cure in result.ranked_cures] == list(range(1, len(plants) + 1)) != []
    return plants


def test_a_cure_of_the_steady_check_survives_the_burst():
    plant = made(pipe=[line(20)], consumer=[user("Press", 6, cycle=("60 s", "120 s"))])
    assert proven(plant, ringmain.check(plant))[0].pipes[0].model == "steel-en10255/DN32"


def test_one_much_larger_pipe_is_offered_beside_two():
    """The spur takes most of what is spare, so the line alone must lose very little."""
    spur = line(25, name="Spur", length="92 m", to="far") | {"from": "shop"}
    consumers = [user("A", 6, 6.3), user("B", 2.04, 6.45, node="far")]
    plant = made(pipe=[line(32, length="195 m"), spur], consumer=consumers)
    result = ringmain.check(plant)
    proven(plant, result)
    pipes = [set(cure.change.set.get("pipe", ())) for cure in result.cures]
    assert pipes[:2] == [{"Line", "Spur"}, {"Line"}]


def test_a_dryer_that_a_burst_overloads_is_enlarged():
    dryer = {"name": "D", "from": "room", "to": "dry", "model": "treatment/Generic refrigerant 6"}
    plant = made(
        compressor=[SCREW | {"model": "generic/Screw 75 VSD-10"}],
        dryer=[dryer],
        pipe=[line() | {"from": "dry"}],
        consumer=[user("Paint", 3, max_dew_point="5 degC"), user("Blast", 7, 6, ("20 min", "1 h"))],
    )
    assert (
        proven(plant, ringmain.simulate(plant))[0].dryers[0].chosen.flow
        > 1.5 * plant.dryers[0].chosen.flow
    )


def test_the_press_shop_gets_each_sort_of_cure(examples):
    plant, steps = ringmain.load(examples / "press-shop.toml"), []
    result = ringmain.simulate(plant, progress=lambda done, total: steps.append(done / total))
    proven(plant, result)
    assert [list(cure.change.set) for cure in result.cures] == [["pipe"], ["compressor"]]
    assert [list(cure.change.add) for cure in result.additions] == [["receiver"], ["pipe"]]
    assert steps[-1] == 1 and len(steps) > 5
    said = " ".join(finding.message for finding in result.findings)
    assert "DN50" not in said and "cure 1" in result.findings[-1].message


def test_a_needle_valve_protects_the_others():
    """27 m3/min for 90 s, less the mean, takes 38.5 m3 of free air: 20 m3 that fall by 1.9 bar."""
    burst = user("Pot", 27, 4.8, ("90 s", "30 min"))
    plant = made(pipe=[line(80)], consumer=[user("Works", 4, 6.3), burst])
    cured = proven(plant, ringmain.simulate(plant))[0]
    assert cured.valves[0].check and cured.consumers[1].node == cured.receivers[1].node
    assert 20 <= cured.receivers[1].chosen.volume <= 30


def test_a_standby_machine_carries_a_long_peak_of_a_profile():
    spare = SCREW | {"name": "S", "standby": True, "load": "6.6 bar(g)"}
    plant = made(compressor=[SCREW, spare], pipe=[line(80)], consumer=[user("Works", 5)])
    shares = np.where(np.arange(24) == 14, 2.4, 1.0)
    day = Demand(3600 * np.arange(24), shares * plant.consumers[0].flow)
    result = ringmain.simulate(plant, profile=day)
    proven(plant, result, profile=day)
    assert result.cures[0].summary == "Put S on duty."


def test_a_pipe_that_freezes_gets_a_dryer_before_it_and_keeps_its_exit_status():
    plant = made(pipe=[line(ambient="-20 degC")], consumer=[user("Silo", 2)])
    result = ringmain.check(plant)
    assert result.ok and not result.cures
    for cured in proven(plant, result):
        codes = {finding.code for finding in ringmain.check(cured).findings}
        assert cured.dryers[0].end == cured.pipes[0].start
        assert not codes & {"freezing", "oil-on-desiccant"}


def test_a_laboratory_gets_its_own_dryer_and_filters_first():
    plant = made(consumer=[user("Lab", 0.5, quality="1.2.1"), user("Works", 3)])
    local, central = proven(plant, ringmain.check(plant))
    assert (local.consumers[1].node, central.pipes[0].start != "room") == ("shop", True)
    assert local.dryers[0].chosen.flow < central.dryers[0].chosen.flow / 4


def test_a_surveyed_leak_keeps_its_hole_at_a_higher_setting():
    leak = {"name": "L", "node": "room", "size": "large"}
    plant = made(leak=[leak], consumer=[user("Works", 3, 7.5)])
    result = ringmain.check(plant)
    (cured,) = proven(plant, result)
    before, after = result.leaks[0], ringmain.check(cured).leaks[0]
    rise = after.pressure_pa / before.pressure_pa
    assert after.mass_flow_kg_s / before.mass_flow_kg_s == pytest.approx(rise, rel=0.005) != 1


def test_apply_saves_the_cure_of_that_rank_with_the_comments(run, examples, tmp_path):
    path, target = examples / "press-shop.toml", tmp_path / "cured.toml"
    done = run("simulate", path, "--apply", "2", "--write", target, "--format", "json")
    assert done.code == 1 and done.json["additions"][0]["rank"] == 2
    assert target.read_text().startswith("# A press") and "Press receiver" in target.read_text()
    assert run("simulate", target).code == 0
    assert run("simulate", path, "--apply", "1", "--write", target).code == 2
    sheet = run("simulate", path, "--format", "csv", "--table", "additions").out
    assert json.dumps("add").replace('"', '""') in sheet


@pytest.mark.parametrize(
    ("example", "flags", "message"),
    [
        ("long-hose", ["--apply", "1"], "needs both"),
        ("long-hose", ["--write", "FILE"], "needs both"),
        ("long-hose", ["--apply", "0", "--write", "FILE"], "from 1 to 2"),
        ("ring-main", ["--apply", "1", "--write", "FILE"], "needs no cure"),
    ],
)
def test_a_cure_that_is_not_there_writes_nothing(run, examples, tmp_path, example, flags, message):
    flags = [tmp_path / "out.toml" if flag == "FILE" else flag for flag in flags]
    done = run("check", examples / f"{example}.toml", *flags)
    assert done.code == 2 and message in done.err and not (tmp_path / "out.toml").exists()


def priced(examples, tmp_path, rows):
    (tmp_path / "prices.csv").write_text("model,price\n" + "\n".join(rows))
    text = 'prices = "prices.csv"\n' + (examples / "press-shop.toml").read_text()
    return ringmain.simulate(ringmain.loads(text, tmp_path / "plant.toml"))


def test_prices_rank_the_cures(examples, tmp_path):
    rows = ["treatment/Generic 1 m3 11 bar(g),1500", "steel-en10255/DN50,40"]
    cures = priced(examples, tmp_path, [*rows, "steel-en10255/DN40,30"]).ranked_cures
    assert [cure.cost for cure in cures] == [1500, 3000, 4000, 0]
    partly = priced(examples, tmp_path, rows)
    assert [cure.cost for cure in partly.ranked_cures] == [1500, 4000, None, 0]
    assert "only partly priced" in partly.cure_note and "Second line" in partly.cure_note


def test_an_entry_that_is_not_automatic_is_never_chosen(tmp_path):
    sizes = [("A", 16, "true"), ("B", 40, "false"), ("C", 50, "true")]
    rows = (
        f'[[pipe]]\nname = "{n}"\ndiameter = "{d} mm"\nroughness = "0.05 mm"\nauto = {auto}\n'
        for n, d, auto in sizes
    )
    (path := tmp_path / "own.toml").write_text(
        'format = 1\nname = "own"\nsource = "x"\n' + "".join(rows)
    )
    pipe = line(model="own/A")
    plant = made(catalogues=["generic", str(path)], pipe=[pipe], consumer=[user("Works", 2)])
    assert ringmain.check(plant).cures[0].summary == "Replace Line with own/C."

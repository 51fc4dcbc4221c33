"""What a check says of plants that fall short, and of those that cannot work."""

import json

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import ringmain

SUPPLY = {"name": "s", "node": "a", "pressure": "8 bar"}


def pipe(start, end, bore=50, **more):
    sizes = {"length": "50 m", "diameter": f"{bore} mm", "roughness": "0.05 mm"}
    return {"name": start + end, "from": start, "to": end} | sizes | more


def user(node, flow=0.1, need=6):
    return {
        "name": node.upper(),
        "node": node,
        "flow": f"{flow} kg/s",
        "min_pressure": f"{need} bar",
    }


def machine(name, flow, **more):
    return {
        "name": name,
        "kind": "toy",
        "node": "a",
        "flow": f"{flow} kg/s",
        "load": "8 bar",
    } | more


def found(result, code):
    return [finding for finding in result.findings if finding.code == code]


def test_demand_above_capacity_gives_no_pressures(plant):
    result = ringmain.check(plant(compressor=[machine("K", 0.1)], consumer=[user("a", 0.3)]))
    (finding,) = found(result, "over-capacity")
    assert (result.ok, finding.subject, result.nodes, result.consumers) == (False, "K", (), ())
    assert f"Add {0.2 * 60 / (1e5 / 287.05 / 293.15):.1f} m3/min FAD" in str(result.to_dict())
    assert result.compressors[0].mass_flow_kg_s == result.totals.capacity_kg_s == pytest.approx(0.1)


def test_a_closed_valve_is_named_for_the_consumer_that_it_cuts_off(plant):
    valves = [{"name": "V7", "from": "b", "to": "c", "open": False}]
    regulators = [{"name": "R", "from": "c", "to": "d", "pressure": "7 bar"}]
    made = plant(
        supply=[SUPPLY], pipe=[pipe("a", "b")], valve=valves, regulator=regulators,
        consumer=[user("b"), user("d")],
    )  # fmt: skip
    result = ringmain.check(made)
    (finding,) = found(result, "cut-off")
    assert (finding.subject, finding.severity) == ("D", "error")
    assert '"V7"' in finding.message
    assert result.consumers[1].pressure_pa == pytest.approx(101325)
    assert result.supplies[0].mass_flow_kg_s == pytest.approx(0.1)


def test_a_choked_plant_says_what_pressure_would_serve(plant):
    tables = {"pipe": [pipe("a", "b", 20)], "consumer": [user("b", 0.2)]}
    result = ringmain.check(plant(supply=[SUPPLY], **tables))
    assert found(result, "choked")[0].subject == "ab"
    higher = SUPPLY | {"pressure": f"{result.totals.required_pressure_pa} Pa"}
    margin = ringmain.check(plant(supply=[higher], **tables)).consumers[0].margin_pa
    assert margin == pytest.approx(0, abs=2)


def test_reserves_and_power(plant):
    station = [machine("K1", 0.3, idle_power="20 kW"), machine("K2", 0.1, standby=True)]
    result = ringmain.check(plant(compressor=station, consumer=[user("a", 0.28)]))
    totals = result.totals
    assert (totals.reserve_kg_s, totals.reserve_without_largest_kg_s) == pytest.approx(
        (0.02, -0.18)
    )
    assert totals.power_w == pytest.approx(20e3 + 100e3 * 0.28 / 0.3)
    assert [row.state for row in result.compressors] == ["trim", "standby"]
    assert result.ok and found(result, "thin-reserve") and found(result, "no-standby")


def test_a_low_regulator_is_the_cure_and_not_the_supply(plant):
    regulator = {"name": "R", "from": "a", "to": "b", "pressure": "5 bar"}
    result = ringmain.check(plant(supply=[SUPPLY], regulator=[regulator], consumer=[user("b")]))
    (cure,) = found(result, "raise-pressure")
    assert cure.subject == "R"
    assert result.cures[0].summary == "Set R to 6.1 bar(a)." and "Set" not in cure.message
    assert result.totals.required_pressure_pa is None


def test_a_regulator_short_of_supply_sends_the_cure_upstream(plant):
    regulator = {"name": "R", "from": "a", "to": "b", "pressure": "10 bar"}
    result = ringmain.check(
        plant(supply=[SUPPLY], regulator=[regulator], consumer=[user("b", need=9)])
    )
    assert [cure.subject for cure in found(result, "raise-pressure")] == ["s"]
    assert found(result, "regulator-open")
    assert result.totals.required_pressure_pa == pytest.approx(9e5, abs=2)


def test_the_required_pressure_keeps_a_regulated_branch_served(plant):
    regulator = {"name": "R", "from": "a", "to": "b", "pressure": "6 bar"}
    made = plant(supply=[SUPPLY], regulator=[regulator], consumer=[user("a", need=4), user("b")])
    assert ringmain.check(made).totals.required_pressure_pa == pytest.approx(6e5, abs=2)


def test_advice_leaves_the_plant_ok(plant):
    pipes = [pipe("a", "b", 25), pipe("b", "stub")]
    result = ringmain.check(plant(supply=[SUPPLY], pipe=pipes, consumer=[user("b", need=5)]))
    assert result.ok
    assert found(result, "high-velocity")[0].subject == "ab"
    assert '"stub"' in found(result, "dead-end")[0].message


def test_a_pipe_must_stand_the_unload_pressure(plant):
    made = plant(
        compressor=[machine("K", 1, unload="9 bar")],
        pipe=[pipe("a", "b", max_pressure="8.5 bar")],
        consumer=[user("b")],
    )
    (finding,) = found(ringmain.check(made), "above-rated-pressure")
    assert (finding.subject, finding.severity) == ("ab", "error")


def test_a_friction_law_out_of_range_says_so(plant):
    network = {"friction": "blasius"}
    made = plant(supply=[SUPPLY], pipe=[pipe("a", "b")], consumer=[user("b", 0.3)], network=network)
    assert {finding.subject for finding in found(ringmain.check(made), "out-of-range")} == {"ab"}


def test_outages_name_who_is_starved(plant):
    made = plant(
        compressor=[machine("K1", 0.3), machine("K2", 0.1, standby=True)],
        pipe=[pipe("a", "b"), pipe("b", "c"), pipe("c", "a", 25), pipe("c", "d")],
        consumer=[user("b"), user("d", 0.02, need=7.5)],
    )
    result = ringmain.check(made, outages=True)
    assert {row.name: (row.effect, row.starved) for row in result.outages} == {
        "K1": ("over capacity", ("B", "D")),
        "ab": ("low pressure", ("D",)),
        "bc": ("none", ()),
        "ca": ("none", ()),
        "cd": ("cut off", ("D",)),
    }
    assert result.ok


def test_outages_from_the_command_line(run, examples):
    done = run("check", examples / "ring-main.toml", "--outages", "--format", "json")
    starved = {row["name"]: row["starved"] for row in done.json["outages"]}
    assert (len(starved["feed"]), starved["lab riser"], starved["ring 3"]) == (
        5,
        ["Laboratory"],
        [],
    )


@given(st.integers(0, 10**6), st.sampled_from([1, 10]))
def test_any_valid_plant_gives_clean_json(plant, random_network, seed, heavy):
    tables = random_network(seed, busy=True, heavy=heavy)
    for consumer in tables["consumer"][::2]:
        consumer["min_pressure"] = "7 bar"
    data = json.loads(json.dumps(ringmain.check(plant(**tables)).to_dict(), allow_nan=False))
    assert all(node["pressure_pa"] > 0 for node in data["nodes"])
    assert data["ok"] == all(finding["severity"] != "error" for finding in data["findings"])
    assert data["nodes"] or not data["ok"]


@given(st.integers(0, 10**6))
def test_the_required_pressure_leaves_no_margin(plant, random_network, seed):
    tables = random_network(seed, heavy=5)
    tables["supply"] = tables["supply"][:1]
    for consumer in tables["consumer"]:
        consumer["min_pressure"] = "6 bar"
    required = ringmain.check(plant(**tables)).totals.required_pressure_pa
    assume(required is not None)
    tables["supply"][0]["pressure"] = f"{required} Pa"
    result = ringmain.check(plant(**tables))
    assert result.ok
    margin = min(row.margin_pa for row in result.consumers)
    mach = max(row.velocity_m_s for row in result.pipes) / (287.05 * 293.15) ** 0.5
    assert margin == pytest.approx(0, abs=3) or mach > 0.99  # any lower, and a pipe would choke

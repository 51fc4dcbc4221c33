"""A demand for each consumer: a cycle, day types, or a column of a profile."""

import re

import pytest
from pytest import approx

import ringmain
from ringmain_simulate.demand import Demand

RHO = 1e5 / (287.05 * 293.15)
WEEK = '["mon", "tue", "wed", "thu", "fri", "sat", "sun"]'


def user(name, flow, more=""):
    return f'[[consumer]]\nname = "{name}"\nnode = "n"\nflow = "{flow} m3/s FAD"\n{more}\n'


def day(shares, consumer=None):
    whose = f'consumer = "{consumer}"' if consumer else ""
    return f"[[simulation.day]]\ndays = {WEEK}\nshares = {shares}\n{whose}\n"


def drawn(result):
    """In m3 FAD."""
    return {row.name: row.consumed_kg / RHO for row in result.consumers}


@pytest.fixture
def logged(simulated, screw, tmp_path):
    def call(titles, *rows):
        heads = [title if "(" in title else f"{title} (m3/s FAD)" for title in titles]
        lines = [["time (s)", *heads], *([100 * n, *row] for n, row in enumerate(rows))]
        (path := tmp_path / "log.csv").write_text("\n".join(",".join(map(str, x)) for x in lines))
        return simulated(screw(), user("Press", 0.02), user("Lab", 0.01), flow=0.03, profile=path)

    return call


def test_a_cycle_starts_at_its_offset_and_takes_no_share_of_the_total(simulated, screw):
    cycle = 'cycle = { on = "10 s", every = "100 s", offset = "495 s", between = "0.01 m3/s FAD" }'
    tables = screw(), user("Press", 0.2, cycle), user("Lab", 0.05)
    result = simulated(*tables, profile=Demand([0], [0.06 * RHO], duration=1000))
    assert drawn(result) == approx({"Works": 40, "Lab": 20, "Press": 55 * 0.2 + 945 * 0.01})


def test_day_types_of_a_consumer_s_own(simulated, screw):
    cycle = 'cycle = { on = "10 s", every = "100 s" }'
    days = day([1, 0], "Press"), day([0, 0.5], "Lab"), day([0.2])
    tables = screw(), user("Press", 0.1, cycle), user("Lab", 0.04), *days
    result = simulated(*tables, duration="24 h")
    assert drawn(result) == approx({"Works": 0.02 * 86400, "Press": 432, "Lab": 0.02 * 43200})
    assert result.consumers[0].lowest_at.startswith("Mon ")


def test_columns_for_consumers_beside_a_total(logged):
    result = logged(["flow", "press"], [0.04, 0.1], [0.08, ""], [0.04, 0])
    assert drawn(result) == approx({"Works": 12, "Lab": 4, "Press": 20})
    notes = {finding.code: finding.message for finding in result.findings}
    assert "shared among Works and Lab" in notes["shared-demand"]


def test_with_no_total_the_others_draw_their_stated_flow(logged):
    result = logged(["Press flow", "Lab", "Works (bar(g))"], [0.1, 0, 7], [0, 0.05, 7])
    assert drawn(result) == approx({"Works": 6, "Lab": 5, "Press": 10})


@pytest.mark.parametrize(
    ("titles", "words"),
    [
        (["Press", "Paint"], 'unknown consumer "Paint"; choose from Lab, Press, Works'),
        (["Press", "Paint flow"], 'unknown consumer "Paint flow"'),
        (["flow", "Pres"], 'did you mean "Press"'),
        (["Paint", "Dock"], "the consumers' names .Works, Press and Lab"),
    ],
)
def test_a_column_that_names_no_consumer(logged, titles, words):
    with pytest.raises(ringmain.InputError, match=words):
        logged(titles, [0.01, 0.01], [0.02, 0.02])


def test_a_demand_in_python_names_its_consumers(simulated, screw):
    def demand(name):
        return Demand([0, 100], [0.1 * RHO, 0], consumers={name: [0, 0.05 * RHO]})

    tables = screw(), user("Press", 0.02)
    assert drawn(simulated(*tables, profile=demand("Press"))) == approx({"Works": 10, "Press": 5})
    with pytest.raises(ringmain.InputError, match='did you mean "Press"'):
        simulated(*tables, profile=demand("Pres"))
    with pytest.raises(ValueError, match="one flow for each time"):
        Demand([0, 1], [1, 1], consumers={"Press": [1]})


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (user("P", 0.1, 'cycle = { on = "9 s", every = "8 s" }'), "on.*longer than every"),
        (user("P", 0.1, 'cycle = { on = "0.01 s", every = "0.05 s" }'), "bursts, above the limit"),
        (day([1], "Work"), 'day 1, consumer: unknown consumer "Work"'),
        (day([1], "Works") + day(["0.1 kg/s"]).replace("shares", "flows"), "for the rest"),
        (day([1], "Works") + day([1], "Works"), 'twice for "Works"'),
        ('[simulation]\nstart_pressure = "0.5 bar(a)"', 'write "0 bar.g."'),
        ("[simulation]\npolytropic_index = 0.9", "polytropic_index"),
    ],
)
def test_bad_input_exits_2(run, tmp_path, plant_text, screw, table, words):
    (path := tmp_path / "p.toml").write_text(plant_text(screw(), table))
    done = run("simulate", path)
    assert done.code == 2 and "p.toml" in done.err and re.search(words, done.err)

"""`Plant.changed` gives the plant of the edited file, and that file."""

import difflib
import os
import tomllib
from dataclasses import replace

import numpy as np
import pytest

import ringmain
from ringmain import InputError, Plant
from ringmain.errors import InputWarning

TEXT = """\
format = 1  # of the file
site = { pressure = "1 bar(a)" }
leak = [
  # under the lathe
  { name = "Old drain", node = "shop", size = "small" },
  { name = "Hose", node = "shop", diameter = "1 mm" },  # marked red
]

[[compressor]]
name = "C1"
node = "room"
model = "atlas-copco/GA 110"
control = "load-unload"
load = "7 bar(g)"
unload = "7.5 bar(g)"

# The line to the shop
[[pipe]]
name = "Line"
from = "room"
to = "shop"
length = "15 m"   # measured
model = "steel-en10255/DN25"

# The press
[[consumer]]
name = "Press"
node = "shop"
flow = "2 m3/min FAD"
cycle = { on = "10 s", every = "1 min" }

# A spare branch
[[pipe]]
name = "Spur"
from = "shop"
to = "end"
length = "5 m"
diameter = "20 mm"
roughness = "0.05 mm"

# What a bigger line would do
[[scenario]]
name = "Larger line and a tank"
cost = 4000
set.pipe.Line.model = "steel-en10255/DN50"
add.receiver = [{ name = "Local", node = "shop", volume = "2 m3" }]
remove.leak = ["Old drain"]
"""
LOCAL = {"name": "Local", "node": "shop", "volume": "2 m3"}


@pytest.fixture(scope="module")
def shop():
    return ringmain.loads(TEXT)


def lines(old, new):
    diff = difflib.ndiff(old.text.splitlines(), new.text.splitlines())
    return [line for line in diff if line[0] in "+-" and line[2:]]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (
            {"set": {"pipe": {"Line": {"length": "60 m"}}}},
            ['- length = "15 m"   # measured', '+ length = "60 m"   # measured'],
        ),
        ({"set": {"pipe": {"Line": {"k": np.int64(2)}}}}, ["+ k = 2"]),
        ({"set": {"compressor": {"C1": {"unload": None}}}}, ['- unload = "7.5 bar(g)"']),
        (
            {"set": {"consumer": {"Press": {"cycle": {"on": "20 s"}}}}},
            [
                '- cycle = { on = "10 s", every = "1 min" }',
                '+ cycle = { on = "20 s", every = "1 min" }',
            ],
        ),
        (
            {"set": {"compressor": {"C1": {"control": {"stop_after": "5 min"}}}}},
            [
                '- control = "load-unload"',
                '+ control = { kind = "load-unload", stop_after = "5 min" }',
            ],
        ),
        ({"set": {"simulation": {"duration": "8 h"}}}, ["+ [simulation]", '+ duration = "8 h"']),
        (
            {"remove": {"leak": ["Old drain"]}},
            ['-   { name = "Old drain", node = "shop", size = "small" },'],
        ),
        (
            {"add": {"leak": [{"name": "New", "node": "room", "size": "large"}]}},
            ['+   { name = "New", node = "room", size = "large" },'],
        ),
        (
            {"add": {"receiver": [LOCAL]}},
            ["+ [[receiver]]", '+ name = "Local"', '+ node = "shop"', '+ volume = "2 m3"'],
        ),
        ({}, []),
    ],
)
def test_only_the_changed_lines_differ(shop, change, expected):
    new = shop.changed(**change)
    assert lines(shop, new) == expected
    assert new == ringmain.loads(new.text)
    assert shop.text == TEXT


def test_values_are_read_as_in_a_file(shop):
    new = shop.changed(set={"pipe": {"Line": {"length": "100 ft", "model": "steel-en10255/DN50"}}})
    assert new.pipes[0].length == pytest.approx(30.48)
    assert new.pipes[0].chosen.diameter == pytest.approx(0.0531, rel=0.01)
    assert new.pipes[1] is shop.pipes[1]


def test_gauge_pressures_follow_a_new_site(shop):
    high = shop.changed(set={"site": {"pressure": "0.8 bar(a)"}})
    assert high.compressors[0].load == pytest.approx(7.8e5)


@pytest.mark.parametrize(
    ("key", "value"),
    [("length", "-15 m"), ("length", 15), ("lenght", "1 m"), ("to", "room"), ("model", "x/y")],
)
def test_a_bad_value_gets_the_message_that_the_file_gets(shop, key, value):
    with pytest.raises(InputError) as changed:
        shop.changed(set={"pipe": {"Line": {key: value}}})
    tables = shop.to_dict()
    tables["pipe"][0][key] = value
    with pytest.raises(InputError) as read:
        Plant.from_dict(tables)
    assert str(changed.value) == str(read.value)
    assert 'plant.toml: pipe "Line"' in str(changed.value)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"set": {"pipe": {"Lin": {"k": 1}}}}, 'unknown pipe "Lin"; did you mean "Line"'),
        ({"set": {"pipe": {"1": {"k": 1}}}}, 'unknown pipe "1"'),
        ({"set": {"pipes": {"Line": {"k": 1}}}}, 'did you mean "pipe"'),
        ({"set": {"dryer": {"D": {"flow": "1 kg/s"}}}}, 'unknown dryer "D"'),
        ({"remove": {"leak": ["Drain"]}}, 'did you mean "Old drain"'),
        ({"remove": {"pipe": ["Line"]}}, "is connected to no supply or compressor"),
        ({"add": {"receiver": LOCAL}}, "must be a list of tables"),
        ({"add": {"receiver": [LOCAL, LOCAL]}}, "is a duplicate"),
        ({"set": {"pipe": {"Line": {"length": object()}}}}, "write it as in a file"),
        ({"set": ["pipe"]}, "must be a table"),
    ],
)
def test_a_change_that_cannot_be_made_says_why(shop, change, message):
    with pytest.raises(InputError, match=message):
        shop.changed(**change)


def test_a_doubtful_number_is_noticed_in_a_change(shop):
    with pytest.warns(InputWarning, match="1250"):
        shop.changed(set={"pipe": {"Line": {"length": "1.250 m"}}})


def test_a_size_that_overrides_a_new_model_draws_a_warning(shop):
    with pytest.warns(InputWarning, match="overrides the new model"):
        shop.changed(set={"pipe": {"Spur": {"model": "steel-en10255/DN50"}}})


def test_a_removed_table_leaves_the_comments_around_it(shop):
    text = shop.changed(remove={"pipe": ["Spur"], "consumer": ["Press"]}).text
    assert "Spur" not in text
    assert text.count("#") == TEXT.count("#")


def test_a_value_that_is_set_back_gives_the_first_text(shop):
    there = shop.changed(set={"pipe": {"Line": {"length": "60 m"}}}, add={"receiver": [LOCAL]})
    back = there.changed(set={"pipe": {"Line": {"length": "15 m"}}}, remove={"receiver": ["Local"]})
    assert back.text == TEXT


def test_several_changes_sum_to_one(shop):
    new = shop.changed(set={"pipe": {"Line": {"k": 2}}}).changed(add={"receiver": [LOCAL]})
    new = new.changed(set={"compressor": {"C1": {"unload": None}}}, remove={"leak": ["Hose"]})
    assert shop.change_to(new).to_dict() == {
        "set": {"compressor": {"C1": {"unload": None}}, "pipe": {"Line": {"k": 2}}},
        "add": {"receiver": [LOCAL]},
        "remove": {"leak": ["Hose"]},
    }
    assert shop.changed(**shop.change_to(new).for_file()) == new


def test_a_plant_from_a_dict_has_a_text(shop):
    made = Plant.from_dict(tomllib.loads(TEXT))
    assert replace(made, text=TEXT) == shop
    assert tomllib.loads(made.text) == tomllib.loads(TEXT)


def test_a_scenario_is_its_change(shop, run, tmp_path):
    (scenario,) = shop.scenarios
    assert scenario.cost == 4000
    (path := tmp_path / "a.toml").write_text(TEXT)
    (by_hand := tmp_path / "b.toml").write_text(
        TEXT[: TEXT.index("# What a bigger")]
        .replace("DN25", "DN50")
        .replace('  { name = "Old', "#")
        + '[[receiver]]\nname = "Local"\nnode = "shop"\nvolume = "2 m3"'
    )
    flagged = run("check", path, "--scenario", scenario.name, "--format", "json").json
    assert flagged == run("check", by_hand, "--format", "json").json
    assert flagged != run("check", path, "--format", "json").json
    assert "did you mean" in run("check", path, "--scenario", "Larger line and tank").err


def test_a_fault_in_a_scenario_names_the_scenario():
    plant = ringmain.loads(TEXT.replace('"2 m3"', '"-2 m3"'))
    with pytest.raises(InputError, match='scenario "Larger line and a tank", receiver "Local"'):
        plant.with_scenario("Larger line and a tank")


def test_parts_that_were_replaced_in_python_survive_a_change(shop):
    line = shop.pipes[0].model_copy(update={"length": 40.0})
    twin = shop.pipes[1].model_copy(update={"name": "Twin"})
    site = shop.site.model_copy(update={"temperature": 300.0})
    own = replace(shop, pipes=(line, shop.pipes[1], twin), site=site, temperature=300.0, leaks=())
    new = own.changed(set={"pipe": {"Line": {"k": 2}, "Twin": {"diameter": "30 mm"}}})
    assert [(p.length, p.k) for p in new.pipes] == [(40, 2), (5, 0), (5, 0)]
    assert new.pipes[2].chosen.diameter == pytest.approx(0.03)
    assert (new.site.temperature, new.leaks) == (300, ())
    assert new == ringmain.loads(new.text)


@pytest.mark.parametrize(
    ("part", "update"),
    [
        ("pipes", {"length": -15.0}),
        ("pipes", {"length": "60 m"}),
        ("pipes", {"diameter": 0.05}),
        ("pipes", {"model": "steel-en10255/DN50"}),
        ("pipes", {"end": "room"}),
        ("compressors", {"load": 9e5}),
        ("consumers", {"simultaneity": 0.5}),
        ("leaks", {"count": -1}),
    ],
)
def test_model_copy_refuses_what_is_impossible_or_has_no_effect(shop, part, update):
    with pytest.raises(ValueError, match=r"plant\.changed"):
        getattr(shop, part)[0].model_copy(update=update)


SHEET = """name,from,to,length (m),model,k
A,room,mid,10,steel-en10255/DN25,1
B,mid,shop,20,steel-en10255/DN25,
"""
WITH_SHEET = """format = 1
supply = [{ name = "S", node = "room", pressure = "7 bar(g)" }]
consumer = [{ name = "Shop", node = "shop", flow = "1 m3/min FAD" }]

[network]
pipes = "pipes.csv"  # from the survey
"""


@pytest.fixture
def surveyed(tmp_path):
    (tmp_path / "pipes.csv").write_text(SHEET)
    (tmp_path / "plant.toml").write_text(WITH_SHEET)
    return ringmain.load(tmp_path / "plant.toml")


def test_a_change_to_a_row_of_a_spreadsheet_stands_in_the_toml_file(surveyed, tmp_path):
    sheet = (tmp_path / "pipes.csv").read_bytes()
    new = surveyed.changed(set={"pipe": {"A": {"length": "60 m", "k": None}}})
    assert lines(surveyed, new) == [
        '+ set.pipe.A = { length = "60 m" }',
        '+ remove.pipe = [{ A = ["k"] }]',
    ]
    assert [(p.name, p.length, p.k) for p in new.pipes] == [("A", 60, 0), ("B", 20, 0)]
    assert new.written("pipe", "A")["length"] == "60 m"
    direct = {**new.written("pipe", "B"), "name": "C", "from": "room"}
    new = new.changed(set={"pipe": {"A": {"name": "First"}}}, add={"pipe": [direct]})
    new = new.changed(set={"pipe": {"First": {"k": 1.0}}}, remove={"pipe": ["B"]})
    new.save(tmp_path / "plant.toml", force=True)
    assert ringmain.load(tmp_path / "plant.toml") == new
    assert [(p.name, p.length, p.k) for p in new.pipes] == [("C", 20, 0), ("First", 60, 1)]
    assert (tmp_path / "pipes.csv").read_bytes() == sheet


def test_a_bad_change_to_a_row_of_a_spreadsheet_does_not_blame_the_spreadsheet(surveyed):
    with pytest.raises(InputError, match=r'plant\.toml: pipe "B", length'):
        surveyed.changed(set={"pipe": {"B": {"length": "-1 m"}}})


def test_saving_loses_nothing(surveyed, tmp_path):
    with pytest.raises(InputError, match="already exists"):
        surveyed.save(tmp_path / "plant.toml")
    with pytest.raises(InputError, match="is also an input"):
        surveyed.save(tmp_path / "pipes.csv", force=True)
    (tmp_path / "out").mkdir()
    surveyed.save(moved := os.fspath(tmp_path / "out" / "after.toml"))
    assert lines(surveyed, ringmain.load(moved)) == [
        '- pipes = "pipes.csv"  # from the survey',
        '+ pipes = "../pipes.csv"  # from the survey',
    ]

"""Gestures and forms: what they write in the file."""

import random
import shutil
from contextlib import suppress

import ezdxf
import pytest
from PIL import Image

import ringmain
from ringmain.errors import InputError
from ringmain.plant import ARRAYS


def at(x, y, **on):
    return {"x": x, "y": y, **on}


def lengths(editor):
    return {pipe.name: pipe.length for pipe in ringmain.loads(editor.text).pipes}


def test_a_branch_makes_a_tee_and_takes_the_size_of_the_main(edit, line):
    editor = edit(line)
    editor.do("lay", spots=[at(10, 0.2, pipe="Line"), at(10, 5), at(22, 5)])
    assert lengths(editor) == {"Line": 10, "P1": 30, "P2": 17}
    assert {pipe.model for pipe in editor.plant.pipes} == {"steel-en10255/DN25"}
    assert [end["near"] for end in editor.state["loose"]] == [False]


def test_a_tee_shares_a_typed_length_and_does_not_double_the_fittings(edit, line):
    line.write_text(line.read_text().replace('to = "shop"', 'to = "shop"\nlength = "100 m"\nk = 4'))
    editor = edit(line)
    answer = editor.do("drop", table="leak", spot=at(10, 0, pipe="Line"))
    editor.do("delete", selection=answer["select"])
    assert [(pipe.length, pipe.k) for pipe in editor.plant.pipes] == [(25, 4), (75, 0)]
    assert "fittings stay" in answer["notes"][0]


def test_a_loop_may_leave_and_rejoin_one_pipe(edit, line):
    editor = edit(line)
    editor.do("lay", spots=[at(10, 0, pipe="Line"), at(10, 5), at(30, 5), at(30, 0, pipe="Line")])
    assert lengths(editor) == {"Line": 10, "P1": 20, "P2": 10, "P3": 30}


def test_a_device_faces_the_source_and_the_pipe_closes_behind_it(edit, line):
    editor = edit(line)
    editor.do("reverse", table="pipe", name="Line")
    selected = editor.do("drop", table="regulator", spot=at(20, 0, pipe="Line"))["select"]
    assert editor.state["live"]["status"] == "unfinished"
    editor.type("regulator", "Regulator 1", "pressure", text="6.5 bar(g)")
    assert 6.4 < editor.state["live"]["pressures"]["shop"]["value"] < 6.5
    editor.do("delete", selection=selected)
    assert sum(lengths(editor).values()) == 40


def test_a_near_miss_is_shown_and_a_drag_joins_it(edit, line):
    editor = edit(line)
    editor.do("lay", spots=[at(20, 0.3), at(20, 9)])
    (near,) = (end for end in editor.state["loose"] if end["near"])
    assert '0.3 m from "Line"' in near["message"]
    editor.do("move", selection=[["node", near["node"]]], by=at(0, 0), onto=at(20, 0, pipe="Line"))
    assert sorted(lengths(editor).values()) == [9, 20, 20]
    assert not any(end["near"] for end in editor.state["loose"])


def test_a_half_drawn_plant_says_what_it_needs_and_can_be_saved(edit, tmp_path):
    editor = edit(tmp_path / "new.toml")
    editor.do("drop", table="consumer", spot=at(0, 0))
    editor.do("save")
    live = edit(tmp_path / "new.toml").state["live"]
    assert live["status"] == "unfinished"
    subjects = [finding["subject"] for finding in live["findings"]]
    assert subjects == ["", 'consumer "Consumer 1", flow', 'consumer "Consumer 1", node']


def test_random_gestures_keep_the_comments_and_are_undone_exactly(edit, line):
    rng, editor, first = random.Random(1), edit(line), line.read_text()

    def spot():
        place, scene = at(rng.randint(0, 40), rng.randint(-9, 9)), editor.state["scene"]
        pipes = [{"pipe": link["name"]} for link in scene["links"] if link["table"] == "pipe"]
        nodes = [node | {"node": node["name"]} for node in scene["nodes"]]
        return place | rng.choice([{}, {}, *pipes[:2], *nodes[:2]])

    for _ in range(60):
        parts = [[t, name] for t, rows in editor.document.current.rows.items() for name in rows]
        some = rng.sample(parts, min(len(parts), rng.randint(1, 2)))
        what, details = rng.choice(
            [
                ("lay", {"spots": [spot() for _ in range(rng.randint(2, 4))]}),
                ("drop", {"table": rng.choice(["valve", "receiver", "dryer"]), "spot": spot()}),
                ("move", {"selection": some, "by": spot(), "onto": spot()}),
                ("copy", {"selection": some, "by": spot()}),
                ("delete", {"selection": some}),
            ]
        )
        with suppress(InputError):
            editor.do(what, **details)
        assert editor.document.read(editor.text).rows == editor.document.current.rows
        assert all(note in editor.text for note in ("# A line", "# from next", "# the old one"))
    assert len(editor.document.past) > 40
    while editor.state["canUndo"]:
        editor.do("undo")
    assert (editor.text, editor.state["unsaved"]) == (first, False)


def test_a_file_with_no_places_is_laid_out_and_keeps_its_answer(edit, examples, tmp_path):
    editor = edit(shutil.copytree(examples, tmp_path / "all") / "ring-main.toml")
    before, nodes = ringmain.check(editor.plant).consumers, editor.state["scene"]["nodes"]
    assert len({(node["x"], node["y"]) for node in nodes}) == len(nodes)
    editor.do("move", selection=[["node", nodes[0]["name"]]], by=at(5, 0))
    editor.do("save")
    assert edit(editor.document.path).state["scene"]["nodes"][1:] == nodes[1:]
    after = ringmain.check(ringmain.load(editor.document.path)).consumers
    assert [row.pressure_pa for row in after] == pytest.approx([row.pressure_pa for row in before])


def test_a_device_that_a_study_adds_is_drawn_near_its_node(edit, line):
    editor, valve = edit(line), {"name": "V", "from": "shop", "to": "new"}
    change = {"add": {"valve": [valve]}, "set": {"consumer": {"Shop": {"node": "new"}}}}
    editor.do("apply", change=change, version=editor.state["version"])
    (new,) = (node for node in editor.state["scene"]["nodes"] if node["name"] == "new")
    assert 1 < abs(complex(new["x"], new["y"]) - 40) < 4


@pytest.mark.parametrize(
    ("way", "text", "words"),
    [
        (("pipe", "Line", "length"), "60", "has no unit"),
        (("pipe", "Line", "model"), "steel-en10255/DN26", "unknown pipe"),
        (("pipe", "Line", "name"), " ", "must not be empty"),
        (("node", "room", "name"), "shop", "is taken"),
        (("consumer", "Shop", "min_pressure"), "6 bar", "gauge or absolute"),
        (("site", "temperature"), "200 degC", "outside air"),
        (("tariff", "co2_kg_per_kwh"), "much", "number"),
    ],
)
def test_a_bad_value_is_refused_at_its_field_and_changes_nothing(edit, line, way, text, words):
    editor = edit(line)
    with pytest.raises(InputError, match=words) as caught:
        editor.type(*way, text=text)
    assert caught.value.problems[0].place == editor.fields(*way)[way]["place"]
    assert editor.text == line.read_text()


def test_a_new_model_drops_the_old_figures_and_a_node_is_renamed_everywhere(edit, line):
    old = 'diameter = "9 mm"\nroughness = "0.1 mm"\nk = 2'
    line.write_text(line.read_text().replace('model = "steel-en10255/DN25"', old))
    editor = edit(line)
    editor.type("pipe", "Line", "model", text="steel-en10255/DN50")
    editor.type("node", "shop", "name", text="hall")
    row = {"name": "Line", "from": "room", "to": "hall", "k": 2, "model": "steel-en10255/DN50"}
    assert editor.plant.written("pipe", "Line") == row
    assert editor.fields("pipe", "Line")["pipe", "Line", "diameter"]["inherited"].endswith("mm")


def test_a_list_of_tables_grows_and_shrinks(edit, line):
    editor, way = edit(line), ["audit", "measure"]
    for number, kind in enumerate(("mend-leaks", "add-storage")):
        editor.do("fill", entries=[{"way": [*way, number], "value": {}}])
        editor.type(*way, number, "kind", text=kind)
    editor.type(*way, 1, "volume", text="2 m3")
    editor.type(*way, 1, "cost", text="900")
    editor.do("fill", entries=[{"way": [*way, 0], "value": None}])
    measure = {"kind": "add-storage", "volume": "2 m3", "cost": 900}
    assert editor.plant.to_dict()["audit"] == {"measure": [measure]}


def test_every_value_of_every_example_can_be_typed_again_as_it_is_shown(edit, examples, tmp_path):
    from ringmain_workbench._edits.keys import typed, value_at

    editor, count = edit(tmp_path / "new.toml"), 0
    shutil.copytree(examples, tmp_path, dirs_exist_ok=True)
    for path in sorted(examples.glob("*.toml")):
        editor.document.current = version = editor.document.read(path.read_text())
        tables = {} if version.errors else version.tables  # Some examples are catalogues.
        ways = [[key] for key in tables if key not in (*ARRAYS, "format", "scenario")]
        ways += [[table, next(iter(rows))] for table, rows in version.rows.items() if rows]
        fields = [editor.session.forms(version).form(way) for way in ways]
        for field in fields:
            fields += field.get("fields", []) + field.get("items", [])
            if field.get("text") and (value := value_at(tables, field["way"])) is not None:
                assert typed(field["text"], field["takes"]) in (
                    value,
                    *[str(value)] * (field["way"][-1] == "name"),
                ), (path.name, field)
                count += 1
    assert count > 500


def test_edits_become_a_scenario(edit, line):
    editor = edit(line)
    editor.type("pipe", "Line", "model", text="steel-en10255/DN50")
    editor.do("keep-scenario", name="Larger")
    plant = ringmain.loads(editor.text)
    assert plant.pipes[0].model == "steel-en10255/DN25"
    assert plant.with_scenario("Larger").pipes[0].model == "steel-en10255/DN50"
    editor.do("adopt-scenario", name="Larger")
    assert (editor.plant.pipes[0].model, editor.plant.scenarios) == ("steel-en10255/DN50", ())


def test_plans_of_each_kind_and_their_scale(edit, line):
    editor, folder = edit(line), line.parent
    Image.new("RGB", (300, 200), "white").save(folder / "a.pdf")
    Image.new("1", (10_000, 9_000)).save(folder / "huge.png")
    (folder / "broken.pdf").write_text("no")
    for name, words in (("huge.png", "million pixels"), ("broken.pdf", "cannot be read as PDF")):
        with pytest.raises(InputError, match=words):
            editor.do("use-plan", file=name)
    editor.do("use-plan", file="a.pdf")
    assert editor.session.picture(folder / "a.pdf").content.startswith(b"\x89PNG")
    editor.do("scale", spots=[at(0, 0), at(10, 0)], distance="15 m", with_plant=True)
    assert (editor.state["plan"]["width"], lengths(editor)) == (75, {"Line": 60})

    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_lwpolyline(
        [(0, 5e3), (3e4, 5e3), (3e4, 9e3)], dxfattribs={"layer": "AIR"}
    )
    drawing.modelspace().add_line((-2e3, -2e3), (5e4, 2e4))
    drawing.saveas(folder / "b.dxf")
    editor.do("use-plan", file="b.dxf")
    assert editor.ask("layers") == {"layers": {"0": 1, "AIR": 1}}
    editor.do("import-pipes", layers=["AIR"])
    assert lengths(editor)["P1"] == pytest.approx(34)
    assert {(node.x, node.y) for node in editor.plant.nodes[2:]} == {(0, 5), (30, 9)}

    drawing.units = 7  # In kilometres, it cannot be a works.
    drawing.saveas(folder / "c.dxf")
    assert not editor.do("use-plan", file="c.dxf")["state"]["plan"]["scaled"]

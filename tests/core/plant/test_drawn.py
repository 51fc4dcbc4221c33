"""Lengths from the drawing, the [drawing] table, and drafts."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

import ringmain
from ringmain.commands import Study
from ringmain.errors import InputError
from ringmain.plant import Draft, Drawing, PipeElement
from ringmain.plugins import Registry
from ringmain.spec import Spec

TEXT = """format = 1
# The hall
node = [{ name = "a", x = "0 m", y = "0 m" }, { name = "b", x = "30 m", y = "40 m" }]
supply = [{ name = "S", node = "a", pressure = "7 bar(g)" }]
consumer = [{ name = "C", node = "b", flow = "1 m3/min FAD" }]

[[pipe]]
name = "one"
from = "a"
to = "b"
model = "steel-en10255/DN25"
"""


def lengths(plant):
    assert [p.length for p in ringmain.loads(plant.text).pipes] == [p.length for p in plant.pipes]
    return [pipe.length for pipe in plant.pipes]


def test_a_length_follows_the_nodes_and_the_bends_until_it_is_typed():
    plant = ringmain.loads(TEXT)
    assert lengths(plant) == [50]
    assert lengths(plant.changed(set={"node": {"b": {"y": "0 m"}}})) == [30]
    assert lengths(plant.changed(set={"node": {"b": {"elevation": "120 m"}}})) == [130]
    bent = plant.changed(set={"pipe": {"one": {"via": [["3000 cm", "0 m"]]}}})
    assert lengths(bent) == [70]
    typed = bent.changed(set={"pipe": {"one": {"length": "12 m"}}})
    moved = typed.changed(set={"node": {"b": {"y": "10 m"}}})
    assert lengths(moved) == [12]
    assert lengths(moved.changed(set={"pipe": {"one": {"length": None}}})) == [40]
    assert lengths(plant) == [50]


def test_pipes_that_differ_only_in_their_bends_have_their_own_lengths():
    row = ringmain.loads(TEXT).written("pipe", "one")
    more = [row | {"name": f"by {x}", "via": [[f"{x} m", "0 m"]]} for x in (30, 60)]
    assert lengths(ringmain.loads(TEXT).changed(add={"pipe": more})) == [50, 70, 110]


def test_a_drawn_length_gives_the_same_pressure_as_a_typed_one():
    drawn, typed = (ringmain.check(ringmain.loads(t)) for t in (TEXT, TEXT + 'length = "50 m"'))
    assert drawn.consumers == typed.consumers


def test_a_replaced_plant_keeps_its_drawn_length_drawn():
    plant = ringmain.loads(TEXT)
    other = replace(plant, pipes=(plant.pipes[0].model_copy(update={"k": 2.0}),))
    assert lengths(other.changed(set={"node": {"b": {"y": "0 m"}}})) == [30]


@pytest.mark.parametrize(
    ("node", "words"),
    [({"x": None}, "give x and y"), ({"x": "0 m", "y": "0 m"}, "both ends are at one place")],
)
def test_a_length_that_cannot_be_measured_is_refused(node, words):
    with pytest.raises(InputError, match=f'pipe "one", length: is missing.*{words}'):
        ringmain.loads(TEXT).changed(set={"node": {"b": node}})


def test_a_pipe_made_in_python_needs_its_length():
    with pytest.raises(ValueError, match="length"):
        PipeElement.model_validate(ringmain.loads(TEXT).written("pipe", "one"))


def test_a_vendors_drawing_table_replaces_ours(tmp_path):
    ours = ringmain.loads(TEXT + '[drawing]\nplan = "a.png"\nwidth = "80 m"', tmp_path / "p.toml")
    assert ours.section("drawing", Drawing) == Drawing(plan=tmp_path / "a.png", width=80.0)

    class Sheet(Spec):
        number: int

    study = Study(name="acme", help="A.", example="a", run=print, sections={"drawing": Sheet})
    plugin = SimpleNamespace(ringmain_commands=ringmain.hookimpl(lambda: [study]))
    theirs = ringmain.loads(TEXT + "[drawing]\nnumber = 7", registry=Registry({"acme": plugin}))
    assert theirs.section("drawing", Sheet).number == 7
    assert theirs.section("drawing", Drawing) is None


def test_a_draft_keeps_each_fault_and_gap_until_it_is_mended():
    draft = Draft.of(TEXT).changed(add={"receiver": [{"name": "R", "node": "far"}]})
    for _ in range(2):
        assert [p.place for p in draft.faults] == ['receiver "R", volume']
        assert [p.place for p in draft.gaps] == ['receiver "R", node']
        draft = draft.changed(set={"name": "Hall"})
    draft = draft.changed(set={"receiver": {"R": {"volume": "1 m3"}}}).changed(set={"name": "B"})
    assert not draft.faults
    with pytest.raises(InputError, match="is connected to no"):
        draft.plant()
    plant = draft.changed(set={"receiver": {"R": {"node": "b"}}}).plant()
    assert "# The hall" in plant.text
    assert ringmain.loads(plant.text).receivers == plant.receivers

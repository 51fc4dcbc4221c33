"""Pipes from drawings. Each expected length is that of the figure that the test draws."""

import math
from itertools import pairwise

import ezdxf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import ringmain
from ringmain_importers.drawings import drawn_pipes, read_drawing

AIR = {"layer": "Air"}


def drawing(*lines, units=6):
    document = ezdxf.new(units=units)
    for points in lines:
        document.modelspace().add_polyline3d(points, dxfattribs=AIR)
    return document


@pytest.fixture
def imported(run, tmp_path):
    def call(document, *flags, fmt="asc"):
        document.saveas(tmp_path / "works.dxf", fmt=fmt)
        words = ("--layer", "AIR", "--output", tmp_path / "plant.toml", "--format", "json")
        done = run("import", "dxf", tmp_path / "works.dxf", *words, "--force", *flags)
        assert done.code == 0, done.err
        return ringmain.load(tmp_path / "plant.toml"), done.json

    return call


def lengths(plant):
    return sorted(pipe.length for pipe in plant.pipes)


def warnings(found):
    return {f["code"] for f in found["findings"] if f["severity"] == "warning"}


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_a_ring_with_branches_that_stop_short_and_overshoot(imported, fmt):
    document = drawing([(10000, -8000), (10000, -20)], [(30000, 25000), (30000, 19970)], units=4)
    ring = [(0, 0), (40000, 0), (40000, 20000), (0, 20000)]
    document.modelspace().add_lwpolyline(ring, close=True, dxfattribs=AIR)
    document.modelspace().add_line((0, 5000), (40000, 5000), dxfattribs={"layer": "Walls"})
    plant, found = imported(document, "--pipe", "steel-en10255/DN50", fmt=fmt)
    assert lengths(plant) == approx([5, 8, 10, 50, 60])
    assert (found["tees"], warnings(found)) == (2, set())
    loose = {(node.x, node.y): node.name for node in plant.nodes}
    served = plant.changed(
        add={
            "supply": [{"name": "In", "node": loose[10, -8], "pressure": "7 barg"}],
            "consumer": [{"name": "Out", "node": loose[30, 25], "flow": "5 m3/min FAD"}],
        }
    )
    assert ringmain.check(served).ok


def test_arcs_and_mirrored_blocks_keep_their_length_and_place(imported):
    document = drawing([(0, 0), (20, 0)])
    bend = document.blocks.new("bend")
    bend.add_lwpolyline([(0, 0, 0), (0, 3, -math.tan(math.pi / 8)), (2, 5, 0)], format="xyb")
    document.modelspace().add_blockref("bend", (10, 0), AIR | {"xscale": -2, "yscale": 2})
    document.modelspace().add_arc((20, 5), 5, 270, 90, dxfattribs=AIR)
    plant, found = imported(document)
    assert lengths(plant) == approx([10, 10, 6 + 2 * math.pi, 5 * math.pi], rel=5e-4)
    assert {(6, 10), (20, 10)} <= {(node.x, node.y) for node in plant.nodes}
    assert not warnings(found)


def test_crossings_gaps_and_islands_are_listed_and_not_joined(imported):
    plant, found = imported(drawing([(0, 0), (30, 0)], [(10, -5), (10, 5)], [(20, 0.3), (20, 9)]))
    assert lengths(plant) == approx([8.7, 10, 30])
    assert [(row["x_m"], row["y_m"]) for row in found["crossings"]] == [(10, 0)]
    assert [row["distance_m"] for row in found["gaps"]] == approx([0.3])
    assert [row["length_m"] for row in found["islands"]] == approx([10, 8.7])
    assert warnings(found) == {"gap", "crossing", "island"}
    plant, found = imported(
        drawing([(0, 0), (30, 0)], [(20, 0.3), (20, 9)]), "--tolerance", "40 cm"
    )
    assert (lengths(plant), warnings(found)) == (approx([9, 10, 20]), set())


def test_a_line_drawn_twice_is_one_pipe(imported):
    plant, found = imported(drawing([(0, 0), (20, 0)], [(20, 0), (0, 0)], [(15, 0), (30, 0)]))
    assert lengths(plant) == approx([5, 10, 15])
    assert "drawn-twice" in {finding["code"] for finding in found["findings"]}


def test_a_riser_counts_and_a_line_at_another_height_is_a_gap(imported):
    plant, found = imported(drawing([(0, 0, 0), (0, 0, 6), (20, 0, 6)], [(9, 0, 1), (9, 8, 1)]))
    assert lengths(plant) == approx([8, 26])
    assert [row["distance_m"] for row in found["gaps"]] == approx([5])


@pytest.mark.parametrize(
    ("units", "flags", "words"),
    [
        (0, ("--layer", "Air"), "states no unit"),
        (6, (), 'the layers with lines are "Air"'),
        (6, ("--layer", "Aire"), 'mean "Air"'),
        (6, ("--layer", "Air", "--unit", "kg"), "--unit"),
        (6, ("--layer", "Air", "--pipe", "steel-en10255/DN51"), "--pipe: unknown pipe"),
        (6, ("--layer", "Air", "--tolerance", "5"), "--tolerance"),
    ],
)
def test_bad_input_writes_nothing(run, tmp_path, units, flags, words):
    drawing([(0, 0), (20, 0)], units=units).saveas(tmp_path / "a.dxf")
    done = run("import", "dxf", tmp_path / "a.dxf", "--output", tmp_path / "a.toml", *flags)
    assert (done.code, (tmp_path / "a.toml").exists()) == (2, False)
    assert words in " ".join(done.err.split())


@pytest.mark.parametrize(("content", "words"), [(b"AC1032\0", "DWG"), (b"a,b\n1,2\n", "as DXF")])
def test_another_kind_of_file_is_named(tmp_path, content, words):
    (tmp_path / "a.dxf").write_bytes(content)
    with pytest.raises(ringmain.InputError, match=words):
        read_drawing(tmp_path / "a.dxf")


def test_a_plant_is_not_overwritten(run, tmp_path):
    drawing([(0, 0), (20, 0)]).saveas(tmp_path / "a.dxf")
    (mine := tmp_path / "a.toml").write_text("mine")
    done = run("import", "dxf", tmp_path / "a.dxf", "--layer", "Air", "--output", mine)
    assert (done.code, mine.read_text()) == (2, "mine")


def test_a_house_in_inches_whose_header_says_millimetres(reference_data):
    house = read_drawing(reference_data / "drawings" / "floorplan.dxf")
    layer = max(house.layers, key=house.layers.get)
    said = [
        {finding.code: finding.message for finding in drawn_pipes(house, [layer], unit=u).findings}
        for u in (None, "in")
    ]
    assert "--unit in" in said[0]["unlikely-size"]
    assert "unlikely-size" not in said[1]


@settings(max_examples=25)
@given(cuts=st.sets(st.integers(1, 29), max_size=6), order=st.randoms(use_true_random=False))
def test_how_a_main_is_cut_into_lines_changes_no_length(tmp_path_factory, cuts, order):
    lines = [[(a, 0), (b, 0)] for a, b in pairwise([0, *sorted(cuts), 30])]
    lines += ([(x, 0.01), (x, 4)] for x in (5, 12, 30))
    order.shuffle(lines)
    path = tmp_path_factory.mktemp("dxf") / "a.dxf"
    drawing(*(line[:: order.choice((1, -1))] for line in lines)).saveas(path)
    found = drawn_pipes(read_drawing(path), ["Air"])
    assert (found.layers[0].length_m, found.tees) == (approx(42, abs=0.04), 2)
    assert not (found.gaps or found.crossings or found.islands)

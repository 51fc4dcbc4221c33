"""`catalogue import table`."""

import openpyxl
import pytest
from pytest import approx

from ringmain.catalogue import Library

RANGE = """\
Acme screws, 2026;;;;;
Model;FAD (m3/min);Pressure (barg);Power (kW);Price (EUR);Colour
Small range;;;;;
A 22;3,7;7,5;26,5;13000;grey
A 22;3,1;10;26,5;13000;grey
A 37;6,2;7,5;4,3;19000;grey
A 55;;7,5;65;27000;grey
A 75;12,8;7,5;87;on request;grey
"""


@pytest.fixture
def imported(run, tmp_path):
    def call(table, family, *flags):
        if isinstance(table, str):
            (tmp_path / "range.csv").write_text(table, encoding="utf-8")
            table = tmp_path / "range.csv"
        out = tmp_path / "acme.toml"
        words = ("catalogue", "import", "table", table, "--type", family, "--output", out, *flags)
        done = run(*words, "--format", "json", "--force")
        if done.code:
            return done, {}
        assert run("catalogue", "validate", out).code == 0
        return done, {e.equipment.name: e.equipment for e in Library().read(out).entries}

    return call


def test_sound_rows_are_imported_and_the_rest_is_named(imported):
    done, entries = imported(RANGE, "compressor")
    assert list(entries) == ["A 22 7.5 barg", "A 22 10 barg", "A 75"]
    first = entries["A 22 7.5 barg"]
    assert (first.flow, first.pressure) == approx((3.7 / 60, 851325))
    assert (first.power, first.price, entries["A 75"].price) == (26500, 13000, None)
    assert [(row["line"], row["name"]) for row in done.json["left_out"]] == [
        (6, "A 37"),
        (7, "A 55"),
    ]
    assert [row["title"] for row in done.json["columns"] if not row["key"]] == ["Colour"]


def test_gauge_or_absolute_is_not_guessed(imported):
    table = "Model,Flow (cfm),Pressure (psi),Power (kW)\nA,535,100,85\n"
    done, _ = imported(table, "compressor", "--flow", "FAD")
    assert done.code == 1
    assert "--pressure gauge" in done.json["left_out"][0]["reason"]
    _, entries = imported(table, "compressor", "--flow", "FAD", "--pressure", "gauge")
    assert entries["A"].pressure == approx(101325 + 689476)


def test_a_workbook_of_dryers(imported, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Model", "Capacity (m3/h FAD)", "Pressure (barg)", "dP (bar)", "PDP (°C)"])
    book.active.append(["D 1", 600, 7, 0.2, 3])
    book.save(path := tmp_path / "range.xlsx")
    done, _ = imported(path, "dryer")
    assert "--kind" in done.json["left_out"][0]["reason"]
    _, entries = imported(path, "dryer", "--kind", "refrigerant")
    assert (entries["D 1"].dew_point, entries["D 1"].pressure_drop) == approx((276.15, 2e4))


@pytest.mark.parametrize(("unit", "price"), [("USD/ft", 3 / 0.3048), ("EUR", 3), ("€/m", 3)])
def test_a_pipe_is_priced_by_the_metre(imported, unit, price):
    table = f"Size,Bore (mm),Roughness (mm),Price ({unit})\n25,22,0.01,3\n"
    assert imported(table, "pipe")[1]["25"].price == approx(price)


def test_validate_points_to_the_importer(run, tmp_path):
    done = run("catalogue", "validate", tmp_path / "range.xlsx")
    assert done.code == 2
    assert "catalogue import table" in " ".join(done.err.split())

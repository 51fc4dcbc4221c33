import csv
import io
import json

import pytest

from ringmain.errors import InputError
from ringmain.report import Column, Figures, Table
from ringmain.report._data import to_csv, to_json

COLUMNS = [Column("name", "Name"), Column("drop_pa", "Drop", "drop")]


@pytest.fixture
def result(made):
    rows = [{"name": "=1+1", "drop_pa": -2.5}, {"name": 'a,"b"', "drop_pa": float("nan")}]
    totals = Figures("totals", "", COLUMNS[1:], {"drop_pa": 7.0})
    return made(blocks=[Table("pipes", "", COLUMNS, rows), Table("none", "", COLUMNS, []), totals])


def test_one_sheet_names_each_rows_table(result):
    rows = list(csv.DictReader(io.StringIO(to_csv(result))))
    assert [(row["table"], row["name"], row["drop_pa"]) for row in rows] == [
        ("summary", "", ""),
        ("pipes", "'=1+1", "-2.5"),
        ("pipes", 'a,"b"', ""),
        ("totals", "", "7.0"),
    ]
    assert rows[0]["ok"] == "true"


def test_an_empty_table_keeps_its_header(result):
    assert to_csv(result, "none") == "name,drop_pa\n"
    assert to_csv(result, "findings") == "code,severity,subject,message\n"


def test_an_unknown_table_is_an_input_error(result):
    with pytest.raises(InputError, match="pipes"):
        to_csv(result, "pipe")


def test_json_has_null_for_a_missing_number(result):
    assert [row["drop_pa"] for row in json.loads(to_json(result))["pipes"]] == [-2.5, None]


@pytest.mark.parametrize("count", [1000, 1001, 2500])
def test_a_long_table_has_a_row_on_each_line_in_ascii(made, count):
    rows = [{"name": '},{"', "drop_pa": n / 3} for n in range(count)]
    rows[-1] = {"name": "Łódź", "drop_pa": None}
    text = to_json(made(blocks=[Table("pipes", "", COLUMNS, rows)])).decode("ascii")
    assert json.loads(text)["pipes"] == rows
    assert sum(line.startswith('    {"name"') for line in text.splitlines()) == count

"""Page 1 of a report, its appendix, and the workbook."""

import base64
import datetime
from dataclasses import dataclass
from typing import ClassVar

import openpyxl
import pytest
from pytest import approx

from ringmain.report import Column, Display, Finding, FrontPage, Result, Table, client_words, say
from ringmain_pages._html import to_html

PLANT = """format = 1
supply = [{ name = "In", node = "a", pressure = "7 bar(g)" }]
pipe = [{ name = "=1+1", from = "a", to = "b", length = "30.48 m", model = "steel-en10255/DN50" }]
consumer = [{ name = "007", node = "b", flow = "5 m3/min FAD", min_pressure = "6 bar(g)" }]
[report]
"""
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>1</script></svg>'


@pytest.fixture
def report(run, tmp_path):
    def write(keys, flag="html", *flags):
        (tmp_path / "plant.toml").write_text(PLANT + keys)
        path = tmp_path / f"out.{flag}"
        return run("check", tmp_path / "plant.toml", f"--{flag}", path, *flags), path

    return write


def test_the_heading_is_on_page_1_as_text(report, tmp_path):
    (tmp_path / "logo.svg").write_bytes(SVG)
    keys = 'client = "A <b>& B"\ndate = 2026-03-09\nreference = 114\nlogo = "logo.svg"'
    front, rest = report(keys)[1].read_text().split(">Evidence<")
    for words in ("A &lt;b&gt;&amp; B", "2026-03-09", "114", base64.b64encode(SVG).decode()):
        assert words in front
    assert "<script" not in front + rest
    assert ("format = 1" in front, "format = 1" in rest) == (False, True)


def test_the_appendix_can_be_left_out_and_the_date_is_today(report):
    page = report("appendix = false")[1].read_text()
    assert datetime.date.today().isoformat() in page
    assert ("Appendix" in page, "format = 1" in page, "Evidence" in page) == (False, False, True)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("none.png", "cannot be read"),
        ("text.png", "is not a PNG"),
        ("logo.gif", "PNG, JPEG or SVG"),
    ],
)
def test_a_bad_logo_is_named_and_nothing_is_written(report, tmp_path, name, words):
    (tmp_path / "text.png").write_text("a logo")
    done, path = report(f'logo = "{name}"')
    assert (done.code, path.exists()) == (2, False)
    assert words in " ".join(done.err.split())


def test_a_workbook_has_numbers_in_the_readers_units_and_no_formula(report):
    book = openpyxl.load_workbook(report('client = "=HYPERLINK(1)"', "xlsx", "--units", "us")[1])
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {"=1+1", "007", "=HYPERLINK(1)"} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]
    consumer = dict(zip(*book["Consumers"].iter_rows(max_row=2, values_only=True), strict=True))
    assert consumer["Flow (cfm FAD)"] == approx(5 / 0.3048**3)
    assert consumer["Needs (psig)"] == approx(6e5 / 6894.757)


@dataclass(frozen=True, kw_only=True)
class Advice(Result):
    title: ClassVar[str] = "Advice"

    def verdict(self):
        return "Mend it."

    def tables(self):
        columns = [Column("e", "Saves", "energy_3"), Column("si", "SI", "number", data_only=True)]
        return [Table("rows", "Rows", columns, [{"e": 687_433 * 3.6e6, "si": 4321.0}] * 40)]

    def front_page(self):
        cautions = [("rough", "The savings are rough."), ("typing", "")]
        return FrontPage(answer="For the client.", table=self.tables()[0], cautions=cautions)


def test_each_finding_reaches_its_reader():
    findings = (
        *(Finding("low", "error", f"Tool {n}", f"It lacks air {n}; see [site].") for n in "123"),
        Finding("hot", "warning", "C1", "It runs hot; set max_temperature."),
        Finding("rough", "warning", "Plant", "Correct idle_power."),
        Finding("typing", "warning", "Plant", "A column is not used."),
        Finding("blowdown", "info", "C1", "Give blowdown."),
    )
    result = Advice(findings=findings)
    front, rest = to_html(result, Display()).split("<body")[1].split(">Evidence<")
    evidence, appendix = rest.split(">Appendix<")
    for words in ("For the client.", "The savings are rough.", "It runs hot.", "of 40 rows"):
        assert words in front
    for found in findings:
        assert found.message not in front
        assert found.message in (appendix if found.severity == "info" else evidence)
    assert ("687,000" in front, "4321" in front + rest) == (True, False)
    assert result.to_dict()["rows"][0] == {"e": 687_433 * 3.6e6, "si": 4321.0}


def test_the_clients_words_keep_names_and_follow_the_units():
    message = say("{name} is {p:drop} short; see [site].", name="line_1", p=6894.757)
    assert client_words(message, Display("us")) == "line_1 is 1 psi short."

import re
from pathlib import Path

import pytest

from ringmain.report import (
    Axis,
    Basis,
    Chart,
    Column,
    Display,
    Figures,
    Finding,
    Series,
    Source,
    Table,
)
from ringmain_pages._folders import without_folders
from ringmain_pages._html import to_html


def test_a_page_stands_alone(made):
    chart = Chart("C", Axis("x"), Axis("y"), [Series("s", [0, 1], [0, 1], "points")])
    page = to_html(made(pictures=[chart, chart]), Display())
    assert page.count("<svg") == 2
    assert not re.search(r"https?:|<script|<link|src=|@import", page)
    ids = re.findall(r' id="([^"]+)"', page)
    targets = re.findall(r'(?:href="|url\()([^")]+)', page)
    assert len(ids) == len(set(ids))
    assert targets
    assert set(targets) <= {f"#{name}" for name in ids}


def test_a_page_gives_what_the_result_rests_on(made):
    basis = Basis(
        path=Path("/home/author/plant.toml"),
        text='flow = "3 m3/h FAD" # 1 / 2.5, see https://example.org/a/b.pdf',
        sources=(Source("GA 75", "Data sheet", ("idle_power",)),),
    )
    page = to_html(made(basis=basis, findings=(Finding("c", "error", "s", "Low."),)), Display())
    for text in ("Fails", "Low.", "Data sheet", "idle_power", "plant.toml", "3 m3/h FAD"):
        assert text in page
    assert "1 / 2.5, see https://example.org/a/b.pdf" in page
    assert "author" not in page


@pytest.mark.parametrize(
    "line",
    [
        'catalogues = ["/home/author/my files/acme.toml"]',
        r"catalogues = ['C:\Users\author\acme.toml']",
        r'catalogues = ["\\\\server\\author\\acme.toml"]',
        "# from ~/author/acme.toml",
        'pipes = "/home/author/acme.toml#Pipes 2.5"',
        "pipes = \"/home/o'author/the authors' files/acme.toml\"",
        r"pipes = 'C:\the author\acme.toml#Bob s'",
        r"""pipes = '''C:\O'author\acme.toml'''""",
        "Row 3 of /home/the o'author/acme.toml#Pipes has 3 m3/min in a.b",
        r"Read C:\Users\A. N. author\acme.toml again.",
    ],
)
def test_the_authors_folders_stay_off_the_page(made, line):
    page = to_html(made(sentence=line, basis=Basis(text=line)), Display())
    assert "author" not in page
    assert page.count("…/acme.toml") == 2


@pytest.mark.parametrize(
    ("worst", "note", "shown"), [(None, "first", 0), (lambda row: row["n"], "worst", 4999)]
)
def test_a_huge_table_is_cut_and_says_so(made, worst, note, shown):
    columns = [Column("n", "N", "whole"), Column("n", "Detail", "whole", detail=True)]
    table = Table("t", "T", columns, [{"n": n} for n in range(5000)], worst=worst)
    page = to_html(made(blocks=[table]), Display())
    assert f"The {note} 200 of 5,000 rows." in page
    assert page.split(">Evidence<")[1].count("<td") == 400
    assert f">{shown}</td>" in page


def test_a_long_table_of_detail_is_only_mentioned(made):
    def page(count):
        rows = [{"name": f"row{n}"} for n in range(count)]
        table = Table("map", "Map", [Column("name", "Name")], rows, detail=True)
        return to_html(made(blocks=[table]), Display())

    assert "row49" in page(50)
    assert "row0" not in page(51)
    assert "Map (51 rows)" in page(51)


def test_a_section_holds_its_figures_plots_and_tables(made):
    columns, row = [Column("n", "N", "whole")], {"n": 1}
    line = [Series("", [0, 1], [0, 1])]
    blocks = [
        Table("first", "Ranked", columns, [{"n": 2}]),
        Table("a", "Machines", columns, [row], section="Supply"),
        Table("b", "Users", columns, [row], section="Demand"),
        Table("c", "Empty", columns, [], section="Unused"),
        Figures("d", "Station", columns, row, section="Supply"),
        Table("e", "Measures", columns, [row]),
    ]
    plots = [Chart("Week", Axis("x"), Axis("y"), line, section="Supply")] * 2
    page = to_html(made(blocks=blocks, pictures=plots), Display())
    order = re.findall(r'<(?:h[34][^>]*>|figure aria-label=")(\w+)', page.split(">Evidence<")[1])
    assert order == ["Measures", "Supply", "Station", "Week", "Machines", "Demand", "Users"]


def test_users_text_stays_text_in_every_part(made):
    text = "<i>{{ 7 * 7 }}</i> 5 bar"
    columns, row = [Column("n", text)], {"n": text}
    result = made(
        sentence=text,
        findings=(Finding("c", "info", text, text),),
        blocks=[
            Table("first", text, columns, [row, row], note=text),
            Table("t", text, columns, [row], note=text, section=text),
            Figures("f", text, columns, row),
        ],
        pictures=[Chart(text, Axis(text), Axis("y"), [Series(text, [0, 1], [0, 1])])],
        basis=Basis(name=text, text=text, sources=(Source(text, text),)),
    )
    page = to_html(result, Display())
    assert "<i>" not in page and "&amp;lt;" not in page
    assert page.count("&lt;i&gt;{{ 7 * 7 }}&lt;/i&gt;") >= 20


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("a = ['/home/x/a.csv', '/home/y/b.csv']", "a = ['…/a.csv', '…/b.csv']"),
        ('a = ["/home/x/logs", "logs/b.csv"] # m3/h', 'a = ["…/logs", "logs/b.csv"] # m3/h'),
        ("See /home/x/a.csv or logs/b.csv.", "See …/a.csv or logs/b.csv."),
        ('A 1"/2 pipe, 5 /min in "logs/b.csv"', 'A 1"/2 pipe, 5 /min in "logs/b.csv"'),
    ],
)
def test_only_the_folders_are_hidden(line, shown):
    assert without_folders(line) == shown

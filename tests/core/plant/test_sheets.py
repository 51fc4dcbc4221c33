"""`[network]` tables give the plant that the same elements give in TOML."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ringmain
from ringmain.errors import InputError, InputWarning

START = """format = 1
catalogues = ["./own.toml"]
site = { pressure = "0.9 bar(a)" }
supply = [{ name = "s", node = "1", pressure = "7 barg" }]
"""
OWN = """format = 1
name = "own"
source = "Made up"
pipe = [{ name = "50", kind = "round", diameter = "50 mm", roughness = "0.05 mm" }]
fitting = [{ name = "bend", kind = "fixed-k", k = 0.3 }, { name = "tee", kind = "fixed-k", k = 1 }]
"""
IN_TOML = """
node = [{ name = "b", elevation = "6 m" }]
consumer = [{ name = "c", node = "b", flow = "9 m3/h FAD", min_pressure = "6 barg" }]
[[pipe]]
name = "p"
from = "1"
to = "a"
length = "12.5 m"
model = "own/50"
fittings = [{ model = "own/bend", count = 2 }, { model = "own/tee" }]
[[pipe]]
name = "q"
from = "a"
to = "b"
length = "30 ft"
diameter = "40 mm"
roughness = "0.05 mm"
k = 1.5
"""
TABLES = {
    "nodes": [["Name", "Elevation [m]"], ["b", 6]],
    "pipes": [
        [
            "name",
            "from",
            "to",
            "length_m",
            "model",
            "diameter (mm)",
            "roughness (mm)",
            "k",
            "fittings",
            "Notes",
        ],
        ["p", 1, "a", 12.5, "own/50", "", "", "", "2 x own/bend + own/tee", "old"],
        ["q", "a", "b", "30 ft", "", 40, 0.05, 1.5],
        [*[""] * 9, "surveyed in May"],
    ],
    "consumers": [["name", "node", "flow (m³/h FAD)", "Min pressure (bar(g))"], ["c", "b", 9, 6]],
}
HEADER = "name,from,to,length (m),model,fittings\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "own.toml").write_text(OWN)
    return folder


def load(folder, text):
    return ringmain.loads(START + text, folder / "site.toml")


def load_pipes(folder, text):
    (folder / "pipes.csv").write_text(text, encoding="utf-8")
    return load(folder, 'network.pipes = "pipes.csv"')


def elements(plant):
    return plant.nodes, plant.pipes, plant.consumers


def test_csv_tables_equal_toml(folder):
    for key, rows in TABLES.items():
        text = "\r\n".join(";".join(map(str, row)) for row in rows).replace(".", ",")
        (folder / f"{key}.csv").write_bytes(text.encode("cp1252"))
    plant = load(folder, "".join(f"network.{key} = '.\\{key}.csv'\n" for key in TABLES))
    assert elements(plant) == elements(load(folder, IN_TOML))
    assert plant.consumers[0].min_pressure == 6.9e5


def test_a_workbook_equals_toml(folder):
    book = openpyxl.Workbook()
    for name, rows in zip(["Nodes", "PIPES", "Users"], TABLES.values(), strict=True):
        sheet = book.create_sheet(name)
        for row in [["Survey"], [], *rows]:
            sheet.append(row)
    book.save(folder / "site.xlsx")
    text = 'network = { nodes = "site.xlsx", pipes = "site.xlsx", consumers = "site.xlsx#Users" }'
    assert elements(load(folder, text)) == elements(load(folder, IN_TOML))
    with pytest.raises(InputError, match=r'xlsx: sheet "Users", row 4, column "node": "b" is conn'):
        load(folder, 'network.consumers = "site.xlsx#Users"')


@pytest.mark.parametrize(
    "cell",
    [
        "own/bend; 3 x own/tee",
        "own/bend, 3×own/tee",
        "own/bend\n3x own/tee;",
        "['own/bend', { model = 'own/tee', count = 3 }]",
    ],
)
def test_fittings_in_a_cell(folder, cell):
    (pipe,) = load_pipes(folder, f'{HEADER}p,1,a,5,own/50,"{cell}"').pipes
    assert [(each.count, each.chosen.name) for each in pipe.fittings] == [(1, "bend"), (3, "tee")]


def test_only_pipes_described_alike_share_equipment(folder):
    rows = "".join(f"p{i},1,n{i},5,own/50,{bore}\n" for i, bore in enumerate([40, 60, 40, ""]))
    pipes = load_pipes(folder, "name,from,to,length (m),model,diameter (mm)\n" + rows).pipes
    assert [pipe.chosen.diameter for pipe in pipes] == [0.04, 0.06, 0.04, 0.05]
    assert pipes[0].equipment is pipes[2].equipment
    assert {pipe.model for pipe in pipes} == {"own/50"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,from,to,lenght (m)\np,1,a,5", 'column "lenght .m.": .*did you mean "length"'),
        ("name,from,length (m)\np,1,5", 'has no column "to"; add one, or rename'),
        ("name,from,to,length (m),Length (ft)\np,1,a,5,6", "repeats column"),
        ("name;from;to;length (m)\np;1;a;5;6", "column E: has no header"),
        ("name,from,to,length,model\np,1,a,5,own/50", 'row 2, column "length": .*the header'),
        (HEADER, "has no rows"),
        (HEADER + "p,1,a,5,own/50\nq,a,b,5,own/50\nr,b,A,5,own/50", 'row 4.*did you mean "a"'),
        (HEADER + "p,1,a,,own/50", 'row 2, column "length .m.": is missing'),
        (HEADER + "p,1,a,five,own/50", 'row 2, column "length .m.": "five"'),
        (HEADER + 'p,1,a,"1,250",own/50', "row 2.*1250 or 1.25"),
        (HEADER + "p,1,#REF!,5,own/50", 'column "to": holds a failed formula'),
        (HEADER + "p,1,a,5,own/50,own/bent", r'column "fittings"\[1\].*did you mean'),
        (HEADER + "p,1,a,5,own/50\n\np,a,b,5,own/50", 'row 4, column "name": is a duplicate'),
    ],
)
def test_one_fault_gives_one_located_problem(folder, text, message):
    with pytest.raises(InputError, match=f"pipes.csv: .*{message}") as caught:
        load_pipes(folder, text)
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize("length", ["-5", "five"])
def test_many_bad_rows_give_a_short_list(folder, length):
    rows = "".join(f"p{i},1,n{i},{length},own/50\n" for i in range(2000))
    with pytest.raises(InputError, match=r"has more problems; correct these first$") as caught:
        load_pipes(folder, HEADER + rows)
    assert len(caught.value.problems) == 51


def test_too_many_elements_are_refused(folder, monkeypatch):
    monkeypatch.setattr("ringmain.plant._sheets.MAX_ELEMENTS", 1)
    with pytest.raises(InputError, match="500,000 elements"):
        load_pipes(folder, HEADER + "p,1,a,5,own/50\nq,a,b,5,own/50")


CELLS = ["", "1", "a", "5 m", "own/50", "auto", "9 x own/tee", "[", "{a=1}", "[[]]", "1e999", "#"]


@given(st.lists(st.lists(st.sampled_from(CELLS), min_size=6, max_size=6), max_size=3))
def test_any_cells_give_pipes_or_our_own_error(folder, rows):
    try:
        plant = load_pipes(folder, HEADER + "\n".join(map(",".join, rows)))
    except InputError as error:
        assert all(problem.file.name == "pipes.csv" for problem in error.problems)
    else:
        assert len(plant.pipes) == sum(map(any, rows))


def test_the_example_loads(examples):
    plant = ringmain.load(examples / "site-tables.toml")
    assert sum(pipe.length for pipe in plant.pipes) == 1545.5
    assert plant.consumers[2].name == "Étiqueteuse"


def test_a_dash_leaves_a_key_out(tmp_path):
    (tmp_path / "c.csv").write_text("name,node,flow (kg/s),min pressure (bar(a))\na,1,1,-\nb,1,1,6")
    text = START.replace('"./own.toml"', "") + 'network = { consumers = "c.csv" }'
    plant = ringmain.loads(text, tmp_path / "plant.toml")
    assert [consumer.min_pressure for consumer in plant.consumers] == [None, 6e5]


USERS = "name,node,flow (kg/s)\nA,1,0.1\nB,1,0.2\n"


def load_users(folder, text):
    (folder / "users.csv").write_text(text, encoding="utf-8")
    return load(folder, 'network.consumers = "users.csv"')


@pytest.mark.parametrize("row", ["Total,,9", ",Summe:,0.3", "Celkem,,0.3", ",,0.3", "Total,1,0.3"])
def test_a_total_is_known_by_its_word_or_its_sum(folder, row):
    with pytest.warns(InputWarning, match="row 4: is taken for a total"):
        assert len(load_users(folder, USERS + row).consumers) == 2


def test_a_consumer_is_no_total_by_its_name_or_its_flow_alone(folder):
    for row in ("Total,1,0.4", "C,1,0.3"):
        assert len(load_users(folder, USERS + row).consumers) == 3


@pytest.mark.parametrize("title", ["Bore (mm)", "I.D. (mm)", "ID [mm]", "inside_diameter_mm"])
def test_other_titles_for_the_diameter(folder, title):
    text = f"name,from,to,length (m),{title},roughness (mm),k\np,1,a,5,40,0.05,N/A"
    (pipe,) = load_pipes(folder, text).pipes
    assert (pipe.chosen.diameter, pipe.k) == (0.04, 0)


def test_an_extra_column_is_passed_over_unless_it_nearly_is_a_key(folder):
    with pytest.warns(InputWarning, match='"Location": is not a key of consumers'):
        load_users(folder, "name,node,flow (kg/s),Location\nA,1,0.1,Hall")
    with pytest.raises(InputError, match='did you mean "min_pressure"'):
        load_users(folder, "name,node,flow (kg/s),Required pressure (barg)\nA,1,0.1,6")


def test_a_row_gives_the_same_element_alone_as_among_its_like(folder):
    pipes = [f"p{n},1,n{n},{5 + n} ft,own/50,{'own/bend' * (n % 2)},{n}" for n in range(5)]
    header = HEADER.replace("\n", ",k\n")
    alone = [load_pipes(folder, header + row).pipes[0] for row in pipes]
    assert list(load_pipes(folder, header + "\n".join(pipes)).pipes) == alone
    with pytest.raises(InputError, match=r'row 3, column "length .m.": "-2 m" must be above zero'):
        load_pipes(folder, HEADER + "p,1,a,2,own/50\nq,1,b,-2,own/50")


def test_every_row_counts_towards_gauge_or_absolute(folder):
    rows = "".join(f"c{n},1,0.1,6\n" for n in range(3))
    assert load_users(folder, f"name,node,flow (kg/s),min_pressure (barg)\n{rows}").gauge
    text = START.replace("7 barg", "8 bara") + 'network.consumers = "users.csv"'
    assert ringmain.loads(text, folder / "site.toml").gauge


@given(st.data())
def test_of_many_like_rows_just_those_with_a_bad_cell_are_named(folder, data):
    cells = st.tuples(st.sampled_from(["2", "2.0", "7 ft", "-2", "3 kg"]), st.booleans())
    rows = data.draw(st.lists(cells, min_size=1, max_size=8))
    names = [f"p{n}" + "x" * 200 * too_long for n, (_, too_long) in enumerate(rows)]
    lines = [f"{names[n]},1,n{n},{length},own/50" for n, (length, _) in enumerate(rows)]
    metres = {"2": 2.0, "2.0": 2.0, "7 ft": 7 * 0.3048}
    bad = {f"row {n}" for n, (length, long) in enumerate(rows, 2) if long or length not in metres}
    try:
        pipes = load_pipes(folder, HEADER + "\n".join(lines)).pipes
    except InputError as error:
        assert {problem.place.partition(",")[0] for problem in error.problems} == bad
    else:
        assert not bad
        assert [(p.name, p.length) for p in pipes] == [
            (name, metres[length]) for name, (length, _) in zip(names, rows, strict=True)
        ]


def test_a_sheets_rows_follow_those_in_the_file(folder):
    (folder / "pipes.csv").write_text(HEADER + "r,b,c,3,own/50\ns,c,d,4,own/50\np,d,e,5,own/50")
    text = 'network.pipes = "pipes.csv"' + IN_TOML
    with pytest.raises(InputError, match=r'pipes\.csv: row 4, column "name": is a duplicate'):
        load(folder, text)
    pipes = load(folder, text.replace('name = "p"', "name = 7")).pipes
    assert [(pipe.name, pipe.end) for pipe in pipes] == list(zip("7qrsp", "abcde", strict=True))

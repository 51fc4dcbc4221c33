"""Text and TOML as editors save them, the limits on them, and safe writing."""

import contextlib
from pathlib import Path

import pytest

import ringmain
from ringmain.errors import InputError, InputWarning
from ringmain.files import parse_toml, read_text, write_file

PLANT = 'format = 1\nname = "Épée"\n[site]\ntemperature = "32,5 °C"\n'


@pytest.mark.filterwarnings("ignore::ringmain.errors.InputWarning")
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_toml_from_notepad(tmp_path, encoding, ending):
    path = tmp_path / "plant.toml"
    path.write_bytes(PLANT.replace("\n", ending).encode(encoding))
    plant = ringmain.load(path)
    assert (plant.name, plant.site.temperature) == ("Épée", 305.65)


def supplied(pressure, elevation, temperature="20 degC"):
    return ringmain.loads(
        f'format = 1\nsite = {{ temperature = "{temperature}", pressure = "1.013 bar(a)" }}\n'
        f'supply = [{{ name = "1.250 m", node = "a", pressure = "{pressure}" }}]\n'
        f'node = [{{ name = "a", elevation = "{elevation}" }}]'
    )


def test_a_point_among_decimal_commas_gets_both_readings():
    with pytest.raises(InputError, match=r'node "a", elevation: .*7,5 barg.*1250 or 1\.25;') as bad:
        supplied("7,5 barg", "1.250 m")
    assert len(bad.value.problems) == 1


def test_a_point_among_both_marks_is_a_decimal_with_a_warning():
    with pytest.warns(InputWarning, match=r"1250 or 1\.25;"):
        assert supplied("7,5 barg", "1.250 m", "20.5 degC").nodes[0].elevation == 1.25


@pytest.mark.filterwarnings("error::ringmain.errors.InputWarning")
@pytest.mark.parametrize(("pressure", "height"), [("7.5 barg", "1.250 m"), ("7,5 barg", "1,25 m")])
def test_one_mark_throughout_passes(pressure, height):
    assert supplied(pressure, height).nodes[0].elevation == 1.25


def with_line(line):
    return ringmain.loads(
        f'format = 1\nsupply = [{{ name = "s", node = "a", pressure = "7.5 barg" }}]\n{line}'
    )


CONSUMER = 'consumer = [{{ name = "c", node = "a", flow = "{}" }}]'
RECEIVER = 'receiver = [{{ name = "r", node = "a", volume = "{}" }}]'
PIPE = (
    'pipe = [{{ name = "p", from = "a", to = "b", length = "{}", diameter = "26.640 mm", '
    'roughness = "1.500 mm" }}]'
)


@pytest.mark.parametrize(
    ("line", "readings"),
    [
        (CONSUMER.format("1.200 Nl/min"), "1200 or 1.2;"),
        (CONSUMER.format("1.248 m³/h FAD"), "1248 or 1.248;"),
        (CONSUMER.format("2.500 kg/h"), "2500 or 2.5;"),
        (RECEIVER.format("1.000 l"), "1000 or 1;"),
        (PIPE.format("1.200 m"), "1200 or 1.2;"),
        ('site = { pressure = "1.013 mbar(a)" }', "1013 or 1.013;"),
    ],
)
def test_a_point_gets_both_readings_when_the_decimal_is_too_small(line, readings):
    with pytest.warns(InputWarning, match=readings) as caught, contextlib.suppress(InputError):
        with_line(line)
    assert len(caught) == 1


@pytest.mark.filterwarnings("error::ringmain.errors.InputWarning")
def test_a_plausible_decimal_passes_in_silence():
    lines = CONSUMER.format("1.200 kg/s"), RECEIVER.format("1.500 m3"), PIPE.format("1.200 km")
    plant = with_line("\n".join(lines))
    assert (plant.consumers[0].flow, plant.pipes[0].length) == (1.2, 1200)


def test_a_comma_before_feet_is_doubtful_among_decimal_commas():
    assert supplied("7.5 barg", "5,280 ft").nodes[0].elevation == pytest.approx(1609.344)
    with pytest.raises(InputError, match=r"5280 or 5\.28;"):
        supplied("7,5 barg", "5,280 ft")


BROKEN = {
    "name = “Works”": "line 1.*straight quotes",
    'name = "Works”': "straight quotes",
    r'pipes = "C:\Users\site.csv"': "write / in paths",
    r'pipes = "data\pipes.csv"': "write / in paths",
    "k = 1,5": "decimal point",
    "open = True": "lower case",
    "k\u00a0= 1": "plain space",
    "k = 1\nk = 2": "line 2.*repeated",
    "length = 15 m": "go in quotes",
    "a = " + "[" * 40 + "]" * 40: "32 levels",
    "a = " + "[" * 100_000: "32 levels",
    "a." * 100_000 + "a = 1": "32 levels",
    "a = " + "9" * 5000: "too long",
}


@pytest.mark.parametrize("text", BROKEN, ids=lambda text: text[:20])
def test_broken_toml_gets_its_cure(text):
    with pytest.raises(InputError, match=BROKEN[text]):
        parse_toml(text, Path("plant.toml"))


def test_a_backslash_that_toml_took_for_a_tab_is_explained(tmp_path):
    with pytest.raises(InputError, match="write / in paths"):
        ringmain.loads('format = 1\nnetwork.nodes = "tables\\nodes.csv"', tmp_path / "a.toml")


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_text(tmp_path / "big")


def test_a_file_is_replaced_only_by_force(tmp_path):
    path = tmp_path / "out.txt"
    write_file(path, "one")
    with pytest.raises(InputError, match="--force"):
        write_file(path, "two")
    assert path.read_text() == "one"
    write_file(path, "two", force=True)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["two"]

"""Leak surveys and other tables as people keep them."""

import math
import warnings
from pathlib import Path

import pytest
from pytest import approx

import ringmain

SAMPLES = Path(__file__).parent / "samples"
SITE = """format = 1
supply = [{ name = "S", node = "room", pressure = "7 bar(g)" }]
pipe = [{ name = "p", from = "room", to = "hall", length = "20 m", diameter = "50 mm", roughness = "0 mm" }]
consumer = [{ name = "Paint shop", node = "hall", flow = "1 m3/min FAD" }]
network = { leaks = "./leaks.csv" }
"""  # noqa: E501


def load(path, text=None):
    """The plant, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plant = ringmain.loads(text, path) if text else ringmain.load(path)
    return plant, " ".join(str(each.message) for each in caught)


@pytest.fixture
def survey(tmp_path):
    def call(text, more=""):
        (tmp_path / "leaks.csv").write_text(text, "utf-8")
        return load(tmp_path / "plant.toml", SITE + more)

    return call


@pytest.mark.parametrize("name", ["plant.toml", "renamed.toml"])
def test_a_repaired_leak_is_left_out(name):
    plant, said = load(SAMPLES / "leak-register" / name)
    assert [(leak.node, leak.diameter) for leak in plant.leaks] == [
        ("room", 0.0015),
        ("room", 0.001),
    ]
    assert "1 of the leaks are repaired" in said


def test_a_register_s_leaks_give_the_flow_of_their_holes():
    plant, _ = load(SAMPLES / "leak-register/plant.toml")
    choked = 0.0404 * 8.36e5 / math.sqrt(293.15) * math.pi / 4 * (0.0015**2 + 0.001**2)
    flows = [row.mass_flow_kg_s for row in ringmain.audit(plant).leaks]
    assert sum(flows) == approx(choked, rel=0.05)


def test_rows_are_numbered_and_can_be_changed_by_those_names(survey):
    text = "Type,Location,Size,Fixed\nHose,Hall,small,\nHose,Hall,large,yes\n"
    text += "Hose,paint shop,small,no\n"
    plant, _ = survey(text)
    names = ["Hose, Hall (row 2)", "Hose, paint shop (row 4)"]
    assert [(leak.name, leak.node) for leak in plant.leaks] == [(name, "hall") for name in names]
    mended = plant.changed(remove={"leak": names[:1]})
    assert [leak.name for leak in load(plant.path, mended.text)[0].leaks] == names[1:]


def test_only_names_that_come_twice_are_numbered(survey):
    plant, said = survey("name,node,size\nA,room,small\nB,room,small\nA,hall,large\n")
    assert ([leak.name for leak in plant.leaks], said) == (["A (row 2)", "B", "A (row 4)"], "")


def test_a_register_s_own_titles(survey):
    head = "Tag no,Area,Qty,Hole size (mm),Repair cost,Date repaired\n"
    plant, _ = survey(f"{head}17,room,2,1.5,$40,\n18,room,1,2,$9,2026-01-05\nTotal,,3,,$49,\n")
    assert [(k.name, k.count, k.diameter, k.cost) for k in plant.leaks] == [("17", 2, 0.0015, 40)]


def test_an_unknown_place_or_status_is_named(survey):
    text = "Location,Size,Status\nBay 4,small,tagged\nroom,small,not repaired\n"
    plant, said = survey(text)
    assert [leak.node for leak in plant.leaks] == ["hall", "room"]
    assert 'are put at "hall"' in said
    assert '"tagged" is read as not repaired' in said
    regulator = 'regulator = [{ name = "R", from = "hall", to = "low", pressure = "3 bar(g)" }]'
    with pytest.raises(ringmain.InputError, match=r"row 2.*several pressures"):
        survey(text, regulator)


@pytest.mark.parametrize(
    "cell",
    [
        "€ 1.090", "1.090 €", "R$ 1.090,00", "$1,090", "£1,090.00", "1 090 kr", "kr. 1.090,-",
        "CHF 1'090.–", "1\xa0090,00 zł", "₹1,090", "1090 Kč", "¥1,090", "US$1,090", "1.090,00 ₺",
        "EUR1090", "Rp 1.090", "1 090 \u0440\u0443\u0431.",
    ],
)  # fmt: skip
@pytest.mark.parametrize("mark", ",;")
def test_money_in_any_currency_s_style(survey, cell, mark):
    plant, _ = survey(
        'name,node,size,cost\nA,room,small,"@"\n'.replace(",", mark).replace("@", cell)
    )
    typed = f'leak = [{{ name = "B", node = "room", size = "small", cost = "{cell}" }}]'
    assert plant.leaks[0].cost == load(plant.path, SITE + typed)[0].leaks[0].cost == 1090


def test_a_sum_with_a_point_between_thousands():
    plant, _ = load(SAMPLES / "euro-prefix-thousands/plant.toml")
    other = plant.changed(set={"network": {"leaks": "./other-currencies.csv"}})
    assert [leak.cost for leak in (*plant.leaks, *other.leaks)] == [40, 1090, 400, 1090]


def test_a_last_row_that_happens_to_be_the_sum_is_kept():
    plant, said = load(SAMPLES / "consumer-named-total-dropped/plant.toml")
    assert (len(plant.consumers), said) == (3, "")

"""Entries that start from others, price lists, and what a change buys."""

import pytest
from pytest import approx

import ringmain
from ringmain import InputError
from ringmain.catalogue import Library
from ringmain.equipment import Compressor
from ringmain.errors import InputWarning
from ringmain.plant import purchases

DEALER = """format = 1
name = "dealer"
source = "An invented dealer"
units.pressure = "absolute"
compressor = [
  { name = "Lean", model = "Big", idle_power = "10 kW", auto = true },
  { name = "Big", model = "generic/Screw 75-7.5", price = 30000, auto = false },
]
"""
PLANT = """format = 1
prices = "prices.csv"
compressor = [{ name = "C1", node = "a", model = "generic/Screw 75-7.5", load = "7 bar(g)" }]
pipe = [{ name = "Line", from = "a", to = "b", length = "30 m", model = "steel-sch40/DN25" }]
"""


def test_an_entry_starts_from_another(tmp_path):
    (path := tmp_path / "dealer.toml").write_text(DEALER)
    library = Library([path])
    lean, big = library.entries(Compressor)
    listed = Library().build(Compressor, "generic/Screw 75-7.5")
    assert (lean.equipment.flow, lean.equipment.pressure) == (listed.flow, listed.pressure)
    assert (lean.equipment.price, lean.equipment.idle_power) == (30000, 10000)
    assert "idle_power" in set(big.equipment.estimated) - set(lean.equipment.estimated)
    assert listed.source in lean.equipment.source
    assert library.choices(Compressor) == [lean]
    own = library.build(Compressor, {"model": "dealer/Big", "price": 1.0})
    assert (own.pressure, own.price) == (listed.pressure, 1)


@pytest.mark.parametrize("model", ["Lean", "generic/Nothing", "nowhere/Big"])
def test_an_entry_that_starts_from_itself_or_nothing_is_refused(tmp_path, model):
    (path := tmp_path / "dealer.toml").write_text(DEALER.replace("generic/Screw 75-7.5", model))
    with pytest.raises(InputError, match='compressor "Big": starts from'):
        Library([path])


@pytest.fixture
def priced(tmp_path):
    def load(prices):
        (tmp_path / "prices.csv").write_text(prices, encoding="utf-8")
        return ringmain.loads(PLANT, tmp_path / "plant.toml")

    return load


@pytest.mark.parametrize(
    ("prices", "per_metre"),
    [
        ("model,price\nScrew 75-7.5,30000\nsteel-sch40/DN25,12\n", 12),
        ("Model;Price (EUR);per\ngeneric/Screw 75-7.5;30000;each\nsteel-sch40/1in;73,2;6 m", 12.2),
        ("model,price\nscrew 75-7.5,$30000\nsteel-sch40/NPS 1,$3.048/ft\n", 10),
        ("model,price (USD/ft)\nScrew 75-7.5,30000\nsteel-sch40/DN25,0.3048\n", 1),
    ],
)
def test_a_price_list_prices_the_entries(priced, prices, per_metre):
    plant = priced(prices)
    assert plant.compressors[0].chosen.price == 30000
    assert plant.pipes[0].chosen.price == approx(per_metre)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("DN25,12", "write it in full"),
        ("Screw 75-7.5,1\nScrew 75-7.5,2", "another price"),
        ("Screw 75-7.5,1 EUR\nScrew 90-10,2 USD", "mixes EUR and USD"),
        ("Screw 75-7.5,-1", "row 2"),
        ("Screw 75-7.5,3 EUR/m", "only a pipe"),
    ],
)
def test_an_unclear_price_is_refused(priced, rows, message):
    with pytest.raises(InputError, match=message):
        priced(f"model,price\n{rows}\n")


def test_an_unknown_model_is_passed_over_with_a_warning(priced):
    with pytest.warns(InputWarning, match='did you mean "generic/Screw 75-7.5"'):
        assert priced("model,price\ngeneric/Screw 75-7.5x,1\n").compressors[0].chosen.price is None


def test_a_change_costs_what_it_buys(priced):
    plant = priced("model,price\nsteel-sch40/DN50,20\nScrew 75-7.5,30000\n")
    wider = plant.changed(set={"pipe": {"Line": {"model": "steel-sch40/DN50"}}})
    assert purchases(plant, wider).cost == 30 * 20
    assert purchases(plant, plant.changed(set={"compressor": {"C1": {"load": "6 barg"}}})).cost == 0
    timer = {"control": {"kind": "load-unload", "stop_after": "7 min"}}
    assert purchases(plant, plant.changed(set={"compressor": {"C1": timer}})).unpriced == ("C1",)
    tank = wider.changed(add={"receiver": [{"name": "Tank", "node": "b", "volume": "1 m3"}]})
    bought = purchases(plant, tank)
    assert (bought.cost, bought.subtotal, bought.unpriced) == (None, 600, ("Tank",))

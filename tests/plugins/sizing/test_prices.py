"""Prices, and entries that are never chosen."""

import pytest
from pytest import approx

import ringmain

RANGE = """format = 1
name = "ours"
source = "Invented for a test"
compressor = [
  { name = "Cheap", model = "generic/Screw 37-8.6", price = 10000, power = "44 kW" },
  { name = "Frugal", model = "generic/Screw 37-8.6", price = 16000, power = "40 kW" },
]
dryer = [
  { name = "Cheap", model = "treatment/Generic refrigerant 10", price = 1000, power = "2 kW" },
  { name = "Frugal", model = "treatment/Generic refrigerant 10", price = 2000, power = "1 kW" },
]
receiver = [
  { name = "Small", volume = "4 m3", max_pressure = "11 bar(g)", price = 3000 },
  { name = "Large", volume = "5 m3", max_pressure = "11 bar(g)", price = 2500 },
]
pipe = [{ name = "Tube", model = "steel-en10255/DN50", price = 20 }]
"""


@pytest.fixture
def priced(brief, tmp_path):
    def plant(rate=0.2, edit=(), more="", sizing='ventilation = "natural"'):
        entries = RANGE
        for old, new in dict(edit).items():
            assert old in entries
            entries = entries.replace(old, new)
        (tmp_path / "ours.toml").write_text(entries)
        top = f'catalogues = ["./ours.toml"{more}]\n'
        top += f'tariff = {{ currency = "EUR", price_per_kwh = {rate} }}' * bool(rate)
        text = brief(sizing, top=top, edit={"steel-en10255/auto": "auto"})
        return ringmain.loads(text, tmp_path / "brief.toml")

    return plant


def models(result):
    return {row.type: row.model.removeprefix("ours/") for row in result.bill}


@pytest.mark.parametrize(
    ("rate", "best", "total"), [(0.2, "Frugal", 37300), (0.005, "Cheap", 24300)]
)
def test_the_lower_lifetime_cost_is_bought(priced, found, rate, best, total):
    result = ringmain.size(priced(rate))
    bought, chosen = models(result), result.candidates[0]
    assert (bought["compressor"], bought["dryer"], bought["receiver"]) == (best, best, "Large")
    assert result.price == total and f"costs {total:,} EUR" in result.verdict()
    electricity = 10 * 8760 * rate * chosen.mean_power_w / 1000
    assert chosen.lifetime_cost == approx(2 * chosen.price + electricity)
    assert "more over its life" in result.candidates[1].reason
    assert not found(result, "partly-priced")


def test_a_short_life_favours_the_cheap_machine(priced):
    assert models(ringmain.size(priced(sizing="years = 1")))["compressor"] == "Cheap"


def test_a_partly_priced_answer_says_so(priced, found):
    result = ringmain.size(priced(more=', "generic", "fans", "copper"', sizing=""))
    bill, machines = found(result, "partly-priced")
    assert result.price is None and result.priced_subtotal == 37300
    assert "fans/" in bill.message and "Only 2 of" in machines.message
    assert "some items have no price" in result.verdict()


def test_with_no_tariff_power_decides(priced, found):
    result = ringmain.size(priced(rate=0))
    assert models(result)["compressor"] == "Frugal" and found(result, "no-tariff")


def test_an_entry_with_auto_false_is_never_chosen(priced):
    plant = priced(edit={'"Frugal",': '"Frugal", auto = false,', "2500": "2500, auto = false"})
    result = ringmain.size(plant)
    bought = models(result)
    assert (bought["compressor"], bought["dryer"], bought["receiver"]) == (
        "Cheap",
        "Cheap",
        "Small",
    )
    station = result.plant.changed(set={"simulation": {"duration": "2 h"}})
    assert {row.model for row in ringmain.select(station).machines} == {"ours/Cheap"}


def test_a_partly_priced_selection_says_so(priced, found):
    plant = ringmain.size(priced(edit={"price = 16000, ": ""})).plant
    result = ringmain.select(plant.changed(set={"simulation": {"duration": "2 h"}}))
    assert result.ranked_by == "energy" and "ours/Frugal" in found(result, "no-prices")[0].message

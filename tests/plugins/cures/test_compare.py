"""`ringmain compare`, on a machine whose energy has a closed form."""

import pickle

import pytest
from pytest import approx

import ringmain

KWH = 3.6e6
PLANT = {
    "format": 1,
    "name": "Today",
    "supply": [{"name": "S", "node": "a", "pressure": "7 bar(g)"}],
    "pipe": [
        {"name": "P", "from": "a", "to": "b", "length": "50 m", "model": "steel-en10255/DN25"}
    ],
    "dryer": [
        {"name": "D", "from": "b", "to": "c", "model": "treatment/Generic refrigerant 3"}
        | {"power": "3 kW"}
    ],
    "consumer": [{"name": "U", "node": "c", "flow": "2 m3/min FAD", "min_pressure": "6 bar(g)"}],
    "simulation": {"duration": "1 h", "hours_per_year": 4000},
    "tariff": {"currency": "EUR", "price_per_kwh": 0.2},
}
THRIFTY = {"set": {"dryer": {"D": {"power": "1 kW"}}}}
THIN = {"set": {"dryer": {"D": {"power": "0.5 kW"}}, "pipe": {"P": {"length": "900 m"}}}}


def made(*scenarios, **tables):
    return ringmain.Plant.from_dict(PLANT | tables | {"scenario": list(scenarios) or None})


def test_a_scenario_saves_its_power_less_what_it_adds_and_one_that_fails_is_not_chosen():
    good = {"name": "Good", "cost": 600, "added_power": "0.5 kW"} | THRIFTY
    result = ringmain.compare(made(good, {"name": "Thin", "cost": 1} | THIN))
    today, good, thin = result.to_dict()["cases"]
    assert (today["name"], today["yearly_energy_j"]) == ("Today", approx(3 * 4000 * KWH))
    assert (today["yearly_energy_saved_j"], today["payback_years"]) == (0, None)
    assert good["yearly_energy_saved_j"] == approx(1.5 * 4000 * KWH)
    assert good["payback_years"] == approx(600 / (1.5 * 4000 * 0.2))
    assert (thin["ok"], thin["payback_years"], thin["margin_pa"] < 0) == (False, None, True)
    assert result.ok and result.choice.name == "Good" and "pays back in 0.5" in result.verdict()
    assert pickle.loads(pickle.dumps(result)).cases == result.cases


def test_the_plant_as_it_is_stays_the_choice_against_a_dear_change():
    result = ringmain.compare(made({"name": "Dear", "cost": 9000} | THRIFTY))
    assert result.choice is result.today and result.cases[1].payback_years == approx(5.625)


def test_other_files_get_their_own_names_and_the_first_tariff(run, tmp_path):
    made().save(first := tmp_path / "a.toml")
    made(tariff=None).changed(**THRIFTY).save(second := tmp_path / "b.toml")
    done = run("compare", first, "--with", second, "--with", first, "--format", "json")
    assert [case["name"] for case in done.json["cases"]] == ["Today", "b.toml", "a.toml"]
    assert done.code == 0 and done.json["cases"][1]["yearly_cost_saved"] == approx(1600)


def test_money_in_another_currency_is_not_compared():
    other = made(tariff={"currency": "USD", "price_per_kwh": 0.1})
    result = ringmain.compare(made(), [other])
    assert result.cases[1].yearly_cost_saved is None
    assert "other-basis" in {finding.code for finding in result.findings}


def test_it_fails_only_if_no_case_passes():
    result = ringmain.compare(made().changed(**THIN), made().changed(**THIN))
    assert not result.ok and result.choice is None


def test_a_scenario_that_cannot_be_simulated_keeps_its_row():
    machine = {"name": "C", "node": "c", "model": "generic/Screw 37-10", "load": "7 bar(g)"}
    bare = {"name": "Bare", "add": {"compressor": [machine]}}
    bare["remove"] = {"supply": ["S"], "pipe": ["P"], "dryer": ["D"]}
    result = ringmain.compare(made(bare))
    assert result.cases[1].yearly_energy_j is None and result.choice is result.today
    assert [f.subject for f in result.findings if f.code == "not-simulated"] == ["Bare"]


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ([{"name": "Typo", "set": {"pipe": {"Q": {"k": 1}}}}], 'scenario "Typo"'),
        ([{"name": "Open", "set": {"pipe": {"P": {"model": "auto"}}}}], 'scenario "Open"'),
        ([], "nothing to compare with"),
    ],
)
def test_bad_input_names_its_place(scenarios, message):
    with pytest.raises(ringmain.InputError, match=message):
        ringmain.compare(made(*scenarios))


def test_the_plot_shows_the_dip_before_and_after(examples):
    plant = ringmain.load(examples / "press-shop.toml")
    result = ringmain.compare(plant, [examples / "press-shop-receiver.toml"])
    (chart,) = result.plots()
    before, after, need = (min(series.y) for series in chart.series)
    assert [before, after] == approx([case.min_pressure_pa for case in result.cases], abs=300)
    assert before < need < after

"""Measures against closed forms, and together."""

import pytest

import ringmain

KWH, YEAR = 3.6e6, 8760 * 3600
PLAIN = '"start-stop"'
TARIFF = "[tariff]\nprice_per_kwh = 0.1\n"
LEAK = '[[leak]]\nname = "L"\nnode = "tank"\nflow = "3 m3/min FAD"\npressure = "7.35 bar(g)"\n'
MAIN = (
    '[[pipe]]\nname = "main"\nfrom = "tank"\nto = "shop"\nlength = "100 m"\n'
    'diameter = "40 mm"\nroughness = "0.05 mm"\n'
)


def measure(kind, **keys):
    lines = "".join(f"{key} = {value!r}\n" for key, value in keys.items())
    return f'[[audit.measure]]\nkind = "{kind}"\n{lines}'


def half_load(bench, *controls, shares=(0.5,) * 6, more="", **keys):
    bench.record(bench.plant(*controls, **keys), shares, 300)
    return bench.audit(*controls, more=TARIFF + more, **keys)


def test_mending_leaks_saves_their_share_of_a_start_stop_machines_energy(bench):
    result = half_load(bench, PLAIN, more=LEAK + measure("mend-leaks", share=0.5, cost=2000))
    (row,) = result.measures
    assert row.yearly_energy_saved_j == pytest.approx(0.2 * result.totals.yearly_energy_j, rel=0.02)
    assert row.yearly_money_saved == pytest.approx(0.1 * row.yearly_energy_saved_j / KWH)
    assert row.payback_years == pytest.approx(2000 / row.yearly_money_saved)


def test_together_is_the_product_of_what_each_leaves_and_not_the_sum(bench):
    both = measure("mend-leaks", share=1.0) + measure("lower-pressure", by="0.9 bar")
    result = half_load(bench, PLAIN, more=LEAK + both)
    total = result.combined.yearly_energy_saved_j
    ideal = [((8.35 - by) ** (2 / 7) - 1) * (1 - 0.0109 * by) for by in (0, 0.9)]
    assert total / result.totals.yearly_energy_j == pytest.approx(
        1 - 0.6 * ideal[1] / ideal[0], rel=0.02
    )
    assert total < 0.9 * sum(row.yearly_energy_saved_j for row in result.measures)
    assert total == pytest.approx(sum(row.yearly_energy_saved_j for row in result.combination))
    assert result.combined.cost is result.combined.payback_years is None


def test_stopping_saves_a_second_machines_idle_power(bench):
    shares = [1.5] + [0.5] * 9
    more = measure("stop-when-idle", after="5 min")
    result = half_load(bench, '"load-unload"', '"load-unload"', shares=shares, more=more)
    assert result.measures[0].yearly_energy_saved_j == pytest.approx(0.89 * 22e3 * YEAR, rel=0.02)


def test_a_sequencer_saves_the_top_of_the_cascade(bench):
    result = half_load(bench, PLAIN, PLAIN, more=measure("sequence"))
    saved = 1 - (8.05 ** (2 / 7) - 1) / (8.35 ** (2 / 7) - 1) * (1 - 0.0109 * 0.3)
    assert result.combined.saved_share == pytest.approx(saved, rel=0.15)


def test_a_wider_pipe_saves_as_much_as_lowering_by_the_drop_it_wins(bench):
    bench.record(bench.plant(PLAIN), [0.5] * 6, 300)

    def drop(bore):
        plant = bench.plant(PLAIN, node="shop", more=MAIN.replace("40 mm", bore))
        return ringmain.check(plant).totals.required_pressure_pa

    both = measure("enlarge-pipe", pipe="main", diameter="65 mm")
    both += measure("lower-pressure", by=f"{drop('40 mm') - drop('65 mm')} Pa")
    pipe, lower = bench.audit(PLAIN, node="shop", need=6, more=MAIN + both).measures
    assert lower.outcome == "starves"
    assert pipe.outcome == "saves"
    pipe, lower = bench.audit(PLAIN, node="shop", need=5.5, more=MAIN + both).measures
    assert pipe.yearly_energy_saved_j == pytest.approx(lower.yearly_energy_saved_j, rel=0.1)


def test_heat_of_a_data_sheet_is_a_marked_assumption_and_no_electricity(bench):
    result = half_load(bench, PLAIN, more=measure("recover-heat", used=0.5, price_per_kwh=0.04))
    (row,) = result.measures
    assert row.yearly_heat_used_j == pytest.approx(0.35 * result.totals.yearly_energy_j, rel=0.04)
    assert row.yearly_money_saved == pytest.approx(0.04 * row.yearly_heat_used_j / KWH)
    assert row.yearly_energy_saved_j == 0
    assert "assumed" in row.change


def replacement(bench, old, new, name="New"):
    keys = bench.screw.replace(old, new)
    head = measure("replace", name=name, compressor="C1", cost=100)
    return f"{head}[audit.measure.new]\ncontrol = {PLAIN}\n{keys}"


def test_two_replacements_of_one_machine_are_alternatives(bench):
    both = replacement(bench, "90 kW", "81 kW") + replacement(bench, "90 kW", "72 kW", "Best")
    result = half_load(bench, PLAIN, more=both)
    shares = [row.yearly_energy_saved_j / result.totals.yearly_energy_j for row in result.measures]
    assert shares == pytest.approx([0.1, 0.2], rel=0.01)
    assert result.combined.cost == 100
    assert "measure-left-out" in {finding.code for finding in result.findings}


@pytest.mark.parametrize("need", [6, None])
def test_too_small_a_machine_starves_and_shows_no_saving(bench, need):
    more = replacement(bench, "15 m3", "6 m3").replace("90 kW", "36 kW")
    result = half_load(bench, PLAIN, more=more, need=need)
    (row,) = result.measures
    assert (row.outcome, row.yearly_energy_saved_j, result.ok) == ("starves", None, False)


@pytest.mark.parametrize(
    ("control", "more", "why"),
    [
        (PLAIN, measure("add-storage", volume="1 m3"), "blowdowns"),
        (PLAIN, measure("sequence"), "Only one machine"),
        (PLAIN, measure("mend-leaks", share=0.5), "No leaks"),
        ('"load-unload"', measure("stop-when-idle", after="10 min"), "longest idle periods"),
    ],
)
def test_a_futile_measure_says_why(bench, control, more, why):
    result = half_load(bench, control, more=more, shares=[0.5] * 24)
    assert (result.measures[0].outcome, result.combined) == ("saves nothing", None)
    assert why in result.measures[0].reason


def test_with_none_listed_the_usual_ones_are_tried_and_none_starves(bench):
    result = half_load(bench, '"load-unload"')
    assert result.ok
    assert [row.name for row in result.combination] == ["Lower the pressure"]
    assert all(row.cost is row.payback_years is None for row in result.measures)
    # From 7 to 6, less 0.1 in reserve, and 0.15 since no log confirms the settings.
    assert "by 0.75 bar" in result.measures[0].change


def test_a_machine_built_for_less_pressure_is_refused(bench):
    more = replacement(bench, '"9 bar(g)"', '"7.2 bar(g)"').replace("90 kW", "70 kW")
    assert "built for" in half_load(bench, PLAIN, more=more).measures[0].reason


def test_the_plots_show_states_and_day_types(bench):
    charts = half_load(bench, shares=[0.5] * 24, more=measure("sequence")).plots()
    assert [chart.title for chart in charts[:3]] == ["C1: logged power", "Air demand", "Day types"]
    counts = {series.label: len(series.x) for series in charts[0].series}
    assert (counts["part load"], counts["idle"], counts["off"]) == (288, 0, 0)


@pytest.fixture(scope="module")
def example(examples):
    return ringmain.audit(ringmain.load(examples / "audit.toml"))


def test_the_example(example):
    printed = example.to_dict()
    assert printed["ok"]
    assert {row["outcome"] for row in printed["measures"]} == {"saves"}
    assert len(printed["combination"]) == 8
    assert printed["totals"]["leakage_kg_s"] == pytest.approx(2.1 / 60 * 1.188, rel=0.05)


def test_the_first_plot_steps_down_by_the_combined_saving(example):
    plot = example.plots()[0]
    assert plot.start[1] == example.totals.yearly_energy_j
    assert -sum(step or 0 for _, step in plot.steps) == pytest.approx(
        example.combined.yearly_energy_saved_j
    )


def test_the_sankeys_balance_and_add_up_to_the_totals(example):
    wholes = example.totals.yearly_energy_j, example.totals.mean_demand_kg_s
    for plot, whole in zip(example.plots()[-2:], wholes, strict=True):
        sources, targets = ({flow[side] for flow in plot.flows} for side in (0, 1))
        assert sum(v for s, _, v in plot.flows if s not in targets) == pytest.approx(whole, 0.01)
        assert sum(v for _, t, v in plot.flows if t not in sources) == pytest.approx(whole, 0.01)


def test_the_page_goes_from_supply_through_transmission_to_demand(example):
    sections = dict.fromkeys(block.section for block in example.tables())
    assert list(sections) == ["", "Supply", "Transmission", "Demand", "Measures"]

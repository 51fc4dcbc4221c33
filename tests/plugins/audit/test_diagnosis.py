"""What the audit says is wrong, and the measures that answer it."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import ringmain
from ringmain.catalogue import Library
from ringmain.equipment import Compressor
from ringmain.errors import InputError
from ringmain_audit._report._losses import full_load_specific_power

CASES = Path(__file__).parent / "cases" / "diagnosis"
KWH, YEAR = 3.6e6, 8760 * 3600
CFM = 0.028317 / 60 * 1.188
CAUSES = {"used", "leaks", "idling", "part-load", "blow-off", "treatment", "pressure"}


def case(name, *measures, **change):
    plant = ringmain.load(CASES / f"{name}.toml").changed(**change)
    return plant.changed(set={"audit": {"measure": measures}}) if measures else plant


def losses(result):
    found = {row["cause"]: row["yearly_energy_j"] for row in result.to_dict()["losses"]}
    assert found.keys() == CAUSES
    assert min(found.values()) >= 0
    assert sum(found.values()) == approx(result.totals.yearly_energy_j)
    return found


def subjects(result, code):
    return [finding.subject for finding in result.findings if finding.code == code]


def saved(row):
    return row.yearly_energy_saved_j / KWH


def test_vented_air_is_a_loss_and_sharing_the_load_is_tried_first():
    result = ringmain.audit(case("blow-off"))
    assert subjects(result, "blow-off") == ["Cent 2"]
    # 800 of the 3200 cfm that are compressed are vented.
    assert losses(result)["blow-off"] == approx(result.totals.yearly_energy_j / 4, rel=0.03)
    assert "blow-off (144,000 USD)" in result.verdict()
    assert (result.measures[0].kind, result.measures[0].rank) == ("share-load", 1)
    assert saved(result.measures[0]) == approx((1145 - 1037) * 6240, rel=0.05)
    assert all("Blow-off" in plot.waste for plot in result.plots()[-2:-1])


def test_a_modulating_machine_is_named_and_given_another_control():
    result = ringmain.audit(case("modulation"))
    assert subjects(result, "part-load-waste") == ["60 hp"]
    found = losses(result)
    assert max(found, key=found.get) == "part-load"
    (row,) = (row for row in result.measures if row.kind == "change-control")
    assert saved(row) == approx(210_000, rel=0.02)
    savings = [saved(row) for row in result.measures if row.rank]
    assert savings == sorted(savings, reverse=True)


def test_a_control_gap_is_named_drawn_and_closed():
    result = ringmain.audit(case("control-gap"))
    assert subjects(result, "control-gap") == ["VSD"]
    assert result.measures[0].kind == "replace"
    (chart,) = (plot for plot in result.plots() if "one quarter hour" in plot.title)
    swings = {series.label: np.ptp(series.y) / CFM for series in chart.series}
    assert swings["F2"] == approx(547, rel=0.03)


def test_each_pressure_system_is_lowered_apart():
    high, low = ringmain.audit(case("two-pressures")).measures
    assert (high.node, low.node) == ("hp", "lp")
    assert saved(high) == approx(276_000, rel=0.02)
    step = {"kind": "lower-pressure", "by": "58 psi"}
    result = ringmain.audit(case("two-pressures", step | {"node": "hp"}, step))
    assert saved(result.measures[0]) == approx(276_000, rel=0.02)
    assert result.measures[1].outcome == "starves"
    assert subjects(result, "measure-in-doubt") == ["Lower the pressure"]


def test_the_blower_that_replaces_a_use_is_counted():
    cut = {"kind": "cut-use", "consumer": "Knives", "added_power": "10 hp"}
    assert saved(ringmain.audit(case("air-knives", cut)).measures[0]) == approx(174_800, rel=0.01)


def yearly(plant):
    return ringmain.simulate(plant).mean_power_w * YEAR / KWH


@pytest.mark.parametrize(
    "change",
    [
        {"set": {"consumer": {"Plant": {"flow": "700 scfm"}}}},
        {"add": {"consumer": [{"name": "New", "node": "room", "flow": "400 scfm"}]}},
        {"add": {"leak": [{"name": "Hole", "node": "room", "diameter": "12 mm"}]}},
        {"set": {"compressor": {"F2": {"control": {"stop_after": "0 s"}}}}},
    ],
)
def test_a_scenario_saves_what_its_simulation_does_and_gets_a_range(change):
    scenario = {"name": "S", "cost": 900, "added_power": "2 kW"} | change
    plant = case("control-gap", {"kind": "scenario", "scenario": "S"}, add={"scenario": [scenario]})
    (row,) = ringmain.audit(plant).measures
    true = yearly(plant) - yearly(plant.with_scenario("S")) - 2 * 8760
    assert saved(row) == approx(true, abs=0.005 * yearly(plant))
    assert row.yearly_energy_saved_low_j < true * KWH < row.yearly_energy_saved_high_j
    assert (row.name, row.cost) == ("S", 900)


def test_a_machine_that_is_needed_cannot_be_switched_off():
    plant = case("control-gap", {"kind": "switch-off", "compressor": "F2"})
    assert ringmain.audit(plant).measures[0].outcome == "starves"


@pytest.mark.parametrize(
    ("measure", "words"),
    [
        ({"kind": "scenario", "scenario": "Pries"}, 'did you mean "Price"'),
        ({"kind": "scenario", "scenario": "Price"}, r"measure 1.*\[tariff\].*use compare"),
        ({"kind": "scenario", "scenario": "Typo"}, 'unknown compressor "F9"'),
        ({"kind": "mend-leaks", "share": 0.5, "node": "rom"}, 'did you mean "room"'),
        ({"kind": "change-control", "compressor": "F1", "control": "lod"}, "unknown control"),
    ],
)
def test_bad_keys_are_named(measure, words):
    scenarios = [
        {"name": "Price", "set": {"tariff": {"price_per_kwh": 0.2}}},
        {"name": "Typo", "remove": {"compressor": ["F9"]}},
    ]
    with pytest.raises(InputError, match=words):
        ringmain.audit(case("control-gap", measure, add={"scenario": scenarios}))


def test_a_cost_is_the_price_of_what_is_bought_and_work_has_no_price():
    new = {"model": "generic/Screw 132 VSD-8.6", "price": 70_000}
    measures = {"kind": "replace", "compressor": "VSD", "new": new}, {"kind": "lower-pressure"}
    result = ringmain.audit(case("control-gap", *measures))
    assert [row.cost for row in result.measures] == [70_000, None]


def paint_log(bench, *, starts=2, relieved=False):
    """C1 is loaded, and C2 is loaded for 40 % of the time. C3 runs in every other two hours."""
    times = np.arange(0, 7200 * (2 * starts - 1) + 3600 * (starts < 2), 10)
    third = times // 7200 % 2 == 1
    first = np.where(third & relieved & (times % 100 < 90), 10e3, 33e3)
    powers = {"C1": first, "C2": np.where(times % 100 < 40, 33e3, 10e3), "C3": 29e3 * third}
    bench.log.write_text(bench.log_text(times, powers))
    return bench.log


def test_a_machine_whose_start_changes_nothing_gives_no_air(bench):
    result = ringmain.audit(case("dead-compressor"), log=paint_log(bench))
    assert subjects(result, "no-output") == ["C3"]
    assert result.totals.mean_demand_kg_s / CFM == approx(1.4 * 170, rel=0.03)
    assert result.totals.mean_power_w == approx(33e3 + 19.2e3 + 29e3 / 3, rel=0.005)
    assert losses(result)["idling"] > 29e3 / 3 * YEAR
    assert result.measures[0].kind == "switch-off"
    assert saved(result.measures[0]) == approx(29 / 3 * 8760, rel=0.005)


def test_a_machine_with_no_air_can_be_replaced_under_a_sequencer(bench):
    new = {"kind": "replace", "compressor": "C3", "new": {"model": "generic/Screw 45 VSD-8.6"}}
    band = {"load": "100 psig", "unload": "110 psig", "order": ["C1", "C3", "C2"]}
    plant = case("dead-compressor", new, set={"simulation": {"sequencer": band}})
    assert ringmain.audit(plant, log=paint_log(bench)).measures[0].outcome == "saves"


def test_what_the_file_states_about_a_machines_air_wins(bench):
    plant = case("dead-compressor", {"kind": "share-load"})
    result = ringmain.audit(plant.changed(set={"audit": {"no_output": []}}), log=paint_log(bench))
    assert not subjects(result, "no-output")
    assert result.totals.mean_demand_kg_s / CFM == approx(1.4 * 170 + 50, rel=0.03)


def test_one_start_is_only_a_warning_and_a_start_that_relieves_the_others_is_none(bench):
    plant = case("dead-compressor", {"kind": "share-load"})
    result = ringmain.audit(plant, log=paint_log(bench, starts=1))
    assert subjects(result, "no-output") == ["C3"]
    assert result.compressors[-1].mean_flow_kg_s > 0
    assert not subjects(ringmain.audit(plant, log=paint_log(bench, relieved=True)), "no-output")


def test_the_losses_of_a_start_stop_machine_follow_from_its_air_and_its_pressure(bench):
    leak = '[[leak]]\nname = "L"\nnode = "tank"\nflow = "3 m3/min FAD"\npressure = "7.35 bar(g)"\n'
    more = leak + '[simulation]\nduration = "4 h"\n[[audit.measure]]\nkind = "share-load"'
    result = ringmain.audit(bench.plant('"start-stop"', more=more))
    found = losses(result)
    assert found["leaks"] / found["used"] == approx(3 / 9, rel=0.01)
    assert found["idling"] == found["part-load"] == 0
    # The isentropic work at 6 and at 7.35 bar(g), and a screw's flow that falls with the pressure.
    left = (7 ** (2 / 7) - 1) / (8.35 ** (2 / 7) - 1) * (1 - 0.0109 * 1.35)
    assert found["pressure"] / result.totals.yearly_energy_j == approx(1 - left, rel=0.03)


def test_a_good_stations_machines_are_the_median_of_the_cagi_sheets(bench):
    library, intake, ratios = Library(), bench.plant().intake(), []
    for name in (name for name in library.names if name.startswith("cagi")):
        for machine in (entry.equipment for entry in library.entries(Compressor, name)):
            full = machine.full_load(intake, machine.pressure)
            flow = full.mass_flow / 1.188
            ratios.append(
                full.power / flow / full_load_specific_power(flow, machine.pressure / 1e5)
            )
    assert np.percentile(ratios, [25, 50, 75]) == approx([1, 1, 1], abs=0.05)


@pytest.mark.parametrize("interval", [10, 900])
def test_a_machine_that_meets_a_rise_in_demand_of_its_own_size_keeps_its_air(bench, interval):
    controls = '"variable-speed"', '{ kind = "load-unload", stop_after = "3 min" }'
    more = '[simulation.sequencer]\nload = "7 bar(g)"\nunload = "7.7 bar(g)"\n'
    more += '[[audit.measure]]\nkind = "share-load"'
    bench.record(bench.plant(*controls, more=more), [0.6, 1.6] * 3, interval, each=7200, gauge=True)
    result = bench.audit(*controls, more=more)
    assert result.totals.mean_demand_kg_s == approx(1.1 * bench.capacity, rel=0.03)

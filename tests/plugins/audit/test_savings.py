"""Plants on which savings were once far off. The right figures are those of the true plants."""

from pathlib import Path

import numpy as np
import pytest
import true_plants
from pytest import approx

import ringmain
from ringmain.units import DAY, YEAR
from ringmain_simulate.engine import demand_of, run_plant

CASES = Path(__file__).parent / "cases" / "ranges"


def true_run(name, interval):
    true = ringmain.load(CASES / name / "true-before.toml")
    edges = np.arange(0, 2 * DAY + 1, interval)
    return run_plant(true, demand_of(true, None, None, None)[0], log_edges=edges), edges


@pytest.fixture
def audited(tmp_path):
    """Log the true plant, and audit the engineer's file."""

    def audit(name, interval=5, amps=(), gauge=True):
        log = tmp_path / "log.csv"
        true_plants.write_log(np.random.default_rng(0), *true_run(name, interval), log, amps, gauge)
        return ringmain.audit(ringmain.load(CASES / name / "audit.toml"), log=log)

    return audit


def as_logged(name):
    return ringmain.audit(ringmain.load(CASES / name / "audit.toml"), log=CASES / name / "log.csv")


def kilowatts(result):
    """The low end, the saving and the high end of the first measure."""
    row = result.to_dict()["measures"][0]
    return [row[f"yearly_energy_saved{end}_j"] / YEAR / 1e3 for end in ("_low", "", "_high")]


def test_bursts_start_the_second_machine_under_a_sequencer(audited):
    assert kilowatts(audited("bursts-averaged"))[1] == approx(-2.5, rel=0.25)
    low, _, high = kilowatts(audited("bursts-averaged", 900, gauge=False))
    assert low < -2.5 < high


def test_a_fine_log_gives_the_demand_from_moment_to_moment(bench):
    """The file has no cycle. In each quarter hour, one minute at 1.5 machines starts the second."""
    controls = ('{ kind = "load-unload", stop_after = "2 min" }',) * 2
    run = bench.record(bench.plant(*controls), ([0.4] * 14 + [1.5]) * 16, 2, each=60, gauge=True)
    totals = bench.audit(*controls).totals
    assert run.duties[1].energy > 0.05 * run.energy
    assert totals.simulated_energy_j == approx(run.energy, rel=0.015)


def test_the_default_lowering_keeps_a_margin_for_what_a_coarse_log_hides(audited):
    change = audited("lower-pressure-starves", 60).measures[0].change
    assert 0.15 <= float(change.split(" by ")[1].split()[0]) <= 0.4


def test_the_logged_pressure_gives_the_settings(audited):
    result = audited("settings-not-fitted")
    true = ringmain.load(CASES / "settings-not-fitted" / "true-before.toml").compressors[0]
    fitted = {row.quantity: row.value for row in result.corrections if row.subject == "C1"}
    assert fitted["load setting"] == approx(true.load, abs=0.02e5)
    assert kilowatts(result) == approx([0, 0, 0], abs=0.2)


def test_knowing_less_does_not_narrow_the_range(audited):
    amps, mixed = (kilowatts(audited("amps-doubts-cancel", amps=a)) for a in (["C1", "C2"], ["C1"]))
    assert amps[0] < 8.9 < amps[2]
    assert amps[2] - amps[0] > mixed[2] - mixed[0]


def test_a_consumer_that_draws_more_than_it_states_is_credited_with_it(audited):
    low, saving, high = kilowatts(audited("cut-use-low"))
    assert low < 2.24 < high
    assert saving == approx(2.24, rel=0.15)


def test_a_spare_that_ran_for_moments_does_not_stop_the_audit():
    plant = ringmain.load(CASES / "brief-spare-refused" / "audit.toml")
    one = plant.changed(set={"audit": {"measure": plant.to_dict()["audit"]["measure"][-1:]}})
    assert ringmain.audit(one).measures[0].outcome == "saves"


def test_nothing_is_fitted_to_a_counter_that_we_smoothed():
    result = as_logged("whole-kwh-counter")
    assert (result.corrections, result.measures[0].outcome) == ((), "saves nothing")


def test_a_dip_of_a_loaded_machine_is_no_idling():
    assert as_logged("loaded-read-as-idle").compressors[0].idle_s == 0


def test_the_highest_logged_power_is_the_highest():
    assert as_logged("highest-logged").compressors[0].top_power_w == approx(40e3)


def test_no_high_end_exceeds_the_energy_used(bench):
    measure = '[[audit.measure]]\nkind = "cut-use"\nconsumer = "Works"'
    result = ringmain.audit(bench.plant('"start-stop"', more=measure))
    row, used = result.measures[0], result.totals.yearly_energy_j
    assert 0.95 * used < row.yearly_energy_saved_j <= row.yearly_energy_saved_high_j <= 1.001 * used


def test_the_number_of_cores_changes_no_result(examples, monkeypatch):
    found = []
    for cores in "13":
        monkeypatch.setenv("RINGMAIN_CORES", cores)
        found.append(ringmain.audit(ringmain.load(examples / "stopwatch.toml")).to_dict())
    assert found[0] == found[1]


@pytest.mark.seeded
def test_the_range_holds_the_true_saving_of_a_plant_with_a_network(tmp_path, seeds):
    rows = [row for seed in seeds(1, 12) for row in true_plants.trip(seed + 2, tmp_path).savings()]
    assert true_plants.scores(rows)[0] >= 0.85

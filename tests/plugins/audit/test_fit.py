"""The log corrects the plant file."""

import pytest
from pytest import approx

import ringmain

CHEAP = '[[audit.measure]]\nkind = "recover-heat"\nused = 0.5\n'
STOP = '[[audit.measure]]\nkind = "stop-when-idle"\nafter = "{} min"\n'
FIXED, YEAR = '"load-unload"', 8760 * 3600


def figures(result):
    return {row.quantity: (row.file_value, row.value) for row in result.corrections}


@pytest.mark.parametrize("interval", [2, 5])
def test_cycles_give_the_storage_the_idle_power_and_the_blowdown(bench, interval):
    bench.record(bench.plant(volume=8), [0.3, 0.6], interval)
    text = bench.text(volume=5, more=CHEAP).replace("22 kW", "30 kW").replace("40 s", "10 s")
    result = ringmain.audit(ringmain.loads(text), log=bench.log)
    assert figures(result) == {
        "storage": approx((5, 8), rel=0.03),
        "idle power": approx((30e3, 22e3), rel=0.03),
        "blowdown": approx((10, 40), rel=0.06),
    }
    assert result.totals.mean_demand_kg_s == approx(0.45 * bench.capacity, rel=0.02)
    assert result.totals.simulated_energy_j == approx(result.totals.energy_j, rel=0.015)


def test_slow_means_correct_nothing(bench):
    bench.record(bench.plant(volume=2), [0.3, 0.6, 0.8], 300)
    assert bench.audit(volume=2, more=CHEAP).corrections == ()


def test_a_timed_stop_that_the_file_lacks_is_found(bench):
    stops = '{ kind = "load-unload", stop_after = "2 min" }'
    bench.record(bench.plant(stops, volume=12), [0.1, 0.12], 5)
    result = bench.audit(volume=12, more=STOP.format(3))
    assert figures(result)["time to stop"][1] == approx(120, abs=10)
    assert result.measures[0].outcome == "saves nothing"


def test_the_longest_spell_is_the_logs(bench):
    bench.write(([93] * 12 + [22] * 72) * 10, 5)
    text = bench.text(volume=3, more=STOP.format(10)).replace("40 s", "0 s")
    (row,) = ringmain.audit(ringmain.loads(text), log=bench.log).measures
    assert "the longest period in the log is 6.0 min" in row.reason


def test_a_machine_that_idles_in_the_log_idles_though_it_is_never_needed(bench):
    times = range(0, 86_400, 600)
    bench.log.write_text(bench.log_text(times, {"C1": [70e3] * 144, "C2": [22e3] * 144}))
    result = bench.audit(FIXED, FIXED, more=STOP.format(10))
    assert result.totals.simulated_energy_j == approx(result.totals.energy_j, rel=0.01)
    assert result.measures[0].yearly_energy_saved_j == approx(22e3 * YEAR, rel=0.01)


def test_a_pressure_that_the_log_shows_low_is_not_lowered_further(bench):
    times = range(0, 7200, 60)
    bench.log.write_text(bench.log_text(times, {"C1": [70e3] * 120}, [7.4e5] * 120))
    (row,) = bench.audit(more='[[audit.measure]]\nkind = "lower-pressure"').measures
    assert "no pressure to spare" in row.reason


@pytest.mark.parametrize(("cycle", "warned"), [(144, True), (139, False)])
def test_snapshots_in_step_with_the_cycles_draw_a_warning(bench, cycle, warned):
    bench.write([93 if second % cycle < 30 else 22 for second in range(0, 7200, 12)], 12)
    codes = {finding.code for finding in bench.audit(more=CHEAP).findings}
    assert ("cycles-in-step" in codes) == warned

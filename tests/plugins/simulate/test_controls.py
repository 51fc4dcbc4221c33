"""Each control against a closed form."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

from ringmain_simulate.demand import Demand

VALIDATION = runpy.run_path(str(Path(__file__).parents[2] / "validation" / "energy.py"))
RHO = 1e5 / (287.05 * 293.15)
VSD = '{ kind = "variable-speed", minimum = 0.3, minimum_power = 0.37 }'
CONTROLS = [
    '"load-unload"',
    '{ kind = "load-unload", stop_after = "20 s", min_stop_time = "90 s" }',
    '{ kind = "start-stop", max_starts_per_hour = 10 }',
    '{ kind = "multi-step", steps = 3 }',
    VSD,
    '{ kind = "modulation", throttling_range = "0.4 bar" }',
    '{ kind = "modulation-unload", throttling_range = "0.3 bar" }',
    '{ kind = "variable-displacement", throttling_range = "0.9 bar" }',
    '"blow-off"',
    '"centrifugal-unload"',
]


def full_power(bar):
    return 80e3 * (bar ** (2 / 7) - 1) / (8 ** (2 / 7) - 1)


def full_flow(bar):
    return 0.2 * (1 - 0.00075 * 14.5038 * (bar - 8))


def test_the_reference_figures():
    for case, _, expected, ours, _, tolerance in VALIDATION["rows"]():
        assert ours == approx(expected, rel=tolerance), case


@pytest.mark.parametrize("volume", [0.5, 3, 20])
def test_a_cycle_with_blowdown(simulated, screw, volume):
    result = simulated(screw(blowdown='"40 s"'), volume=volume, duration="48 h")
    rest, loaded, tau = (
        volume * 0.5 / 0.1,
        volume * 0.5 / (full_flow(8.25) - 0.1),
        40 / math.log(50),
    )
    idle = 20e3 * rest + (full_power(8.5) - 20e3) * tau * (1 - math.exp(-rest / tau))
    assert result.mean_power_w == approx((full_power(8.25) * loaded + idle) / (rest + loaded), 1e-3)
    assert result.compressors[0].load_cycles == approx(48 * 3600 / (rest + loaded), abs=1.1)
    assert (result.min_pressure_pa, result.max_pressure_pa) == (8e5, 8.5e5)


def test_a_timed_stop_idles_for_its_time(simulated, screw):
    control = '{ kind = "load-unload", stop_after = "1 min" }'
    (row,) = simulated(screw(control=control), flow=0.01).compressors
    assert row.starts == row.load_cycles > 100
    assert row.idle_s == approx(60 * row.starts, abs=60)
    assert row.idle_energy_j == approx(20e3 * row.idle_s)


def test_a_limit_on_starts_keeps_a_machine_idling(simulated, screw):
    control = '{ kind = "load-unload", stop_after = "1 min", max_starts_per_hour = 4 }'
    result = simulated(screw(control=control), flow=0.01)
    assert 20 < result.compressors[0].starts <= 32
    assert result.min_pressure_pa == 8e5


def test_a_minimum_stop_lets_the_pressure_fall(simulated, screw):
    result = simulated(screw(control='{ kind = "start-stop", min_stop_time = "100 s" }'))
    assert result.min_pressure_pa == approx(8.5e5 - 100 * 0.1 / 5 * 1e5, abs=10)
    assert {"start-delayed", "low-pressure"} <= {finding.code for finding in result.findings}
    assert result.compressors[0].idle_s == 0


def test_variable_speed_holds_its_set_point(simulated, screw):
    result = simulated(screw(control=VSD), flow=0.13)
    assert result.min_pressure_pa == result.max_pressure_pa == 8e5
    assert result.mean_power_w == approx(80e3 * (0.37 + 0.63 * 0.35 / 0.7))


def test_variable_speed_cycles_below_its_minimum(simulated, screw):
    result = simulated(screw(control=VSD), flow=0.03)
    loaded = 0.03 / (0.3 * full_flow(8.25))
    assert result.mean_power_w == approx(
        loaded * 0.37 * full_power(8.25) + (1 - loaded) * 20e3, 2e-3
    )


def test_modulation_settles_along_its_range(simulated, screw):
    result = simulated(screw(control='{ kind = "modulation", throttling_range = "1 bar" }'))
    bar = 8 + 1 - 0.1 / full_flow(8.497)
    assert result.max_pressure_pa == approx(bar * 1e5, rel=1e-4)
    assert result.mean_power_w == approx(full_power(bar) * (0.65 + 0.35 * (9 - bar)), rel=1e-3)


def test_steps_cycle_between_neighbours(simulated, screw):
    result = simulated(screw(control='{ kind = "multi-step", steps = 4 }'), flow=0.125)
    assert result.compressors[0].load_cycles == 1
    share = 0.125 / full_flow(8.25)
    assert result.mean_power_w == approx(20e3 / 80e3 * full_power(8.25) * (1 + 3 * share), 2e-3)


def test_blow_off_draws_its_surge_power(simulated, screw):
    control = '{ kind = "blow-off", minimum = 0.8, minimum_power = 0.85 }'
    result = simulated(screw(control=control), flow=0.02)
    assert result.mean_power_w == approx(0.85 * 80e3)
    assert result.supplied_kg == approx(0.02 * RHO * 8 * 3600)


def test_a_cascade_trims_with_its_last_machine(simulated, screw):
    machines = screw("Lag", 7.7, 8.2), screw("Lead"), screw("Last", 7.4, 7.9)
    result = simulated(*machines, flow=0.3)
    lag, lead, last = result.compressors
    assert (lead.load_cycles, lead.loaded_s, last.energy_j) == (1, 8 * 3600, 0)
    assert lag.loaded_s == approx(8 * 3600 * (0.3 / full_flow(7.95) - 1), rel=5e-3)
    assert {moment.states for moment in result.timeline} == {
        (state, "loaded", "off") for state in ("off", "loaded", "idle")
    }


def test_a_sequencer_lets_the_variable_machine_trim(simulated, screw):
    sequencer = '[simulation.sequencer]\nload = "7.2 bar(a)"\nunload = "7.6 bar(a)"'
    result = simulated(screw("Fixed"), screw("VSD", 7.5, 8, VSD), sequencer, flow=0.3)
    assert [row.load_cycles for row in result.compressors] == [1, 1]
    assert result.timeline[-1].pressure_pa == approx(7.4e5)
    trim = 0.3 / full_flow(7.4) - 1
    assert result.mean_power_w == approx(full_power(7.4) * (1.1 + 0.9 * trim), rel=2e-3)


@pytest.mark.parametrize(
    ("table", "runs"),
    [
        ("", False),
        ("[simulation]\nuse_standby = true", True),
        ('[simulation.sequencer]\nload = "8 bara"\nunload = "9 bara"\norder = ["C1", "S"]', True),
    ],
)
def test_a_standby_runs_only_if_the_file_says_so(simulated, screw, table, runs):
    result = simulated(screw(), screw("S", standby="true"), table, flow=0.3)
    assert (result.compressors[1].energy_j > 0) == result.ok == runs


@settings(phases=[Phase.generate])
@given(
    st.lists(
        st.tuples(st.sampled_from(CONTROLS), st.sampled_from([7.5, 7.8, 8])), min_size=1, max_size=3
    ),
    st.lists(st.sampled_from([0, 0.06, 0.2, 0.4]) | st.floats(0, 0.7), min_size=2, max_size=6),
    st.floats(0, 1),
)
def test_mass_balances_and_the_rows_of_a_profile_do_not_matter(
    simulated, screw, machines, flows, unregulated
):
    tables = [
        screw(f"C{n}", load, load + 0.5, control, blowdown='"30 s"')
        for n, (control, load) in enumerate(machines)
    ]
    tables.append('[[leak]]\nname = "L"\nnode = "n"\ndiameter = "2 mm"')
    masses = RHO * np.array(flows)
    coarse, fine = (
        simulated(
            *tables,
            profile=Demand(np.arange(len(flows) * n) * 700 / n, np.repeat(masses, n)),
            unregulated=unregulated,
        )
        for n in (1, 35)
    )
    assert coarse.supplied_kg == approx(coarse.consumed_kg + coarse.stored_kg, rel=1e-8)
    assert coarse.min_pressure_pa >= 1e5
    assert coarse.supplied_kg <= len(machines) * RHO * full_flow(1) * coarse.duration_s
    assert fine.energy_j == approx(coarse.energy_j, rel=1e-3)
    assert fine.time_below_s == approx(coarse.time_below_s, abs=1e-3 * coarse.duration_s)

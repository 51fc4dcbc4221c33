"""The network around the storage, shortages, and plants that are refused."""

import math

import pytest
from pytest import approx

import ringmain
from ringmain_simulate._engine import _integrator
from ringmain_simulate.demand import Demand

RHO = 1e5 / (287.05 * 293.15)
HELD = '{ kind = "variable-speed", minimum = 0.1, minimum_power = 0.2 }'
PIPE = '[[pipe]]\nname = "P"\nfrom = "n"\nto = "m"\nlength = "300 m"\ndiameter = "50 mm"\n'
PIPE += 'roughness = "0.05 mm"\n'
REGULATOR = '[[regulator]]\nname = "V"\nfrom = "n"\nto = "m"\npressure = "6 bar(a)"\n'
FAR_VESSEL = '[[receiver]]\nname = "Far"\nnode = "m"\nvolume = "9 m3"\n'


def leak(node):
    return f'[[leak]]\nname = "L"\nnode = "{node}"\nflow = "0.02 kg/s"\npressure = "4 bar(a)"\n'


def codes(result):
    return {finding.code: finding.severity for finding in result.findings}


def test_the_command_gives_the_contract_keys(run, examples):
    done = run("simulate", examples / "load-unload.toml", "--format", "json")
    data = done.json
    assert done.code == 0
    assert data["mean_power_w"] == approx(62.9e3, rel=0.05)
    assert data["energy_j"] == approx(data["mean_power_w"] * 8 * 3600)
    assert data["min_pressure_pa"] == approx(1e5 + 100 * 6894.757)
    assert data["supplied_kg"] == approx(data["consumed_kg"] + data["stored_kg"], rel=1e-9)
    assert data["compressors"][0]["load_cycles"] == approx(8 * 3600 / 66.4, rel=0.03)
    assert data["compressors"][0]["starts"] == 1


@pytest.mark.parametrize("need", [7, None])
def test_demand_above_capacity_empties_the_storage(run, tmp_path, plant_text, screw, need):
    (path := tmp_path / "p.toml").write_text(plant_text(screw(), flow=0.4, need=need))
    done = run("simulate", path, "--duration", "1 h", "--format", "json")
    data = done.json
    assert (done.code, data["findings"][0]["code"]) == (1, "over-capacity")
    assert data["min_pressure_pa"] == 1e5
    assert data["stored_kg"] == approx(-7 * 5 * RHO)
    assert data["supplied_kg"] == approx(data["consumed_kg"] + data["stored_kg"], rel=1e-9)
    assert data["consumed_kg"] + data["unmet_kg"] == approx(0.4 * RHO * 3600)
    assert data["supplied_kg"] < 0.21 * RHO * 3600


def test_a_slight_lasting_shortage_fails_before_the_pressure_does(simulated, screw):
    assert codes(simulated(screw(), flow=0.2005, duration="5 min"))["over-capacity"] == "error"


def test_storage_carries_a_short_peak(simulated, screw):
    peak = Demand([0, 20], [0.3 * RHO, 0.05 * RHO], duration=7200)
    result = simulated(screw(), profile=peak)
    assert result.ok and codes(result)["peak-from-storage"] == "warning"
    assert result.min_pressure_pa == approx(8e5 - 20 * 0.0996 / 5 * 1e5, rel=1e-4)


def test_time_below_is_found_within_a_segment(simulated, screw):
    result = simulated(screw(), need=8.1, duration="48 h")
    assert result.time_below_s == approx(48 * 3600 / 5, rel=3e-3)
    assert codes(result)["low-pressure"] == "error"


def test_pipes_store_air(simulated, screw):
    volume = math.pi / 4 * 0.05**2 * 300
    wide = PIPE.replace("300 m", "3 m").replace('"50 mm"', '"500 mm"')
    piped = simulated(screw(), wide, volume=None)
    assert piped.storage_m3 == approx(volume)
    assert piped.energy_j == approx(simulated(screw(), volume=volume).energy_j, rel=1e-4)


def test_the_consumer_sees_what_check_finds(simulated, plant_text, screw):
    tables = screw(control=HELD), PIPE
    steady = ringmain.check(ringmain.loads(plant_text(*tables, node="m", flow=0.15)))
    lowest = steady.consumers[0].pressure_pa
    assert lowest < 7.9e5
    for shift, ok in ((-0.02, True), (0.02, False)):
        result = simulated(*tables, node="m", flow=0.15, need=lowest / 1e5 + shift)
        assert result.min_consumer_pressure_pa == approx(lowest, abs=50)
        assert result.ok == ok == (result.time_below_s == 0)


def test_machines_on_two_nodes_share_the_flow(simulated, plant_text, screw):
    tables = screw(control=HELD, load=7.5), screw("Far", load=8.2, unload=9.5, node='"m"'), PIPE
    steady = ringmain.check(ringmain.loads(plant_text(*tables, node="m", flow=0.3)))
    result = simulated(*tables, node="m", flow=0.3)
    assert result.min_consumer_pressure_pa == approx(steady.consumers[0].pressure_pa, rel=1e-3)


def test_leaks_and_unregulated_use_follow_the_absolute_pressure(simulated, screw):
    stated = '[simulation]\ndemand_pressure = "7 bar(a)"'
    result = simulated(screw(control=HELD), leak("n"), stated, unregulated=0.5, duration=1000)
    assert result.leaked_kg == approx(0.04 * 1000)
    assert result.consumed_kg - result.leaked_kg == approx(100 * RHO * (0.5 + 0.5 * 8 / 7))


def test_a_regulator_hides_the_pressure_before_it(simulated, screw):
    tables = screw(), REGULATOR, leak("m"), FAR_VESSEL
    result = simulated(*tables, node="m", need=6, unregulated=1)
    assert result.leaked_kg == approx(0.03 * 8 * 3600)
    assert result.consumed_kg - result.leaked_kg == approx(0.1 * RHO * 8 * 3600)
    assert (result.storage_m3, result.time_below_s, result.ok) == (14, 0, True)


@pytest.mark.parametrize(("node", "volume"), [("m", 14), ("n", 5)])
def test_a_check_valve_keeps_storage_from_a_consumer_before_it(simulated, screw, node, volume):
    valve = '[[valve]]\nname = "V"\nfrom = "n"\nto = "m"\ncheck = true\n'
    cycles = simulated(screw(), valve, FAR_VESSEL, node=node).compressors[0].load_cycles
    if node == "n":
        assert cycles == approx(simulated(screw(), volume=volume).compressors[0].load_cycles, abs=2)
    else:
        assert cycles == approx(8 * 3600 / (2 * volume * 0.5 / 0.1), rel=0.01)


def test_a_closed_valve_stops_a_leak(simulated, screw):
    valve = '[[valve]]\nname = "V"\nfrom = "n"\nto = "m"\nopen = false\n'
    assert simulated(screw(), valve, leak("m")).leaked_kg == 0


def test_a_dryer_draws_power_and_purge(simulated, screw):
    dryer = """[[dryer]]
        name = "D"
        kind = "adsorption"
        from = "n"
        to = "m"
        flow = "0.2 m3/s FAD"
        pressure = "8 bar(a)"
        pressure_drop = "0.2 bar"
        dew_point = "-40 degC"
        purge = "15 %"
        power = "3 kW"
    """
    result = simulated(screw(control=HELD), dryer, node="m", duration=1000)
    assert result.purged_kg == approx(0.03 * RHO * 1000)
    assert result.mean_power_w == approx(3e3 + 80e3 * (0.2 + 0.8 * 0.55 / 0.9))


def test_a_setting_above_the_rating_fails(simulated, screw):
    assert codes(simulated(screw(unload=10.5)))["above-rated-pressure"] == "error"


def test_a_missing_band_is_reported(simulated, screw):
    result = simulated(screw(unload=None))
    assert (result.max_pressure_pa, codes(result)["assumed-unload"]) == (8.5e5, "warning")


def test_a_file_that_says_nothing_of_time_runs_for_a_week(simulated, screw):
    result = simulated(screw(control=HELD), duration=None)
    assert (result.duration_s, codes(result)) == (7 * 86400, {"assumed-demand": "info"})


def test_a_file_that_gives_its_hours_is_not_asked_for_them(simulated, screw):
    result = simulated(screw(control=HELD), "[simulation]\nhours_per_year = 4000", duration=None)
    assert codes(result) == {}


@pytest.mark.parametrize(
    ("keys", "flow", "said"),
    [
        ({}, 0.1, True),
        ({}, 0.001, False),
        ({"blowdown": '"40 s"'}, 0.1, False),
        ({"blowdown": '"0 s"'}, 0.1, False),
        ({"oil_free": "true"}, 0.1, False),
    ],
)
def test_a_machine_that_cycles_often_is_asked_for_its_blowdown(simulated, screw, keys, flow, said):
    assert ("assumed-blowdown" in codes(simulated(screw(**keys), flow=flow))) == said


def test_no_demand_leaves_the_lead_idling(simulated, screw):
    assert simulated(screw(), flow=0, duration="100 h").mean_power_w == approx(20e3, rel=1e-3)


@pytest.mark.parametrize(
    ("tables", "options", "words"),
    [
        (lambda c: [c()], {"volume": None}, "no storage"),
        (lambda c: [c(unload=8)], {}, "at one pressure"),
        (lambda c: [c()], {"volume": 1e-6}, "many times a second"),
        (lambda c: [c()], {"duration": "800 d"}, "limit of 732"),
        (lambda c: [c(standby="true")], {}, "on duty"),
    ],
)
def test_refusals(simulated, screw, tables, options, words):
    with pytest.raises(ringmain.InputError, match=words):
        simulated(*tables(screw), **options)


def test_the_limit_on_events(simulated, screw, monkeypatch):
    monkeypatch.setattr(_integrator, "MOST_SWITCHINGS", 1000)
    with pytest.raises(ringmain.InputError, match="events after"):
        simulated(screw(), duration="30 d")


def test_the_example_fits_the_terminal_and_plots(run, examples, tmp_path):
    done = run("simulate", examples / "works-week.toml", "--plot", tmp_path / "week.svg")
    assert done.code == 0 and max(map(len, done.out.splitlines())) <= 80
    assert "Mean power of each compressor" in (tmp_path / "week.svg").read_text()

"""Plants with next to no storage, with nothing but storage, and with the way to it barred."""

import pytest
from pytest import approx

import ringmain

RHO = 1e5 / (287.05 * 293.15)
START = '[simulation]\nstart_pressure = "8 bar(a)"\n'
FAR = '[[receiver]]\nname = "Far"\nnode = "m"\nvolume = "5 m3"\n'
DRYER = '[[dryer]]\nname = "D"\nfrom = "n"\nto = "m"\nmodel = "treatment/Generic refrigerant 60"\n'


def pipe(length, bore):
    return (
        f'[[pipe]]\nname = "P"\nfrom = "n"\nto = "m"\nlength = "{length} m"\n'
        f'diameter = "{bore} mm"\nroughness = "0.05 mm"\n'
    )


@pytest.mark.parametrize(("blowdown", "power"), [(0, (20e3 + 83e3) / 2), (40, 83e3)])
def test_a_compressor_runs_on_a_short_pipe(simulated, screw, blowdown, power):
    """At half load it rests for half of the time, but too briefly for any blowdown."""
    machine = screw(blowdown=f'"{blowdown} s"')
    result = simulated(machine, pipe(1, 50), node="m", volume=None, duration="1 h")
    assert result.ok and "short-cycling" in {finding.code for finding in result.findings}
    assert result.mean_power_w == approx(power, rel=0.02)
    assert result.supplied_kg == approx(360 * RHO + result.stored_kg)


def test_a_compressor_cycles_on_the_receiver_behind_its_dryer(simulated, screw):
    """0.5 bar of 5 m3 are 2.5 m3 of free air, which half of its flow fills and empties in 50 s."""
    result = simulated(screw(), DRYER, FAR, node="m", volume=None, duration="1 h")
    assert result.compressors[0].load_cycles == approx(3600 / 50, rel=0.05)


@pytest.mark.parametrize("tables", [(), (DRYER,)])
def test_a_receiver_alone_feeds_a_consumer(simulated, tables):
    result = simulated(START, *tables, node="m" if tables else "n", duration=80)
    assert result.min_pressure_pa == approx(8e5 - 0.1 * 80 / 5 * 1e5)
    assert 29.99 < result.time_below_s < 30.2 and result.time_to_pressure_s is None
    assert (result.consumers[0].cause, result.consumers[0].cause_element) == ("storage", "R")


def test_a_pipeline_gives_its_line_pack_and_no_more(simulated):
    result = simulated(START, pipe(5000, 200), node="m", volume=None, duration="8 h")
    free_air = 7 * 5000 * 0.0314159
    assert result.consumed_kg == approx(free_air * RHO, rel=1e-3)
    assert result.consumers[0].lowest_at_s == approx(free_air / 0.1, rel=0.08)


def test_a_booster_draws_from_stored_gas():
    text = """
        format = 1
        simulation = { start_pressure = "7 bar(g)", duration = "5 min" }
        receiver = [
          { name = "High", node = "h", volume = "1 m3" },
          { name = "Low", node = "n", volume = "100 m3" },
        ]
        [[compressor]]
        name = "B"
        model = "reciprocating/Booster 40 bar"
        from = "n"
        node = "h"
        load = "38 bar(g)"
        unload = "40 bar(g)"
    """
    result = ringmain.simulate(ringmain.loads(text))
    assert result.ok and result.max_pressure_pa - result.min_pressure_pa == approx(33e3, rel=1e-3)


@pytest.mark.parametrize("study", ["check", "size", "audit", "select"])
def test_other_studies_refuse_a_plant_with_no_source(plant_text, study):
    plant = ringmain.loads(plant_text(START))
    with pytest.raises(ringmain.InputError, match=r"\[\[compressor\]\]"):
        getattr(ringmain, study)(plant)


@pytest.mark.parametrize(
    ("table", "node", "words"),
    [
        ("[simulation]", "n", "start_pressure: is missing"),
        ("", "n", "connected to no supply or compressor"),
        (START, "far", "connected to no receiver or pipe"),
    ],
)
def test_what_a_plant_with_no_source_needs(simulated, table, node, words):
    with pytest.raises(ringmain.InputError, match=words):
        simulated(table, node=node)


@pytest.mark.parametrize(
    "way",
    [
        '[[valve]]\nfrom = "n"\nto = "m"\nopen = false',
        '[[valve]]\nfrom = "m"\nto = "n"\ncheck = true',
        '[[regulator]]\nfrom = "m"\nto = "n"\npressure = "7.5 bar(a)"',
    ],
)
def test_what_bars_the_way_is_the_cause(simulated, screw, way):
    result = simulated(screw(), FAR, way + '\nname = "V"', node="m", duration="1 h")
    assert (result.consumers[0].cause, result.consumers[0].cause_element) == ("loss", "V")
    assert any("V is closed or faces the other way" in f.message for f in result.findings)


def test_a_large_store_that_still_fills_lacks_no_capacity(simulated, screw):
    result = simulated(screw(), START.replace("8 bar", "1 bar"), volume=1e4)
    assert result.consumers[0].cause == "start"


def test_a_lone_column_that_names_no_consumer_is_the_total(simulated, screw, tmp_path):
    (log := tmp_path / "log.csv").write_text("time (min),Blaster (m3/s FAD)\n0,0.1\n10,0.1\n")
    other = '[[consumer]]\nname = "Mill"\nnode = "n"\nflow = "1 kg/s"'
    result = simulated(screw(), other, profile=log)
    assert "column-taken-as-total" in {finding.code for finding in result.findings}
    assert result.consumed_kg == approx(0.1 * RHO * result.duration_s)


def test_a_long_run_keeps_its_bursts_in_the_timeline(simulated, screw):
    cycle = '{ on = "1 s", every = "3 min" }'
    result = simulated(screw(), cycle=cycle, flow=0.3, duration="14 d")
    hours = {int(row.time_s // 3600) for row in result.timeline if row.demand_kg_s > 0.3}
    assert len(hours) == 14 * 24

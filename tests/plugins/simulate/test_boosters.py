"""Boosters, which draw from the station's storage."""

import pytest
from pytest import approx

import ringmain
from ringmain_simulate.demand import Demand

RHO = 1e5 / (287.05 * 293.15)
HELD = '{ kind = "variable-speed", minimum = 0.25, minimum_power = 0.25 }'
"""It draws 400 kW for each m3/s."""


@pytest.fixture
def tables(screw):
    """The station, and a booster of 0.1 m3/s and 30 kW, or 6 kW idle, from 8 to 30 bar(a)."""

    def make(**more):
        keys = {
            "from": '"n"',
            "node": '"high"',
            "inlet_pressure": '"8 bar(a)"',
            "pressure": '"30 bar(a)"',
            "max_pressure": '"32 bar(a)"',
            "flow": '"0.1 m3/s FAD"',
            "power": '"30 kW"',
            "idle_power": '"6 kW"',
        }
        return screw(control=HELD), screw("B", load=29, unload=31, **keys | more)

    return make


def test_a_booster_with_no_storage_is_averaged(simulated, plant_text, tables):
    demand = Demand([0, 3600, 7200], [0.08 * RHO, 0.05 * RHO, 0.06 * RHO])
    result = simulated(*tables(), node="high", need=28, profile=demand)
    main, booster = result.compressors
    assert result.ok and ("booster-averaged", "warning") in {
        (f.code, f.severity) for f in result.findings
    }
    text = plant_text(*tables(), node="high", flow=0.19 / 3)
    middle = ringmain.check(ringmain.loads(text.replace("29 bar", "30 bar"))).compressors[1]
    loaded = 0.19 * RHO * 3600 / middle.capacity_kg_s
    assert (booster.loaded_s, booster.idle_s) == approx((loaded, 3 * 3600 - loaded), rel=1e-3)
    assert booster.energy_j == approx(3 * 3600 * middle.power_w, rel=1e-3)
    assert main.energy_j == approx(400e3 * 0.19 * 3600)
    assert result.energy_j == approx(main.energy_j + booster.energy_j)
    assert result.supplied_kg == approx(booster.supplied_kg) == approx(0.19 * RHO * 3600)


BEHIND = {
    "pipe": '[[pipe]]\nlength = "1 m"\ndiameter = "25 mm"\nroughness = "0.05 mm"',
    "check valve": "[[valve]]\ncheck = true",
    "cooler": '[[cooler]]\nmodel = "treatment/Generic water-cooled 20 HP"',
}


@pytest.mark.parametrize("way", BEHIND)
def test_a_booster_cycles_on_a_receiver_behind(simulated, tables, way):
    """2 bar of 1 m3 are 2 m3 of free air, which half of its flow fills and empties in 80 s."""
    link = BEHIND[way] + '\nname = "Way"\nfrom = "high"\nto = "far"'
    vessel = '[[receiver]]\nname = "V"\nnode = "far"\nvolume = "1 m3"'
    result = simulated(*tables(), link, vessel, node="far", flow=0.05, need=28, duration="1 h")
    assert result.ok and result.compressors[1].load_cycles == approx(3600 / 80, rel=0.1)


def test_a_booster_cycles_on_a_short_pipe(simulated, tables):
    link = BEHIND["pipe"] + '\nname = "Way"\nfrom = "high"\nto = "far"'
    result = simulated(*tables(), link, node="far", flow=0.05, need=28, duration="5 min")
    assert {f.code for f in result.findings} & {"short-cycling", "booster-averaged"} == {
        "short-cycling"
    }
    averaged = simulated(*tables(), node="high", flow=0.05, need=28, duration="5 min")
    assert result.compressors[1].energy_j == approx(averaged.compressors[1].energy_j, rel=0.03)


def test_behind_a_booster_nothing_follows_the_station(simulated, tables):
    leak = '[[leak]]\nname = "L"\nnode = "high"\nflow = "0.02 kg/s"\npressure = "29 bar(a)"\n'
    stated = '[simulation]\ndemand_pressure = "6 bar(a)"'
    options = {"node": "high", "flow": 0.05, "unregulated": 1, "duration": 1000}
    result = simulated(*tables(), leak, stated, **options)
    assert (result.leaked_kg, result.consumed_kg) == approx((20, 20 + 50 * RHO))
    assert result.compressors[1].supplied_kg == approx(result.consumed_kg)


def test_a_booster_that_is_too_small_fails(simulated, tables):
    result = simulated(*tables(), node="high", flow=0.15, need=28)
    assert not result.ok and result.findings[0].subject == "B"
    assert result.compressors[1].supplied_kg < 0.11 * RHO * 8 * 3600


def test_a_booster_passes_no_more_than_the_station_gives(simulated, tables):
    result = simulated(*tables(flow='"0.5 m3/s FAD"'), node="high", flow=0.4, need=28)
    assert not result.ok and result.compressors[1].supplied_kg == approx(result.consumed_kg)
    assert (result.consumers[0].cause, result.consumers[0].cause_element) == ("capacity", "C1")


def test_the_bottling_plant_draws_what_check_finds(examples):
    plant = ringmain.load(examples / "bottling-plant.toml")
    steady, result = ringmain.check(plant), ringmain.simulate(plant)
    assert result.ok and result.mean_power_w == approx(steady.totals.power_w, rel=0.01)
    lowest = [row.min_pressure_pa for row in result.consumers]
    assert lowest == approx([row.pressure_pa for row in steady.consumers], rel=1e-4)


def test_an_audit_charges_a_lower_pressure_with_the_booster_s_extra_work(
    plant_text, tables, tmp_path
):
    (log := tmp_path / "log.csv").write_text(
        "time (h),C1 (kW),B (kW)\n" + "".join(f"{hour},28,23\n" for hour in range(24))
    )
    measure = '[[audit.measure]]\nkind = "lower-pressure"\nby = "0.5 bar"'

    def audited(*parts, **options):
        text = plant_text(*parts, measure, flow=0.07, **options)
        return ringmain.audit(ringmain.loads(text), log=log)

    boosted, plain = audited(*tables(), node="high", need=28), audited(tables()[0])
    assert boosted.totals.mean_demand_kg_s == approx(0.07 * RHO, rel=0.01)
    assert boosted.totals.simulated_energy_j == approx(boosted.totals.energy_j, rel=0.01)
    saved = [result.measures[0].yearly_energy_saved_j for result in (boosted, plain)]
    assert saved[0] < saved[1] / 2


def test_select_keeps_the_booster(examples):
    booster = (examples / "bottling-plant.toml").read_text()
    text = booster.replace('"atlas-copco/ZR 400 VSD-8.6"', '"atlas-copco/auto"')
    plant = ringmain.loads(text + "[selection]\nmax_machines = 1\nstandby = false")
    best = ringmain.select(plant).choices[0]
    chosen = booster.replace("atlas-copco/ZR 400 VSD-8.6", best.duty[0])
    band = '[simulation.sequencer]\nload = "7.7 bar(g)"\nunload = "8.2 bar(g)"'
    again = ringmain.simulate(ringmain.loads(chosen + band))
    assert best.yearly_energy_j == approx(again.yearly_energy_j, rel=1e-3)

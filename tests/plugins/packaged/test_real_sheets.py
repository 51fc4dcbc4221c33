import csv
import math
from dataclasses import replace

import pytest
from pydantic import ValidationError

import ringmain
from ringmain.catalogue import Library
from ringmain.equipment import Compressor

PSI, CFM, ATM = 6894.757293, 4.719474432e-4, 101325
NAMES = ["atlas-copco", "cagi-boge", "cagi-chicago-pneumatic", "cagi-fs-curtis", "workshop-pistons"]


@pytest.fixture(scope="module")
def machines():
    return {entry.equipment.name: entry.equipment for entry in Library(NAMES).entries(Compressor)}


def table(reference_data, name):
    with (reference_data / "compressors" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def test_every_cagi_sheet_is_shipped_and_gives_its_own_figures(machines, reference_data, intake):
    rows = table(reference_data, "cagi_fixed") + table(reference_data, "cagi_variable")
    assert len(rows) == 154
    for row in rows:
        pressure = float(row.get("psig") or row["full_load_psig"]) * PSI + ATM
        machine = next(
            m
            for name, m in machines.items()
            if (name + " ").startswith(row["model"] + " ")
            and math.isclose(m.pressure, pressure)
            and "water" not in name
        )
        assert row["sheet_date"] in machine.source
        flows = [*(row.get("fad_acfm") or row["fad_acfm_points"]).split(), 0]
        powers = [*(row.get("package_kw") or row["package_kw_points"]).split(), row["zero_flow_kw"]]
        for cfm, kw in zip(flows, powers, strict=True):
            running = machine.at_flow(intake(), pressure, float(cfm) * CFM * intake().density)
            assert running.power == pytest.approx(float(kw) * 1e3, rel=1e-3), row["model"]


@pytest.mark.parametrize(
    ("name", "printed"),
    {
        "GA26VSD-175 C80": 17.9, "GA30VSD-175 C80": 18.4, "GA37VSD-175 C80": 19.2,
        "GA37LVSD+": 16.1, "GA45VSD+": 16.3, "GA55VSD+": 17.0, "GA75VSD+": 17.6, "GA75LVSD+": 16.6,
        "GA90VSD+": 16.8, "GA110VSD+": 17.6, "ZT 55 STD-8.6": 21.7, "ZT 75 STD-8.6": 20.7,
        "ZT 110 STD-8.6": 19.7, "ZT 145 STD-8.6": 20.0, "ZT 160 STD-8.6": 20.1,
        "ZR 75 STD-8.6": 19.3, "ZR 90 STD-8.6": 19.1, "ZR 110 STD-8.6": 19.0,
        "ZR 145 STD-8.6": 19.4, "ZR 30 VSD+-8.6": 20.8, "ZR 37 VSD+-8.6": 21.2,
        "ZR 75 VSD STD-8.6": 19.8, "ZT 160 VSD+-10.4": 20.0, "ZT 315 VSD+-10.4": 19.7,
    }.items(),
)  # fmt: skip
def test_a_sheets_flow_and_power_give_its_printed_specific_power(machines, name, printed):
    machine = machines[name]
    assert machine.power / 10 / (machine.flow / CFM) == pytest.approx(printed, abs=0.051)


def test_scrolls_and_pistons_deliver_the_makers_flows(machines, reference_data, intake):
    def delivered(machine, bar):
        machine = machine.model_copy(update={"min_pressure": ATM})
        return machine.full_load(intake(), ATM + float(bar) * 1e5).mass_flow / intake().density

    for row in table(reference_data, "atlas_copco_sf_scroll"):
        flow = delivered(machines[f"{row['model']}-{row['max_bar_g']}"], row["max_bar_g"])
        assert flow == pytest.approx(float(row["fad_l_s"]) / 1e3)
    for row in table(reference_data, "small_piston_compressors"):
        machine = machines[f"{row['brand']} {row['model']}"]
        for bar, litres in (point.split(":") for point in row["fad_points_barg:l_min"].split()):
            assert delivered(machine, bar) == pytest.approx(float(litres) / 6e4)
        assert machine.duty_cycle == float(row["duty_cycle"] or 0.5)
        assert ("duty_cycle" in machine.estimated) == (not row["duty_cycle"])


def test_above_its_last_point_a_pistons_flow_is_estimated_and_says_so(machines, intake):
    full = machines["Einhell TC-AC 240/50/10 OF"].full_load(intake(), ATM + 10e5)
    assert full.mass_flow / intake().density == pytest.approx(76 * 76 / 107 / 6e4)
    assert [remark.code for remark in full.remarks] == ["estimated-flow"]


def test_at_altitude_a_piston_draws_the_volume_of_the_same_pressure_ratio(machines, intake):
    thin = replace(intake(), pressure=0.8e5)
    full = machines["Einhell TE-AC 270/50 Silent Plus"].full_load(thin, 0.8 * (ATM + 7e5))
    assert full.mass_flow / thin.density == pytest.approx(93 / 6e4)


@pytest.mark.parametrize(
    ("pressures", "flows", "words"),
    [
        (["50 psig"], [], "one value"),
        (["150 psig"], ["600 acfm"], "below"),
        (["50 psig"], ["1 acfm"], "fall"),
    ],
)
def test_a_pistons_points_must_be_in_order(machine, pressures, flows, words):
    with pytest.raises(ValidationError, match=words):
        machine(kind="piston", lower_pressures=pressures, lower_flows=flows)


def test_a_water_cooled_oil_free_sheet_gives_its_shaft_power_to_the_water(machines, intake):
    wet, dry = (
        machines[name].full_load(intake(), machines[name].pressure)
        for name in ("ZR 110 STD-8.6", "ZT 110 STD-8.6")
    )
    # 693.5 cfm is 0.389 kg/s, or 391 W/K. It leaves 8 K warmer, and each stage keeps 30 K.
    assert wet.heat.water == pytest.approx(0.9 * 131.5e3 - 8 * 391, rel=1e-3)
    assert wet.heat.cooling_water == pytest.approx(wet.heat.water / (4186.8e3 * 15))
    assert wet.heat.recoverable == pytest.approx(0.9 * 131.5e3 - 2 * 30 * 391, rel=1e-3)
    assert dry.heat.cooling_water == 0
    assert dry.heat.room + dry.heat.air == pytest.approx(135.5e3)


def test_a_machine_far_below_its_rating_says_so(machines, intake):
    remarks = machines["GA22-175"].full_load(intake(), ATM + 100 * PSI).remarks
    assert [(remark.code, remark.severity) for remark in remarks] == [("far-below-rating", "info")]
    assert not machines["GA22-125"].full_load(intake(), ATM + 100 * PSI).remarks


def test_a_variable_speed_sheet_s_test_point_is_not_the_maker_s_limit():
    model = "atlas-copco/GA37VSD-175 C80"
    machine = {"name": "C", "model": model, "node": "r", "load": "125 psig", "unload": "128 psig"}
    user = {"name": "W", "node": "r", "flow": "150 cfm FAD"}
    plant = ringmain.Plant.from_dict({"format": 1, "compressor": [machine], "consumer": [user]})
    result = ringmain.check(plant)
    assert result.ok
    assert any("We assume that it can" in f.message for f in result.findings)

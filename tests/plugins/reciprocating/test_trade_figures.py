"""Piston machines against the gas trade's figures, and the rest of the source's pump-down."""

import pytest
from pytest import approx

import ringmain
from ringmain import Plant
from ringmain.units import MassFlow, parse

GAS = {"model": "papay", "composition": {"methane": 90, "ethane": 6, "propane": 2, "N2": 2}}
MACHINE = {
    "name": "K", "from": "s", "node": "d", "kind": "reciprocating", "stroke": "5.5 in",
    "bores": ["6 in", "6 in"], "clearance": "15 %", "leakage": "4 %", "max_stage_ratio": 5,
    "mechanical_efficiency": "95 %", "arrangements": [{"speed": "1200 rpm", "stages": [[1, 2]]}],
}  # fmt: skip


def booster(suction, ratio, **more):
    supply = {"name": "in", "node": "s", "pressure": f"{suction} psia"}
    machine = MACHINE | {"load": f"{suction * ratio} psia"} | more
    user = {"name": "line", "node": "d", "flow": "0.5 MMSCFD"}
    tables = {"gas": GAS, "supply": [supply], "compressor": [machine], "consumer": [user]}
    return Plant.from_dict({"format": 1, "network": {"temperature": "80 degF"}, **tables})


def full_load(plant):
    (machine,) = plant.compressors
    return machine.chosen.full_load(plant.intake(plant.supplies[0].pressure), machine.load)


@pytest.mark.parametrize("suction", [200, 600])
@pytest.mark.parametrize(("ratio", "low", "high"), [(1.5, 18, 26), (2, 30, 40), (3, 55, 70)])
def test_the_power_is_the_trade_s(suction, ratio, low, high):
    plant = booster(suction, ratio)
    running, unit = full_load(plant), parse("1 MMSCFD", MassFlow, gas=plant.gas)
    assert low < running.power / 745.7 / (running.mass_flow / unit) < high


def test_each_cylinder_may_have_its_own_clearance():
    each, mean = booster(200, 2, clearance=["10 %", "20 %"]), booster(200, 2)
    assert full_load(each).mass_flow == approx(full_load(mean).mass_flow)


def test_a_hot_discharge_gets_a_warning_that_names_the_limit(pump):
    assert "hot-discharge" not in [remark.code for remark in full_load(booster(200, 3)).remarks]
    assert "hot-discharge" in [remark.code for remark in full_load(booster(200, 5)).remarks]
    (finding,) = (f for f in pump().findings if f.code == "hot-discharge")
    assert "190 °C" in finding.message


def test_a_us_report_gives_gas_in_standard_volumes(run, tmp_path):
    booster(200, 2).save(path := tmp_path / "plant.toml")
    report = run("check", path, "--units", "us").out
    assert ("0.500 MMSCFD" in report, " hp" in report, "lb/s" in report) == (True, True, False)


def test_a_hired_unit_with_a_small_engine():
    job = {
        "diameter": "1 m", "length": "20 km", "pressure": "50 bara", "temperature": "15 degC",
        "discharge_pressure": "50 bara", "target_pressure": "7 bara",
        "compressor": "reciprocating/Configuration II",
        "engine": {"heat_rate": "7270 Btu/hp-hr", "max_power": "650 ch"},
    }  # fmt: skip
    gas = {"model": "papay", "specific_gravity": 0.6}
    plant = Plant.from_dict({"format": 1, "gas": gas, "pumpdown": job})
    assert plant.gas.gas_constant == approx(287.05 / 0.6)
    result = ringmain.pumpdown(plant)
    assert result.duration_s < 47 * 3600
    fuel_heat = result.fuel_kg * result.heating_value_j_kg
    assert result.mean_shaft_power_w * result.duration_s / fuel_heat == approx(0.35, rel=1e-3)


def test_the_case_for_buying_a_unit(examples):
    result = ringmain.pumpdown(ringmain.load(examples / "pumpdown.toml"))
    case = result.purchase
    found = case.recovered_nm3, case.yearly_saving, case.payback_years
    assert found == approx((31.24e6, 462_000, 3.25), rel=5e-3)
    assert result.recovered_nm3 / result.recovered_kg == approx(734_500 / 627_700, rel=0.01)


def test_the_times_with_smaller_bores(pump):
    result = pump(sweep="bore[1]+bore[2]+bore[3]=110,133,157,180 mm")
    assert [c.duration_s / 3600 for c in result.cases] == approx([53.8, 56.9, 53.5, 48.5], rel=0.03)
    assert len(result.plots()[-1].series) == 4

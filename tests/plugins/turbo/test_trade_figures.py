"""Dense gas, vendors' units, a year of use, and the design items of the source."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import ringmain
from ringmain import InputError, Plant
from ringmain_turbo import meanline, rotor

NATURAL = {"N2": 3.18, "CO2": 1.18, "methane": 87.37, "ethane": 5.45, "propane": 1.78, "nC4": 1.04}
LINE = {
    "speed": "15000 rpm", "volume_flow": {"unit": "m3/s", "values": [1.4, 1.8, 2.1, 2.4]},
    "head": {"unit": "kJ/kg", "values": [70, 67, 62, 52]}, "efficiency": [0.77, 0.82, 0.81, 0.72],
}  # fmt: skip


def measured(model, composition, inlet, outlet):
    keys = ("pressure", "temperature")
    test = {"flow": "10 kg/s", **dict(zip(keys, outlet, strict=True))}
    turbo = {"inlet": dict(zip(keys, inlet, strict=True)), "measured": test}
    gas = {"model": model, "composition": composition}
    return ringmain.turbo(Plant.from_dict({"format": 1, "gas": gas, "turbo": turbo}))


def test_dense_carbon_dioxide_follows_coolprop():
    result = measured("coolprop", {"CO2": 100}, ("85 bara", "313.15 K"), ("200 bara", "370 K"))
    h1, s1 = (PropsSI(key, "P", 85e5, "T", 313.15, "CO2") for key in "HS")
    work = PropsSI("H", "P", 200e5, "T", 370, "CO2") - h1
    ideal = PropsSI("H", "P", 200e5, "S", s1, "CO2") - h1
    found = result.measured.gas_power_w, result.measured.isentropic_efficiency
    assert found == approx((10 * work, ideal / work), rel=1e-4)


def test_a_dense_mixture():
    states = ("104.6 bara", "313.15 K"), ("250 bara", "381 K")
    row = measured("coolprop", {"CO2": 72, "methane": 28}, *states).measured
    assert (row.polytropic_efficiency, row.gas_power_w) == approx((0.865, 545e3), rel=5e-3)


def test_a_rough_gas_model_is_named_and_not_the_measurement():
    states = ("62.7 bara", "31.2 degC"), ("76.82 bara", "48.2 degC")
    assert "rough-gas-model" in [f.code for f in measured("papay", NATURAL, *states).findings]
    assert "rough-gas-model" not in [
        f.code for f in measured("coolprop", NATURAL, *states).findings
    ]
    with pytest.raises(InputError, match=r"not accurate enough.*coolprop"):
        measured("aga", NATURAL, *states)


def test_a_state_that_never_occurs_draws_no_warning():
    result = measured("coolprop", {"propane": 100}, ("2 bara", "260 K"), ("14 bara", "343 K"))
    assert [f for f in result.findings if f.severity == "warning"] == []


def blower(duty, site="30 degC", drawn=None, **tables):
    inlet = {"inlet_temperature": "30 degC", "inlet_pressure": "1 atm"}
    drawn = {"gas": "air", "basis": "polytropic", **inlet, **(drawn or {"line": [LINE]})}
    turbo = {"duty": duty, "compressor": {"kind": "turbo-map", "speed": "15000 rpm", "map": drawn}}
    tables |= {"format": 1, "site": {"temperature": site}, "turbo": turbo}
    return ringmain.turbo(Plant.from_dict(tables))


DUTY = {"flow": "2 kg/s", "pressure": "1.8 bara"}


def test_a_map_of_one_line_serves_on_a_warmer_day():
    result = blower(DUTY, site="33 degC")
    assert (result.ok, result.findings[0].code) == (True, "speed-extrapolated")


def test_a_vendor_s_units_give_the_same_power(tmp_path):
    density = 101325 / 287.05 / 303.15
    flows = [3600 * density * flow for flow in LINE["volume_flow"]["values"]]
    heads = [1000 * head / 9.80665 for head in LINE["head"]["values"]]
    for name, values in (("h", heads), ("e", LINE["efficiency"])):
        rows = "".join(f"{flow},{value}\n" for flow, value in zip(flows, values, strict=True))
        (tmp_path / f"{name}.csv").write_text(f"x,15000\n{rows}")
    files = {"head_file": tmp_path / "h.csv", "efficiency_file": tmp_path / "e.csv"}
    results = [
        blower(DUTY | {"flow": f"{2 / density / 0.3048**3 * 60} icfm"}),
        blower(DUTY, drawn={"line": [LINE | {"head": {"unit": "m", "values": heads}}]}),
        blower(DUTY, drawn=files | {"flow_unit": "kg/h", "head_unit": "m"}),
    ]
    powers = [result.comparison.operations[0].power_w for result in (*results, blower(DUTY))]
    assert powers[:3] == approx([powers[3]] * 3, rel=1e-6)


def test_a_year_is_the_sum_of_its_points():
    points = [{"flow": "2 kg/s", "hours": 1000}, {"flow": "2.2 kg/s", "hours": 3000}]
    system = {"static": "1.4 bara", "flow": "2 kg/s", "pressure": "1.7 bara"}
    result = blower({"system": system, "point": points}, tariff={"price_per_kwh": 0.2})
    alone = [
        {o.regulation: o.power_w for o in blower(duty).comparison.operations}
        for duty in (
            DUTY | {"pressure": "1.7 bara"},
            {"flow": "2.2 kg/s", "pressure": "1763 hPa(a)"},
        )
    ]
    rows = result.to_dict()["regulations"]
    assert len(rows) == 3
    assert {row["name"] for row in rows if row["yearly_cost"]} == alone[0].keys() & alone[1].keys()
    for row in (row for row in rows if row["yearly_cost"]):
        watt_hours = 1000 * alone[0][row["name"]] + 3000 * alone[1][row["name"]]
        assert (row["yearly_energy_j"], row["yearly_cost"]) == approx(
            (3600 * watt_hours, watt_hours / 5e3)
        )


def test_the_design_items(examples):
    result = ringmain.turbo(ringmain.load(examples / "turbo-design.toml"))
    axial, wheel = result.axial, result.centrifugal
    assert (axial.w1_m_s, axial.w2_m_s, axial.v2_m_s) == approx((431.3, 326.6, 262.8), rel=5e-3)
    angles = [math.degrees(a) for a in (axial.beta1_rad, axial.beta2_rad, axial.alpha2_rad)]
    assert angles == approx([31.8, 44.1, 59.8], rel=5e-3)
    assert (wheel.vaneless_radius_m, wheel.vaned_radius_m) == approx((0.36, 0.312))
    same = meanline.free_vortex(0.2, 35000 * math.pi / 30, axial.axial_speed_m_s, axial.work_j_kg)
    assert (same.beta2_rad, same.reaction) == approx((axial.beta2_rad, axial.reaction))


def test_the_stress_along_a_disc_and_a_tapered_blade():
    (radial, bore), (free, rim) = (rotor.disc_stresses(x, 0.27, 0.05) for x in (0.05, 1))
    assert (bore, rim) == approx((0.82, 0.19), abs=0.02)
    assert (radial, free) == approx((0, 0), abs=1e-12)
    assert rotor.disc_stresses(0.3, 0.3, 0.3, 0.1)[1] == approx(
        rotor.disc_stress_factor(0.3, 0.3, 0.1)
    )
    uniform, tapered = (rotor.tapered_blade_frequency(1, 1, 1, 1, 1, taper) for taper in (1, 0.5))
    assert uniform == approx(3.66, rel=5e-3)
    assert tapered > uniform

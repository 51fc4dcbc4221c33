import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from ringmain.equipment import Dryer
from ringmain.moisture import dew_point

A1 = 298.15
JOINT = {
    "pressures": {"unit": "bar(g)", "values": [5, 7, 9]},
    "inlet_temperatures": {"unit": "degC", "values": [35, 45]},
    "joint_factors": [[0.8, 1, 1.2], [0.4, 0.6, 0.9]],
}


@pytest.fixture(scope="module")
def fridge(unit):
    return lambda **more: unit(
        "refrigerant", **{"dew_point": "3 degC", "corrections": "typical", **more}
    )


def celsius(treated):
    return dew_point(treated.outlet.pressure, treated.outlet.water) - 273.15


def codes(treated):
    return {(remark.code, remark.severity) for remark in treated.remarks}


@pytest.mark.parametrize(
    ("key", "factors"),
    [
        ("celsius", {30: 1.12, 35: 1, 40: 0.83, 45: 0.69, 50: 0.59, 55: 0.50}),
        ("gauge", {4: 0.77, 5: 0.86, 6: 0.93, 7: 1, 8: 1.05, 10: 1.14, 12: 1.21}),
    ],
)
def test_typical_refrigerant_factors(fridge, stream, key, factors):
    for value, factor in factors.items():
        assert fridge().treat(stream(**{key: value}), A1).load == pytest.approx(1 / factor)


def test_factors_multiply(fridge, stream):
    for ambient, factor in {25: 1, 30: 0.96, 35: 0.90, 40: 0.82, 45: 0.72}.items():
        treated = fridge().treat(stream(gauge=5, celsius=45), 273.15 + ambient)
        assert treated.load == pytest.approx(1 / (0.86 * 0.69 * factor))


def test_factors_are_relative_to_the_entrys_own_rating(fridge, stream):
    dryer = fridge(pressure="5 bar(g)", inlet_temperature="40 degC")
    assert dryer.treat(stream(gauge=5, celsius=40), A1).load == pytest.approx(1)
    assert dryer.treat(stream(), A1).load == pytest.approx(0.86 * 0.83)


def test_a_joint_table_is_read_between_its_rows_and_columns(fridge, stream):
    treated = fridge(corrections=JOINT).treat(stream(gauge=8, celsius=40), A1)
    assert treated.load == pytest.approx(4 / (1 + 1.2 + 0.6 + 0.9))


def test_beyond_a_table_capacity_can_fall_but_not_rise(fridge, stream):
    kind = fridge(corrections=JOINT).treat(stream(gauge=12), A1)
    assert (kind.load, codes(kind)) == (pytest.approx(1 / 1.2), {("outside-table", "info")})
    harsh = fridge(corrections=JOINT).treat(stream(0.1, celsius=55), A1)
    assert harsh.load > 0.1 / 0.4
    assert codes(harsh) == {("outside-table", "warning")}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"joint_factors": [[1, 1, 1]]}, "2 rows"),
        ({"pressure_factors": [1, 1, 1]}, "remove one"),
        ({"pressures": {"unit": "bar(g)", "values": [9, 7, 5]}}, "rising"),
        ({"joint_factors": []}, "one factor for each"),
    ],
)
def test_a_malformed_table_is_refused(fridge, change, words):
    with pytest.raises(ValidationError, match=words):
        fridge(corrections=JOINT | change)


def test_the_wire_works_dryer(library, stream):
    dryer = next(e.equipment for e in library.entries(Dryer) if e.equipment.name == "CD 10")
    load = dryer.treat(stream(dryer.flow * 12 / 14.4), A1).load
    assert load * 14.4 == pytest.approx(13.6, rel=0.005)


@pytest.mark.parametrize(("load", "published"), [(1.09, 5), (1.18, 7), (1.38, 10)])
def test_overload_is_a_little_worse_than_finis_dew_point_factors(fridge, stream, load, published):
    treated = fridge().treat(stream(load), A1)
    assert published <= celsius(treated) <= published + 2
    assert codes(treated) == {("overloaded", "warning")}


@given(st.floats(0, 1), st.floats(1.01, 5), st.sampled_from(range(3)))
def test_every_dryer_holds_its_dew_point_until_overloaded(unit, stream, light, heavy, which):
    dryer, rated = [
        (unit("refrigerant", dew_point="3 degC"), 3),
        (unit("adsorption", dew_point="-40 degC"), -40),
        (unit("absorption", depression="11 K"), 24),
    ][which]
    assert celsius(dryer.treat(stream(light), A1)) == pytest.approx(rated, abs=1e-4)
    assert rated + 0.05 < celsius(dryer.treat(stream(heavy), A1)) < 35


def test_a_dryer_never_wets_and_takes_unknown_air_as_saturated(fridge, stream):
    assert fridge().treat(stream(water=1e-5), A1).outlet.water == 1e-5
    assert celsius(fridge().treat(stream(water=None), A1)) == pytest.approx(3, abs=1e-4)


def test_power_purge_and_salt(fridge, unit, stream):
    assert fridge(power="8 kW").treat(stream(0.5), A1).power == 8000
    assert fridge(power="8 kW", cycling=True).treat(stream(0.5), A1).power == pytest.approx(4000)
    assert unit("adsorption", dew_point="-40 degC").purge_flow() == pytest.approx(0.15)
    salted = unit("absorption", depression="11 K", salt_use=0.25).treat(stream(), A1)
    assert salted.salt == pytest.approx(0.25 * (stream().water - stream(celsius=24).water))


@pytest.mark.parametrize(("oil", "ruined"), [(3e-6, True), (None, True), (0.05e-6, False)])
def test_oil_on_desiccant(unit, stream, oil, ruined):
    treated = unit("adsorption", dew_point="-40 degC").treat(stream(oil=oil), A1)
    assert (("oil-on-desiccant", "warning") in codes(treated)) == ruined


def test_doubts(fridge, unit):
    upside_down = JOINT | {"joint_factors": [[1.2, 1, 0.8], [2, 1.6, 1.1]]}
    assert "freeze" in fridge(dew_point="-20 degC").doubts()[0]
    assert "draws" in fridge(power="200 kW").doubts()[0]
    assert "loses" in fridge(pressure_drop="2 bar").doubts()[0]
    assert len(fridge(corrections=upside_down).doubts()) == 2
    assert "purge" in unit("adsorption", dew_point="-40 degC", purge="1 %").doubts()[0]


FINI = {
    "pressures": {"unit": "bar(g)", "values": [4, 5, 7, 8, 10, 12, 14]},
    "pressure_factors": [0.77, 0.85, 1, 1.06, 1.15, 1.21, 1.25],
    "ambient_temperatures": {"unit": "degC", "values": [25, 30, 35, 40, 45]},
    "ambient_factors": [1, 0.98, 0.95, 0.90, 0.80],
    "inlet_temperatures": {"unit": "degC", "values": [30, 35, 40, 45, 50, 55]},
    "inlet_factors": [1.20, 1, 0.85, 0.75, 0.61, 0.49],
    "dew_points": {"unit": "degC", "values": [3, 5, 7, 10]},
    "dew_point_factors": [1, 1.09, 1.18, 1.38],
}


@pytest.mark.parametrize(("tables", "share"), [("typical", 66 / 108), (FINI, 13206 / 18500)])
def test_the_makers_worked_examples_of_a_relaxed_dew_point(fridge, stream, tables, share):
    dryer = fridge(corrections=tables, max_dew_point="10 degC")
    treated = dryer.treat(stream(share, gauge=8, celsius=50), 318.15)
    assert treated.load == pytest.approx(1, rel=0.005)
    assert celsius(treated) == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize(("flow", "reached"), [(0.5, 3), (1, 3), (1.09, 5), (1.19, 7), (1.37, 10)])
def test_a_relaxed_dryer_follows_the_table_and_gains_nothing_beyond_it(
    fridge, stream, flow, reached
):
    treated = fridge(max_dew_point="20 degC").treat(stream(flow), A1)
    assert (celsius(treated), treated.load) == pytest.approx((reached, flow / 1.37), abs=1e-3)
    assert not treated.remarks


def test_a_relaxed_dryer_can_be_overloaded_and_cannot_be_asked_for_less(fridge, stream):
    treated = fridge(max_dew_point="7 degC").treat(stream(2 * 1.19), A1)
    assert celsius(treated) == pytest.approx((35 + 7) / 2, abs=1e-3)
    assert codes(treated) == {("overloaded", "warning")}
    with pytest.raises(ValidationError, match="below the rated dew_point"):
        fridge(max_dew_point="0 degC")


def test_the_water_beyond_a_desiccants_capacity_breaks_through(unit, stream):
    # At 125 % load a fifth of the air leaves as it came. In steam tables, a fifth of the 5.629 kPa
    # of 35 degC, with four fifths of the 0.013 kPa of -40 degC, is saturation at 8.85 degC.
    treated = unit("adsorption", dew_point="-40 degC").treat(stream(1.25), A1)
    assert celsius(treated) == pytest.approx(8.85, abs=0.15)


def test_purge_on_demand_follows_the_load(unit, stream):
    keys = {"dew_point": "-40 degC", "purge": "16 %", "power": "4 kW"}
    timed, sensed = unit("adsorption", **keys), unit("adsorption", **keys, purge_on_demand=True)
    assert [timed.purge_at(stream(flow)) for flow in (0, 0.25, 2)] == [0.16] * 3
    assert [sensed.purge_at(stream(f)) for f in (0, 0.25, 2)] == pytest.approx([0, 0.04, 0.16])
    assert sensed.purge_at(stream(0.25, gauge=4)) == pytest.approx(0.04 * 8.013 / 5.013, rel=1e-3)
    assert [d.treat(stream(0.25), A1).power for d in (timed, sensed)] == pytest.approx([4e3, 1e3])
    assert ("purge-understated", "warning") in codes(sensed.treat(stream(0.25, celsius=45), A1))


def test_a_membrane_lowers_the_dew_point_and_purges_with_the_pressure(unit, stream):
    dryer = unit("membrane", depression="32 K", purge="14 %", corrections="typical")
    assert celsius(dryer.treat(stream(), A1)) == pytest.approx(3, abs=1e-3)
    # Steam tables: 5.629 kPa at 35 degC and 0.758 at 3; their geometric mean is that of 18.0.
    assert celsius(dryer.treat(stream(2), A1)) == pytest.approx(18.0, abs=0.15)
    assert dryer.treat(stream(water=1e-4), A1).outlet.water == pytest.approx(1.35e-5, rel=0.02)
    assert dryer.purge_at(stream(0.3, gauge=10)) == pytest.approx(0.14 * 11.01325 / 8.01325)
    assert codes(dryer.treat(stream(oil=3e-6), A1)) == {("oil-overload", "warning")}

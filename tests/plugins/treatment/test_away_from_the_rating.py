"""Coolers, dryers and filters at other flows, pressures and inlet states than their rating's."""

import pytest
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI
from pydantic import ValidationError

ATM, ROOM = 101325, 298.15
RATED = ATM + 7e5
FRIDGE = {"dew_point": "3 degC"}
DESICCANT = {"dew_point": "-40 degC", "purge": "16 %"}
MEMBRANE = {"depression": "32 K", "purge": "14 %"}
TABLES = {
    "pressures": {"unit": "bar(a)", "values": [5, 8, 11]},
    "pressure_factors": [0.7, 1, 1.1],
    "inlet_temperatures": {"unit": "degC", "values": [30, 35, 45, 50]},
    "inlet_factors": [1.2, 1, 0.7, 0.5],
}


def saturated(pressure, celsius):
    return HAPropsSI("W", "P", pressure, "T", celsius + 273.15, "R", 1)


def said(treated):
    return {remark.code for remark in treated.remarks}


def test_a_filters_capacity_goes_with_the_root_of_the_absolute_pressure(unit, stream):
    element = unit("particulate", flow="0.4 kg/s", pressure="9 bar(a)")
    treated = element.treat(stream(0.3, gauge=4 - 1.01325), ROOM)
    assert treated.load == pytest.approx(0.3 / (0.4 * 2 / 3))
    assert said(treated) == {"overloaded"}


def test_a_coalescing_filter_of_no_stated_grade_leaves_class_3_and_says_so(unit, stream):
    for oil in (3e-6, None):
        treated = unit("coalescing").treat(stream(oil=oil), ROOM)
        assert treated.outlet.oil == pytest.approx(1e-6)
        assert "assumed-grade" in said(treated)
    assert not said(unit("coalescing").treat(stream(oil=0.0), ROOM))


def test_a_fine_filter_says_that_vapour_passes_it_only_where_there_is_oil(unit, stream):
    fine = unit("coalescing", oil="0.01 mg/m3")
    assert said(fine.treat(stream(oil=1e-6), ROOM)) == {"assumed-vapour"}
    assert not said(fine.treat(stream(oil=0.0), ROOM))


@pytest.mark.parametrize(
    ("kind", "keys", "limit", "code"),
    [
        ("adsorption", DESICCANT, 0.1e-6, "oil-on-desiccant"),
        ("membrane", MEMBRANE, 0.1e-6, "oil-overload"),
        ("carbon", {"oil": "0.003 mg/m3"}, 0.1e-6, "oil-overload"),
        ("coalescing", {"oil": "1 mg/m3"}, 10e-6, "oil-overload"),
    ],
)
def test_oil_is_allowed_up_to_its_limit_and_no_further(unit, stream, kind, keys, limit, code):
    made = unit(kind, **keys)
    assert said(made.treat(stream(oil=limit), ROOM)) == set()
    assert said(made.treat(stream(oil=1.05 * limit), ROOM)) == {code}


def test_carbon_adds_no_oil_to_clean_air(unit, stream):
    assert unit("carbon", oil="0.003 mg/m3").treat(stream(oil=0.0), ROOM).outlet.oil == 0


def test_an_overloaded_cooler_follows_the_ntu_method(unit, stream):
    # Rated, it leaves 8 K of 72 K, a ninth. At twice the flow it leaves the root of that.
    cooler = unit("aftercooler", flow="0.25 kg/s", approach="8 K")
    treated = cooler.treat(stream(0.5, celsius=97, water=None), ROOM)
    assert (treated.load, treated.outlet.temperature) == pytest.approx((2, ROOM + 72 / 3))
    assert (treated.outlet.water, treated.power) == (None, 0)


def test_a_cooler_that_cools_nothing_needs_no_water(unit, stream):
    cooler = unit("aftercooler", approach="8 K", water_rise="10 K")
    exchange = cooler.treat(stream(celsius=20), ROOM).exchange
    assert (exchange.duty, exchange.cooling_water) == (0, None)


def test_cooling_water_leaves_no_warmer_than_the_air_comes_in(unit, stream):
    cooler = unit("aftercooler", approach="8 K", water_rise="15 K")
    exchange = cooler.treat(stream(celsius=38, water=0.0), ROOM).exchange
    heat = 5 * PropsSI("C", "P", ATM, "T", 308.65, "Air")  # from 38 to 33 degC
    assert exchange.duty == pytest.approx(heat, rel=0.005)
    assert exchange.cooling_water == pytest.approx(heat / (4.187e6 * 5), rel=0.005)


def test_a_dew_point_holds_at_the_outlets_pressure(unit, stream):
    treated = unit("refrigerant", pressure_drop="0.5 bar", **FRIDGE).treat(stream(), ROOM)
    assert treated.outlet.water == pytest.approx(saturated(RATED - 0.5e5, 3), rel=0.006)
    treated = unit("membrane", pressure_drop="0.5 bar", **MEMBRANE).treat(stream(), ROOM)
    assert treated.outlet.water == pytest.approx(saturated(RATED - 0.5e5, 3), rel=0.006)
    assert treated.vented


def test_an_overloaded_bed_lets_through_a_share_of_saturated_air(unit, stream):
    dryer = unit("adsorption", dew_point="-10 degC")
    treated = dryer.treat(stream(2, water=None), ROOM)
    half = (saturated(RATED, 35) + saturated(RATED, -10)) / 2
    assert treated.outlet.water == pytest.approx(half, rel=0.006)


def test_salt_goes_with_the_water_taken_out(unit, stream):
    dryer = unit("absorption", depression="11 K", salt_use=0.25)
    taken = 0.4 * (saturated(RATED, 35) - saturated(RATED, 24))
    assert dryer.treat(stream(0.4), ROOM).salt == pytest.approx(0.25 * taken, rel=0.006)
    assert dryer.treat(stream(0.4, water=None), ROOM).salt is None


def test_power_that_follows_the_load_stops_at_the_rating(unit, stream):
    cycling = unit("refrigerant", power="8 kW", cycling=True, **FRIDGE)
    sensed = unit("adsorption", power="8 kW", purge_on_demand=True, **DESICCANT)
    assert [dryer.treat(stream(1.5), ROOM).power for dryer in (cycling, sensed)] == [8e3, 8e3]


@pytest.mark.parametrize(
    ("flow", "celsius", "understated"),
    [(0.5, 35, False), (1.5, 35, False), (0.5, 35.8, False), (0.5, 37, True)],
)
def test_purge_on_demand_is_understated_only_with_a_warm_inlet(
    unit, stream, flow, celsius, understated
):
    # The bed's capacity falls by 4.8 % for each kelvin above 35 degC.
    sensed = unit("adsorption", purge_on_demand=True, **DESICCANT)
    treated = sensed.treat(stream(flow, celsius=celsius), ROOM)
    assert ("purge-understated" in said(treated)) == understated


@pytest.mark.parametrize(
    ("bar", "celsius", "factor"),
    [
        (5 * 5 / 8, 35, 0.7 * 0.7),
        (8, 323.15**2 / 318.15 - 273.15, 0.5 * 0.5 / 0.7),
    ],
    ids=["low pressure", "hot inlet"],
)
def test_a_table_is_carried_on_as_a_power_law(unit, stream, bar, celsius, factor):
    """One more step of the same ratio changes the factor by the same ratio again."""
    dryer = unit("refrigerant", pressure="8 bar(a)", corrections=TABLES, **FRIDGE)
    treated = dryer.treat(stream(0.1, gauge=bar - 1.01325, celsius=celsius), ROOM)
    assert treated.load == pytest.approx(0.1 / factor)
    assert said(treated) == {"outside-table"}


def test_the_ends_of_a_table_are_inside_it(unit, stream):
    dryer = unit("refrigerant", corrections=TABLES, **FRIDGE)
    assert not said(dryer.treat(stream(0.1, gauge=11 - 1.01325, celsius=50), ROOM))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pressures": {"unit": "bar(a)", "values": [5, 8, 8]}}, "rising order"),
        ({"inlet_temperatures": [], "inlet_factors": []}, "is missing"),
    ],
)
def test_a_table_needs_both_axes_and_no_value_twice(unit, change, words):
    with pytest.raises(ValidationError, match=words):
        unit("refrigerant", corrections=TABLES | change, **FRIDGE)


def test_ambient_factors_that_are_divisors_are_doubted(unit):
    ambient = {"ambient_temperatures": ["25 degC", "35 degC"], "ambient_factors": [1, 1.11]}
    (doubt,) = unit("refrigerant", corrections=TABLES | ambient, **FRIDGE).doubts()
    assert "invert them" in doubt


@pytest.mark.parametrize("tables", [{}, {"corrections": TABLES}])
def test_dew_point_factors_count_from_the_dryers_own_rating(unit, stream, tables):
    dryer = unit("refrigerant", dew_point="5 degC", max_dew_point="10 degC", **tables)
    treated = dryer.treat(stream(1.2), ROOM)
    assert treated.load == pytest.approx(1.2 * 1.09 / 1.37)  # Friulair's factors
    assert "typical-corrections" in said(treated)


def test_a_highest_dew_point_equal_to_the_rating_changes_nothing(unit, stream):
    dryer = unit("refrigerant", max_dew_point="3 degC", **FRIDGE)
    assert dryer.treat(stream(0.9), ROOM).load == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("flow", "celsius", "told"),
    [(0.9, 35, False), (0.36, 55, True), (0.33, 55, False), (0.72, 30, True), (0.68, 30, False)],
)
def test_typical_factors_are_named_where_they_could_decide(unit, stream, flow, celsius, told):
    """That is above 70 % load, with or without the factor: 0.5 at 55 degC and 1.12 at 30."""
    treated = unit("refrigerant", **FRIDGE).treat(stream(flow, celsius=celsius), ROOM)
    assert ("typical-corrections" in said(treated)) == told


@pytest.mark.parametrize(("celsius", "ices"), [(0, True), (1.5, False)])
def test_a_refrigerant_dryer_cannot_be_rated_at_freezing(unit, stream, celsius, ices):
    treated = unit("refrigerant", dew_point=f"{celsius} degC").treat(stream(0.5), ROOM)
    assert ("implausible" in said(treated)) == ices


def test_a_filter_draws_no_power_and_a_refrigerant_dryer_drains_its_water(unit, stream):
    assert unit("particulate").treat(stream(), ROOM).power == 0
    assert not unit("refrigerant", **FRIDGE).treat(stream(), ROOM).vented

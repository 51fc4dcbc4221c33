"""Bills that are worked by hand."""

from datetime import datetime

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from ringmain_simulate.tariff import Tariff, quarters

HOUR, DAY = 3600, 86400


def billed(tariff, kilowatts, duration, start=None):
    """The bill for a power that is a function of the time in seconds."""
    edges = quarters(duration, start)
    powers = np.array([1e3 * kilowatts(time) for time in edges[:-1]])
    return tariff.bill(edges, powers * np.diff(edges), start)


@pytest.mark.parametrize(("interval", "peak"), [("15 min", 100), ("30 min", 60), ("1 h", 40)])
def test_the_meter_averages_over_intervals_of_the_clock(interval, peak):
    tariff = Tariff(price_per_kwh=0.2, demand_charge_per_kw=12, demand_interval=interval)
    bill = billed(tariff, lambda t: 100 if t == 900 else 20, DAY, datetime(2025, 3, 4, 8, 45))
    assert bill.peak_power == approx(1e3 * peak)
    assert bill.cost == approx(0.2 * (20 * 24 + 80 / 4) + 12 * peak * 12 / 365)


def test_a_burst_across_the_hour_is_shared_between_two_intervals():
    tariff = Tariff(price_per_kwh=0, demand_interval="1 h")
    bill = billed(tariff, lambda t: 80 * (t < 1800), DAY, datetime(2025, 3, 4, 8, 45))
    assert bill.peak_power == approx(20e3)


def test_a_period_shorter_than_the_interval_is_averaged_over_itself():
    assert billed(Tariff(), lambda _: 50, 600).peak_power == approx(50e3)


def test_a_tariff_states_only_what_it_has_a_figure_for():
    bare = billed(Tariff(), lambda _: 50, HOUR)
    assert (bare.cost, bare.demand_cost, bare.co2, bare.yearly_cost(HOUR, 8760)) == (None,) * 4
    priced = billed(Tariff(price_per_kwh=0.2), lambda _: 50, HOUR)
    assert (priced.cost, priced.yearly_cost(HOUR, 4000)) == approx((10, 40_000))


def test_a_steady_power_pays_the_weeks_mean_price_and_twelve_demand_charges():
    weekend = {"days": ["sat", "sun"], "from": "00:00", "price_per_kwh": 0.06}
    tariff = Tariff(price_per_kwh=0.2, period=[weekend], demand_charge_per_kw=9)
    assert tariff.yearly_cost(10e3, 6000) == approx(10 * 6000 * 1.12 / 7 + 12 * 9 * 10)


def test_a_price_holds_from_its_start_up_to_its_end_on_the_calendar():
    night = {"days": ["fri"], "from": "22:30", "to": "05:45", "price_per_kwh": 1}
    evening = {"days": ["sat"], "from": "20:00", "price_per_kwh": 3}
    tariff = Tariff(price_per_kwh=2, period=[night, evening])
    hours = np.array([0.49, 0.51, 7.74, 7.76, 25.99, 26.01])
    friday = datetime(2026, 2, 6, 22)
    assert tariff.prices(hours * HOUR, friday).tolist() == [2, 1, 1, 2, 3, 2]
    assert tariff.prices(hours * HOUR + (4 * 24 + 22) * HOUR, None).tolist() == [2, 1, 1, 2, 3, 2]


@pytest.mark.parametrize(("days", "peak_days"), [(31, 31), (32, 12)])
def test_up_to_31_days_are_billed_as_one_month(days, peak_days):
    tariff = Tariff(price_per_kwh=0, demand_charge_per_kw=1)
    bill = billed(tariff, lambda t: 100 * (t == 0), days * DAY, datetime(2025, 3, 20))
    assert bill.demand_cost == approx(100 * peak_days * 12 / 365)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"demand_interval": "45 min"}, "30 min"),
        ({"period": [{"to": "24:15", "price_per_kwh": 1}]}, "time of day"),
    ],
)
def test_times_that_no_meter_keeps_are_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        Tariff(price_per_kwh=1, **keys)


def test_prices_repeat_every_seven_days():
    tariff = Tariff(price_per_kwh=2, period=[{"days": ["mon"], "price_per_kwh": 1}])
    assert tariff.prices(np.array([0.5, 6.5, 7.5, 8.5]) * DAY, None).tolist() == [1, 2, 1, 2]

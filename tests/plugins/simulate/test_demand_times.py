"""A demand's times, as Python, numpy and pandas hold them."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from ringmain_simulate.demand import Demand

START = datetime(2025, 3, 4, 6)
HOURS = pd.date_range(START, periods=8, freq="h")
FLOWS = [0.1] * 8
DATES = [
    HOURS,
    HOURS.to_series(),
    list(HOURS),
    list(HOURS.to_pydatetime()),
    HOURS.tz_localize("Asia/Tokyo"),
    HOURS.tz_localize("America/Chicago").to_series(),
    *(HOURS.to_numpy().astype(f"datetime64[{unit}]") for unit in ("h", "m", "ns")),
]
LENGTHS = [
    HOURS - START,
    list(HOURS - START),
    [timedelta(hours=n) for n in range(8)],
    np.arange(0, 480, 60).astype("timedelta64[m]"),
    pd.Series(3600 * np.arange(8), index=HOURS),
]


@pytest.mark.parametrize(
    ("times", "start"), [*((t, START) for t in DATES), *((t, None) for t in LENGTHS)]
)
def test_eight_hours_are_eight_hours(times, start):
    demand = Demand(times, pd.Series(FLOWS, index=HOURS))
    assert demand.times.tolist() == [3600 * n for n in range(8)]
    assert (demand.duration, demand.start) == (8 * 3600, start)


def test_the_hour_that_summer_time_skips_is_not_run():
    times = [datetime(2025, 3, 30, hour, tzinfo=ZoneInfo("Europe/Paris")) for hour in (1, 3, 4)]
    for given in (times, pd.DatetimeIndex(times)):
        assert Demand(given, FLOWS[:3]).times.tolist() == [0, 3600, 7200]


@pytest.mark.parametrize("duration", [np.timedelta64(90, "m"), pd.Timedelta("90 min")])
def test_a_stated_start_and_duration_win(duration):
    demand = Demand(HOURS, FLOWS, start=np.datetime64("2024-01-02T03"), duration=duration)
    assert (demand.start, demand.duration) == (datetime(2024, 1, 2, 3), 5400)


@pytest.mark.parametrize(
    ("times", "flows", "message"),
    [
        (pd.DatetimeIndex([None, START]), [1, 1], "missing"),
        (pd.DatetimeIndex([START, None], tz="UTC"), [1, 1], "missing"),
        ([START, HOURS.tz_localize("UTC")[1]], [1, 1], "time zone"),
        (range(8), HOURS, "times first"),
    ],
)
def test_doubtful_times_are_refused(times, flows, message):
    with pytest.raises(ValueError, match=message):
        Demand(times, flows)

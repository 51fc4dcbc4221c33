"""Profiles, day types and tariffs."""

from datetime import datetime

import pytest
from pytest import approx

import ringmain
from ringmain_simulate._profile import read_profile
from ringmain_simulate.demand import Demand

RHO = 1e5 / (287.05 * 293.15)
HELD = '{ kind = "variable-speed", minimum = 0.25, minimum_power = 0.25 }'
"""It draws 400 kW for each m3/s."""
DAYS = """
[[simulation.day]]
days = ["mon", "tue", "wed", "thu", "Friday"]
shares = [0.5, "200 %", 1]
[[simulation.day]]
days = ["sat", "sun"]
flows = { unit = "m3/s FAD", values = [0.05] }
"""


@pytest.fixture
def read(tmp_path, plant_text, screw):
    plant = ringmain.loads(plant_text(screw()))

    def call(text, order=None):
        (tmp_path / "log.csv").write_text(text)
        demand, findings = read_profile(tmp_path / "log.csv", plant, order)
        return demand, [finding for finding in findings if finding.code != "columns-used"]

    return call


@pytest.mark.parametrize(
    ("first", "second", "order"),
    [
        ("2025-03-04 23:30", "2025-03-05T00:30:00", None),
        ("2025-03-04T23:30:00+01:00", "2025-03-05T01:30:00+02:00", None),
        ("04.03.2025 23:30", "05.03.2025 00:30", "dmy"),
        ("3/4/25 11:30 PM", "3/5/25 12:30 AM", "mdy"),
        ("4 Mar 2025 23:30", "Wed 05-Mar-25 00:30:00.0", None),
        ("March 4 2025 23:30", "March 5 2025 0:30", None),
    ],
)
def test_ways_to_write_a_time(read, first, second, order):
    demand, findings = read(f"timestamp,flow (kg/s)\n{first},1\n{second},2\n", order)
    assert demand.start == datetime(2025, 3, 4, 23, 30)
    assert (demand.times.tolist(), demand.duration, findings) == ([0, 3600], 7200, [])


@pytest.mark.parametrize(
    "text",
    [
        "time (min),air (m3/s FAD)\n5,1\n65,2\n",
        "Date,Time,Flow (m3/s FAD)\n13/03/2025,08:00,1\n13/03/2025,09:00,2\n",
        "seconds,flow (m3/s FAD)\n0,1\n3600,2\n",
        "elapsed,flow (m3/s FAD)\n99:00:00,1\n100:00:00,2\n",
        "time (h),flow (m3/s FAD)\n0,1\n1,2\nTotal,3\n",
        "time,flow (m3/s FAD)\n08:00,1\n09:00,2\nSum,3\nAverage:,1.5\n",
        "time,flow (m3/s FAD)\n23:30,1\n00:30,2\n",
        "time,flow (m3/s FAD)\n03/13/2025 09:00,2\n03/13/2025 08:00,1\n",
    ],
)
def test_layouts(read, text):
    demand, _ = read(text)
    assert demand.times.tolist() == [0, 3600]
    assert demand.flows == approx([RHO, 2 * RHO])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,flow (kg/s)\n03/04/2025 08:00,1\n03/04/2025 09:00,1\n", "--date-order"),
        ("time,flow (kg/s)\n13/04/2025 08:00,1\n04/14/2025 09:00,1\n", "is not a date"),
        ("time,flow (kg/s)\n0,1\n60,1\n", "no unit"),
        ("time,flow (kg/s)\n40000,1\n40001,1\n", "no unit"),
        ("time (h),flow (kg/s)\n0,1\nTotal,1\n2,1\n", "row 3"),
        ("time (s),flow (m3/h)\n0,1\n60,1\n", "FAD"),
        ("time (s),flow (kg/s)\n0,1\n60,-1\n", "row 3.*below zero"),
        ("time (s),flow (kg/s)\n0,1\n", "two times"),
        ("time (s),flow A (kg/s),flow B (kg/s)\n0,1,1\n60,1,1\n", "one column"),
    ],
)
def test_bad_logs(read, text, words):
    with pytest.raises(ringmain.InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "time,flow (kg/s)\n45720.97917,1\n45721.02083,2\n",
        "date,time,flow (kg/s)\n45720,0.979167,1\n45721,0.020833,2\n",
        "date,time,flow (kg/s)\n45720,23:30,1\n45721,0:30,2\n",
    ],
)
def test_a_spreadsheet_s_day_numbers(read, text):
    demand, findings = read(text)
    assert (demand.start, demand.times.tolist()) == (datetime(2025, 3, 4, 23, 30), [0, 3600])
    assert [finding.code for finding in findings] == ["serial-dates"]


def test_faults_in_a_log_are_reported(read):
    demand, findings = read("time (s),flow (kg/s)\n0,1\n0,3\n2,1\n1,1\n3,\n4,1\n90,1\n")
    assert (demand.times.tolist(), demand.flows[0]) == ([0, 1, 2, 4, 90], 2)
    assert {f.code for f in findings} == {
        "gaps",
        "repeated-timestamps",
        "unreadable-rows",
        "time-goes-back",
    }


def test_a_profile_on_the_command_line_runs_whole(run, examples):
    path, log = examples / "load-unload.toml", examples / "works-day.csv"
    data = run("simulate", path, "--profile", log, "--format", "json").json
    cubic_metres = 60 * sum(float(row.split(",")[1]) for row in log.read_text().splitlines()[1:])
    assert (data["duration_s"], data["consumed_kg"]) == (86400, approx(cubic_metres * RHO))
    assert run("simulate", path, "--profile", log, "--duration", "2 d").code == 2


@pytest.mark.parametrize("arguments", [([0, 0], [1, 1]), ([0, 1], [1, -1]), ([0], [1]), ([], [])])
def test_a_demand_is_checked(arguments):
    with pytest.raises(ValueError, match="must"):
        Demand(*arguments)


def test_a_week_of_day_types_on_a_tariff(simulated, screw):
    tariff = """
        [tariff]
        price_per_kwh = 0.1
        demand_charge_per_kw = 10
        co2_kg_per_kwh = 0.4
        period = [
          { days = ["mon"], from = "08:00", to = "12:15", price_per_kwh = 0.3 },
          { days = ["sun"], from = "22:00", to = "06:00", price_per_kwh = 0 },
        ]
    """
    result = simulated(screw(control=HELD), DAYS, tariff, duration=None)
    kwh = 5 * 8 * (20 + 80 + 40) + 48 * 20
    assert result.energy_j == approx(kwh * 3.6e6)
    assert result.energy_cost == approx(0.1 * kwh + 0.2 * 80 * 4.25 - 0.1 * 20 * 8)
    assert result.demand_cost == approx(80 * 10 * 7 / (365 / 12))
    assert result.yearly_cost == approx(result.energy_cost * 365 / 7 + 12 * 800)
    assert (result.co2_kg, result.peak_power_w) == approx((0.4 * kwh, 80e3))


def test_each_month_pays_for_its_own_peak(simulated, screw):
    flows = [0.05 * RHO, 0.2 * RHO, 0.05 * RHO]
    demand = Demand([0, 900, 1350], flows, duration=61 * 86400, start=datetime(2025, 3, 1))
    tariff = "[tariff]\nprice_per_kwh = 0\ndemand_charge_per_kw = 1"
    result = simulated(screw(control=HELD), tariff, profile=demand)
    assert result.cost == approx((50 * 31 + 20 * 30) / (365 / 12))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ('[[simulation.day]]\ndays = ["mon"]\nshares = [1]', "leaves out tue"),
        (DAYS.replace("0.5,", "50,"), "500 %"),
        ("[tariff]\ndemand_charge_per_kw = 1", "price_per_kwh"),
        ('[tariff]\nprice_per_kwh = 1\nperiod = [{ to = "7:10", price_per_kwh = 2 }]', "quarter"),
        (
            "[tariff]\nprice_per_kwh = 1\nperiod = [{price_per_kwh = 2}, {price_per_kwh = 3}]",
            "overlap",
        ),
    ],
)
def test_bad_tables(plant_text, screw, table, words):
    with pytest.raises(ringmain.InputError, match=words):
        ringmain.loads(plant_text(screw(), table))

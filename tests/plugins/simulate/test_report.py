"""What `simulate` says of each consumer: when, for how long, why, and how sure that is."""

import pickle
from pathlib import Path

import pytest
from pytest import approx

import ringmain
from ringmain.report import Timeline
from ringmain_simulate.demand import Demand

PLANTS = Path(__file__).parent / "time"
RHO = 1e5 / (287.05 * 293.15)
HELD = '{ kind = "variable-speed", minimum = 0.1, minimum_power = 0.2 }'
BURST = '{ on = "20 s", every = "10 min", offset = "100 s", between = "0.1 m3/s FAD" }'
"""With 0.45 m3/s from 5 m3 and a machine of 0.2 m3/s, the pressure falls by 1 bar."""


def codes(result):
    return {finding.code: finding.severity for finding in result.findings}


def message(result, code):
    return next(finding.message for finding in result.findings if finding.code == code)


def pipe(length, bore):
    ends = '[[pipe]]\nname = "P"\nfrom = "n"\nto = "m"\nroughness = "0.05 mm"\n'
    return f'{ends}length = "{length} m"\ndiameter = "{bore} mm"\n'


def test_a_burst_from_too_little_storage(simulated, screw):
    result = simulated(screw(control=HELD), flow=0.45, cycle=BURST, need=7.5, duration="1 h")
    (works,) = result.consumers
    assert works.min_pressure_pa == approx(7e5, abs=500)
    assert (works.lowest_at_s, works.lowest_at) == (120, "0:02:00")
    assert works.first_below_s == approx(110, abs=0.1)
    assert works.longest_below_s == approx(10 + 0.5 * 5 / 0.1, rel=0.02)
    assert result.time_below_s == works.time_below_s == approx(6 * works.longest_below_s, rel=0.01)
    assert (works.cause, works.cause_element) == ("storage", "R")
    assert "too little storage" in message(result, "low-pressure")


def test_a_shift_above_capacity_is_not_blamed_on_storage(simulated, screw):
    demand = Demand([0, 3600, 3 * 3600], [0.05 * RHO, 0.23 * RHO, 0.05 * RHO], duration=8 * 3600)
    result = simulated(screw(), profile=demand)
    assert (result.consumers[0].cause, result.consumers[0].cause_element) == ("capacity", "C1")
    assert "Add capacity." in message(result, "over-capacity")


def test_a_setting_below_the_need_is_named(simulated, screw):
    regulator = '[[regulator]]\nname = "V"\nfrom = "n"\nto = "m"\npressure = "6 bar(a)"\n'
    for tables, node, source in (([], "n", "C1"), ([regulator], "m", "V")):
        (works,) = simulated(screw(), *tables, node=node, need=8.2).consumers
        assert (works.cause, works.cause_element) == ("setting", source)


@pytest.mark.parametrize(
    ("name", "consumer", "cause"),
    [
        ("yard-receiver", "Press", ("loss", "line")),
        ("protected-machine", "Blaster", ("storage", "Station")),
        ("booster", "Laser", ("storage", "High")),
        ("works", "Press", ("loss", "press line")),
    ],
)
def test_the_causes_in_the_reference_plants(name, consumer, cause):
    result = ringmain.simulate(ringmain.load(PLANTS / f"{name}.toml"), duration="1 h")
    assert {r.name: (r.cause, r.cause_element) for r in result.consumers}[consumer] == cause


def test_a_small_dryer_is_named(simulated, screw):
    dryer = """[[dryer]]
        name = "D"
        kind = "refrigerant"
        from = "n"
        to = "m"
        flow = "0.05 m3/s FAD"
        pressure = "8 bar(a)"
        pressure_drop = "0.3 bar"
        dew_point = "3 degC"
        power = "1 kW"
    """
    result = simulated(screw(control=HELD), dryer, node="m", duration=600)
    assert (result.consumers[0].cause, result.consumers[0].cause_element) == ("loss", "D")
    assert "loss of 1.2 bar in D" in message(result, "low-pressure")


@pytest.mark.parametrize(("need", "warns"), [(6.8, True), (6.5, False)])
def test_a_plant_that_passes_only_at_constant_temperature(simulated, screw, need, warns):
    options = {"flow": 0.45, "cycle": BURST, "need": need, "duration": "1 h"}
    result = simulated(screw(control=HELD), **options)
    assert result.ok and ("fast-dip" in codes(result)) == warns
    cooled = simulated(screw(control=HELD), "[simulation]\npolytropic_index = 1.4", **options)
    assert cooled.min_pressure_pa == approx(8e5 - 1.4e5, abs=1000)
    assert cooled.ok != warns and "fast-dip" not in codes(cooled)


def test_a_slow_fall_draws_no_warning_of_heat(simulated, screw):
    demand = Demand([0, 600, 1600], [0.1 * RHO, 0.205 * RHO, 0.1 * RHO])
    result = simulated(screw(control=HELD), profile=demand, need=7.1)
    assert result.ok and result.consumers[0].margin_pa < 0.2e5 and "fast-dip" not in codes(result)


def test_a_burst_that_only_happens_to_meet_a_full_receiver(simulated, screw):
    """The machine fills the band in 25 s, so a burst then begins at 8.5 bar(a) and not at 8."""
    lucky = BURST.replace("100 s", "24 s")
    result = simulated(screw(), flow=0.45, cycle=lucky, need=7.06, duration="9 min")
    assert result.ok and codes(result)["unlucky-timing"] == "warning"
    safe = simulated(screw(), flow=0.45, cycle=lucky, need=6.5, duration="9 min")
    assert "unlucky-timing" not in codes(safe)


@pytest.mark.parametrize(("on", "warns"), [("0.5 s", True), ("5 s", False)])
def test_a_burst_shorter_than_a_few_crossings_of_its_pipe(simulated, screw, on, warns):
    cycle = f'{{ on = "{on}", every = "20 s" }}'
    result = simulated(screw(), pipe(200, 80), node="m", cycle=cycle, duration=120)
    assert ("inertia-left-out" in codes(result)) == warns


def test_a_machine_above_its_duty_cycle(simulated, screw):
    machine = screw(duty_cycle='"60 %"')
    assert codes(simulated(machine, flow=0.15))["duty-cycle"] == "warning"
    assert "duty-cycle" not in codes(simulated(machine, flow=0.1))


def test_the_close_up_is_above_the_whole_run(simulated, screw):
    result = simulated(screw(), screw("Lag", 7.5, 8.0), flow=0.6, cycle=BURST, need=7.5)
    close, whole, _ = result.plots()
    assert isinstance(close, Timeline) and whole.title == "The whole run"
    pressure, demand = close.charts
    assert pressure.series[0].y.min() == approx(result.min_pressure_pa, abs=50)
    assert demand.series[0].y.max() == approx(0.6 * RHO)
    assert [strip.label for strip in close.strips] == ["C1", "Lag"]
    assert set(close.strips[0].states) == {"loaded", "idle"}
    assert close.strips[0].edges[-1] == pressure.series[0].x[-1] <= 1800
    assert whole.charts[0].series[0].y.min() == approx(result.min_pressure_pa, abs=50)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_the_command_gives_the_nodes_and_draws_the_strips(run, tmp_path):
    picture = tmp_path / "works.svg"
    done = run("simulate", PLANTS / "yard-receiver.toml", "--format", "json", "--plot", picture)
    data = done.json
    assert done.code == 1 and data["consumers"][0]["time_below_s"] == data["time_below_s"] > 0
    assert set(data["nodes"][0]) == {"name", *(f"{k}_pressure_pa" for k in ("min", "mean", "max"))}
    assert data["nodes"][0]["min_pressure_pa"] == data["min_pressure_pa"]
    assert all(text in picture.read_text() for text in ("worst minutes", "idle", "Needed by Press"))
    lines = run("simulate", PLANTS / "works.toml", "--duration", "1 h").out.splitlines()
    assert max(map(len, lines)) <= 80

"""The interface of a master controller, and how the engine carries out a choice.

The `screw` gives 0.2 m3/s FAD for 80 kW at 8 bar(a), and idles at 20 kW.
"""

import itertools
import pickle
import subprocess
import sys

import numpy as np
import pytest

import ringmain
from ringmain.equipment import PartLoad
from ringmain.plugins import Registry
from ringmain.testing import checks
from ringmain_simulate.controllers import Choice, MasterController, Member, Station
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import run_plant
from ringmain_simulate.settings import Sequencer
from ringmain_simulate.starts import most_starts

FREE_AIR = 1e5 / (287.05 * 293.15)
BAND = 'load = "7.75 bar(a)"\nunload = "8.25 bar(a)"\n'
SMALL = {"flow": '"0.06 m3/s FAD"', "power": '"26 kW"', "idle_power": '"7 kW"'}


def vendor(rule):
    class Own(MasterController):
        kind = "own"

        def choose(self, station, now):
            return rule(station, now)

    class Plugin:
        @ringmain.hookimpl
        def ringmain_kinds(self):
            return [Own]

    return Registry({"own": Plugin()})


@pytest.fixture
def station(screw, plant_text):
    def make(kind="own", rule=None, control='"load-unload"', **options):
        machines = screw("Large", control=control), screw("Small", control=control, **SMALL)
        table = "[simulation.sequencer]\n" + (f'kind = "{kind}"\n' if kind else "") + BAND
        return ringmain.loads(plant_text(*machines, table, **options), registry=vendor(rule))

    return make


def hours(result):
    return {row.name: (row.loaded_s + row.idle_s) / 3600 for row in result.compressors}


def test_order_is_the_default_and_the_released_class(station):
    plain, named = (station(kind, flow=0.22) for kind in (None, "order"))
    assert type(plain.sections["simulation"].sequencer) is Sequencer
    results = [ringmain.simulate(plant, duration="2 h") for plant in (plain, named)]
    assert results[0].energy_j == results[1].energy_j
    with pytest.raises(ringmain.InputError, match='did you mean "best-set"'):
        station("bestset")


def test_a_vendor_changes_machines_by_the_time_of_week(station):
    def by_shift(station, now):
        return Choice(trim="Large" if 6 <= now.time_of_week / 3600 % 24 < 18 else "Small")

    result = ringmain.simulate(station(rule=by_shift, flow=0.05), duration="24 h")
    assert hours(result) == pytest.approx({"Large": 12, "Small": 12}, abs=0.05)
    assert result.min_pressure_pa == pytest.approx(7.75e5)


def test_a_vendor_is_told_the_demand_and_the_state(station):
    seen = []

    def by_demand(station, now):
        seen.append(now)
        return Choice(trim="Small" if now.demand < station.machines[1].capacity else "Large")

    demand = Demand([0, 4020], np.array([0.15, 0.04]) * FREE_AIR, duration=7200)
    run = run_plant(station(rule=by_demand), demand)
    assert [now.time_of_week for now in seen[:6]] == [0, 900, 1800, 2700, 3600, 4320]
    assert (seen[0].previous, seen[1].previous) == (None, Choice(trim="Large"))
    assert (seen[5].running, seen[6].running) == (("Large",), ("Small",))
    assert seen[5].demand == pytest.approx(0.04 * FREE_AIR)
    assert run.duties[0].loaded_time + run.duties[0].idle_time == pytest.approx(4320, abs=1)


def test_the_band_brings_in_a_machine_that_was_not_chosen(station):
    plant = station(rule=lambda station, now: Choice(trim="Small"), flow=0.24)
    assert ringmain.simulate(plant, duration="2 h").min_pressure_pa == pytest.approx(7.75e5)


@pytest.mark.parametrize("limit", [1, 2])
def test_no_choice_passes_a_motors_limit_of_starts(station, limit):
    def restless(station, now):
        return Choice(trim=("Large", "Small")[int(now.time_of_week // 900) % 2])

    control = f'{{ kind = "load-unload", max_starts_per_hour = {limit} }}'
    run = run_plant(station(rule=restless, control=control), Demand([0], [0.05], duration=36000))
    assert max(most_starts(run)) == limit
    assert run.min_pressure == pytest.approx(7.75e5)


def test_a_repeated_part_of_the_run_has_the_same_choices(station):
    flows = np.tile([0.05, 0.28, 0.2, 0.04], 6)
    run = run_plant(station("best-set"), Demand(3600 * np.arange(24), flows))
    again = run.replay(0, run.duration).supplied[-1]
    assert again == pytest.approx([duty.supplied for duty in run.duties], rel=1e-3)


def test_best_set_runs_the_machine_that_fits(station):
    demand = Demand([0, 6 * 3600], np.array([0.055, 0.19]) * FREE_AIR)
    result = ringmain.simulate(plant := station("best-set"), profile=demand)
    assert hours(result) == pytest.approx({"Large": 6, "Small": 6}, abs=0.15)
    by_hand = (7 + 19 * 0.055 / 0.06 + 20 + 60 * 0.19 / 0.2) / 2
    assert result.mean_power_w == pytest.approx(1e3 * by_hand, rel=0.01)
    assert pickle.loads(pickle.dumps(plant.sections["simulation"])).sequencer.kind == "best-set"


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda station, now: Choice(trim="Smal"), 'did you mean "Small"'),
        (lambda station, now: Choice(base="Small", trim="Small"), '"Small" twice'),
        (lambda station, now: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_faulty_controller_gets_a_message(station, rule, words):
    with pytest.raises(ringmain.InputError, match=f"sequencer, kind: cannot command.*{words}"):
        ringmain.simulate(station(rule=rule), duration="1 h")


def test_the_power_of_a_choice_has_its_closed_form():
    fixed = Member(name="F", capacity=0.2, power=80e3, behaviour=PartLoad(idle=0.25))
    curve = PartLoad(idle=0.0, curve=((0.25, 0.25), (1.0, 1.0)))
    station = Station((fixed, Member(name="V", capacity=0.1, power=40e3, behaviour=curve)), 3.0)
    assert station.power(Choice(trim="F"), [0.1, 0.3]) == pytest.approx([50e3, np.inf])
    assert station.power(Choice("F", "V"), [0.25, 0.1]) == pytest.approx([100e3, 50e3])


_TURNS = itertools.count()


@pytest.mark.parametrize(
    ("rule", "failing"),
    [
        (lambda s, now: Choice(trim="Nobody"), "chooses-its-machines"),
        (
            lambda s, now: Choice(reserve=s.machines[next(_TURNS) % len(s.machines)].name),
            "keeps-no-memory",
        ),
        (
            lambda s, now: Choice(reserve=() if now.previous and now.previous.reserve else "Small"),
            "settles",
        ),
        (lambda s, now: Choice(trim="Small"), "covers-the-demand"),
    ],
)
def test_the_kit_finds_each_fault(rule, failing):
    (check,) = (c for c in checks("own", registry=vendor(rule)) if c.name == failing)
    with pytest.raises(AssertionError):
        check()


@pytest.mark.parametrize("kind", ["order", "best-set"])
def test_our_own_pass_the_kit(kind):
    found = list(checks(kind))
    assert len(found) == 5
    for check in found:
        check()


def test_the_scaffold_passes_its_own_tests(run, in_scratch, tmp_path):
    assert run("plugin", "new", "acme", "--controller", "--data-only").code == 2
    assert run("plugin", "new", "acme", "--controller").code == 0
    info = tmp_path / "acme" / "ringmain_acme-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: ringmain-acme\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[ringmain]\nacme = ringmain_acme\n")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    done = subprocess.run(command, cwd=tmp_path / "acme", capture_output=True, text=True)
    assert "8 passed" in done.stdout, done.stdout

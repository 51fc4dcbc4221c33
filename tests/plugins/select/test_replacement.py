"""`select` in place of present machines: the saving, motor starts, and the one test."""

from pathlib import Path

import pytest
from pytest import approx

import ringmain
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import run_plant
from ringmain_simulate.starts import most_starts

KWH = 3.6e6


@pytest.fixture(scope="module")
def present():
    return ringmain.load(Path(__file__).with_name("replacement.toml"))


@pytest.fixture
def small(present):
    """The same demand for one day, with one catalogue and at most three machines."""
    keys = {"catalogues": ["generic"], "simulation": {"duration": "24 h"}}
    return present.changed(set=keys | {"selection": {"max_machines": 3, "top": 2}})


def test_no_large_machine_starts_thousands_of_times_a_week(present):
    result = ringmain.select(present)
    again = ringmain.simulate(present.changed(**result.to_dict()["change"]))
    assert again.ok and again.yearly_energy_j == approx(result.choices[0].yearly_energy_j)
    assert all(row.starts < 2000 for row in again.compressors)
    assert all(row.starts_per_hour <= row.allowed_starts_per_hour for row in result.machines)
    assert result.present_yearly_energy_j == approx(670_000 * KWH, rel=0.005)
    saved = result.present_yearly_energy_j - again.yearly_energy_j
    assert result.yearly_energy_saved_j == approx(saved)
    assert result.yearly_money_saved == approx(0.10 * saved / KWH)
    assert result.verdict().startswith("New machines save")


def test_starts_are_counted_in_the_busiest_hour(present):
    machine = {"control": "start-stop", "load": "7 bar(g)", "unload": "8 bar(g)"}
    plant = present.changed(
        set={"compressor": {"100 hp": machine}, "consumer": {"Plant": {"unregulated": None}}},
        remove={"compressor": ["60 hp"], "leak": ["Leaks"]},
    )
    full = plant.compressors[0].chosen.full_load(plant.intake(), 8.5e5).mass_flow
    run = run_plant(plant, Demand([0, 7200, 14400], [0.001, full / 2, 0.001], duration=86400))
    stored = plant.receivers[0].chosen.volume * 1e5 / (287.05 * 293.15)
    assert most_starts(run)[0] == approx(3600 * full / (4 * stored), rel=0.04)


def test_the_user_s_limit_of_starts_is_kept(small):
    result = ringmain.select(small.changed(set={"selection": {"max_starts_per_hour": 6}}))
    assert max(row.starts_per_hour for row in result.machines) <= 6


def test_where_no_set_keeps_its_starts_the_best_has_a_warning(small):
    keys = {"max_starts_per_hour": 1, "stop_after": "1 s", "max_machines": 2}
    result = ringmain.select(small.changed(set={"selection": keys}))
    assert result.ok and "too-many-starts" in {finding.code for finding in result.findings}


def test_a_pipe_that_freezes_fails_every_set_but_the_sets_are_shown(small):
    line = {"name": "Yard", "from": "room", "to": "far", "length": "20 m", "ambient": "-9 degC"}
    result = ringmain.select(
        small.changed(
            add={"pipe": [line | {"diameter": "100 mm", "roughness": "0.05 mm"}]},
            set={"consumer": {"Plant": {"node": "far"}}},
        )
    )
    errors = [(f.code, f.subject) for f in result.findings if f.severity == "error"]
    assert result.choices and errors == [("freezing", "Yard")]


def test_the_answer_is_the_same_on_any_number_of_cores(small, monkeypatch):
    answers = []
    for cores in "13":
        monkeypatch.setenv("RINGMAIN_CORES", cores)
        answers.append(ringmain.select(small).to_dict())
    assert answers[0] == answers[1] and answers[0]["simulations"] > 3

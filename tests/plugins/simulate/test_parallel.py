"""Simulations on all cores."""

import threading
from concurrent.futures import CancelledError

import pytest

import ringmain
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import run_plant
from ringmain_simulate.parallel import cores, in_parallel


@pytest.fixture(autouse=True)
def _three_cores(monkeypatch):
    monkeypatch.setenv("RINGMAIN_CORES", "3")


@pytest.fixture
def plant(examples):
    return ringmain.load(examples / "load-unload.toml")


def test_the_answers_are_those_of_a_plain_loop(plant):
    def energy(flow):
        return run_plant(plant, Demand([0], [flow], duration=3600)).energy

    flows, told = [0.01, 0.05, 0.02, 0.04], []
    found = in_parallel(energy, flows, lambda *n: told.append((*n, threading.get_ident())))
    assert found == [energy(flow) for flow in flows]
    assert told == [(done, 4, threading.get_ident()) for done in (1, 2, 3, 4)]


def test_items_run_at_once_but_not_within_an_item():
    together = threading.Barrier(3, timeout=20)

    def threads(_):
        together.wait()
        return set(in_parallel(lambda _: threading.get_ident(), range(4)))

    assert [len(each) for each in in_parallel(threads, range(3))] == [1, 1, 1]


def test_the_first_error_in_the_order_of_the_items_is_raised():
    with pytest.raises(ValueError, match="'a'"):
        in_parallel(int, ["1", "a", "b"])


def test_ctrl_c_stops_a_simulation_that_is_under_way(plant):
    started, ends = threading.Event(), []

    def work(is_long):
        if not is_long:
            return started.wait(60)
        try:
            for _ in range(1000):
                run_plant(plant, Demand([0], [0.05], duration=86400))
                started.set()
        except CancelledError:
            ends.append("stopped")

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        in_parallel(work, [False, True], interrupt)
    assert ends == ["stopped"]


def test_the_number_of_cores_is_checked(monkeypatch):
    monkeypatch.setenv("RINGMAIN_CORES", "all")
    with pytest.raises(ringmain.InputError, match="whole number"):
        cores()

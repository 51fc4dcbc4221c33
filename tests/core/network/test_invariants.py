"""What holds on any network."""

import math
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ringmain.network import Network

SEEDS = st.integers(0, 10**6)
RT = 287.05 * 293.15


def imbalance(plant, state):
    left = Counter()
    for link in (*plant.pipes, *plant.treatment, *plant.valves, *plant.regulators):
        left[link.start] -= state.flow(link)
        left[link.end] += state.flow(link)
    for source in (*plant.supplies, *plant.compressors):
        left[source.node] += state.flow(source)
    for leak in plant.leaks:
        left[leak.node] -= state.flow(leak)
    for consumer, supplied in zip(plant.consumers, state.consumers_supplied, strict=True):
        left[consumer.node] -= consumer.flow * supplied
    return max(map(abs, left.values()))


@given(SEEDS, st.booleans(), st.sampled_from([1, 10]))
@settings(max_examples=80)
def test_mass_balances_or_an_element_is_named(plant, random_network, seed, busy, heavy):
    made = plant(**random_network(seed, busy=busy, heavy=heavy))
    state = Network(made).solve()
    if state.solved:
        assert imbalance(made, state) < 1e-9
        assert state.node_pressures.min() > 0
        assert state.pipe_velocities.max(initial=0) < math.sqrt(RT)
    else:
        elements = (*made.pipes, *made.filters, *made.valves, *made.regulators, *made.compressors)
        assert {failure.subject for failure in state.failures} <= {e.name for e in elements}
        assert state.failures


@given(SEEDS)
@settings(max_examples=80)
def test_every_switching_element_keeps_its_rule(plant, random_network, seed):
    made = plant(**random_network(seed, busy=True))
    state = Network(made).solve()
    assume(state.solved)
    # Where injected gas has nowhere to go, the check fails and no machine there runs.
    assume(all(state.consumers_supplied[i] for i, c in enumerate(made.consumers) if c.flow < 0))
    for element in (*made.regulators, *made.compressors, *(v for v in made.valves if v.check)):
        assert state.flow(element) > -1e-9
    for regulator in made.regulators:
        assert (
            state.flow(regulator) < 1e-9 or state.pressure(regulator.end) < regulator.pressure + 1
        )
    for machine in made.compressors:
        pressure = state.pressure(machine.node)
        capacity = machine.chosen.full_load(made.site.intake(made.gas), pressure).mass_flow
        assert state.flow(machine) < capacity + 1e-8
        assert state.flow(machine) < 1e-9 or pressure < machine.unload + 1
        assert state.flow(machine) > 0.97 * capacity or pressure > machine.load - 0.1e5 - 1


@given(SEEDS, st.sampled_from([None, None, None, 150]))
@settings(max_examples=25)
def test_order_and_direction_of_pipes_do_not_matter(plant, random_network, seed, nodes):
    tables = random_network(seed, nodes=nodes)
    one = plant(**tables)
    rng, signs = random.Random(seed), {}
    for pipe in tables["pipe"]:
        signs[pipe["name"]] = rng.choice([1, -1])
        pipe["from"], pipe["to"] = [pipe["from"], pipe["to"]][:: signs[pipe["name"]]]
    for members in tables.values():
        rng.shuffle(members)
    other = plant(**tables)
    network = Network(one)
    first, second = network.solve(), Network(other).solve()
    assert first.solved == second.solved
    assume(first.solved)
    assert [second.pressure(n) for n in network.nodes] == pytest.approx(
        first.node_pressures, abs=0.01
    )
    flows = {pipe.name: second.flow(pipe) * signs[pipe.name] for pipe in other.pipes}
    assert [flows[pipe.name] for pipe in one.pipes] == pytest.approx(
        list(first.pipe_flows), abs=1e-7
    )


@pytest.mark.parametrize("nodes", [10, 400])
def test_every_pipe_of_a_level_mesh_meets_its_equation(plant, random_network, nodes):
    made = plant(**random_network(7, nodes=nodes, heavy=3) | {"node": []})
    state = Network(made).solve()
    one = np.array([state.pressure(pipe.start) for pipe in made.pipes])
    other = np.array([state.pressure(pipe.end) for pipe in made.pipes])
    bore = np.array([pipe.chosen.diameter for pipe in made.pipes])
    total = state.pipe_losses.friction_factor * [pipe.length for pipe in made.pipes] / bore
    total += [pipe.k for pipe in made.pipes]
    flow = state.pipe_flows
    right = (
        RT
        / (np.pi / 4 * bore**2) ** 2
        * flow
        * (total * abs(flow) + 2 * flow * np.log(one / other))
    )
    assert one**2 - other**2 == pytest.approx(right, rel=1e-5, abs=100)
    assert imbalance(made, state) < 1e-9


def test_many_cases_equal_single_solves(plant, random_network):
    made = plant(**random_network(3, nodes=200))
    base = np.array([consumer.flow for consumer in made.consumers])
    cases = base * np.random.default_rng(0).uniform(0, 2, (4, len(base)))
    for demands, state in zip(cases, Network(made).solve_many(cases), strict=True):
        alone = Network(made).solve(demands)
        assert state.node_pressures == pytest.approx(alone.node_pressures, abs=0.01)


def test_wrong_cases_are_refused(plant, random_network):
    network = Network(plant(**random_network(3)))
    with pytest.raises(ValueError, match="one for each consumer"):
        network.solve([1.0] * 99)
    with pytest.raises(ValueError, match="not a branch"):
        network.solve(without=["l0"])


@pytest.mark.parametrize("nodes", [12, 200])
@pytest.mark.parametrize("busy", [False, True])
def test_work_kept_between_cases_does_not_change_them(plant, random_network, nodes, busy):
    made = plant(**random_network(3, busy=busy, nodes=nodes))
    base = np.array([consumer.flow for consumer in made.consumers])
    shares = np.random.default_rng(0).uniform(0.5, 1.0, (2, len(base)))
    cases = [base * share for share in (1, 1, 1.001, *shares, 0, 1, 1, 0.5, 0.5)]
    lost = [[made.pipes[-1]] if number in (7, 8) else [] for number in range(len(cases))]
    states = Network(made).solve_many(cases, without=lost)
    for state, demands, without in zip(states, cases, lost, strict=True):
        fresh = Network(made).solve(demands, without=without)
        assert state.node_pressures == pytest.approx(fresh.node_pressures, abs=0.01)
        assert state.pipe_flows == pytest.approx(fresh.pipe_flows, abs=1e-6 * base.sum())

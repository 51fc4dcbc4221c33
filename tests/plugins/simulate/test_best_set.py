"""`best-set` against every fixed order, on seeded stations of unequal machines."""

import random
from itertools import permutations

import numpy as np
import pytest

import ringmain
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import run_plant
from ringmain_simulate.starts import most_starts

SIZES = (15, 22, 30, 37, 45, 55, 75, 90, 110, 132)
DAY = 86400


def station(seed):
    """Two to four machines on one band, and a day of steady, stepped or wandering demand."""
    rng = random.Random(seed)
    stop = rng.choice([{}, {"stop_after": "2 min"}, {"stop_after": "10 min"}])
    stop |= rng.choice([{}, {"max_starts_per_hour": rng.choice([3, 6])}])
    sizes, machines = rng.sample(SIZES, rng.randint(2, 4)), []
    for size in sizes:
        kind = rng.choice(["load-unload"] * 5 + ["variable-speed"] * 2 + ["modulation-unload"])
        model = f"generic/Screw {size}{' VSD' * (kind == 'variable-speed')}-8.6"
        machines.append(
            {"name": f"C{size}", "model": model, "node": "room", "control": {"kind": kind, **stop}}
            | {"load": "6.5 bar(g)", "unload": "7.2 bar(g)"}
        )
    capacity = sum(sizes) * 0.16  # m3/min
    consumers = [{"name": "Works", "node": "shop", "flow": "1 kg/s", "min_pressure": "6.2 bar(g)"}]
    if rng.random() < 0.3:
        cycle = {"on": f"{rng.randint(10, 240)} s", "every": f"{rng.randint(5, 40)} min"}
        burst = {"name": "Burst", "node": "shop", "min_pressure": "6.2 bar(g)", "cycle": cycle}
        consumers.append(burst | {"flow": f"{capacity * rng.uniform(0.1, 0.4):.2f} m3/min FAD"})
    volume = max(sizes) * 0.16 * rng.uniform(0.15, 0.8)
    line = {"name": "Main", "from": "room", "to": "shop", "length": "30 m", "diameter": "100 mm"}
    plant = ringmain.Plant.from_dict(
        {
            "format": 1,
            "compressor": machines,
            "receiver": [{"name": "R", "node": "room", "volume": f"{volume:.2f} m3"}],
            "pipe": [line | {"roughness": "0.05 mm"}],
            "consumer": consumers,
            "simulation": {"sequencer": {"load": "6.5 bar(g)", "unload": "7.2 bar(g)"}},
        }
    )
    levels = [rng.uniform(0.08, 0.85) for _ in range(rng.choice([1, 3, 6, 12, 24]))]
    shares = np.repeat(levels, 1440 // len(levels))
    wander, memory, noise = rng.choice([0, 0, 0.05, 0.1, 0.16]), rng.choice([0, 0.7, 0.95]), 0.0
    for minute in range(1440):
        noise = memory * noise + (1 - memory**2) ** 0.5 * rng.gauss(0, wander)
        shares[minute] *= max(1 + noise, 0)
    flows = shares * capacity / 60 * plant.free_air_density
    return plant, Demand(np.arange(0, DAY, 60), flows)


def under(plant, demand, **sequencer):
    return run_plant(plant.changed(set={"simulation": {"sequencer": sequencer}}), demand)


def compared(seed):
    """The run under `best-set`, and those under each fixed order, the file's first."""
    plant, demand = station(seed)
    names = [machine.name for machine in plant.compressors]
    orders = [under(plant, demand, order=list(order)) for order in permutations(names)]
    return under(plant, demand, kind="best-set"), [run_plant(plant, demand), *orders]


@pytest.mark.seeded
def test_it_serves_as_order_does_and_draws_no_more_than_the_best_order(seeds):
    for number in seeds(6, 200):
        best, orders = compared(seed := 3000 + number)
        assert best.margin >= 0 or orders[0].margin < 0, seed
        served = [run.energy for run in orders if run.margin >= 0]
        assert best.energy <= 1.01 * min(served, default=np.inf), seed
        limits = [duty.machine.behaviour.max_starts_per_hour for duty in best.duties]
        assert all(np.less_equal(most_starts(best), limits)), seed

"""Simulate a plant, log it, and audit it from a file that is wrong: the range holds the truth."""

from functools import partial

import numpy as np
import pytest

import ringmain
from ringmain.plugins import Registry
from ringmain_simulate._engine._run import run_plant
from ringmain_simulate.demand import Demand

DENSITY, YEAR = 1e5 / (287.05 * 293.15), 8760 * 3600
loads = partial(ringmain.loads, registry=Registry())
KINDS = ("mend-leaks", "add-storage", "stop-when-idle", "lower-pressure")


def plant_text(site, *, storage=1.0, idle=1.0, leak=1.0, added=0.0, lower=0.0, stop=None):
    """The plant of a seed, with factors on its figures and with a measure carried out."""
    text = 'format = 1\nsite = { pressure = "1 bar(a)" }\n'
    for number, (flow, idling, control) in enumerate(site["machines"]):
        load = site["load"] - 0.3 * number - lower
        timer = min(filter(None, [stop, 600 if control == "timed" else None]), default=None)
        kind = "variable-speed" if control == "variable-speed" else "load-unload"
        stops = f', stop_after = "{timer} s"' if timer and kind == "load-unload" else ""
        text += f"""[[compressor]]
            name = "C{number + 1}"\nnode = "room"\nkind = "data-sheet"\nflow = "{flow} m3/min FAD"
            pressure = "7.5 bar(g)"\nmax_pressure = "10 bar(g)"\npower = "{6.4 * flow} kW"
            idle_power = "{6.4 * flow * idling * idle} kW"\nblowdown = "{site["blowdown"]} s"
            load = "{load} bar(g)"\nunload = "{load + site["band"]} bar(g)"
            control = {{ kind = "{kind}"{stops} }}\n"""
    text += f"""[[receiver]]\nname = "R"\nnode = "room"
        volume = "{site["volume"] * storage + added} m3"
        [[consumer]]\nname = "Works"\nnode = "room"\nflow = "{site["busy"]} m3/min FAD"
        min_pressure = "5 bar(g)"\n"""
    if leak:
        text += f"""[[leak]]\nname = "L"\nnode = "room"\nflow = "{site["leak"] * leak} m3/min FAD"
            pressure = "{site["load"]} bar(g)"\n"""
    return text


def random_site(random):
    """One to three screws of 4 to 30 m3/min, with 6 to 40 s of the largest one's flow in store."""
    count = random.choice([1, 1, 2, 2, 3])
    controls = random.choice(["plain", "plain", "timed"], count).tolist()
    if random.random() < 0.2:
        controls[0] = "variable-speed"
    size = random.uniform(4, 20)
    flows = size * random.uniform(1, 1.5, count)
    idling = random.uniform(0.2, 0.35, count) * [0.4 if "speed" in c else 1 for c in controls]
    return {
        "machines": list(zip(flows, idling, controls, strict=True)),
        "load": random.uniform(6.8, 7.8),
        "band": random.uniform(0.5, 1.0),
        "blowdown": random.uniform(15, 60),
        "volume": flows.max() * np.exp(random.uniform(np.log(6), np.log(40))) / 60,
        "busy": flows.sum() * random.uniform(0.4, 0.7),
        "leak": flows.sum() * random.uniform(0.06, 0.16),
    }


def shifts(random, busy):
    """A day in steps of five minutes: work by day, and only leaks by night."""
    hours = np.arange(0, 24, 1 / 12)
    working = (hours >= 6) & (hours < random.choice([15, 18, 22]))
    swings = np.repeat(random.uniform(0.6, 1.1, 24), 12) * random.uniform(0.9, 1.1, len(hours))
    return Demand(3600 * hours, working * swings * busy / 60 * DENSITY)


def round_trip(bench, seed):
    """For each measure that saves 1 % of the energy or more: its kind, true saving and row."""
    random = np.random.default_rng(seed)
    site = random_site(random)
    demand, interval = shifts(random, site["busy"]), random.choice([2, 5, 15, 60, 300, 900])
    run, times, powers, pressure = bench.watch(loads(plant_text(site)), demand, interval)
    powers = {name: power * random.normal(1, 0.01, len(times)) for name, power in powers.items()}
    bench.log.write_text(bench.log_text(times, powers, pressure if random.random() < 0.5 else None))
    changes = [{"leak": 0.5}, {"added": site["volume"]}, {"stop": 120}, {"lower": 0.5}]
    keys = ["share = 0.5", f'volume = "{site["volume"]} m3"', 'after = "2 min"', 'by = "0.5 bar"']
    wrong = {"storage": random.uniform(0.7, 1.3), "idle": random.uniform(0.7, 1.3)}
    text = plant_text(site, leak=0, **wrong)
    text += "".join(
        f'[[audit.measure]]\nkind = "{a}"\n{b}\n' for a, b in zip(KINDS, keys, strict=True)
    )
    result = ringmain.audit(loads(text), log=bench.log)
    assert result.measures, (seed, result.findings)
    for row, change in zip(result.measures, changes, strict=True):
        saved = run.energy - run_plant(loads(plant_text(site, **change)), demand).energy
        if saved > 0.01 * run.energy:
            yield row.kind, saved * YEAR / demand.duration, row


@pytest.mark.seeded
def test_the_range_holds_the_true_saving_and_is_narrow(bench, seeds):
    inside, below, above = [], [], []
    for seed in seeds(5, 200):
        for _, true, row in round_trip(bench, seed):
            low, high = row.yearly_energy_saved_low_j, row.yearly_energy_saved_high_j
            inside.append(low <= true <= high)
            below.append(1 - low / row.yearly_energy_saved_j)
            above.append(high / row.yearly_energy_saved_j - 1)
    print(f"{sum(inside)} of {len(inside)}; -{np.median(below):.1%}, +{np.median(above):.1%}")
    assert np.mean(inside) >= 0.9
    assert max(np.median(below), np.median(above)) <= 0.25

"""Random plants whose true savings are known, with the log and the faulty file that an audit gets.

`python tests/true_plants.py FIRST COUNT` audits those seeds and prints how the ranges held.
"""

import copy
import math
import sys
import tempfile
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np

import ringmain
from ringmain.plugins import Registry
from ringmain.units import DAY, YEAR
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import run_plant
from ringmain_simulate.settings import WEEK

FREE_AIR = 1e5 / (287.05 * 293.15) / 60
"""The kg/s in one m3/min."""
REGISTRY = Registry()
DRIVE = {"kind": "variable-speed", "stop_after": "60 s", "minimum": "25 %", "minimum_power": "31 %"}
CONTROLS = (
    {"kind": "load-unload"},
    {"kind": "load-unload", "stop_after": "10 min"},
    {"kind": "load-unload", "stop_after": "20 min"},
    DRIVE,
)
MATTERS = 0.01
"""The error and the width are judged on savings above this share of the energy."""


def fad(flow):
    return f"{flow:.4f} m3/min FAD"


def barg(pressure):
    return f"{pressure:.2f} bar(g)"


def machine(random, flow, control):
    power = flow * random.uniform(6.4, 7.4)
    idle = power * (random.uniform(0.08, 0.14) if control is DRIVE else random.uniform(0.2, 0.35))
    figures = {"flow": flow, "power": power, "idle": idle, "blowdown": random.uniform(25, 55)}
    return figures | {"control": control}


def sheet(item):
    return {
        "kind": "data-sheet", "flow": fad(item["flow"]), "pressure": "8.6 bar(g)",
        "max_pressure": "9.5 bar(g)", "power": f"{item['power']:.2f} kW",
        "idle_power": f"{item['idle']:.2f} kW", "blowdown": f"{item['blowdown']:.1f} s",
        "control": item["control"],
    }  # fmt: skip


def random_site(random):
    """Two to four machines, three receivers, a dryer, a shop, and a press on a branch."""
    size, load = random.uniform(4, 16), random.uniform(6.8, 7.5)
    step, band = random.choice([0.2, 0.3]), random.choice([0.6, 0.7, 0.8, 1.0])
    controls = [CONTROLS[n] for n in random.integers(3, size=random.integers(2, 5))]
    if random.random() < 0.45:
        controls[random.integers(len(controls))] = DRIVE
    machines = [
        machine(random, size * random.uniform(0.8, 1.4), control)
        | {"load": load - step * n, "unload": load + band - step * n}
        for n, control in enumerate(controls)
    ]
    whole = sum(item["flow"] for item in machines)
    stores = size * math.exp(random.uniform(math.log(0.4), math.log(1.8)))
    every = random.choice([60, 120, 300, 600])
    return {
        "machines": machines,
        "stores": (stores * (0.1 + 0.7 * random.dirichlet([2, 1.5, 1.5]))).tolist(),
        "shop": whole * random.uniform(0.3, 0.5),
        "unregulated": random.uniform(0, 0.45),
        "press": whole * random.uniform(0.1, 0.28),
        "cycle": {"on": f"{every * random.uniform(0.1, 0.3):.0f} s", "every": f"{every} s"},
        "leak": whole * random.uniform(0.04, 0.12),
        "whole": whole,
        "lengths": random.uniform([80, 40], [280, 100]).tolist(),
        "speeds": random.uniform([6, 8], [11, 16]).tolist(),
        "branch": whole * 0.2,
        "controller": machines[-1]["load"] - 0.5 if random.random() < 0.25 else None,
        "needs": (3.0, 3.0),
        "rated_at": machines[-1]["load"],
        "hours": (int(random.integers(5, 8)), int(random.choice([15, 18, 22]))),
    }


def tables(site):
    """The plant's file, as an engineer would write it."""
    bores = [
        math.sqrt(flow / 60 / 8 / speed * 4 / math.pi)
        for flow, speed in zip((0.7 * site["whole"], site["branch"]), site["speeds"], strict=True)
    ]
    ends = (("held" if site["controller"] else "dry", "shop"), ("shop", "far"))
    found = {
        "format": 1,
        "site": {"pressure": "1 bar(a)"},
        "compressor": [
            {"name": f"C{n}", "node": "room", "load": barg(m["load"]), "unload": barg(m["unload"])}
            | sheet(m)
            for n, m in enumerate(site["machines"], 1)
        ],
        "receiver": [
            {"name": f"At {node}", "node": node, "volume": f"{volume:.4f} m3"}
            for node, volume in zip(("room", "dry", "far"), site["stores"], strict=True)
        ],
        "dryer": [
            {"name": "Dryer", "from": "room", "to": "dry", "kind": "refrigerant"}
            | {"flow": fad(1.1 * site["whole"]), "pressure": "7 bar(g)"}
            | {"pressure_drop": "0.2 bar", "dew_point": "3 degC"}
        ],
        "pipe": [
            {"name": f"To {end}", "from": start, "to": end, "length": f"{length:.0f} m"}
            | {"diameter": f"{1e3 * bore:.0f} mm", "roughness": "0.045 mm"}
            for (start, end), length, bore in zip(ends, site["lengths"], bores, strict=True)
        ],
        "consumer": [
            {"name": "Shop", "node": "shop", "flow": fad(site["shop"])}
            | {"min_pressure": barg(site["needs"][0]), "unregulated": site["unregulated"]},
            {"name": "Press", "node": "far", "flow": fad(site["press"])}
            | {"min_pressure": barg(site["needs"][1]), "cycle": site["cycle"]},
        ],
    }
    if site["controller"]:
        held = {"name": "Controller", "from": "dry", "to": "held"}
        found["regulator"] = [held | {"pressure": barg(site["controller"])}]
    return found


def shop_shares(random, site, days):
    """For each minute. It wanders about the level of each hour, and nearly stops at night."""
    hours = np.arange(days * 1440) / 60
    working = (hours % 24 >= site["hours"][0]) & (hours % 24 < site["hours"][1])
    wander, memory = np.zeros(len(hours)), random.uniform(0.5, 0.85)
    for n, kick in enumerate(random.normal(0, math.sqrt(1 - memory**2), len(hours))):
        wander[n] = memory * wander[n - 1] + kick
    levels = np.repeat(random.uniform(0.75, 1.1, days * 24), 60)
    swings = 1 + random.uniform(0.05, 0.16) * wander.clip(-2.5, 2.5)
    return np.where(working, levels * swings, random.uniform(0, 0.03))


def simulated(site, shares, log_edges=None):
    """A run of the true plant."""
    true = tables(site)
    true["leak"] = [
        {"name": node, "node": node, "flow": fad(part * site["leak"])}
        | {"pressure": barg(site["rated_at"])}
        for node, part in (("shop", 0.8), ("far", 0.2))
    ]
    shift = [float(site["hours"][0] <= hour < site["hours"][1]) for hour in range(24)]
    true["simulation"] = {
        "demand_pressure": barg(site["rated_at"]),
        "day": [{"consumer": "Press", "days": list(WEEK), "shares": shift}],
    } | site.get("simulation", {})
    demand = Demand(60 * np.arange(len(shares)), shares * site["shop"] * FREE_AIR)
    plant = ringmain.Plant.from_dict(true, registry=REGISTRY)
    return run_plant(plant, demand, log_edges=log_edges)


def lowered(site, by):
    shifted = [m | {"load": m["load"] - by, "unload": m["unload"] - by} for m in site["machines"]]
    return site | {"machines": shifted}


def measures(random, site):
    """Each measure as the audit gets it, and the true plant once it is carried out."""
    machines, added = site["machines"], round(sum(site["stores"]) * random.uniform(0.5, 1.2), 1)
    yield {"kind": "mend-leaks", "share": 0.5}, site | {"leak": site["leak"] / 2}
    yield {"kind": "lower-pressure", "by": "0.3 bar"}, lowered(site, 0.3)
    wet, *rest = site["stores"]
    storage = {"kind": "add-storage", "volume": f"{added} m3", "node": "room"}
    yield storage, site | {"stores": [wet + added, *rest]}
    timed = [
        m if m["control"] is DRIVE else m | {"control": m["control"] | {"stop_after": "3 min"}}
        for m in machines
    ]
    yield {"kind": "stop-when-idle", "after": "3 min"}, site | {"machines": timed}
    order = sorted(range(len(machines)), key=lambda n: machines[n]["control"] is not DRIVE)
    band = {key: barg(machines[-1][key]) for key in ("load", "unload")}
    band["order"] = [f"C{n + 1}" for n in order]
    yield {"kind": "sequence"} | band, site | {"simulation": {"sequencer": band}}
    new = machine(random, machines[0]["flow"] * 1.1, DRIVE)
    swap = {"kind": "replace", "compressor": "C1", "new": sheet(new)}
    yield swap, site | {"machines": [machines[0] | new, *machines[1:]]}
    cut = {"kind": "cut-use", "consumer": "Shop", "share": 0.15}
    yield cut, site | {"shop": 0.85 * site["shop"]}


def as_filed(random, site):
    """The storage, idle powers, settings and shares are each wrong, or else right by luck."""
    wrong = copy.deepcopy(site)
    faulty = random.random(4) < 0.75
    if faulty[0]:
        wrong["stores"] = (random.uniform(0.7, 1.3) * np.array(site["stores"])).tolist()
    for item in wrong["machines"]:
        item["idle"] *= random.uniform(0.7, 1.3) if faulty[1] else 1
        for key in ("load", "unload"):
            item[key] += random.uniform(-0.15, 0.15) if faulty[2] else 0
    for key in ("shop", "press"):
        wrong[key] *= random.uniform(0.7, 1.3) if faulty[3] else 1
    return wrong


def write_log(random, run, edges, path, amps, gauge):
    """With 1 % of noise. The machines in `amps` have power factors that are not the file's."""
    columns = {}
    for duty in sorted(run.duties, key=lambda duty: duty.machine.element.name):
        name, power = duty.machine.element.name, duty.logged_powers
        power = power * random.normal(1, 0.01, len(power))
        if name in amps:
            load = np.clip(power / duty.machine.full_load(duty.machine.load).power, 0, 1)
            factor = random.uniform(0.83, 0.9) * (1 - random.uniform(0, 0.25) * (1 - load))
            columns[f"{name} (A)"] = power / (math.sqrt(3) * 400 * factor)
        else:
            columns[f"{name} (kW)"] = power / 1e3
    if gauge:
        noise = random.normal(0, 0.004, len(edges) - 1)
        columns["Pressure (barg)"] = run.logged_pressures / 1e5 - 1 + noise
    stamps = np.datetime64("2026-03-02T00:00:00") + edges[:-1].astype("timedelta64[s]")
    line = "{}" + ",{:.2f}" * len(columns)
    rows = map(line.format, stamps.astype(str).tolist(), *(c.tolist() for c in columns.values()))
    path.write_text("\n".join(["Time," + ",".join(columns), *rows]) + "\n")


@dataclass
class Trip:
    """A true plant, and what the engineer has of it."""

    site: dict
    shares: np.ndarray
    energy: float
    """Of the true plant, over the log."""
    file: dict
    measures: list
    """Pairs as from `measures`."""
    log: Path
    label: str

    def audit(self, measures):
        keys = {"log": str(self.log), "volts": 400, "power_factor": 0.87, "measure": measures}
        return ringmain.audit(
            ringmain.Plant.from_dict(self.file | {"audit": keys}, registry=REGISTRY)
        )

    def savings(self):
        """For each measure its kind, and the true, found, low and high saving over the energy."""
        rows = self.audit([measure for measure, _ in self.measures]).to_dict()["measures"]
        yearly = self.energy * YEAR / (60 * len(self.shares))
        for (measure, after), row in zip_longest(self.measures, rows, fillvalue={}):
            found = [row.get(f"yearly_energy_saved{end}_j") for end in ("", "_low", "_high")]
            true = 1 - simulated(after, self.shares).energy / self.energy
            yield measure["kind"], true, *(math.nan if v is None else v / yearly for v in found)

    def starves(self, random):
        """Whether the default lower-pressure leaves a consumer short, and its step in bar."""
        lowest = simulated(self.site, self.shares).consumer_lowest / 1e5 - 1
        needs = np.floor(100 * (lowest.min() - random.uniform(0.2, 0.8))) / 100
        for consumer in self.file["consumer"]:
            consumer["min_pressure"] = barg(needs)
        rows = self.audit([{"kind": "lower-pressure"}]).measures
        words = rows[0].change.split() if rows and rows[0].outcome == "saves" else []
        by = float(words[words.index("by") + 1]) if words else 0.0
        after = simulated(lowered(self.site, by), self.shares)
        return bool(after.consumer_lowest.min() / 1e5 - 1 < needs), by


def trip(seed, folder, days=2):
    random = np.random.default_rng(seed)
    site = random_site(random)
    shares = shop_shares(random, site, days)
    interval, amps, gauge = (
        random.choice([1, 60, 900]),
        random.random() < 0.3,
        random.random() < 0.6,
    )
    edges = np.arange(0, days * DAY + 1, interval)
    run, log = simulated(site, shares, edges), Path(folder) / f"{seed}.csv"
    write_log(random, run, edges, log, ("C1", "C2", "C3", "C4") * amps, gauge)
    label = f"{interval} s, {'A' if amps else 'kW'}, {'with' if gauge else 'no'} pressure"
    planned = list(measures(random, site))
    return Trip(site, shares, run.energy, tables(as_filed(random, site)), planned, log, label)


def scores(rows):
    """The share inside the range, the median error and the median width, for rows of `savings`.

    A measure that the audit refuses counts as outside.
    """
    true, found, low, high = np.array([row[1:] for row in rows]).T
    large = abs(true) > MATTERS
    error, width = (
        np.nan_to_num(v[large] / true[large], nan=np.inf) for v in (found - true, high - low)
    )
    inside = (low - 1e-6 <= true) & (true <= high + 1e-6)
    return inside.mean(), np.median(abs(error)), np.median(abs(width))


def main(first, count):
    rows, lowerings = [], []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            made = trip(seed, folder)
            rows += made.savings()
            lowerings.append(made.starves(np.random.default_rng(seed)))
    for kind in ("all", *dict.fromkeys(row[0] for row in rows)):
        own = [row for row in rows if kind in ("all", row[0])]
        print("{}: {:.0%} inside, error {:.1%}, width {:.0%}".format(kind, *scores(own)))
    print("False promises:", sum(row[3] > 0 >= row[1] for row in rows))
    print(f"Starved: {sum(short for short, _ in lowerings)} of {count}")
    print(f"Lowered: {sum(by > 0 for _, by in lowerings)} of {count}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

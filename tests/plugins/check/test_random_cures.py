"""On random plants that fail, every cure passes when it is written into the file."""

import itertools
import math
import random

import pytest

import ringmain

STEEL = (15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150)
SCREWS = {11: 1.4, 22: 3.0, 37: 5.2, 55: 8.0, 75: 11.0, 110: 16.5}  # kW: about its m3/min
RATINGS = (1, 2, 3, 6, 10, 15, 20, 30, 40, 60)


class Works:
    """One or two rooms, a tree or a ring, and drops with regulators, boosters and hoses."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.us, self.tables = rng.random() < 0.25, {}
        self.load = rng.uniform(6, 8.5)
        self.flows = [10 ** rng.uniform(-0.7, 0.7) for _ in range(rng.randint(1, 6))]
        total, nodes = sum(self.flows), rng.randint(2, 6)
        rooms = rng.choice([1, 1, 2])
        for room in range(rooms):
            self.pipe(f"feed{room}", self.room(room, total / rooms), f"n{room}", total / rooms)
        is_ring = nodes > 2 and rng.random() < 0.5
        for n in range(1, nodes + is_ring):
            before = n - 1 if is_ring else rng.randrange(n)
            self.pipe(f"main{n}", f"n{before}", f"n{n % nodes}", total / (1 + is_ring))
        for number, flow in enumerate(self.flows):
            self.drop(number, f"n{rng.randrange(nodes)}", flow)
        if rng.random() < 0.3:
            self.add("leak", "L", node="n1", diameter=f"{rng.uniform(0.5, 2.5):.1f} mm")
        if rng.random() < 0.3:
            self.tables["site"] = {"altitude": f"{rng.randint(0, 1500)} m", "humidity": "60 %"}

    def level(self, bar):
        return f"{bar * 14.5:.0f} psig" if self.us else f"{bar:.3f} bar(g)"

    def add(self, table, name, ends=(), **keys):
        joined = dict(zip(("from", "to"), ends, strict=False))
        self.tables.setdefault(table, []).append({"name": name, **joined, **keys})

    def room(self, room, flow):
        rng, node = self.rng, f"room{room}"
        if rng.random() < 0.12:
            self.add("supply", f"S{room}", node=node, pressure=self.level(self.load), oil="0 mg/m3")
        else:
            count = rng.randint(1, 3)
            each = flow * rng.uniform(1.0, 1.8) / count
            size = next((size for size, gives in SCREWS.items() if gives >= each), 110)
            for number in range(count + (rng.random() < 0.3)):
                load = self.load - number * rng.choice([0, 0.2])
                rated = 7.5 if self.load < 7 and rng.random() < 0.5 else 10
                model = f"generic/Screw {size}{rng.choice(['', ' VSD'])}-{rated}"
                band = {
                    "load": self.level(load),
                    "unload": self.level(load + rng.uniform(0.4, 0.8)),
                }
                spare = {"standby": True} if number == count else {}
                self.add("compressor", f"C{room}{number}", node=node, model=model, **band, **spare)
        rated = self.level(self.load + rng.uniform(0.5, 5))
        self.add("receiver", f"R{room}", node=node, volume="2 m3", max_pressure=rated)
        for table, series in ("dryer", "refrigerant"), ("filter", "coalescing"):
            if rng.random() < 0.6:
                size = next((r for r in RATINGS if r >= flow * rng.uniform(0.5, 1.5)), 60)
                keys = {"model": f"treatment/Generic {series} {size}"}
                if rng.random() < 0.2:
                    keys["pressure_drop"] = "0.5 bar"
                elif rng.random() < 0.3:
                    keys = {"kind": series, "flow": f"{size} m3/min FAD", "pressure": self.level(7)}
                    keys |= {"pressure_drop": "0.3 bar"}
                    keys |= {"dew_point": "3 degC", "power": "1 kW"} if table == "dryer" else {}
                self.add(table, f"{table}{room}", (node, node := f"{table}{room}-out"), **keys)
        if rng.random() < 0.2:
            setting = self.level(self.load - rng.uniform(0.3, 1))
            self.add("regulator", f"PFC{room}", (node, node := f"pfc{room}"), pressure=setting)
        return node

    def hose(self, number, node):
        """A tool whose flow follows its pressure, behind a small regulator and a coupled hose."""
        rng, need = self.rng, self.rng.uniform(4.5, 6)
        if rng.random() < 0.5:
            keys = {"model": "pneumatics/Regulator G1/4", "pressure": self.level(need + 0.7)}
            self.add("regulator", f"FRL{number}", (node, node := f"frl{number}"), **keys)
        self.add(
            "pipe", f"hose{number}", (node, f"tool{number}"), length="10 m",
            model=f"pneumatics/Hose {rng.choice([6, 8, 10, 13])} mm",
            fittings=f"{rng.randint(1, 2)} x pneumatics/Coupling 7.2 mm",
        )  # fmt: skip
        nozzle = {"kind": "nozzle", "diameter": f"{rng.uniform(1.5, 4):.1f} mm"}
        tool = {"node": f"tool{number}", "min_pressure": self.level(need)}
        self.add("consumer", f"T{number}", **tool, **nozzle)

    def pipe(self, name, start, end, flow):
        rng = self.rng
        speed = rng.uniform(15, 45) if rng.random() < 0.12 else rng.uniform(3, 12)
        bore = 1e3 * math.sqrt(flow / 60 / 8 / speed / (math.pi / 4))
        size = min(STEEL, key=lambda size: abs(math.log(size / bore)))
        keys = rng.choice(
            [
                {"model": f"steel-en10255/DN{size}"},
                {"model": f"steel-en10255/DN{size}", "roughness": "0.15 mm"},
                {"model": f"steel-sch40/DN{size}", "diameter": f"{0.8 * size:.1f} mm"},
                {"diameter": f"{bore:.1f} mm", "roughness": rng.choice(["0.0025 mm", "0.05 mm"])},
            ]
        )
        length = f"{rng.randint(5, 120)} m"
        self.add("pipe", name, (start, end), length=length, k=rng.randint(0, 5), **keys)

    def drop(self, number, start, flow):
        rng, node = self.rng, f"u{number}"
        self.pipe(f"drop{number}", start, node, flow)
        if flow > 1.5 and rng.random() < 0.3:
            self.hose(number, node)
        need, sort = self.load - rng.uniform(-0.1, 1.8), rng.random()
        ends, kv = (node, f"v{number}"), round(flow * rng.uniform(1, 6), 1)
        if sort < 0.2:
            need, node = need - 1.5, ends[1]
            setting = self.level(need + rng.uniform(-0.2, 0.6))
            self.add("regulator", f"PRV{number}", ends, pressure=setting, kv=kv)
        elif sort < 0.3:
            node = ends[1]
            self.add("valve", f"V{number}", ends, kv=kv, check=True, open=rng.random() < 0.85)
        elif sort < 0.38:
            need, node = rng.uniform(11, 12.3), ends[1]
            self.add(
                "compressor", f"B{number}", ends[:1], node=node, kind="data-sheet",
                load=self.level(12), unload=self.level(13), pressure=self.level(14),
                flow=f"{flow * rng.uniform(1.1, 2):.2f} m3/min FAD", power=f"{3 * flow:.1f} kW",
                inlet_pressure=self.level(self.load - 0.5),
            )  # fmt: skip
        keys = {"flow": f"{flow:.3f} m3/min FAD", "min_pressure": self.level(need)}
        if len(self.tables.get("dryer", ())) == len(self.tables["receiver"]) and sort > 0.8:
            keys["max_dew_point"] = rng.choice(["4 degC", "4 degC", "-20 degC"])
        self.add("consumer", f"U{number}", node=node, **keys)


def add_bursts(works):
    """One or two consumers draw their mean flow in bursts."""
    rng = works.rng
    users = [each for each in works.tables["consumer"] if "flow" in each]
    for user in rng.sample(users, min(len(users), rng.randint(1, 2))):
        on, times = rng.choice([5, 10, 20, 30, 60, 120]), rng.choice([2, 3, 4, 6, 10])
        user["flow"] = f"{times * float(user['flow'].split()[0]):.3f} m3/min FAD"
        user["cycle"] = {"on": f"{on} s", "every": f"{on * times} s"}


def failing(seed, saved):
    """The first plant of this seed's series that fails, and its result. Odd seeds have bursts."""
    for attempt in itertools.count():
        works = Works(f"{seed}-{attempt}")
        works.tables["simulation"] = {"duration": "2 h"}
        if seed % 2:
            add_bursts(works)
        plant = ringmain.load(path := saved(works.tables, sheet=works.rng.random() < 0.15))
        study = ringmain.simulate if seed % 4 == 1 else ringmain.check
        result = study(plant)
        if not result.ok:
            return path, result
        if seed % 4 == 3 and not (result := ringmain.simulate(plant)).ok:
            return path, result
    return None


def faults_of_cures(path, result, followed):
    """What is wrong with each cure, once it is saved in a file and that file is read again."""
    report = result.to_dict()
    for cure in report["cures"] + report["additions"]:
        target = path.with_name("cured.toml")
        ringmain.load(path).changed(**cure["change"]).save(target, force=True)
        cured = ringmain.load(target)
        checked, run = ringmain.check(cured, cures=False), ringmain.simulate(cured, cures=False)
        yield from (f for f in (*checked.findings, *run.findings) if f.severity == "error")
        is_steady = "totals" in report
        power = checked.totals.power_w if is_steady else run.mean_power_w
        if cure["power_w"] != pytest.approx(power, rel=1e-4):
            yield f"cure {cure['rank']} draws {power} W"
        if cure["changes"] and not followed(path, cure["changes"]).ok:
            yield f"the keys of cure {cure['rank']} fail"
        yield from (each for each in cure["changes"] if each["name"] not in cure["summary"])


def test_a_cure_holds_while_two_rooms_take_turns(saved, followed):
    """In the steady state, this plant's first room carries less than it does when it is loaded."""
    path, result = failing(158, saved)
    assert result.ranked_cures and not list(faults_of_cures(path, result, followed))


@pytest.mark.seeded
def test_every_cure_passes_both_studies_and_nearly_every_plant_gets_one(seeds, saved, followed):
    uncured, tried = [], seeds(8, 200)
    for seed in tried:
        path, result = failing(seed, saved)
        assert not list(faults_of_cures(path, result, followed)), seed
        uncured += [seed] * (not result.ranked_cures)
    assert len(uncured) <= max(0.05 * len(tried), 1), uncured

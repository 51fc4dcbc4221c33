"""Random changes to random plants, whose files are laid out in every way that TOML allows."""

import csv
import json
import pickle
import random
import re
import tomllib
from contextlib import suppress

import pytest

import ringmain
from ringmain import InputError

PIPES = ["steel-en10255/DN25", "steel-en10255/DN50"]
NAMES = ["a", "b c", 'q"#', "é.x", "7"]


def pipe(rng, name, start, end):
    size = rng.choice([{"model": rng.choice(PIPES)}, {"diameter": "40 mm", "roughness": "0.05 mm"}])
    row = {"name": name, "from": start, "to": end, "length": f"{rng.randint(1, 99)} m", **size}
    bends = [{"kind": "fixed-k", "k": rng.randint(1, 3)} for _ in range(rng.randint(0, 2))]
    return row | ({"fittings": bends} if bends else {})


def consumer(rng, name, node):
    row = {"name": name, "node": node, "flow": f"{rng.randint(1, 9)} l/s FAD"}
    cycle = {"cycle": {"on": "5 s", "every": "1 min"}}
    need = {"min_pressure": f"6 bar({rng.choice('ga')})"}
    return row | rng.choice([{}, cycle]) | rng.choice([{}, need])


def tables(rng):
    names = rng.sample(NAMES, rng.randint(1, 5))
    return {
        "site": {"temperature": "20 degC"},
        "supply": [{"name": "S", "node": "n0", "pressure": "7 bar(g)"}],
        "pipe": [pipe(rng, name, f"n{i}", f"n{i + 1}") for i, name in enumerate(names)],
        "consumer": [consumer(rng, name, "n1") for name in names],
        "leak": [{"name": "L", "node": "n1", "size": "small"}],
        "simulation": {"sequencer": {"load": "6 bar(g)", "unload": "7 bar(g)"}},
    }


class Writer:
    def __init__(self, rng):
        self.rng, self.count = rng, 0

    def comment(self, chance=0.3):
        self.count += 1
        return f'  # note {self.count} = "[x]", {{' if self.rng.random() < chance else ""

    def value(self, value, lines=False):
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{k} = {self.value(v)}" for k, v in value.items()) + " }"
        if isinstance(value, list) and lines:
            last = self.rng.choice([",", ""])
            rows = zip(value, [*[","] * (len(value) - 1), last], strict=True)
            inside = "".join(f"  {self.value(v)}{comma}{self.comment()}\n" for v, comma in rows)
            return f"[{self.comment()}\n{inside}]"
        if isinstance(value, list):
            return "[" + ", ".join(map(self.value, value)) + "]"
        plain = json.dumps(value, ensure_ascii=False)
        return (
            self.rng.choice([plain, f"'{value}'", f"'''{value}'''"]) if plain[0] == '"' else plain
        )

    def table(self, header, table, path):
        """Its own lines, and then the tables within it that get a header."""
        own, within = [self.comment().strip(), header + self.comment()], []
        for key, value in table.items():
            form = self.rng.choice(["inline", "dotted", "header"])
            if isinstance(value, dict) and form == "dotted":
                own += [f"{key}.{k} = {self.value(v)}{self.comment()}" for k, v in value.items()]
            elif isinstance(value, dict) and form == "header":
                within += self.table(f"[{path}{key}]", value, f"{path}{key}.")
            elif isinstance(value, list) and form != "inline":
                for row in value:
                    within += self.table(f"[[{path}{key}]]", row, f"{path}{key}.")
            else:
                own.append(f"{key} = {self.value(value, self.rng.random() < 0.7)}{self.comment()}")
        return own + within

    def file(self, tables):
        root, queues = {"format": 1}, []
        for key, value in tables.items():
            if isinstance(value, list) and self.rng.random() < 0.6:
                queues.append([self.table(f"[[{key}]]", row, f"{key}.") for row in value])
            else:
                root[key] = value
        lines = self.table("", root, "")
        while queues := [queue for queue in queues if queue]:
            lines += self.rng.choice(queues).pop(0)
        text = "\n".join(lines + [""] * self.rng.randint(0, 1))
        return text.replace("\n", self.rng.choice(["\n", "\r\n"]))


def change(rng, plant, number):
    line, user = rng.choice(plant.pipes).name, rng.choice(plant.consumers or plant.pipes).name
    model = {"model": rng.choice(PIPES), "diameter": None, "roughness": None}
    return rng.choice(
        [
            {"set": {"pipe": {line: {"length": f"{number + 100} m", "k": rng.choice([1, None])}}}},
            {"set": {"pipe": {line: model}}},
            {"set": {"pipe": {line: {"name": f"renamed {number}", "fittings": None}}}},
            {"set": {"pipe": {line: {"fittings": [{"kind": "fixed-k", "k": 9}]}}}},
            {"add": {"pipe": {line: {"fittings": [{"kind": "fixed-k", "k": 8}]}}}},
            {"remove": {"pipe": {line: {"fittings": [1]}}}},
            {"set": {"consumer": {user: {"cycle": {"on": "9 s", "every": "2 min"}}}}},
            {"set": {"consumer": {user: {"cycle": {"offset": "1 s"}, "min_pressure": None}}}},
            {"set": {"consumer": {user: {"cycle": None, "min_pressure": "5 bar(a)"}}}},
            {"set": {"site": {"temperature": None, "altitude": f"{number * 100} m"}}},
            {"set": {"site": {"temperature": None}, "name": f"plant {number}"}},
            {"set": {"supply": {"S": {"pressure": "6 bar(a)"}}, "gas": {"model": "air"}}},
            {"set": {"simulation": {"duration": "1 h", "sequencer": {"node": "n0"}}}},
            {"remove": {"simulation": ["sequencer"]}},
            {"set": {"simulation": None}},
            {"add": {"pipe": [pipe(rng, f"new {number}", "n0", "n1")]}, "remove": {"pipe": [line]}},
            {"add": {"consumer": [consumer(rng, f"new {number}", "n0")]}},
            {"add": {"receiver": [{"name": f"R{number}", "node": "n0", "volume": "1 m3"}]}},
            {"remove": {"consumer": [user], "leak": [leak.name for leak in plant.leaks]}},
        ]
    )


def with_sheet(tables, folder):
    rows = [{k: v for k, v in row.items() if k != "fittings"} for row in tables.pop("pipe")]
    with (folder / "pipes.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, sorted({key for row in rows for key in row}))
        writer.writeheader()
        writer.writerows(rows)
    return tables | {"network": {"pipes": "pipes.csv"}}


@pytest.mark.seeded
def test_a_changed_plant_is_that_of_its_text_and_no_comment_is_lost(seeds, tmp_path):
    registry, made, tried = ringmain.plugins.Registry(), 0, 0
    for seed in seeds(60, 1500):
        rng, path = random.Random(seed), tmp_path / "plant.toml"
        own = with_sheet(tables(rng), tmp_path) if seed % 4 == 3 else tables(rng)
        first = plant = ringmain.loads(Writer(rng).file(own), path, registry=registry)
        comments = sorted(re.findall(r"# note[^\r\n]*", first.text))
        for number in range(6):
            tried += 1
            with suppress(InputError):  # such as a consumer that no pipe reaches any more
                plant = plant.changed(**change(rng, plant, number))
                made += 1
            text = plant.text
            assert tomllib.loads(text) == plant.to_dict(), seed
            assert plant == ringmain.loads(text, path, registry=registry), seed
            assert sorted(re.findall(r"# note[^\r\n]*", text)) == comments, seed
            assert text.count("\r") in (0, text.count("\n")), seed
        summed = first.changed(**first.change_to(plant).to_dict())
        assert {p.name: p for p in summed.pipes} == {p.name: p for p in plant.pipes}, seed
        assert (summed.site, summed.sections) == (plant.site, plant.sections), seed
    assert made > 0.7 * tried


def test_a_plant_can_be_changed_after_it_is_pickled():
    rng = random.Random(1)
    plant = ringmain.loads(Writer(rng).file(tables(rng))).changed(set={"name": "First"})
    change = {"pipe": {plant.pipes[0].name: {"length": "7 m"}}}
    assert pickle.loads(pickle.dumps(plant)).changed(set=change) == plant.changed(set=change)

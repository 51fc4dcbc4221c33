"""A network in time, against scipy's LSODA on the same equations, and as it grows.

LSODA is timed on an hour. The growing plants have one room, three bursts and many small consumers.
"""

import math
import resource
import runpy
import sys
import time
from pathlib import Path

import ringmain

TESTS = Path(__file__).parents[1]
WEEK = 7 * 24 * 3600
HEAD = """
format = 1
receiver = [{ name = "Station", node = "n0", volume = "8 m3" }]
compressor = [
  { name = "A", model = "generic/Screw 75-10", node = "n0", load = "7 barg", unload = "7.7 barg" },
  { name = "B", model = "generic/Screw 55-10", node = "n0", load = "6.8 barg", unload = "7.5 barg" },
]
"""  # noqa: E501


def joints(shape, size):
    if shape == "ring":
        return [(node, (node + 1) % size) for node in range(size)]
    if shape == "tree":
        return [((node - 1) // 3, node) for node in range(1, size)]
    side = round(math.sqrt(size))
    along = [(node - 1, node) for node in range(size) if node % side]
    return along + [(node - side, node) for node in range(side, size)]


def grown(shape, size):
    """The same demand and length of pipe, over `size` nodes."""
    pairs = joints(shape, size)
    text = HEAD + "".join(
        f'[[pipe]]\nname = "p{start}-{end}"\nfrom = "n{start}"\nto = "n{end}"\n'
        f'length = "{1000 / len(pairs)} m"\ndiameter = "80 mm"\nroughness = "0.045 mm"\n'
        for start, end in pairs
    )
    users = [(node, f'"{14 / size} m3/min FAD"') for node in range(1, size, 2)]
    for number, (on, every) in enumerate([(8, 97), (20, 233), (60, 413)], 1):
        cycle = f'cycle = {{ on = "{on} s", every = "{every} s" }}'
        users.append((number * size // 3 - 1, f'"5 m3/min FAD"\n{cycle}'))
    return ringmain.loads(
        text
        + "".join(
            f'[[consumer]]\nname = "c{number}"\nnode = "n{node}"\nmin_pressure = "6 barg"\n'
            f"flow = {flow}\n"
            for number, (node, flow) in enumerate(users)
        )
    )


def timed(function, *arguments, repeat=2, **options):
    """The answer, and the best time."""
    best = math.inf
    for _ in range(repeat):
        start = time.process_time()
        answer = function(*arguments, **options)
        best = min(best, time.process_time() - start)
    return answer, best


def main():
    works = ringmain.load(TESTS / "plugins" / "simulate" / "time" / "works.toml")
    hour = ringmain.simulate(works, duration=3600)
    solve = runpy.run_path(str(TESTS / "fixtures" / "lsoda.py"))["solve"]
    theirs, lsoda = timed(solve, works, 3600, repeat=1)
    _, tenth = timed(ringmain.simulate, works, duration=WEEK / 10)
    _, week = timed(ringmain.simulate, works, duration=WEEK)
    speed, difference = lsoda * WEEK / 3600 / week, hour.mean_power_w / theirs.mean_power - 1
    print(f"LSODA, an hour          {lsoda:8.2f} s")
    print(f"simulate, a week        {week:8.2f} s")
    print(f"times faster            {speed:8.0f}   (at least 400)")
    print(f"mean power of the hour  {difference:+8.2%}   (within 1.5 %)")
    growths = {"the duration": week / tenth}
    for shape in ("ring", "tree", "grid"):
        plants = [grown(shape, size) for size in (100, 1000)]
        rounds = [
            [timed(ringmain.simulate, p, duration="4 h")[1] for p in plants] for _ in range(3)
        ]
        small, large = map(min, zip(*rounds, strict=True))
        print(f"4 h of a {shape}: {small:.2f} s with 100 nodes, {large:.2f} s with 1,000")
        growths[f"the nodes of a {shape}"] = large / small
    for what, growth in growths.items():
        print(f"ten times {what:20}{growth:5.1f} times as long (at most 15)")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"peak memory             {megabytes:8.0f} MB (under 500)")
    agrees = abs(difference) <= 0.015
    return speed >= 400 and agrees and max(growths.values()) <= 15 and megabytes < 500


if __name__ == "__main__":
    sys.exit(not main())

"""Changing one key of a plant of 1,000 pipes, against loading it. It must take under a tenth."""

import sys
import tempfile
import time
from pathlib import Path

import ringmain

HEAD = """format = 1
supply = [{ name = "S", node = "n0", pressure = "7 bar(g)" }]
consumer = [{ name = "Shop", node = "n1000", flow = "1 m3/min FAD" }]
"""
MODEL = "steel-en10255/DN50"
PIPES = [(f"p{n}", f"n{n // 2}", f"n{n}", f"{10 + n / 10} m", MODEL) for n in range(1, 1001)]
KEYS = ("name", "from", "to", "length", "model")
CHANGES = {
    "a length": {"pipe": {"p500": {"length": "60 m"}}},
    "a model": {"pipe": {"p500": {"model": "steel-en10255/DN80"}}},
    "the site's temperature": {"site": {"temperature": "35 degC"}},
}


def best(function):
    times = []
    for _ in range(9):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def main(folder):
    pairs = (zip(KEYS, pipe, strict=True) for pipe in PIPES)
    tables = ("[[pipe]]\n" + "".join(f'{k} = "{v}"\n' for k, v in row) for row in pairs)
    (folder / "tables.toml").write_text(HEAD + "".join(tables))
    (folder / "pipes.csv").write_text("\n".join(map(",".join, [KEYS, *PIPES])))
    (folder / "sheet.toml").write_text(HEAD + 'network.pipes = "pipes.csv"')
    shares = []
    for path in (folder / "tables.toml", folder / "sheet.toml"):
        plant, loading = ringmain.load(path), best(lambda path=path: ringmain.load(path))
        for name, values in CHANGES.items():
            shares.append(best(lambda p=plant, v=values: p.changed(set=v)) / loading)
            print(f"{path.name:12} {name:24} {shares[-1]:.3f} of {1000 * loading:.0f} ms")
    return max(shares) > 0.1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))

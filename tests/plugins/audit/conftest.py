"""Plants for audits, and a logger that watches their simulation."""

import numpy as np
import pytest

import ringmain
from ringmain_simulate._engine._run import run_plant
from ringmain_simulate.demand import Demand

SCREW = """kind = "data-sheet"
flow = "15 m3/min FAD"
pressure = "7 bar(g)"
max_pressure = "9 bar(g)"
power = "90 kW"
idle_power = "22 kW"
blowdown = "40 s"
"""
CAPACITY = 15 / 60 * 1e5 / (287.05 * 293.15)
MONDAY = np.datetime64("2026-03-02T00:00:00")


def plant_text(controls=('"load-unload"',), volume=6, more="", need=6, node="tank"):
    """Alike screws in a cascade, the first loading at 7 bar(g)."""
    machines = "".join(
        f'[[compressor]]\nname = "C{n + 1}"\nnode = "tank"\ncontrol = {control}\n{SCREW}'
        f'load = "{7 - 0.3 * n:.1f} bar(g)"\nunload = "{7.7 - 0.3 * n:.1f} bar(g)"\n'
        for n, control in enumerate(controls)
    )
    needs = f'min_pressure = "{need} bar(g)"' if need else ""
    return f"""format = 1
catalogues = ["generic"]
[site]
pressure = "1 bar(a)"
{machines}
[[receiver]]
name = "Tank"
node = "tank"
volume = "{volume} m3"
[[consumer]]
name = "Works"
node = "{node}"
flow = "9 m3/min FAD"
{needs}
{more}
"""


def watch(plant, demand, interval, instant=False):
    """The run, and the times, each machine's power and the pressure, as means or as snapshots."""
    times = np.arange(0, demand.duration, interval)
    edges = np.sort([*times, *(times + 0.01)]) if instant else np.append(times, demand.duration)
    run, read = run_plant(plant, demand, log_edges=edges), slice(None, None, 1 + instant)
    powers = {duty.machine.element.name: duty.logged_powers[read] for duty in run.duties}
    return run, times, powers, run.logged_pressures[read]


def log_text(times, powers, pressure=None):
    columns = {f"{name} (kW)": np.asarray(power) / 1e3 for name, power in powers.items()}
    if pressure is not None:
        columns["Pressure (barg)"] = np.asarray(pressure) / 1e5 - 1
    stamps = (MONDAY + np.asarray(times).astype("timedelta64[s]")).astype(str).tolist()
    line = "{}" + ",{:.2f}" * len(columns)
    lines = map(line.format, stamps, *(values.tolist() for values in columns.values()))
    return "\n".join(["Time," + ",".join(columns), *lines]) + "\n"


class Bench:
    """Writes plants and logs into one folder."""

    capacity, screw = CAPACITY, SCREW
    text, watch, log_text = map(staticmethod, (plant_text, watch, log_text))

    def __init__(self, folder):
        self.file, self.log = folder / "plant.toml", folder / "log.csv"

    def plant(self, *controls, **keys):
        self.file.write_text(plant_text(controls or ('"load-unload"',), **keys))
        return ringmain.load(self.file)

    def record(self, plant, shares, interval=60, *, each=3600, instant=False, gauge=False, gain=1):
        """Log the plant on a demand of these shares of one machine's flow."""
        times, flows = each * np.arange(len(shares)), CAPACITY * np.array(shares)
        demand = Demand(times, flows, duration=each * len(shares))
        run, times, powers, pressure = watch(plant, demand, interval, instant)
        powers = {name: gain * power for name, power in powers.items()}
        self.log.write_text(log_text(times, powers, pressure if gauge else None))
        return run

    def write(self, kilowatts, interval=60):
        times = interval * np.arange(len(kilowatts))
        self.log.write_text(log_text(times, {"C1": 1e3 * np.array(kilowatts)}))

    def audit(self, *controls, **keys):
        return ringmain.audit(self.plant(*controls, **keys), log=self.log)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)

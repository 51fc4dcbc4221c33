"""`simulate` against LSODA's answers, closed forms, a pipeline simulator and a measured vessel."""

import json
import os
from pathlib import Path

import numpy as np

import ringmain
from ringmain_simulate._engine._run import run_plant
from ringmain_simulate.demand import Demand

LSODA = "scipy's LSODA, the same equations"
PLANTS = Path(__file__).parents[1] / "plugins" / "simulate" / "time"
PSI = 6894.757
PIPELINE = """
format = 1
gas = { model = "custom", molar_mass = "17.379 g/mol", viscosity = "1e-5 Pa s", z_slope = 0 }
network = { temperature = "239.11 K", friction = "nikuradse" }
supply = [{ name = "Inlet", node = "in", pressure = "65 bar(a)" }]
consumer = [{ name = "Outlet", node = "out", flow = "1 kg/s" }]
[[pipe]]
name = "Line"
from = "in"
to = "out"
length = "20 km"
diameter = "914.4 mm"
roughness = "0.0338 mm"  # By Nikuradse's law the friction factor is then 0.01.
"""


def pulse():
    """The fall, psi, of a 60 gal tank at the valve under 840 scfm for 0.25 s."""
    text = """
        format = 1
        simulation = { duration = "2 s", start_pressure = "100 psig" }
        receiver = [{ name = "Tank", node = "n", volume = "60 gal" }]
        [[consumer]]
        name = "Pulse"
        node = "n"
        flow = "840 scfm"
        cycle = { on = "0.25 s", every = "10 s", offset = "1 s" }
    """
    result = ringmain.simulate(ringmain.loads(text))
    return (result.max_pressure_pa - result.min_pressure_pa) / PSI


def blowdown(index, seconds=4.14):
    """The fall, bar, of the measured vessel in its first seconds.

    The model lets the gas leave at 298 K. Gas that leaves as cold as it has become falls by 2 %
    less at an index of 1.4, and the wall's heat takes off 2 % more: hence the row's limit of 5 %.
    """
    text = f"""
        format = 1
        network = {{ temperature = "298 K" }}
        simulation = {{ start_pressure = "7.9 bar(a)", polytropic_index = {index} }}
        receiver = [{{ name = "Vessel", node = "n", volume = "16.2 l" }}]
        leak = [{{ name = "Hole", node = "n", diameter = "2.71 mm", discharge_coefficient = 0.84 }}]
    """
    return 7.9 - ringmain.simulate(ringmain.loads(text), duration=seconds).min_pressure_pa / 1e5


def pipeline(folder):
    """GasTranSim's outlet pressures and ours, Pa, without the two rows at the steps."""
    path = Path(folder) / "transients" / "gastransim_one_pipe.csv"
    times, theirs = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 2)).T
    kept = ~np.isin(times, (600, 1800))
    plant = ringmain.loads(PIPELINE)
    edges = np.union1d([0, 599.5, 1799.5], times[:-1])
    flows = np.select([edges < 599.5, edges < 1799.5], [0, 787.63], 78.76)
    run = run_plant(plant, Demand(edges, flows, duration=times[-1]))
    trace = run.replay(0, times[-1], [run.graph.index["out"]])
    return theirs[kept], np.interp(times[kept], trace.times, trace.pressures[:, 0])


def rows():
    expected = json.loads((PLANTS / "expected.json").read_text())
    cases = {
        "yard-receiver": ("A burst with its receiver behind a thin line", "Press"),
        "works": ("Two rooms, a ring and two bursts", "Press"),
    }
    for name, (title, consumer) in cases.items():
        result, theirs = ringmain.simulate(ringmain.load(PLANTS / f"{name}.toml")), expected[name]
        power = result.mean_power_w / 1e3
        yield f"{title}, mean power", LSODA, theirs["mean_power_kw"], power, "kW", 0.015
        lowest = theirs["lowest_bar_g"][consumer]
        ours = (
            next(r.min_pressure_pa for r in result.consumers if r.name == consumer) / 1e5 - 1.01325
        )
        yield f"{title}, lowest pressure", LSODA, lowest, ours, "bar(g)", 0.1 / lowest
    fall = 840 * 0.25 / 60 * 14.5 / (60 * 231 / 1728)
    yield (
        "A pulse of 840 scfm for 0.25 s from 60 gal",
        "Closed form: mass balance",
        fall,
        pulse(),
        "psi",
        0.002,
    )
    if folder := os.environ.get("RINGMAIN_REFERENCE_DATA"):
        theirs, ours = pipeline(folder)
        worst, span = np.abs(ours - theirs).argmax(), np.ptp(theirs)
        title = "20 km of pipeline, the outlet at its worst agreement"
        yield (
            title,
            "GasTranSim",
            theirs[worst] / 1e5,
            ours[worst] / 1e5,
            "bar(a)",
            0.03 * span / theirs[worst],
        )
        path = Path(folder) / "transients" / "air_blowdown.csv"
        seconds, measured = np.loadtxt(path, delimiter=",", skiprows=1)[1]
        title = f"A vessel's fall in {seconds} s, with a polytropic index of 1.4"
        yield title, "The measured vessel", 7.9 - measured, blowdown(1.4, seconds), "bar", 0.05

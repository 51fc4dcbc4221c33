"""MEASUR's example assessment, imported and audited, against MEASUR's own results."""

import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ringmain
from ringmain.plugins import Registry
from ringmain_audit._model._cycling import cycle_power
from ringmain_importers._measur import run

_CFM = 0.3048**3 / 60 * 14.7 * 6894.757 / (287.05 * 293.15)
"""In kg/s, at the example's site."""
_SHUT_INLET = 0.92
"""The share of the power at which MEASUR starts the blowdown of a load/unload screw."""


def _audit(path):
    with TemporaryDirectory() as folder:
        run(Registry(), path, output=Path(folder) / "plant.toml")
        plant = ringmain.load(Path(folder) / "plant.toml")
        cheap = [{"kind": "recover-heat", "used": 0.5}]
        return ringmain.audit(plant.changed(set={"audit": {"measure": cheap}}))


def _from_shut_inlet(machine, powers, gallons):
    """Our cycle's flows at these powers, with the start of the blowdown that MEASUR takes."""
    points, shares = machine["performancePoints"], np.linspace(0, 1, 401)
    low, high = points["fullLoad"], points["maxFullFlow"]
    full, band = (
        (low["power"] + high["power"]) / 2,
        high["dischargePressure"] - low["dischargePressure"],
    )
    fill = 60 * gallons / 7.4805 * band / 14.7 / low["airflow"]
    decay = machine["designDetails"]["blowdownTime"] / np.log(50)
    idle, peak = points["noLoad"]["power"] / full, _SHUT_INLET * high["power"] / full
    curve = full * cycle_power(shares, fill, decay, idle, peak, np.inf)
    return low["airflow"] * np.interp(powers, curve, shares)


def rows():
    if not (folder := os.environ.get("RINGMAIN_REFERENCE_DATA")):
        return
    path = Path(folder) / "assessments" / "measur_example.json"
    given = json.loads(path.read_text())["assessments"][0]["assessment"]["compressedAirAssessment"]
    theirs = json.loads(path.with_stem("measur_example_results").read_text())
    total, audit = theirs["baseline"]["total"], _audit(path)
    energy, demand = audit.totals.yearly_energy_j / 3.6e9, audit.totals.mean_demand_kg_s / _CFM
    yield "MEASUR's example, yearly energy", "MEASUR", total["energyUse"] / 1e3, energy, "MWh", 0.01
    yield "Its mean demand", "MEASUR", total["averageAirFlow"], demand, "cfm", 0.1
    days = [day["numberOfDays"] for day in given["compressedAirDayTypes"]]
    ours, alike = {row.name: row.mean_flow_kg_s / _CFM for row in audit.compressors}, 0.0
    for number, machine in enumerate(given["compressorInventoryItems"]):
        hours = [day["compressors"][number]["hours"] for day in theirs["profiles"]]
        powers, flows = ([[hour[key] for hour in day] for day in hours] for key in ("kW", "acfm"))
        shut = _from_shut_inlet(machine, powers, given["systemInformation"]["totalAirStorage"])
        alike += np.average(shut.mean(axis=1), weights=days)
        if (name := machine["name"]).endswith("1"):
            flow = np.average(np.mean(flows, axis=1), weights=days)
            rated = machine["performancePoints"]["fullLoad"]["dischargePressure"]
            yield f"Its {name} at {rated} psig, mean flow", "MEASUR", flow, ours[name], "cfm", 0.1
    case = "Its mean demand, with the blowdown starting at 92 %"
    yield case, "MEASUR", total["averageAirFlow"], alike, "cfm", 0.02

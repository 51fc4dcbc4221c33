"""The time engine, for the studies that stand on it."""

from ringmain_simulate._engine._findings import station_findings
from ringmain_simulate._engine._machines import ASSUMED_BAND, Machine, idle_energy, machine, on_duty
from ringmain_simulate._engine._run import Duty, Run, run_plant
from ringmain_simulate._engine._schedule import Adjustment, sharing
from ringmain_simulate._engine._zones import (
    boosters,
    fed_from,
    node_volumes,
    station,
    storage_volume,
    ways,
)
from ringmain_simulate._profile import Profile, demand_of

__all__ = [
    "ASSUMED_BAND", "Adjustment", "Duty", "Machine", "Profile", "Run", "boosters", "demand_of",
    "fed_from", "idle_energy", "machine", "node_volumes", "on_duty", "run_plant", "sharing",
    "station", "station_findings", "storage_volume", "ways",
]  # fmt: skip

"""The time engine, for the studies that stand on it."""

from ringmain_simulate._doubts import doubts
from ringmain_simulate._engine._findings import station_findings
from ringmain_simulate._engine._kernel._blowdown import BLOWDOWN_TIME_CONSTANTS, blowdown_energy
from ringmain_simulate._engine._machines import Machine, machine, on_duty
from ringmain_simulate._engine._run import Duty, Run, run_plant
from ringmain_simulate._engine._schedule import Adjustment, sharing
from ringmain_simulate._judge import judge
from ringmain_simulate._profile import Profile, demand_of

__all__ = [
    "BLOWDOWN_TIME_CONSTANTS",
    "Adjustment",
    "Duty",
    "Machine",
    "Profile",
    "Run",
    "blowdown_energy",
    "demand_of",
    "doubts",
    "judge",
    "machine",
    "on_duty",
    "run_plant",
    "sharing",
    "station_findings",
]  # fmt: skip

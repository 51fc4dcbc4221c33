"""The interface of a master controller: the kinds of `[simulation.sequencer]`."""

from ringmain_simulate._controllers._interface import MasterController, Situation
from ringmain_simulate._controllers._station import Choice, Member, Station

__all__ = ["Choice", "MasterController", "Member", "Situation", "Station"]

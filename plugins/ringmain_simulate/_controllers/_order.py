"""The master controller with a fixed order."""

from typing import ClassVar

from ringmain_simulate._controllers._interface import MasterController, Situation
from ringmain_simulate._controllers._station import Choice, Station


class Sequencer(MasterController):
    """One pressure band for all machines, which load one at a time in a fixed order."""

    kind: ClassVar[str] = "order"
    constant: ClassVar[bool] = True

    def choose(self, station: Station, now: Situation) -> Choice:
        return Choice(reserve=tuple(machine.name for machine in station.machines))

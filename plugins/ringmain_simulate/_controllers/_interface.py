"""What a master controller is asked, and what it answers."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from pydantic import model_validator

from ringmain.equipment import Kind
from ringmain.gas import Array
from ringmain.spec import Spec, key_error
from ringmain.units import Duration, Pressure
from ringmain_simulate._controllers._station import Choice, Station


class Band(Spec):
    """Pressure settings, given both or not at all."""

    load: Pressure | None = None
    """The pressure at which a machine loads."""
    unload: Pressure | None = None
    """The pressure at which a machine unloads."""

    @model_validator(mode="after")
    def _is_a_band(self) -> Self:
        if (self.load is None) != (self.unload is None):
            raise ValueError("give both load and unload, or neither")
        if self.load is not None and self.unload is not None and self.load >= self.unload:
            raise key_error("load", "must be below unload")
        return self


@dataclass(frozen=True, kw_only=True, eq=False)
class Situation:
    """What a master controller knows when it chooses."""

    recent: Array
    """The demand on the station in each minute of up to 2 hours, the latest last, kg/s.

    It includes leaks and purge. At the start it has one item: the demand then, with bursts at their
    mean.
    """
    time_of_week: float = 0.0
    """Seconds from Monday at 00:00."""
    running: tuple[str, ...] = ()
    """The machines whose motors run, loaded or idle."""
    previous: Choice | None = None
    """The choice that is in force; None at the start."""

    @property
    def demand(self) -> float:
        """The mean demand of the last 5 minutes, kg/s."""
        return float(self.recent[-5:].mean())


class MasterController(Kind, Band):
    """One pressure band for all machines, and a rule that says which of them run."""

    family: ClassVar[str] = "master-controller"
    default_kind: ClassVar[str | None] = "order"
    sample_keys: ClassVar[Mapping[str, Any]] = {"load": "7 bar(a)", "unload": "7.6 bar(a)"}
    constant: ClassVar[bool] = False
    """Whether its choice never changes, so that it is asked only at the start."""

    load: Pressure
    """The pressure at which the next machine loads."""
    unload: Pressure
    """The pressure at which the last machine unloads."""
    node: str | None = None
    """The node whose pressure it senses. The default is that of the first machine."""
    order: tuple[str, ...] = ()
    """The machines on duty, first to load first. Naming a standby machine puts it on duty."""
    stop_after: Duration | None = None
    """It stops a machine that has idled this long, if the machine's own control has not."""

    @abstractmethod
    def choose(self, station: Station, now: Situation) -> Choice:
        """Which machines run, and which one trims.

        The answer must depend only on the arguments and on the controller's keys, because parts
        of a run are repeated. For a station that it cannot command, raise ValueError.
        """

"""The measures on the compressors themselves."""

from typing import Any, ClassVar

from ringmain.equipment import Compressor
from ringmain.network import station
from ringmain.plant import Change
from ringmain.report import listed, say
from ringmain.units import Efficiency, Temperature
from ringmain_audit._measures._base import (
    BadKeyError,
    Measure,
    Money,
    named,
    unchanged,
)
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._case import ASSUMED_RECOVERABLE
from ringmain_audit._model._changes import (
    new_equipment,
    simulation,
)
from ringmain_audit._model._proposal import Proposal, Recovery

_FREEZING = 273.15


class SwitchOff(Measure):
    """Keeps a compressor off, as a standby."""

    kind: ClassVar[str] = "switch-off"
    title = "Switch off a machine"
    compressor: str
    """The name of the machine."""

    @property
    def target(self) -> object:
        return "compressor", self.compressor

    def propose(self, audited: AuditedPlant) -> Proposal:
        old = named("compressor", "compressor", self.compressor, station(audited.plant))
        case, name = audited._case, old.name
        on_duty = [item.element.name for item in case.machines]
        if name not in (*on_duty, *case.no_output):
            return unchanged("It is not on duty.")
        if on_duty == [name]:
            raise BadKeyError("compressor", "is the only machine on duty; name another measure")
        keys: dict[str, Any] = {"compressor": {name: {"standby": True}}}
        if case.settings.use_standby or old.standby:  # A standby would still be started.
            keys = {"compressor": {name: None}}
        if (sequencer := simulation(audited.plant).sequencer) and name in sequencer.order:
            order = [other for other in sequencer.order if other != name]
            keys["simulation"] = {"sequencer": {"order": order}}
        return Proposal(
            change=Change(set=keys),
            action=say("Switch off {name}", name=name),
            summary=say(
                "Keeps {name} off, so that the other machines give all the air.", name=name
            ),
            why_no_saving="It seldom runs, or the others need as much energy for its air.",
        )


class Replace(Measure):
    """Puts another machine in a compressor's place, at the same settings."""

    title = "Replace a machine"
    kind: ClassVar[str] = "replace"
    compressor: str
    """The name of the machine that is replaced."""
    new: Compressor
    """The new machine: a `model`, or a `kind` and its keys."""

    @property
    def target(self) -> object:
        return "compressor", self.compressor

    def propose(self, audited: AuditedPlant) -> Proposal:
        old = named("compressor", "compressor", self.compressor, audited.plant.compressors)
        name = self.new.name or "a new machine"
        return Proposal(
            change=new_equipment(audited.plant, "compressor", old.name, self.written("new")),
            action=say("Replace {old} with {new}", new=name, old=old.name),
            summary=say("Puts {new} in place of {old}.", new=name, old=old.name),
            why_no_saving=(
                "On this demand the new machine draws no less than the old one, or it never runs."
            ),
        )


class CoolIntake(Measure):
    """Draws the compressors' air from a cooler place than the one that `[site]` describes."""

    title = "Draw cooler air"
    kind: ClassVar[str] = "cool-intake"
    temperature: Temperature
    """The mean temperature of the new intake air over a year."""
    compressor: str | None = None
    """The machine that gets the cooler air. The default is all machines."""

    @property
    def target(self) -> object:
        return self.kind, self.compressor, self.node

    def propose(self, audited: AuditedPlant) -> Proposal:
        if self.compressor is not None:
            named("compressor", "compressor", self.compressor, station(audited.plant))
        if not 233 <= self.temperature <= 333:
            raise BadKeyError("temperature", "must be that of the new air, from -40 to 60 degC")
        names = (
            [self.compressor]
            if self.compressor
            else [e.name for e in station(audited.plant) if e.node in audited.nodes]
        )
        now = audited.plant.site.temperature
        done = "Draws air at {new:temperature} in place of {now:temperature}."
        futile = (
            "The machines draw air at {now:temperature} now, by the temperature under [site]. "
            "Denser air saves only by letting them run loaded for less time."
        )
        frost = (
            "Air below freezing can form ice in the intake. Check the lowest temperature that the "
            "maker allows."
        )
        return Proposal(
            action=say("Draw air at {new:temperature}", new=self.temperature),
            intake_temperatures=dict.fromkeys(names, self.temperature),
            summary=say(done, new=self.temperature, now=now),
            why_no_saving=say(futile, now=now),
            doubt=frost if self.temperature < _FREEZING else None,
        )


class RecoverHeat(Measure):
    """Puts the compressors' heat to use."""

    title = "Recover heat"
    kind: ClassVar[str] = "recover-heat"
    used: Efficiency
    """The share of the recoverable heat that finds a use over the year."""
    price_per_kwh: Money | None = None
    """The price of the heat that it replaces."""
    recoverable: Efficiency | None = None
    """A share of the power of compression, in place of the machines' heat balances."""

    def propose(self, audited: AuditedPlant) -> Proposal:
        names = tuple(m.element.name for m in audited.machines) if self.node else ()
        blind = [m.element.name for m in audited.machines if m.full_load(m.load).heat is None]
        text = "Uses {used:share} of the recoverable heat."
        if blind and self.recoverable is None:
            text += (
                " With no heat balance for {names}, that heat is assumed to be {share:share} of "
                "the power of compression. Give the maker's figure as recoverable."
            )
        return Proposal(
            recovery=Recovery(self.used, self.recoverable, self.price_per_kwh, names),
            summary=say(text, used=self.used, names=listed(blind), share=ASSUMED_RECOVERABLE),
            why_no_saving="The machines give almost no heat that can be recovered.",
        )

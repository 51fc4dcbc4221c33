"""The measures on the compressors and their controls."""

import math
from dataclasses import replace
from itertools import permutations
from typing import Annotated, Any, Literal

from pydantic import Field

from ringmain.equipment import Compressor
from ringmain.errors import InputError
from ringmain.network import ASSUMED_BAND, station
from ringmain.plant import Change
from ringmain.report import listed, say
from ringmain.units import DAY, Duration, Efficiency, Number, Temperature
from ringmain_audit._measures._base import (
    BadKeyError,
    Measure,
    Money,
    named,
    unchanged,
)
from ringmain_audit._model._case import ASSUMED_RECOVERABLE, Case
from ringmain_audit._model._changes import (
    new_equipment,
    pressure,
    quantity,
)
from ringmain_audit._model._proposal import Proposal, Recovery
from ringmain_audit._model._service import harm
from ringmain_simulate.engine import Machine, machine
from ringmain_simulate.settings import Band

_FREEZING = 273.15


class Sequence(Measure, Band):
    """Gives all machines one band: left out, the lowest present one."""

    title = "Sequence"
    kind: Literal["sequence"] = "sequence"
    order: tuple[str, ...] = ()
    """The machines, first to load first. Left out, it is the best of several orders."""

    def propose(self, case: Case) -> Proposal:
        names = [item.element.name for item in case.machines]
        for name in self.order:
            named("order", "compressor", name, station(case.plant))
        if self.order and (set(names) - set(self.order) or len(set(self.order)) < len(self.order)):
            raise BadKeyError("order", f"must name each of {listed(names, 20)} once")
        if len(self.order or names) < 2:
            return unchanged("Only one machine is on duty.")
        last = min(case.machines, key=lambda item: item.load)
        load = self.load or last.load
        unload = self.unload or (last.ceiling if last.ceiling > load else load + ASSUMED_BAND)
        band = {"load": pressure(load), "unload": pressure(unload)}
        text = "Loads {order} in that order, all between {load:level} and {unload:level}."
        tried = [
            Proposal(
                change=Change(set={"simulation": {"sequencer": band | {"order": order}}}),
                summary=say(text, order=listed(order, 20), load=load, unload=unload),
                why_no_saving=(
                    "The present settings already bring the machines in as well as one band would."
                ),
            )
            for order in ([self.order] if self.order else _orders_to_try(names))
        ]
        tried.sort(key=lambda proposal: case.after(proposal).energy)
        return next((each for each in tried if not harm(case.after(each), case)), tried[0])


def _orders_to_try(names: list[str]) -> list[tuple[str, ...]]:
    """Every order of up to three machines; of more, each machine in the lead."""
    if len(names) <= 3:
        return list(permutations(names))
    return [(*names[first:], *names[:first]) for first in range(len(names))]


class StopWhenIdle(Measure):
    """Stops every motor that has idled for a time."""

    title = "Stop when idle"
    kind: Literal["stop-when-idle"] = "stop-when-idle"
    after: Duration
    """How long a motor idles before it stops."""
    max_starts_per_hour: Annotated[Number, Field(gt=0, le=3600)] | None = None
    """The most starts that a motor stands in an hour."""

    def propose(self, case: Case) -> Proposal:
        controls, timers = {}, {}
        for item in (machine(case.plant, element, None) for element in station(case.plant)):
            name, now = item.element.name, item.behaviour
            if now.unloads and now.stop_after > self.after:
                if control := self._control(case, item):
                    controls[name] = {"control": control}
                else:
                    timers[name] = self.after
        change = Change(set={"compressor": controls} if controls else {})
        new = case.after(proposal := Proposal(change=change, stop_after=timers))
        done = (
            "Stops motors after {after:.3g} min of idling. Starts of one motor in a day: up to {n}."
        )
        starts = math.ceil(DAY * new.most_starts / new.run.duration)
        doubt = None
        if timers and self.max_starts_per_hour:
            text = "The limit of starts is not simulated for {names}; check it in the controller."
            doubt = say(text, names=listed(list(timers)))
        summary = say(done, after=self.after / 60, n=starts)
        return replace(proposal, summary=summary, why_no_saving=self._futile(case), doubt=doubt)

    def _control(self, case: Case, item: Machine) -> dict[str, Any] | None:
        """The keys that give a machine's control the timer; None if it cannot take them."""
        keys: dict[str, Any] = {"stop_after": quantity(self.after, "s")}
        if self.max_starts_per_hour:
            most = min(self.max_starts_per_hour, item.behaviour.max_starts_per_hour)
            keys["max_starts_per_hour"] = most
        if item.element.chosen.control is None and len(item.behaviour.curve) == 1:
            keys["kind"] = "load-unload"
        try:
            case.file.changed(set={"compressor": {item.element.name: {"control": keys}}})
        except InputError:
            return None
        return keys

    def _futile(self, case: Case) -> str:
        if case.longest_idle is not None:
            text = "Machines seldom idle that long: the longest spell in the log is {n:.1f} min."
            if case.longest_idle > self.after:
                text = (
                    "The longest spell of idling in the log is {n:.1f} min, but on this demand the "
                    "simulated machines seldom idle past the timer."
                )
            return say(text, n=case.longest_idle / 60)
        usual = max(duty.idle_time / max(duty.unloadings, 1) for duty in case.run.duties)
        if not usual:
            return "No machine idles."
        text = (
            "As simulated, a machine idles for {n:.1f} min at a time on average. Its longest "
            "spells are too short or too rare for this timer."
        )
        return say(text, n=usual / 60)


class Replace(Measure):
    """Puts another machine in a compressor's place, at the same settings."""

    title = "Replace a machine"
    kind: Literal["replace"] = "replace"
    compressor: str
    """The name of the machine that goes."""
    new: Compressor
    """The new machine: a `model`, or a `kind` and its keys."""

    @property
    def target(self) -> object:
        return self.kind, self.compressor

    def propose(self, case: Case) -> Proposal:
        old = named("compressor", "compressor", self.compressor, case.plant.compressors)
        name = self.new.name or "a new machine"
        return Proposal(
            change=new_equipment(case.file, "compressor", old.name, self.written("new")),
            summary=say("Puts {new} in place of {old}.", new=name, old=old.name),
            why_no_saving=(
                "On this demand the new machine draws no less than the old one, or it never runs."
            ),
        )


class CoolIntake(Measure):
    """Draws the compressors' air from a cooler place than the one that `[site]` describes."""

    title = "Draw cooler air"
    kind: Literal["cool-intake"] = "cool-intake"
    temperature: Temperature
    """The mean temperature of the new intake air over a year."""
    compressor: str | None = None
    """The machine that gets the cooler air. Left out, all do."""

    @property
    def target(self) -> object:
        return self.kind, self.compressor

    def propose(self, case: Case) -> Proposal:
        if self.compressor is not None:
            named("compressor", "compressor", self.compressor, station(case.plant))
        if not 233 <= self.temperature <= 333:
            raise BadKeyError("temperature", "must be that of the new air, from -40 to 60 degC")
        names = [self.compressor] if self.compressor else [e.name for e in station(case.plant)]
        now = case.plant.site.temperature
        done = "Draws air at {new:temperature} in place of {now:temperature}."
        futile = (
            "The machines draw air at {now:temperature} now, by the temperature under [site]. "
            "Denser air saves only by letting them run loaded for less time."
        )
        frost = "Air below freezing can ice the intake; check the lowest that the maker allows."
        return Proposal(
            intake_temperatures=dict.fromkeys(names, self.temperature),
            summary=say(done, new=self.temperature, now=now),
            why_no_saving=say(futile, now=now),
            doubt=frost if self.temperature < _FREEZING else None,
        )


class RecoverHeat(Measure):
    """Puts the compressors' heat to use."""

    title = "Recover heat"
    kind: Literal["recover-heat"] = "recover-heat"
    used: Efficiency
    """The share of the recoverable heat that finds a use over the year."""
    price_per_kwh: Money | None = None
    """The price of the heat that it replaces."""
    recoverable: Efficiency | None = None
    """A share of the power of compression, in place of the machines' heat balances."""

    def propose(self, case: Case) -> Proposal:
        blind = [m.element.name for m in case.machines if m.full_load(m.load).heat is None]
        text = "Uses {used:share} of the recoverable heat."
        if blind and self.recoverable is None:
            text += (
                " With no heat balance for {names}, that heat is assumed to be {share:share} of "
                "the power of compression; give the maker's figure as recoverable."
            )
        return Proposal(
            recovery=Recovery(self.used, self.recoverable, self.price_per_kwh),
            summary=say(text, used=self.used, names=listed(blind), share=ASSUMED_RECOVERABLE),
            why_no_saving="The machines give next to no heat that can be recovered.",
        )

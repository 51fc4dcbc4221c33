"""The measures on the compressors and their controls."""

import math
from dataclasses import replace
from itertools import permutations
from typing import Annotated, Literal

from pydantic import Field

from ringmain.equipment import Compressor
from ringmain.network import ASSUMED_BAND, station
from ringmain.plant import CompressorElement
from ringmain.report import listed, say
from ringmain.units import DAY, Duration, Efficiency, Number, Temperature
from ringmain_audit._measures._base import (
    BadKeyError,
    Change,
    Measure,
    Money,
    named,
    replaced,
    unchanged,
)
from ringmain_audit._model._adjusted import adjustable, adjusted
from ringmain_audit._model._case import ASSUMED_RECOVERABLE, Case, Recovery
from ringmain_audit._model._service import harm
from ringmain_simulate.settings import Band, Sequencer

_FREEZING = 273.15


class Sequence(Measure, Band):
    """Gives all machines one band: left out, the lowest present one."""

    title = "Sequence"
    kind: Literal["sequence"] = "sequence"
    order: tuple[str, ...] = ()
    """The machines, first to load first. Left out, it is the best of several orders."""

    def apply(self, case: Case) -> Change:
        names = [machine.element.name for machine in case.machines]
        for name in self.order:
            named("order", "compressor", name, station(case.plant))
        if self.order and (set(names) - set(self.order) or len(set(self.order)) < len(self.order)):
            raise BadKeyError("order", f"must name each of {listed(names, 20)} once")
        if len(self.order or names) < 2:
            return unchanged(case, "Only one machine is on duty.")
        last = min(case.machines, key=lambda machine: machine.load)
        load = self.load or last.load
        unload = self.unload or (last.ceiling if last.ceiling > load else load + ASSUMED_BAND)
        band = Sequencer(load=load, unload=unload)
        if old := case.settings.sequencer:
            band = old.model_copy(update={"load": load, "unload": unload})
        orders = [self.order] if self.order else _orders_to_try(names)
        tried = {order: _sequenced(case, band, order) for order in orders}
        ranked = sorted(tried, key=lambda order: tried[order].energy)
        best = next((order for order in ranked if not harm(tried[order], case)), ranked[0])
        text = "Loads {order} in that order, all between {load:level} and {unload:level}."
        return Change(
            tried[best],
            lambda other: _sequenced(other, band, best),
            say(text, order=listed(best, 20), load=load, unload=unload),
            "The present settings already bring the machines in as well as one band would.",
        )


def _orders_to_try(names: list[str]) -> list[tuple[str, ...]]:
    """Every order of up to three machines; of more, each machine in the lead."""
    if len(names) <= 3:
        return list(permutations(names))
    return [(*names[first:], *names[:first]) for first in range(len(names))]


def _sequenced(case: Case, band: Sequencer, order: tuple[str, ...]) -> Case:
    sequencer = band.model_copy(update={"order": order})
    return replace(case, settings=case.settings.model_copy(update={"sequencer": sequencer}))


class StopWhenIdle(Measure):
    """Stops every motor that has idled for a time."""

    title = "Stop when idle"
    kind: Literal["stop-when-idle"] = "stop-when-idle"
    after: Duration
    """How long a motor idles before it stops."""
    max_starts_per_hour: Annotated[Number, Field(gt=0, le=3600)] | None = None
    """The most starts that a motor stands in an hour."""

    def apply(self, case: Case) -> Change:
        most = self.max_starts_per_hour or math.inf

        def alter(other: Case) -> Case:
            return other.with_machines(lambda e: adjusted(e, timer=self.after, most_starts=most))

        new = alter(case)
        starts = DAY * new.most_starts / new.run.duration
        done = (
            "Stops motors after {after:.3g} min of idling. Starts of one motor in a day: up to {n}."
        )
        return Change(
            new, alter, say(done, after=self.after / 60, n=math.ceil(starts)), self._futile(case)
        )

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

    def apply(self, case: Case) -> Change:
        old = named("compressor", "compressor", self.compressor, case.plant.compressors)
        now = adjustable(old.chosen)
        kept = {key: getattr(now, key) for key in ("timer", "most_starts", "intake_temperature")}
        new = old.model_copy(update={"equipment": self.new})
        if old.start is None:
            new = adjusted(new, **kept)

        def alter(other: Case) -> Case:
            return other.with_plant(compressors=replaced(other.plant.compressors, new))

        name = self.new.name or "a new machine"
        return Change(
            alter(case),
            alter,
            say("Puts {new} in place of {old}.", new=name, old=old.name),
            "On this demand the new machine draws no less than the old one, or it never runs.",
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

    def apply(self, case: Case) -> Change:
        if self.compressor is not None:
            named("compressor", "compressor", self.compressor, station(case.plant))
        if not 233 <= self.temperature <= 333:
            raise BadKeyError("temperature", "must be that of the new air, from -40 to 60 degC")

        def cooled(element: CompressorElement) -> CompressorElement:
            chosen = self.compressor in (None, element.name)
            return adjusted(element, intake_temperature=self.temperature) if chosen else element

        def alter(other: Case) -> Case:
            return other.with_machines(cooled)

        now = case.plant.site.temperature
        done = "Draws air at {new:temperature} in place of {now:temperature}."
        futile = (
            "The machines draw air at {now:temperature} now, by the temperature under [site]. "
            "Denser air saves only by letting them run loaded for less time."
        )
        frost = "Air below freezing can ice the intake; check the lowest that the maker allows."
        return Change(
            alter(case),
            alter,
            say(done, new=self.temperature, now=now),
            say(futile, now=now),
            frost if self.temperature < _FREEZING else None,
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

    def apply(self, case: Case) -> Change:
        blind = [m.element.name for m in case.machines if m.full_load(m.load).heat is None]
        text = "Uses {used:share} of the recoverable heat."
        if blind and self.recoverable is None:
            text += (
                " With no heat balance for {names}, that heat is assumed to be {share:share} of "
                "the power of compression; give the maker's figure as recoverable."
            )

        def alter(other: Case) -> Case:
            return other.with_recovery(Recovery(self.used, self.recoverable, self.price_per_kwh))

        return Change(
            alter(case),
            alter,
            say(text, used=self.used, names=listed(blind), share=ASSUMED_RECOVERABLE),
            "The machines give next to no heat that can be recovered.",
        )

"""The measures on how the compressors are controlled."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import permutations
from typing import Annotated, Any, ClassVar

from pydantic import Field

from ringmain.equipment import Control
from ringmain.errors import InputError
from ringmain.network import ASSUMED_BAND, station
from ringmain.plant import Change, Plant
from ringmain.report import listed, say
from ringmain.units import DAY, Duration, Number
from ringmain_audit._measures._base import BadKeyError, Measure, named, unchanged
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._changes import pressure, quantity, simulation
from ringmain_audit._model._proposal import Proposal
from ringmain_audit._model._systems import systems
from ringmain_simulate.engine import Machine, machine
from ringmain_simulate.settings import Band

_SHARED_RANGE = 0.1e5
"""The least rise in pressure over which machines that share the load turn down together, Pa."""
_CLEARLY_LESS = 0.995
"""A master controller must leave less than this share of the energy of the best fixed order."""


def _names(machines: tuple[Machine, ...]) -> list[str]:
    return [item.element.name for item in machines]


def _takes(plant: Plant, name: str, control: dict[str, Any]) -> bool:
    """Whether a compressor's control has these keys."""
    try:
        plant.changed(set={"compressor": {name: {"control": control}}})
    except InputError:
        return False
    return True


class Sequence(Measure, Band):
    """Gives all machines one band. The default is the lowest present band."""

    kind: ClassVar[str] = "sequence"
    order: tuple[str, ...] = ()
    """The machines in their order of loading. By default, `best-set` and some orders are tried."""

    @property
    def for_each_system(self) -> bool:
        return not (self.order or self.load)

    @property
    def target(self) -> object:
        return self.kind  # A plant has one sequencer.

    def propose(self, audited: AuditedPlant) -> Proposal:
        elements = [named("order", "compressor", n, station(audited.plant)) for n in self.order]
        if self.node is None and self.load and not elements and len(systems(audited.plant)) > 1:
            raise BadKeyError("node", "is missing; name a node of the system that gets this band")
        machines = AuditedPlant(audited._case, elements[0].node if elements else self.node).machines
        names = _names(machines)
        if self.order and (set(names) - set(self.order) or len(set(self.order)) < len(self.order)):
            raise BadKeyError("order", f"must name each of {listed(names, 20)} once")
        if len(self.order or names) < 2:
            return unchanged("Only one machine is on duty.")
        last = min(machines, key=lambda item: item.load)
        load = self.load or last.load
        unload = self.unload or (last.ceiling if last.ceiling > load else load + ASSUMED_BAND)
        orders = [self.order] if self.order else _orders_to_try(names)
        tried = [_sequencer(audited, "order", order, load, unload) for order in orders]
        energies = [audited.after(proposal).energy for proposal in tried]
        if not self.order:
            best_set = _sequencer(
                audited, "best-set", orders[energies.index(min(energies))], load, unload
            )
            with suppress(InputError):  # It commands only a limited number of machines.
                energies.append(audited.after(best_set).energy / _CLEARLY_LESS)
                tried.append(best_set)
        ranked = [tried[n] for n in sorted(range(len(tried)), key=energies.__getitem__)]
        return next((each for each in ranked if not audited.fault(each)), ranked[0])


def _sequencer(
    audited: AuditedPlant, kind: str, order: tuple[str, ...], load: float, unload: float
) -> Proposal:
    """It commands the system of the first machine. The others keep their settings."""
    others = [name for name in _names(audited._case.machines) if name not in order]
    keys: dict[str, Any] = {"load": pressure(load), "unload": pressure(unload)}
    keys["order"] = [*order, *others]
    remove = {}
    if old := simulation(audited.plant).sequencer:
        remove = {"simulation": ["sequencer"]}
        keys |= {"node": old.node} if old.node in audited.nodes else {}
        keys |= {} if old.stop_after is None else {"stop_after": quantity(old.stop_after, "s")}
    action, text = "Sequence {order}", "Loads {order} in that order, "
    if kind != "order":
        keys["kind"], action = kind, "Run the best set of {order}"
        text = 'A master controller of kind "best-set" chooses among {order}, '
    text += "all between {load:level} and {unload:level}."
    return Proposal(
        change=Change(remove=remove, set={"simulation": {"sequencer": keys}}),
        action=say(action, order=listed(order, 4)),
        summary=say(text, order=listed(order, 20), load=load, unload=unload),
        why_no_saving=(
            "The present settings already load the machines as well as one common band would."
        ),
    )


def _orders_to_try(names: list[str]) -> list[tuple[str, ...]]:
    """Every order of up to three machines; of more, each machine in the lead."""
    if len(names) <= 3:
        return list(permutations(names))
    return [(*names[first:], *names[:first]) for first in range(len(names))]


class StopWhenIdle(Measure):
    """Stops every motor that has idled for a time."""

    kind: ClassVar[str] = "stop-when-idle"
    after: Duration
    """How long a motor idles before it stops."""
    max_starts_per_hour: Annotated[Number, Field(gt=0, le=3600)] | None = None
    """The most starts that a motor may make in an hour."""

    def propose(self, audited: AuditedPlant) -> Proposal:
        controls, timers, simulated = {}, {}, audited.run.plant
        for item in (machine(simulated, e, None) for e in station(simulated)):
            name, now = item.element.name, item.behaviour
            if item.element.node in audited.nodes and now.unloads and now.stop_after > self.after:
                if _takes(audited.plant, name, control := self._control(item)):
                    controls[name] = {"control": control}
                else:
                    timers[name] = self.after
        change = Change(set={"compressor": controls} if controls else {})
        new = audited.after(proposal := Proposal(change=change, stop_after=timers))
        done = (
            "Stops motors after {after:.3g} min of idling. Starts of one motor in a day: up to {n}."
        )
        starts = math.ceil(DAY * new._case.most_starts / new.run.duration)
        doubt = None
        if timers and self.max_starts_per_hour:
            text = "The limit of starts is not simulated for {names}; check it in the controller."
            doubt = say(text, names=listed(list(timers)))
        return replace(
            proposal,
            action=say("Stop motors after {after:.3g} min of idling", after=self.after / 60),
            summary=say(done, after=self.after / 60, n=starts),
            why_no_saving=self._why_no_saving(audited),
            doubt=doubt,
        )

    def _control(self, item: Machine) -> dict[str, Any]:
        """The keys that give a machine's control the timer."""
        keys: dict[str, Any] = {"stop_after": quantity(self.after, "s")}
        if self.max_starts_per_hour:
            most = min(self.max_starts_per_hour, item.behaviour.max_starts_per_hour)
            keys["max_starts_per_hour"] = most
        if item.element.chosen.control is None and len(item.behaviour.curve) == 1:
            keys["kind"] = "load-unload"
        return keys

    def _why_no_saving(self, audited: AuditedPlant) -> str:
        if (longest := audited._case.longest_idle) is not None:
            text = "Machines seldom idle that long: the longest period in the log is {n:.1f} min."
            if longest > self.after:
                text = (
                    "The longest period of idling in the log is {n:.1f} min. But on this demand, "
                    "the simulated machines seldom idle for longer than the timer."
                )
            return say(text, n=longest / 60)
        duties = (d for d in audited.run.duties if d.machine.element.node in audited.nodes)
        usual = max((duty.idle_time / max(duty.unloadings, 1) for duty in duties), default=0.0)
        if not usual:
            return "No machine idles."
        text = (
            "As simulated, a machine idles for {n:.1f} min at a time on average. Its longest idle "
            "periods are too short or too rare for this timer."
        )
        return say(text, n=usual / 60)


class ChangeControl(Measure):
    """Gives a compressor another control, at the same settings."""

    kind: ClassVar[str] = "change-control"
    title = "Change a control"
    compressor: str
    """The name of the machine."""
    control: Control
    """Its new control: a name such as "load-unload", or a table with `kind` and its keys."""

    @property
    def target(self) -> object:
        return "compressor", self.compressor, "control"

    def propose(self, audited: AuditedPlant) -> Proposal:
        name = named("compressor", "compressor", self.compressor, audited.plant.compressors).name
        old = ["control"] if "control" in audited.plant.written("compressor", name) else []
        change = Change(
            remove={"compressor": [{name: old}]},
            set={"compressor": {name: {"control": self.written("control")}}},
        )
        run = audited.after(proposal := Proposal(change=change)).run
        action, text = "Set {name} to {kind}", "Gives {name} {kind} control."
        stop, doubts = getattr(self.control, "stop_after", None), []
        if stop is not None:
            action += " with a {stop:.3g} min stop"
            text += " Its motor stops after {stop:.3g} min of idling."
        for duty in (d for d in run.duties + run.boosters if d.machine.element.name == name):
            doubts += [remark.message for remark in duty.machine.behaviour.remarks]
            if duty.idle_time and duty.machine.element.chosen.idle_power is None:
                share = duty.machine.behaviour.idle
                doubts += [
                    say(
                        "We assume that it idles at {share:share} of full load. Set idle_power to "
                        "the maker's figure.",
                        share=share,
                    )
                ]
            if duty.idle_time and duty.machine.lacks_blowdown:
                doubts += [
                    "It has no blowdown, so the saving is too high for an oil-injected screw."
                ]
        words = {"name": name, "kind": self.control.kind, "stop": (stop or 0.0) / 60}
        return replace(
            proposal,
            action=say(action, **words),
            summary=say(text, **words),
            why_no_saving=(
                "The machine seldom runs at part load, or the new control is no better there."
            ),
            doubt=" ".join(doubts) or None,
        )


class ShareLoad(Measure):
    """Lets the machines that can turn down do so together, so that none vents before it must."""

    kind: ClassVar[str] = "share-load"
    title = "Share the load"

    @property
    def for_each_system(self) -> bool:
        return True

    def propose(self, audited: AuditedPlant) -> Proposal:
        followers = [item for item in audited.machines if item.follows]
        venting = [item for item in followers if item.behaviour.blow_off]
        sharers = tuple(venting if len(venting) > 1 else followers)
        if len(sharers) < 2:
            return unchanged("Fewer than two machines on duty can vary their flow.")
        load = min(item.element.load for item in sharers)
        width = max(_SHARED_RANGE, *(item.behaviour.throttling_range for item in sharers))
        control = {"throttling_range": quantity(width, "Pa")}
        rows = {}
        for item in sharers:
            if not _takes(audited.plant, name := item.element.name, control):
                text = "The control of {name} has no throttling_range, so it cannot share the load."
                return unchanged(say(text, name=name))
            rows[name] = {"load": pressure(load), "control": control}
            if item.element.unload is not None and item.element.unload < load + width:
                rows[name]["unload"] = pressure(load + 2 * width)
        text = "Lets {names} turn down together, from {load:level} to {top:level}."
        return Proposal(
            change=Change(set={"compressor": rows}),
            action=say("Share the load between {names}", names=listed(_names(sharers), 4)),
            summary=say(text, names=listed(_names(sharers), 20), load=load, top=load + width),
            why_no_saving=(
                "Sharing saves only where one machine vents while another could still turn down."
            ),
        )

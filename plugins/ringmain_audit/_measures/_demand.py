"""The measures on leaks and on the uses of air."""

from dataclasses import replace
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.network import draw_factor
from ringmain.plant import Change, Consumer, Draw, Tool
from ringmain.report import listed, say
from ringmain.spec import key_error
from ringmain.units import Efficiency, MassFlow
from ringmain_audit._measures._base import (
    ONE_OR_MORE,
    BadKeyError,
    Measure,
    named,
    unchanged,
)
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._case import Case
from ringmain_audit._model._changes import (
    new_equipment,
)
from ringmain_audit._model._layout import beyond
from ringmain_audit._model._proposal import Closure, Proposal
from ringmain_simulate.tariff import Hours

_VENTED = "the machines draw no less for less air, as when they vent it."
_LEAKS_SWING = 0.1
"""The share by which leaks change with the pressure and the cycles, which is no use of air."""
_AT_WORK = 0.5
"""A zone that uses more than this share of its usual air in the closed hours is at work then."""


class MendLeaks(Measure):
    """Repairs a share of every leak."""

    title = "Mend leaks"
    kind: ClassVar[str] = "mend-leaks"
    share: Efficiency
    """The share of the leaks' flow that is stopped."""

    def propose(self, audited: AuditedPlant) -> Proposal:
        case = audited._case
        leaks = [leak for leak in case.plant.leaks if leak.node in audited.nodes]
        if not (case.run.leaked and leaks):
            return unchanged("No leaks are known, from a log, a test or the plant file.")
        share = sum(leak.flow or 0.0 for leak in leaks) / sum(
            leak.flow or 0.0 for leak in case.plant.leaks
        )
        flow = self.share * share * case.run.leaked / case.run.duration
        return Proposal(
            leaks={leak.node: 1 - self.share for leak in leaks},
            action=say("Repair {share:share} of the leaks", share=self.share),
            summary=say(
                "Repairs {share:share} of the leaks, {flow:gas_flow}.", share=self.share, flow=flow
            ),
            why_no_saving=f"The leaks are small, or {_VENTED}",
        )


def _user(case: Case, name: str) -> Consumer:
    user = named("consumer", "consumer", name, case.plant.consumers)
    if user.mean_flow <= 0:
        raise BadKeyError("consumer", "draws no air in the plant file; give it its flow")
    return user


def _described(case: Case, proposal: Proposal, done: str) -> Proposal:
    less = (case.run.used - case.after(proposal).run.used) / case.run.duration
    text = "{done} The mean demand {moves} by {flow:gas_flow}."
    if case.averaged:
        text += " We assume that the consumer works when the rest of the plant does."
    return replace(
        proposal,
        summary=say(text, done=done, moves="falls" if less >= 0 else "rises", flow=abs(less)),
        why_no_saving=f"Too little air is saved, or {_VENTED}",
    )


class CutUse(Measure):
    """Reduces the air that a consumer uses, or that all of them use."""

    title = "Cut a use"
    kind: ClassVar[str] = "cut-use"
    consumer: str | None = None
    """The name of the consumer. With `flow` it may be left out, and all are then cut alike."""
    share: Efficiency = 1.0
    """The share of its air that is no longer used. The default is all of it."""
    flow: Annotated[MassFlow, Field(gt=0)] | None = None
    """The mean flow that is no longer used while the station runs, in place of `share`."""

    @model_validator(mode="after")
    def _has_one_amount(self) -> Self:
        if self.flow is None and self.consumer is None:
            raise key_error("consumer", "is missing; name it, or give the flow that is saved")
        if self.flow is not None and "share" in self.model_fields_set:
            raise key_error("flow", "and share both give the amount; remove one")
        return self

    @property
    def target(self) -> object:
        return ("consumer", self.consumer) if self.consumer else (self.kind, self.name)

    def _by_flow(self, audited: AuditedPlant, flow: float) -> Proposal:
        case = audited._case
        users = [c for c in case.plant.consumers if c.mean_flow > 0 and c.node in audited.nodes]
        names = {_user(case, self.consumer).name} if self.consumer else {c.name for c in users}
        each = zip(case.run.plant.consumers, case.run.consumer_used.tolist(), strict=False)
        used = sum(mass for user, mass in each if user.name in names)
        used *= case.own_share / case.run.duration
        if flow > used:
            text = "is more than the {used:gas_flow} that is used on average; lower it"
            raise BadKeyError("flow", say(text, used=used))
        return Proposal(
            uses=dict.fromkeys(sorted(names), 1 - flow / used),
            action=say("Use {flow:gas_flow} less air", flow=flow),
            summary=say(
                "Cuts the air of {name} by {flow:gas_flow} on average.",
                name=self.consumer or "the consumers",
                flow=flow,
            ),
            why_no_saving=f"Too little air is saved, or {_VENTED}",
        )

    def propose(self, audited: AuditedPlant) -> Proposal:
        if self.flow is not None:
            return self._by_flow(audited, self.flow)
        case = audited._case
        user = _user(case, self.consumer or "")
        action = say("Reduce the air of {name} by {share:share}", name=user.name, share=self.share)
        proposal = Proposal(action=action, uses={user.name: 1 - self.share})
        if self.share == 1 and case.own_share == 1:  # It then needs no pressure either.
            keys = dict.fromkeys(case.file.written("consumer", user.name).keys() - {"name", "node"})
            change = Change(set={"consumer": {user.name: keys | {"flow": "0 kg/s"}}})
            proposal = Proposal(action=action, change=change)
        if self.share == 1 and self.added_power is None:
            doubt = (
                "Nothing is counted for what replaces this air. If that needs power, give "
                "added_power."
            )
            proposal = replace(proposal, doubt=doubt)
        done = say("Reduces the air of {name} by {share:share}.", name=user.name, share=self.share)
        return _described(case, proposal, done)


class ReplaceUse(Measure):
    """Puts another end use in a consumer's place, such as a nozzle for an open pipe."""

    title = "Replace a use"
    kind: ClassVar[str] = "replace-use"
    consumer: str
    """The name of the consumer."""
    new: Tool
    """A `model`, a `kind` and its keys, or a `flow`; and a `count`. It runs as long as the old."""

    @property
    def target(self) -> object:
        return "consumer", self.consumer

    @model_validator(mode="after")
    def _runs_as_the_old(self) -> Self:
        for key in {"duty_factor", "run_time"} & self.new.model_fields_set:
            raise key_error("new", f"runs when the old use did, so it takes no {key}; remove that")
        return self

    def propose(self, audited: AuditedPlant) -> Proposal:
        case = audited._case
        old, new = _user(case, self.consumer), self.new
        if old.tools:
            cure = 'list the tool as a consumer of its own, or use kind = "cut-use"'
            raise BadKeyError("consumer", f"has a list of tools; {cure}")
        running = old.flow / (old.duty_factor if old.equipment else 1.0)
        quoted = new.count * new.flow
        tool = self.written("new")
        tool = ({"model": tool} if isinstance(tool, str) else tool) | {
            "duty_factor": old.flow / running
        }
        emptied = new_equipment(case.file, "consumer", old.name, {})
        keys = {"tools": [tool], "flow": None, "duty_factor": None}
        change = Change(remove=emptied.remove, set={"consumer": {old.name: keys}})
        name = new.name or "a new one"
        at = np.array([case.run.node_mean[case.run.graph.index[old.node]]])
        before, after = (
            flow * float(draw_factor(case.plant, Draw(name="", flow=flow, equipment=kind), at)[0])
            for flow, kind in ((running, old.equipment), (quoted, new.equipment))
        )
        text = "Puts {new}, of {after:gas_flow}, in place of {old}, of {before:gas_flow}."
        done = say(text, new=name, old=old.name, before=before, after=after)
        price = new.equipment.price if new.equipment else None
        action = say("Replace {old} with {new}", new=name, old=old.name)
        proposal = Proposal(change=change, action=action, cost=price and new.count * price)
        return _described(case, proposal, done)


class ShutOff(Measure):
    """Closes the way to a zone outside its working hours."""

    title = "Shut off a zone"
    kind: ClassVar[str] = "shut-off"
    pipe: Annotated[tuple[str, ...], ONE_OR_MORE] = ()
    """The pipe that gets a timed valve, or a list of them."""
    valve: Annotated[tuple[str, ...], ONE_OR_MORE] = ()
    """The valve or regulator that closes, or a list of them."""
    open: Annotated[tuple[Hours, ...], ONE_OR_MORE, Field(min_length=1)]
    """The `days`, `from` and `to` of the working hours, or a list of such tables."""

    @model_validator(mode="after")
    def _closes_something(self) -> Self:
        if not (self.pipe or self.valve):
            raise key_error("pipe", "is missing; name the pipe or the valve that feeds the zone")
        return self

    @property
    def target(self) -> object:
        return self.kind, frozenset(self.pipe + self.valve)

    def propose(self, audited: AuditedPlant) -> Proposal:
        case = audited._case
        plant, links = case.plant, self.pipe + self.valve
        for name in self.pipe:
            named("pipe", "pipe", name, plant.pipes)
        for name in self.valve:
            named("valve", "valve", name, (*plant.valves, *plant.regulators))
        if not beyond(plant, links):
            message = (
                "isolates no node, because the air has another route; list all that feed the zone"
            )
            raise BadKeyError("pipe" if self.pipe else "valve", message)
        closure = Closure(links, frozenset(slot for hours in self.open for slot in hours.slots()))
        closed = closure.closed(case.clock)
        if not closed.any():
            return unchanged("The station never runs outside the working hours.")
        cut = case.without_zone(links)
        leaks = (case.run.leaked - cut.run.leaked) / case.run.duration
        uses = np.maximum(case.supplied - cut.supplied - leaks, 0)
        at_rest = float(uses[closed].mean())
        at_rest *= at_rest > _LEAKS_SWING * leaks
        usual = float(uses[~closed].mean()) if not closed.all() else 0.0
        done = (
            "Closes {links} for {share:share} of the running time. That stops {leaks:gas_flow} of "
            "leaks and {use:gas_flow} of use."
        )
        doubt = (
            "The zone uses {use:gas_flow} in the closed hours, against {usual:gas_flow} in the "
            "open ones. The saving counts that air as waste. Check that nothing needs it then."
        )
        at_work = at_rest > max(_AT_WORK * usual, 0.02 * float(case.supplied.mean()))
        return Proposal(
            closure=closure,
            action=say("Shut off {links} outside working hours", links=listed(links)),
            summary=say(
                done, links=listed(links), share=float(closed.mean()), leaks=leaks, use=at_rest
            ),
            why_no_saving=(
                "The zone loses little air in the closed hours, or the same amount is needed to "
                "refill it."
            ),
            doubt=say(doubt, use=at_rest, usual=usual) if at_work else None,
        )

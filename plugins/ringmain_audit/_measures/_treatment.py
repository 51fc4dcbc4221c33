"""The measures on dryers."""

from dataclasses import replace
from typing import ClassVar

from ringmain.equipment import Dryer, Treatment
from ringmain.plant import Change
from ringmain.report import say
from ringmain_audit._measures._base import (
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
from ringmain_audit._model._proposal import Proposal
from ringmain_treatment.dryers import purge_on_demand, rated_dew_point


class _OnDryer(Measure):
    dryer: str
    """The name of the dryer."""

    @property
    def target(self) -> object:
        return "dryer", self.dryer

    def _described(self, case: Case, change: Change, done: str, futile: str) -> Proposal:
        new, time = case.after(proposal := Proposal(change=change)), case.run.duration
        text = "{done} The mean purge goes from {purge:gas_flow} to {new_purge:gas_flow}"
        if case.run.treatment_energy or new.run.treatment_energy:
            text += ", and the power of treatment from {power:power} to {new_power:power}"
        figures = {
            "purge": case.run.purged / time,
            "new_purge": new.run.purged / time,
            "power": case.run.treatment_energy / time,
            "new_power": new.run.treatment_energy / time,
        }
        doubt = _wetter(case, self._dryer(case), self._dryer(new))
        summary = say(text + ".", done=done, **figures)
        return replace(
            proposal,
            action=f"{self.title}: {self.dryer}",
            summary=summary,
            why_no_saving=futile,
            doubt=doubt,
        )

    def _dryer(self, case: Case) -> Treatment:
        return named("dryer", "dryer", self.dryer, case.plant.dryers).chosen


def _wetter(case: Case, old: Treatment, new: Treatment) -> str | None:
    """A warning, if the new dryer is rated for wetter air and no consumer says what it needs."""
    now, then = rated_dew_point(old), rated_dew_point(new)
    stated = any(each.max_dew_point or each.quality for each in case.plant.consumers)
    if stated or not (now and then and then > now + 1):
        return None
    text = (
        "The dew point rises from {now:temperature} to {then:temperature}, and no consumer has a "
        "max_dew_point to check that against."
    )
    return say(text, now=now, then=then)


class ReplaceDryer(_OnDryer):
    """Puts another dryer in a dryer's place."""

    title = "Replace a dryer"
    kind: ClassVar[str] = "replace-dryer"
    new: Dryer
    """The new dryer: a `model`, or a `kind` and its keys."""

    def propose(self, audited: AuditedPlant) -> Proposal:
        case = audited._case
        self._dryer(case)
        change = new_equipment(case.file, "dryer", self.dryer, self.written("new"))
        name = self.new.name or "a new dryer"
        done = say("Puts {new} in place of {old}.", new=name, old=self.dryer)
        futile = "The new dryer's purge and power together cost no less than the old one's."
        return self._described(case, change, done, futile)


class PurgeOnDemand(_OnDryer):
    """Switches a desiccant dryer's towers by its dew point, so that its purge follows its load."""

    title = "Purge on demand"
    kind: ClassVar[str] = "purge-on-demand"

    def propose(self, audited: AuditedPlant) -> Proposal:
        case = audited._case
        old = self._dryer(case)
        if not isinstance(old, Dryer) or purge_on_demand(old) is None:
            cure = 'name a desiccant dryer, or price another one with kind = "replace-dryer"'
            raise BadKeyError("dryer", f"has no purge that can follow the load; {cure}")
        if purge_on_demand(old):
            return unchanged("The dryer's purge is on demand already.")
        done = say("Lets the purge of {name} follow its load.", name=self.dryer)
        futile = "The dryer runs near its capacity, so it needs all of its purge."
        change = Change(set={"dryer": {self.dryer: {"purge_on_demand": True}}})
        return self._described(case, change, done, futile)

"""One measure, made on one version of the plant: its test, its saving and its cost."""

from dataclasses import dataclass, replace
from functools import cached_property

from ringmain.errors import InputError, unknown
from ringmain.network import Graph
from ringmain.plant import Purchases, purchases
from ringmain.report import say
from ringmain_audit._measures._base import BadKeyError, Measure
from ringmain_audit._measures._plan import Planned
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._case import Case
from ringmain_audit._model._proposal import Proposal
from ringmain_audit._model._service import fault
from ringmain_audit._pricing._year import Saving, Year
from ringmain_simulate.waste import waste_findings

_COSTS = 0.005
"""A measure that adds more than this share of the energy costs energy."""


@dataclass(frozen=True, eq=False)
class Attempt:
    planned: Planned
    proposal: Proposal
    before: Case
    case: Case
    saving: Saving | None = None
    """None if it has a fault."""
    fault: str | None = None

    @property
    def name(self) -> str:
        """The audit may try one kind on several machines, so it names those by their action."""
        measure = self.planned.measure
        by_action = not self.asked and hasattr(measure, "compressor") and self.proposal.action
        return self.planned.named(by_action or measure.label)

    @property
    def asked(self) -> bool:
        return self.planned.number is not None

    @property
    def helps(self) -> bool:
        return self.saving is not None and self.saving.matters

    @property
    def costs_energy(self) -> bool:
        return self.case.energy > (1 + _COSTS) * self.before.energy

    @cached_property
    def purchases(self) -> Purchases | None:
        """What it buys; None if its cost is stated."""
        stated = self.proposal.cost is not None
        return None if stated else purchases(self.before.file, self.case.file)

    @property
    def cost(self) -> float | None:
        """Work has no price, so a measure that buys nothing has no cost unless it states one."""
        if self.purchases is None:
            return self.proposal.cost
        return self.purchases.cost if self.purchases.priced else None

    @property
    def doubts(self) -> list[str]:
        """The proposal's own, and a warning if it makes a machine cycle fast."""
        found = [self.proposal.doubt] if self.proposal.doubt else []
        before, after = (
            {f.subject: f.message for f in waste_findings(case.run) if f.code == "short-cycling"}
            for case in (self.before, self.case)
        )
        text = "It makes {name} cycle fast. {text}"
        return found + [say(text, name=n, text=t) for n, t in after.items() if n not in before]

    def alter(self, other: Case) -> Case:
        """Make the same change, with the same settings, to another version of the plant."""
        return other.altered(self.proposal)


def attempt(year: Year, planned: Planned, case: Case, present: Case) -> Attempt:
    """Raises InputError if a measure that the file lists does not fit the present plant."""
    try:
        proposal = _proposal(planned.measure, case)
        new = case.after(proposal)
        why = fault(new, present)
    except BadKeyError as error:
        key, cure = f", {error.args[0]}", error.args[1]
        reason = f"its {error.args[0]} {cure}."
    except InputError as error:
        problem = error.problems[0]
        key, cure = "", f"gives a plant that is refused: {problem.place}: {problem.message}"
        reason = f"it {cure}."
    else:
        return Attempt(planned, proposal, case, new, None if why else year.saving(case, new), why)
    if case is present and planned.number:
        raise InputError.at(case.plant.path, f"[audit], measure {planned.number}{key}", cure)
    reason = reason.capitalize() if case is present else f"after the measures above it, {reason}"
    return Attempt(planned, Proposal(), case, case, None, reason)


def _proposal(measure: Measure, case: Case) -> Proposal:
    """What the measure proposes, with the keys that every measure has."""
    if measure.node is not None and measure.node not in (names := Graph(case.file).names):
        raise BadKeyError("node", unknown("node", measure.node, names))
    proposal = measure.propose(AuditedPlant(case, measure.node))
    if not isinstance(proposal, Proposal):
        raise BadKeyError(
            "kind", f'"{measure.kind}" returns no Proposal; its plugin must be corrected'
        )
    if measure.cost is not None:
        proposal = replace(proposal, cost=measure.cost)
    if measure.added_power is not None and proposal:
        proposal = replace(proposal, added_power=measure.added_power)
    if proposal.added_power:
        text = "{summary} The saving allows for {power:power} that is added elsewhere."
        summary = say(text, summary=proposal.summary, power=proposal.added_power)
        proposal = replace(proposal, summary=summary)
    return proposal

"""The measure that makes any change: one of the file's scenarios."""

from typing import ClassVar

from ringmain.report import say
from ringmain_audit._measures._base import Measure, named
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._proposal import Proposal


class PriceScenario(Measure):
    """Makes the change of a `[[scenario]]`, whose `cost` and `added_power` are the defaults."""

    kind: ClassVar[str] = "scenario"
    scenario: str
    """The name of the scenario."""

    @property
    def label(self) -> str:
        return self.name or self.scenario

    @property
    def target(self) -> object:
        return self.kind, self.scenario

    def propose(self, audited: AuditedPlant) -> Proposal:
        scenario = named("scenario", "scenario", self.scenario, audited.plant.scenarios)
        return Proposal(
            change=scenario.change,
            cost=scenario.cost,
            added_power=scenario.added_power,
            summary=say('Makes the change of the scenario "{name}".', name=scenario.name),
            why_no_saving="On this demand, the changed plant draws no less energy.",
        )

"""What a measure is told about the plant."""

from ringmain.network import Graph
from ringmain.plant import Plant
from ringmain_audit._model._case import Case
from ringmain_audit._model._proposal import Proposal
from ringmain_audit._model._service import fault
from ringmain_audit._model._systems import inside, system_at
from ringmain_simulate.engine import Machine, Run


class AuditedPlant:
    """The plant that a measure is to change. The audit makes it, and it never changes."""

    def __init__(self, case: Case, node: str | None = None) -> None:
        self._case, self._node = case, node
        self._own_nodes = system_at(case.plant, node)

    @property
    def plant(self) -> Plant:
        """As its file states it, with the changes of the measures that come before."""
        return self._case.file

    @property
    def run(self) -> Run:
        """Its simulation on the audit's demand, with the figures that logs and tests gave."""
        return self._case.run

    @property
    def energy(self) -> float:
        """What it draws in that run, J."""
        return self._case.energy

    @property
    def nodes(self) -> frozenset[str]:
        """Those of the pressure system that the measure's `node` chooses, or else all."""
        return self._own_nodes or frozenset(Graph(self.plant).names)

    @property
    def machines(self) -> tuple[Machine, ...]:
        """The compressors on duty at those nodes, in the order in which they load."""
        return tuple(m for m in self._case.machines if inside(m.element.node, self._own_nodes))

    def after(self, proposal: Proposal) -> "AuditedPlant":
        """The plant once a proposal is carried out, to compare several of them."""
        return AuditedPlant(self._case.after(proposal), self._node)

    def fault(self, proposal: Proposal) -> str | None:
        """Why a proposal is unsafe, as a sentence. None if it passes the audit's test."""
        return fault(self._case.after(proposal), self._case)

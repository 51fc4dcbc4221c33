"""The measures on the pressure settings."""

import math
from typing import Annotated, ClassVar

from ringmain.report import listed, say
from ringmain.units import Quantity
from ringmain_audit._measures._base import BadKeyError, Measure, unchanged
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._case import Case
from ringmain_audit._model._changes import lowering
from ringmain_audit._model._peak import has_needs, needed, spare
from ringmain_audit._model._proposal import Proposal
from ringmain_audit._model._service import SLACK, fault, margin
from ringmain_audit._model._systems import Nodes, systems

RESERVE, NOTCH = 0.1e5, 0.05e5
ROUNDING = 0.01
"""The share of a notch by which a solved pressure may miss a round figure."""
NO_NEEDS = "No consumer has a min_pressure, so we do not know how far the pressure may fall."
_TRIES = 6
_Step = Annotated[float, Quantity("Pa", "a pressure difference", "0.5 bar", gt=0)]


def reserve(case: Case) -> float:
    """What the neediest consumer keeps to spare, with a margin for what a log does not show."""
    return RESERVE + case.unseen


def lowered(case: Case, by: float, system: Nodes | None) -> Case:
    return case.after(Proposal(change=lowering(case.file, by, system))) if by else case


def safe_reduction(case: Case, system: Nodes | None, by: float, kept: float, notch: float) -> float:
    """The largest reduction up to `by`, in notches, that passes the test with `kept` to spare."""
    for _ in range(_TRIES):
        if by <= 0:
            break
        lower = lowered(case, by, system)
        lacks = min(kept, margin(case, system)) - margin(lower, system)
        if lacks <= SLACK and not fault(lower, case):
            return by
        by = notch * math.floor((by - (lacks if lacks > SLACK else by / 3)) / notch)
    return 0.0


def _all_systems(audited: AuditedPlant) -> str | None:
    """A warning, if one step is applied to several pressure systems."""
    nodes = list(systems(audited.plant))
    if audited._own_nodes or len(nodes) < 2:
        return None
    text = "It changes the pressure systems at {nodes} alike. Give node to choose one of them."
    return say(text, nodes=listed(nodes))


class LowerPressure(Measure):
    """Lowers every pressure setting of the station."""

    kind: ClassVar[str] = "lower-pressure"
    title = "Lower the pressure"
    by: _Step | None = None
    """How much lower. By default, until the worst consumer has 0.1 bar or more to spare."""

    @property
    def for_each_system(self) -> bool:
        return self.by is None

    def propose(self, audited: AuditedPlant) -> Proposal:
        case, system = audited._case, audited._own_nodes
        load = case.lowest_load(system)
        if self.by is not None:
            by = self.by
            if load - by <= 1.1 * case.plant.site.pressure:
                cure = "give the reduction, not the new setting"
                raise BadKeyError("by", f"leaves no pressure; {cure}")
        elif not has_needs(case, system):
            return unchanged(NO_NEEDS)
        else:
            most = NOTCH * math.floor(
                max(spare(case, system) - reserve(case), 0) / NOTCH + ROUNDING
            )
            by = safe_reduction(case, system, most, reserve(case), NOTCH)
        if by <= 0:
            text = "There is no pressure to spare: at the peak the consumers need {need:level}."
            if most > 0:
                text = "There is no pressure to spare in the bursts, or for the machines."
            elif spare(case, system) >= RESERVE + NOTCH:
                text = (
                    "It is not safe on this log: peaks that the log does not show could take the "
                    "pressure down by {unseen:drop}. Log the pressure every few seconds."
                )
            if math.isinf(needed(case, system)):
                text = (
                    "There is no pressure to spare: a consumer gets too little pressure at any "
                    "setting."
                )
            return unchanged(say(text, need=needed(case, system), unseen=case.unseen))
        text = "Lowers every setting by {by:drop}; the last machine loads at {load:level}."
        if self.by is None and case.unseen:
            text += " It keeps {kept:drop} to spare, for what the log does not show."
        if not has_needs(case, system):
            text += " No consumer has a min_pressure to check that against."
        return Proposal(
            change=lowering(case.file, by, system),
            action=say("Lower the pressure by {by:drop}", by=by),
            summary=say(text, by=by, load=load - by, kept=reserve(case)),
            why_no_saving=(
                "The machines draw no less power at that pressure. The step is small, or it goes "
                "below their lowest pressure."
            ),
            doubt=_all_systems(audited),
        )


class RaisePressure(Measure):
    """Raises every pressure setting of the station, to show what that costs."""

    kind: ClassVar[str] = "raise-pressure"
    title = "Raise the pressure"
    by: _Step
    """How much higher."""

    def propose(self, audited: AuditedPlant) -> Proposal:
        load = audited._case.lowest_load(audited._own_nodes)
        if self.by >= load - audited.plant.site.pressure - 1:
            raise BadKeyError("by", "doubles the pressure; give the rise, not the new setting")
        text = "Raises every setting by {by:drop}; the last machine loads at {load:level}."
        return Proposal(
            change=lowering(audited.plant, -self.by, audited._own_nodes),
            action=say("Raise the pressure by {by:drop}", by=self.by),
            summary=say(text, by=self.by, load=load + self.by),
            why_no_saving=(
                "A higher pressure takes more work, and leaks and unregulated uses draw more air."
            ),
            doubt=_all_systems(audited),
        )

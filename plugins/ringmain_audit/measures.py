"""The interface of an audit's measures, for a plugin that adds one."""

from ringmain_audit._measures._base import BadKeyError, Measure
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._proposal import Closure, Proposal, Recovery

__all__ = ["AuditedPlant", "BadKeyError", "Closure", "Measure", "Proposal", "Recovery"]

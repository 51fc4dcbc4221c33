"""Released names, now in `ringmain_simulate`, `ringmain_select` and `ringmain_audit`."""

from ringmain_audit import AuditResult, audit
from ringmain_select import SelectionResult, select
from ringmain_simulate import SimulationResult, simulate

__all__ = ["AuditResult", "SelectionResult", "SimulationResult", "audit", "select", "simulate"]

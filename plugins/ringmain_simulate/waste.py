"""Where the compressors of a run waste energy. `simulate` and `audit` share these rules."""

from ringmain_simulate._engine._control_gap import ControlGap, control_gaps
from ringmain_simulate._engine._waste import EnergyUse, energy_by_cause, waste_findings

__all__ = ["ControlGap", "EnergyUse", "control_gaps", "energy_by_cause", "waste_findings"]

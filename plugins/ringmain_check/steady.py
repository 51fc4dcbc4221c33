"""The steady check and its rules, for the studies that stand on it."""

from ringmain_check._assess import assess
from ringmain_check._branches import branches
from ringmain_check._budget import worst_consumer
from ringmain_check._faults import faults_among
from ringmain_check._limits import speed_findings
from ringmain_check._notation import Notation, preferred_above
from ringmain_check._pressure import (
    TOLERANCE,
    barriers,
    cut_off,
    misplaced_source,
    needed_pressures,
)

__all__ = [
    "TOLERANCE", "Notation", "assess", "barriers", "branches", "cut_off", "faults_among",
    "misplaced_source", "needed_pressures", "preferred_above", "speed_findings", "worst_consumer",
]  # fmt: skip

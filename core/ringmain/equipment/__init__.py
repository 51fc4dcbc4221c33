"""The interfaces that plugins implement, and the values that pass through them.

An equipment kind is a subclass of one interface. Its pydantic fields are its catalogue keys, and
its methods are its physics, in SI and absolute.
"""

from ringmain.equipment._base import Equipment, Kind, Receiver, Remark
from ringmain.equipment._compressor import Compressor
from ringmain.equipment._control import Control, PartLoad
from ringmain.equipment._end_use import EndUse, Feed
from ringmain.equipment._fan import Fan, FanDuty, ventilation_flow
from ringmain.equipment._line import Fitting, FrictionLaw, Limits, Pipe, PipeFlow
from ringmain.equipment._performance import Heat, Intake, Performance, Stage
from ringmain.equipment._rating import Rating, rating_at_site, within_pressure_rating
from ringmain.equipment._throttle import (
    Inlet,
    Iso6358,
    PressureRegulator,
    Restriction,
    Throttle,
    ThrottlingFitting,
)
from ringmain.equipment._treatment import (
    Cooler,
    Discharge,
    Dryer,
    Exchange,
    Filter,
    Stream,
    Treated,
    Treatment,
)

__all__ = [
    "Compressor", "Control", "Cooler", "Discharge", "Dryer", "EndUse", "Equipment", "Exchange",
    "Fan", "FanDuty", "Feed", "Filter", "Fitting", "FrictionLaw", "Heat", "Inlet", "Intake",
    "Iso6358", "Kind", "Limits", "PartLoad", "Performance", "Pipe", "PipeFlow", "PressureRegulator",
    "Rating", "Receiver", "Remark", "Restriction", "Stage", "Stream", "Throttle",
    "ThrottlingFitting", "Treated", "Treatment", "rating_at_site", "ventilation_flow",
    "within_pressure_rating",
]  # fmt: skip

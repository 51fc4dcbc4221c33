"""Ringmain's own measures."""

from ringmain_audit._measures import _controls as controls
from ringmain_audit._measures import _demand as demand
from ringmain_audit._measures import _pressure as pressure
from ringmain_audit._measures import _supply as supply
from ringmain_audit._measures import _transmission as transmission
from ringmain_audit._measures import _treatment as treatment
from ringmain_audit._measures._base import Measure
from ringmain_audit._measures._scenario import PriceScenario

MEASURES: tuple[type[Measure], ...] = (
    controls.Sequence,
    controls.StopWhenIdle,
    controls.ChangeControl,
    controls.ShareLoad,
    supply.SwitchOff,
    supply.Replace,
    supply.CoolIntake,
    supply.RecoverHeat,
    treatment.ReplaceDryer,
    treatment.PurgeOnDemand,
    pressure.LowerPressure,
    pressure.RaisePressure,
    transmission.AddStorage,
    transmission.EnlargePipe,
    transmission.AddFlowController,
    demand.MendLeaks,
    demand.CutUse,
    demand.ReplaceUse,
    demand.ShutOff,
    PriceScenario,
)

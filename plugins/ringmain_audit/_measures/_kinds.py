"""The measures that a file may name."""

from ringmain_audit._measures import _demand as demand
from ringmain_audit._measures import _supply as supply
from ringmain_audit._measures import _transmission as transmission
from ringmain_audit._measures import _treatment as treatment
from ringmain_audit._measures._base import Measure

MEASURES: tuple[type[Measure], ...] = (
    supply.Sequence,
    supply.StopWhenIdle,
    supply.Replace,
    supply.CoolIntake,
    supply.RecoverHeat,
    treatment.ReplaceDryer,
    treatment.PurgeOnDemand,
    transmission.LowerPressure,
    transmission.RaisePressure,
    transmission.AddStorage,
    transmission.EnlargePipe,
    transmission.AddFlowController,
    demand.MendLeaks,
    demand.CutUse,
    demand.ReplaceUse,
    demand.ShutOff,
)


def usual_measures() -> tuple[Measure, ...]:
    """Those that can be tried with no figure from the user."""
    return (
        demand.MendLeaks(share=0.5),
        supply.StopWhenIdle(after=600.0),
        supply.Sequence(),
        transmission.LowerPressure(),
    )

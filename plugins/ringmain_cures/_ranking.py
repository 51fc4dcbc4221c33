"""Which of two cures is better, where prices do not say."""

from ringmain.plant import CompressorElement, PipeElement, ReceiverElement, Regulator, Supply
from ringmain_cures._plan import Edit
from ringmain_cures._settings import setting_of
from ringmain_cures._trials import Trial

_SAME_POWER = 0.01
_LARGE_RECEIVER = 10.0
"""Each such volume of a new receiver, m3, counts as one more purchase."""


def is_raised(edit: Edit) -> bool:
    is_source = isinstance(edit.element, CompressorElement | Supply | Regulator)
    return is_source and setting_of(edit.element) > setting_of(edit.original)


def reach(trial: Trial) -> int:
    """0 for a local cure, 1 if it raises a booster, and 2 if it raises the whole plant."""
    sources = [edit.element for edit in trial.plan.values() if is_raised(edit)]
    reaches = (
        1 if getattr(s, "start", None) else 2 for s in sources if not isinstance(s, Regulator)
    )
    return max(reaches, default=0)


def rank(trial: Trial) -> tuple[float, ...]:
    """Local cures go by their margin, purchases and new elements. The others go by their power."""
    power, edits = trial.result.totals.power_w, trial.plan.values()
    purchases, new = sum(e.is_purchase for e in edits), sum(bool(e.place) for e in edits)
    vessels = (e.element for e in edits if e.place and isinstance(e.element, ReceiverElement))
    purchases += sum(int(vessel.chosen.volume // _LARGE_RECEIVER) for vessel in vessels)
    return reach(trial), power if reach(trial) else 0.0, -trial.share, purchases, new, power


def outdoes(better: Trial, other: Trial) -> bool:
    """Whether a cure changes only elements that another does, and draws about as little."""
    is_within = all(
        key in other.plan and _buys_no_more(edit, other.plan[key])
        for key, edit in better.plan.items()
    )
    power = other.result.totals.power_w
    is_as_cheap = better.result.totals.power_w <= power * (1 + _SAME_POWER)
    return is_within and better.share >= other.share and (is_as_cheap or not reach(better))


def _buys_no_more(edit: Edit, other: Edit) -> bool:
    if edit.place != other.place or edit.is_purchase > other.is_purchase:
        return False
    is_pipe = isinstance(edit.element, PipeElement)
    return not is_pipe or edit.element.chosen.diameter <= other.element.chosen.diameter

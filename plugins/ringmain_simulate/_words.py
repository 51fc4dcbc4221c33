"""Times in a run, as a reader counts them."""

from datetime import timedelta

from ringmain.units import DAY, HOUR
from ringmain_simulate._engine._run import Run
from ringmain_simulate.settings import WEEK


def moment(run: Run, time: float) -> str:
    """With the log's date, or the weekday of a day type, or else from the start of the run."""
    seconds = round(time)
    if run.demand.start is not None:
        return f"{run.demand.start + timedelta(seconds=seconds):%Y-%m-%d %H:%M:%S}"
    day, rest = divmod(seconds, round(DAY))
    clock = f"{rest // 3600}:{rest // 60 % 60:02}:{rest % 60:02}"
    if run.settings.day and day < len(WEEK):
        return f"{WEEK[day].capitalize()} {clock}"
    return f"day {day + 1}, {clock}" if day else clock


def span(seconds: float) -> str:
    """A length of time.

    >>> [span(seconds) for seconds in (0.25, 42.4, 600, 9000)]
    ['0.25 s', '42 s', '10 min', '2.5 h']
    """
    unit, size = (
        ("s", 1.0) if seconds < 120 else ("min", 60.0) if seconds < 2 * HOUR else ("h", HOUR)
    )
    value = seconds / size
    return f"{value:.2g} {unit}" if value < 9.95 else f"{value:,.0f} {unit}"

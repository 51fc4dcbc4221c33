"""The demand that a file or a command line asks for: constant, by day types, or logged."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from os import PathLike

import numpy as np

from ringmain.errors import InputError, Problem, closest, unknown
from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding, listed, say
from ringmain.units import DAY, HOUR, parse
from ringmain_logs import Column, LogFile, Measured, means_first, read_log_file, titles
from ringmain_simulate._engine._schedule import by_day_types, refuse_too_long, sharing
from ringmain_simulate.demand import Demand
from ringmain_simulate.settings import Period, Simulation

Profile = str | PathLike[str] | Demand
_FLOW_NAMES = ("flow", "demand", "air flow", "air demand", "consumption")
_TOTAL = re.compile(r"(?i)total|(?:^|air )(?:flow|demand|consumption)")
_ASSUMED = (
    "The consumers are taken to draw their stated flow day and night for a week. For true yearly "
    "figures give --profile, or day types or hours_per_year under [simulation]."
)
_GAP = 5
"""A step longer than this many usual steps is a gap."""


def demand_of(
    plant: Plant, profile: Profile | None, date_order: str | None, duration: str | float | None
) -> tuple[Demand, list[Finding]]:
    """The demand to simulate, and what to say of it. The options override the file."""
    settings = plant.section("simulation", Simulation) or Simulation()
    # The file's duration belongs to the file's demand, not to a profile given in its place.
    length = _seconds(duration) or (None if profile else settings.duration)
    source, findings = profile or settings.profile, list[Finding]()
    refuse_too_long(plant, length or 0.0)
    total = sum(consumer.flow for consumer in sharing(plant, settings))
    if isinstance(source, Demand):
        whole = source
    elif source:
        whole, findings = read_profile(source, plant, date_order or settings.date_order)
    elif shared := [kind for kind in settings.day if kind.consumer is None]:
        whole = Demand(*by_day_types(shared, total, length or 7 * DAY), duration=length or 7 * DAY)
    else:
        whole = Demand([0], [total], duration=length or 7 * DAY)
        if not (length or settings.day or "hours_per_year" in settings.model_fields_set):
            findings.append(Finding("assumed-demand", "info", "simulation", _ASSUMED))
    if length and length > whole.duration * (1 + 1e-9):
        message = f"is longer than the profile's {whole.duration / HOUR:.4g} h; shorten or drop it"
        raise InputError.at(plant.path, "duration", message)
    demand = Demand(
        whole.times,
        whole.flows,
        duration=length or whole.duration,
        start=whole.start,
        pressure=whole.pressure or settings.demand_pressure,
        consumers=whole.consumers,
    )
    return demand, findings


def _seconds(duration: str | float | None) -> float | None:
    if duration is None:
        return None
    try:
        return parse(duration if isinstance(duration, str) else f"{duration} s", Period)
    except ValueError as error:
        raise InputError(Problem(str(error), place="--duration")) from None


def read_profile(
    path: str | PathLike[str], plant: Plant, date_order: str | None = None
) -> tuple[Demand, list[Finding]]:
    """A log of flows, put in order, with what was amiss in it."""
    log = read_log_file(path, plant, date_order)
    own = _consumers_columns(log, plant)
    total = _total_column(log, plant, list(own.values()))
    columns = [*own.values(), *([total] if total else [])]
    flows = np.array([log.read(column) for column in columns])
    known = ~np.isnan(flows).all(axis=0)
    seconds = log.times[known]
    if len(seconds) < 2:
        raise log.error(columns[0], "needs flows at two times at least; add rows")
    held = [_held(values) for values in flows[:, known]]
    settings = plant.section("simulation", Simulation) or Simulation()
    others = sharing(plant, settings, list(own))
    if not total:
        held.append(np.full(len(seconds), sum(consumer.flow for consumer in others)))
    start = log.start and log.start + timedelta(seconds=seconds[0])
    findings, steps = log.findings(), np.diff(seconds)
    findings += _who_draws(log, plant, own, total, [consumer.name for consumer in others])
    if (gaps := steps[steps > _GAP * np.median(steps)]).size:
        text = "The last flow is held through gaps in the log: {n}, of {time:hours} in all."
        message = say(text, n=gaps.size, time=float(gaps.sum()))
        findings.append(Finding("gaps", "warning", log.path.name, message))
    consumers = dict(zip(own, held, strict=False))
    return Demand(seconds, held[-1], start=start, consumers=consumers), findings


def _held(flows: Array) -> Array:
    """Each gap takes the flow before it, and a gap at the start the first flow."""
    known = np.flatnonzero(~np.isnan(flows))
    return np.asarray(flows[known[np.maximum(np.cumsum(~np.isnan(flows)) - 1, 0)]])


def _label(column: Column) -> str:
    """Its title without the unit."""
    return re.split(r"\s*[(\[]", column.title.strip())[0]


def _consumers_columns(log: LogFile, plant: Plant) -> dict[str, Column]:
    """The flow columns that are titled with a consumer's name, by that name."""
    flows = [c for c in log.columns if c.measured in (Measured.FLOW, None)]
    found: dict[str, Column] = {}
    for consumer in plant.consumers:
        names = consumer.name, f"{consumer.name} flow", f"flow {consumer.name}"
        mine = [c for c in flows if _label(c) == consumer.name]
        mine = mine or [c for c in flows if any(map(c.is_named, names))]
        if len(mine := [c for c in mine if not c.is_amount] or mine) > 1:
            message = f'has several columns for "{consumer.name}": {titles(mine)}; drop one'
            raise log.error(None, message)
        if mine and mine[0] not in found.values():
            found[consumer.name] = mine[0]
    return found


def _total_column(log: LogFile, plant: Plant, taken: Sequence[Column]) -> Column | None:
    """Raises InputError for a column that is meant for a consumer, and names none."""
    names = [consumer.name for consumer in plant.consumers]
    flows = log.columns_of(Measured.FLOW) or ([] if taken else list(log.columns))
    flows = [column for column in flows if column not in taken]
    named = [c for name in _FLOW_NAMES for c in flows if c.is_named(name)]
    likely = [c for c in flows if re.search("(?i)flow|demand|consumption", c.title)]
    total = (named or means_first(likely or flows))[: 1 if named else None]
    strays = [c for c in means_first(flows) if c not in named and not _TOTAL.search(c.title)]
    for column in strays if len(names) > 1 or taken else ():
        if taken or closest(_label(column), names):
            cure = 'The total of the other consumers is headed "flow"'
            message = f"{unknown('consumer', _label(column), names)}. {cure}".replace("?.", "?")
            raise log.error(column, message)
    if len(total) == 1 or (taken and not total):
        return total[0] if total else None
    message = (
        'needs one column of the total flow, headed like "flow (m3/min FAD)", or columns headed '
        f"with the consumers' names ({listed(names) or 'there are none'})"
    )
    raise log.error(None, f"{message}. Its columns are {titles(log.columns) or 'only times'}")


def _who_draws(
    log: LogFile,
    plant: Plant,
    own: Mapping[str, Column],
    total: Column | None,
    others: Sequence[str],
) -> Iterator[Finding]:
    """Says who shares the total, where that is not all consumers."""
    apart = [c.name for c in plant.consumers if c.flow >= 0 and c.name not in others]
    if total and apart and others:
        text = (
            f"The column {titles([total])} is shared among {listed(others)}. The demand of "
            f"{listed(apart)} is added to it; take that out of the column if the meter saw it."
        )
        yield Finding("shared-demand", "info", log.path.name, text)
    elif own and others:
        text = f"With no column, the stated flow is taken for {listed(others)}."
        yield Finding("shared-demand", "info", log.path.name, text)
    elif total and len(others) > 1 and not _TOTAL.search(total.title):
        text = (
            f"The column {titles([total])} names no consumer, so it is taken as the total of "
            f'{listed(others)}. Head it with a consumer\'s name, or with "flow" if it is the total.'
        )
        yield Finding("column-taken-as-total", "warning", log.path.name, text)

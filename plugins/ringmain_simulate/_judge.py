"""Whether a run serves its consumers."""

from ringmain.report import Finding
from ringmain_simulate._air import worst_air
from ringmain_simulate._causes import reasons
from ringmain_simulate._consumers import by_margin, consumer_findings, consumer_rows
from ringmain_simulate._engine._findings import station_findings
from ringmain_simulate._engine._run import Run
from ringmain_simulate._result import ConsumerRow


def judge(
    run: Run, *, all_causes: bool = False
) -> tuple[tuple[ConsumerRow, ...], tuple[Finding, ...]]:
    """What each consumer got, and the findings of `simulate` that can fail a plant, among others.

    To find a cause, a part of the run is repeated. So only a consumer that fails gets one, unless
    `all_causes` is set.
    """
    fails = run.consumer_lowest < run.graph.min_pressures
    ranked = [i for i in by_margin(run) if all_causes or fails[i] or run.consumer_unmet[i]]
    why = reasons(run, ranked) if ranked else {}
    airs, spoilt = worst_air(run)
    rows = tuple(consumer_rows(run, why, airs))
    unserved = consumer_findings(run, rows, {index: why[index] for index in ranked})
    return rows, (*station_findings(run), *unserved, *spoilt)

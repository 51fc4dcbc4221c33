"""Puts a completed plant to the one test: as it stands, and with its bursts at their worst."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ringmain.commands import Progress
from ringmain.network import Network
from ringmain.plant import Plant
from ringmain.report import Finding, say
from ringmain_simulate.engine import doubts, station_findings
from ringmain_simulate.parallel import in_parallel
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._bursts._draws import Burst
from ringmain_sizing._bursts._trials import longest_run, worst_timings
from ringmain_sizing._pipes._piping import demands
from ringmain_sizing._rows import ConsumerRow
from ringmain_verify import Verification, verify

_OWN_CONCERNS = frozenset({"bursts", "thin-reserve", "high-velocity"})
"""Advice of a check on matters that the brief has settled."""
_AT_ANOTHER_MOMENT = "unlucky-timing"
"""The warning of a run that passes, but not with its bursts elsewhere in the compressors' cycle."""
_PASSED_ON = frozenset({"short-cycling", "fast-dip"})


@dataclass(frozen=True)
class Proof:
    plant: Plant
    test: Verification
    """The test of the plant as its file describes it."""
    findings: tuple[Finding, ...]
    lowest: dict[str, float]
    """Each consumer's lowest pressure in the bursts; empty if none was simulated."""

    @property
    def faults(self) -> set[str]:
        """The codes of its errors."""
        return {finding.code for finding in self.findings if finding.severity == "error"}

    def consumers(self) -> Iterator[ConsumerRow]:
        for c in self.test.check.consumers if self.test.check else ():
            yield ConsumerRow(
                c.name, c.mass_flow_kg_s, c.pressure_pa, c.margin_pa, self.lowest.get(c.name),
                c.dew_point_k, c.quality,
            )  # fmt: skip


def steady_proof(plant: Plant, sizing: Sizing) -> Proof:
    """For a design that is already known to fail."""
    return _proof(plant, sizing, verify(plant, in_time=False), ())


def prove(
    plant: Plant, sizing: Sizing, bursts: Sequence[Burst], progress: Progress | None
) -> Proof:
    tests = [partial(verify, plant, duration=longest_run(plant, bursts), quick=True)]
    tests += [
        partial(verify, trial, duration=duration, steady=False)
        for trial, duration in worst_timings(plant, bursts)
    ]
    own, *trials = in_parallel(lambda test: test(), tests, progress)
    return _proof(plant, sizing, own, trials)


def _proof(
    plant: Plant, sizing: Sizing, own: Verification, trials: Sequence[Verification]
) -> Proof:
    """Where several runs find the same fault, it is given once."""
    timed: dict[tuple[str, str], Finding] = {}
    for finding in (f for trial in trials for f in _of_a_trial(trial) if own.run or own.ok):
        timed.setdefault((finding.code, finding.subject), finding)
    faults = {(fault.code, fault.subject) for fault in own.faults}
    advice = (
        finding
        for finding in (own.check.findings if own.check else ())
        if finding.code not in _OWN_CONCERNS and (finding.code, finding.subject) not in faults
    )
    shown = {key for key, finding in timed.items() if finding.severity == "error"}
    findings = [*(f for f in own.faults if (f.code, f.subject) not in shown), *advice]
    findings += [*(_with_leaks(plant, sizing) if own.ok else ()), *timed.values()]
    lowest: dict[str, float] = {}
    for served in (c for trial in trials if trial.run for c in (*trial.consumers, *own.consumers)):
        if served.pressure is not None:
            lowest[served.name] = min(served.pressure, lowest.get(served.name, served.pressure))
    return Proof(plant, own, tuple(findings), lowest)


def _of_a_trial(trial: Verification) -> Iterator[Finding]:
    found = list(trial.faults)
    for finding in (*station_findings(trial.run), *doubts(trial.run)) if trial.run else ():
        if finding.code == _AT_ANOTHER_MOMENT:
            found.append(replace(finding, severity="error"))
        elif finding.code in _PASSED_ON:
            found.append(finding)
    text = "Simulated with all bursts together: {why}" if trial.run else "{why}"
    return (replace(finding, message=say(text, why=finding.message)) for finding in found)


def _with_leaks(plant: Plant, sizing: Sizing) -> Iterator[Finding]:
    """Pipes are not sized for the leak allowance, which has no place in the network."""
    if not sizing.leak_allowance:
        return
    state = Network(plant).solve(demands(plant, (1 + sizing.growth) * (1 + sizing.leak_allowance)))
    pressures = state.consumer_pressures.tolist() if state.solved else []
    needs = [(c.min_pressure or 0.0, c.name) for c in plant.consumers]
    lack, name = max(
        ((n - p, c) for (n, c), p in zip(needs, pressures, strict=False)), default=(0, "")
    )
    if lack > 0:
        text = (
            "If the leaks of the leak allowance are at the consumers, its pressure is {lack:drop} "
            "too low. To size the pipes for leaks too, list them as [[leak]]."
        )
        yield Finding("thin-margin", "warning", name, say(text, lack=lack))

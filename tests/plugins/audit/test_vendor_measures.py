"""A plugin's own measure gets the pricing, the test and the range."""

import subprocess
import sys
from typing import ClassVar

import pytest
from pytest import approx

import ringmain
from ringmain.commands import Study
from ringmain.equipment import Kind
from ringmain.errors import InputError
from ringmain.plant import Change
from ringmain.plugins import Registry
from ringmain.spec import Spec
from ringmain_audit._conformance import RULES
from ringmain_audit.measures import Measure, Proposal

LEAKS = """
[simulation]
duration = "4 h"
[[leak]]
name = "Drain"\nnode = "tank"\nflow = "1 m3/min FAD"\npressure = "7.35 bar(g)"
[[leak]]
name = "Rest"\nnode = "tank"\nflow = "2 m3/min FAD"\npressure = "7.35 bar(g)"
"""


def measure_of(answer):
    class Vendors(Measure):
        kind: ClassVar[str] = "acme"

        def propose(self, audited):
            return answer(audited)

    return Vendors


def registry_with(*kinds, studies=()):
    class Plugin:
        @ringmain.hookimpl
        def ringmain_kinds(self):
            return kinds

        @ringmain.hookimpl
        def ringmain_commands(self):
            return studies

    return Registry({"acme": Plugin()})


def audited(bench, proposal, **log):
    text = bench.text(['"start-stop"'], more=f'{LEAKS}[[audit.measure]]\nkind = "acme"')
    registry = registry_with(measure_of(lambda _: proposal))
    return ringmain.audit(ringmain.loads(text, registry=registry), **log)


@pytest.mark.parametrize("logged", [False, True])
def test_drains_save_their_share_of_the_air(bench, logged):
    bench.record(bench.plant('"start-stop"'), [0.8] * 4, 300)
    proposal = Proposal(change=Change(remove={"leak": ["Drain"]}), summary="Drains.", cost=400)
    result = audited(bench, proposal, log=bench.log if logged else None)
    (row,), true = result.measures, result.totals.yearly_energy_j / 12
    assert row.yearly_energy_saved_j == approx(true, rel=0.02)
    assert row.yearly_energy_saved_low_j < true < row.yearly_energy_saved_high_j
    assert (row.name, row.cost) == ("Acme", 400)


def test_an_unsafe_change_is_refused(bench):
    lower = {"compressor": {"C1": {"load": "5 bar(g)", "unload": "5.7 bar(g)"}}}
    result = audited(bench, Proposal(change=Change(set=lower)))
    assert (result.ok, result.measures[0].outcome) == (False, "starves")


@pytest.mark.parametrize(
    ("proposal", "words"),
    [
        (Change(), "returns no Proposal"),
        (Proposal(change=Change(remove={"leak": ["Drian"]})), 'did you mean "Drain"'),
        (Proposal(uses={"Wroks": 0.5}), 'did you mean "Works"'),
    ],
)
def test_a_plugins_mistake_names_the_measure(bench, proposal, words):
    with pytest.raises(InputError, match=f"measure 1.*{words}"):
        audited(bench, proposal)


COSTS = iter(range(100))


@pytest.mark.parametrize(
    ("rule", "answer"),
    [
        ("gives-a-valid-change", lambda _: Proposal(change=Change(set={"site": {"pressure": 1}}))),
        ("says-what-it-does", lambda _: Proposal(added_power=1.0)),
        ("keeps-no-memory", lambda _: Proposal(cost=next(COSTS))),
    ],
)
def test_the_kit_finds_a_wrong_measure(rule, answer):
    with pytest.raises(AssertionError):
        next(each for each in RULES if each.name == rule).run(measure_of(answer)())


class Own(Kind):
    family: ClassVar[str] = "audit-measure"
    default_kind: ClassVar[str] = "sequence"


class OwnSequence(Own):
    kind: ClassVar[str] = "sequence"


class OwnTable(Spec):
    measure: Own


def test_a_plugin_keeps_its_own_family_of_the_same_name(bench):
    study = Study(
        name="acme",
        help="?",
        example="ringmain acme a.toml",
        run=print,
        sections={"acme": OwnTable},
    )
    text = bench.text(more='[acme]\nmeasure = "sequence"\n[[audit.measure]]\nkind = "sequence"')
    plant = ringmain.loads(text, registry=registry_with(OwnSequence, studies=[study]))
    assert isinstance(plant.sections["acme"].measure, OwnSequence)
    assert isinstance(plant.sections["audit"].measure[0], Measure)


def test_the_scaffold_passes_its_own_tests(run, in_scratch, tmp_path):
    assert run("plugin", "new", "acme", "--measure").code == 0
    info = tmp_path / "acme" / "ringmain_acme-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: ringmain-acme\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[ringmain]\nacme = ringmain_acme\n")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    done = subprocess.run(command, cwd=tmp_path / "acme", capture_output=True, text=True)
    assert "7 passed" in done.stdout, done.stdout

"""Each hook is documented, and its example in the manual works as an installed plugin."""

import math
import re
import shutil
from pathlib import Path

import pytest

import ringmain
from ringmain.plugins import HOOKS, Registry
from ringmain.testing import checks

PAGE = (Path(__file__).parents[3] / "docs" / "hooks.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"(?ms)^## `(\w+)`\n(.*?)(?=^## |\Z)", PAGE))
PIPE = 'diameter = "50 mm"\nroughness = "0.05 mm"\n'


def example(hook):
    return re.search(r"(?s)```python\n(.*?)```", SECTIONS[hook])[1]


def test_the_page_has_every_hook_and_no_other():
    assert list(SECTIONS) == list(HOOKS)


@pytest.mark.parametrize("hook", HOOKS)
def test_every_hook_has_an_example_and_a_test(hook):
    assert f"def {hook}(" in example(hook)
    assert callable(globals().get(f"test_{hook}")), f"add test_{hook} to this file"


def test_the_page_has_every_interface():
    from ringmain.catalogue import INTERFACES

    for interface in (*INTERFACES.values(), ringmain.Control):
        (row,) = re.findall(rf"(?m)^\|[^|]*`{interface.__name__}`.*", SECTIONS["ringmain_kinds"])
        assert all(f"`{method}`" in row for method in interface.__abstractmethods__)


def test_ringmain_kinds(install, run, plant_file):
    folder = install("acme", example("ringmain_kinds"))

    def drop(keys):
        return run("check", plant_file(PIPE + keys), "--format", "json").json["pipes"][0]

    outlet = drop('fittings = [{ kind = "acme-outlet", into = "100 mm" }]')
    assert outlet["pressure_drop_pa"] == pytest.approx(drop("k = 0.5625")["pressure_drop_pa"])

    unchecked = run("plugin", "check", "acme", "--format", "json")
    assert (unchecked.code, unchecked.json["findings"][0]["code"]) == (1, "has-sample")
    sample = 'format = 1\n[[fitting]]\nkind = "acme-outlet"\ninto = "400 mm"\n'
    (folder / "samples.toml").write_text(sample)
    assert run("plugin", "check", "acme").code == 0
    (folder / "samples.toml").write_text(sample.replace("into", "onto"))
    assert 'mean "into"' in " ".join(run("plugin", "check", "acme").out.split())
    (folder / "samples.toml").write_text(sample + 'requires = "no_such_library"')
    assert "1 skipped" in run("plugin", "check", "acme").out


def test_ringmain_gases(install, run, plant_file):
    install("acme", example("ringmain_gases"))
    path = plant_file(more='[gas]\nmodel = "acme-argon"')
    (pipe,) = run("check", path, "--format", "json").json["pipes"]
    assert pipe["reynolds"] == pytest.approx(4 * 0.1 / (math.pi * 0.05 * 2.2e-5))
    assert run("plugin", "check", "acme").code == 0
    assert "acme-argon" in run("schema", "plant").out


def test_ringmain_friction_laws(install, run, plant_file):
    install("acme", example("ringmain_friction_laws"))
    path = plant_file(more='[network]\nfriction = "acme-altshul"')
    (pipe,) = run("check", path, "--format", "json").json["pipes"]
    assert pipe["friction_factor"] == pytest.approx(0.11 * (1e-3 + 68 / pipe["reynolds"]) ** 0.25)
    assert run("plugin", "check", "acme").code == 0


def test_ringmain_catalogues(install, run, examples):
    shutil.copy(examples / "acme.toml", install("acme", example("ringmain_catalogues")))
    assert "acme/S 75" in run("catalogue", "list", "acme").out
    assert run("plugin", "check", "acme").code == 0


def test_ringmain_commands(install, run, plant_file):
    install("acme", example("ringmain_commands"))
    answer = run("takeoff", plant_file(), "--spare", 10, "--format", "json").json
    assert answer["length_m"] == pytest.approx(110)
    assert ringmain.takeoff(ringmain.load(plant_file())).length_m == 100
    assert run("plugin", "check", "acme").code == 0


def test_ringmain_advisers(install, run, examples):
    install("acme", example("ringmain_advisers"))
    assert "Make a survey" in run("check", examples / "long-hose.toml").out


def test_ringmain_outputs(install, run, plant_file):
    install("acme", example("ringmain_outputs"))
    assert run("check", plant_file(), "--summary", "a.txt").code == 0
    assert Path("a.txt").read_text() == "Check: passes\n"
    assert "must end in .txt" in run("check", plant_file(), "--summary", "a.csv").err
    assert run("plugin", "check", "acme").code == 0


def test_ringmain_checks(install, run):
    install("acme", example("ringmain_checks"))
    vessel = Registry().kinds("receiver")["vessel"](volume=1.0)
    (check,) = (c for c in checks(vessel, registry=Registry()) if c.name == "acme-is-rated")
    with pytest.raises(AssertionError, match="Give its max_pressure"):
        check()
    assert "acme-is-rated" in run("plugin", "check", "vessel").out

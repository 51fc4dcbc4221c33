"""Plants and results survive a pickle, as a pool of processes needs."""

import pickle
import subprocess
import sys
from importlib.metadata import version

import pytest

import ringmain
import ringmain_gases
from ringmain.catalogue import Library
from ringmain.equipment import Pipe
from ringmain.plugins import Registry
from ringmain.report.text import as_text
from tools.examples import EXAMPLES, study_of

STUDIED = {path.stem: path for path in EXAMPLES if study_of(path)}
ONE_OF_EACH = {study_of(path): path for path in STUDIED.values()}


def again(value):
    return pickle.loads(pickle.dumps(value))


def test_every_example_equals_its_pickle():
    plants = [ringmain.load(path) for path in STUDIED.values()]
    for plant, copy in zip(plants, again(plants), strict=True):
        assert copy == plant and copy.to_dict() == plant.to_dict()


@pytest.mark.parametrize("study", ONE_OF_EACH)
def test_a_study_gives_the_same_result_which_pickles_too(study):
    plant, run = ringmain.load(ONE_OF_EACH[study]), getattr(ringmain, study)
    result = run(plant)
    expected, plots, us = result.to_dict(), result.plots(), result.basis.display("us")
    copy = again(result)
    assert copy.to_dict() == expected == run(again(plant)).to_dict()
    assert [p.title for p in copy.plots()] == [p.title for p in again(plots)]
    said = [[as_text(f.message, us) for f in each.findings] for each in (copy, result)]
    assert said[0] == said[1]


@pytest.mark.parametrize("model", ["papay", "coolprop"])
def test_a_mixed_gas_is_still_the_same_gas(model):
    gas = {"model": model, "composition": {"methane": 95, "ethane": 5}}
    plant = ringmain.Plant.from_dict({"format": 1, "gas": gas})
    density = plant.gas.density(5e5, 290.0)
    assert again(plant) == plant and again(plant).gas.density(5e5, 290.0) == density


def test_a_fresh_process_needs_none_of_the_plants_files(examples, tmp_path):
    own = tmp_path / "own.toml"
    pipes = (f'{{ name = "{d}", diameter = "{d} mm", roughness = "0.01 mm" }}' for d in (8, 16))
    own.write_text(f'format = 1\nname = "own"\nsource = "Test"\npipe = [{", ".join(pipes)}]')
    change = {"catalogues": ["generic", own], "pipe": {"Hose": {"model": "own/8"}}}
    plant = ringmain.load(examples / "long-hose.toml").changed(set=change)
    sent, expected = pickle.dumps(plant), ringmain.check(plant).to_dict()
    own.unlink()
    code = (
        "import pickle, sys, ringmain\n"
        "pickle.dump(ringmain.check(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)"
    )
    done = subprocess.run([sys.executable, "-c", code], input=sent, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert pickle.loads(done.stdout).to_dict() == expected
    assert "own/16" in str(expected["cures"])


def test_a_registry_keeps_its_own_plugins():
    registry = again(Registry({"mine": ringmain_gases}, installed=False))
    assert list(registry.origins) == ["mine"] and "air" in registry.gases()


def test_a_model_is_one_object_before_and_after():
    library, model = Library(), "steel-en10255/DN25"
    library, pipe = again((library, library.build(Pipe, model)))
    assert library.build(Pipe, model) is pipe
    assert pipe == Pipe.model_validate({"model": model})


def test_the_version_is_that_of_the_distribution():
    assert ringmain.__version__ == version("ringmain")

"""Fixtures that every test may use."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ringmain.cli import main

pytest_plugins = [
    f"fixtures.{name}" for name in ("commands", "plants", "results", "stations", "whole_plants")
]

settings.register_profile(
    "ringmain",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("ringmain")


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys, monkeypatch):
    """Run the command line in this process, at 80 columns: `run("check", path)`."""
    monkeypatch.setenv("COLUMNS", "80")

    def call(*words):
        code = main([str(word) for word in words])
        out, err = capsys.readouterr()
        assert "This is a fault in Ringmain" not in err, err
        return Run(code, out, err)

    return call


@pytest.fixture(scope="session")
def seeds():
    """`seeds(10, 200)`: the first 10 seeds, or under `make thorough` all 200."""
    thorough = bool(os.environ.get("RINGMAIN_THOROUGH"))
    return lambda quick, full: range(full if thorough else quick)


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[1] / "docs" / "examples"


@pytest.fixture(scope="session")
def reference_data():
    """The folder of outside data; the test is skipped without it."""
    folder = os.environ.get("RINGMAIN_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("RINGMAIN_REFERENCE_DATA does not name the folder of outside data")
    return Path(folder)

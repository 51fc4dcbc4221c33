import pytest

from ringmain_cures import _advisers


@pytest.fixture(autouse=True)
def _no_cures(monkeypatch):
    """These tests are about the run itself. Each search for cures would take many more runs."""
    monkeypatch.setattr(_advisers, "for_simulate", lambda result, run, progress: result)

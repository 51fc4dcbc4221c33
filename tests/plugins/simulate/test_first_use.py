"""The compiled loop: who loads it, what happens without a cache, progress and Ctrl-C."""

import logging
import subprocess
import sys

import pytest

import ringmain
from ringmain_simulate._engine._kernel import _entry


def test_check_and_help_never_import_numba(examples):
    code = (
        "import sys; from ringmain.cli import main\n"
        f"main(['check', {str(examples / 'works-week.toml')!r}]); main(['--help'])\n"
        "main(['simulate', '--help']); sys.exit('numba' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr


def test_it_compiles_and_says_so_where_no_cache_can_be_written(
    simulated, screw, monkeypatch, caplog
):
    from numba.core.caching import CacheImpl

    cached = simulated(screw(), duration="1 h")
    monkeypatch.setattr(_entry, "_built", [])
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])  # As when no folder can be written.
    caplog.clear()
    with caplog.at_level(logging.WARNING, "ringmain"):
        assert simulated(screw(), duration="1 h").energy_j == pytest.approx(cached.energy_j)
    (notice,) = caplog.messages
    assert "Compiling" in notice and "NUMBA_CACHE_DIR" in notice


def test_a_long_run_shows_progress_and_can_be_stopped(plant_text, screw):
    plant, shares = ringmain.loads(plant_text(screw())), []

    def progress(done, total):
        shares.append(done / total)
        if len(shares) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ringmain.simulate(plant, duration="700 d", progress=progress)
    assert 0 < shares[0] < shares[-1] < 0.1

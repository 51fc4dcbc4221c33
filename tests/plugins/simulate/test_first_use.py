"""The compiled loop: who loads it, what happens without a cache, progress and Ctrl-C."""

import json
import logging
import os
import subprocess
import sys

import numba
import numpy as np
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


@numba.njit
def _mark(model, until, attempts):
    """It stands for the loop, which takes long to compile."""
    model[0] = until


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_replaced(monkeypatch, tmp_path, caplog, suffix):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(_entry, "advance", _mark)

    def notices():
        caplog.clear()
        _entry._build(model := np.zeros(1))(model, 7.0, 1)
        assert model[0] == 7
        return caplog.messages

    assert notices() == [_entry._FIRST]
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:50])
    assert notices() == [_entry._FIRST]
    assert notices() == []


def test_without_the_compiler_it_gives_the_same_result(examples):
    path = examples / "starter.toml"
    words = ["-m", "ringmain", "simulate", path, "--duration", "3 min", "--format", "json"]
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, *words], env=env, capture_output=True, text=True)
    assert len(done.stderr.splitlines()) == 1 and "NUMBA_DISABLE_JIT" in done.stderr
    compiled = ringmain.simulate(ringmain.load(path), duration="3 min")
    assert json.loads(done.stdout)["energy_j"] == pytest.approx(compiled.energy_j, rel=1e-6)


def test_several_threads_may_start_at_once(examples):
    code = """
import gc, sys, ringmain
from concurrent.futures import ThreadPoolExecutor
def energy(_):
    return ringmain.simulate(ringmain.load(sys.argv[1]), duration="1 h").energy_j
before = gc.get_threshold(), sys.stdout
with ThreadPoolExecutor(4) as pool:
    assert set(pool.map(energy, range(4))) == {energy(0)}
assert (gc.get_threshold(), sys.stdout) == before
"""
    words = [sys.executable, "-c", code, examples / "starter.toml"]
    done = subprocess.run(words, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr

"""What reaches standard output and error, and the exit status when nothing can."""

import io
import os
import subprocess
import sys

import pytest

from ringmain.cli import main

NARROW = 'diameter = "5 mm"\nroughness = "0.05 mm"'


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("check plant.toml", 1),
        ("check plant.toml --format json", 1),
        ("check missing.toml", 2),
        ("chek", 2),
        ("--help", 0),
        ("init --list", 0),
    ],
)
def test_a_closed_pipe_leaves_the_status_alone(monkeypatch, plant_file, line, status):
    plant_file(NARROW)
    reader, writer = os.pipe()
    os.close(reader)
    out, err = os.fdopen(writer, "w"), os.fdopen(os.dup(writer), "w")
    with out, err, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        assert main(line.split()) == status


def test_no_output_at_all_is_no_fault(monkeypatch, plant_file):
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["check", str(plant_file())]) == 0


def test_a_doubt_about_a_file_is_one_plain_line(run, plant_file):
    path = plant_file(more='name = "Épée"')
    path.write_bytes(path.read_text(encoding="utf-8").encode("cp1252"))
    done = run("check", path, "--format", "json")
    (line,) = done.err.splitlines()
    assert done.json["ok"] and line.startswith("warning: ") and '"Épée"' in line


def test_a_plugin_that_prints_does_not_spoil_json(run, install, plant_file):
    install("loud", "print('hello')")
    done = run("check", plant_file(), "--format", "json")
    assert done.json["ok"] and "hello" in done.err


def test_only_the_likely_broken_plugin_is_blamed(run, install, plant_file):
    install("acme", "import no_such_library")
    install("other", "1 / 0")
    done = run("check", plant_file('model = "acme/P"'))
    assert done.code == 2 and "no_such_library" in done.err and '"other"' not in done.err


def test_a_table_whose_model_cannot_be_imported_is_no_crash(run, install, plant_file):
    source = """
        import ringmain.commands as c, ringmain
        @ringmain.hookimpl
        def ringmain_commands():
            return [c.Study(name="z", help="", example="", run="a:b", sections={"z": "gone:Z"})]
    """
    install("acme", source)
    done = run("check", plant_file(more="[z]"))
    assert done.code == 2 and "plugin failed to load gone:Z" in done.err


def test_an_error_spells_a_name_that_the_stream_cannot_hold(monkeypatch, plant_file):
    path = plant_file(more='[[consumer]]\nname = "É冲压"\nnode = "b"\nflow = "much"')
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stderr", stream)
    assert main(["check", str(path)]) == 2
    assert r'"É\u51b2\u538b"' in stream.buffer.getvalue().decode("cp1252")
    assert stream.errors == "strict"


def test_main_leaves_the_callers_process_as_it_was(plant_file):
    code = """
import gc, os, signal, sys
from ringmain.cli import main
def state():
    return gc.get_threshold(), dict(os.environ), signal.getsignal(signal.SIGINT), sys.stdout.errors
signal.signal(signal.SIGINT, signal.default_int_handler)
before = state()
assert main() == 0 and state() == before
"""
    words = [sys.executable, "-c", code, "check", plant_file()]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

"""A result in a notebook, and a command that a notebook starts."""

import os
import re
import subprocess
import sys

import matplotlib
import pytest
from matplotlib.text import Text

import ringmain
from ringmain_pages import draw


@pytest.fixture
def result(examples):
    return ringmain.check(ringmain.load(examples / "starter.toml"))


def test_a_cell_shows_the_report_and_styles_nothing_else(result):
    cell = result._repr_html_()
    assert "Paint booth" in cell and "<table" in cell and "<svg" in cell
    assert not re.search("<(html|head|body|meta|pre)[ >]", cell)
    style = re.sub(r"/\*.*?\*/", "", "".join(re.findall("<style.*?>(.*?)</style>", cell, re.S)))
    selectors = ",".join(re.findall(r"([^{}]*)\{", style)).split(",")
    assert {selector.split()[0] for selector in selectors} == {".ringmain"}


def test_figures_are_drawn_in_our_style_and_leave_the_callers_alone(result):
    with matplotlib.rc_context({"font.size": 30}):
        before = dict(matplotlib.rcParams.copy())
        figures = draw(result, "us")
        assert all(figure._repr_png_().startswith(b"\x89PNG") for figure in figures)
        assert dict(matplotlib.rcParams.copy()) == before
        texts = [text for figure in figures for text in figure.findobj(Text) if text.get_text()]
    assert len(figures) == len(result.plots()) > 0
    assert any("psig" in text.get_text() for text in texts)
    assert max(text.get_fontsize() for text in texts) < 12


@pytest.mark.parametrize(("backend", "kept"), [("inline", ""), ("pdf", "pdf")])
def test_a_plot_needs_no_backend(examples, tmp_path, backend, kept):
    code = (
        "import os, sys; from ringmain.cli import main; status = main(); import matplotlib\n"
        f"assert os.environ['MPLBACKEND'] == {backend!r}\n"
        f"assert not {kept!r} or matplotlib.get_backend() == {kept!r}; sys.exit(status)"
    )
    words = ["check", examples / "starter.toml", "--plot", tmp_path / "a.svg"]
    env = os.environ | {"MPLBACKEND": backend}
    done = subprocess.run([sys.executable, "-c", code, *words], env=env, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert "<svg" in (tmp_path / "a.svg").read_text(encoding="utf-8")

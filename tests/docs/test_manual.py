"""Every command, Python block and link of the manual works."""

import re
import shlex
import shutil

import pytest
import tomli

from tools.source import ROOT

MANUAL = sorted(ROOT.glob("docs/**/*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.M | re.S)


def text_of(page):
    return page.read_text(encoding="utf-8")


def replay(run, block):
    """Run a block's commands. One that fails must show it, and shown lines must be printed."""
    for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.M):
        program, *words = shlex.split(command)
        assert program == "ringmain", f"put other commands in a sh block: {command}"
        done = run(*words)
        assert done.code == (1 if "FAILS" in shown else 0), (command, done.err or done.out)
        printed = iter(line.rstrip() for line in done.out.splitlines())
        for line in shown.splitlines():
            assert line in ("...", "") or line in printed, (command, line, done.out)
        if not {"--format", "--table", "schema"} & set(words):
            assert max(map(len, done.out.splitlines())) <= 80, command


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda p: p.name
)
def test_the_page_runs(page, run, examples, tmp_path, monkeypatch):
    shutil.copytree(examples, tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "manual"}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "console":
            replay(run, block)
        else:
            exec(compile(block, page.name, "exec"), names)
            run("--version")  # takes what the block printed


def anchors(page):
    titles = re.findall(r"^#+ (.*)", text_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text_of(page), flags=re.S)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), (path, anchor)


def test_the_contents_list_every_page():
    listed = re.findall(r"\]\((.*?)\)", text_of(ROOT / "docs" / "index.md"))
    pages = {page.relative_to(ROOT / "docs").as_posix() for page in MANUAL}
    assert pages - set(listed) == {"index.md"}


def test_the_architecture_names_every_folder():
    page = text_of(ROOT / "docs" / "architecture.md")
    folders = [path.parent for path in ROOT.glob("[cp]*/ringmain*/**/__init__.py")]
    names = {folder.name.removeprefix("ringmain_") for folder in folders}
    assert [name for name in sorted(names) if not re.search(rf"\b{name}[/`]", page)] == []


def test_the_architecture_draws_the_layers_that_are_enforced():
    settings = tomli.loads(text_of(ROOT / "pyproject.toml"))
    layers = settings["tool"]["importlinter"]["contracts"][0]["layers"]
    drawing = text_of(ROOT / "docs" / "architecture.md").split("```text\n")[1].split("```")[0]
    drawn = re.findall(r"^ *[│↓] +(\w+/?(?: \| \w+/?)?)  ", drawing, re.M)
    assert [name.replace("/", "") for name in drawn] == layers[1:]

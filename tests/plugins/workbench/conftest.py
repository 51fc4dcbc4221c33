"""The editor in this process for its rules, and in its own with a browser for whole jobs."""

import os
from contextlib import ExitStack

import pytest
from fixtures.editor import CHROMIUM, PATIENCE, chromium, open_page, serving

from ringmain.plugins import Registry
from ringmain_workbench._document import Document
from ringmain_workbench._queries import QUERIES
from ringmain_workbench._session import Session

LINE = """\
# A line to the shop.
format = 1
supply = [{ name = "Main", node = "room", pressure = "7 bar(g)" }]  # from next door
node = [{ name = "room", x = "0 m", y = "0 m" }, { name = "shop", x = "40 m", y = "0 m" }]

[[pipe]]
name = "Line"  # the old one
from = "room"
to = "shop"
model = "steel-en10255/DN25"

[[consumer]]
name = "Shop"
node = "shop"
flow = "1 m3/min FAD"
min_pressure = "6 bar(g)"
"""


class Editor:
    """One tab, without the page."""

    def __init__(self, session):
        self.session, self.document = session, session.document
        self.look()

    def ask(self, query, **question):
        return QUERIES[query](self.session, question)

    def look(self):
        self.state = self.ask("state")["state"]
        return self.state

    def do(self, what, **details):
        answer = self.ask("act", do=what, revision=self.state["revision"], **details)
        self.state = answer["state"]
        return answer

    def fields(self, *way):
        """The fields of the form that holds `way`, by their ways."""
        top = list(way[: 2 if way[0] in self.document.current.rows else 1])
        found = self.ask("form", ways=[top])["forms"]
        for field in found:
            found += field.get("fields", []) + field.get("items", [])
        return {tuple(field["way"]): field for field in found}

    def type(self, *way, text):
        takes = self.fields(*way)[way]["takes"]
        return self.do("fill", entries=[{"way": list(way), "text": text, "takes": takes}])

    @property
    def plant(self):
        return self.document.current.draft.plant()

    @property
    def text(self):
        return self.document.current.text


@pytest.fixture
def line(tmp_path):
    path = tmp_path / "works" / "plant.toml"
    path.parent.mkdir()
    path.write_text(LINE)
    return path


@pytest.fixture
def edit():
    """`edit(path)` starts the editor, and `edit(editor)` opens a second tab."""
    with ExitStack() as stack:

        def start(what):
            session = (
                what.session if isinstance(what, Editor) else Session(Document(what, Registry()))
            )
            stack.callback(session.close)
            return Editor(session)

        yield start


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        stop = pytest.fail if os.environ.get("RINGMAIN_REQUIRE_BROWSER") else pytest.skip
        stop("there is no chromium on the PATH, and RINGMAIN_CHROMIUM names none")
    with chromium() as started:
        yield started


@pytest.fixture
def visit(browser):
    """`visit(path)` runs `ringmain edit` and gives its page. An address opens another tab."""
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE)
    pages = []
    with ExitStack() as stack:

        def start(what, **environment):
            is_address = isinstance(what, str)
            address = what if is_address else stack.enter_context(serving(what, **environment))
            pages.append(open_page(browser, address))
            stack.callback(pages[-1].close)
            return pages[-1]

        yield start
    assert [fault for page in pages for fault in page.faults] == []

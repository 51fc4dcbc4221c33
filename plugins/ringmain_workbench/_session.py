"""One run of the editor: the document, the answer for it, and the processes that work on it."""

import threading
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from ringmain.errors import InputError
from ringmain.plant import Drawing
from ringmain_toolkit.authoring import plant_schema
from ringmain_workbench import _plans
from ringmain_workbench._document import Document
from ringmain_workbench._edits.keys import expanded, shown
from ringmain_workbench._edits.sketch import Sketch
from ringmain_workbench._forms import Forms
from ringmain_workbench._geometry import metres
from ringmain_workbench._live import Answer, Units
from ringmain_workbench._scene import Layout, loose_ends, scene
from ringmain_workbench._version import Row, Stamp, Version, name_of, stamps_of
from ringmain_workbench._worker import Worker

_SECONDS_FOR_A_FILE = 120


class Session:
    def __init__(self, document: Document) -> None:
        self.document, folder = document, document.folder.path
        self.lock = threading.RLock()
        """Held by whoever reads or changes the document."""
        self.layout = Layout()
        self.studies, self.advice = Worker(folder), Worker(folder)
        self.files = Worker(folder, _SECONDS_FOR_A_FILE)
        self.page = ("", b"")
        """The name of the last run of a study, and its report."""
        self.answer = lru_cache(maxsize=4)(Answer.of)
        self._picture = lru_cache(maxsize=1)(self._draw)

    @cached_property
    def schema(self) -> Row:
        return plant_schema(self.document.registry)

    def forms(self, version: Version) -> Forms:
        return Forms(self.schema, version)

    def sketch(self, version: Version) -> Sketch:
        return Sketch(version, self.layout.places(version))

    def plan(self) -> Drawing | None:
        """The `[drawing]` table, which may be sound while the rest of the file is not."""
        keys = expanded(self.document.current.tables.get("drawing"))
        if not isinstance(name := keys.get("plan"), str):
            return None
        page = keys.get("page")
        return Drawing.model_construct(
            plan=self.document.folder.path / name.replace("\\", "/"),
            width=metres(keys.get("width")),
            x=metres(keys.get("x")) or 0.0,
            y=metres(keys.get("y")) or 0.0,
            page=page if type(page) is int and page > 0 else 1,
        )

    def picture(self, path: Path, page: int = 1) -> _plans.Picture:
        self.document.folder.named(str(path))
        return self._picture(path, page, stamps_of([path])[path])

    def _draw(self, path: Path, page: int, stamp: Stamp) -> _plans.Picture:
        return self.files.call(_plans.picture, path, page)

    def state(self, units: Units) -> Row:
        """All that the browser shows without asking for more."""
        document, version = self.document, self.document.current
        answer, places = self.answer(version), self.layout.places(version)
        display, tables = answer.display(units), version.tables
        scenarios: Any = tables.get("scenario")
        return {
            "revision": document.revision,
            "version": version.number,
            "file": document.path.name,
            "name": shown(tables.get("name")),
            "unsaved": document.unsaved,
            "isNew": document.on_disk is None and not (document.past or document.future),
            "canUndo": bool(document.past),
            "canRedo": bool(document.future),
            "conflict": document.conflict is not None,
            "leftOver": bool(document.left_over),
            "readable": not version.errors,
            "tables": [key for key, value in tables.items() if value != []],
            "scenarios": [name_of(expanded(row).get("name")) for row in scenarios]
            if isinstance(scenarios, list)
            else [],
            "scene": scene(version, places, display),
            "loose": list(loose_ends(version, places, display)),
            "plan": self._plan_state(),
            "live": answer.to_dict(units),
        }

    def _plan_state(self) -> Row | None:
        if not (plan := self.plan()) or not plan.plan:
            return None
        return {
            "file": plan.plan.name,
            "key": f"{plan.plan.name} {plan.page} {stamps_of([plan.plan])[plan.plan]}",
            "x": plan.x,
            "y": plan.y,
            "width": plan.width or _plans.UNSCALED_WIDTH,
            "scaled": bool(plan.width),
        }

    def refresh(self) -> None:
        with self.lock:
            try:
                self.document.refresh()
            except InputError:  # Another program is writing the file. The next look will tell.
                return
            finally:
                self.document.back_up()

    def close(self) -> None:
        self.document.back_up()
        for worker in (self.studies, self.advice, self.files):
            worker.is_closed = True
            worker.stop()

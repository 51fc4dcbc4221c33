"""The server's answers. Each takes the session and what the browser sent, and gives JSON."""

import secrets
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from ringmain.errors import InputError, Problem, unknown
from ringmain.plant import ARRAYS, section_models
from ringmain_toolkit.authoring import example_titles
from ringmain_workbench import _studies
from ringmain_workbench._actions import carry_out
from ringmain_workbench._folder import MAX_UPLOAD, PLANS, TABLES
from ringmain_workbench._live import Units
from ringmain_workbench._logs import read_log
from ringmain_workbench._models import models
from ringmain_workbench._session import Session
from ringmain_workbench._version import Row

_STALE = "Another tab or program has changed the plant, so this was not done. Look at it again."
_FILTERS = ("flow", "max_flow", "pressure", "oil_free")


def _units(asked: Row) -> Units:
    return "us" if asked.get("units") == "us" else "metric"


def start(session: Session, asked: Row) -> Row:
    """What stays the same while the editor runs."""
    registry = session.document.registry
    own = {"format", "scenario", *ARRAYS}
    sections = section_models(registry)
    return {
        "studies": [_studies.describe(study) for study in registry.studies().values()],
        "downloads": _studies.downloads(registry),
        "examples": example_titles(),
        "elements": list(ARRAYS),
        "settings": [k for k in session.schema["properties"] if k not in own and k not in sections],
        "sections": list(sections),
        "plans": PLANS,
        "logs": TABLES,
        "maxUpload": MAX_UPLOAD,
        "faults": [str(fault) for fault in registry.faults()],
    }


def state(session: Session, asked: Row) -> Row:
    """The state, unless the browser has this revision already."""
    session.refresh()
    with session.lock:
        is_known = asked.get("revision") == session.document.revision
        return {} if is_known else {"state": session.state(_units(asked))}


def act(session: Session, asked: Row) -> Row:
    """An action counts only if it was meant for the revision that is current."""
    with session.lock:
        if asked["revision"] != session.document.revision:
            raise InputError(Problem(_STALE))
        outcome = carry_out(session, asked)
        return asdict(outcome) | {"state": session.state(_units(asked))}


def text(session: Session, asked: Row) -> Row:
    with session.lock:
        version = session.document.current
        return {"text": version.text, "version": version.number}


def form(session: Session, asked: Row) -> Row:
    with session.lock:
        version, ways = session.document.current, asked["ways"]
        forms, answer = session.forms(version), session.answer(version)
        is_element = len(ways) == 1 and len(ways[0]) == 2
        return {
            "forms": [] if version.errors else [forms.form(way) for way in ways],
            "figures": answer.figures(ways[0][0], ways[0][1], _units(asked)) if is_element else [],
            "files": session.document.folder.files(),
        }


def catalogue(session: Session, asked: Row) -> Row:
    with session.lock:
        listed = session.document.current.tables.get("catalogues")
    filters = {key: asked[key] for key in _FILTERS if asked.get(key)}
    return session.files.call(models, asked["family"], listed, filters, _units(asked))


def _sound_text(session: Session, *named: Any) -> tuple[str, int]:
    """The text for a worker, if neither it nor `named` leads out of the folder."""
    with session.lock:
        version = session.document.current
        if version.errors:
            raise InputError(*version.errors)
        session.document.folder.named([version.tables, *named])
        return version.text, version.number


def log(session: Session, asked: Row) -> Row:
    text, _ = _sound_text(session, asked["keys"])
    return session.files.call(read_log, text, session.document.path, asked["keys"])


def layers(session: Session, asked: Row) -> Row:
    plan = session.plan()
    return {"layers": session.picture(plan.plan, plan.page).layers if plan and plan.plan else {}}


def run(session: Session, asked: Row) -> Row:
    """A study with its report or, as `advice`, only its verdict and its changes."""
    studies, given = session.document.registry.studies(), asked.get("options", {})
    if (name := asked["study"]) not in studies:
        raise InputError(Problem(unknown("study", name, studies)))
    # An option may hold paths among other things, as in "compressor.map=a.csv,b.csv".
    words = [text.replace("=", ",").split(",") for texts in given.values() for text in texts]
    text, version = _sound_text(session, given, words)
    options, scenario = _studies.keywords(studies[name], given), asked.get("scenario", "")
    worker, key = (
        (session.advice, "") if asked.get("advice") else (session.studies, secrets.token_hex(8))
    )
    path, units = session.document.path, _units(asked)
    answer = worker.call(_studies.run, text, path, name, options, scenario, units, key)
    if key:
        session.page = key, answer.pop("page")
    return answer | {"key": key, "version": version, "study": name}


def progress(session: Session, asked: Row) -> Row:
    return {"share": session.studies.progress}


def cancel(session: Session, asked: Row) -> Row:
    (session.advice if asked.get("advice") else session.studies).stop()
    return {}


QUERIES: dict[str, Callable[[Session, Row], Row]] = {
    query.__name__: query
    for query in (start, state, act, text, form, catalogue, log, layers, run, progress, cancel)
}

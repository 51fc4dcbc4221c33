"""Any installed study, run as the command line runs it. The running is a `Worker`'s task."""

import json
from collections.abc import Mapping
from functools import cache
from inspect import signature
from pathlib import Path
from typing import Any

from ringmain.commands import Option, Study, resolve
from ringmain.errors import InputError, Problem, unknown
from ringmain.plant import loads
from ringmain.plugins import Registry
from ringmain.report import Display, Result
from ringmain.report.text import as_text
from ringmain_workbench._live import Units
from ringmain_workbench._version import Row, noting_warnings
from ringmain_workbench._worker import tell_progress

registry = cache(Registry)
_latest: dict[str, tuple[Result, Display]] = {}
"""The last result, by the name of its run. Its downloads are made when they are asked for."""


def _offered(study: Study) -> dict[str, Option]:
    """A click applies a change here, so the options that write it to a file are left out."""
    writes = any(option.writes for option in study.options)
    options = (o for o in study.options if not (o.writes or (writes and o.name == "apply")))
    return {option.name: option for option in options}


def describe(study: Study) -> Row:
    options = [
        {"name": name, "help": o.help, "type": o.type.__name__, "multiple": o.multiple}
        for name, o in _offered(study).items()
    ]
    return {"name": study.name, "help": study.help, "options": options, "tables": [*study.sections]}


def keywords(study: Study, given: Mapping[str, list[str]]) -> Row:
    """The arguments of a study's function, from the texts in its fields."""
    options, values = _offered(study), {}
    for name, texts in given.items():
        if (option := options.get(name)) is None:
            raise InputError(Problem(unknown("option", name, options)))
        try:
            read = [option.type(text) for text in texts]
        except ValueError:
            kind = "a whole number" if option.type is int else "a number"
            raise InputError(Problem(f"must be {kind}", place=name)) from None
        if read:
            values[name.replace("-", "_")] = read if option.multiple else read[0]
    return values


def downloads(installed: Registry) -> list[str]:
    """A file's name for each output, such as "plot.png"."""
    outputs = installed.outputs().values()
    names = [f"{o.name}{suffix}" for o in outputs for suffix in o.suffixes or [f".{o.name}"]]
    return list(dict.fromkeys([*names, "json.json"]))


def run(
    text: str, path: Path, name: str, options: Row, scenario: str, units: Units, key: str
) -> Row:
    """The verdict, the changes that the result offers and, with a `key` for the run, its page."""
    with noting_warnings() as notes:
        plant = loads(text, path.name, registry=registry())
        function = resolve(registry().studies()[name].run)
        supplied = {"progress": tell_progress, "force": False}
        wanted = {k: supplied[k] for k in supplied.keys() & signature(function).parameters}
        result = function(plant.with_scenario(scenario) if scenario else plant, **options, **wanted)
    display = result.basis.display(units)
    answer = {"ok": result.ok, "verdict": as_text(result.verdict(), display), "warnings": notes}
    answer["offers"] = [] if scenario else _offers(result, display)
    if key:
        _latest.clear()
        _latest[key] = result, display
        answer["page"] = download(key, "html.html")
    return answer


def _offers(result: Result, display: Display) -> list[Row]:
    data = result.to_dict()
    offers = []
    for key in ("cures", "additions"):
        rows: Any = getattr(result, key, None) or ()
        records = data.get(key) if isinstance(data.get(key), list) else []
        for number, record in enumerate(records or ()):
            if isinstance(record, dict) and isinstance(record.get("change"), dict):
                row = rows[number] if number < len(rows) else None
                summary = as_text(getattr(row, "summary", record.get("summary")), display)
                offers.append((record.get("rank") or 0, summary, record["change"]))
    if isinstance(data.get("change"), dict) and any(data["change"].values()):
        offers.append((0, "Put these choices in the plant.", data["change"]))
    ranked = sorted(offers, key=lambda offer: offer[0])
    return [{"summary": summary, "change": change} for _, summary, change in ranked]


def download(key: str, name: str) -> bytes:
    if key not in _latest:
        raise InputError(Problem("This result is no longer kept. Run the study again."))
    (result, display), kind = _latest[key], name.split(".")[0]
    if output := registry().outputs().get(kind):
        content = resolve(output.render)(result, display, Path(name))
    else:
        content = json.dumps(result.to_dict(), indent=1, allow_nan=False)
    if content is None:
        raise InputError(Problem(f"This result has nothing to {kind}."))
    return content.encode() if isinstance(content, str) else bytes(content)

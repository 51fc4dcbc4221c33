"""Opens a MEASUR export, and finds one compressed-air assessment in it."""

import gzip
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any, TypeVar
from unicodedata import category

from pydantic import BaseModel, ValidationError

from ringmain.errors import InputError, Problem, unknown
from ringmain.files import decode, read_bytes
from ringmain.report import listed
from ringmain_importers._measur._model import Assessment, Settings

_MOST_BYTES = 500_000_000
_LONGEST_NAME = 100
_AGAIN = "export the assessment from MEASUR again"
_Model = TypeVar("_Model", bound=BaseModel)


@dataclass(frozen=True)
class Export:
    """One assessment with its settings."""

    path: Path
    name: str
    assessment: Assessment
    settings: Settings
    others: tuple[str, ...]
    """What else the file holds."""

    def error(self, place: str, message: str) -> InputError:
        return InputError.at(self.path, place, message)


def read_export(path: Path, wanted: str | None) -> Export:
    """`wanted` is the name of the assessment, which a file with only one does not need."""
    document = _document(path)
    everything = list(_assessments(document))
    air = [pair for pair in everything if pair[0].get("compressedAirAssessment")]
    if not air:
        message = "has no compressed-air assessment; select one in MEASUR and export it"
        raise InputError.at(path, "", message)
    names = distinct((str(each.get("name") or "") for each, _ in air), "Assessment")
    if wanted is None and len(air) > 1:
        choice = listed([f'"{name}"' for name in names], 20)
        message = f"has {len(air)} assessments, {choice}; choose one with --assessment NAME"
        raise InputError.at(path, "", message)
    if wanted is not None and wanted not in names:
        raise InputError.at(path, "--assessment", unknown("assessment", wanted, names))
    name = wanted or names[0]
    chosen, settings = air[names.index(name)]
    others = [f'the assessment "{e.get("name")}"' for e, _ in everything if e is not chosen]
    entries = [entry for entry in _tables(document, "assessments") if entry.get("calculator")]
    if entries or document.get("calculators"):
        others.append("the calculators, such as a leak survey")
    if document.get("inventories"):
        others.append("the inventories")
    return Export(
        path,
        name,
        _validated(Assessment, chosen["compressedAirAssessment"], path, ()),
        _validated(Settings, settings or {}, path, ("settings",)),
        tuple(others),
    )


def distinct(names: Iterable[str], blank: str) -> list[str]:
    """Names on one line, with a number after one that came before.

    >>> distinct(["A", " A ", ""], "Compressor")
    ['A', 'A (2)', 'Compressor']
    """
    found: list[str] = []
    for given in names:
        printable = "".join(" " if category(c) in ("Cc", "Cs") else c for c in given)
        name = stem = " ".join(printable.split())[:_LONGEST_NAME].strip() or blank
        number = 1
        while name in found:
            name = f"{stem} ({(number := number + 1)})"
        found.append(name)
    return found


def _document(path: Path) -> dict[str, Any]:
    data = read_bytes(path)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=BytesIO(data)).read(_MOST_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError.at(path, "", f"is a damaged .gz file; {_AGAIN}") from None
        if len(data) > _MOST_BYTES:
            message = f"unpacks to more than {_MOST_BYTES / 1e6:g} MB; export one assessment alone"
            raise InputError.at(path, "", message)
    if data.startswith(b"PK"):
        message = "is a zip file or a workbook; give the .json or .gz file that MEASUR exports"
        raise InputError.at(path, "", message)
    try:
        document = json.loads(decode(data, path))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError.at(path, place, f"is not JSON, or is cut short; {_AGAIN}") from None
    except (RecursionError, ValueError):
        document = None
    if not isinstance(document, dict) or not {"assessments", "assessment"} & document.keys():
        message = "is not a MEASUR export; give the .json or .gz file that MEASUR's Export writes"
        raise InputError.at(path, "", message)
    return document


def _tables(document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = document.get(key)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _assessments(document: dict[str, Any]) -> Iterator[tuple[dict[str, Any], Any]]:
    """An export has its settings beside each assessment. A backup lists them apart."""
    for entry in _tables(document, "assessments") or [document]:
        if isinstance(entry.get("assessment"), dict):
            yield entry["assessment"], entry.get("settings")
        elif "id" in entry:
            own = (s for s in _tables(document, "settings") if s.get("assessmentId") == entry["id"])
            yield entry, next(own, None)


def _validated(model: type[_Model], data: Any, path: Path, start: tuple[str, ...]) -> _Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = []
        for item in error.errors():
            if item["type"] in ("missing", "too_short"):
                fault = "is missing; fill it in"
            elif item["type"] == "model_type":
                fault = "is not a group of fields; check it"
            else:
                fault = f"{item['msg'].removeprefix('Input ')}; correct it"
            place = ", ".join((*start, *_steps(data, item["loc"])))
            problems.append(Problem(f"{fault} in MEASUR, and export again", path, place))
        raise InputError(*problems) from None


def _steps(data: Any, keys: Iterable[str | int]) -> Iterator[str]:
    """The way to a field, with the items of a list by their names."""
    for key in keys:
        data = data[key] if isinstance(key, int) else data.get(key)
        name = data.get("name") or data.get("endUseName") if isinstance(data, dict) else None
        yield key if isinstance(key, str) else f'"{name}"' if name else f"item {key + 1}"

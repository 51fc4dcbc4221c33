"""The heading and the cautions of a report's first page, for the page and for the workbook."""

import base64
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from ringmain.errors import InputError
from ringmain.files import read_bytes
from ringmain.report import Display, Finding, FrontPage, Heading, Result, client_words, listed

_MOST_BYTES = 2_000_000
_PICTURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}


def heading_lines(heading: Heading) -> list[tuple[str, str]]:
    """The labels and values that are given."""
    lines = {
        "Client": heading.client,
        "Site": heading.site,
        "Prepared by": ", ".join(filter(None, (heading.author, heading.company))),
        "Date": heading.date or date.today().isoformat(),
        "Reference": heading.reference,
    }
    return [(label, value) for label, value in lines.items() if value]


def logo_address(path: Path) -> str:
    """The picture itself, so that the page needs no other file. An SVG in an <img> runs no code."""
    data = read_bytes(path, _MOST_BYTES)
    kind = next((kind for start, kind in _PICTURES.items() if data.startswith(start)), None)
    if kind is None and b"<svg" not in data[:4096]:
        raise InputError.at(path, "[report], logo", "is not a PNG, JPEG or SVG; convert it")
    return f"data:{kind or 'image/svg+xml'};base64,{base64.b64encode(data).decode()}"


def cautions(result: Result, front: FrontPage, display: Display) -> Iterator[Finding]:
    """The errors and warnings in the client's words. Those that say the same are joined."""
    own = dict(front.cautions)
    subjects: dict[tuple[str, str], list[Finding]] = {}
    for found in result.findings:
        words = own.get(found.code)
        if found.severity != "info" and words != "":
            said = words or client_words(found.message, display)
            subjects.setdefault((found.severity, said), []).append(found)
    for (_, said), (first, *others) in subjects.items():
        names = list(dict.fromkeys(each.subject for each in (first, *others) if each.subject))
        subject = "" if first.code in own else listed(names)
        yield Finding(first.code, first.severity, subject, said)

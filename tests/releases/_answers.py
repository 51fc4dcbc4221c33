"""Runs command lines in one process of any release, and saves each one's status and JSON."""

import contextlib
import io
import json
import sys
from pathlib import Path

from ringmain.cli import main


def answer(words):
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.TextIOWrapper(io.BytesIO(), "utf-8")
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([*words, "--format", "json"])
        except SystemExit as stop:
            status = stop.code
    out.seek(0)
    err.seek(0)
    text = out.read()
    return {"data": json.loads(text) if status in (0, 1) and text else None, "error": err.read()}


if __name__ == "__main__":
    cases, target = map(Path, sys.argv[1:])
    lines = json.loads(cases.read_text("utf-8"))
    target.write_text(json.dumps({name: answer(words) for name, words in lines.items()}), "utf-8")

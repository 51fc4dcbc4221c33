"""The shipped examples, and the study that each is for."""

from pathlib import Path

import tomli

from tools.source import ROOT

EXAMPLES = sorted((ROOT / "docs" / "examples").glob("*.toml"))
_STUDY_OF_TABLE = {
    "source": None, "pumpdown": "pumpdown", "performance": "performance",
    "turbo": "turbo", "fan": "fan", "duty": "fan",
    "ventilation": "fan", "audit": "audit", "sizing": "size", "selection": "select",
    "scenario": "compare", "simulation": "simulate",
}  # fmt: skip


def study_of(example: Path) -> str | None:
    """None for a catalogue."""
    tables = tomli.loads(example.read_text(encoding="utf-8"))
    return next((study for key, study in _STUDY_OF_TABLE.items() if key in tables), "check")

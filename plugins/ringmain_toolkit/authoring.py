"""What an editor of plant files needs: their schema, the examples and the catalogues' entries."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ringmain.files import parse_toml, read_text, shipped
from ringmain.plugins import Registry
from ringmain.report import Result
from ringmain_toolkit._catalogue import run_list
from ringmain_toolkit._init import _files
from ringmain_toolkit._schema import SCHEMAS

__all__ = ["example_files", "example_titles", "list_models", "plant_schema"]


def plant_schema(registry: Registry) -> dict[str, Any]:
    """The JSON Schema that `ringmain schema plant` prints."""
    return SCHEMAS["plant"](registry)[0]


def example_titles() -> dict[str, str]:
    """The first line of each example that is not a catalogue, by its name."""
    texts = {path: read_text(path) for path in sorted(shipped("docs/examples").glob("*.toml"))}
    plants = (
        (path, text) for path, text in texts.items() if "source" not in parse_toml(text, path)
    )
    return {path.stem: text.splitlines()[0].lstrip("# ") for path, text in plants}


def example_files(name: str, target: Path) -> dict[Path, bytes]:
    """What `ringmain init` would write for an example: `target`, and the files that it names."""
    return _files(shipped("docs/examples") / f"{name}.toml", target)


def list_models(registry: Registry, catalogues: Sequence[str], **filters: Any) -> Result:
    """The result of `ringmain catalogue list`, whose flags are the `filters`."""
    return run_list(registry, catalogues, **filters)

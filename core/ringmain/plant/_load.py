"""From a file to a validated Plant."""

from os import PathLike
from pathlib import Path

from ringmain.files import parse_toml, read_text
from ringmain.plant._plant import Plant
from ringmain.plant._read import read_file
from ringmain.plant._source import Original
from ringmain.plugins import Registry


def load(path: str | PathLike[str], *, registry: Registry | None = None) -> Plant:
    """Read a plant or study file. Raises InputError with all that is wrong in it."""
    return loads(read_text(Path(path)), path, registry=registry)


def loads(
    text: str, path: str | PathLike[str] = "plant.toml", *, registry: Registry | None = None
) -> Plant:
    """Read a file's text. `path` names it in errors, and other files are found beside it."""
    original = Original(text, parse_toml(text, Path(path)))
    return Plant._of(read_file(original, original.tables, Path(path), registry or Registry()))

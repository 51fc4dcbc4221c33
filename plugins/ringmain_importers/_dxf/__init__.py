"""`ringmain import dxf`: the pipes of a plant from the layers of a drawing."""

from collections.abc import Sequence
from pathlib import Path

from ringmain.errors import InputError, Problem
from ringmain.files import toml_text, write_file
from ringmain.plant import FORMAT, loads
from ringmain.plugins import Registry
from ringmain.units import Length, parse
from ringmain_importers._dxf._pipes import drawn_pipes
from ringmain_importers._dxf._reading import read_drawing
from ringmain_importers._dxf._result import DrawingImport

_HEAD = """\
# The pipes of a drawing. Add the compressors or a supply, the consumers and the fittings.
"""


def run(
    registry: Registry,
    path: Path,
    *,
    output: Path | None = None,
    layer: Sequence[str] = (),
    unit: str | None = None,
    pipe: str = "auto",
    tolerance: str | None = None,
    force: bool = False,
) -> DrawingImport:
    """Write the plant, and say what in the drawing needs a look."""
    if output is None:
        raise InputError(Problem("is missing; name the plant file to write", place="--output"))
    try:
        reach = None if tolerance is None else parse(tolerance, Length)
    except ValueError as error:
        raise InputError(Problem(str(error), place="--tolerance")) from None
    result = drawn_pipes(read_drawing(path), layer, unit=unit, pipe=pipe, tolerance=reach)
    text = _HEAD + toml_text({"format": FORMAT, "name": path.stem, **result.change["add"]})
    try:
        loads(text, output, registry=registry)
    except InputError as error:
        first = error.problems[0]
        place = "--pipe" if first.place.endswith("model") else first.place
        raise InputError(Problem(first.message, path, place)) from None
    write_file(output, text, force=force)
    return result

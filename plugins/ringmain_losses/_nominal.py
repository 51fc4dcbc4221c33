"""A nominal pipe size that is written where the bore belongs."""

import re
import warnings
from pathlib import Path

from ringmain.errors import InputWarning, Problem
from ringmain.units import Length, parse

_INCH = 0.0254
_FRACTIONAL = {
    0.125: "1/8", 0.25: "1/4", 0.375: "3/8", 0.5: "1/2", 0.75: "3/4", 1.25: "1-1/4", 1.5: "1-1/2",
    2.5: "2-1/2", 3.5: "3-1/2",
}  # fmt: skip
_NOMINAL = re.compile(
    r"(?i)(.+?)[ ,]*(?:sch(?:ed(?:ule)?)?\.? ?(\w+)|NB|NPS|IPS|NPT|BSP[TP]?|nom.*)"
)
_FRACTION = re.compile(r"[0-9]/[0-9]|[¼½¾⅛⅜]")


def check_bore(text: str, file: Path | str) -> None:
    """Refuse `2" sch 40`. Warn of `3/4"`, which is a bore for a hose but a name for a pipe."""
    if match := _NOMINAL.fullmatch(text):
        if (match[2] or "40") != "40":
            raise ValueError(f'"{text}" is a nominal size; give the bore, from a pipe table')
        size = match[1] if re.search(r"[^0-9 ./-]", match[1]) else f"{match[1]} in"
        model = _model(parse(size, Length)) or "steel-sch40/DN50"
        raise ValueError(f'"{text}" is a nominal size; remove diameter and write model = "{model}"')
    if _FRACTION.search(text) and (named := _model(bore := parse(text, Length))):
        message = (
            f"'{text}' is read as a bore of exactly {1000 * bore:.4g} mm. If it is the nominal "
            f'size of a steel pipe, remove diameter and write model = "{named}"'
        )
        warnings.warn(str(Problem(message, file, "pipe, diameter")), InputWarning, stacklevel=1)


def _model(size: float) -> str | None:
    """The steel pipe that is sold as this size in metres: whole inches, or else a DN."""
    inches = round(size / _INCH, 6)
    if inches.is_integer() or inches in _FRACTIONAL:
        return f"steel-sch40/{_FRACTIONAL.get(inches, f'{inches:g}')}in"
    millimetres = round(1000 * size, 6)
    return f"steel-sch40/DN{millimetres:g}" if millimetres.is_integer() else None

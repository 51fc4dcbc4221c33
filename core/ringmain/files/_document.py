"""What plant and catalogue files share: the format number, `[units]`, and located errors."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import ValidationError, field_validator

from ringmain.errors import InputError, Problem, unknown
from ringmain.files._decimal_marks import doubtful_points
from ringmain.spec import Location, Spec, faults
from ringmain.units._quantities import reference_state
from ringmain.units._scope import Scope

FORMAT = 1
MAX_PROBLEMS = 50
_S = TypeVar("_S", bound=Spec)


class Units(Spec):
    """How to read a pressure or a flow that does not say."""

    pressure: Literal["gauge", "absolute"] | None = None
    """What a pressure level refers to, if its unit does not say."""
    flow: str | None = None
    """What a bare volume flow refers to: "FAD", "ANR", "scfm", "Nm3/h" or "Sm3/h"."""

    @field_validator("flow")
    @classmethod
    def _names_a_state(cls, flow: str) -> str:
        reference_state(flow)
        return flow


class Document:
    """A parsed file on its way to being a model. It gathers every problem before it raises."""

    def __init__(self, data: Mapping[str, Any], path: Path, *, check_marks: bool = True) -> None:
        """`check_marks` looks for numbers such as "1.250", which may mean 1250."""
        self.data = data
        self.path = path
        self.problems = doubtful_points(data, path) if check_marks else []
        self.scope = Scope(path)
        version = data.get("format")
        if version is None:
            self.complain("format", f"is missing; start the file with format = {FORMAT}")
        elif type(version) is int and version > FORMAT:
            message = f"{version} is newer than this Ringmain, which reads {FORMAT}; upgrade it"
            raise InputError.at(path, "format", message)
        elif type(version) is not int or version != FORMAT:
            self.complain("format", f"must be the number {FORMAT}")
        units = self.table("units", Units) or Units()
        self.scope.bare_pressure, self.scope.bare_flow = units.pressure, units.flow

    @property
    def gauge_lead(self) -> int:
        """How many more of the pressures that have been read are gauge than absolute."""
        return self.scope.levels["gauge"] - self.scope.levels["absolute"]

    def complain(self, place: str, message: str) -> None:
        self.problems.append(Problem(message, self.path, place))

    def allow(self, keys: Iterable[str], explain: Callable[..., str] = unknown) -> None:
        """Complain of each top-level key that is not among `keys`."""
        known = {"format", "units", *keys}
        for key in [key for key in self.data if key not in known][: MAX_PROBLEMS + 1]:
            self.complain("", explain("key", key, known))

    def text(self, key: str, default: str | None = None) -> str:
        value = self.data.get(key, default)
        if isinstance(value, str) and (value.strip() or default is not None):
            return value
        self.complain(key, "is missing; add it" if value is None else "must be text, in quotes")
        return ""

    def validate(
        self,
        model: type[_S],
        data: Any,
        place: str,
        file: Path | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> _S | None:
        """`data` as a `model`, or None once its faults are noted against `place`.

        For a row of a spreadsheet, `labels` names the column of each key.
        """
        try:
            return model.model_validate(data, context=self.scope)
        except ValidationError as error:
            for location, text in faults(error):
                message = for_cell(text) if labels else text
                where = _locate(place, location, labels or {})
                self.problems.append(Problem(message, file or self.path, where))
        except InputError as error:
            self.problems += error.problems
        return None

    def table(self, key: str, model: type[_S]) -> _S | None:
        return self.validate(model, self.data.get(key, {}), f"[{key}]")

    def rows(self, key: str) -> list[tuple[str, dict[str, Any]]]:
        """The tables of the array `key`, each with its place in words."""
        rows = self.data.get(key, [])
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            self.complain(key, f"must be an array of tables; start each with [[{key}]]")
            return []
        return [
            (f'{key} "{name!s:.200}"' if name else f"{key} number {number}", row)
            for number, row in enumerate(rows, 1)
            for name in [row.get("name")]
        ]

    def finish(self) -> None:
        problems = list(dict.fromkeys(self.problems))
        if len(problems) > MAX_PROBLEMS:
            problems[MAX_PROBLEMS:] = [Problem("has more problems; correct these first", self.path)]
        if problems:
            raise InputError(*problems)


def for_cell(message: str) -> str:
    """A message about a value in TOML, as it applies to a spreadsheet's cell."""
    cure = "add one to the header, or to the cell like"
    return message.replace("write it in quotes, like", cure).replace(", without quotes", "")


def _locate(place: str, location: Location, labels: Mapping[str, str]) -> str:
    steps = [step for step in location if step != "equipment"]
    if steps and steps[0] in labels:
        steps[0] = labels[str(steps[0])]
    path = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps)
    return f"{place}, {path.removeprefix('.')}" if path else place

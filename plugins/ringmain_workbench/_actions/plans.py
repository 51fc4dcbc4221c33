"""The floor plan, its scale, and the pipes on it."""

from typing import Annotated, Literal

from pydantic import Field

from ringmain.errors import InputError, Problem
from ringmain.plant import Change
from ringmain.units import Length, parse
from ringmain_workbench import _plans
from ringmain_workbench._actions.base import Action, Outcome, commit
from ringmain_workbench._edits.gestures import Spot
from ringmain_workbench._geometry import bends, pair, written
from ringmain_workbench._session import Session
from ringmain_workbench._version import Row


class UsePlan(Action):
    do: Literal["use-plan"]
    file: str

    def carry_out(self, session: Session) -> None:
        frame = session.picture(session.document.folder.path / self.file).frame
        keys: Row = dict.fromkeys(("width", "x", "y", "page"))
        if frame:
            keys |= dict(zip("xy", pair(frame[0]), strict=True)) | {"width": written(frame[1])}
        commit(session, Change(set={"drawing": {"plan": f"./{self.file}"} | keys}))


class Scale(Action):
    """Two places on the plan are `distance` apart. What is drawn on the plan may follow it."""

    do: Literal["scale"]
    spots: tuple[Spot, Spot]
    distance: str
    with_plant: bool

    def carry_out(self, session: Session) -> None:
        plan, (fixed, other) = session.plan(), (spot.place for spot in self.spots)
        if plan is None or fixed == other:
            raise InputError(Problem("Click two different places on a plan."))
        try:
            factor = parse(self.distance, Length) / abs(other - fixed)
        except ValueError as error:
            raise InputError(Problem(str(error))) from None

        def scaled(place: complex) -> complex:
            return fixed + (place - fixed) * factor

        sketch = session.sketch(session.document.current)
        for name, place in list(sketch.places.items()) if self.with_plant else ():
            sketch.put(name, scaled(place))
        for row in sketch.rows["pipe"].values() if self.with_plant else ():
            sketch.route(row, list(map(scaled, bends(row))))
        x, y = pair(scaled(complex(plan.x, plan.y)))
        keys = {"width": written((plan.width or _plans.UNSCALED_WIDTH) * factor), "x": x, "y": y}
        change = sketch.change()
        commit(session, Change(set={**change.set, "drawing": keys}, add=change.add))


class ImportPipes(Action):
    do: Literal["import-pipes"]
    layers: Annotated[list[str], Field(min_length=1)]

    def carry_out(self, session: Session) -> Outcome:
        plan, version = session.plan(), session.document.current
        if not (plan and plan.plan and plan.width):
            raise InputError(Problem("Set the scale of the plan first."))
        taken = [*session.layout.places(version), *version.rows["pipe"]]
        frame = complex(plan.x, plan.y), plan.width
        parts, notes = session.files.call(_plans.pipes_on, plan.plan, self.layers, frame, taken)
        commit(session, Change(**parts))
        return Outcome([], notes)

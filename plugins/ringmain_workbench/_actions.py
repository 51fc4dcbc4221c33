"""What the browser may ask to have done to the document, besides the gestures on the drawing."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, TypeAdapter

from ringmain.errors import InputError, Problem, unknown
from ringmain.files import write_file
from ringmain.plant import ARRAYS, Change
from ringmain.units import Length, parse
from ringmain_toolkit.authoring import example_files, example_titles
from ringmain_workbench import _plans
from ringmain_workbench._edits.gestures import AnyGesture, Gesture, Selection, Spot
from ringmain_workbench._edits.keys import expanded, place_text, setting, typed, value_at
from ringmain_workbench._geometry import ENDS, bends, pair, written
from ringmain_workbench._session import Session
from ringmain_workbench._version import Row, Version, is_unfinished, name_of


@dataclass
class Outcome:
    select: Selection | None = None
    notes: list[str] = field(default_factory=list)


class Action(BaseModel):
    def carry_out(self, session: Session) -> Outcome | None:
        raise NotImplementedError


def _commit(session: Session, change: Change) -> None:
    document = session.document
    document.commit(document.changed(document.current, change))


class Entry(BaseModel):
    """One field of a form: its text, or else a `value` that a button gives."""

    way: Annotated[list[str | Annotated[int, Field(ge=0)]], Field(min_length=1)]
    text: str | None = None
    takes: list[str] = []
    value: Any = None


class Fill(Action):
    """Fields of one form. All are taken or none, since two may depend on each other."""

    do: Literal["fill"]
    entries: Annotated[list[Entry], Field(min_length=1)]

    def carry_out(self, session: Session) -> Outcome:
        before = after = session.document.current
        outcome = Outcome()
        for entry in sorted(self.entries, key=lambda entry: entry.way[-1] == "name"):
            value = entry.value if entry.text is None else typed(entry.text, entry.takes)
            after = self._filled(session, after, entry.way, value)
            if entry.way[2:] == ["name"]:
                outcome.select = [(str(entry.way[0]), name_of(value))]
        self._refuse_new_faults(before, after)
        session.document.commit(after)
        return outcome

    def _filled(self, session: Session, version: Version, way: list[Any], value: Any) -> Version:
        changed = session.document.changed
        if way[0] in ARRAYS and way[2:] == ["name"]:
            value = name_of(value)
            if not value or (value != way[1] and value in version.rows[way[0]]):
                message = "is taken; choose another" if value else "must not be empty"
                raise InputError(Problem(message, place=place_text(way)))
        if len(way) == 3 and way[0] in ARRAYS and (way[0] == "node" or way[2] in ENDS):
            sketch = session.sketch(version)
            if way[0] == "node" and way[1] not in version.rows["node"]:
                sketch.put(way[1], sketch.places[way[1]])
            row = sketch.row(way[0], way[1])
            if way[2:] == ["name"]:
                sketch.rename(way[1], value)
            row[way[2]] = value
            if way[2] != "name":
                sketch.tidy()
            return changed(version, sketch.change())
        if way[-1] in ("model", "kind") and len(way) > 1 and value is not None:
            return changed(version, self._other_equipment(session, version, way, value))
        return changed(version, setting(version.tables, way, value))

    def _other_equipment(
        self, session: Session, version: Version, way: list[Any], value: Any
    ) -> Change:
        """The figures of the old equipment go, since they would override those of a new model."""
        forms, (*outer, key) = session.forms(version), way
        old = expanded(value_at(version.tables, outer))
        if old.get(key) == value:
            return Change()
        chosen_by = {"kind", "model"} if "kind" in forms.keys(outer, {}) else {key}
        is_model = key == "model" and len(chosen_by) == 2
        allowed = forms.keys(outer, {key: "auto" if is_model else value}) - chosen_by
        kept = {name: item for name, item in old.items() if name in allowed}
        return setting(version.tables, outer, kept | {key: value})

    def _refuse_new_faults(self, before: Version, after: Version) -> None:
        """A table that had a fault may show its next one only now, and that is not the user's."""
        typed_in = tuple(place_text(entry.way) for entry in self.entries)
        way = self.entries[0].way
        form = place_text(way[: 2 if way[0] in ARRAYS else 1])
        was_sound = not any(fault.place.startswith(form) for fault in before.faults)
        known = {(fault.place.rpartition(", ")[2], fault.message) for fault in before.faults}
        is_typed = any(entry.text is not None for entry in self.entries)
        refused = [
            fault
            for fault in after.faults
            if not is_unfinished(fault)
            and is_typed
            and (fault.place.rpartition(", ")[2], fault.message) not in known
            and (
                fault.place.startswith(typed_in) or (was_sound and way[-1] not in ("kind", "model"))
            )
        ]
        if refused:
            raise InputError(*refused)


class Write(Action):
    do: Literal["write"]
    text: str
    version: int

    def carry_out(self, session: Session) -> None:
        document = session.document
        if self.version != document.current.number:
            raise InputError(Problem("The plant has changed since this text was shown."))
        old = document.current.text
        text = (
            self.text.replace("\n", "\r\n")
            if "\r\n" in old and "\r" not in self.text
            else self.text
        )
        if text != old:
            document.commit(document.read(text))


class Apply(Action):
    """A change that a study offers, made to the plant or kept as a `scenario` of this name."""

    do: Literal["apply"]
    version: int
    change: dict[Literal["set", "add", "remove"], Row]
    scenario: str = ""

    def carry_out(self, session: Session) -> None:
        version, change = session.document.current, Change(**self.change)
        if self.version != version.number:
            raise InputError(Problem("The plant has changed since then. Run the study again."))
        _commit(session, _as_scenario(version, self.scenario, change) if self.scenario else change)


def _as_scenario(version: Version, name: str, change: Change) -> Change:
    if value_at(version.tables, ["scenario", name_of(name)]) is not None or not name_of(name):
        raise InputError(Problem("Give the scenario a name that no other has."))
    return Change(add={"scenario": [{"name": name_of(name), **change.for_file()}]})


class KeepScenario(Action):
    """The unsaved edits become a scenario, and the plant is again as it was saved."""

    do: Literal["keep-scenario"]
    name: str

    def carry_out(self, session: Session) -> Outcome:
        document = session.document
        base, edited = document.saved, document.current
        if edited.rows["node"] != base.rows["node"]:  # Places on the drawing are no part of it.
            (sketch := session.sketch(base)).pin()
            base = document.changed(base, sketch.change())
        if (scenarios := edited.tables.get("scenario")) != base.tables.get("scenario"):
            base = document.changed(base, Change(set={"scenario": scenarios}))
        if not (change := base.draft.plant().change_to(edited.draft.plant())):
            raise InputError(
                Problem("Nothing has changed since the last save. Edit the plant first.")
            )
        document.commit(document.changed(base, _as_scenario(base, self.name, change)))
        return Outcome([("scenario", name_of(self.name))])


class AdoptScenario(Action):
    do: Literal["adopt-scenario"]
    name: str

    def carry_out(self, session: Session) -> Outcome:
        document = session.document
        row = expanded(value_at(document.current.tables, ["scenario", self.name]))
        rest = document.changed(document.current, Change(remove={"scenario": [self.name]}))
        parts = {key: row[key] for key in ("set", "add", "remove") if key in row}
        document.commit(document.changed(rest, Change(**parts)))
        return Outcome([])


class UsePlan(Action):
    do: Literal["use-plan"]
    file: str

    def carry_out(self, session: Session) -> None:
        frame = session.picture(session.document.folder.path / self.file).frame
        keys: Row = dict.fromkeys(("width", "x", "y", "page"))
        if frame:
            keys |= dict(zip("xy", pair(frame[0]), strict=True)) | {"width": written(frame[1])}
        _commit(session, Change(set={"drawing": {"plan": f"./{self.file}"} | keys}))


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
        _commit(session, Change(set={**change.set, "drawing": keys}, add=change.add))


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
        _commit(session, Change(**parts))
        return Outcome([], notes)


class UseLog(Action):
    """It takes the place of an earlier entry for the same file."""

    do: Literal["use-log"]
    table: Literal["audit.log", "simulation.profile"]
    keys: Row

    def carry_out(self, session: Session) -> None:
        tables, way = session.document.current.tables, self.table.split(".")
        value: Any = self.keys
        if self.table == "audit.log":
            logs = value_at(tables, way) or []
            others = logs if isinstance(logs, list) else [logs]
            value = [*(log for log in others if _file_of(log) != _file_of(self.keys)), self.keys]
        _commit(session, setting(tables, way, value))


def _file_of(log: Any) -> str:
    return str(log.get("file") if isinstance(log, dict) else log).removeprefix("./")


class UseExample(Action):
    do: Literal["use-example"]
    name: str

    def carry_out(self, session: Session) -> None:
        document = session.document
        if self.name not in (titles := example_titles()):
            raise InputError(Problem(unknown("example", self.name, titles)))
        files = example_files(self.name, document.path)
        text = files.pop(document.path).decode()
        for path in files:
            if path.exists():
                message = "is in the way of a file that this example needs; use an empty folder"
                raise InputError.at(path.name, "", message)
        for path, content in files.items():
            write_file(path, content)
        document.commit(document.read(text))


class Manage(Action):
    do: Literal["undo", "redo", "save", "overwrite", "take-disk", "restore", "discard"]

    def carry_out(self, session: Session) -> None:
        document = session.document
        match self.do:
            case "undo":
                document.undo()
            case "redo":
                document.redo()
            case "save" | "overwrite":
                document.save(overwrite=self.do == "overwrite")
            case "take-disk":
                document.take_disk()
            case "restore" | "discard":
                document.recover(restore=self.do == "restore")


_ANY: TypeAdapter[Action | Gesture] = TypeAdapter(
    Annotated[
        AnyGesture | Fill | Write | Apply | KeepScenario | AdoptScenario | UsePlan | Scale
        | ImportPipes | UseLog | UseExample | Manage,
        Field(discriminator="do"),
    ]
)  # fmt: skip


def carry_out(session: Session, request: Row) -> Outcome:
    action = _ANY.validate_python(request)
    if isinstance(action, Action):
        return action.carry_out(session) or Outcome()
    sketch = session.sketch(session.document.current)
    sketch.pin()
    selection = action.apply(sketch)
    _commit(session, sketch.change())
    return Outcome(selection, sketch.notes)

"""An edit in a form."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from ringmain.errors import InputError, Problem
from ringmain.plant import ARRAYS, Change
from ringmain_workbench._actions.base import Action, Outcome
from ringmain_workbench._edits.keys import expanded, place_text, setting, typed, value_at
from ringmain_workbench._geometry import ENDS
from ringmain_workbench._session import Session
from ringmain_workbench._version import Version, is_unfinished, name_of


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

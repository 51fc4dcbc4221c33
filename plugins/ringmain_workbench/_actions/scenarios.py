"""Changes that studies offer, and scenarios."""

from typing import Literal

from ringmain.errors import InputError, Problem
from ringmain.plant import Change
from ringmain_workbench._actions.base import Action, Outcome, commit
from ringmain_workbench._edits.keys import expanded, value_at
from ringmain_workbench._session import Session
from ringmain_workbench._version import Row, Version, name_of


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
        commit(session, _as_scenario(version, self.scenario, change) if self.scenario else change)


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

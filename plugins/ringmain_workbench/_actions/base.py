"""What all actions share."""

from dataclasses import dataclass, field

from pydantic import BaseModel

from ringmain.plant import Change
from ringmain_workbench._edits.gestures import Selection
from ringmain_workbench._session import Session


@dataclass
class Outcome:
    select: Selection | None = None
    notes: list[str] = field(default_factory=list)


class Action(BaseModel):
    def carry_out(self, session: Session) -> Outcome | None:
        raise NotImplementedError


def commit(session: Session, change: Change) -> None:
    document = session.document
    document.commit(document.changed(document.current, change))

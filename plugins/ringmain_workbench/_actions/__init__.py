"""What the browser may ask to have done to the document."""

from typing import Annotated

from pydantic import Field, TypeAdapter

from ringmain_workbench._actions.base import Action, Outcome, commit
from ringmain_workbench._actions.files import Manage, UseExample, UseLog, Write
from ringmain_workbench._actions.fill import Fill
from ringmain_workbench._actions.plans import ImportPipes, Scale, UsePlan
from ringmain_workbench._actions.scenarios import AdoptScenario, Apply, KeepScenario
from ringmain_workbench._edits.gestures import AnyGesture, Gesture
from ringmain_workbench._session import Session
from ringmain_workbench._version import Row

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
    commit(session, sketch.change())
    return Outcome(selection, sketch.notes)

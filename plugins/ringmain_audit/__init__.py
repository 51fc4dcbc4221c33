"""Where a plant's energy and air go, and what each measure would save."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Option, Rule, Study, exports
from ringmain_simulate import DATE_ORDER_OPTION

if TYPE_CHECKING:
    from ringmain_audit._measures._base import Measure
    from ringmain_audit._report._result import AuditResult
    from ringmain_audit._study import audit

__all__ = ["AuditResult", "audit"]
__getattr__ = exports(
    {"audit": "ringmain_audit._study", "AuditResult": "ringmain_audit._report._result"}
)

_LOG = Option(
    "log",
    "A logger's CSV or xlsx of kW, amps or flow. Give it once for each file.",
    Path,
    multiple=True,
    metavar="FILE",
)


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    return [
        Study(
            name="audit",
            help="Where do the energy and the air go, and what would each measure save?",
            example="ringmain audit audit.toml --log audit-log.csv --plot audit.png",
            run="ringmain_audit._study:audit",
            options=(_LOG, DATE_ORDER_OPTION),
            sections={"audit": "ringmain_audit._settings:Audit"},
        )
    ]


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "tuple[type[Measure], ...]":
    if family not in (None, "audit-measure"):
        return ()
    from ringmain_audit._measures._kinds import MEASURES

    return MEASURES


@ringmain.hookimpl
def ringmain_checks() -> tuple[Rule, ...]:
    from ringmain_audit._conformance import RULES

    return RULES

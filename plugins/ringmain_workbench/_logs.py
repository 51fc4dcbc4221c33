"""How a logger's file is read. This is a `Worker`'s task, in the plant's folder."""

from pathlib import Path

from pydantic import ValidationError

from ringmain.errors import InputError, Problem
from ringmain.plant import Draft
from ringmain.report.text import as_text
from ringmain.spec import faults
from ringmain_workbench._studies import registry
from ringmain_workbench._version import Row

_NO_PLANT = "Columns are matched to compressors only in a finished plant that has compressors."


def read_log(text: str, path: Path, keys: Row) -> Row:
    """`keys` is the log's table, as in a plant's file. With only `file`, the rest is proposed."""
    from ringmain_logs import LogKeys, describe_log

    try:
        source = LogKeys.model_validate(keys) if keys.keys() - {"file"} else Path(keys["file"])
    except ValidationError as error:
        raise InputError(*(Problem(message) for _, message in faults(error))) from None
    draft = Draft.of(text, path.name, registry=registry())
    plant = None if draft.faults or draft.gaps else draft.plant()
    result = describe_log(source, plant)
    notes = [] if plant and plant.compressors else [_NO_PLANT]
    display, data = result.basis.display(), result.to_dict()
    span = f"from {result.start} to {result.end}" if result.start else "with no dates"
    return {
        "summary": f"{result.rows:,} rows {span}, one every "
        f"{display.quantity(result.interval_s, 'seconds')}.",
        "channels": data["channels"],
        "findings": notes + [as_text(finding.message, display) for finding in result.findings],
        "table": result.table,
        "keys": result.proposal,
    }

"""The one reader of loggers' files, for `simulate`, `select` and `audit`.

A `LogFile` is read into plain columns. `station_channels` and `demand_channels` propose what each
column is, as the `ChannelKeys` that a user may write instead. `LogFile.read` applies those keys.
"""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Command, Option, exports

if TYPE_CHECKING:
    from ringmain_logs._columns import Measured
    from ringmain_logs._demand import demand_channels
    from ringmain_logs._describe import LogResult, describe_log
    from ringmain_logs._file import LogFile
    from ringmain_logs._keys import ChannelKeys, LogKeys, LogSource, MeterKeys
    from ringmain_logs._meters import LogProposal
    from ringmain_logs._readings import GAP, Readings
    from ringmain_logs._station import station_channels

__all__ = [
    "GAP",
    "ChannelKeys",
    "LogFile",
    "LogKeys",
    "LogProposal",
    "LogResult",
    "LogSource",
    "Measured",
    "MeterKeys",
    "Readings",
    "demand_channels",
    "describe_log",
    "station_channels",
]  # fmt: skip
_HOMES = {
    "columns": "Measured",
    "demand": "demand_channels",
    "describe": "LogResult describe_log",
    "file": "LogFile",
    "keys": "ChannelKeys LogKeys LogSource MeterKeys",
    "meters": "LogProposal",
    "readings": "GAP Readings",
    "station": "station_channels",
}
__getattr__ = exports(
    {name: f"ringmain_logs._{home}" for home, names in _HOMES.items() for name in names.split()}
)


@ringmain.hookimpl
def ringmain_commands() -> list[Command]:
    plant = "The plant whose machines, consumers and keys say what the columns are."
    return [
        Command(
            name="log",
            help="How is a logger's file read, and which keys state that?",
            example="ringmain log audit-log.csv --plant audit.toml --plot log.png",
            run="ringmain_logs._describe:run",
            arguments=(Option("file", "A logger's CSV file or workbook.", Path),),
            options=(
                Option("plant", plant, Path, metavar="FILE"),
                Option("date-order", "How the log writes dates: dmy, mdy or ymd.", metavar="ORDER"),
            ),
        )
    ]

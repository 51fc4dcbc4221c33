"""`ringmain edit`: draw a plant in the browser, and see the answer after each edit."""

from pathlib import Path

import ringmain
from ringmain.commands import Command, Option


@ringmain.hookimpl
def ringmain_commands() -> list[Command]:
    return [
        Command(
            name="edit",
            help="Draw and edit a plant in the browser, and run its studies there.",
            example="ringmain edit plant.toml",
            run="ringmain_workbench._command:run_edit",
            arguments=(Option("file", "The plant's file. It may be a new one.", Path),),
            options=(
                Option("no-browser", "Print the address, but do not open it.", bool),
                Option("port", "The port. The default is any free one.", int, metavar="N"),
            ),
            report=False,
        )
    ]

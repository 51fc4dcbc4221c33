"""Catalogues and plants from the files of other programs."""

import ringmain
from ringmain.commands import Command, Importer, Option

_TABLE = Importer(
    name="table",
    help="Any type of equipment from a CSV file or workbook, one product to a row.",
    example="ringmain catalogue import table range.xlsx --type compressor --output range.toml",
    run="ringmain_importers._table:run",
    options=(
        Option("type", "The type of equipment, such as compressor, dryer or pipe.", metavar="TYPE"),
        Option("kind", "The kind of the rows that name none, such as refrigerant.", metavar="KIND"),
        Option("pressure", "For pressures that do not say: gauge or absolute.", metavar="ZERO"),
        Option("flow", "For flows that do not say: a state such as FAD.", metavar="STATE"),
        Option("source", "Where the figures come from. The default is the file.", metavar="TEXT"),
    ),
)


@ringmain.hookimpl
def ringmain_commands() -> list[Importer | Command]:
    return [_TABLE]

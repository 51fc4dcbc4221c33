"""Catalogues and plants from the files of other programs."""

from pathlib import Path

import ringmain
from ringmain.commands import Command, Importer, Option

_PLANT = Option("output", "The plant file to write.", Path, metavar="FILE", writes=True)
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
_DXF = Command(
    name="import dxf",
    help="Make the pipes of a plant from the layers of a DXF drawing.",
    example="ringmain import dxf works.dxf --layer AIR --output plant.toml",
    run="ringmain_importers._dxf:run",
    arguments=(Option("file", "The drawing.", Path),),
    options=(
        _PLANT,
        Option("layer", "A layer with pipes. Repeat it for more.", multiple=True, metavar="NAME"),
        Option("unit", "The drawing's unit, such as mm. The default is its own.", metavar="UNIT"),
        Option("pipe", 'The model of the pipes. The default is "auto".', metavar="MODEL"),
        Option("tolerance", 'Join ends that are this near, such as "50 mm".', metavar="LENGTH"),
    ),
)
_MEASUR = Command(
    name="import measur",
    help="Make a plant and its power profile from a compressed-air assessment in MEASUR.",
    example="ringmain import measur mill.json --output mill.toml",
    run="ringmain_importers._measur:run",
    arguments=(Option("file", "MEASUR's export, a .json or .gz file.", Path),),
    options=(
        _PLANT,
        Option("assessment", "The assessment to read, if the file has several.", metavar="NAME"),
        Option("scenario", "Take only this scenario's measures.", metavar="NAME"),
    ),
)


@ringmain.hookimpl
def ringmain_commands() -> list[Importer | Command]:
    return [_TABLE, _DXF, _MEASUR]

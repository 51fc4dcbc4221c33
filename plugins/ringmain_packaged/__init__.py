"""Compressors known by their data sheets, their controls, and the CAGI importer."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain

if TYPE_CHECKING:
    from ringmain.commands import Importer
    from ringmain.equipment import Control, Equipment


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[Equipment | Control]]":
    if family not in (None, "compressor", "control"):
        return []
    from ringmain_packaged._controls import CONTROLS
    from ringmain_packaged._data_sheet import DataSheet
    from ringmain_packaged._piston import Piston

    return [DataSheet, Piston, *CONTROLS]


@ringmain.hookimpl
def ringmain_catalogues() -> list[Path]:
    from ringmain.files import shipped

    names = ("generic", "cagi-boge", "cagi-chicago-pneumatic", "cagi-fs-curtis", "workshop-pistons")
    return [shipped(f"catalogues/{name}.toml") for name in names]


@ringmain.hookimpl
def ringmain_commands() -> "list[Importer]":
    from ringmain.commands import Importer

    return [
        Importer(
            name="cagi",
            help="Compressors from a CSV or xlsx table of CAGI data sheets, one to a row.",
            example="ringmain catalogue import cagi sheets.csv --output sheets.toml",
            run="ringmain_packaged._cagi:run",
        )
    ]

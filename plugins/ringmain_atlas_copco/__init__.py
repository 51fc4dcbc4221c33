"""Atlas Copco's GA oil-injected and ZR oil-free screw compressors."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain

if TYPE_CHECKING:
    from ringmain.equipment import Equipment


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[Equipment]]":
    if family not in (None, "compressor"):
        return []
    from ringmain_atlas_copco._ga import GA
    from ringmain_atlas_copco._zr import ZR

    return [GA, ZR]


@ringmain.hookimpl
def ringmain_catalogues() -> list[Path]:
    from ringmain.files import shipped

    return [shipped("catalogues/atlas-copco.toml")]

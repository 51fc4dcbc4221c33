"""Aftercoolers, dryers, filters and receivers."""

from pathlib import Path
from typing import TYPE_CHECKING

import ringmain

if TYPE_CHECKING:
    from ringmain.equipment import Equipment


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[Equipment]]":
    if family not in (None, "cooler", "dryer", "filter", "receiver"):
        return []
    from ringmain_treatment._absorption import Absorption
    from ringmain_treatment._adsorption import Adsorption
    from ringmain_treatment._cooler import Aftercooler
    from ringmain_treatment._filters import Carbon, Coalescing, Particulate
    from ringmain_treatment._heat_of_compression import HeatOfCompression
    from ringmain_treatment._membrane import Membrane
    from ringmain_treatment._refrigerant import Refrigerant
    from ringmain_treatment._vessel import Vessel

    dryers = (Refrigerant, Absorption, Adsorption, Membrane, HeatOfCompression)
    return [Aftercooler, *dryers, Particulate, Coalescing, Carbon, Vessel]


@ringmain.hookimpl
def ringmain_catalogues() -> list[Path]:
    from ringmain.files import shipped

    return [shipped(f"catalogues/{name}.toml") for name in ("treatment", "atlas-copco-treatment")]

"""Objects to check for the kinds and gases that no catalogue lists."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ringmain.catalogue import INTERFACES, Library
from ringmain.equipment import Kind
from ringmain.files import parse_toml, read_text
from ringmain.files._document import Document
from ringmain.plugins import Offer

FILE = "samples.toml"
CATEGORIES = (*INTERFACES, "control", "gas")


@dataclass(frozen=True)
class Absent:
    """Stands for a sample that needs a library which is not installed."""

    module: str


def is_sampled(offer: Offer) -> bool:
    """Whether it is a gas, a kind of the core's interfaces, or one of an interface that asks."""
    return offer.category in CATEGORIES or _keys(offer) is not None


def _keys(offer: Offer) -> Any:
    is_kind = isinstance(offer.value, type) and issubclass(offer.value, Kind)
    return offer.value.sample_keys if is_kind else None


def home_of(offer: Offer, library: Library) -> Path | None:
    """The folder of the plugin's module."""
    module = getattr(library.registry._module(offer.plugin), "__file__", None)
    return Path(module).parent if module else None


def samples_of(offer: Offer, library: Library) -> list[Any]:
    """From the plugin's `samples.toml`, or else the kind's defaults."""
    path = (home := home_of(offer, library)) and home / FILE
    if path and path.is_file() and (found := list(_read(path, offer, library))):
        return found
    try:
        return [offer.value(**_keys(offer) or {})]
    except ValueError:
        return []


def _read(path: Path, offer: Offer, library: Library) -> Iterator[Any]:
    document = Document(parse_toml(read_text(path), path), path)
    document.scope.library = library
    document.allow({*CATEGORIES, *(o.category for o in library.registry.offers() if is_sampled(o))})
    key = "model" if offer.category == "gas" else "kind"
    for place, row in document.rows(offer.category):
        if row.pop(key, None) == offer.name:
            module = str(row.pop("requires", "ringmain")).partition(".")[0]
            row = {**(_keys(offer) or {}), **row}
            yield (
                document.validate(offer.value, row, place) if find_spec(module) else Absent(module)
            )
    document.finish()

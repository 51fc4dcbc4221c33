"""Who gets a name that two plugins claim.

The first keeps it. But Ringmain's own plugins give up a name that is not reserved, and use it with
a prefix. So no release takes a name from a vendor's plugin, or changes what a user's file means.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ringmain.commands import Command, Importer, Output, Rule, Study
from ringmain.files import read_text, shipped

PREFIX = "ringmain-"
CORE_COMMANDS = ("catalogue", "catalogue import", "load", "loads", "plugin")
_CORE_TABLES = (
    "format", "name", "catalogues", "units", "site", "gas", "network", "node", "supply",
    "compressor", "cooler", "dryer", "filter", "regulator", "valve", "pipe", "receiver",
    "consumer", "leak",
)  # fmt: skip


@dataclass(frozen=True)
class Offer:
    """One thing that a plugin adds."""

    plugin: str
    category: str
    """An interface's family, "gas", "friction law", "catalogue", "study", "importer", "command",
    "adviser", "output" or "check"."""
    name: str
    value: Any


def is_reserved(category: str, name: str) -> bool:
    return f"{category} {name}" in read_text(shipped("catalogues/reserved.txt")).splitlines()


def rival(offers: Mapping[tuple[str, str], Offer], offer: Offer) -> Offer | None:
    """The offer that has the name of `offer`. Studies and other commands share their names."""
    both = ("study", "command")
    categories = both if offer.category in both else (offer.category,)
    return next(filter(None, (offers.get((each, offer.name)) for each in categories)), None)


def give_way(offers: dict[tuple[str, str], Offer], holder: Offer) -> None:
    """Move one of Ringmain's own offers to its prefixed name, unless it must keep its name."""
    if not is_reserved(holder.category, holder.name):
        group, space, word = holder.name.rpartition(" ")
        name, value = f"{group}{space}{PREFIX}{word}", holder.value
        if isinstance(value, Study | Importer | Command | Output | Rule):
            value = replace(value, name=name)
        del offers[holder.category, holder.name]
        offers[holder.category, name] = replace(holder, name=name, value=value)


def claim(
    offers: dict[tuple[str, str], Offer], offer: Offer, gives_way: Callable[[Offer], bool]
) -> None:
    """Add `offer`, or raise ValueError with the cure. Some holders of a name give way to it."""
    if (holder := rival(offers, offer)) and gives_way(holder):
        give_way(offers, holder)
    if holder := offers.get((offer.category, offer.name)):
        taken_by = f'which plugin "{holder.plugin}" has taken'
        raise ValueError(f'claims the {offer.category} "{offer.name}", {taken_by}; rename it')
    is_core = isinstance(offer.value, Study | Command) and offer.name in CORE_COMMANDS
    if is_core or rival(offers, offer):
        raise ValueError(f'claims the command "{offer.name}", which Ringmain has taken')
    if isinstance(offer.value, Study):
        others = [o for o in offers.values() if o.category == "study" and o.plugin != offer.plugin]
        tables = offer.value.sections.keys()
        held = ((other, key) for other in others for key in tables & other.value.sections.keys())
        taken = {key for other, key in held if not gives_way(other) or is_reserved("table", key)}
        if clash := taken | (tables & set(_CORE_TABLES)):
            raise ValueError(f"claims the table [{min(clash)}], which is taken; rename it")
    offers[offer.category, offer.name] = offer

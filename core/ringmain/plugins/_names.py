"""Who gets a name that two plugins claim.

The first keeps it. But Ringmain's own plugins give up a name that is not reserved, and use it with
a prefix. So no release takes a name from a vendor's plugin, or changes what a user's file means.
"""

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
    "output" or "check"."""
    name: str
    value: Any


def is_reserved(category: str, name: str) -> bool:
    return f"{category} {name}" in read_text(shipped("catalogues/reserved.txt")).splitlines()


def give_way(offers: dict[tuple[str, str], Offer], holder: Offer) -> None:
    """Move one of Ringmain's own offers to its prefixed name, unless it must keep its name."""
    fixed = isinstance(holder.value, Study | Importer | Command | Output | Rule)
    if not (fixed or is_reserved(holder.category, holder.name)):
        claim(offers, replace(holder, name=PREFIX + holder.name))
        del offers[holder.category, holder.name]


def claim(offers: dict[tuple[str, str], Offer], offer: Offer) -> None:
    """Add `offer`, or raise ValueError with the cure."""
    if holder := offers.get((offer.category, offer.name)):
        taken_by = f'which plugin "{holder.plugin}" has taken'
        raise ValueError(f'claims the {offer.category} "{offer.name}", {taken_by}; rename it')
    twins = {("study", offer.name), ("command", offer.name)} & offers.keys()
    if isinstance(offer.value, Study | Command) and (offer.name in CORE_COMMANDS or twins):
        raise ValueError(f'claims the command "{offer.name}", which Ringmain has taken')
    if isinstance(offer.value, Study):
        others = [o for o in offers.values() if o.category == "study" and o.plugin != offer.plugin]
        taken = {*_CORE_TABLES, *(key for other in others for key in other.value.sections)}
        if clash := taken.intersection(offer.value.sections):
            raise ValueError(f"claims the table [{min(clash)}], which is taken; rename it")
    offers[offer.category, offer.name] = offer

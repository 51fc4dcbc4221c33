"""The one generator of checks: for a plugin, a part of one, or a single object."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any
from unittest import SkipTest

from ringmain import equipment as eq
from ringmain.catalogue import Entry, Library
from ringmain.commands import Command, Importer, Output, Rule, Study
from ringmain.errors import InputError, Problem
from ringmain.gas import Gas
from ringmain.plugins import Offer, Registry
from ringmain.testing import _commands
from ringmain.testing._check import Check, require
from ringmain.testing._samples import FILE, Absent, home_of, is_sampled, samples_of

Subject = str | eq.Kind | eq.FrictionLaw | Gas
_SPLIT = {"energy": ("simulate", "select", "audit")}
"""The name of a released plugin, and the plugins that now do its work."""


def checks(subject: Subject, *, registry: Registry | None = None) -> Iterator[Check]:
    """The checks for an installed plugin, by name, or for one object of an interface.

    A name that is no plugin's may be a kind's, a catalogue's, or a model's.
    """
    if isinstance(subject, str):
        return _of_name(subject, Library(registry=registry))
    if not isinstance(subject, Subject):
        raise TypeError(f"{subject!r} is neither a plugin's name nor an object of an interface")
    return _of_object(subject, getattr(subject, "name", "") or type(subject).__name__, registry)


@cache
def _installed_rules() -> Mapping[str, Rule]:
    return Registry().rules()


def _of_object(item: object, label: str, registry: Registry | None) -> Iterator[Check]:
    """The installed rules hold even for a registry that leaves the installed plugins out."""
    for rule in {**_installed_rules(), **(registry.rules() if registry else {})}.values():
        if isinstance(item, rule.interface) and _applies(rule, item):
            yield Check(rule.name, label, partial(rule.run, item))


def _applies(rule: Rule, item: object) -> bool:
    try:
        return rule.applies(item)
    except Exception:  # The check then runs, and reports it.
        return True


def _of_name(name: str, library: Library) -> Iterator[Check]:
    registry = library.registry
    spelt = {plugin.replace("_", "-"): plugin for plugin in registry.origins}
    if plugin := (name if name in registry.origins else spelt.get(name.replace("_", "-"))):
        return _of_plugin(plugin, library)
    if parts := [plugin for plugin in _SPLIT.get(name, ()) if plugin in registry.origins]:
        return (check for plugin in parts for check in _of_plugin(plugin, library))
    if offers := [offer for offer in registry.offers() if offer.name == name]:
        return _of_offers(offers, library.entries(eq.Equipment), library)
    if entries := [entry for entry in library.entries(eq.Equipment) if entry.model == name]:
        return (c for entry in entries for c in _of_object(entry.equipment, name, registry))
    message = registry.unknown("plugin", name, registry.origins)
    raise InputError(Problem(f'{message} (a new one must be installed: "pip install ./NAME")'))


def _of_plugin(plugin: str, library: Library) -> Iterator[Check]:
    registry = library.registry
    faults = "; ".join(fault.message for fault in registry.faults() if fault.plugin == plugin)
    yield Check("loads", plugin, partial(require, not faults, f"The plugin {faults}"))
    offers = [offer for offer in registry.offers() if offer.plugin == plugin]
    text = "No hook of it returns anything, so there is nothing to check."
    yield Check("adds-something", plugin, partial(require, offers, text))
    yield from _of_offers(offers, [], library)


def _of_offers(
    offers: Sequence[Offer], others: Sequence[Entry[Any]], library: Library
) -> Iterator[Check]:
    """Each kind is checked on its samples, and on its entries here or among `others`."""
    own: list[Entry[Any]] = []
    for offer in offers:
        if offer.category == "catalogue":
            label = f'catalogue "{offer.name}"'
            yield Check("catalogue-reads", label, partial(_reads, offer.name, library))
            own += _entries(offer.name, library)
    kinds = [offer.value for offer in offers]
    own += [e for e in others if type(e.equipment) in kinds and e not in own]
    for entry in own:
        yield from _of_object(entry.equipment, entry.model, library.registry)
    listed = {type(entry.equipment) for entry in own}
    for offer in offers:
        label = f'{offer.category} "{offer.name}"'
        if isinstance(offer.value, Study | Importer | Command | Output):
            yield Check("command-resolves", label, partial(_commands.resolves, offer.value))
        if isinstance(offer.value, Study):
            given = offer.value, home_of(offer, library), library.registry
            yield Check("runs-its-example", label, partial(_commands.runs_its_example, *given))
        elif isinstance(offer.value, eq.FrictionLaw):
            yield from _of_object(offer.value, label, library.registry)
        elif is_sampled(offer):
            yield from _of_kind(offer, label, offer.value in listed, library)


def _entries(name: str, library: Library) -> tuple[Entry[Any], ...]:
    try:
        return library.catalogue(name).entries
    except Exception:  # "catalogue-reads" reports it.
        return ()


def _reads(name: str, library: Library) -> None:
    try:
        require(library.catalogue(name).entries, "It has no entries.")
    except InputError as error:
        raise AssertionError(str(error)) from None


def _of_kind(offer: Offer, label: str, listed: bool, library: Library) -> Iterator[Check]:
    try:
        samples, fault = samples_of(offer, library), ""
    except Exception as error:
        samples, fault = [], f"Its sample cannot be made: {error}"
    if not (samples or listed or fault):
        fault = f"Nothing of this kind is checked; list one in a catalogue or in {FILE}."
    if not any(isinstance(sample, Absent) for sample in samples):
        yield Check("has-sample", label, partial(require, not fault, fault))
    for number, sample in enumerate(samples, 1):
        if isinstance(sample, Absent):
            yield Check("has-sample", label, partial(_skip, sample.module))
        else:
            yield from _of_object(sample, f"{label}, sample {number}", library.registry)


def _skip(module: str) -> None:
    raise SkipTest(f"It is not checked: it needs {module}, which is not installed.")

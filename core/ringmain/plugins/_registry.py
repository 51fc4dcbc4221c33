"""The registry: loads each plugin, calls its hooks, and keeps its faults."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, partial
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from threading import RLock
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pluggy

import ringmain.hookspecs as hookspecs
from ringmain.commands import Adviser, Command, Importer, Output, Rule, Study
from ringmain.errors import describe, unknown
from ringmain.plugins._identify import identify
from ringmain.plugins._names import PREFIX, Offer, claim, is_reserved

if TYPE_CHECKING:
    from ringmain.equipment import FrictionLaw
    from ringmain.gas import Gas

HOOKS = tuple(name for name in vars(hookspecs) if name.startswith("ringmain_"))
LOADING = RLock()
"""Held while a plugin or a catalogue is loaded, so that no other thread sees it half done."""


@dataclass(frozen=True)
class PluginFault:
    """Why a plugin, or a part of it, is left out."""

    plugin: str
    message: str

    def __str__(self) -> str:
        return f'plugin "{self.plugin}" {self.message}'


@dataclass(frozen=True)
class _ByName:
    """A module, which is pickled as its name."""

    module: ModuleType

    def __reduce__(self) -> tuple[Any, ...]:
        return import_module, (self.module.__name__,)


class Registry:
    """The installed plugins, and any in `extra` (modules or objects, by name).

    A hook is called when what it offers is first asked for. Ringmain's own plugins load first,
    then the others by name; the first to claim a name keeps it. Only a name that Ringmain has
    added since its first release goes to a vendor that claims it too.

    A pickled registry loads its plugins again, so those in `extra` must be importable.
    """

    def __init__(
        self, extra: Mapping[str, object] | None = None, *, installed: bool = True
    ) -> None:
        self._extra, self._installed = dict(extra or {}), installed
        self._manager = pluggy.PluginManager("ringmain")
        self._manager.add_hookspecs(hookspecs)
        self._offers: dict[tuple[str, str | None], dict[tuple[str, str], Offer]] = {}
        self._call = cache(_call)
        self._faults: list[PluginFault] = []
        self.origins: dict[str, str] = {}
        """For each plugin's name, the package and version that it comes from."""
        points = _entry_points() if installed else []
        vendors = {point.name for package, point in points if not _is_own(package)} | {
            *(extra or ())
        }
        for package, point in points:
            name = point.name
            gives_way = name in vendors and _is_own(package) and not is_reserved("plugin", name)
            self._add(PREFIX + name if gives_way else name, package, point.load)
        for name, plugin in (extra or {}).items():
            self._add(name, "", lambda plugin=plugin: plugin)

    def __reduce__(self) -> tuple[Any, ...]:
        extra = {k: _ByName(v) if isinstance(v, ModuleType) else v for k, v in self._extra.items()}
        return partial(type(self), installed=self._installed), (extra,)

    def _add(self, name: str, origin: str, load: Any) -> None:
        if name in self.origins:
            message = f"from {origin} is left out: {self.origins[name]} has taken that name"
            self._faults.append(PluginFault(name, message))
            return
        self.origins[name] = origin
        try:
            with LOADING, redirect_stdout(sys.stderr):  # a greeting must not spoil the JSON
                plugin = load()
            self._check_hook_names(name, plugin)
            self._manager.register(plugin, name)
        except (Exception, SystemExit) as error:
            if self._manager.has_plugin(name):
                self._manager.unregister(name=name)
            self._faults.append(PluginFault(name, f"failed to load: {describe(error)}"))

    def _check_hook_names(self, name: str, plugin: object) -> None:
        for attribute in dir(plugin):
            marked = self._manager.parse_hookimpl_opts(plugin, attribute)
            hook = (marked.get("specname") if marked else None) or attribute
            if marked is not None and hook not in HOOKS and not marked.get("optionalhook"):
                self._faults.append(PluginFault(name, f"has an {unknown('hook', hook, HOOKS)}"))
            elif marked is None and get_close_matches(hook, HOOKS, cutoff=0.9):
                message = f"has {hook} without @ringmain.hookimpl; add that line above it"
                self._faults.append(PluginFault(name, message))

    def _collect(self, hook: str, category: str | None = None) -> dict[tuple[str, str], Offer]:
        """With a `category`, only the offers of that category are sure to be there."""
        family = category if hook == "ringmain_kinds" else None
        with LOADING:
            if (hook, family) not in self._offers:
                self._gather(hook, family)
        return self._offers[hook, family]

    def _gather(self, hook: str, family: str | None) -> None:
        self._offers[hook, family] = {}
        # In the order of loading: `tryfirst` and `trylast` must not decide who gets a name.
        rank = list(self.origins).index
        implementations = getattr(self._manager.hook, hook).get_hookimpls()
        for each in sorted(implementations, key=lambda i: rank(i.plugin_name)):
            faults = [PluginFault(each.plugin_name, m) for m in self._take(hook, family, each)]
            self._faults += [] if family else faults

    def _take(self, hook: str, family: str | None, source: pluggy.HookImpl) -> Iterator[str]:
        """Add what one plugin offers, and yield its faults."""
        offers = self._offers[hook, family]
        asks = "family" in (source.argnames + source.kwargnames)[:1] and hook == "ringmain_kinds"
        values = self._call(source, family) if asks else self._call(source)
        if isinstance(values, BaseException):
            yield f"failed in {hook}: {describe(values)}"
            return
        for value in values:
            try:
                offer = Offer(source.plugin_name, *identify(hook, value), value)
                claim(offers, offer, lambda holder: self._gives_way(holder, source))
            except ValueError as error:
                yield f"{error} (in {hook})"
            except Exception as error:
                yield f"failed in {hook}: {describe(error)}"

    def _gives_way(self, holder: Offer, claimant: pluggy.HookImpl) -> bool:
        own, other = self.origins[holder.plugin], self.origins[claimant.plugin_name]
        return _is_own(own) and not _is_own(other) and not claimant.trylast

    def _name_in(self, file: Path, category: str, name: str) -> str:
        """What `name` stands for in `file`. Ringmain's catalogues keep a name that it gave up."""
        hook = "ringmain_catalogues" if category == "catalogue" else "ringmain_kinds"
        if moved := self._collect(hook, category).get((category, PREFIX + name)):
            catalogues = self._collect("ringmain_catalogues").values()
            if any(o.value == file and _is_own(self.origins[o.plugin]) for o in catalogues):
                return moved.name
        return name

    def _named(self, hook: str, category: str) -> dict[str, Any]:
        offers = self._collect(hook, category)
        return {o.name: o.value for o in offers.values() if o.category == category}

    def kinds(self, family: str) -> Mapping[str, Any]:
        """The classes of one interface, such as "compressor", by kind."""
        return self._named("ringmain_kinds", family)

    def gases(self) -> "Mapping[str, type[Gas]]":
        """The gas classes, by their `model`."""
        return self._named("ringmain_gases", "gas")

    def friction_laws(self) -> "Mapping[str, FrictionLaw]":
        """The friction laws, by name."""
        return self._named("ringmain_friction_laws", "friction law")

    def catalogues(self) -> Mapping[str, Path]:
        """The file of each installed catalogue, by name."""
        return self._named("ringmain_catalogues", "catalogue")

    def studies(self) -> Mapping[str, Study]:
        """The studies, by name."""
        return self._named("ringmain_commands", "study")

    def importers(self) -> Mapping[str, Importer]:
        """The importers of catalogues, by name."""
        return self._named("ringmain_commands", "importer")

    def commands(self) -> Mapping[str, Command]:
        """The other commands, by their whole name, such as "plugin list"."""
        return self._named("ringmain_commands", "command")

    def advisers(self) -> Mapping[str, Adviser]:
        """The advisers, by their name and their study's, such as "cures (check)"."""
        return self._named("ringmain_advisers", "adviser")

    def outputs(self) -> Mapping[str, Output]:
        """The outputs, by the name of their flag."""
        return self._named("ringmain_outputs", "output")

    def rules(self) -> Mapping[str, Rule]:
        """What the conformance kit requires."""
        return self._named("ringmain_checks", "check")

    def _module(self, name: str) -> object | None:
        """The module or object of a plugin that has loaded."""
        plugin: object | None = self._manager.get_plugin(name)
        return plugin

    def offers(self) -> tuple[Offer, ...]:
        """All that every plugin adds."""
        return tuple(offer for hook in HOOKS for offer in self._collect(hook).values())

    def faults(self) -> tuple[PluginFault, ...]:
        """What went wrong in any plugin."""
        from ringmain.plugins._families import unusable_families

        self.offers()
        kinds = self._collect("ringmain_kinds").values()
        tables = [model for study in self.studies().values() for model in study.sections.values()]
        unusable = unusable_families((k.value for k in kinds), [*tables, *self.gases().values()])
        cure = "which no file can use; subclass an interface of ringmain.equipment"
        return *self._faults, *(
            PluginFault(k.plugin, f'has the kind "{k.name}" in the family "{k.category}", {cure}')
            for k in kinds
            if k.category in unusable
        )

    def unknown(self, what: str, name: str, choices: Iterable[str]) -> str:
        """The message for a name that no plugin offers, with the faults that may explain it."""
        faults, word = self.faults(), name.replace("_", "-")
        likely = [fault for fault in faults if word.startswith(fault.plugin.replace("_", "-"))]
        causes = "".join(f" Note that {fault}." for fault in likely or faults).replace("?.", "?")
        message = unknown(what, name, choices)
        return f"{message}{'' if message.endswith('?') or not causes else '.'}{causes}"


def _is_own(origin: str) -> bool:
    return origin.startswith("ringmain ")


def _entry_points() -> list[tuple[str, Any]]:
    points = entry_points(group="ringmain")
    # Reading a package's metadata is slow, and one package may hold many plugins.
    packages = {id(point.dist): point.dist for point in points if point.dist}
    labels = {key: "{Name} {Version}".format_map(dist.metadata) for key, dist in packages.items()}
    found = [(labels.get(id(point.dist), ""), point) for point in points]
    return sorted(found, key=lambda item: (not _is_own(item[0]), item[1].name))


def _call(source: pluggy.HookImpl, *arguments: object) -> list[Any] | BaseException:
    """What a plugin's hook returns, or else what it raises, so that either can be kept."""
    try:
        with redirect_stdout(sys.stderr):
            return list(_several(source.function(*arguments)))
    except (Exception, SystemExit) as error:
        return error


def _several(returned: Any) -> Iterable[Any]:
    if isinstance(returned, str) or not isinstance(returned, Iterable | None):
        raise TypeError(f"it returns {returned!r} alone; return a list")
    return returned or ()

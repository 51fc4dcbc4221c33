"""The built-in plugins pass the kit, and each check catches a plugin that is wrong on purpose."""

import math
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from unittest import SkipTest

import numpy as np
import pytest
from pydantic import PrivateAttr

import ringmain
from ringmain.catalogue import Library
from ringmain.commands import Option, Study
from ringmain.equipment import (
    EndUse,
    FanDuty,
    Fitting,
    FrictionLaw,
    Heat,
    Iso6358,
    PartLoad,
    PressureRegulator,
    Remark,
    Restriction,
    ThrottlingFitting,
)
from ringmain.errors import OutOfRange
from ringmain.moisture import water_content
from ringmain.plugins import Registry
from ringmain.testing import checks, parametrize_with_checks

REGISTRY = Registry()
LIBRARY = Library(registry=REGISTRY)
BUILT_IN = [name for name, origin in REGISTRY.origins.items() if origin.startswith("ringmain ")]
PLUGIN_CHECKS = {"loads", "adds-something", "catalogue-reads", "has-sample", "command-resolves"}
PLUGIN_CHECKS |= {"runs-its-example"}
ATMOSPHERE = 101325


def failures(subject, registry=REGISTRY, *, without=()):
    found = {}
    for check in checks(subject, registry=registry):
        try:
            if check.name not in without:
                check()
        except SkipTest:
            continue
        except AssertionError as error:
            found[check.name] = f"{check.subject}: {error}"
    return found


@pytest.mark.parametrize("plugin", BUILT_IN)
def test_every_built_in_passes(plugin):
    assert failures(plugin, without={"runs-its-example"}) == {}


@pytest.mark.seeded
def test_every_built_in_study_runs_its_example(seeds):
    """The studies that simulate take seconds, and come last."""
    plugins = ["check", "rateau", "turbo", "reciprocating", "sizing", "simulate", "select", "audit"]
    for number in seeds(4, len(plugins)):
        runs = [check for check in checks(plugins[number]) if check.name == "runs-its-example"]
        assert runs
        for check in runs:
            try:
                check()
            except SkipTest as skip:
                pytest.fail(f"{check}: {skip}")


def test_every_built_in_entry_and_kind_is_checked():
    subjects = {c.subject for name in BUILT_IN if name != "gases" for c in checks(name)}
    assert {entry.model for entry in LIBRARY.entries(ringmain.equipment.Equipment)} <= subjects
    assert {'compressor "turbo-map", sample 1', 'control "blow-off", sample 1'} <= subjects


@parametrize_with_checks("turbo", REGISTRY.gases()["air"]())
def test_the_pytest_helper(check):
    check()


class Drill(EndUse):
    kind = "drill"
    flow: float = 0.01

    def mass_flow(self, feed):
        return self.flow * feed.pressure / self.pressure


class Cock(Iso6358, Restriction):
    kind = "cock"


class Coupling(Iso6358, ThrottlingFitting):
    kind = "coupling"


class Orifice(Restriction):
    kind = "orifice"
    area: float = 1e-4

    def drop(self, inlet):
        return (inlet.mass_flow / self.area) ** 2 / (2 * inlet.density)


class Drooping(Iso6358, PressureRegulator):
    kind = "drooping"
    droop: float = 1e6

    def outlet_pressure(self, setting, inlet):
        return setting - self.droop * inlet.mass_flow


class Derived(Fitting):
    kind = "derived"
    kv: float = 20.0
    _k: float = PrivateAttr()

    def model_post_init(self, context):
        self._k = 400 / self.kv**2

    def loss_coefficient(self, flow):
        return self._k


RATED = {"conductance": "5 l/(s bar)", "critical_ratio": 0.3}
VENDORS = [Drill(), Cock(**RATED), Coupling(**RATED), Orifice(), Drooping(**RATED), Derived()]


@pytest.mark.parametrize("item", VENDORS, ids=lambda item: item.kind)
def test_a_vendors_sound_model_passes(item):
    assert len(list(checks(item))) > 3 and failures(item) == {}


def sound(kind):
    """An object of a kind that passes every check."""
    if found := [item for item in VENDORS if item.kind == kind]:
        return found[0]
    if kind == "air":
        return REGISTRY.gases()[kind]()
    if kind == "load-unload":
        return REGISTRY.kinds("control")[kind]()
    entries = LIBRARY.entries(ringmain.equipment.Equipment)
    return next(entry.equipment for entry in entries if entry.equipment.kind == kind)


def spoilt(kind, method, wrong):
    """That object, with `wrong(self, the right answer, *arguments)` in place of a method."""
    good = sound(kind)
    right = getattr(type(good), method)

    def replacement(self, *arguments):
        return wrong(self, right(self, *arguments), *arguments)

    bad = type("Wrong", (type(good),), {method: replacement, "__module__": __name__})
    return bad.model_construct(**vars(good))


def refuse(*_):
    raise OutOfRange("No.")


def refuse_silently(self, right, intake, pressure):
    if pressure > self.rating().max_pressure:
        raise OutOfRange("")
    return right


def changed(**values):
    return lambda _, right, *__: replace(right, **values)


def outlet(**values):
    return lambda _, right, *__: replace(right, outlet=replace(right.outlet, **values))


def nan_when_hot(_, right, intake, pressure):
    return replace(right, power=math.nan) if intake.temperature > 300 else right


def scaled(key, factor):
    """A compressor whose `key` is multiplied by `factor(intake, pressure)`."""
    return lambda _, r, *at: replace(r, **{key: getattr(r, key) * factor(*at)})


def heat(**values):
    return lambda _, r, *at: replace(
        r, heat=replace(r.heat, **{k: v * r.power for k, v in values.items()})
    )


def gauge_ratio(self, right, intake, pressure):
    rise = ((pressure - ATMOSPHERE) / intake.pressure) ** (2 / 7) - 1
    return replace(right, power=self.power * rise / ((self.pressure / 1e5 - 1) ** (2 / 7) - 1))


def gauge_density(self, right, inlet):
    return right * inlet.pressure / (inlet.pressure - ATMOSPHERE) * (1 - ATMOSPHERE / 801325)


def gauge_water(self, right, inlet, ambient):
    limit = getattr(self, "dew_point", right.outlet.temperature)
    water = min(water_content(inlet.pressure - ATMOSPHERE, limit), inlet.water or 1)
    return replace(right, outlet=replace(right.outlet, water=water))


def drier_when_overloaded(self, right, inlet, ambient):
    water = water_content(inlet.pressure, 276.15 - 5 * max(right.load - 1, 0))
    return replace(right, outlet=replace(right.outlet, water=min(water, inlet.water or 1)))


def on_gauge(self, right, inlet):
    return right * (1 - ATMOSPHERE / inlet.pressure)


NOTE = (Remark("note", "Merely a note.", "info"),)
WRONG = [
    ("rating-in-order", "data-sheet", "rating", changed(max_pressure=2e5)),
    ("answers-in-range", "data-sheet", "full_load", refuse),
    ("finite-in-range", "data-sheet", "full_load", refuse),
    ("power-above-isothermal", "data-sheet", "full_load", refuse),
    ("finite-in-range", "data-sheet", "full_load", nan_when_hot),
    ("finite-in-range", "data-sheet", "full_load", lambda *_: 1 / 0),
    ("power-above-isothermal", "ga", "full_load", lambda _, r, *a: replace(r, power=r.power / 2)),
    ("heat-balances", "data-sheet", "full_load", changed(heat=Heat(room=1.0))),
    ("part-load-is-sound", "data-sheet", "part_load", changed(curve=((0.5, 0.05), (1, 1)))),
    ("part-load-is-sound", "data-sheet", "part_load", changed(curve=((1, 1), (0.5, 0.6)))),
    ("part-load-is-sound", "load-unload", "part_load", lambda *_: PartLoad(idle=-1)),
    ("refuses-out-of-range", "data-sheet", "full_load", changed(remarks=NOTE)),
    ("refuses-out-of-range", "data-sheet", "full_load", refuse_silently),
    ("follows-pressure", "data-sheet", "full_load", scaled("power", lambda _, p: 8e5 / p)),
    ("follows-pressure", "ga", "full_load", scaled("mass_flow", lambda _, p: (p / 8e5) ** 0.2)),
    (
        "flow-follows-density",
        "data-sheet",
        "full_load",
        scaled("mass_flow", lambda i, _: 1.19 / i.density),
    ),
    (
        "flow-follows-density",
        "ga",
        "full_load",
        scaled("mass_flow", lambda i, _: i.temperature / 293),
    ),
    ("flow-follows-density", "ga", "full_load", scaled("mass_flow", lambda i, _: 1e5 / i.pressure)),
    ("efficiency-is-plausible", "ga", "full_load", scaled("power", lambda *_: 4)),
    ("efficiency-is-plausible", "data-sheet", "full_load", scaled("mass_flow", lambda *_: 1 / 60)),
    ("temperatures-in-kelvin", "data-sheet", "full_load", changed(outlet_temperature=30.0)),
    ("temperatures-in-kelvin", "data-sheet", "full_load", changed(outlet_temperature=190.0)),
    ("temperatures-in-kelvin", "data-sheet", "full_load", changed(dew_point=3.0)),
    ("heat-balances", "ga", "full_load", heat(recoverable=1.02)),
    ("part-load-is-sound", "data-sheet", "part_load", changed(curve=((0.5, 1.5), (1, 1)))),
    ("part-load-is-sound", "data-sheet", "part_load", changed(idle=25)),
    ("part-load-is-sound", "data-sheet", "at_flow", scaled("power", lambda *_: 2)),
    ("pressure-is-absolute", "data-sheet", "full_load", gauge_ratio),
    (
        "pressure-is-absolute",
        "data-sheet",
        "rating",
        lambda _, r: replace(r, pressure=r.pressure - ATMOSPHERE),
    ),
    ("pressure-is-absolute", "refrigerant", "drop", gauge_density),
    ("pressure-is-absolute", "refrigerant", "treat", gauge_water),
    ("pressure-is-absolute", "aftercooler", "treat", gauge_water),
    ("pressure-is-absolute", "cock", "choked_flow", on_gauge),
    ("pressure-is-absolute", "orifice", "drop", gauge_density),
    ("loss-follows-density", "refrigerant", "drop", lambda _, r, inlet: r * inlet.pressure**2),
    ("load-follows-flow", "refrigerant", "treat", changed(load=100.0)),
    ("wetter-when-overloaded", "refrigerant", "treat", drier_when_overloaded),
    ("venting-has-a-cost", "adsorption", "purge_flow", lambda *_: 0.0),
    ("drop-is-as-rated", "refrigerant", "drop", lambda _, right, inlet: 1.2 * right),
    ("drop-is-as-rated", "coalescing", "drop", lambda _, right, inlet: right / 1e5),
    ("finite-in-range", "aftercooler", "treat", outlet(temperature=35.0)),
    (
        "purge-is-sound",
        "adsorption",
        "purge_at",
        lambda _, r, inlet: r * (inlet.pressure / 4e5 - 1),
    ),
    ("purge-is-sound", "adsorption", "purge_at", lambda s, r, inlet: min(1.1 * inlet.mass_flow, r)),
    ("friction-above-smooth", "round", "friction_factor", lambda _, f, re, law: f / 4),
    (
        "friction-above-smooth",
        "round",
        "friction_factor",
        lambda _, f, re, law: 0.8 * law.factor(re, 0 * re),
    ),
    ("finite-in-range", "drill", "mass_flow", lambda _, flow, feed: flow - 0.005),
    ("finite-in-range", "drill", "mass_flow", lambda _, flow, feed: 0 * flow),
    ("use-rises-with-pressure", "drill", "mass_flow", lambda _, flow, feed: 1e-4 / flow),
    ("array-equals-scalar", "drill", "mass_flow", lambda _, flow, feed: min(flow, 0.01)),
    ("finite-in-range", "coupling", "drop", lambda _, drop, inlet: -drop),
    ("finite-in-range", "cock", "choked_flow", lambda _, flow, inlet: 1e-3 / flow),
    ("loss-zero-at-rest", "coupling", "drop", lambda _, drop, inlet: drop + 1e3),
    (
        "loss-rises-with-flow",
        "orifice",
        "drop",
        lambda _, drop, inlet: drop / (1 + (drop / 1e4) ** 2),
    ),
    ("array-equals-scalar", "coupling", "drop", lambda s, drop, _: drop * math.exp(s.conductance)),
    (
        "holds-its-setting",
        "drooping",
        "outlet_pressure",
        lambda _, p, setting, inlet: 2 * setting - p,
    ),
    ("holds-its-setting", "drooping", "outlet_pressure", lambda _, p, *at: p - ATMOSPHERE),
    ("doubts-are-text", "vessel", "doubts", lambda *_: "One sentence."),
    ("answers-in-range", "refrigerant", "treat", refuse),
    ("finite-in-range", "refrigerant", "treat", changed(power=math.inf)),
    ("loss-zero-at-rest", "refrigerant", "drop", lambda _, right, inlet: right + 100),
    ("loss-rises-with-flow", "refrigerant", "drop", lambda _, right, inlet: min(right, 5000)),
    ("passes-its-flow", "adsorption", "purge_flow", lambda self, _: self.flow),
    ("adds-no-water-or-oil", "refrigerant", "treat", outlet(water=5e-4)),
    ("adds-no-water-or-oil", "coalescing", "treat", outlet(oil=1e-8)),
    ("dries", "refrigerant", "treat", lambda _, r, inlet, t: replace(r, outlet=inlet)),
    ("cools", "aftercooler", "treat", lambda _, r, inlet, t: replace(r, outlet=inlet)),
    ("refuses-out-of-range", "refrigerant", "treat", changed(remarks=())),
    ("finite-in-range", "round", "friction_factor", lambda _, f, re, law: f * np.sqrt(1e6 - re)),
    ("loss-zero-at-rest", "round", "friction_factor", lambda _, f, re, law: f + 1e3 / re**2),
    ("loss-rises-with-flow", "round", "friction_factor", lambda _, f, re, law: f / (1 + re**2)),
    ("array-equals-scalar", "round", "friction_factor", lambda _, f, re, law: f * re / re.max()),
    ("array-equals-scalar", "round", "friction_factor", lambda s, f, *_: f * math.exp(s.diameter)),
    ("limits-are-clear", "round", "out_of_range", lambda _, r, re, law: {"Too fast.": re}),
    ("refuses-out-of-range", "round", "out_of_range", lambda *_: {}),
    ("finite-in-range", "fixed-k", "loss_coefficient", lambda _, k, flow: -k),
    ("loss-zero-at-rest", "fixed-k", "loss_coefficient", lambda _, k, f: k + f.reynolds**-2),
    ("loss-rises-with-flow", "fixed-k", "loss_coefficient", lambda _, k, f: k * (f.reynolds < 1e5)),
    ("array-equals-scalar", "fixed-k", "loss_coefficient", lambda _, k, flow: np.max(k)),
    ("limits-are-clear", "fixed-k", "out_of_range", lambda _, r, flow: {"": flow.reynolds > 1}),
    ("finite-in-range", "rateau", "select", changed(speed=math.nan)),
    ("power-above-air-power", "rateau", "select", changed(shaft_power=1.0)),
    ("finite-in-range", "air", "heat_capacity_ratio", lambda *_: 0.9),
    (
        "density-rises-with-pressure",
        "air",
        "compressibility",
        lambda _, z, p, t: z + (p / 1e6) ** 2,
    ),
    ("array-equals-scalar", "air", "dynamic_viscosity", lambda _, mu, p, t: mu * np.max(p)),
]


@pytest.mark.parametrize(("name", "kind", "method", "wrong"), WRONG)
def test_a_check_catches_wrong_physics(name, kind, method, wrong):
    assert name in failures(spoilt(kind, method, wrong))


def test_twins_are_validated_so_that_what_they_derive_differs(monkeypatch):
    """A solver that gave every fitting the first one's private value would be found out."""
    monkeypatch.setattr("ringmain.network._stacks._shape", type)
    assert set(failures(Derived())) == {"array-equals-scalar"}


def test_a_fan_must_refuse_a_compressors_duty():
    class Eager(ringmain.Fan):
        kind = "eager"

        def select(self, flow, pressure, density):
            power = flow * pressure / 0.7
            sizes = {"diameter": 1, "speed": 100, "efficiency": 0.7, "stall_margin": 0.2}
            return FanDuty(shaft_power=power, motor_power=power, **sizes)

    assert set(failures(Eager())) == {"refuses-out-of-range"}


def test_a_friction_law_is_checked_like_a_pipe():
    class Falling(FrictionLaw):
        name = "falling"

        def turbulent(self, reynolds, relative_roughness):
            return 1e10 / reynolds**3

    assert set(failures(Falling())) == {
        "loss-rises-with-flow",
        "friction-above-smooth",
        "refuses-out-of-range",
    }


def study(**keys):
    return Study(**{"name": "mine", "help": "", "example": "", "run": lambda plant: None} | keys)


class Unlisted(ringmain.equipment.Receiver):
    kind = "unlisted"


WRONG_PLUGINS = [
    ("loads", "ringmain_kinds", [int]),
    ("adds-something", "ringmain_kinds", []),
    ("has-sample", "ringmain_kinds", [Unlisted]),
    ("catalogue-reads", "ringmain_catalogues", [Path(__file__)]),
    ("command-resolves", "ringmain_commands", [study(run="vendor_gone:run")]),
    ("command-resolves", "ringmain_commands", [study(options=(Option("depth", ""),))]),
    ("command-resolves", "ringmain_commands", [study(sections={"mine": "builtins:int"})]),
    ("runs-its-example", "ringmain_commands", [study(run=lambda plant: 1 / 0)]),
    ("runs-its-example", "ringmain_commands", [study(run=lambda plant: {"ok": True})]),
]


@pytest.mark.parametrize(("name", "hook", "values"), WRONG_PLUGINS)
def test_a_check_catches_a_wrong_plugin(name, hook, values):
    plugin = SimpleNamespace(**{hook: ringmain.hookimpl(lambda: values)})
    registry = Registry({"wrong": type("Plugin", (), vars(plugin))})
    assert name in failures("wrong", registry)


def test_every_check_is_shown_to_fail_and_is_in_the_manual():
    """The checks of master controllers and of measures have their own tests and pages."""
    offers = (o for o in REGISTRY.offers() if o.plugin not in ("simulate", "audit"))
    names = {offer.value.name for offer in offers if offer.category == "check"} | PLUGIN_CHECKS
    assert {case[0] for case in WRONG + WRONG_PLUGINS} == names
    page = (Path(__file__).parents[3] / "docs" / "plugins.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`([a-z-]+)`", "".join(re.findall(r"(?m)^\|[^|]*", page)))) == names


def test_nothing_to_check_is_no_pass():
    with pytest.raises(ValueError, match="name a plugin"):
        parametrize_with_checks()
    with pytest.raises(TypeError, match="neither"):
        checks(Unlisted)
    with pytest.raises(ringmain.InputError, match="unknown plugin"):
        checks("nobody")

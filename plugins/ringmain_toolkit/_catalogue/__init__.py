"""`ringmain catalogue list`, `show`, `compare` and `validate`."""

from collections.abc import Mapping, Sequence

from ringmain.errors import InputError, Problem
from ringmain.plugins import Registry
from ringmain.report import Result
from ringmain_toolkit._catalogue._compare_compressors import compare_compressors
from ringmain_toolkit._catalogue._compare_treatment import compare_treatment
from ringmain_toolkit._catalogue._flags import read_family, read_site
from ringmain_toolkit._catalogue._list import Wanted, list_entries
from ringmain_toolkit._catalogue._shelf import Shelf
from ringmain_toolkit._catalogue._show import show
from ringmain_toolkit._catalogue._validate import validate


def run_list(
    registry: Registry,
    names: Sequence[str],
    *,
    type: str | None = None,
    flow: str | None = None,
    max_flow: str | None = None,
    pressure: str | None = None,
    oil_free: bool = False,
) -> Result:
    wanted = Wanted.read(type, flow, max_flow, pressure, oil_free=oil_free)
    return list_entries(Shelf(registry, names, installed=not names), wanted)


def run_show(
    registry: Registry, model: str, *, type: str | None = None, catalogue: Sequence[str] = ()
) -> Result:
    return show(Shelf(registry, catalogue), model, type)


def run_compare(
    registry: Registry,
    models: Sequence[str],
    *,
    pressure: str | None = None,
    site_pressure: str | None = None,
    suction: str | None = None,
    flow: str | None = None,
    inlet_temperature: str | None = None,
    type: str | None = None,
    catalogue: Sequence[str] = (),
    **weather: str,
) -> Result:
    if not models:
        raise InputError(Problem('is missing; name each as "catalogue/entry"', place="MODEL"))
    site = read_site(pressure=site_pressure, **weather)
    shelf = Shelf(registry, catalogue)
    family = read_family(type) or shelf.find(models[0], None, likely="compressor").equipment.family
    entries = list(
        {entry.model: entry for entry in (shelf.find(m, family) for m in models)}.values()
    )
    if family == "compressor":
        _refuse({"--flow": flow, "--inlet-temperature": inlet_temperature}, family)
        return compare_compressors(entries, site, pressure, suction)
    if family not in ("dryer", "filter"):
        message = f'"{models[0]}" is a {family}, not a compressor, a dryer or a filter'
        raise InputError(Problem(message))
    _refuse({"--suction": suction, "--humidity": weather.get("humidity")}, family)
    return compare_treatment(entries, site, pressure, flow, inlet_temperature)


def _refuse(flags: Mapping[str, str | None], family: str) -> None:
    for flag, value in flags.items():
        if value is not None:
            raise InputError(Problem(f"does not apply to a {family}; remove it", place=flag))


def run_validate(registry: Registry, name: str) -> Result:
    return validate(Shelf(registry, [name], installed=False))

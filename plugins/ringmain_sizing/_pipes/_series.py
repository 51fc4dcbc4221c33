"""The sizes that each open pipe may take, before the network has its say."""

import math
from collections.abc import Iterator, Sequence

from ringmain.catalogue import Entry
from ringmain.equipment import Pipe
from ringmain.plant import PipeElement, Plant
from ringmain.report import Finding, say
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing.rules import wall_thickness

Series = Sequence[Entry[Pipe]]
LEAST_BORE = 0.015
"""The least bore of a fixed line, m. A smaller one clogs easily, and has no reserve."""


def is_hose(pipe: Pipe) -> bool:
    return "hose" in pipe.kind


def wall(pipe: Pipe) -> float | None:
    return pipe.outside_diameter and (pipe.outside_diameter - pipe.diameter) / 2


def required_wall(plant: Plant, pipe: Pipe, pressure: float) -> float | None:
    if pipe.allowable_stress is None:
        return None
    excess = max(pressure - plant.site.pressure, 0.0)
    return wall_thickness(excess, pipe.diameter, pipe.allowable_stress, pipe.corrosion_allowance)


def holds(plant: Plant, pipe: Pipe, pressure: float) -> bool:
    thick_enough = (wall(pipe) or math.inf) >= (required_wall(plant, pipe, pressure) or 0.0)
    return thick_enough and plant.within_pressure_rating(pressure, pipe.max_pressure)


def series(plant: Plant, sizing: Sizing, catalogue: str, top: float) -> Series | str:
    """The sizes that are rated for `top`, by rising bore; or else the nearest miss."""
    entries = sorted(plant.library.choices(Pipe, catalogue), key=lambda e: e.equipment.diameter)
    if not entries:
        return f'The catalogue "{catalogue}" has no pipe that may be chosen.'
    least = (sizing.min_bore or min(LEAST_BORE, entries[-1].equipment.diameter)) * (1 - 1e-9)
    wide = [e for e in entries if e.equipment.diameter >= least or is_hose(e.equipment)]
    if not wide:
        text = "No size has a bore of {least:diameter}. The nearest is {model}, of {d:diameter}."
        return say(text, least=least, model=entries[-1].model, d=entries[-1].equipment.diameter)
    if strong := [entry for entry in wide if holds(plant, entry.equipment, top)]:
        return strong
    best = max(wide, key=lambda entry: entry.equipment.max_pressure or math.inf)
    pipe = best.equipment
    text = "No size is rated for {top:level}. The nearest is {model}, "
    if plant.within_pressure_rating(top, pipe.max_pressure):
        text += "with a wall of {wall:diameter} where {needed:diameter} is needed."
    else:
        text += "rated {rated:level}."
    return say(
        text + " Choose a stronger series.", top=top, model=best.model, rated=pipe.max_pressure,
        wall=wall(pipe), needed=required_wall(plant, pipe, top),
    )  # fmt: skip


def wall_findings(layout: Layout, pipes: Sequence[PipeElement]) -> Iterator[Finding]:
    """For pipes that the brief has chosen."""
    for element in pipes:
        pipe, top = element.chosen, layout.zone(element.start).top
        have, needed = wall(pipe), required_wall(layout.plant, pipe, top)
        if have and needed and have < needed:
            text = "Its wall is {have:diameter}, and {top:level} needs {needed:diameter}."
            message = say(text, have=have, top=top, needed=needed)
            yield Finding("thin-wall", "error", element.name, message)

"""The flow of the leaks that a survey sized by ear, bag or decibels."""

from ringmain.errors import InputError
from ringmain.files._document import MAX_PROBLEMS
from ringmain.plant._contents import Contents
from ringmain.plant._leak import CFM_BY_EAR, DecibelTable, Leak
from ringmain.plant._rows import Rows
from ringmain.plant._zones import Zones
from ringmain.units import convert

_USUAL_LINE = 7e5  # Pa above the site's pressure, in a brief that sets none


def sized_leaks(plant: Contents, rows: Rows, table: DecibelTable | None) -> tuple[Leak, ...]:
    """The leaks, with a `flow` and a `pressure` for each that has no `diameter`."""
    if not plant.leaks:
        return ()
    zones = Zones(plant)
    held = zones.pressures()
    if plant.regulators and not all(held.values()):  # Stored gas may feed a regulator.
        regulated = zones.pressures((r.end, r.pressure) for r in plant.regulators)
        held = {node: pressure or regulated[node] for node, pressure in held.items()}
    leaks, problems = [], []
    for row, leak in zip(rows, plant.leaks, strict=True):
        line, outside = held[leak.node], plant.site.pressure
        pressure = leak.pressure or (line if line > outside else outside + _USUAL_LINE)
        try:
            flow = _flow(plant, leak, pressure, table)
            leaks.append(leak.model_copy(update={"flow": flow, "pressure": pressure}))
        except ValueError as error:
            problems.append(row.problem("decibels", str(error)))
    if problems:
        raise InputError(*problems[: MAX_PROBLEMS if table else 1])
    return tuple(leaks)


def _flow(plant: Contents, leak: Leak, pressure: float, table: DecibelTable | None) -> float | None:
    if leak.size:
        return float(convert(CFM_BY_EAR[leak.size], "cfm", "m3/s")) * plant.free_air_density
    if leak.bag:
        density = plant.gas.density(plant.site.pressure, plant.site.temperature)
        return float(density) * leak.bag.volume / leak.bag.time
    if leak.decibels is not None and table is None:
        raise ValueError(
            "needs the detector maker's table; add [network.decibel_table] with decibels, "
            "pressures, and a row of flows for each pressure"
        )
    return table.flow(leak.decibels, pressure) if table and leak.decibels is not None else leak.flow

"""Changes of a plant's file that several measures make."""

from collections.abc import Mapping
from typing import Any

from ringmain.graphs import reachable
from ringmain.network import station
from ringmain.plant import ARRAYS, Change, Plant
from ringmain_audit._model._layout import sources
from ringmain_audit._model._systems import Nodes, inside
from ringmain_simulate.engine import on_duty
from ringmain_simulate.settings import Simulation

_LINKS = ("pipe", "cooler", "dryer", "filter", "valve", "regulator")


def quantity(value: float, unit: str) -> str:
    """A number as a file gives it. Three decimals could be read as thousands, so it has four.

    >>> quantity(1.125, "m3"), quantity(600, "s")
    ('1.1250 m3', '600.0 s')
    """
    text = repr(float(value))
    return f"{text}{'0' if text[-4:-3] == '.' else ''} {unit}"


def pressure(value: float) -> str:
    return quantity(value, "Pa(a)")


def simulation(plant: Plant) -> Simulation:
    return plant.section("simulation", Simulation) or Simulation()


def free_name(name: str, plant: Plant) -> str:
    """The name, with a number if an element of the plant has it already."""
    taken = {e.name for attribute, _ in ARRAYS.values() for e in getattr(plant, attribute)}
    names = (name, *(f"{name} {number}" for number in range(2, len(taken) + 2)))
    return next(each for each in names if each not in taken)


def new_equipment(plant: Plant, table: str, name: str, written: str | Mapping[str, Any]) -> Change:
    """Other equipment in an element, which keeps its place and its settings."""
    own = {field.alias or key for key, field in ARRAYS[table][1].model_fields.items()} - {"model"}
    if isinstance(written, str):
        written = {"model" if "/" in written or table == "pipe" else "kind": written}
    old = [key for key in plant.written(table, name) if key not in own]
    keys = {key: value for key, value in written.items() if key not in own}
    return Change(remove={table: [{name: old}]}, set={table: {name: keys}})


def lowering(plant: Plant, by: float, system: Nodes | None) -> Change:
    """Every pressure setting of one system, or of the whole station, is lower by this much."""

    def band(load: float, unload: float | None) -> dict[str, str]:
        return {"load": pressure(load - by)} | ({"unload": pressure(unload - by)} if unload else {})

    settings, keys = simulation(plant), dict[str, Any]()
    old = settings.sequencer
    if old and inside(on_duty(plant, settings)[0].sensed, system):
        keys["sequencer"] = band(old.load, old.unload)
    if (start := settings.start_pressure) and system is None:
        keys["start_pressure"] = pressure(max(start - by, plant.site.pressure))
    machines = {e.name: band(e.load, e.unload) for e in station(plant) if inside(e.node, system)}
    return Change(set={"compressor": machines} | ({"simulation": keys} if keys else {}))


def flow_controller(plant: Plant, node: str, setting: float) -> Change:
    """A regulator between `node`, which keeps its receivers, and all that it alone feeds."""
    outlet = f"{node}, controlled"
    links = [(table, e) for table in _LINKS for e in getattr(plant, ARRAYS[table][0])]
    joints = [(e.start, e.end) for _, e in links if node not in (e.start, e.end)]
    before = reachable([name for name in sources(plant) if name != node], joints, both_ways=True)
    places = [(table, e.name, {"from": e.start, "to": e.end}) for table, e in links]
    places += [("consumer", e.name, {"node": e.node}) for e in plant.consumers]
    places += [("leak", e.name, {"node": e.node}) for e in plant.leaks]
    places += [("compressor", e.name, {"from": e.start}) for e in plant.compressors]
    moved: dict[str, dict[str, Any]] = {}
    for table, name, ends in places:
        if node in ends.values() and not before & set(ends.values()):
            moved.setdefault(table, {})[name] = {k: outlet for k, at in ends.items() if at == node}
    regulator = {"name": outlet, "from": node, "to": outlet, "pressure": pressure(setting)}
    heights = [
        plant.written("node", node) | {"name": outlet} for e in plant.nodes if e.name == node
    ]
    return Change(set=moved, add={"regulator": [regulator], "node": heights})

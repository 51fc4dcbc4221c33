"""The pressure systems of a plant, each with compressors of its own."""

from ringmain.network import Graph, Zones, boosters, station
from ringmain.plant import Plant

Nodes = frozenset[str]


def systems(plant: Plant) -> dict[str, Nodes]:
    """The nodes of each, by the node of its leading compressor. The highest pressure is first.

    What only a booster feeds belongs to the system from which the booster draws.
    """
    names = Graph(plant).names
    system = dict(Zones(plant, names).system)
    leads: dict[str, str] = {}
    for element in sorted(station(plant), key=lambda e: (e.standby, -e.load)):
        leads.setdefault(system[element.node], element.node)
    for _ in boosters(plant):
        for booster in boosters(plant):
            if (fed := system[booster.node]) not in leads:
                source = system[str(booster.start)]
                system = {node: source if own == fed else own for node, own in system.items()}
    return {lead: frozenset(n for n in names if system[n] == key) for key, lead in leads.items()}


def system_at(plant: Plant, node: str | None) -> Nodes | None:
    """The system that holds a node. None stands for the whole plant."""
    found = systems(plant) if node else {}
    if len(found) < 2:
        return None
    return next((nodes for nodes in found.values() if node in nodes), frozenset([node or ""]))


def inside(node: str, system: Nodes | None) -> bool:
    return system is None or node in system

"""Which nodes of a plant share a pressure, and where that pressure stands at rest."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from ringmain.graphs import groups, reachable
from ringmain.plant._base import Link
from ringmain.plant._contents import Contents
from ringmain.plant._station import boosters, duty_compressors

_Joint = tuple[str, str]
_Setting = tuple[str, float]


class Zones:
    """The pressure zones of a plant, by its settings alone and without a solve.

    A zone is the nodes that pipes, treatment and open valves join. A system is the zones that
    regulators join. A check valve or regulator that only bypasses a booster joins nothing.
    Each is named after one of its nodes: the first of `nodes` that it holds.
    """

    def __init__(self, plant: Contents, nodes: Iterable[str] = ()) -> None:
        self._plant = plant
        placed = (plant.supplies, plant.compressors, plant.receivers, plant.consumers, plant.leaks)
        names = [*nodes, *(element.node for table in placed for element in table)]
        names += [machine.start for machine in plant.compressors if machine.start]
        names += [node for joint in _joints((*plant.valves, *plant.regulators)) for node in joint]
        two_way, self._check_valves = _zone_joints(plant)
        self._two_way = groups(names, two_way)

    @cached_property
    def zone(self) -> Mapping[str, str]:
        """The zone of each node."""
        return self._joined(self._two_way, self._check_valves)

    @cached_property
    def system(self) -> Mapping[str, str]:
        """The system of each node."""
        return self._joined(self.zone, _joints(self._plant.regulators))

    def pressures(self, loads: Iterable[tuple[str, float]] | None = None) -> dict[str, float]:
        """For each node, the highest setting of its zone, Pa; zero where no source reaches.

        A regulator passes on its setting, or the pressure before it if that is lower. `loads` are
        the node and the pressure of each compressor that runs; left out, those on duty at `load`.
        """
        plant, zone = self._plant, self.zone
        if loads is None:
            loads = ((machine.node, machine.load) for machine in duty_compressors(plant))
        loads, supplies = list(loads), [(supply.node, supply.pressure) for supply in plant.supplies]
        highest, rising = _highest(zone, loads + supplies), True
        while rising:
            rising = False
            for regulator in plant.regulators:
                passed = min(regulator.pressure, highest.get(zone[regulator.start], 0.0))
                if passed > highest.get(zone[regulator.end], 0.0):
                    highest[zone[regulator.end]], rising = passed, True
        # A supply that only a check valve joins to the compressors keeps its side at its pressure.
        loaded = _highest(self._two_way, loads)
        own = {k: p for k, p in _highest(self._two_way, supplies).items() if k not in loaded}
        return {
            node: own.get(side) or highest.get(zone[node], 0.0)
            for node, side in self._two_way.items()
        }

    def _joined(self, group: Mapping[str, str], one_way: list[_Joint]) -> Mapping[str, str]:
        """The groups after these links join them, but for the links that bypass a booster."""
        if not one_way:
            return group
        names = dict.fromkeys(group.values())
        joints = [(group[start], group[end]) for start, end in one_way]
        if lifts := [(group[str(e.start)], group[e.node]) for e in boosters(self._plant)]:
            kept: list[_Joint] = []
            for start, end in joints:
                now = groups(names, kept)
                if all({now[low], now[high]} != {now[start], now[end]} for low, high in lifts):
                    kept.append((start, end))
            joints = kept
        joined = groups(names, joints)
        return {node: joined[name] for node, name in group.items()}


def flow_paths(plant: Contents, closed: Collection[str] = ()) -> list[tuple[str, str]]:
    """Each pair of nodes, from and to, between which one link passes gas. Boosters are left out.

    The links whose names are in `closed` pass nothing.
    """
    return _unregulated_paths(plant, closed) + _joints(plant.regulators, closed)


def fed_from(plant: Contents, node: str) -> set[str]:
    """The nodes that gas reaches from `node` without passing a regulator or a booster."""
    return reachable([node], _unregulated_paths(plant))


def _unregulated_paths(plant: Contents, closed: Collection[str] = ()) -> list[_Joint]:
    two_way, check_valves = _zone_joints(plant, closed)
    return [*two_way, *((end, start) for start, end in two_way), *check_valves]


def _zone_joints(plant: Contents, closed: Collection[str] = ()) -> tuple[list[_Joint], ...]:
    """The ends of the links in a zone that pass gas both ways, and those of its check valves."""
    checks = {id(valve) for valve in plant.valves if valve.check}
    two_way = (link for link in plant.zone_links if id(link) not in checks)
    one_way = (link for link in plant.zone_links if id(link) in checks) if checks else ()
    return _joints(two_way, closed), _joints(one_way, closed)


def _joints(links: Iterable[Link], closed: Collection[str] = ()) -> list[_Joint]:
    return [(link.start, link.end) for link in links if link.name not in closed]


def _highest(group: Mapping[str, str], settings: Iterable[_Setting]) -> dict[str, float]:
    """The highest setting in each group that has one."""
    return {group[node]: pressure for node, pressure in sorted(settings, key=lambda s: s[1])}

"""What each kind of branch does to the air that passes through it."""

from math import nan

import numpy as np

from ringmain.equipment import Discharge, Treated
from ringmain.gas import Array
from ringmain.moisture import water_content
from ringmain.network._air._flows import Flows
from ringmain.network._air._mixing import Air, known
from ringmain.network._compressors import with_suction
from ringmain.network._graph import members

_WALL = 10.0
"""From the air in a bare pipe to the room, W/(m2 K) of its bore."""
_SETTLED = 0.01  # K


class Passages:
    """Passes air through branches, and keeps what each of them last did."""

    def __init__(
        self, flows: Flows, flow: Array, inflows: list[list[int]], tails: list[int]
    ) -> None:
        """`flow` is the size of each branch's flow, which leaves the node in `tails`.

        `inflows` are the branches that flow into each node.
        """
        self._inflows, self._tails = inflows, tails
        self.graph = graph = flows.graph
        self.plant = plant = graph.plant
        self.flows: list[float] = flow.tolist()
        self.pressures: list[float] = [*flows.node_pressures.tolist(), plant.site.pressure]
        self._solved = dict(zip(members(graph.compressors), flows.compressors, strict=True))
        self.machines = dict(self._solved)
        """The station, each booster with the air that reaches it."""
        self.ambients = [pipe.ambient or plant.temperature for pipe in plant.pipes]
        capacity = flow[graph.pipes] * plant.gas.heat_capacity(plant.temperature)
        walls = np.pi * np.array([pipe.chosen.diameter * pipe.length for pipe in plant.pipes])
        units = _WALL * walls / np.maximum(capacity, 1e-30)
        self._kept: list[float] = np.exp(-np.minimum(units, 50)).tolist()

        self.pipe_water = [nan] * len(plant.pipes)
        """The vapour that enters each pipe."""
        self.pipe_condensate = [0.0] * len(plant.pipes)
        self.removed: dict[int, list[tuple[str, float]]] = {}
        """For each compressor and treatment element, where it takes out water, and the kg/s."""
        self.treated: dict[int, Treated] = {}
        self._steps = dict.fromkeys(members(graph.treatment), self._treatment)
        self._steps |= dict.fromkeys(members(graph.compressors), self._compressor)
        self._steps |= dict.fromkeys(members(graph.supplies), self._supply)

    def through(self, branch: int, air: Air, head: int) -> Air:
        """The air that reaches the node `head`. Equipment does nothing to a backward flow."""
        if branch < self.graph.pipes.stop:
            return self._pipe(branch, air, head)
        step = self._steps.get(branch)
        return step(branch, air) if step and head == self.graph.end[branch] else air

    def _pipe(self, branch: int, air: Air, head: int) -> Air:
        # A cold `ambient` is the worst case, and must not be relied on to cool or dry the air.
        around = max(self.ambients[branch], self.plant.temperature)
        excess = (air.temperature - around) * self._kept[branch]
        temperature = around + excess if abs(excess) > _SETTLED else around
        water = self.pipe_water[branch] = air.water
        lost = 0.0 if water <= (most := self._holds(head, temperature)) else water - most
        self.pipe_condensate[branch] = lost * self.flows[branch]
        if temperature == air.temperature and not lost > 0:
            return air
        return Air(temperature, water - lost, air.liquid + lost, air.oil, air.particles)

    def _holds(self, node: int, temperature: float) -> float:
        return water_content(self.pressures[node], temperature)

    def _supply(self, branch: int, air: Air) -> Air:
        return Air.from_supply(self.plant, self.graph.elements[branch])

    def _compressor(self, branch: int, air: Air) -> Air:
        machine = self._solved[branch]
        if machine.element.start:
            machine = with_suction(machine, air.temperature, known(air.water) or 0.0)
            self.machines[branch] = machine
        if machine.running is None:
            return Air(self.plant.temperature)
        outlet, drains = air.compressed(machine.element.chosen, machine.running, machine.pressure)
        self.removed[branch] = [(place, lost * self.flows[branch]) for place, lost in drains]
        return outlet

    def _treatment(self, branch: int, air: Air) -> Air:
        element, flow = self.graph.elements[branch], self.flows[branch]
        pressure = self.pressures[self.graph.start[branch]]
        hot = self._discharge(int(self.graph.start[branch]))
        outlet, treated = air.treated(self.plant, element.chosen, flow, pressure, discharge=hot)
        self.treated[branch] = treated
        self.removed[branch] = [(element.interface.family, (air.water - outlet.water) * flow)]
        return outlet

    def _discharge(self, node: int) -> Discharge | None:
        """The hot air of the nearest compressors whose air flows to `node`."""
        nodes, seen, machines = [node], {node}, []
        for branch in (branch for each in nodes for branch in self._inflows[each]):
            if branch in self.machines:
                machines.append(self.machines[branch])
            elif (tail := self._tails[branch]) not in seen:
                nodes.append(tail)
                seen.add(tail)
        if not (running := [machine.running for machine in machines if machine.running]):
            return None
        lasts = (r.stages[-1].outlet_temperature if r.stages else None for r in running)
        hot = [r.discharge_temperature or last for r, last in zip(running, lasts, strict=True)]
        outside = Air.at_intake(self.plant).water
        return Discharge(
            lubricated=not all(machine.element.chosen.oil_free for machine in machines),
            temperature=min(filter(None, hot)) if all(hot) else None,
            water=max(m.intake.water if m.element.start else outside for m in machines),
        )

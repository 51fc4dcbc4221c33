"""Why each consumer's pressure was as low as it was, read from the state at that moment."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from ringmain_simulate._engine._kernel._records import HOLDING, Model
from ringmain_simulate._engine._run import Duty, Run
from ringmain_simulate._engine._shortage import LASTING, SLACK, balances
from ringmain_simulate._engine._zones import barriers

_NO_FLOW = 1e-7
_FLOWING = 1e-6
"""Seconds. At the very start nothing flows yet."""
_Inflows = dict[int, tuple[int, int, float]]
"""By node: a branch, the node that it comes from, and the setting that it holds or zero."""


class Cause(StrEnum):
    """What took the most from a consumer's pressure."""

    CAPACITY = "capacity"
    STORAGE = "storage"
    LOSS = "loss"
    SETTING = "setting"
    START = "start"
    """The run began below the needed pressure."""


@dataclass(frozen=True)
class Reason:
    cause: Cause
    element: Any = None
    """The pipe or device that lost most, or the machine, vessel or regulator at the source."""
    amount: float = 0.0
    """That loss, or how far the source was below its setting, Pa."""
    setting: float = 0.0
    """The setting of the source."""


def reasons(run: Run, consumers: Iterable[int]) -> dict[int, Reason]:
    """For the lowest pressure of each of these consumers, since it first had what it needs."""
    watches, found, state, tracer = run.watches, {}, None, _Tracer(run)
    for consumer in sorted(consumers, key=lambda index: watches["worst_at"][index]):
        watch = watches[consumer]
        state = run.integrator.state_at(max(float(watch["worst_at"]), _FLOWING), state)
        reason = tracer.reason(state, int(watch["node"]), float(watch["need"]))
        recovers = watch["reached"] > 0 and watch["worst"] > watch["need"] - SLACK
        balance = tracer.balances[run.node_zones[watch["node"]]]
        gains = reason.cause in (Cause.STORAGE, Cause.CAPACITY) and balance.mean < balance.capacity
        fills = math.isinf(watch["reached"]) and gains and run.stored > 0
        if run.settings.start_pressure is not None and (recovers or fills):
            reason = Reason(Cause.START)
        found[consumer] = reason
    return found


class _Tracer:
    """Follows the largest inflows back from a node to the source of its gas."""

    def __init__(self, run: Run) -> None:
        self.run, self.balances, index = run, balances(run), run.graph.index
        self.machines: dict[int, Duty] = {}
        """At each node, the machine that loads last."""
        for duty in sorted(run.duties + run.boosters, key=lambda duty: -duty.machine.load):
            self.machines[index[duty.machine.element.node]] = duty
        self.supplies = {index[supply.node]: supply for supply in run.plant.supplies}
        vessels = sorted(run.plant.receivers, key=lambda receiver: receiver.chosen.volume)
        self.vessels = {index[receiver.node]: receiver for receiver in vessels}
        self.barriers = barriers(
            run.plant, [machine.element.node for machine in run.setup.machines]
        )
        self._state: tuple[float, list[float], _Inflows] | None = None

    def reason(self, state: Model, node: int, need: float) -> Reason:
        """A setting that is too low, or else the larger of the losses and the source's fall."""
        if barrier := self.barriers.get(self.run.graph.names[node]):
            return Reason(Cause.LOSS, barrier)
        pressures, inflows = self._largest_inflows(state)
        losses: dict[int, float] = {}
        seen, source = {node}, None
        while not self._ends_at(node, pressures) and node in inflows:
            branch, before, setting = inflows[node]
            if setting:
                source = Reason(Cause.SETTING, self.run.graph.elements[branch], 0.0, setting)
                losses[branch] = setting - pressures[node]
                break
            if before in seen:
                break
            losses[branch] = losses.get(branch, 0.0) + pressures[before] - pressures[node]
            seen.add(node := before)
        source = source or self._source(state, node, float(pressures[node]))
        # No larger pipe helps where the setting leaves no room for any loss.
        if source.setting and need - source.setting > source.amount - SLACK:
            return Reason(Cause.SETTING, source.element, 0.0, source.setting)
        if sum(losses.values()) > max(source.amount, SLACK):
            branch = max(losses, key=losses.__getitem__)
            element = self.run.graph.elements[branch]
            return Reason(Cause.LOSS, element, float(losses[branch]), source.setting)
        return source

    def _largest_inflows(self, state: Model) -> tuple[list[float], _Inflows]:
        """The nodes' pressures, and the link that brings each node most."""
        time = float(np.asarray(state.clock)["time"][0])
        if self._state is None or self._state[0] != time:
            links: Any = state.links
            flows = links["old_flow"]
            origins = np.where(flows > 0, links["start"], links["end"])
            targets = np.where(flows > 0, links["end"], links["start"])
            held = np.where(links["mode"] == HOLDING, links["setting"], 0.0)
            rising = np.argsort(np.abs(flows))
            rising = rising[np.abs(flows[rising]) > _NO_FLOW]
            columns = (
                values[rising].tolist() for values in (self.run.links.branches, origins, held)
            )
            inflows = dict(zip(targets[rising].tolist(), zip(*columns, strict=True), strict=True))
            self._state = time, np.asarray(state.nodes)["old_pressure"].tolist(), inflows
        return self._state[1:]

    def _ends_at(self, node: int, pressures: list[float]) -> bool:
        """At a machine that is short only for a moment, the way goes on to what helps it."""
        if duty := self.machines.get(node):
            lasting = self.balances[self.run.node_zones[node]].lacks_capacity
            return bool(lasting or pressures[node] > duty.machine.load - SLACK)
        return node in self.supplies

    def _source(self, state: Model, node: int, pressure: float) -> Reason:
        if supply := self.supplies.get(node):
            return Reason(Cause.SETTING, supply, 0.0, supply.pressure)
        run, own = self.run, int(self.run.links.like[node])
        balance, duty = self.balances[run.node_zones[own]], self.machines.get(node)
        setting = float(run.setup.zones.pressures[own])
        if duty or balance.duties:
            setting = min(setting, (duty or balance.last).machine.load)
        fall, machine = max(setting - pressure, 0.0), duty and duty.machine.element
        if not setting:
            cause = Cause.CAPACITY if run.settings.start_pressure is None else Cause.STORAGE
            return Reason(cause, self.vessels.get(node), float(run.node_highest[own]) - pressure)
        if fall < SLACK:
            return Reason(Cause.SETTING, machine, 0.0, setting)
        if machine and machine.start is not None:
            kept = 0.95 if balance.peak <= balance.capacity else 0.5
            feed = self._starved(state, run.graph.index[machine.start], kept)
            if feed:
                return Reason(feed.cause, feed.element, max(fall, feed.amount), feed.setting)
        if balance.lacks_capacity or (duty and duty.longest_below > LASTING):
            last = machine or (balance.last.machine.element if balance.duties else None)
            return Reason(Cause.CAPACITY, last, fall, setting)
        return Reason(Cause.STORAGE, self.vessels.get(node), fall, setting)

    def _starved(self, state: Model, suction: int, kept: float) -> Reason | None:
        """Why a booster's suction has less than the share `kept` of its pressure, if it has."""
        pressure = np.asarray(state.nodes)["old_pressure"][suction]
        zones = self.run.node_zones
        upstream = all(
            d.machine.element.start is None for d in self.balances[zones[suction]].duties
        )
        if upstream and pressure < kept * self.run.setup.zones.pressures[suction]:
            return self.reason(state, suction, 0.0)
        return None

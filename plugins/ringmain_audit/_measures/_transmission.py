"""The measures on storage, pipes and flow controllers."""

import math
from typing import Annotated, ClassVar, Self

from pydantic import BeforeValidator, model_validator

from ringmain.equipment import Pipe
from ringmain.errors import InputError
from ringmain.network import storage_volume
from ringmain.plant import Change
from ringmain.report import say
from ringmain.spec import key_error
from ringmain.units import Length, Pressure, Volume
from ringmain_audit._measures._base import (
    BadKeyError,
    Measure,
    named,
    unchanged,
)
from ringmain_audit._measures._pressure import (
    NO_NEEDS,
    NOTCH,
    RESERVE,
    ROUNDING,
    lowered,
    safe_reduction,
)
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._case import Case
from ringmain_audit._model._changes import (
    flow_controller,
    free_name,
    new_equipment,
    quantity,
)
from ringmain_audit._model._layout import (
    beyond,
    station_node,
    station_zone,
    storage,
)
from ringmain_audit._model._peak import has_needs, lowest_at_peak, needed, spare
from ringmain_audit._model._proposal import Proposal
from ringmain_audit._model._service import cycles, margin, runs
from ringmain_audit._model._systems import Nodes, system_at


class AddStorage(Measure):
    """Adds a receiver."""

    title = "Add storage"
    kind: ClassVar[str] = "add-storage"
    volume: Volume
    """The new receiver's volume."""
    node: str | None = None
    """Where it stands. Left out, it is at the compressor that loads first."""

    def propose(self, audited: AuditedPlant) -> Proposal:
        case = audited._case
        node = self.node or station_node(case.plant)
        name = free_name("New receiver", case.file)
        receiver = {"name": name, "node": node, "volume": quantity(self.volume, "m3")}
        done = "Adds {more:volume} at {node}; the station has {now:volume} of storage now."
        futile = (
            "Storage saves by making blowdowns rarer and stops longer, and these machines lose "
            "almost nothing that way."
        )
        if self.node:
            futile += " Behind a narrow pipe or a regulator, it hardly changes their cycles."
        text = say(
            done,
            more=self.volume,
            node=node,
            now=storage_volume(case.plant, audited.machines[0].element.node)
            if audited._own_nodes and audited.machines
            else storage(case.plant),
        )
        return Proposal(
            change=Change(add={"receiver": [receiver]}),
            action=say("Add {more:volume} of storage", more=self.volume),
            summary=text,
            why_no_saving=futile,
        )


def _as_model(value: object) -> object:
    return {"model": value} if isinstance(value, str) else value


class EnlargePipe(Measure):
    """Widens a pipe, and lowers the settings by the pressure that this gains."""

    title = "Enlarge a pipe"
    kind: ClassVar[str] = "enlarge-pipe"
    pipe: str
    """The name of the pipe or hose."""
    diameter: Length | None = None
    """The new bore, in the same material."""
    model: Annotated[Pipe, BeforeValidator(_as_model)] | None = None
    """The new pipe or hose from a catalogue, in place of `diameter`."""

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.diameter is None and self.model is None:
            raise key_error("diameter", 'is missing; add the new bore, like "80 mm", or a model')
        if self.diameter is not None and self.model is not None:
            raise key_error("model", "and diameter both give the new size; remove one")
        return self

    @property
    def target(self) -> object:
        return self.kind, self.pipe

    def propose(self, audited: AuditedPlant) -> Proposal:
        case = audited._case
        old = named("pipe", "pipe", self.pipe, case.plant.pipes)
        bore = self.model.diameter if self.model else self.diameter or 0.0
        if bore <= old.chosen.diameter:
            text = "must be more than the pipe's present bore of {bore:diameter}"
            key = "model" if self.model else "diameter"
            raise BadKeyError(key, say(text, bore=old.chosen.diameter))
        system = system_at(case.plant, old.end)
        if not has_needs(case, system):
            return unchanged(NO_NEEDS)
        keys = {"diameter": quantity(bore, "m")}
        if outside := old.chosen.outside_diameter:
            keys["outside_diameter"] = quantity(outside * bore / old.chosen.diameter, "m")
        change = Change(set={"pipe": {self.pipe: keys}})
        if self.model:
            change = new_equipment(case.file, "pipe", self.pipe, self.written("model"))
        wider = case.after(Proposal(change=change))
        won = needed(case, system) - needed(wider, system)
        in_bursts = margin(wider, system) - margin(case, system) if cycles(case) else 0.0
        won = max(won if math.isfinite(won) else 0.0, in_bursts)
        by = safe_reduction(wider, system, max(min(won, spare(wider, system)), 0.0), 0.0, 1.0)
        done = (
            "Widens {pipe} to {bore:diameter}, gains {won:drop} and lowers settings by {by:drop}."
        )
        futile = (
            "A wider pipe saves energy only if the pressure is then lowered. This one gains "
            "{won:drop} for the consumer with the least margin, and the settings can fall by "
            "{by:drop}."
        )
        return Proposal(
            change=case.file.change_to(lowered(wider, by, system).file),
            action=say("Enlarge {pipe} to {bore:diameter}", pipe=self.pipe, bore=bore),
            summary=say(done, pipe=self.pipe, bore=bore, won=won, by=by),
            why_no_saving=say(futile, won=won, by=by),
        )


class AddFlowController(Measure):
    """Holds the network at a steady lower pressure, behind the station's storage."""

    title = "Add a flow controller"
    kind: ClassVar[str] = "add-flow-controller"
    node: str | None = None
    """The last node before the controller. Left out, it is that of the largest receiver."""
    pressure: Pressure | None = None
    """The pressure that it holds. The default leaves a margin of 0.1 bar at the worst consumer."""

    def propose(self, audited: AuditedPlant) -> Proposal:
        case = audited._case
        node, outside = self._node(case), case.plant.site.pressure
        if self.pressure is not None and self.pressure <= outside:
            raise BadKeyError("pressure", "must be above the site's; is it meant as gauge?")
        system = system_at(case.plant, node)
        if self.pressure is None and not has_needs(case, system):
            return unchanged(NO_NEEDS)
        done = "Holds the network after {node} at {p:level}, and loses nothing when wide open."
        futile = (
            "A flow controller saves only the air that leaks and unregulated uses no longer draw. "
            "It also separates the compressors from the storage after it."
        )
        for setting in [self.pressure] if self.pressure else _settings_to_try(case, node, system):
            proposal = Proposal(
                change=flow_controller(case.file, node, setting),
                action=say("Add a flow controller at {p:level}", p=setting),
                summary=say(done, node=node, p=setting),
                why_no_saving=futile,
            )
            if self.pressure or not audited.fault(proposal):
                return proposal
        return unchanged("No lower pressure after it was found that serves every consumer.")

    def _node(self, case: Case) -> str:
        plant, zone = case.plant, station_zone(case.plant)
        vessels = sorted(plant.receivers, key=lambda receiver: -receiver.chosen.volume)
        usual = [*(each.node for each in vessels if each.node in zone), station_node(plant)]
        for node in [self.node] if self.node else usual:
            if _feeds_alone(case, node):
                return node
        message = (
            f'"{self.node or usual[0]}" has no consumer that gets its air only through it; name '
            "the node between the station's storage and the network"
        )
        raise BadKeyError("node", message)


def _feeds_alone(case: Case, node: str) -> bool:
    """Whether some consumer would get its air only through a controller after this node."""
    change = flow_controller(case.file, node, case.lowest_load(None))
    try:
        plant = case.file.changed(**change.to_dict())
    except InputError:
        return False
    behind = beyond(plant, [change.add["regulator"][0]["name"]])
    return any(consumer.node in behind for consumer in plant.consumers)


def _needed_at(case: Case, node: str, system: Nodes | None) -> float:
    """The pressure at a node that serves the consumers after it, with their bursts."""
    setting = lowest_at_peak(case, system)
    if not (setting and setting.state.solved):
        return math.inf
    steady, run = setting.state.pressure(node), runs(case)[-1]
    if not cycles(case):
        return steady
    return max(steady, float(run.node_lowest[run.graph.index[node]]) - margin(case, system))


def _settings_to_try(case: Case, node: str, system: Nodes | None) -> list[float]:
    """The lowest that serves the present flows, then higher ones, since bursts lose their store."""
    outside, lowest = case.plant.site.pressure, _needed_at(case, node, system) + RESERVE
    if math.isinf(lowest):
        return []
    lowest = outside + NOTCH * math.ceil((lowest - outside) / NOTCH - ROUNDING)
    higher = (lowest + NOTCH * notches for notches in (2, 5, 10))
    return [lowest, *(each for each in higher if each < case.lowest_load(system))]

"""The measures on pressure, storage and pipes."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from ringmain.equipment import Pipe
from ringmain.errors import InputError
from ringmain.plant import Change
from ringmain.report import say
from ringmain.spec import key_error
from ringmain.units import Length, Pressure, Quantity, Volume
from ringmain_audit._measures._base import (
    BadKeyError,
    Measure,
    named,
    require_node,
    unchanged,
)
from ringmain_audit._model._case import Case
from ringmain_audit._model._changes import (
    flow_controller,
    free_name,
    lowering,
    new_equipment,
    quantity,
)
from ringmain_audit._model._layout import (
    beyond,
    station_node,
    station_zone,
    storage,
)
from ringmain_audit._model._proposal import Proposal
from ringmain_audit._model._service import (
    burst_margin,
    harm,
    has_needs,
    lowered_safely,
    needed,
    needed_at,
    spare,
)

_RESERVE, _NOTCH = 0.1e5, 0.05e5
_ROUNDING = 0.01
"""The share of a notch by which a solved pressure may miss a round figure."""
_NO_NEEDS = "No consumer has a min_pressure, so nothing says how far the pressure may fall."
_Step = Annotated[float, Quantity("Pa", "a pressure difference", "0.5 bar", gt=0)]


class LowerPressure(Measure):
    """Lowers every pressure setting of the station."""

    title = "Lower the pressure"
    kind: Literal["lower-pressure"] = "lower-pressure"
    by: _Step | None = None
    """How much lower. Left out, until the neediest consumer has 0.1 bar to spare."""

    def propose(self, case: Case) -> Proposal:
        if self.by is not None:
            by = self.by
            if case.lowest_load - by <= 1.1 * case.plant.site.pressure:
                cure = "give the reduction, not the new setting"
                raise BadKeyError("by", f"leaves no pressure; {cure}")
            new = case.lowered(by)
        elif not has_needs(case):
            return unchanged(_NO_NEEDS)
        else:
            most = _NOTCH * math.floor(max(spare(case) - _RESERVE, 0) / _NOTCH + _ROUNDING)
            by, new = lowered_safely(case, most, _RESERVE, _NOTCH)
        if by <= 0:
            text = "There is no pressure to spare: at the peak the consumers need {need:level}."
            if most > 0:
                text = "There is no pressure to spare in the bursts, or for the machines."
            if math.isinf(needed(case)):
                text = "There is no pressure to spare: a consumer is short at any setting."
            return unchanged(say(text, need=needed(case)))
        text = "Lowers every setting by {by:drop}; the last machine loads at {load:level}."
        text += "" if has_needs(case) else " No consumer has a min_pressure to check that against."
        return Proposal(
            change=lowering(case.file, by),
            summary=say(text, by=by, load=new.lowest_load),
            why_no_saving=(
                "The machines draw no less there: the step is small, or below their lowest "
                "pressure."
            ),
        )


class RaisePressure(Measure):
    """Raises every pressure setting of the station, to show what that costs."""

    title = "Raise the pressure"
    kind: Literal["raise-pressure"] = "raise-pressure"
    by: _Step
    """How much higher."""

    def propose(self, case: Case) -> Proposal:
        if self.by >= case.lowest_load - case.plant.site.pressure - 1:
            raise BadKeyError("by", "doubles the pressure; give the rise, not the new setting")
        new = case.lowered(-self.by)
        text = "Raises every setting by {by:drop}; the last machine loads at {load:level}."
        return Proposal(
            change=lowering(case.file, -self.by),
            summary=say(text, by=self.by, load=new.lowest_load),
            why_no_saving=(
                "A higher pressure takes more work, and leaks and unregulated uses draw more air."
            ),
        )


class AddStorage(Measure):
    """Adds a receiver."""

    title = "Add storage"
    kind: Literal["add-storage"] = "add-storage"
    volume: Volume
    """The new receiver's volume."""
    node: str | None = None
    """Where it stands. Left out, it is at the compressor that loads first."""

    @property
    def target(self) -> object:
        return self.kind, self.node

    def propose(self, case: Case) -> Proposal:
        node = self.node or station_node(case.plant)
        require_node(case, node)
        name = free_name("New receiver", case.file)
        receiver = {"name": name, "node": node, "volume": quantity(self.volume, "m3")}
        done = "Adds {more:volume} at {node}; the station has {now:volume} of storage now."
        futile = (
            "Storage saves by making blowdowns rarer and stops longer, and these machines lose "
            "next to nothing that way."
        )
        if self.node:
            futile += " Behind a narrow pipe or a regulator, it hardly changes their cycles."
        text = say(done, more=self.volume, node=node, now=storage(case.plant))
        return Proposal(
            change=Change(add={"receiver": [receiver]}), summary=text, why_no_saving=futile
        )


def _as_model(value: object) -> object:
    return {"model": value} if isinstance(value, str) else value


class EnlargePipe(Measure):
    """Widens a pipe, and lowers the settings by the pressure that this wins."""

    title = "Enlarge a pipe"
    kind: Literal["enlarge-pipe"] = "enlarge-pipe"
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
            raise key_error("model", "and diameter both give the new size; drop one")
        return self

    @property
    def target(self) -> object:
        return self.kind, self.pipe

    def propose(self, case: Case) -> Proposal:
        old = named("pipe", "pipe", self.pipe, case.plant.pipes)
        bore = self.model.diameter if self.model else self.diameter or 0.0
        if bore <= old.chosen.diameter:
            text = "must be more than the pipe's present bore of {bore:diameter}"
            key = "model" if self.model else "diameter"
            raise BadKeyError(key, say(text, bore=old.chosen.diameter))
        if not has_needs(case):
            return unchanged(_NO_NEEDS)
        keys = {"diameter": quantity(bore, "m")}
        if outside := old.chosen.outside_diameter:
            keys["outside_diameter"] = quantity(outside * bore / old.chosen.diameter, "m")
        change = Change(set={"pipe": {self.pipe: keys}})
        if self.model:
            change = new_equipment(case.file, "pipe", self.pipe, self.written("model"))
        wider = case.after(Proposal(change=change))
        won = needed(case) - needed(wider)
        won = max(won if math.isfinite(won) else 0.0, burst_margin(wider) - burst_margin(case))
        by, new = lowered_safely(wider, max(min(won, spare(wider)), 0.0), 0.0, 1.0)
        done = "Widens {pipe} to {bore:diameter}, wins {won:drop} and lowers settings by {by:drop}."
        futile = (
            "A wider pipe saves only through a lower pressure. This one wins {won:drop} for the "
            "neediest consumer, of which {by:drop} can be given up."
        )
        return Proposal(
            change=case.file.change_to(new.file),
            summary=say(done, pipe=self.pipe, bore=bore, won=won, by=by),
            why_no_saving=say(futile, won=won, by=by),
        )


class AddFlowController(Measure):
    """Holds the network at a steady lower pressure, behind the station's storage."""

    title = "Add a flow controller"
    kind: Literal["add-flow-controller"] = "add-flow-controller"
    node: str | None = None
    """The last node before the controller. Left out, it is that of the largest receiver."""
    pressure: Pressure | None = None
    """What it holds. Left out, the neediest consumer has 0.1 bar to spare."""

    @property
    def target(self) -> object:
        return self.kind, self.node

    def propose(self, case: Case) -> Proposal:
        node, outside = self._node(case), case.plant.site.pressure
        if self.pressure is not None and self.pressure <= outside:
            raise BadKeyError("pressure", "must be above the site's; is it meant as gauge?")
        if self.pressure is None and not has_needs(case):
            return unchanged(_NO_NEEDS)
        done = "Holds the network after {node} at {p:level}, and loses nothing when wide open."
        futile = (
            "A flow controller saves only what leaks and unregulated uses draw less, and it cuts "
            "the compressors off from the storage behind it."
        )
        for setting in [self.pressure] if self.pressure else _settings_to_try(case, node):
            proposal = Proposal(
                change=flow_controller(case.file, node, setting),
                summary=say(done, node=node, p=setting),
                why_no_saving=futile,
            )
            if self.pressure or not harm(case.after(proposal), case):
                return proposal
        return unchanged("No lower pressure after it was found that serves every consumer.")

    def _node(self, case: Case) -> str:
        plant, zone = case.plant, station_zone(case.plant)
        vessels = sorted(plant.receivers, key=lambda receiver: -receiver.chosen.volume)
        usual = [*(each.node for each in vessels if each.node in zone), station_node(plant)]
        if self.node is not None:
            require_node(case, self.node)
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
    change = flow_controller(case.file, node, case.lowest_load)
    try:
        plant = case.file.changed(**change.to_dict())
    except InputError:
        return False
    behind = beyond(plant, [change.add["regulator"][0]["name"]])
    return any(consumer.node in behind for consumer in plant.consumers)


def _settings_to_try(case: Case, node: str) -> list[float]:
    """The lowest that serves the present flows, then higher ones, since bursts lose their store."""
    outside, lowest = case.plant.site.pressure, needed_at(case, node) + _RESERVE
    if math.isinf(lowest):
        return []
    lowest = outside + _NOTCH * math.ceil((lowest - outside) / _NOTCH - _ROUNDING)
    higher = (lowest + _NOTCH * notches for notches in (2, 5, 10))
    return [lowest, *(each for each in higher if each < case.lowest_load)]

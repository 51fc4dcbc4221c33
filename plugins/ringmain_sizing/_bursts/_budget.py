"""Shares the pressure that the consumers have to spare between the storage's fall and the pipes."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ringmain.network import Network
from ringmain.plant import PipeElement
from ringmain.report import listed
from ringmain_sizing._brief._demand import peak_zone
from ringmain_sizing._brief._layout import Zone
from ringmain_sizing._bursts._balance import LEAST_FALL, Balance, Falls, stated_needs
from ringmain_sizing._bursts._metering import Metered, metered
from ringmain_sizing._bursts._moments import Instant
from ringmain_sizing._bursts._tools import short_zones, tool_instants
from ringmain_sizing._pipes._piping import PipingMoment

_FOR_STORAGE = 0.7  # of the margin; the open pipes get the rest
_FOR_STORAGE_ALONE = 0.9  # where no pipe is open
_Pipes = tuple[PipeElement, ...] | None


def allowed_falls(balance: Balance, widest: _Pipes) -> Falls:
    """How far each zone's storage may fall. `widest` are the pipes at their largest.

    A zone is left out if its consumers are short before the storage falls at all.
    """
    if widest is None or not balance.stores.bursts:
        return Falls()
    margins = _all_bursts(balance).margins(widest, _zones(balance))
    zones = _shares(balance, {name: margin for name, margin in margins.items() if margin})
    by_zone = Balance(balance.stores, balance.caution, Falls(zones))
    return Falls(zones, dict(_metered_stores(by_zone, widest)))


def _metered_stores(
    balance: Balance, widest: tuple[PipeElement, ...]
) -> Iterator[tuple[str, Metered]]:
    layout, stores, peak = balance.layout, balance.stores, balance.sizing.peak
    if not balance.caution.metering or not stores.local:
        return
    kept = [float(burst in stores.store_of) for burst in stores.bursts]
    plant = Instant(balance, stores.bursts, kept).plant({})
    state = Network(replace(plant, pipes=widest)).solve()
    for store in stores.local if state.solved else ():
        if found := metered(layout, store, state):
            fall = found.fall * balance.caution.metering * _storage_share(balance)
            if peak and store.zone is peak_zone(layout, balance.sizing):
                fall = min(fall, peak.drop)
            if fall > balance.fall(store.zone):
                yield store.node, found._replace(fall=fall)


def moments(balance: Balance, falls: Mapping[str, float], widest: _Pipes) -> Iterator[PipingMoment]:
    """What the pipes must serve. `falls` are those of the receivers as chosen."""
    if widest is None:
        return
    if balance.stores.bursts:
        zones, instant = _zones(balance), _all_bursts(balance)
        lowest = {
            z.name: min(max(falls.get(z.name, 0.0), LEAST_FALL), balance.fall(z)) for z in zones
        }
        yield PipingMoment(
            instant.plant(lowest), "burst", "In the bursts", instant.injections, False
        )
    for instant in tool_instants(balance):
        short = short_zones(balance, instant)
        shares = _shares(balance, instant.margins(widest, short)) if short else {}
        lowest = {zone.name: balance.within_reason(zone, shares[zone.name]) for zone in short}
        names = listed([tool.name for tool in instant.bursts], most=2)
        firm = not any(tool in balance.stores.store_of for tool in instant.bursts)
        yield PipingMoment(
            instant.plant(lowest), "tool", f"While {names} runs", instant.injections, firm
        )


def _all_bursts(balance: Balance) -> Instant:
    bursts = balance.stores.bursts
    return Instant(balance, bursts, [balance.share_kept(burst) for burst in bursts])


def _zones(balance: Balance) -> list[Zone]:
    """Those with storage that the bursts draw down."""
    stores = balance.stores
    stations = (z for z in stores.stations if not z.supplies and stores.behind(z, stores.bursts))
    zones = {zone.name: zone for zone in (*stations, *(store.zone for store in stores.local))}
    return list(zones.values())


def _storage_share(balance: Balance) -> float:
    is_open = any(pipe.equipment is None for pipe in balance.layout.plant.pipes)
    return _FOR_STORAGE if is_open else _FOR_STORAGE_ALONE


def _shares(balance: Balance, margins: Mapping[str, float]) -> dict[str, float]:
    layout, share = balance.layout, _storage_share(balance)
    return {
        name: margin * (share if stated_needs(layout, layout.zones[name]) else 1.0)
        for name, margin in margins.items()
    }

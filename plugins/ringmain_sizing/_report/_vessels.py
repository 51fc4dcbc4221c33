"""What each new receiver is tested to, and the safety valve that it needs."""

from collections.abc import Iterator

from ringmain.equipment import rating_at_site
from ringmain.plant import Plant
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._rows import VesselRow
from ringmain_sizing._storage import design_pressure
from ringmain_sizing.rules import proof_pressure


def vessel_rows(brief: Plant, layout: Layout) -> Iterator[VesselRow]:
    """The valve must pass all that the compressors give, also those on standby.

    Where a supply or a regulator feeds the receiver, that flow is not known.
    """
    given = {receiver.name for receiver in brief.receivers if receiver.equipment}
    for vessel in layout.plant.receivers:
        if vessel.equipment is None or vessel.name in given:
            continue
        zone = layout.zone(vessel.node)
        opens = design_pressure(layout, zone)
        rated = vessel.equipment.max_pressure
        outside = layout.plant.site.pressure
        design = rating_at_site(rated, outside) if rated else opens
        flow = None if zone.supplies or zone.regulators else layout.capacity(zone.machines)
        yield VesselRow(
            name=vessel.name,
            design_pressure_pa=design,
            proof_pressure_pa=proof_pressure(design, outside),
            valve_pressure_pa=min(opens, design),
            valve_flow_kg_s=flow or None,
        )

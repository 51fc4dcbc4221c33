"""The pressure band of the new machines, and a class of machines that it just exceeds."""

from collections import Counter

from ringmain.equipment import rating_at_site
from ringmain.errors import InputError
from ringmain.network import ASSUMED_BAND
from ringmain.report import Finding, say
from ringmain_select._brief import Brief
from ringmain_select._candidates import offered
from ringmain_simulate.settings import Sequencer

_JUST_BELOW = 0.1
"""A class counts as just below the band within this share of the gauge pressure at `unload`."""
_NARROWEST = 0.3e5  # Pa
_ROUNDING = 1.0  # Pa


def band_of(brief: Brief) -> tuple[Sequencer, list[Finding]]:
    """From [selection], or else the plant's sequencer, or else its first machine to load."""
    plant, selection, lead, own = brief.plant, brief.selection, brief.lead, brief.settings.sequencer
    given = selection if selection.load else own or lead
    load, notes = given.load or lead.load, []
    unload = given.unload or load + ASSUMED_BAND
    if not plant.site.pressure < load < unload:
        message = "needs load above the site's pressure, and unload above load"
        raise InputError.at(plant.path, "[selection]", message)
    if given.unload is None:
        message = say(
            "We assume that the machines unload at {p:level}. To change this, set unload.", p=unload
        )
        notes.append(Finding("assumed-unload", "warning", lead.name, message))
    node = own.node if own else None
    return Sequencer(load=load, unload=unload, node=node, stop_after=selection.stop_after), notes


def class_below(brief: Brief, band: Sequencer, oil_free: bool) -> float | None:
    """The commonest pressure rating just below `unload`; first of those that leave a band."""
    plant = brief.plant
    least = band.unload - _JUST_BELOW * (band.unload - plant.site.pressure)
    limits = (entry.equipment.rating().max_pressure for entry in offered(plant, oil_free))
    classes = Counter(
        rating_at_site(limit, plant.site.pressure)
        for limit in limits
        if not plant.within_pressure_rating(band.unload, limit)
    )
    near = [limit for limit in classes if limit >= least]
    return max(near, key=lambda limit: (leaves_a_band(band, limit), classes[limit]), default=None)


def leaves_a_band(band: Sequencer, limit: float) -> bool:
    return limit - band.load >= _NARROWEST - _ROUNDING


def lowered(band: Sequencer, limit: float) -> Finding:
    text = (
        "Set unload to {limit:level}, not {unload:level}. Machines of this rating can then be "
        "used, and here they are better than those built for a much higher pressure. All figures "
        "are for the narrower band."
    )
    return Finding(
        "band-narrowed", "warning", "selection", say(text, limit=limit, unload=band.unload)
    )


def not_lowered(band: Sequencer, limit: float) -> Finding:
    """Why the machines that are rated just below the band are not chosen."""
    text = "The machines rated for {limit:level} cannot reach {unload:level}. "
    if leaves_a_band(band, limit):
        text += "They were also tried with unload at their rating, and did no better."
    else:
        text += "To use them with a band of {band:drop}, lower load to {load:level}."
    message = say(text, limit=limit, unload=band.unload, band=_NARROWEST, load=limit - _NARROWEST)
    return Finding("rating-class-missed", "info", "selection", message)

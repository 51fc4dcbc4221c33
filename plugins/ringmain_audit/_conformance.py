"""What the conformance kit requires of a measure."""

from functools import cache
from unittest import SkipTest

import ringmain
from ringmain.commands import Rule
from ringmain.errors import InputError
from ringmain_audit._measures._base import BadKeyError, Measure
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._proposal import Proposal

_BARE = """format = 1
receiver = [{ name = "Receiver", node = "dry", volume = "4 m3" }]
consumer = [{ name = "Works", node = "dry", flow = "6 m3/min FAD" }]
compressor = [{ name = "C1", node = "dry", model = "generic/Screw 55-7.5", load = "6.8 bar(g)", unload = "7.5 bar(g)" }]
simulation = { duration = "2 h" }
"""  # noqa: E501
_USUAL = """format = 1
compressor = [
  { name = "C1", node = "wet", model = "generic/Screw 55-7.5", load = "6.8 bar(g)", unload = "7.5 bar(g)" },
  { name = "C2", node = "wet", model = "generic/Screw 37-7.5", load = "6.5 bar(g)", unload = "7.2 bar(g)" },
]
dryer = [{ name = "Dryer", from = "wet", to = "dry", kind = "adsorption", flow = "25 m3/min FAD", pressure = "7 bar(g)", pressure_drop = "0.1 bar", dew_point = "-40 degC", purge = "10 %" }]
receiver = [{ name = "Receiver", node = "dry", volume = "4 m3" }]
pipe = [{ name = "Main", from = "dry", to = "shop", length = "80 m", model = "steel-en10255/DN50" }]
consumer = [{ name = "Works", node = "shop", flow = "8 m3/min FAD", min_pressure = "5.5 bar(g)" }]
leak = [
  { name = "Leaks", node = "shop", flow = "1 m3/min FAD", pressure = "7 bar(g)" },
  { name = "Timer drain", node = "wet", flow = "0.2 m3/min FAD", pressure = "7 bar(g)" },
]
simulation = { duration = "2 h" }
scenario = [{ name = "Less use", set.consumer.Works.flow = "7 m3/min FAD" }]
"""  # noqa: E501


@cache
def _plants() -> tuple[AuditedPlant, ...]:
    """A usual plant, and one with a single machine and nothing else."""
    from ringmain_audit._evidence._baseline import baseline_of
    from ringmain_audit._model._changes import simulation
    from ringmain_audit._settings import Audit

    plants = map(ringmain.loads, (_USUAL, _BARE))
    return tuple(
        AuditedPlant(baseline_of(p, Audit(), simulation(p), None, None).present) for p in plants
    )


def _proposals(measure: Measure) -> list[tuple[AuditedPlant, Proposal]]:
    found, refusal = [], None
    for audited in _plants():
        try:
            proposal = measure.propose(audited)
        except BadKeyError as error:
            refusal = refusal or error
            continue
        if not isinstance(proposal, Proposal):
            raise AssertionError(f"It returns {proposal!r}; return a Proposal.")
        found.append((audited, proposal))
    if not found:
        raise SkipTest(f"It refuses each of the test plants: {refusal}")
    return found


def _gives_a_valid_change(measure: Measure) -> None:
    for audited, proposal in _proposals(measure):
        try:
            _ = audited.after(proposal).energy
        except InputError as error:
            raise AssertionError(
                f"Its change is refused; write values as in a file: {error}"
            ) from None


def _says_what_it_does(measure: Measure) -> None:
    for _, proposal in _proposals(measure):
        if not proposal:
            if not proposal.why_no_saving:
                raise AssertionError("It changes nothing in a plant; say why in why_no_saving.")
        elif proposal.summary == Proposal().summary:
            raise AssertionError("It changes the plant; say how in the Proposal's summary.")


def _keeps_no_memory(measure: Measure) -> None:
    if _proposals(measure) != _proposals(measure):
        raise AssertionError(
            "It gives two proposals for one plant. It is asked several times, so let the answer "
            "depend only on its keys and on the plant."
        )


RULES = (
    Rule("gives-a-valid-change", Measure, _gives_a_valid_change),
    Rule("says-what-it-does", Measure, _says_what_it_does),
    Rule("keeps-no-memory", Measure, _keeps_no_memory),
)

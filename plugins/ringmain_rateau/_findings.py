"""What the reader must know about how the fans run."""

from collections.abc import Iterator, Sequence

from ringmain.report import Finding, say
from ringmain_rateau import laws
from ringmain_rateau._bank import Bank, BankPoint, LikeFans
from ringmain_rateau._curve import last_peak
from ringmain_rateau._kind import LEAST_STALL_MARGIN
from ringmain_rateau._system import InletGas, SystemCurve

_FLOW_TOLERANCE = 0.005
_BEYOND = (
    "The system meets the curve beyond its last point, {flow:volume_flow} at "
    "{gives:fan_pressure}, where the system needs only {asks:fan_pressure}. Extend the curve, add "
    "resistance or take a larger, slower fan."
)
_BEFORE = (
    "The system needs more pressure than the curve gives at any flow: {asks:fan_pressure} against "
    "{gives:fan_pressure} at its first point, {flow:volume_flow}. Raise the speed, lower the "
    "resistance or extend the curve."
)
_OVERPOWERED = (
    "The system needs {asks:fan_pressure}, but this fan gives at most {gives:fan_pressure}. It "
    "would stall, or the air would flow backwards through it. Raise its speed, or shut it off."
)


def of_fans(bank: Bank, inlet: InletGas, balance: BankPoint | None) -> Iterator[Finding]:
    """What holds with or without a system."""
    for unit in bank.units:
        for remark in unit.family.remarks(unit.curve.radius, unit.curve.speed):
            yield Finding.of(unit.name, remark)
        for doubt in unit.family.doubts():
            yield Finding("doubtful-curve", "warning", unit.name, say("Note that {d}.", d=doubt))
    peak = max(float(unit.curve.pressures.max()) for unit in bank.units)
    yield from of_ratio(max(peak, balance.pressure if balance else 0.0), inlet)


def of_ratio(pressure: float, inlet: InletGas) -> Iterator[Finding]:
    if (ratio := 1 + pressure / inlet.pressure) > laws.MAX_PRESSURE_RATIO:
        text = (
            f"The pressure ratio reaches {ratio:.2f}. Above {laws.MAX_PRESSURE_RATIO} the gas is "
            "compressed and the fan laws do not hold; use a blower's map."
        )
        yield Finding("pressure-ratio", "warning", "", text)


def no_balance(bank: Bank, system: SystemCurve) -> Finding:
    """Names the end of the curve that the system lies beyond."""
    if not bank.loci:
        shared = "pressure" if bank.parallel else "flow"
        text = f"The fans' curves have no {shared} in common; match their sizes or speeds."
        return Finding("beyond-curve", "error", "", text)
    widest = max(bank.loci, key=lambda locus: locus.flows.max())
    end = int(widest.flows.argmax())
    if widest.pressures[end] > system.pressure(widest.flows[end]):
        text, limit = _BEYOND, min(bank.units, key=lambda unit: _last(unit, bank.parallel))
    elif bank.parallel and len(bank.units) > 1:
        end = int(widest.pressures.argmax())
        text, limit = _OVERPOWERED, min(bank.units, key=_peak)
    else:
        widest = min(bank.loci, key=lambda locus: locus.flows.min())
        end = int(widest.flows.argmin())
        text, limit = _BEFORE, max(bank.units, key=lambda unit: unit.curve.flows[0])
    flow, gives = float(widest.flows[end]), float(widest.pressures[end])
    message = say(text, flow=flow, gives=gives, asks=float(system.pressure(flow)))
    return Finding("beyond-curve", "error", limit.name, message)


def _peak(unit: LikeFans) -> float:
    return float(unit.curve.pressure(last_peak(unit.curve.flows, unit.curve.pressures)))


def _last(unit: LikeFans, parallel: bool) -> float:
    """Lowest for the fan that first runs off the end of its curve."""
    return float(-unit.curve.pressures[-1] if parallel else unit.curve.flows[-1])


def of_balances(balances: Sequence[BankPoint]) -> Iterator[Finding]:
    unstable = sum(not balance.stable for balance in balances)
    if unstable == len(balances):
        text = (
            "The curves meet only where the flow is unstable. Move the operating point to a flow "
            "above that of the curve's peak."
        )
        yield Finding("unstable", "error", "", text)
    elif len(balances) > 1:
        text = (
            f"The curves meet at {len(balances)} points, {unstable} of them unstable. The stable "
            "one with most flow is shown, but the flow may settle elsewhere or oscillate."
        )
        yield Finding("several-points", "warning", "", text)


def of_running(bank: Bank, balance: BankPoint) -> Iterator[Finding]:
    for fan, flow in zip(bank.fans, balance.shares, strict=True):
        curve = fan.curve
        margin = curve.stall_margin(flow)
        if margin is None:
            yield Finding("no-flow", "error", fan.name, "It only just holds the static pressure.")
        elif margin < 0:
            text = "It runs in stall, below {limit:volume_flow}; expect noise and pulsing flow."
            yield Finding("stall", "warning", fan.name, say(text, limit=curve.stall_flow))
        elif margin < LEAST_STALL_MARGIN:
            text = "It is within {margin:share} of stall or of the start of its curve."
            yield Finding("near-stall", "warning", fan.name, say(text, margin=margin))
        if curve.pressure(flow) < -1e-6 * curve.pressures.max():
            yield Finding(
                "driven",
                "warning",
                fan.name,
                "The other fans push the air through it, so it only adds a loss.",
            )
        lowest = float(curve.pressures[curve.flows <= flow].min(initial=balance.pressure))
        if bank.parallel and lowest < balance.pressure * (1 - 1e-4):
            text = (
                "It gives only {lowest:fan_pressure} at a lower flow, so it may not begin to "
                "deliver if it starts after the others. Start the fans together."
            )
            yield Finding("parallel-start", "warning", fan.name, say(text, lowest=lowest))


def of_shortfall(flow: float, required: float, speed: float | None) -> Iterator[Finding]:
    if flow < required * (1 - _FLOW_TOLERANCE):
        text = "The flow is {flow:volume_flow}, short of the {required:volume_flow} required."
        text += " It takes {speed:rotation}." if speed else ""
        yield Finding(
            "short-flow", "error", "", say(text, flow=flow, required=required, speed=speed)
        )

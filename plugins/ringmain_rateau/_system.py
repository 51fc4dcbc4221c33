"""The pressure that ducts and losses ask for at each flow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ringmain.equipment import FrictionLaw
from ringmain.gas import Array
from ringmain.report import column
from ringmain.units import as_inlet_volume
from ringmain_rateau import laws
from ringmain_rateau._inputs import Resistance, System

_FLOWS = np.geomspace(1e-7, 1e5, 2401)


@dataclass(frozen=True, kw_only=True)
class InletGas:
    """The gas at the fan, and in its ducts."""

    pressure: float
    density: float
    viscosity: float
    friction: FrictionLaw


@dataclass(frozen=True)
class PartLoss:
    name: str = column("Part")
    """The part's name, or its number."""
    flow_m3_s: float = column("Flow", "volume_flow")
    """The flow through it."""
    pressure_drop_pa: float = column("Loss", "fan_pressure")
    """The pressure that it loses."""
    velocity_m_s: float | None = column("Velocity", "velocity")
    """The mean velocity, in a duct."""


def _read_off(x: Array | float, xs: Array, ys: Array) -> Array:
    """Straight on logarithmic axes, which is exact for a constant K."""
    return np.asarray(np.exp(np.interp(np.log(np.maximum(x, xs[0])), np.log(xs), np.log(ys))))


class _Branch:
    """A part's K = dp / Q^2 at each of `_FLOWS`; a duct's varies with its Reynolds number."""

    k: Array

    def __init__(self, part: Resistance, inlet: InletGas, static: float = 0.0) -> None:
        self.part = part
        self.members = [_Branch(member, inlet) for member in part.series or part.parallel or ()]
        if part.series:
            self.k = np.asarray(laws.series_resistance([member.k for member in self.members]))
        elif part.parallel:
            drops = self.members[0].k * _FLOWS**2
            k = laws.parallel_resistance([member.k_at_drop(drops) for member in self.members])
            self.k = _read_off(_FLOWS, np.sqrt(drops / k), np.asarray(k))
        elif part.section:
            self.k = _duct(part, *part.section, inlet)
        else:
            flow = as_inlet_volume(part.flow or 1.0, inlet.density)
            k_given = ((part.pressure or static) - static) / flow**2
            self.k = np.full_like(_FLOWS, max(k_given, 1e-30))

    def k_at_drop(self, drop: Array | float) -> Array:
        return _read_off(drop, self.k * _FLOWS**2, self.k)

    def drop(self, flow: Array | float) -> Array:
        return _read_off(flow, _FLOWS, self.k) * np.square(flow)

    def losses(self, flow: float, label: str) -> Iterator[PartLoss]:
        drop, name = float(self.drop(flow)), self.part.name or label
        if not self.members:
            section = self.part.section
            yield PartLoss(name or "system", flow, drop, flow / section[0] if section else None)
        for number, member in enumerate(self.members, 1):
            share = float(np.sqrt(drop / member.k_at_drop(drop))) if self.part.parallel else flow
            yield from member.losses(share, f"{name}.{number}" if name else f"part {number}")


def _duct(part: Resistance, area: float, bore: float, inlet: InletGas) -> Array:
    """Darcy and Weisbach: dp = (f L / D + k) rho v^2 / 2."""
    reynolds = inlet.density * _FLOWS / area * bore / inlet.viscosity
    factor = inlet.friction.factor(reynolds, np.full_like(_FLOWS, (part.roughness or 0) / bore))
    heads = factor * (part.length or 0) / bore + (part.k or 0)
    return heads * inlet.density / (2 * area**2)


class SystemCurve:
    """dp = static + K Q^2."""

    def __init__(self, system: System, inlet: InletGas) -> None:
        self._static = system.static
        self._whole = _Branch(system, inlet, system.static)

    def pressure(self, flow: Array | float) -> Array:
        return self._static + self._whole.drop(flow)

    def slope(self, flow: float) -> float:
        step = 1e-4 * flow + 1e-12
        return float(self._whole.drop(flow + step) - self._whole.drop(flow)) / step

    def losses(self, flow: float) -> tuple[PartLoss, ...]:
        """The loss in each duct and known loss. It is empty for a plain parabola."""
        whole = self._whole
        return tuple(whole.losses(flow, "")) if whole.members or whole.part.section else ()

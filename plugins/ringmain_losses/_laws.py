"""The friction laws that a plant chooses by name, and their ranges."""

from typing import ClassVar

import numpy as np

from ringmain.equipment import FrictionLaw, Limits
from ringmain.gas import Array
from ringmain_losses import friction

_LAMINAR = 2000.0
_SMOOTH_BELOW, _ROUGH_ABOVE = 65.0, 1300.0  # Re e/D
_CURE = 'Use friction = "colebrook".'


class _Law(FrictionLaw):
    max_reynolds: ClassVar[float] = 1e8
    max_roughness: ClassVar[float] = 0.05

    def out_of_range(self, reynolds: Array, relative_roughness: Array) -> Limits:
        limits = self._limits(reynolds, relative_roughness)
        return {
            f"The {self.name} friction law {text}": beyond & (reynolds > _LAMINAR)
            for text, beyond in limits.items()
        }

    def _limits(self, reynolds: Array, relative_roughness: Array) -> Limits:
        fast = (
            f"is used above a Reynolds number of {self.max_reynolds:,.0f}, where it is not valid."
        )
        coarse = f"is used on a roughness above {100 * self.max_roughness:g} % of the bore"
        return {
            fast: reynolds > self.max_reynolds,
            f"{coarse}, where it ends.": relative_roughness > self.max_roughness,
        }


class _SmoothWall(_Law):
    def _limits(self, reynolds: Array, relative_roughness: Array) -> Limits:
        text = f"is for smooth walls (Re e/D under {_SMOOTH_BELOW:g}), so the loss is too low."
        rough = reynolds * relative_roughness > _SMOOTH_BELOW
        return {**super()._limits(reynolds, relative_roughness), f"{text} {_CURE}": rough}


class _RoughWall(_Law):
    """No wall has less friction than a smooth one, so that is the floor of these laws."""

    def _limits(self, reynolds: Array, relative_roughness: Array) -> Limits:
        text = (
            f"is for fully rough walls (Re e/D over {_ROUGH_ABOVE:g}), so the loss may be too "
            f"low. We use at least the loss of a smooth pipe. {_CURE}"
        )
        smooth = reynolds * relative_roughness < _ROUGH_ABOVE
        return {**super()._limits(reynolds, relative_roughness), text: smooth}


class Colebrook(_Law):
    name: ClassVar[str] = "colebrook"

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return np.asarray(friction.colebrook(reynolds, relative_roughness))


class Haaland(_Law):
    name: ClassVar[str] = "haaland"

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return np.asarray(friction.haaland(reynolds, relative_roughness))


class SwameeJain(_Law):
    name: ClassVar[str] = "swamee-jain"

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return np.asarray(friction.swamee_jain(reynolds, relative_roughness))


class Churchill(_Law):
    name: ClassVar[str] = "churchill"

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return np.asarray(friction.churchill(reynolds, relative_roughness))


class Blasius(_SmoothWall):
    name: ClassVar[str] = "blasius"
    max_reynolds: ClassVar[float] = 1e5

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return np.asarray(friction.blasius(reynolds))


class PrandtlKarman(_SmoothWall):
    name: ClassVar[str] = "prandtl-karman"

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return np.asarray(friction.prandtl_karman(reynolds))


class PrandtlKarmanExplicit(_SmoothWall):
    name: ClassVar[str] = "prandtl-karman-explicit"

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return np.asarray(friction.prandtl_karman_explicit(reynolds))


class Nikuradse(_RoughWall):
    name: ClassVar[str] = "nikuradse"

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return _at_least_smooth(friction.nikuradse(relative_roughness), reynolds)


class Moody(_RoughWall):
    name: ClassVar[str] = "moody"
    max_roughness: ClassVar[float] = 0.01

    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        return _at_least_smooth(friction.moody(relative_roughness), reynolds)


def _at_least_smooth(factor: Array | float, reynolds: Array) -> Array:
    return np.asarray(np.maximum(factor, friction.prandtl_karman(reynolds)))


LAWS: tuple[FrictionLaw, ...] = (
    Colebrook(), Haaland(), SwameeJain(), Churchill(), Blasius(), PrandtlKarman(),
    PrandtlKarmanExplicit(), Nikuradse(), Moody(),
)  # fmt: skip

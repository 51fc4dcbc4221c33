"""How the loop's functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])

OPTIONS = {
    "error_model": "numpy",
    "fastmath": {"arcp", "contract", "nsz"},
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
"""Without its runtime numba counts no references to arrays: most of a small call's time."""
uintp: Any = int if numba.config.DISABLE_JIT else np.uintp
"""An unsigned index. Outside compiled code, numpy 1 would make a float of its sum with an int."""


def compiled(function: _Function) -> _Function:
    """A function that only other compiled functions call."""
    return cast("_Function", numba.njit(no_cpython_wrapper=True, **OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """The same, for a function that is called for each node or link. The call would cost most."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **OPTIONS}
    return cast("_Function", numba.njit(**options)(function))


def merged(function: _Function) -> _Function:
    """The same, for a function that has one caller and calls much.

    numba optimises all that a function calls once more for each level of calls above it. So
    merging these with their callers shortens the first compilation.
    """
    return cast("_Function", numba.njit(inline="always", **OPTIONS)(function))

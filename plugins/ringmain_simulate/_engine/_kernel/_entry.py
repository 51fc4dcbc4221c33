"""The loop as Python calls it: compiled on first use, and kept on disk where that is possible."""

import gc
import hashlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numba
from numba.core import event

from ringmain_simulate._engine._kernel._jit import OPTIONS
from ringmain_simulate._engine._kernel._records import Model
from ringmain_simulate._engine._kernel._steps import advance

Loop = Callable[[Model, float, int], None]
_built: list[Loop] = []
_FIRST = "Compiling the simulation. This takes some seconds, and is done only once."
_EACH_TIME = (
    "Compiling the simulation. This takes some seconds. To do it only once, set NUMBA_CACHE_DIR to "
    "a folder that you can write to."
)


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells the user when numba starts to compile. With no logging set up, on standard error."""

    def __init__(self, message: str) -> None:
        self.message = message

    def on_start(self, _: Any) -> None:
        if self.message:
            logging.getLogger("ringmain").warning(self.message)
        self.message = ""

    def on_end(self, _: Any) -> None:
        """Nothing is said at the end."""


def _build(model: Model, *, cached: bool) -> Loop:
    # numba's cache notices edits only to the file of the function that it keeps. But its key holds
    # the function's free variables, so this one stands for all the files.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    version = int(hashlib.sha256(sources).hexdigest()[:12], 16)

    def loop(model: Model, until: float, attempts: int) -> None:
        if version:
            advance(model, until, attempts)

    dispatcher = numba.njit(cache=cached, nogil=True, **OPTIONS)(loop)
    signature = numba.typeof(model), numba.float64, numba.int64
    usual = gc.get_threshold()
    gc.set_threshold(100_000)  # Compiling makes millions of objects, and little garbage.
    try:
        with event.install_listener("numba:compile", _Notice(_FIRST if cached else _EACH_TIME)):
            return cast("Loop", dispatcher.compile(signature))
    finally:
        gc.set_threshold(*usual)


def compiled_loop(model: Model) -> Loop:
    """`advance`, for models with the types of this one, which all have."""
    if not _built:
        try:
            _built.append(_build(model, cached=True))
        except Exception:  # No folder can be written, or the cache is damaged. A bug comes again.
            _built.append(_build(model, cached=False))
    return _built[0]

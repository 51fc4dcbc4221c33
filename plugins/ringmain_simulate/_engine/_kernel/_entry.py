"""The loop as Python calls it: compiled on first use, and kept on disk where that is possible."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock
from types import SimpleNamespace
from typing import Any, cast

import numba
import numpy as np
from numba.core import event

from ringmain_simulate._engine._kernel._jit import OPTIONS
from ringmain_simulate._engine._kernel._records import Model
from ringmain_simulate._engine._kernel._steps import advance

Loop = Callable[[Model, float, int], None]
_built: list[Loop] = []
_building = Lock()
_FIRST = "Compiling the simulation. This takes some seconds, and is done only once."
_EACH_TIME = (
    "Compiling the simulation. This takes some seconds. To do it only once, set NUMBA_CACHE_DIR to "
    "a folder that you can write to."
)
_NOT_COMPILED = (
    "NUMBA_DISABLE_JIT is set, so the simulation runs hundreds of times more slowly. Remove that "
    "variable unless you are debugging."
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


def _loop() -> Loop:
    # numba's cache notices edits only to the file of the function that it keeps. But its key holds
    # the function's free variables, so this one stands for all the files.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    version = int(hashlib.sha256(sources).hexdigest()[:12], 16)

    def loop(model: Model, until: float, attempts: int) -> None:
        if version:
            advance(model, until, attempts)

    return loop


def _compile(model: Model, notice: _Notice, *, cached: bool, afresh: bool = False) -> Loop:
    dispatcher = numba.njit(cache=cached, nogil=True, **OPTIONS)(_loop())
    if afresh:
        dispatcher.recompile()  # It has compiled nothing yet, so this only empties its cache.
    with event.install_listener("numba:compile", notice):
        return cast("Loop", dispatcher.compile((numba.typeof(model), numba.float64, numba.int64)))


def _build(model: Model) -> Loop:
    if numba.config.DISABLE_JIT:
        logging.getLogger("ringmain").warning(_NOT_COMPILED)
        return _interpreted
    notice = _Notice(_FIRST)
    # A damaged cache can raise any error. A fault of our own comes again in the last attempt.
    for afresh in (False, True):
        with suppress(Exception):
            return _compile(model, notice, cached=True, afresh=afresh)
    return _compile(model, _Notice(_EACH_TIME), cached=False)


def _interpreted(model: Model, until: float, attempts: int) -> None:
    """The loop as plain Python, in which a record must be an object with attributes."""
    arrays = {name: array for name, array in model._asdict().items() if array.dtype.names}
    objects: dict[str, Any] = {name: list(map(_as_object, array)) for name, array in arrays.items()}
    with np.errstate(all="ignore"):
        advance(model._replace(**objects), until, attempts)
    for name, array in arrays.items():
        array[:] = [tuple(vars(record).values()) for record in objects[name]]


def _as_object(record: Any) -> SimpleNamespace:
    """Its floats stay numpy's, which may be divided by zero as in compiled code."""
    fields = zip(record.dtype.names, record.item(), strict=True)
    return SimpleNamespace(**{k: np.float64(v) if isinstance(v, float) else v for k, v in fields})


def compiled_loop(model: Model) -> Loop:
    """`advance`, for models with the types of this one, which all have."""
    with _building:
        if not _built:
            _built.append(_build(model))
    return _built[0]

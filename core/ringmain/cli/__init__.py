"""The `ringmain` command. This file imports little, so that Ctrl-C is caught from the start."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Sequence

__all__ = ["main"]

_INTERRUPTED = 130
_TIME_TO_TIDY = 1.0  # s


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line on `arguments`, or else the process's own; return its exit status."""
    try:
        presses = _own_the_process() if arguments is None else []
        from ringmain.cli._app import run

        status = run(sys.argv[1:] if arguments is None else arguments, presses)
    except KeyboardInterrupt:
        return _INTERRUPTED
    return _INTERRUPTED if presses else status


def _own_the_process() -> list[int]:
    """Set the process up, and return a list that gains an item at each Ctrl-C.

    A library may turn KeyboardInterrupt into another error or swallow it, so a timer backs it up.
    """
    presses: list[int] = []

    def interrupt(number: int, frame: object) -> None:
        from threading import Timer

        presses.append(number)
        sys.unraisablehook = lambda error: None
        timer = Timer(_TIME_TO_TIDY, os._exit, [_INTERRUPTED])
        timer.daemon = True
        timer.start()
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)  # The work is done by then.
    # No matrix here is large enough for threads, and OpenBLAS's use the CPU while they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # It looks for them in every package.
    # Imports and large plants make many objects and little garbage, and at exit none matters.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # Once it has freed a large block, glibc keeps freed arrays for reuse; see mallopt(3).
    bytes(4_000_000)
    return presses

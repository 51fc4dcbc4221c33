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
    """Run the command line on `arguments`, or else the process's own; return its exit status.

    It leaves the settings of the caller's process as they are.
    """
    return _status(sys.argv[1:] if arguments is None else arguments, [])


def program() -> int:
    """`main` for a process that does nothing else, and so may be ended by force at Ctrl-C."""
    # Imports and large plants make many objects and little garbage, and at exit none matters.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    return _status(sys.argv[1:], _watch_ctrl_c())


def _status(words: Sequence[str], presses: Sequence[int]) -> int:
    try:
        from ringmain.cli._app import run

        status = run(words, presses)
    except KeyboardInterrupt:
        return _INTERRUPTED
    return _INTERRUPTED if presses else status


def _watch_ctrl_c() -> list[int]:
    """Return a list that gains an item at each Ctrl-C.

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
    return presses

"""A second process for long work. Stopping it is the only sure way to cancel a calculation."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from ringmain.errors import InputError, Problem
from ringmain_workbench._live import problems_of

_T = TypeVar("_T")
_pipe: Any = None
"""In the second process, its connection to the server."""
_sending = threading.Lock()


class Worker:
    """It starts when it is first needed, and stays so that the next task starts at once."""

    def __init__(self, folder: Path, seconds: float | None = None) -> None:
        self._folder, self._seconds = folder, seconds
        self._turn = threading.Lock()
        self._process: Any = None
        self.progress: float | None = None
        self.is_closed = False

    def call(self, function: Callable[..., _T], *arguments: Any) -> _T:
        """What the function returns there. Whatever goes wrong comes as an InputError."""
        with self._turn:
            if self.is_closed:
                raise InputError(Problem("Ringmain has stopped."))
            if self._process is None or not self._process.is_alive():
                self._start()
            try:
                self._pipe.send((function, arguments))
                while self._pipe.poll(self._seconds):
                    kind, value = self._pipe.recv()
                    if kind == "error":
                        raise InputError(*value)
                    if kind == "done":
                        return value  # type: ignore[no-any-return]
                    self.progress = value
                message = f"It was stopped at the limit of {self._seconds} s. Use a smaller file."
            except (EOFError, OSError):
                message = "It was stopped before it had finished."
            finally:
                self.progress = None
            self.stop()
            raise InputError(Problem(message))

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._folder))
        process.start()
        theirs.close()
        self._process = process

    def stop(self) -> None:
        if process := self._process:
            process.kill()
            process.join()


def tell_progress(done: int, total: int) -> None:
    with _sending:  # A study may tell it from several threads.
        _pipe.send(("progress", done / max(total, 1)))


def _serve(pipe: Any, folder: Path) -> None:
    global _pipe
    _pipe = pipe
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then stops this.
    os.chdir(folder)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            try:
                pipe.send(("done", function(*arguments)))
            except Exception as error:
                found = problems_of(error)
                pipe.send(("error", [Problem(str(p.message), p.file, p.place) for p in found]))


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)

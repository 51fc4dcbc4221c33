"""Standard output and error: messages, progress, and a reader that goes away."""

import errno
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from threading import Timer
from typing import Any

from ringmain.commands import Progress
from ringmain.errors import InputError, InputWarning
from ringmain.files._io import WATCHER

_READER_GONE = (errno.EPIPE, errno.EINVAL)  # Windows gives the second
_SLOW = 0.3  # s


class _Guarded:
    """A stream whose reader, such as `head`, may go without changing the exit status."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._stream, name)
        return _Guarded(found) if name == "buffer" else found

    def write(self, content: Any) -> int:
        text = isinstance(content, str)
        try:
            self._stream.write(_escaped(content, _encoding(self._stream)) if text else content)
            self._stream.flush()
        except OSError as error:
            # What is left in its buffer would fail again when Python exits.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if error.errno not in _READER_GONE:
                message = f"cannot be written ({error.strerror}); send it elsewhere"
                raise InputError.at("the output", "", message) from None
        return len(content)


def _encoding(stream: Any) -> str:
    return getattr(stream, "encoding", None) or "utf-8"


def _escaped(text: str, encoding: str) -> str:
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _guarded(stream: Any) -> Any:
    return _Guarded(stream or io.StringIO())


@contextmanager
def standard_streams() -> Iterator[None]:
    """Guard both streams, and show each InputWarning once, as a plain line."""
    usual, seen = warnings.showwarning, set()

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, InputWarning):
            usual(message, category, *place, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            complain(str(message), "warning")

    with (
        redirect_stdout(_guarded(sys.stdout)),
        redirect_stderr(_guarded(sys.stderr)),
        warnings.catch_warnings(action="always", category=InputWarning),
    ):
        warnings.showwarning = show
        yield


def emit(text: str | bytes, *, as_utf8: bool) -> None:
    """Print in the terminal's encoding or, for another program to read, in UTF-8."""
    if as_utf8 and hasattr(sys.stdout, "buffer"):
        sys.stdout.buffer.write(text.encode(errors="replace") if isinstance(text, str) else text)
    else:
        sys.stdout.write(text if isinstance(text, str) else text.decode())


def complain(message: str, label: str = "error") -> None:
    from ringmain.report.text import printable, spelled

    print(f"{label}: {spelled(printable(message), _encoding(sys.stderr))}", file=sys.stderr)


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal, once the work is slow or counts its steps."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    name = progress.TextColumn("{task.description}", markup=False)
    columns = (progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeElapsedColumn())
    console = Console(stderr=True)
    bar = progress.Progress(name, *columns, console=console, transient=True, redirect_stdout=False)
    whole, step = bar.add_task(title, total=None), bar.add_task("", visible=False)

    def watch(task: str, done: int, total: int) -> None:
        task = "".join(filter(str.isprintable, task))
        bar.update(step, description=task, completed=done, total=total, visible=done < total)

    def advance(done: int, total: int) -> None:
        bar.update(step, visible=False)
        bar.update(whole, completed=done, total=total)
        bar.start()

    timer, token = Timer(_SLOW, bar.start), WATCHER.set(watch)
    timer.start()
    try:
        yield advance
    finally:
        timer.cancel()
        timer.join()
        WATCHER.reset(token)
        if bar.live.is_started:
            bar.stop()

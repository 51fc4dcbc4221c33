"""Independent simulations, run on all cores.

Threads are enough: most of a run is spent in the compiled loop, which releases Python's lock.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from threading import Event
from typing import TypeVar

from ringmain.commands import Progress
from ringmain.errors import InputError

__all__ = ["cores", "in_parallel"]

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")
_VARIABLE = "RINGMAIN_CORES"
_LONGEST_WAIT = 0.1
"""Seconds. On Windows, Ctrl-C does not end a wait."""
_cancelled: ContextVar[Event | None] = ContextVar("cancelled", default=None)


def cores() -> int:
    """How many simulations run at once: `RINGMAIN_CORES`, or else the cores that we may use."""
    if given := os.environ.get(_VARIABLE, "").strip():
        if not given.isdecimal() or not int(given):
            raise InputError.at(_VARIABLE, "", f'is "{given}"; give a whole number, 1 or more')
        return int(given)
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def in_parallel(
    work: Callable[[_Item], _Answer], items: Iterable[_Item], progress: Progress | None = None
) -> list[_Answer]:
    """`[work(item) for item in items]`, on all cores. `work` must change nothing that it shares.

    `progress` is told, in the caller's thread, how many items are done. The error of the first item
    that fails is raised. An error or Ctrl-C also stops the simulations that are under way. A call
    from within `work` takes its items one by one.

    >>> in_parallel(abs, [-1, 2, -3])
    [1, 2, 3]
    """
    waiting, cancelled = list(items), Event()
    workers = 1 if _cancelled.get() else min(cores(), len(waiting))
    answers: list[_Answer] = []

    def keep(answer: _Answer) -> None:
        answers.append(answer)
        if progress:
            progress(len(answers), len(waiting))

    def in_thread(item: _Item) -> _Answer:
        _cancelled.set(cancelled)
        return work(item)

    if workers <= 1:
        for item in waiting:
            keep(work(item))
        return answers
    pool = ThreadPoolExecutor(workers, "ringmain")
    try:
        for future in [pool.submit(copy_context().run, in_thread, item) for item in waiting]:
            while not future.done():
                wait([future], _LONGEST_WAIT)
            keep(future.result())
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)
    return answers


def stop_if_cancelled() -> None:
    """The engine calls this between its steps, because only the main thread receives Ctrl-C."""
    if (cancelled := _cancelled.get()) and cancelled.is_set():
        raise CancelledError

"""The threads besides a run's workers. A run that asks for one thread gets no other."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

from threadpoolctl import threadpool_limits

Part = TypeVar("Part")
Done = TypeVar("Done")
_IS_ALONE = ContextVar("is_alone", default=False)
_ONE_AT_A_TIME = threading.Lock()
_limits: list[threadpool_limits] = []


@contextmanager
def limited_to(threads: int | None) -> Iterator[None]:
    """With 1, the linear algebra libraries use no second, and there are no `spare_cores`."""
    token = _IS_ALONE.set(threads == 1 or _IS_ALONE.get())
    try:
        with serial_algebra() if threads == 1 else nullcontext():
            yield
    finally:
        _IS_ALONE.reset(token)


@contextmanager
def serial_algebra() -> Iterator[None]:
    """The libraries' own threads would spin on cores that have work. The last of several runs frees them."""
    with _ONE_AT_A_TIME:
        _limits.append(threadpool_limits(1) if not _limits else _limits[0])
    try:
        yield
    finally:
        with _ONE_AT_A_TIME:
            limit = _limits.pop()
            if not _limits:
                limit.restore_original_limits()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def spare_cores() -> int:
    return 1 if _IS_ALONE.get() else usable_cores()


def on_spare_threads(work: Callable[[Part], Done], parts: Sequence[Part]) -> list[Done]:
    """For a few parts of what all chunks wait for."""
    if spare_cores() == 1:
        return [work(part) for part in parts]
    pool = ThreadPoolExecutor(min(len(parts), spare_cores()))
    futures = [pool.submit(work, part) for part in parts]
    pool.shutdown(wait=False)  # so that Ctrl-C need not wait for them
    return [future.result() for future in futures]

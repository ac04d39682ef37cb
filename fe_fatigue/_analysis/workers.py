"""Running chunks on this machine's threads or on a Dask cluster."""

import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from .._base.errors import InputError
from .._base.threads import serial_algebra, usable_cores
from .._methods.chunk import solve_chunk
from .._methods.plan import Chunk, Depth, Fields, Plan, Task
from .checkpoint import Checkpoint

_CONNECT_SECONDS, _WORKER_SECONDS = 15, 30.0
MOST_THREADS = 1024


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Task], Future[Fields]]
    count: int
    check: Callable[[], object] = lambda: None
    """Raises an InputError if no task can finish."""


def _solve(plan: Plan, chunk: Chunk, depth: Depth) -> Fields:
    return solve_chunk(plan.at_depth(depth), chunk)


def _as_is(plan: Plan) -> Plan:
    return plan


@contextmanager
def workers_for(threads: int | None, client: Any) -> Iterator[Workers]:
    """`client` is None for threads, a Dask client, or a scheduler's address."""
    if threads is not None and not (isinstance(threads, int) and 1 <= threads <= MOST_THREADS):
        raise InputError(f"threads must be a whole number from 1 to {MOST_THREADS}, not {threads!r}.")
    if isinstance(client, str):
        with _connect(client) as connected, _on_a_live_cluster(connected) as workers:
            yield workers
    elif client is not None:
        with _on_a_live_cluster(client) as workers:
            yield workers
    else:
        count = threads or usable_cores()
        pool = ThreadPoolExecutor(count, "fe-fatigue")
        try:
            with serial_algebra():
                yield Workers(lambda task: pool.submit(copy_context().run, partial(_solve, *task)), count)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install fe-fatigue with its extra, [cluster].") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None


def _on_cluster(client: Any) -> Workers:
    @cache
    def remote(plan: Plan) -> Any:
        # As a task and not scattered data, the plan outlives its workers. Each fetches it once.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return client.submit(_as_is, plan, pure=False)

    def threads() -> int:
        """Waits for a cluster that is starting, or replacing a worker."""
        deadline = time.monotonic() + _WORKER_SECONDS
        while not (count := sum(client.nthreads().values())):
            if time.monotonic() > deadline:
                raise InputError(f"The Dask cluster has had no worker for {_WORKER_SECONDS:g} s. Start some.")
            time.sleep(0.2)
        return int(count)

    executor = client.get_executor(pure=False)
    return Workers(
        lambda task: executor.submit(_solve, remote(task.plan), task.chunk, task.depth),
        max(threads(), 2),
        threads,
    )


@contextmanager
def _on_a_live_cluster(client: Any) -> Iterator[Workers]:
    from distributed import KilledWorker

    resume = "With a results folder, the same run resumes where this one stopped."
    try:
        yield _on_cluster(client)
    except InputError:
        raise
    except KilledWorker:
        raise InputError(
            f"The Dask workers keep dying on this job, most likely for want of memory. {resume}"
        ) from None
    except Exception as error:
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        raise InputError(f"The connection to the Dask scheduler was lost. {resume}") from None


def solve_all(
    workers: Workers, tasks: Iterable[Task], checkpoint: Checkpoint | None
) -> Iterator[tuple[int, Fields]]:
    """Each chunk's number and fields, as they finish. Only a few chunks are in memory at a time."""
    pending: dict[Future[Fields], tuple[int, Task]] = {}

    def finished() -> Iterator[tuple[int, Fields]]:
        # Short waits let Ctrl-C through on every system.
        done = wait(pending, 0.2, FIRST_COMPLETED).done
        if not done:
            workers.check()
        for future in done:
            number, task = pending.pop(future)
            if checkpoint:
                checkpoint.save(task, future.result())
            yield number, future.result()

    try:
        for number, task in enumerate(tasks):
            if checkpoint and (saved := checkpoint.load(task)) is not None:
                yield number, saved
                continue
            pending[workers.submit(task)] = number, task
            while len(pending) > 2 * workers.count:
                yield from finished()
        while pending:
            yield from finished()
    finally:
        for future in pending:
            future.cancel()

"""A Dask worker's end of a run. Its threads share the tables of a job from one task to the next."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from distributed import get_worker

from . import _native

# Dask moves data to disk from this share of a worker's limit, and soon after pauses the worker.
_MEMORY_SHARE = 0.6
# A client that is killed cannot release its tables, so they go after this long without a task.
_IDLE_SECONDS = 60.0


class _Tables:
    """The executor of one run on one worker, which the first task builds."""

    def __init__(self, threads: int, memory: str | None) -> None:
        self.call = _native.Call(threads=threads, memory=memory)
        self.tasks = 0
        self.expiry: threading.Timer | None = None
        self._threads = threads
        self._building = threading.Lock()
        self._built: tuple[_native.Executor, threading.Semaphore] | None = None

    def run(self, job: str, start: int, stop: int) -> tuple[str, float]:
        with self._building:
            if self._built is None:
                executor = _native.Executor(job, self.call)
                self._built = (
                    executor,
                    threading.Semaphore(min(executor.max_workers, self._threads)),
                )
        executor, room = self._built
        with room:
            began = time.perf_counter()
            return executor.run(start, stop), time.perf_counter() - began


_lock = threading.Lock()
# By run and by worker, as one process may hold several workers.
_tables: dict[tuple[str, str], _Tables] = {}


def work(run: str, job: str, memory: str | None, start: int, stop: int) -> tuple[str, float]:
    """The tally of the units from `start` to `stop`, and the seconds that they took."""
    try:
        with _borrow(run, memory) as tables:
            return tables.run(job, start, stop)
    except KeyboardInterrupt:
        # Dask would take this for a request to shut the worker down.
        raise RuntimeError("the run has ended") from None


def release(run: str) -> None:
    """Stops the tasks of a run, and frees its tables."""
    with _lock:
        for key in [key for key in _tables if key[0] == run]:
            tables = _tables.pop(key)
            tables.call.cancel()
            if tables.expiry is not None:
                tables.expiry.cancel()


@contextmanager
def _borrow(run: str, memory: str | None) -> Iterator[_Tables]:
    worker = get_worker()
    key, limit = (run, worker.address), worker.memory_manager.memory_limit
    if memory is None and limit:
        memory = str(int(_MEMORY_SHARE * limit))
    with _lock:
        if key not in _tables:
            _tables[key] = _Tables(worker.state.nthreads, memory)
        tables = _tables[key]
        tables.tasks += 1
        if tables.expiry is not None:
            tables.expiry.cancel()
    try:
        yield tables
    finally:
        with _lock:
            tables.tasks -= 1
            if tables.tasks == 0 and key in _tables:
                tables.expiry = threading.Timer(_IDLE_SECONDS, _expire, [key])
                tables.expiry.daemon = True
                tables.expiry.start()


def _expire(key: tuple[str, str]) -> None:
    with _lock:
        if key in _tables and _tables[key].tasks == 0:
            del _tables[key]

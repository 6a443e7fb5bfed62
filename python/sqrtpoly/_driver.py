"""The client's end of a run on Dask: it keeps the workers supplied, and records what they send.

Dask runs the tasks of a lost worker again. Only the ledger counts a result, and it takes each
unit once.
"""

from __future__ import annotations

import queue
import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, Future, KilledWorker

from . import _native
from ._backlog import Backlog
from ._errors import ClusterError, Error
from ._progress import Report

# One task runs and one waits, so that a thread never waits for the client.
_TASKS_PER_THREAD = 2
# How often Dask may give up on one task. A queue that ends many workers at once can cause that.
_MAX_ATTEMPTS = 3
_TICK_SECONDS = 0.1
_CENSUS_SECONDS = 1.0
_RELEASE_SECONDS = 0.5


class Driver:
    def __init__(self, client: Client, ledger: _native.Coordinator, memory: str | None) -> None:
        self._client, self._ledger = client, ledger
        self._run = uuid.uuid4().hex
        self._arguments = (self._run, ledger.description(), memory)
        self._entry = _entry(_native.VERSION)
        self._backlog = Backlog(ledger.pending())
        self._flying: dict[Future[Any], range] = {}
        self._landed: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._attempts: Counter[range] = Counter()

    def drive(self, stage: str, report: Report | None) -> None:
        """Returns once the ledger has every unit."""
        threads, census, tick = 0, 0.0, 0.0
        try:
            while self._backlog.left:
                now = time.monotonic()
                with _cluster_errors():
                    if now >= census:
                        threads, census = self._threads(), now + _CENSUS_SECONDS
                    while self._backlog and len(self._flying) < _TASKS_PER_THREAD * threads:
                        self._submit(self._backlog.take(threads))
                    with suppress(queue.Empty):
                        self._collect(self._landed.get(timeout=_TICK_SECONDS))
                self._ledger.save_if_due()
                if report is not None and now >= tick:
                    tick = now + _TICK_SECONDS
                    fraction = 1 - self._backlog.left / self._ledger.units()
                    report(
                        f"{stage} (Dask threads: {threads})", fraction, self._backlog.remaining()
                    )
        finally:
            # A cluster that does not answer must not hold up Ctrl-C.
            cleaner = threading.Thread(target=self._release, daemon=True)
            cleaner.start()
            cleaner.join(_RELEASE_SECONDS)

    def _threads(self) -> int:
        """At least one, since an adaptive cluster starts no worker before it has a task."""
        return max(1, sum(self._client.nthreads().values()))

    def _submit(self, units: range) -> None:
        key = f"sqrtpoly-{uuid.uuid4().hex}"
        arguments = (*self._arguments, units.start, units.stop)
        future = self._client.submit(self._entry, "work", *arguments, key=key)
        self._flying[future] = units
        future.add_done_callback(self._landed.put)

    def _collect(self, future: Future[Any]) -> None:
        units = self._flying.pop(future)
        try:
            tally, seconds = future.result()
        except KilledWorker as error:
            self._attempts[units] += 1
            if self._attempts[units] == _MAX_ATTEMPTS:
                raise ClusterError(
                    f"workers keep dying on one task, last {error.last_worker.address}; see its"
                    " log, and lower memory= if it ran out of memory"
                ) from error
            self._submit(units)
        except ImportError as error:
            raise ClusterError(str(error)) from None
        else:
            self._ledger.record(units.start, units.stop, tally)
            self._backlog.finish(units, seconds)
        finally:
            future.release()

    def _release(self) -> None:
        # The workers free their tables by themselves if this cannot reach them.
        with suppress(Exception, CancelledError):
            self._client.cancel(list(self._flying))
            self._client.run(self._entry, "release", self._run, on_error="ignore")


def _entry(version: str) -> Callable[..., Any]:
    """The function through which a worker is called, once it is seen to have `version`.

    A nested function travels as code, not by name. So it reaches a worker that lacks this package,
    and the scheduler does not need the package at all.
    """

    def call(name: str, *arguments: object) -> object:
        from importlib import import_module

        from distributed import get_worker

        try:
            found = f"sqrtpoly {import_module('sqrtpoly').__version__}"
        except (ImportError, AttributeError) as error:
            found = f"no working sqrtpoly ({error})"
        if found != f"sqrtpoly {version}":
            raise ImportError(
                f"the worker {get_worker().address} has {found}, and this client has sqrtpoly"
                f" {version}; install the same version on every worker"
            )
        return getattr(import_module("sqrtpoly._worker"), name)(*arguments)

    return call


@contextmanager
def _cluster_errors() -> Iterator[None]:
    try:
        yield
    except Error:
        raise
    except (CancelledError, OSError, RuntimeError) as error:
        raise ClusterError(f"the cluster was lost, or its tasks were cancelled: {error}") from error

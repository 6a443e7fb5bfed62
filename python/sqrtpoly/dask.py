"""Searches on many machines, through Dask. This needs the extra `sqrtpoly[dask]`."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import SupportsIndex, TypeVar, cast

try:
    from distributed import Client, LocalCluster
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "sqrtpoly.dask needs Dask; install sqrtpoly[dask]", name=error.name
    ) from error

from . import _arguments, _native, _options
from ._arguments import PathLike
from ._driver import Driver
from ._errors import InputError
from ._progress import Watcher, reporter
from ._question import Question
from ._results import result

__all__ = ["run"]

_T = TypeVar("_T")


def run(
    question: Question[_T],
    client: Client | None = None,
    *,
    state: PathLike | None = None,
    memory: SupportsIndex | str | None = None,
    progress: Watcher = False,
) -> _T:
    """The exact answer to `question`, from the workers of `client`, however long it takes.

    Without a client, a cluster is started on this machine for the call. `state` is a directory of
    this machine, as for any search. `memory` is the cap of each worker; by default it is 60% of
    Dask's limit for that worker. `progress` is as in `sqrtpoly.Options`.
    """
    if not isinstance(question, Question):
        raise TypeError(f"a sqrtpoly.Question is needed, not {type(question).__name__}")
    if client is not None:
        _expect_usable(client)
    cap, directory = _options.size(memory), None if state is None else _arguments.path(state)
    with reporter(progress) as report:
        call = _native.Call(memory=cap, state=directory, progress=report)
        with closing(_native.Coordinator(question._inner, call)) as ledger:
            if ledger.pending():
                with _connected(client) as connected:
                    try:
                        Driver(connected, ledger, cap).drive(str(question._inner), report)
                    finally:
                        ledger.save()
            return cast(_T, result(ledger.answer()))


def _expect_usable(client: Client) -> None:
    if not isinstance(client, Client):
        raise TypeError(f"a distributed.Client is needed, not {type(client).__name__}")
    if client.asynchronous:
        raise InputError("the client is asynchronous; pass one made without asynchronous=True")
    if client.status != "running":
        raise InputError(f"the client is {client.status}; pass one that is connected")


@contextmanager
def _connected(client: Client | None) -> Iterator[Client]:
    if client is not None:
        yield client
        return
    # The work holds no GIL, so threads are as fast as processes. They also share their tables, and
    # need no `if __name__ == "__main__"` in the caller's script.
    cluster = LocalCluster(
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        memory_limit=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, Client(cluster, set_as_default=False) as own:
        yield own

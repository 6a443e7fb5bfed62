"""The keywords that every search takes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import SupportsFloat, SupportsIndex, TypedDict

from . import _arguments, _native
from ._arguments import PathLike
from ._errors import InputError
from ._progress import Watcher, reporter

_MAX_THREADS = 4096
_MAX_WORD = 2**64 - 1


class Options(TypedDict, total=False):
    """The keywords of a search. None of them changes an exact result, and `None` is the default.

    time: The budget: seconds, a `timedelta`, or text such as "5m". "none" and `math.inf` allow any
        time. By default, exact work runs if it is estimated under a minute.
    threads: How many threads to use; by default, all cores.
    memory: The cap, in bytes or as text such as "8G"; by default, three quarters of what is free.
    state: A directory to write checkpoints to, and to resume from.
    progress: True for a bar, or a function to call with each `Progress`. If the function raises
        an exception, the search is saved and the exception passed on.
    seed: The seed of the search for a witness, where no proof fits the time.
    """

    time: SupportsFloat | SupportsIndex | timedelta | str | None
    threads: SupportsIndex | None
    memory: SupportsIndex | str | None
    state: PathLike | None
    progress: Watcher | None
    seed: SupportsIndex | None


@contextmanager
def call(options: Options) -> Iterator[_native.Call]:
    for name in options:
        if name not in Options.__annotations__:
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"unexpected keyword argument {name!r}; the options are {known}")
    threads, state, seed = options.get("threads"), options.get("state"), options.get("seed")
    with reporter(options.get("progress") or False) as report:
        yield _native.Call(
            threads=0
            if threads is None
            else _arguments.within("threads", threads, 1, _MAX_THREADS),
            memory=size(options.get("memory")),
            time=_budget(options.get("time")),
            state=None if state is None else _arguments.path(state),
            seed=0 if seed is None else _arguments.within("seed", seed, 0, _MAX_WORD),
            progress=report,
        )


def size(memory: SupportsIndex | str | None) -> str | None:
    if memory is None or isinstance(memory, str):
        return memory
    return str(_arguments.within("memory", memory, 0, _MAX_WORD))


def _budget(time: SupportsFloat | SupportsIndex | timedelta | str | None) -> str | None:
    if time is None or isinstance(time, str):
        return time
    if not isinstance(time, timedelta | SupportsFloat | SupportsIndex):
        raise TypeError(f"time must be seconds, a timedelta or a string, not {type(time).__name__}")
    seconds = time.total_seconds() if isinstance(time, timedelta) else float(time)
    if not seconds >= 0:
        raise InputError(f"time must be 0 seconds or more, not {seconds}")
    return "none" if math.isinf(seconds) else str(seconds)

"""Progress reports: to a function of the caller's, or to a bar."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias


@dataclass(frozen=True)
class Progress:
    """How far a stage of a search has come."""

    stage: str
    """The prime and what is being done, in a few words."""
    fraction: float
    """The part of the stage that is done, from 0 to 1."""
    remaining: float
    """An estimate of the seconds that the stage still needs; infinite if there is none yet."""


Watcher: TypeAlias = bool | Callable[[Progress], object]
Report: TypeAlias = Callable[[str, float, float], object]


@contextmanager
def reporter(progress: Watcher) -> Iterator[Report | None]:
    """The function that takes the fields of a `Progress`, if anybody watches."""
    if callable(progress):
        yield lambda stage, fraction, remaining: progress(Progress(stage, fraction, remaining))
    elif progress:
        with _bar() as show:
            yield show
    else:
        yield None


@contextmanager
def _bar() -> Iterator[Report]:
    """A bar that appears with the first report, so that a quick call shows none."""
    from tqdm.auto import tqdm

    bar: Any = None

    def show(stage: str, fraction: float, remaining: float) -> None:
        nonlocal bar
        if bar is None:
            layout = "{desc} {bar} {percentage:3.0f}%{postfix}"
            bar = stack.enter_context(tqdm(total=1.0, bar_format=layout, leave=False))
        bar.n = fraction
        bar.set_description_str(stage, refresh=False)
        known = remaining < float("inf")
        bar.set_postfix_str(f"{tqdm.format_interval(remaining)} left" if known else "")

    with ExitStack() as stack:
        yield show

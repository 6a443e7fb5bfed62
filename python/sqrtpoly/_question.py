"""A search as a value, to estimate, to cut into shards or to send to a cluster."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, Literal, SupportsIndex, TypeAlias, TypeVar, Unpack, cast, final

from . import _arguments, _native
from ._arguments import PrimeLike
from ._options import Options, call
from ._polynomial import Polynomial
from ._results import Distribution, Minimum, result

Method: TypeAlias = Literal["auto", "join", "decode", "tree"]
Exponents: TypeAlias = SupportsIndex | Iterable[SupportsIndex]
T = TypeVar("T")

_MAX_SPLIT = 8


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """What an exact answer would take on this machine."""

    method: str
    seconds: float
    """The time with all the threads, less what saved state holds."""
    core_seconds: float
    """The time of one core for the same units."""
    bytes: int
    units: int
    """The number of independent units in the whole job."""


@final
class Question(Generic[T]):
    """A search that has not run. Each constructor is named after the function it stands for."""

    __slots__ = ("_inner",)

    def __init__(
        self, inner: _native.Question, method: Method = "auto", split: SupportsIndex | None = None
    ) -> None:
        if not isinstance(inner, _native.Question):
            raise TypeError("make a Question with Question.minimum, degrees, halfsum or ts_lowest")
        cut = None if split is None else _arguments.within("split", split, 0, _MAX_SPLIT)
        self._inner = inner.using(_arguments.text("method", method), cut)

    @staticmethod
    def minimum(
        p: PrimeLike,
        *,
        at_least: SupportsIndex | None = None,
        method: Method = "auto",
        split: SupportsIndex | None = None,
    ) -> Question[Minimum]:
        """The question of `sqrtpoly.minimum`."""
        bound = _arguments.natural("at_least", at_least)
        return Question(_native.Question.minimum(_arguments.prime(p), bound), method, split)

    @staticmethod
    def degrees(
        p: PrimeLike,
        *,
        ts: bool = False,
        order: SupportsIndex | None = None,
        method: Method = "auto",
        split: SupportsIndex | None = None,
    ) -> Question[Distribution]:
        """The question of `sqrtpoly.degrees`."""
        prime = _arguments.prime(p)
        inner = _native.Question.degrees(prime, _arguments.family_order(prime, ts, order))
        return Question(inner, method, split)

    @staticmethod
    def halfsum(
        p: PrimeLike,
        exponents: Exponents,
        *,
        length: SupportsIndex | None = None,
        method: Method = "auto",
        split: SupportsIndex | None = None,
    ) -> Question[int]:
        """The question of `sqrtpoly.halfsum`."""
        listed = exponents if isinstance(exponents, Iterable) else [exponents]
        inner = _native.Question.halfsum(
            _arguments.prime(p),
            [_arguments.integer("an exponent", k) for k in listed],
            _arguments.natural("length", length),
        )
        return Question(inner, method, split)

    @staticmethod
    def ts_lowest(p: PrimeLike) -> Question[Polynomial]:
        """The question of `sqrtpoly.ts_lowest`."""
        return Question(_native.Question.ts_lowest(_arguments.prime(p)))

    def answer(self, **options: Unpack[Options]) -> T:
        """Runs the search on this machine."""
        with call(options) as resources:
            return cast(T, result(self._inner.answer(resources)))

    def estimate(self, **options: Unpack[Options]) -> Estimate:
        """What an exact answer would take. `LimitError` means that no engine can give one."""
        with call(options) as resources:
            method, seconds, core_seconds, size, units = self._inner.estimate(resources)
        return Estimate(
            method=method,
            seconds=seconds,
            core_seconds=core_seconds,
            bytes=round(size),
            units=units,
        )

    def run_shard(
        self, index: SupportsIndex, count: SupportsIndex, **options: Unpack[Options]
    ) -> None:
        """Does part `index` of `count`, counted from 1, and leaves it in `state` for `merge`."""
        shard = f"{_arguments.integer('index', index)}/{_arguments.integer('count', count)}"
        with call(options) as resources:
            self._inner.run_shard(shard, resources)

    def __repr__(self) -> str:
        return f"<Question: {self._inner}>"

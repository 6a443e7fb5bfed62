"""The searches, as plain functions."""

from typing import SupportsIndex, Unpack

from . import _arguments, _native
from ._arguments import PathLike, PrimeLike
from ._errors import InputError
from ._options import Options
from ._polynomial import Polynomial
from ._question import Exponents, Method, Question
from ._results import Distribution, Minimum, result


def minimum(
    p: PrimeLike,
    *,
    at_least: SupportsIndex | None = None,
    method: Method = "auto",
    split: SupportsIndex | None = None,
    **options: Unpack[Options],
) -> Minimum:
    """The least degree of a polynomial that computes square roots modulo p.

    It is proved if a proof fits the time, and else bounded. `at_least` proves only that lower
    bound, by one decoding. `split` cuts the work another way, to confirm a result. `Options` has
    the other keywords: time, threads, memory, state, progress and seed.
    """
    return Question.minimum(p, at_least=at_least, method=method, split=split).answer(**options)


def degrees(
    p: PrimeLike,
    *,
    ts: bool = False,
    order: SupportsIndex | None = None,
    method: Method = "auto",
    split: SupportsIndex | None = None,
    **options: Unpack[Options],
) -> Distribution:
    """How many of the polynomials that compute square roots have each degree.

    `ts` counts only the Tonelli–Shanks polynomials, and `order` only those of exactly that
    alternating order. Work that is estimated past the time raises `LimitError` at once. The other
    keywords are those of `minimum`.
    """
    return Question.degrees(p, ts=ts, order=order, method=method, split=split).answer(**options)


def halfsum(
    p: PrimeLike,
    exponents: Exponents,
    *,
    length: SupportsIndex | None = None,
    method: Method = "auto",
    split: SupportsIndex | None = None,
    **options: Unpack[Options],
) -> int:
    """The number of sign vectors whose half sums vanish at one odd exponent, or at all of several.

    `length` is the number of signs: a divisor of (p − 1)/2, and by default that number. The other
    keywords are those of `minimum`.
    """
    question = Question.halfsum(p, exponents, length=length, method=method, split=split)
    return question.answer(**options)


def ts_lowest(p: PrimeLike, **options: Unpack[Options]) -> Polynomial:
    """A Tonelli–Shanks polynomial of the least degree, by an exact search."""
    return Question.ts_lowest(p).answer(**options)


def merge(*directories: PathLike) -> dict[int, Minimum | Distribution | Polynomial | int]:
    """The result for each prime of the run whose shards lie in `directories`.

    A repeated shard counts once. Missing shards, or shards of another job, raise `StorageError`.
    """
    if not directories:
        raise InputError("no directory was given")
    answers = _native.merge([_arguments.path(name) for name in directories], _native.Call())
    return {answer.p: result(answer) for answer in answers}

"""Primes and polynomials from signs, text and files, with no search."""

import itertools
from collections.abc import Iterator
from typing import SupportsIndex

from . import _arguments, _native
from ._arguments import PathLike, PrimeLike, Signs
from ._polynomial import Direction, Polynomial, wrap


def primes(text: str) -> list[int]:
    """The odd primes of a list of numbers, expressions and ranges, such as "5..200, 2^61-1"."""
    return _native.primes(_arguments.text("a list of primes", text))


def ts(p: PrimeLike, signs: Signs | None = None) -> Polynomial:
    """The Tonelli–Shanks polynomial of `signs`, as "++-+" or [1, 1, -1, 1]; by default all +."""
    prime = _arguments.prime(p)
    vector = None if signs is None else _arguments.signs(signs)
    return wrap(prime.polynomial(prime.tonelli_shanks_order, vector))


def ts_all(p: PrimeLike) -> Iterator[Polynomial]:
    """Every Tonelli–Shanks polynomial, one at a time, in the order of their signs with + first."""
    # This refuses a prime with too many signs before their vectors are listed.
    first = ts(p)
    vectors = itertools.product("+-", repeat=_arguments.prime(p).tonelli_shanks_order)
    next(vectors)
    return itertools.chain([first], (ts(p, "".join(vector)) for vector in vectors))


def poly(p: PrimeLike, signs: Signs, *, order: SupportsIndex | None = None) -> Polynomial:
    """The polynomial of all (p − 1)/2 signs, or of `order` that repeat with alternating sign."""
    prime, length = _arguments.prime(p), _arguments.natural("order", order)
    length = prime.value // 2 if length is None else length
    return wrap(prime.polynomial(length, _arguments.signs(signs)))


def read(
    p: PrimeLike, path: PathLike, *, coefficients: Direction | None = None
) -> list[Polynomial]:
    """The polynomials of a file, in any form that the command reads or writes."""
    return list(map(wrap, _arguments.prime(p).read_file(_arguments.path(path), coefficients)))


def evaluate(
    p: PrimeLike, text: str, a: SupportsIndex, *, coefficients: Direction | None = None
) -> int:
    """The value at `a` of a polynomial as it is written.

    A `Polynomial` is reduced modulo x^r − 1, which keeps its values at the nonzero squares only.
    """
    prime = _arguments.prime(p)
    point = _arguments.integer("a", a) % prime.value
    return prime.evaluate(_arguments.text("the polynomial", text), coefficients, point)

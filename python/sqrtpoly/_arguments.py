"""From what callers pass to what the native module takes."""

import operator
import os
from collections.abc import Iterable
from functools import lru_cache
from typing import SupportsIndex, TypeAlias

from . import _native
from ._errors import InputError

PrimeLike: TypeAlias = SupportsIndex | str
Signs: TypeAlias = str | Iterable[SupportsIndex]
PathLike: TypeAlias = str | os.PathLike[str]


def integer(name: str, value: SupportsIndex) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None


def within(name: str, value: SupportsIndex, least: int, most: int) -> int:
    number = integer(name, value)
    if not least <= number <= most:
        raise InputError(f"{name} must be from {least} to {most}")
    return number


def natural(name: str, value: SupportsIndex | None) -> int | None:
    if value is None:
        return None
    number = integer(name, value)
    if number < 0:
        raise InputError(f"{name} is negative")
    return number


def text(name: str, value: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    return value


def prime(p: PrimeLike) -> _native.Prime:
    # Python limits the length of a decimal string, and not that of a hexadecimal one.
    return _tested(p if isinstance(p, str) else hex(integer("p", p)))


@lru_cache(maxsize=64)
def _tested(expression: str) -> _native.Prime:
    return _native.Prime(expression)


def family_order(p: _native.Prime, ts: bool, order: SupportsIndex | None) -> int | None:
    if ts and order is not None:
        raise InputError("give either ts=True or an order, not both")
    return p.tonelli_shanks_order if ts else natural("order", order)


def signs(vector: Signs) -> str:
    if isinstance(vector, str):
        return vector
    if not isinstance(vector, Iterable):
        raise TypeError(f"signs must be a string or a list of ±1, not {type(vector).__name__}")
    numbers = [integer("a sign", sign) for sign in vector]
    for place, number in enumerate(numbers):
        if number not in (1, -1):
            raise InputError(f"the sign at index {place} is neither 1 nor -1")
    return "".join("+" if number == 1 else "-" for number in numbers)


def path(name: PathLike) -> str:
    """A path that the library cannot take for standard input."""
    found = os.fspath(name)
    if not found:
        raise InputError("a path is empty")
    return os.path.join(os.curdir, found) if found == "-" else found

"""The results of searches."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _native
from ._errors import InputError
from ._formulas import poly
from ._polynomial import Polynomial, wrap

_FORMATS = ("text", "json", "csv", "latex", "gp", "sage")


class _Printable:
    """Gives `str` and `format` the command's output.

    The library's answer cannot be pickled, so a pickle holds each format written out.
    """

    _output: _native.Answer | dict[str, str] | None = None

    def __format__(self, spec: str) -> str:
        if self._output is None:
            if spec:
                raise InputError(f"only the result of a search has the format {spec!r}")
            return repr(self)
        spec = spec or "text"
        if spec not in _FORMATS:
            raise InputError(f"there is no format {spec!r}; choose from {', '.join(_FORMATS)}")
        if isinstance(self._output, dict):
            return self._output[spec]
        return self._output.write(spec).rstrip("\n")

    def __str__(self) -> str:
        return format(self)

    def __getstate__(self) -> dict[str, Any]:
        if self._output is None:
            return vars(self)
        return {**vars(self), "_output": {spec: format(self, spec) for spec in _FORMATS}}


@dataclass(frozen=True, kw_only=True)
class Minimum(_Printable):
    """What is known of the least degree.

    `format(minimum, spec)` is the command's output in text, json, csv, latex, gp or sage.
    """

    p: int
    status: Literal["proved", "bounded"]
    degree: int
    """The least degree known. It is the minimum if the status is "proved"."""
    lower_bound: int
    count: int | None
    """How many polynomials have the least degree, if it is proved."""
    orbits: int | None
    """Into how many orbits of the flip shift they fall."""
    method: str
    """What proves the lower bound."""
    found_by: str | None
    """Where the degree comes from, if it is not proved."""
    polynomial: Polynomial | None = field(repr=False)
    """A polynomial of that degree, unless it would have too many terms."""
    orbit_signs: tuple[str, ...] = field(repr=False)
    """The least sign vector of each orbit, in its own least family."""

    def polynomials(self) -> list[Polynomial]:
        """One polynomial for each orbit of a proved minimum, or else the best one found."""
        if self.orbit_signs:
            return [poly(self.p, signs, order=len(signs)) for signs in self.orbit_signs]
        return [] if self.polynomial is None else [self.polynomial]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Distribution(_Printable, Mapping[int, int]):
    """A mapping from each degree that occurs, lowest first, to how many polynomials have it.

    `format(distribution, spec)` is the command's output, as for a `Minimum`.
    """

    p: int
    order: int | None
    """The alternating order of the polynomials, or None for all of them."""
    total: int
    method: str
    expected: Mapping[int, int]
    """The counts if each coefficient vanished with chance 1/p, to the nearest integer."""
    _counts: dict[int, int]

    def __getitem__(self, degree: int) -> int:
        return self._counts[degree]

    def __iter__(self) -> Iterator[int]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        order = "" if self.order is None else f" and order {self.order}"
        return f"<Distribution for p = {self.p}{order}: {self._counts}>"


def result(answer: _native.Answer) -> Any:
    """What the caller gets for an answer: its type depends on the question."""
    found: _Printable
    match answer.fields():
        case "minimum", fields:
            f, signs = fields.pop("polynomial"), tuple(fields.pop("orbit_signs"))
            found = Minimum(polynomial=None if f is None else wrap(f), orbit_signs=signs, **fields)
        case "degrees", fields:
            rows = sorted(fields.pop("rows"))
            found = Distribution(
                _counts={degree: count for degree, count, _ in rows if count},
                expected={degree: expected for degree, _, expected in rows},
                **fields,
            )
        case "lowest", f:
            return wrap(f)
        case _, count:
            return count
    vars(found)["_output"] = answer
    return found

"""Polynomials, and what can be asked of one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, SupportsIndex, TypeAlias, final

from . import _arguments, _foreign, _native
from ._arguments import PrimeLike
from ._errors import InputError

Direction: TypeAlias = Literal["ascending", "descending"]
_Terms: TypeAlias = Mapping[Any, SupportsIndex] | Iterable[SupportsIndex]

# A prompt or a notebook shows a longer polynomial in summary.
_MAX_SHOWN_TERMS = 256
_FORMATS = ("text", "latex", "gp", "sage")


@final
class Polynomial:
    """An immutable polynomial modulo p, reduced modulo x^r − 1 where r = (p − 1)/2.

    `source` is text in any form that the command reads, a mapping from exponent to coefficient, or
    a list of coefficients. A list needs `coefficients`, which names its order.

    `format(f, spec)` gives an expression for "text" and "latex", and a definition of f for "gp"
    and "sage".
    """

    __slots__ = ("_inner",)
    _inner: _native.Polynomial

    def __init__(
        self, p: PrimeLike, source: str | _Terms, *, coefficients: Direction | None = None
    ) -> None:
        prime = _arguments.prime(p)
        if isinstance(source, str):
            self._inner = prime.read(source, coefficients)
            return
        modulus, r = prime.value, prime.value // 2
        self._inner = prime.sum(
            (
                _arguments.integer("an exponent", exponent) % r,
                _arguments.integer("a coefficient", coefficient) % modulus,
            )
            for exponent, coefficient in _terms(source, coefficients)
        )

    @property
    def p(self) -> int:
        """The prime."""
        return self._inner.p

    @property
    def degree(self) -> int | None:
        """The degree, or None for the zero polynomial."""
        return self._inner.degree

    @property
    def terms(self) -> dict[int, int]:
        """A new dictionary from exponent to nonzero coefficient, highest exponent first."""
        return self._inner.terms()

    def __call__(self, a: SupportsIndex) -> int:
        """The value at `a`, from 0 to p − 1."""
        return self._inner.value(_arguments.integer("a", a) % self.p)

    def check(self) -> Check:
        """Whether this computes square roots, with its signs and orbit if it does."""
        counterexample, structure = self._inner.check()
        return Check(valid=structure is not None, counterexample=counterexample, **structure or {})

    def tree(self) -> Tree:
        """The tree of remainders, from all the squares down to the cosets of odd size."""
        return _tree(self._inner.tree())

    def to_sympy(self, symbol: Any = "x") -> Any:
        """A `sympy.Poly` over GF(p), in a symbol or the symbol of a name."""
        return _foreign.to_sympy(self.p, self.terms, symbol)

    @staticmethod
    def from_sympy(f: Any, p: PrimeLike | None = None) -> Polynomial:
        """From a `sympy.Poly` or an expression. It needs `p` unless it has a modulus."""
        return Polynomial(*_foreign.from_sympy(f, p))

    def to_flint(self) -> Any:
        """A `flint.nmod_poly`, or a `flint.fmpz_mod_poly` if p is past a machine word."""
        return _foreign.to_flint(self.p, self.terms)

    @staticmethod
    def from_flint(f: Any) -> Polynomial:
        """From a `flint.nmod_poly` or a `flint.fmpz_mod_poly`."""
        return Polynomial(*_foreign.from_flint(f))

    def __eq__(self, other: object) -> bool:
        return self._inner == other._inner if isinstance(other, Polynomial) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._inner)

    def __reduce__(self) -> tuple[type[Polynomial], tuple[int, dict[int, int]]]:
        return Polynomial, (self.p, self.terms)

    def __format__(self, spec: str) -> str:
        if spec and spec not in _FORMATS:
            raise InputError(f"there is no format {spec!r}; choose from {', '.join(_FORMATS)}")
        return self._inner.write(spec or "text")

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        count = self._inner.term_count
        if count > _MAX_SHOWN_TERMS:
            return f"<Polynomial modulo {self.p} of degree {self.degree} with {count} terms>"
        return f"Polynomial({self.p}, '{self}')"

    def _repr_latex_(self) -> str | None:
        return f"${self:latex}$" if self._inner.term_count <= _MAX_SHOWN_TERMS else None


@dataclass(frozen=True, kw_only=True)
class Check:
    """The verdict on a polynomial. It is true if the polynomial computes square roots.

    A false verdict has only a `counterexample`, and a true one has the other fields.
    """

    valid: bool
    counterexample: int | None = None
    """A nonzero square at which the value is not a square root."""
    signs: str | None = None
    """All r signs, unless they are too many."""
    alternating_order: int | None = None
    tonelli_shanks: bool | None = None
    family_signs: str | None = None
    """The signs in the least family that holds the polynomial."""
    family_root: int | None = None
    """The root of unity that `family_signs` refer to."""
    orbit_size: int | None = None
    orbit_representative: str | None = None
    """The least of the family signs in the orbit."""
    drops_before_last_gluing: bool | None = None
    """None where the tree is past its limits."""

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True, kw_only=True)
class Tree:
    """The remainder of a polynomial on a coset: the roots of x^size − constant."""

    level: int
    index: int
    size: int
    constant: int
    polynomial: Polynomial
    drops: bool
    """Whether leading terms cancel when the children are glued."""
    children: tuple[Tree, ...]
    """The trees on the two halves of the coset, or none at a leaf."""


def wrap(inner: _native.Polynomial) -> Polynomial:
    f = object.__new__(Polynomial)
    f._inner = inner
    return f


def _tree(node: dict[str, Any]) -> Tree:
    f, children = wrap(node.pop("polynomial")), tuple(map(_tree, node.pop("children")))
    return Tree(polynomial=f, children=children, **node)


def _terms(source: _Terms, order: str | None) -> Iterable[tuple[SupportsIndex, SupportsIndex]]:
    if isinstance(source, Mapping):
        return source.items()
    if not isinstance(source, Iterable) or isinstance(source, bytes | set | frozenset):
        raise TypeError(
            "a polynomial is made from text, a mapping or a list of coefficients, not from"
            f" {type(source).__name__}; see also from_sympy and from_flint"
        )
    if order not in ("ascending", "descending"):
        raise InputError(
            "systems disagree on the order of a list of coefficients; pass"
            ' coefficients="ascending" if the constant is first, or "descending" if it is last'
        )
    return enumerate(source if order == "ascending" else reversed(list(source)))

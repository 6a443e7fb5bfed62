"""Terms to and from SymPy and python-flint. Each is imported only when it is asked for."""

import sys
from typing import Any

from . import _arguments
from ._arguments import PrimeLike
from ._errors import InputError, LimitError

# Both store every coefficient, zero or not.
_MAX_DEGREE_BITS = 23


def to_sympy(p: int, terms: dict[int, int], symbol: Any) -> Any:
    import sympy

    x = sympy.Symbol(symbol) if isinstance(symbol, str) else symbol
    return sympy.Poly(_dense(terms, "SymPy")[::-1], x, domain=sympy.GF(p, symmetric=False))


def from_sympy(f: Any, p: PrimeLike | None) -> tuple[PrimeLike, str | dict[int, int]]:
    import sympy

    if not isinstance(f, sympy.Poly | sympy.Expr):
        raise TypeError(f"a SymPy Poly or expression is needed, not {type(f).__name__}")
    if isinstance(f, sympy.Poly) and f.domain.is_FiniteField:
        modulus = int(f.get_modulus())
        if p is not None and (asked := _arguments.prime(p).value) != modulus:
            raise InputError(f"the polynomial has the modulus {modulus}, and p is {asked}")
        if not f.is_univariate:
            raise InputError(f"the polynomial has {len(f.gens)} variables; one is needed")
        return modulus, {exponent: int(c) for (exponent,), c in f.terms()}
    if p is None:
        raise InputError("the polynomial has no modulus; pass p")
    expression = f.as_expr()
    if len(expression.free_symbols) > 1:
        raise InputError(
            f"the polynomial has {len(expression.free_symbols)} variables; one is needed"
        )
    # In text, `pi` or `I` would pass for the variable.
    if not all(atom.is_Rational or atom.is_Symbol for atom in expression.atoms()):
        raise InputError("the coefficients must be integers or fractions")
    # An expression may have exponents that are too large for a Poly, so it is read as text.
    return p, str(expression.xreplace(dict.fromkeys(expression.free_symbols, sympy.Symbol("x"))))


def to_flint(p: int, terms: dict[int, int]) -> Any:
    import flint

    coefficients = _dense(terms, "FLINT")
    if p <= 2 * sys.maxsize + 1:
        return flint.nmod_poly(coefficients, p)
    return flint.fmpz_mod_poly_ctx(p)(coefficients)


def from_flint(f: Any) -> tuple[int, dict[int, int]]:
    import flint

    if not isinstance(f, flint.nmod_poly | flint.fmpz_mod_poly):
        raise TypeError(f"an nmod_poly or an fmpz_mod_poly is needed, not {type(f).__name__}")
    return int(f.modulus()), {e: c for e, c in enumerate(map(int, f.coeffs())) if c}


def _dense(terms: dict[int, int], system: str) -> list[int]:
    """The coefficients, with the constant first."""
    degree = max(terms, default=0)
    if degree >> _MAX_DEGREE_BITS:
        raise LimitError(
            f"{system} stores every coefficient, so the degree must be below 2^{_MAX_DEGREE_BITS};"
            " `terms` has the polynomial in sparse form"
        )
    return [terms.get(exponent, 0) for exponent in range(degree + 1)]

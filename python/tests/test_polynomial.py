"""Polynomials: making, comparing, checking and converting them."""

import pickle
from collections.abc import Callable
from pathlib import Path

import flint
import pytest
import sympy

import sqrtpoly
from sqrtpoly import Polynomial
from support import command, record

LARGE = 2**255 - 19
X, Y = sympy.symbols("x y")
F = Polynomial(13, "3x^5 + 11x^2")


def test_every_source_gives_one_polynomial() -> None:
    same = [
        Polynomial("2^4 - 3", "Mod(3, 13)*x^5 - Mod(2, 13)*x^2"),
        Polynomial(13, {2: -2, -1: 1, 11: 2 + 13**40}),
        Polynomial(13, [0, 0, 11, 0, 0, 3], coefficients="ascending"),
        Polynomial(13, iter([3, 0, 0, 11, 0, 0]), coefficients="descending"),
        Polynomial(13, "[3, 0, 0, 11, 0, 0]", coefficients="descending"),
        eval(repr(F)),
    ]
    assert {F, *same} == {F}
    assert list(F.terms.items()) == [(5, 3), (2, 11)]
    assert len({F, Polynomial(17, F.terms), Polynomial(13, "x")}) == 3
    assert str(F) != F


def test_zero() -> None:
    zero = Polynomial(13, {})
    assert (zero.degree, zero.terms, zero(3), str(zero)) == (None, {}, 0, "0")
    assert zero == Polynomial.from_sympy(zero.to_sympy()) == Polynomial.from_flint(zero.to_flint())
    assert not zero.check()


@pytest.mark.parametrize("p", [3, 41, 65537, LARGE])
def test_tonelli_shanks_takes_square_roots_and_survives_pickling(p: int) -> None:
    f = pickle.loads(pickle.dumps(sqrtpoly.ts(p)))
    assert f == sqrtpoly.ts(p)
    assert all(f(a * a) in (a % p, -a % p) for a in [1, 2, -5, 10**30])


def test_signs() -> None:
    f = sqrtpoly.ts(41, "+-++")
    assert f == sqrtpoly.ts(41, [1, -1, 1, 1]) == sqrtpoly.poly(41, "+-++", order=4)
    assert f == sqrtpoly.poly(41, f.check().signs)
    listed = command("ts", 41, "--all", "--format", "json").splitlines()
    assert list(sqrtpoly.ts_all(41)) == [Polynomial(41, line) for line in listed]


def test_a_verdict_has_the_fields_of_the_command() -> None:
    f = sqrtpoly.poly(61, "++-+++", order=6)
    verdict, written = f.check(), record("check", 61, f)
    for name in written.keys() - {"p", "degree", "terms"}:
        assert str(getattr(verdict, name)) == str(written[name]), name
    assert verdict.alternating_order == 6


def test_a_counterexample_is_one() -> None:
    f = Polynomial(13, "x^2")
    verdict = f.check()
    assert not verdict
    assert pow(verdict.counterexample, 6, 13) == 1
    assert f(verdict.counterexample) ** 2 % 13 != verdict.counterexample


def test_a_tree_holds_the_remainders() -> None:
    f = sqrtpoly.minimum(41).polynomial
    nodes, sizes = [f.tree()], []
    for node in nodes:
        modulus = sympy.Poly(X**node.size - node.constant, X, domain=f.to_sympy().domain)
        assert node.polynomial == Polynomial.from_sympy(f.to_sympy().rem(modulus))
        sizes.append(node.size)
        nodes.extend(node.children)
    assert sizes == [20, 10, 10, 5, 5, 5, 5]
    assert nodes[0].drops


def test_text_is_evaluated_as_it_is_written() -> None:
    assert (sqrtpoly.evaluate(13, "x^6", -11), Polynomial(13, "x^6")(-11)) == (12, 1)


def test_files_are_read(tmp_path: Path) -> None:
    file = tmp_path / "all.gp"
    file.write_text(command("ts", 13, "--all", "--format", "gp"))
    assert sqrtpoly.read(13, file) == list(sqrtpoly.ts_all(13))
    with pytest.raises(OSError, match=r"absent\.txt"):
        sqrtpoly.read(13, tmp_path / "absent.txt")


def test_display() -> None:
    assert F._repr_latex_() == f"${F:latex}$" == "$3x^{5} + 11x^{2}$"
    for spec in ["", "text", "latex", "gp", "sage"]:
        assert Polynomial(13, format(F, spec)) == F
    long = sqrtpoly.ts(65537)
    assert long._repr_latex_() is None
    assert repr(long) == f"<Polynomial modulo 65537 of degree {long.degree} with 32768 terms>"


def test_sympy() -> None:
    g = F.to_sympy()
    assert g.as_expr() == 3 * X**5 + 11 * X**2
    assert (g * g).rem(sympy.Poly(X**6 - 1, modulus=13)).as_expr() == X
    assert Polynomial.from_sympy(F.to_sympy(Y)) == F
    assert Polynomial.from_sympy(sympy.Poly(3 * X**5 - 2 * X**2, X, modulus=13), 13) == F
    assert Polynomial.from_sympy(sympy.Poly(3 * X**5 - 2 * X**2), 13) == F
    assert Polynomial.from_sympy(Y**2 * (Y**3 / 9 - 2), 13) == F
    f = sqrtpoly.ts(LARGE)
    assert Polynomial.from_sympy(sum(c * X**e for e, c in f.terms.items()), LARGE) == f


def test_flint() -> None:
    g, x = F.to_flint(), flint.nmod_poly([0, 1], 13)
    assert g == 3 * x**5 + 11 * x**2
    assert g * g % (x**6 - 1) == x
    assert Polynomial.from_flint(g) == F
    f = Polynomial(LARGE, "x^3 - 1")
    assert f.to_flint() == flint.fmpz_mod_poly_ctx(LARGE)([-1, 0, 0, 1])
    assert Polynomial.from_flint(f.to_flint()) == f


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: Polynomial(13, "Mod(3, 17)*x"), ValueError, "17"),
        (lambda: Polynomial(13, [1, 2]), ValueError, 'coefficients="ascending"'),
        (lambda: Polynomial(13, "[1, 2]"), ValueError, 'coefficients="ascending"'),
        (lambda: Polynomial(13, "[1, 2]", coefficients="up"), ValueError, 'coefficients "up"'),
        (lambda: Polynomial(13, {1: 0.5}), TypeError, "a coefficient must be an integer"),
        (lambda: Polynomial(13, X), TypeError, "from_sympy"),
        (lambda: F(0.5), TypeError, "a must be an integer"),
        (lambda: format(F, "csv"), ValueError, "no format 'csv'"),
        (lambda: sqrtpoly.ts(41, 4), TypeError, "signs must be a string or a list"),
        (lambda: sqrtpoly.ts(41, "+-"), ValueError, "4"),
        (lambda: sqrtpoly.ts(41, [1, 0, 1, 1]), ValueError, "index 1 is neither 1 nor -1"),
        (lambda: sqrtpoly.ts_all("2^64-2^32+1"), sqrtpoly.LimitError, "limit"),
        (lambda: sqrtpoly.ts(LARGE).to_sympy(), sqrtpoly.LimitError, "every coefficient"),
        (lambda: sqrtpoly.ts(LARGE).to_flint(), sqrtpoly.LimitError, "every coefficient"),
        (lambda: Polynomial.from_sympy(X), ValueError, "pass p"),
        (lambda: Polynomial.from_sympy(F.to_sympy(), 17), ValueError, "the modulus 13"),
        (lambda: Polynomial.from_sympy(X * Y, 13), ValueError, "2 variables"),
        (lambda: Polynomial.from_sympy(sympy.Poly(X * Y, modulus=13)), ValueError, "2 variables"),
        (lambda: Polynomial.from_sympy(sympy.I, 13), ValueError, "integers or fractions"),
        (lambda: Polynomial.from_sympy(sympy.sin(X), 13), ValueError, "sin"),
        (lambda: Polynomial.from_sympy("x", 13), TypeError, "not str"),
        (lambda: Polynomial.from_flint(flint.nmod_poly([1], 15)), ValueError, "15 is not prime"),
        (lambda: Polynomial.from_flint(flint.fmpz_poly([1])), TypeError, "not fmpz_poly"),
    ],
)
def test_errors_name_their_cause(
    call: Callable[[], object], error: type[Exception], cause: str
) -> None:
    with pytest.raises(error, match=cause) as caught:
        call()
    assert " --" not in str(caught.value)

"""The searches, against the reference counts and against the command."""

import dataclasses
import itertools
import math
import pickle
from collections.abc import Callable
from datetime import timedelta
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy

import sqrtpoly
from sqrtpoly import Question
from support import ENDLESS, command, counts, record, reference


def test_a_proved_minimum() -> None:
    found = sqrtpoly.minimum(113)
    assert (found.status, found.degree, found.lower_bound) == ("proved", 48, 48)
    assert (found.count, found.orbits) == (672, 6)
    each = found.polynomials()
    assert each[0] == found.polynomial
    assert {f.degree for f in each} == {48}
    assert sum(f.check().orbit_size for f in each) == 672
    listed = command("min", 113, "--all", "--format", "json").splitlines()
    assert each == [sqrtpoly.Polynomial(113, line) for line in listed]


def test_a_bounded_minimum() -> None:
    found = sqrtpoly.minimum(257, time=0.2, seed=1)
    assert (found.status, found.count, found.orbits) == ("bounded", None, None)
    assert found.lower_bound <= found.degree == found.polynomial.degree
    assert found.polynomials() == [found.polynomial]
    assert found.polynomial.check()
    assert sqrtpoly.minimum(233, at_least=82).lower_bound == 82


def test_a_minimum_of_a_large_prime() -> None:
    p = 2**127 - 1
    assert sqrtpoly.minimum("2^127-1").polynomial.terms == {(p + 1) // 4: 1}


@pytest.mark.parametrize("method", ["join", "decode", "tree"])
def test_each_method(method: str) -> None:
    found = sqrtpoly.minimum(61, method=method)
    assert (found.method, found.degree) == (method, 23)


def test_a_distribution_is_a_mapping() -> None:
    found = sqrtpoly.degrees(41)
    assert found == reference(41) == {17: 640, 18: 24936, 19: 1023000}
    assert list(found) == [17, 18, 19]
    assert found.get(16) is None
    assert (found.p, found.order, found.total) == (41, None, 2**20)
    for row in record("degrees", 41)["rows"]:
        assert found.expected[int(row["degree"])] == int(row["expected"])
    assert sqrtpoly.degrees(113, split=1, threads=1, memory=64 << 20) == reference(113)


def test_families() -> None:
    assert sqrtpoly.degrees(97, ts=True) == counts(record("degrees", 97, "--ts"))
    assert sqrtpoly.degrees(61, order=6) == counts(record("degrees", 61, "--order", 6))
    assert sqrtpoly.ts_lowest(97).degree == min(sqrtpoly.degrees(97, ts=True))


def test_half_sums_agree_with_the_definition() -> None:
    def vanishes(signs: tuple[int, ...], k: int) -> bool:
        return sum(sign * pow(2, n * k, 29) for n, sign in enumerate(signs)) % 29 == 0

    zeros = [signs for signs in itertools.product([1, -1], repeat=14) if vanishes(signs, 3)]
    assert sqrtpoly.halfsum(29, 3) == len(zeros)
    assert sqrtpoly.halfsum(29, [3, -1]) == sum(vanishes(signs, -1) for signs in zeros)
    assert sqrtpoly.halfsum(1009, 1) == int(record("halfsum", 1009, 1)["count"]) > 2**64


@pytest.mark.parametrize("kind", [np.int64, np.uint8, sympy.Integer])
def test_any_integer_type_is_taken(kind: Callable[[int], int]) -> None:
    found = sqrtpoly.degrees(kind(41), order=kind(4), threads=kind(1), time=kind(100))
    assert found == sqrtpoly.degrees(41, ts=True)
    assert {type(n) for n in [found.p, found.total, *found, *found.values()]} == {int}
    assert sqrtpoly.halfsum(kind(37), np.array([3])) == sqrtpoly.halfsum(37, kind(3))
    assert sqrtpoly.ts(kind(41), np.ones(4, dtype=int))(kind(4)) ** 2 % 41 == 4


@pytest.mark.parametrize("time", [timedelta(hours=1), "1h", "none", math.inf, Fraction(999, 2)])
def test_the_ways_to_give_a_time(time: object) -> None:
    assert sqrtpoly.degrees(41, time=time) == reference(41)


@pytest.mark.parametrize("spec", ["text", "json", "csv", "latex", "gp", "sage"])
def test_results_format_as_the_command_writes_even_after_pickling(spec: str) -> None:
    for name, found in [("min", sqrtpoly.minimum(41)), ("degrees", sqrtpoly.degrees(41))]:
        copy = pickle.loads(pickle.dumps(found))
        assert copy == found
        assert format(copy, spec) == format(found, spec)
        assert format(found, spec) == command(name, 41, "--format", spec).rstrip("\n")


def test_a_minimum_is_a_dataclass() -> None:
    found = sqrtpoly.minimum(41)
    assert dataclasses.asdict(found)["count"] == 640
    changed = pickle.loads(pickle.dumps(dataclasses.replace(found, method="guess")))
    assert "method='guess'" in str(changed)


def test_shards_merge_with_those_of_the_command(tmp_path: Path) -> None:
    a, b = tmp_path / "a", tmp_path / "b"
    Question.degrees(113).run_shard(1, 2, state=a)
    with pytest.raises(sqrtpoly.StorageError, match="shard 2/2 is missing"):
        sqrtpoly.merge(a)
    command("degrees", 113, "--shard", "2/2", "--state", b)
    assert sqrtpoly.merge(a, str(b), a) == {113: reference(113)}


def test_an_estimate() -> None:
    estimate = Question.degrees(137).estimate()
    assert estimate.method == "join"
    assert estimate.units == int(record("degrees", 137, "--estimate")["units"])


def test_predictions_agree_with_the_command() -> None:
    found, written = sqrtpoly.predict(113), record("predict", 113)
    assert found.lower_bound == int(written["lower_bound"]) <= 48 <= found.upper_bound
    assert found.heuristic_minimum == int(written["heuristic_minimum"])
    assert [(f.order, f.tonelli_shanks) for f in found.families] == [(8, True), (56, False)]


def test_lists_of_primes() -> None:
    assert sqrtpoly.primes("1..12, 2^61-1") == [3, 5, 7, 11, 2**61 - 1]


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: sqrtpoly.minimum(91), ValueError, "91 is not prime: it is divisible by 7"),
        (lambda: sqrtpoly.minimum(-7), ValueError, "-7 is negative"),
        (lambda: sqrtpoly.minimum(2), ValueError, "2 is even"),
        (lambda: sqrtpoly.minimum(41.0), TypeError, "p must be an integer, not float"),
        (lambda: sqrtpoly.minimum(10**5000 + 1), sqrtpoly.LimitError, "bits"),
        (lambda: sqrtpoly.minimum(41, method="fast"), ValueError, 'no method "fast"'),
        (lambda: sqrtpoly.minimum(43, method="tree"), ValueError, 'method="tree" serves'),
        (lambda: sqrtpoly.minimum(41, at_least=-1), ValueError, "at_least is negative"),
        (lambda: sqrtpoly.minimum(41, split=99), ValueError, "split must be from 0 to 8"),
        (lambda: sqrtpoly.minimum(41, threads=0), ValueError, "threads must be from 1"),
        (lambda: sqrtpoly.minimum(41, seed=2**64), ValueError, "seed must be from 0"),
        (lambda: sqrtpoly.minimum(41, time=math.nan), ValueError, "0 seconds or more"),
        (lambda: sqrtpoly.minimum(41, time="soon"), ValueError, "cannot read the time"),
        (lambda: sqrtpoly.minimum(41, time=[1]), TypeError, "time must be seconds"),
        (lambda: sqrtpoly.minimum(41, memory=-1), ValueError, "memory must be from 0"),
        (lambda: sqrtpoly.minimum(41, thread=1), TypeError, "keyword argument 'thread'"),
        (lambda: sqrtpoly.minimum(41, state=""), ValueError, "a path is empty"),
        (lambda: sqrtpoly.minimum(41, state=__file__), OSError, "not a directory"),
        (lambda: sqrtpoly.degrees(41, ts=True, order=4), ValueError, "not both"),
        (lambda: sqrtpoly.degrees(41, order=3), ValueError, "3"),
        (lambda: sqrtpoly.degrees(ENDLESS, time=1), sqrtpoly.LimitError, 'with time="none", and'),
        (lambda: sqrtpoly.degrees(41, memory="1K"), sqrtpoly.LimitError, "raise memory="),
        (lambda: sqrtpoly.ts_lowest(65537), sqrtpoly.LimitError, "ts_lowest 65537 would take"),
        (lambda: sqrtpoly.halfsum(41, 2), ValueError, "the exponent 2 is even"),
        (lambda: sqrtpoly.halfsum(41, []), ValueError, "no exponent"),
        (lambda: sqrtpoly.merge(), ValueError, "no directory"),
        (lambda: sqrtpoly.primes(range(9)), TypeError, "must be a string"),
        (lambda: format(sqrtpoly.degrees(5), "xml"), ValueError, "no format 'xml'"),
        (lambda: Question(41), TypeError, "Question.minimum"),
        (lambda: Question.degrees(41).run_shard(1, 2), ValueError, "needs state="),
        (lambda: Question.degrees(41).run_shard(3, 2), ValueError, "no shard 3/2"),
    ],
)
def test_errors_name_their_cause(
    call: Callable[[], object], error: type[Exception], cause: str
) -> None:
    with pytest.raises(error, match=cause) as caught:
        call()
    assert isinstance(caught.value, sqrtpoly.Error | TypeError)
    assert " --" not in str(caught.value)

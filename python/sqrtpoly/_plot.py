"""Pictures of results. The command draws them, from result files."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import SupportsIndex

from . import _arguments, _native
from ._arguments import PathLike, PrimeLike
from ._errors import InputError
from ._results import Distribution, Minimum


@dataclass(frozen=True)
class Picture:
    """An SVG picture, which a notebook shows."""

    svg: str = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Writes the picture to a file whose name ends in .svg."""
        if Path(path).suffix.lower() != ".svg":
            raise InputError(f"a picture is SVG, so {os.fspath(path)} should end in .svg")
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


def plot_minima(
    results: PathLike | Iterable[Minimum | PathLike],
    *,
    primes: str | Iterable[PrimeLike] | None = None,
    title: str | None = None,
) -> Picture:
    """The least degree over p, against p, from results of `minimum` or from files of them.

    `primes` keeps only some: a list of them, or text such as "5..200".
    """
    sources = [results] if isinstance(results, str | os.PathLike) else list(results)
    if not sources:
        raise InputError("there are no results to draw")
    if primes is not None and not isinstance(primes, str):
        primes = ",".join(hex(_arguments.prime(p).value) for p in primes)
    return _draw("minima", [] if primes is None else [primes], sources, Minimum, title)


def plot_degrees(
    result: Distribution | PathLike,
    *,
    p: PrimeLike | None = None,
    ts: bool = False,
    order: SupportsIndex | None = None,
    title: str | None = None,
) -> Picture:
    """One distribution beside the expected numbers, from a result of `degrees` or from a file.

    `p`, with `ts` or `order`, chooses among the distributions of a file.
    """
    if isinstance(result, Distribution):
        if p is not None or ts or order is not None:
            raise InputError("p, ts and order choose from a file; a Distribution has its own")
        p, order = result.p, result.order
    elif not isinstance(result, str | os.PathLike):
        raise TypeError(f"a Distribution or a path is needed, not {type(result).__name__}")
    if p is None:
        raise InputError("pass p, the prime to take from the file")
    prime = _arguments.prime(p)
    length = _arguments.family_order(prime, ts, order)
    options = [] if length is None else [f"--order={length:#x}"]
    return _draw("degrees", [hex(prime.value)], [result], Distribution, title, options)


def _draw(
    subject: str,
    primes: list[str],
    sources: Iterable[object],
    kind: type[Minimum | Distribution],
    title: str | None,
    options: Iterable[str] = (),
) -> Picture:
    arguments = ["plot", subject, *options]
    if title is not None:
        arguments.append(f"--title={_arguments.text('title', title)}")
    records = []
    for source in sources:
        if isinstance(source, kind):
            records.append(f"{source:json}\n")
        elif isinstance(source, str | os.PathLike):
            arguments.append(f"--from={_arguments.path(source)}")
        else:
            raise TypeError(f"a {kind.__name__} or a path is needed, not {type(source).__name__}")
    with TemporaryDirectory() as directory:
        if records:
            file = Path(directory, "results.jsonl")
            file.write_text("".join(records), encoding="utf-8")
            arguments.append(f"--from={file}")
        return Picture(_native.capture([*arguments, "--", *primes]))

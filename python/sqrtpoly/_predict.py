"""The proved bounds and the heuristic."""

import json
from dataclasses import dataclass

from . import _arguments, _native
from ._arguments import PrimeLike


@dataclass(frozen=True, kw_only=True)
class FamilyPrediction:
    """The polynomials whose signs alternate with period `order`."""

    order: int
    step: int
    """The difference between one exponent and the next."""
    top_degree: int
    heuristic_minimum: int
    tonelli_shanks: bool


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """What is known of the least degree with no search."""

    p: int
    lower_bound: int
    upper_bound: int
    heuristic_minimum: int
    families: tuple[FamilyPrediction, ...]
    left_out: str | None
    """Which families are missing, in words, if p − 1 does not factor or has too many divisors."""


def predict(p: PrimeLike) -> Prediction:
    """The proved bounds on the least degree, and the heuristic minimum of each family."""
    record = json.loads(
        _native.capture(["predict", hex(_arguments.prime(p).value), "--format=json"])
    )
    families = (
        FamilyPrediction(
            order=int(family["order"]),
            step=int(family["step"]),
            top_degree=int(family["top_degree"]),
            heuristic_minimum=int(family["heuristic_minimum"]),
            tonelli_shanks=family["tonelli_shanks"],
        )
        for family in record["families"]
    )
    return Prediction(
        p=int(record["p"]),
        lower_bound=int(record["lower_bound"]),
        upper_bound=int(record["upper_bound"]),
        heuristic_minimum=int(record["heuristic_minimum"]),
        families=tuple(families),
        left_out=record["left_out"],
    )

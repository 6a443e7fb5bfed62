"""Polynomials that compute square roots modulo a prime.

`minimum`, `degrees` and `halfsum` search, and `ts`, `poly` and `predict` need no search. A prime is
an integer of any type with `__index__`, or an expression such as "2^255-19". `Options` lists the
keywords that every search takes, and `sqrtpoly.dask` runs a search on many machines.
"""

from . import _native
from ._errors import ClusterError, Error, InputError, LimitError, StorageError
from ._formulas import evaluate, poly, primes, read, ts, ts_all
from ._options import Options
from ._plot import Picture, plot_degrees, plot_minima
from ._polynomial import Check, Polynomial, Tree
from ._predict import FamilyPrediction, Prediction, predict
from ._progress import Progress
from ._question import Estimate, Question
from ._results import Distribution, Minimum
from ._search import degrees, halfsum, merge, minimum, ts_lowest

__version__: str = _native.VERSION

__all__ = [
    "Check",
    "ClusterError",
    "Distribution",
    "Error",
    "Estimate",
    "FamilyPrediction",
    "InputError",
    "LimitError",
    "Minimum",
    "Options",
    "Picture",
    "Polynomial",
    "Prediction",
    "Progress",
    "Question",
    "StorageError",
    "Tree",
    "degrees",
    "evaluate",
    "halfsum",
    "merge",
    "minimum",
    "plot_degrees",
    "plot_minima",
    "poly",
    "predict",
    "primes",
    "read",
    "ts",
    "ts_all",
    "ts_lowest",
]

# Pickles and tracebacks name the package, so that its private modules are free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__

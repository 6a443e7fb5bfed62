"""The exceptions."""

import re


class Error(Exception):
    """The base of this package's exceptions."""


class InputError(Error, ValueError):
    """The input is malformed, or asks for something that does not exist."""


class LimitError(Error):
    """The input is sound, but past a limit of size, time or memory."""


class StorageError(Error, OSError):
    """A file cannot be read or written, or saved state cannot be used."""


class ClusterError(Error):
    """A Dask worker has another version of this package or keeps dying, or the cluster is lost."""


_CLASSES = {"input": InputError, "limit": LimitError, "io": StorageError}

# The library's messages name the command's options. These make keywords of them, in this order.
_KEYWORDS = [
    (r"--coefficients ascending or descending", 'coefficients="ascending" or "descending"'),
    (r"--(time|method) (none|auto|join|decode|tree)", r'\1="\2"'),
    (r"--at-least(?: (\d+))?", r"at_least=\1"),
    (r"--(time|memory|state|order|length|split|method|coefficients)(?: (\d+|DIR|D)\b)?", r"\1=\2"),
    (r"ts (\S+) --lowest", r"ts_lowest \1"),
    (r"--ts", "ts=True"),
    (r"`sqrtpoly min`(?: without --shard)?", "sqrtpoly.minimum"),
]


def exception(kind: str, message: str) -> Error:
    """The exception for an error of the library. The native module calls this."""
    for option, keyword in _KEYWORDS:
        message = re.sub(rf"(?<![^\s`]){option}(?![\w-])", keyword, message)
    return _CLASSES[kind](message)

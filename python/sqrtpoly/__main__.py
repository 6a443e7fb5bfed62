"""The `sqrtpoly` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command on the arguments of this process, and returns its exit status."""
    # The command handles Ctrl-C. Python's handler would add a traceback once it returns.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["sqrtpoly", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())

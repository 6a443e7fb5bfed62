"""What the tests share: the installed command, the reference counts and the state files."""

import csv
import json
import subprocess
import sysconfig
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = Path(sysconfig.get_path("scripts"))
COMMAND = SCRIPTS / "sqrtpoly"
# Only a hang reaches this.
PATIENCE = 120
# A prime whose distribution takes several minutes at the least.
ENDLESS = 173


class StopError(Exception):
    """Ends a search from a callback."""


def command(*arguments: object, status: int = 0) -> str:
    done = subprocess.run(
        [COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=PATIENCE
    )
    assert done.returncode == status, done.stderr
    return done.stdout if status < 2 else done.stderr


def record(*arguments: object, status: int = 0) -> dict[str, Any]:
    return json.loads(command(*arguments, "--format", "json", status=status))


def counts(distribution: dict[str, Any]) -> dict[int, int]:
    return {int(row["degree"]): int(row["count"]) for row in distribution["rows"]}


def reference(p: int) -> dict[int, int]:
    with open(ROOT / "tests/data/degrees.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["p"] == str(p)]
    assert rows
    return {int(row["degree"]): int(row["count"]) for row in rows}


def progress_in(state: Path) -> tuple[set[int], set[int]]:
    """The units that the one state file of a directory has, and those that it lacks."""
    (file,) = state.glob("*.state")
    ledger = json.loads(file.read_text().splitlines()[1])
    done = {unit for start, stop in ledger["done"] for unit in range(start, stop)}
    return done, set(range(ledger["units"])) - done


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)

"""Makes the files of this directory again, with the `sqrtpoly` command.

Each result is written as soon as it is confirmed, and long runs resume from their checkpoints.
Two runs that disagree end the script.
"""

import argparse
import csv
import fcntl
import io
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import plain

Row = dict[str, str]

HERE = Path(__file__).resolve().parent
COMMAND = os.environ.get("SQRTPOLY", str(HERE.parent / "target/release/sqrtpoly"))
STATE = os.environ.get("SQRTPOLY_STATE", str(HERE.parent / "target/results-state"))
EXACT = ["--time", "none", "--state", STATE]
BUDGET = "60s"
LAST = 1021
# The first prime that is out of reach.
OPEN = 233
LAST_TREE = 113
LAST_DISTRIBUTION = 173


def sqrtpoly(*args: object, stdin: str | None = None) -> str:
    command = [COMMAND, *map(str, args)]
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def table(*args: object) -> list[Row]:
    return list(csv.DictReader(io.StringIO(sqrtpoly(*args, "--format", "csv"))))


def read(name: str) -> list[Row]:
    path = HERE / name
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def store(name: str, p: int, rows: list[Row]) -> None:
    """Replaces the rows of `p`. The lock lets several scripts fill one file."""
    with Path(__file__).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        rows = [row for row in read(name) if int(row["p"]) != p] + rows
        draft = HERE / f"{name}.new"
        with draft.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[-1]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(sorted(rows, key=lambda row: int(row["p"])))
        draft.replace(HERE / name)


def agree(p: int, first: object, second: object) -> None:
    if first != second:
        sys.exit(f"p = {p}: two runs disagree: {first} and {second}")


def other_split(*args: object) -> list[str]:
    """The quickest way to cut the join of `args` into other units."""

    def estimate(*more: object) -> Row:
        return table(*args, *more, "--estimate")[0]

    units = estimate()["units"]
    plans = [(split, estimate("--split", split)) for split in range(4)]
    others = [(float(plan["seconds"]), split) for split, plan in plans if plan["units"] != units]
    return ["--split", str(min(others)[1])]


def counts(rows: list[Row]) -> dict[int, int]:
    return {int(row["degree"]): int(row["count"]) for row in rows}


def confirm_ends(p: int, rows: list[Row]) -> list[Row]:
    """Confirms the lowest row by decoding and the highest four by character sums."""
    r, found = (p - 1) // 2, counts(rows)
    [least] = table("min", p, "--method", "decode")
    agree(p, min(found.items()), (int(least["degree"]), int(least["count"])))
    notes = {min(found): "min --method decode"}
    for depth in range(1, 5):
        [sums] = table("halfsum", p, *range(3, 2 * depth + 2, 2), "--time", "none")
        agree(p, sum(found[d] for d in found if d < r - depth), int(sums["count"]))
        notes[r - depth] = "halfsum"
    return [
        row | {"method": "join", "confirmed_by": notes.get(int(row["degree"]), "")} for row in rows
    ]


def distribution(p: int) -> None:
    rows = table("degrees", p, *EXACT)
    if p == LAST_DISTRIBUTION:
        store("degrees.csv", p, confirm_ends(p, rows))
        return
    second = ["--method", "tree"] if p <= LAST_TREE else other_split("degrees", p)
    agree(p, rows, table("degrees", p, *second, *EXACT))
    notes = {"method": "join", "confirmed_by": " ".join(second)}
    store("degrees.csv", p, [row | notes for row in rows])


def tonelli_shanks(p: int) -> None:
    rows = table("degrees", p, "--ts")
    if plain.two_adicity(p) <= 6:
        agree(p, counts(rows), plain.tonelli_shanks(p))
        second = ["plain.py"]
    else:
        second = other_split("degrees", p, "--ts")
        agree(p, rows, table("degrees", p, "--ts", *second))
    notes = {"method": "join", "confirmed_by": " ".join(second)}
    store("tonelli-shanks.csv", p, [row | notes for row in rows])


def confirm_minimum(p: int, orbits: list[Row]) -> str:
    """Finds the minimum again in another way, and names that way."""
    found = int(orbits[0]["degree"]), int(orbits[0]["count"])
    if p % 4 == 3:
        agree(p, found, plain.minimum(p))
        return "plain.py"
    if p == 193:
        # The general join would take hours.
        return ""
    if p <= LAST_TREE:
        second = ["--method", "tree"]
    elif p % 8 == 1:
        second = other_split("min", p)
    elif p == LAST_DISTRIBUTION:
        agree(p, found, min(counts(table("degrees", p, *EXACT)).items()))
        return "degrees"
    elif p < 197:
        second = ["--method", "join"]
    else:
        second = ["--split", "1"]
    again = table("min", p, "--all", *second, *EXACT)
    agree(p, [row["signs"] for row in orbits], [row["signs"] for row in again])
    return " ".join(second)


def proved(p: int) -> Row:
    orbits = table("min", p, "--all", *EXACT)
    agree(p, orbits[0]["status"], "proved")
    rows = []
    for orbit in orbits:
        report = json.loads(sqrtpoly("check", p, "--format", "json", stdin=orbit["polynomial"]))
        early = {True: "true", False: "false"}[report["drops_before_last_gluing"]]
        facts = {"size": report["orbit_size"], "drops_before_last_gluing": early}
        rows.append({name: orbit[name] for name in ("p", "degree")} | facts)
        rows[-1]["signs"] = orbit["signs"]
    second = confirm_minimum(p, orbits)
    store("orbits.csv", p, rows)
    dropping = sum(int(row["size"]) for row in rows if row["drops_before_last_gluing"] == "true")
    return orbits[0] | {"budget": "none", "confirmed_by": second, "early_drops": str(dropping)}


def bounded(p: int) -> Row:
    [row] = table("min", p, "--time", BUDGET)
    second = ["--at-least", row["lower_bound"], "--split", "1"]
    [again] = table("min", p, *second, "--time", "none")
    agree(p, (row["status"], row["lower_bound"]), (again["status"], again["lower_bound"]))
    return row | {"budget": BUDGET, "confirmed_by": " ".join(second), "early_drops": ""}


def minimum(p: int) -> None:
    row = bounded(p) if p % 8 == 1 and p >= OPEN else proved(p)
    witness = {name: row.pop(name) for name in ("alternating_order", "signs", "polynomial")}
    store("minima.csv", p, [row | witness])


def b_file() -> None:
    degrees = {int(r["p"]): r["degree"] for r in read("minima.csv") if r["status"] == "proved"}
    lines = ["# a(n) is the least degree of a square-root polynomial modulo the n-th prime."]
    for n, p in enumerate(plain.primes(3, LAST), start=2):
        if p not in degrees:
            break
        lines.append(f"{n} {degrees[p]}")
    (HERE / "b-file.txt").write_text("\n".join(lines) + "\n")


def pictures() -> None:
    sqrtpoly("plot", "minima", "--from", HERE / "minima.csv", "--output", HERE / "minima.svg")
    source = ["--from", HERE / "degrees.csv", "--output", HERE / "degrees.svg"]
    sqrtpoly("plot", "degrees", LAST_DISTRIBUTION, *source)


def main() -> None:
    primes = plain.primes(3, LAST)
    ones = [p for p in primes if p % 4 == 1]
    tables: dict[str, tuple[Callable[[int], None], list[int]]] = {
        "minima": (minimum, [p for p in primes if p < OPEN or p in ones]),
        "degrees": (distribution, [p for p in ones if p <= LAST_DISTRIBUTION]),
        "ts": (tonelli_shanks, [p for p in ones if p < 1000 and plain.two_adicity(p) <= 7]),
    }
    derived = {"b-file": b_file, "pictures": pictures}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", choices=[*tables, *derived])
    parser.add_argument("primes", nargs="*", type=int, help="make only the rows of these")
    args = parser.parse_args()
    if args.file in derived:
        derived[args.file]()
        return
    make, published = tables[args.file]
    for p in set(args.primes) - set(published):
        parser.error(f"the {args.file} table has no row for {p}")
    if not Path(COMMAND).is_file():
        parser.error(f"{COMMAND} is missing; run `cargo build --release` first")
    for p in args.primes or published:
        start = time.monotonic()
        make(p)
        print(f"p = {p}: {time.monotonic() - start:.1f} s", flush=True)


if __name__ == "__main__":
    main()

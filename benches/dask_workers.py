"""Two one-thread Dask workers against two native threads, on one distribution of degrees.

Each time covers the whole call, tables included. Starting the cluster is left out. The exit status
is 1 if the answers differ.
"""

import argparse
import sys
import time
from collections.abc import Callable

from distributed import Client, LocalCluster

import sqrtpoly
import sqrtpoly.dask

THREADS = 2
TARGET = 0.85


def timed(name: str, search: Callable[[], sqrtpoly.Distribution]) -> tuple[dict[int, int], float]:
    start = time.perf_counter()
    counts = dict(search())
    seconds = time.perf_counter() - start
    print(f"{name:16}{seconds:8.2f} s", flush=True)
    return counts, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "p", nargs="?", default="157", help="the prime; the default, 157, takes a minute in all"
    )
    p = parser.parse_args().p
    try:
        question = sqrtpoly.Question.degrees(p)
        print(f"degrees {p}: {question.estimate().units} units", flush=True)
    except sqrtpoly.Error as error:
        parser.error(str(error))

    wanted, native = timed("native threads", lambda: question.answer(threads=THREADS, time="none"))
    cluster = LocalCluster(
        n_workers=THREADS,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, Client(cluster) as client:
        found, remote = timed("Dask workers", lambda: sqrtpoly.dask.run(question, client))

    if found != wanted or sum(found.values()) != 2 ** (sqrtpoly.primes(p)[0] // 2):
        sys.exit(f"the counts are wrong:\nnative {wanted}\nDask   {found}")
    print(f"Dask has {native / remote:.0%} of the native speed; the target is {TARGET:.0%}")


if __name__ == "__main__":
    main()

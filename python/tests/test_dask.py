"""Runs on a real cluster."""

import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest
from distributed import Client, Future, KilledWorker

import sqrtpoly
from cluster import Cluster, Spy, addresses
from sqrtpoly import Question, _native, _worker
from sqrtpoly._backlog import Backlog
from sqrtpoly.dask import run
from support import (
    COMMAND,
    ENDLESS,
    PATIENCE,
    StopError,
    counts,
    progress_in,
    record,
    reference,
    wait_until,
)

P = 137
Submit = Callable[..., Future]


def units_sent(client: Spy) -> list[int]:
    return sorted(unit for units in client.sent for unit in units)


def tables(client: Spy) -> list[int]:
    """For how many runs each worker holds tables."""
    held = client.run(lambda: len(import_module("sqrtpoly._worker")._tables))
    return list(held.values())


@contextmanager
def no_second_chance(client: Spy) -> Iterator[None]:
    """Makes the scheduler give up on a task as soon as its worker dies."""

    def allow(count: int) -> None:
        client.run_on_scheduler(
            lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", count)
        )

    allow(0)
    try:
        yield
    finally:
        allow(3)


def kill_a_worker_at_task(number: int, cluster: Cluster, client: Spy) -> subprocess.Popen[bytes]:
    """The worker is frozen before it gets the task, so it is sure to die with the task in hand."""
    name, address = addresses(client).popitem()
    victim = cluster.workers[name]

    def send(submit: Submit) -> Future:
        if len(client.sent) != number:
            return submit()
        victim.send_signal(signal.SIGSTOP)
        future = submit(workers=[address], allow_other_workers=True)
        wait_until(lambda: future.key in client.processing()[address])
        victim.kill()
        victim.wait()
        return future

    client.send = send
    return victim


def test_every_kind_of_question_gets_the_answer_of_one_machine(client: Spy) -> None:
    for question in [
        Question.minimum(113),
        Question.minimum(97, method="join", split=1),
        Question.minimum(41, method="tree"),
        Question.minimum(317),
        Question.minimum(233, at_least=82),
        Question.degrees(113),
        Question.degrees(353, ts=True),
        Question.halfsum(1009, [1, -1], length=56),
        Question.halfsum(193, 1),
        Question.ts_lowest(193),
    ]:
        client.sent.clear()
        assert run(question, client) == question.answer(), question
        assert units_sent(client) == list(range(question.estimate().units)), question


def test_a_theorem_needs_no_task(client: Spy) -> None:
    assert run(Question.minimum(103), client).degree == 26
    assert not client.sent


def test_the_tasks_in_flight_are_bounded(client: Spy) -> None:
    futures, in_flight = [], []

    def send(submit: Submit) -> Future:
        futures.append(submit())
        in_flight.append(sum(future.status == "pending" for future in futures))
        return futures[-1]

    client.send = send
    assert run(Question.degrees(113), client) == reference(113)
    assert len(futures) > 4 >= max(in_flight)
    wait_until(
        lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
    )


def test_tasks_are_cut_as_they_are_needed() -> None:
    backlog = Backlog([(0, 2), (5, 2**63)])
    first = backlog.take(threads=2)
    backlog.finish(first, 0.001)
    assert [first, backlog.take(2), backlog.take(2)] == [range(1), range(1, 2), range(5, 9)]
    backlog.finish(range(5, 1004), 0.999)
    assert len(backlog.take(threads=2)) == 2000
    assert len(backlog.take(threads=150)) == 3000


def test_a_unit_that_comes_back_twice_counts_once() -> None:
    ledger = _native.Coordinator(Question.degrees(97)._inner, _native.Call())
    executor, end = _native.Executor(ledger.description(), _native.Call()), ledger.units()
    tasks = [(0, 2), (0, 2), (1, 3), (2, end), (end - 1, end)]
    taken = [ledger.record(*units, executor.run(*units)) for units in tasks]
    assert taken == [True, False, False, True, False]
    rows = ledger.answer().fields()[1]["rows"]
    assert {degree: count for degree, count, _ in rows if count} == reference(97)


def test_a_run_begun_on_the_command_line_ends_on_dask(client: Spy, tmp_path: Path) -> None:
    arguments = [COMMAND, "degrees", str(P), "--threads", "1", "--time", "none", "--state"]
    for attempt in range(12):
        state = tmp_path / str(attempt)
        with subprocess.Popen([*arguments, state]) as process:
            wait_until(lambda state=state: any(state.glob("*.state")))
            time.sleep(0.03 * 2**attempt)
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == 130
        done, pending = progress_in(state)
        if done:
            break
    assert done
    assert pending
    assert run(Question.degrees(P), client, state=state) == reference(P)
    assert units_sent(client) == sorted(pending)
    assert not progress_in(state)[1]


def test_a_run_begun_on_dask_ends_on_the_command_line(client: Spy, tmp_path: Path) -> None:
    def send(submit: Submit) -> Future:
        if len(client.sent) == 7:
            raise KeyboardInterrupt
        return submit()

    client.send = send
    with pytest.raises(KeyboardInterrupt):
        run(Question.degrees(113), client, state=tmp_path)
    done, pending = progress_in(tmp_path)
    assert len(done) >= 3
    assert pending
    assert counts(record("degrees", 113, "--state", tmp_path)) == reference(113)


def test_a_stopped_run_leaves_the_workers_alive_and_empty(client: Spy) -> None:
    def watch(progress: sqrtpoly.Progress) -> None:
        assert progress.stage == f"degrees {ENDLESS} (Dask threads: 2)"
        if tables(client) == [1, 1]:
            raise StopError

    with pytest.raises(StopError):
        run(Question.degrees(ENDLESS), client, progress=watch, memory="300M")
    wait_until(lambda: tables(client) == [0, 0])
    assert run(Question.degrees(97), client) == reference(97)
    assert tables(client) == [0, 0]


def test_the_tables_of_a_vanished_client_expire(client: Spy) -> None:
    def keep_for(seconds: float) -> None:
        client.run(lambda: setattr(import_module("sqrtpoly._worker"), "_IDLE_SECONDS", seconds))

    job = _native.Coordinator(Question.degrees(41)._inner, _native.Call()).description()
    keep_for(0.01)
    try:
        tally, _ = client.submit(_worker.work, "orphan", job, None, 0, 1).result()
        assert "counts" in tally
        wait_until(lambda: tables(client) == [0, 0])
    finally:
        keep_for(_worker._IDLE_SECONDS)


def test_a_task_that_always_kills_its_worker_ends_the_run(client: Spy) -> None:
    def die() -> None:
        raise KilledWorker("task", SimpleNamespace(address="the-worker"), 3)

    client.send = lambda _: Client.submit(client, die, pure=False)
    with pytest.raises(sqrtpoly.ClusterError, match="keep dying on one task, last the-worker"):
        run(Question.degrees(41, method="tree"), client)
    assert client.sent == [range(1)] * 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("sqrtpoly.__version__ = '0.0.1'", "has sqrtpoly 0.0.1, and this client has sqrtpoly"),
        ("sys.modules['sqrtpoly'] = None", "has no working sqrtpoly"),
    ],
)
def test_an_incompatible_worker_is_refused(client: Spy, change: str, cause: str) -> None:
    _, address = addresses(client).popitem()
    client.send = lambda submit: submit(workers=[address])
    client.run(exec, f"import sqrtpoly, sys; sys.kept = sqrtpoly; {change}", {}, workers=[address])
    try:
        with pytest.raises(sqrtpoly.ClusterError, match=f"the worker {address} {cause}"):
            run(Question.degrees(97), client)
    finally:
        undo = "sys.modules['sqrtpoly'] = sys.kept; sys.kept.__version__ = sys.kept._native.VERSION"
        client.run(exec, f"import sys; {undo}", {}, workers=[address])


def test_too_little_memory_is_named(client: Spy) -> None:
    with pytest.raises(sqrtpoly.LimitError, match="the cap is 1K; raise memory="):
        run(Question.degrees(P), client, memory="1K")


def test_cancelled_tasks_end_the_run(client: Spy) -> None:
    def watch(_: sqrtpoly.Progress) -> None:
        client.cancel([Future(key, client) for key in list(client.futures)])

    with pytest.raises(sqrtpoly.ClusterError, match="cancelled"):
        run(Question.degrees(ENDLESS), client, progress=watch, memory="300M")


def test_a_killed_worker_changes_no_count(cluster: Cluster, client: Spy) -> None:
    victim = kill_a_worker_at_task(7, cluster, client)
    assert run(Question.degrees(P), client) == reference(P)
    assert victim.returncode == -signal.SIGKILL


def test_a_task_that_dask_gives_up_is_sent_again(cluster: Cluster, client: Spy) -> None:
    kill_a_worker_at_task(5, cluster, client)
    with no_second_chance(client):
        assert run(Question.degrees(113), client) == reference(113)
    assert client.sent.count(client.sent[4]) == 2


def test_without_a_client_a_local_cluster_is_started() -> None:
    assert run(Question.degrees(113)) == reference(113)


def test_bad_arguments_are_named(cluster: Cluster) -> None:
    with pytest.raises(TypeError, match="Question is needed, not int"):
        run(41)
    with pytest.raises(TypeError, match="Client is needed, not str"):
        run(Question.degrees(41), cluster.address)
    with pytest.raises(ValueError, match="cannot read the size"):
        run(Question.degrees(41), memory="plenty")
    with pytest.raises(sqrtpoly.LimitError, match="more than the join takes"):
        run(Question.degrees(1009))
    with Spy(cluster.address) as closed:
        pass
    with pytest.raises(ValueError, match="the client is closed"):
        run(Question.degrees(41), closed)

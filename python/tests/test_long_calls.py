"""Progress, Ctrl-C and the GIL. Each search here would take minutes if it were not stopped."""

import os
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import sqrtpoly
from sqrtpoly import Progress, Question
from support import COMMAND, ENDLESS, PATIENCE, StopError, progress_in, reference, wait_until

LONG = {"time": "none", "memory": "300M", "threads": 1}


def interrupt_once_started(state: Path) -> None:
    def press() -> None:
        wait_until(lambda: any(state.glob("*.state")))
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press).start()


def test_ctrl_c_stops_a_search_and_frees_its_state(tmp_path: Path) -> None:
    interrupt_once_started(tmp_path)
    with pytest.raises(KeyboardInterrupt):
        sqrtpoly.degrees(ENDLESS, state=tmp_path, **LONG)
    # This would be refused if the search still held its lock.
    assert Question.degrees(ENDLESS).estimate(state=tmp_path).method == "join"


def test_progress_is_reported_and_its_exception_saves_the_work(tmp_path: Path) -> None:
    seen: list[Progress] = []

    def watch(progress: Progress) -> None:
        seen.append(progress)
        if progress.stage == f"degrees {ENDLESS} (join)" and len({p.fraction for p in seen}) > 1:
            wait_until(lambda: progress_in(tmp_path)[0])
            raise StopError

    with pytest.raises(StopError):
        sqrtpoly.degrees(ENDLESS, state=tmp_path, progress=watch, **LONG)
    assert all(0 <= progress.fraction < 1 and progress.remaining >= 0 for progress in seen)
    assert all(progress_in(tmp_path))


def test_a_bar_is_drawn_only_on_request(capfd: pytest.CaptureFixture[str]) -> None:
    sqrtpoly.minimum(257, time=0.5)
    assert capfd.readouterr() == ("", "")
    sqrtpoly.minimum(257, time=0.5, progress=True)
    out, err = capfd.readouterr()
    assert not out
    assert "257" in err
    assert "%" in err


def test_other_threads_run_during_a_search() -> None:
    started, finished = threading.Event(), threading.Event()

    def watch(_: Progress) -> None:
        started.set()
        if finished.is_set():
            raise StopError

    with ThreadPoolExecutor() as pool:
        search = pool.submit(sqrtpoly.degrees, ENDLESS, progress=watch, **LONG)
        try:
            assert started.wait(PATIENCE)
            assert sqrtpoly.degrees(97) == reference(97)
            assert not search.done()
        finally:
            finished.set()
        assert isinstance(search.exception(PATIENCE), StopError)


def test_ctrl_c_ends_the_installed_command_with_no_traceback(tmp_path: Path) -> None:
    arguments = ["degrees", str(ENDLESS), "--time", "none", "--memory", "300M", "--state", tmp_path]
    with subprocess.Popen([COMMAND, *arguments], stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: any(tmp_path.glob("*.state")))
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert err.endswith("error: interrupted\n")
    assert "Traceback" not in err

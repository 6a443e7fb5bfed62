"""A real `dask scheduler` and real `dask worker` processes, all on 127.0.0.1."""

import json
import os
import subprocess
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from distributed import Client, Future

from support import SCRIPTS, wait_until

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, directory: Path) -> None:
        self._directory = directory
        self.workers: dict[str, subprocess.Popen[bytes]] = {}
        file = directory / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def keep(self, client: Client, count: int) -> None:
        """Starts one-thread workers until `count` of them are connected."""
        self.workers = {name: w for name, w in self.workers.items() if w.poll() is None}
        for _ in range(count - len(self.workers)):
            name = uuid.uuid4().hex
            options = ["--name", name, "--nthreads", "1", "--no-nanny"]
            self.workers[name] = self._start("worker", self.address, *options)
        wait_until(lambda: addresses(client).keys() == self.workers.keys())

    def close(self) -> None:
        for process in [*self.workers.values(), self.scheduler]:
            process.kill()
            process.wait()

    def _start(self, *arguments: str) -> subprocess.Popen[bytes]:
        environment = {**os.environ, "DASK_TEMPORARY_DIRECTORY": str(self._directory)}
        with open(self._directory / "log", "ab") as log:
            return subprocess.Popen(
                [SCRIPTS / "dask", *arguments, *LOCAL], stdout=log, stderr=log, env=environment
            )


def addresses(client: Client) -> dict[str, str]:
    """The address of each connected worker, by its name."""
    workers = client.sync(client.scheduler.identity)["workers"]
    return {worker["name"]: address for address, worker in workers.items()}


class Spy(Client):
    """A client that notes the units of each task, and lets a test step in as one is sent."""

    def __init__(self, address: str) -> None:
        super().__init__(address, set_as_default=False)
        self.sent: list[range] = []
        self.send: Callable[[Callable[..., Future]], Future] = lambda submit: submit()

    def submit(self, *arguments: Any, **keywords: Any) -> Future:
        self.sent.append(range(*arguments[-2:]))
        return self.send(lambda **more: Client.submit(self, *arguments, **keywords, **more))

"""A real Dask scheduler and workers, each a process of its own, on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

from distributed import Client

_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.02)
    return found


class Cluster(ExitStack):
    """Its processes run in ``folder``, keep their caches there, and end with the block."""

    def __init__(self, folder):
        super().__init__()
        self._folder, self.scheduler, self.workers = folder, None, []

    def fill(self, count):
        """Have a scheduler and at least ``count`` workers of one thread alive."""
        if not self.scheduler or self.scheduler.poll() is not None:
            self.kill(*self.workers)
            (contact := self._folder / "scheduler.json").unlink(missing_ok=True)
            self.scheduler = self._run("dask_scheduler", "--port", "0", "--scheduler-file", contact)
            wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
            self.address = json.loads(contact.read_text())["address"]
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        if (missing := count - len(self.workers)) > 0:
            flags = ("--nthreads", "1", "--no-nanny", "--local-directory", self._folder)
            self.workers += [self._run("dask_worker", self.address, *flags) for _ in range(missing)]
            with Client(self.address, set_as_default=False) as client:
                wait_until(lambda: len(client.nthreads()) == count)
        return self

    def kill(self, *processes):
        for process in processes:
            process.kill()
            process.wait()

    def _run(self, program, *words):
        places = {"VELPICK_HOME": str(self._folder), "PYTHONPATH": str(Path(__file__).parents[1])}
        process = subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.{program}", *_LOOPBACK, *map(str, words)],
            cwd=self._folder,
            env=os.environ | places,
            stderr=subprocess.DEVNULL,
        )
        self.enter_context(process)
        self.callback(process.kill)
        return process

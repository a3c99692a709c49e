"""A Dask cluster as an executor. Whatever goes wrong with the cluster becomes one sentence."""

import asyncio
import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from importlib.metadata import version
from typing import Any, TypeVar

from velpick.core.errors import VelpickError

Result = TypeVar("Result")

ANSWER_S = 10.0
"""How long the scheduler may take to accept a connection."""
PATIENCE_S = 60.0
"""How long a run waits with no worker, or with a silent scheduler; a restart takes less."""
_WATCH_S = 0.25


@contextmanager
def cluster_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """Connect to a Dask scheduler; yields an executor and the threads that its workers have.

    Leaving the block disconnects, and the scheduler then drops the work that is left.
    """
    try:
        import distributed
    except ImportError as error:
        raise VelpickError(
            "--scheduler needs Dask, which is not installed: install velpick with its cluster "
            "extra (pip install '.[cluster]' in its folder), or leave --scheduler out."
        ) from error
    with _quiet_dask():
        client = _connect(address)
        try:
            executor = _ClusterExecutor(client, address)
            threads = client.sync(executor.start)
            yield executor, threads
        except distributed.KilledWorker as error:
            raise VelpickError(
                f"One part of the run killed every worker of {address} that tried it: look in "
                "their logs, and give each more memory or fewer threads."
            ) from error
        except (OSError, CancelledError, distributed.client.ClosedClientError) as error:
            raise _lost(address) from error
        finally:
            client.close()


class _ClusterExecutor(Executor):
    """Dask's own executor resends the function with every call, and waits for ever on a cluster
    that has died. This one sends each function once, and watches the cluster while it waits.
    """

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._sent: dict[Callable[..., Any], Any] = {}

    async def start(self) -> int:
        threads = await self._threads()
        await self._check_versions()
        self._watching = asyncio.create_task(self._watch())
        return threads

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        # Both travel as bytes, since Dask would search a tuple or a list for tasks of its own.
        # The function is a task's result, not scattered data, so that it outlives any worker.
        if fn not in self._sent:
            self._sent[fn] = self._client.submit(bytes, pickle.dumps(fn), pure=False)
        arguments = pickle.dumps((args, kwargs))
        remote = self._client.submit(velpick_part, self._sent[fn], arguments, pure=False)
        return asyncio.run_coroutine_threadsafe(self._fetch(remote), self._client.loop.asyncio_loop)

    async def _fetch(self, remote: Any) -> Any:
        fetching = asyncio.ensure_future(remote)
        try:
            await asyncio.wait([fetching, self._watching], return_when=asyncio.FIRST_COMPLETED)
            if not fetching.done():
                raise self._watching.result()
            return fetching.result()
        finally:
            fetching.cancel()

    async def _watch(self) -> Exception:
        """Ends only when the cluster can do no more work, and gives the reason."""
        try:
            while True:
                await asyncio.sleep(_WATCH_S)
                await self._threads()
        except Exception as error:
            return error

    async def _threads(self) -> int:
        deadline = time.monotonic() + PATIENCE_S
        while self._client.status == "running":
            workers = await asyncio.wait_for(self._client.nthreads(), PATIENCE_S)
            if workers:
                return sum(workers.values())
            if time.monotonic() > deadline:
                raise VelpickError(
                    f"The scheduler at {self._address} has had no workers for {PATIENCE_S:g} s: "
                    f"start some with `dask worker {self._address}`, and run again."
                )
            await asyncio.sleep(_WATCH_S)
        raise _lost(self._address)

    async def _check_versions(self) -> None:
        """Another version could give other numbers, with no error."""
        ours = version("velpick")
        found = await self._client.run(version, "velpick", on_error="return")
        for worker, theirs in found.items():
            # A worker that is dying cannot answer, and Dask will give it no work.
            if theirs != ours and not isinstance(theirs, OSError):
                has = f"velpick {theirs}" if isinstance(theirs, str) else "no velpick"
                raise VelpickError(
                    f"The worker {worker} has {has}: install velpick {ours} on the scheduler and "
                    "on every worker."
                )


def velpick_part(function: bytes, arguments: bytes) -> Any:
    """Runs on a worker, and gives the tasks their name in Dask's logs."""
    args, kwargs = pickle.loads(arguments)
    return _unpickled(function)(*args, **kwargs)


@lru_cache(maxsize=2)
def _unpickled(function: bytes) -> Callable[..., Any]:
    return pickle.loads(function)


def _connect(address: str) -> Any:
    import distributed

    async def greet() -> None:
        secure = distributed.Security().get_connection_args("client")
        async with distributed.rpc(address, connection_args=secure) as peer:
            if (await asyncio.wait_for(peer.identity(), ANSWER_S))["type"] != "Scheduler":
                raise ConnectionError("not a scheduler")

    try:
        # A client waits for ever on a port that accepts it and then says nothing. The greeting
        # has a thread of its own because the caller's may be running an event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, greet()).result()
        return distributed.Client(address, timeout=ANSWER_S, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise VelpickError(
            f"--scheduler {address} cannot be used ({str(error).rstrip('.')}): give the address "
            "that `dask scheduler` prints, in the form tcp://HOST:PORT."
        ) from error
    except Exception as error:
        raise VelpickError(
            f"No Dask scheduler answers at {address}: start one with `dask scheduler`, and check "
            "the address and the firewall."
        ) from error


def _lost(address: str) -> VelpickError:
    return VelpickError(
        f"The connection to the scheduler at {address} was lost: check that it is running, then "
        "run again."
    )


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback for each failure that is reported here in a sentence."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        logger.setLevel(level)

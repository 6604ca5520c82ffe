"""Run many notebooks at once, on this machine or on a Dask cluster."""

import asyncio
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress

from ..records import code_hash, versions
from ..report import Run, execute

FILES_PER_WORKER = 32  # a kernel's sockets and pipes, with some to spare
PATIENCE = 30  # seconds for which a cluster may have no worker
Outcome = Future[dict[str, bytes]]
#: Where runs are sent, and a way to ask how many can be under way at the moment.
_Pool = tuple[Executor, Callable[[], int]]


def software() -> dict[str, str]:
    """The versions and the code hash, which a worker must share with the client."""
    return versions() | {"schedlib's code": code_hash()[:16]}


def run_all(
    runs: Mapping[str, Run],
    keep: Callable[[str, Outcome], None],
    progress: Callable[[str], None],
    workers: int,
    scheduler: str | None,
) -> None:
    """Hand each run's outcome to `keep`. Ctrl-C lets those under way finish first."""
    ours = software()
    under_way: dict[Outcome, str] = {}
    pool = _cluster(scheduler, progress) if scheduler else _threads(workers, progress)
    with pool as (executor, current_capacity):

        def work_through(queue: deque[str]) -> None:
            while queue or under_way:
                # No more is sent than can start, since Dask does not tell which tasks have begun.
                capacity = current_capacity()
                while queue and len(under_way) < capacity:
                    name = queue.popleft()
                    under_way[executor.submit(_execute_if_same, runs[name], ours)] = name
                if not under_way:
                    time.sleep(1)  # until the cluster has a worker again
                for future in wait(under_way, timeout=1, return_when=FIRST_COMPLETED).done:
                    keep(under_way[future], future)
                    del under_way[future]

        try:
            work_through(deque(runs))
        except KeyboardInterrupt:
            progress(f"Interrupted: finishing {len(under_way)} under way. Run again to resume.")
            work_through(deque())
            raise


def _execute_if_same(run: Run, wanted: Mapping[str, str]) -> dict[str, bytes]:
    for name, version in software().items():
        if version != wanted[name]:
            raise ValueError(
                f"this worker has {name} {version}, not {wanted[name]}; install the same everywhere"
            )
    try:
        return execute(run)
    finally:
        with suppress(RuntimeError):  # Jupyter opens an event loop in this thread, and leaves it
            asyncio.get_event_loop().close()
        asyncio.set_event_loop(None)  # or jupyter_core before 5.7 would use the closed loop again


@contextmanager
def _threads(workers: int, progress: Callable[[str], None]) -> Iterator[_Pool]:
    """A pool on this machine. Threads are enough, since each point runs in its own kernel."""
    allowed = _allow_open_files(FILES_PER_WORKER * (workers + 1))  # one share is this process's
    if (fewer := max(allowed // FILES_PER_WORKER - 1, 1)) < workers:
        progress(f"Only {allowed} files may be open, so {fewer} points run at once.")
        workers = fewer
    with ThreadPoolExecutor(workers) as executor:
        yield executor, lambda: workers


def _allow_open_files(needed: int) -> int:
    """Raise this process's limit on open files if need be, and say how many of them it may have."""
    if sys.platform == "win32":
        return needed
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if not 0 <= soft < needed:  # no limit is -1 on Linux
        return needed
    allowed = min(needed, hard) if hard >= 0 else needed
    resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return allowed


@contextmanager
def _cluster(scheduler: str, progress: Callable[[str], None]) -> Iterator[_Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs Dask: install schedlib with its dask extra") from None
    with Client(scheduler, timeout=10) as client:
        deserted_since = None

        def threads() -> int:
            # The scheduler itself may have gone. While Dask reconnects, `client.scheduler` is None.
            with suppress(OSError, RuntimeError, AttributeError):
                return sum(client.nthreads().values())
            return 0

        def capacity() -> int:
            """The cluster's threads. It may have none for a while, as when a worker restarts."""
            nonlocal deserted_since
            if count := threads():
                deserted_since = None
            elif deserted_since is None:
                deserted_since = time.monotonic()
                progress(f"The cluster has no workers left; waiting {PATIENCE} s for one.")
            elif time.monotonic() - deserted_since > PATIENCE:
                raise ValueError(f"the cluster at {scheduler} is gone; run again to resume")
            return count

        if not threads():
            raise ValueError(f"the cluster at {scheduler} has no workers")
        yield client.get_executor(pure=False), capacity

"""Handing parts to Dask, and storing what comes back."""

import gzip
import logging
import os
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ripup import _native
from ripup.cluster.job import Job, route_part
from ripup.errors import Error

if TYPE_CHECKING:
    from distributed import Client, Future

#: The scheduler holds the files of each job that is under way. This many more wait, which keeps the
#: workers busy and lets a cluster that adapts see the demand.
SPARE_JOBS = 4
JOBS_PER_THREAD = 2
#: How often to look whether workers have joined.
POLL_SECONDS = 2.0


def require_dask() -> None:
    try:
        import distributed  # noqa: F401
    except ImportError as error:
        raise Error("Dask is not installed", "install ripup with its extra: pip install 'ripup[cluster]'") from error


@contextmanager
def local_client(workers: int) -> Iterator["Client"]:
    """One of a cluster on this machine, which listens on loopback alone."""
    from distributed import Client, LocalCluster

    cluster = LocalCluster(
        n_workers=min(workers, os.cpu_count() or 1),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        # Dask cannot spill what the router holds, and would only kill the worker.
        memory_limit=None,
        silence_logs=logging.ERROR,
        # Ctrl-C reaches every process of the terminal, and this one closes the others.
        preload=["import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)"],
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


def route_parts(client: "Client", parts: Sequence[Path], job: Callable[[Path], Job]) -> Iterator[Path]:
    """Yields each part once its `routed.def` is written. Those that fail raise an error at the end."""
    from distributed.comm.core import CommClosedError

    waiting, running, failures = list(reversed(parts)), dict["Future[bytes]", Path](), dict[str, str]()
    try:
        while waiting or running:
            room = SPARE_JOBS + JOBS_PER_THREAD * sum(client.nthreads().values())
            while waiting and len(running) < room:
                part = waiting.pop()
                running[_submit(client, part, job(part))] = part
            for future in _finished(client, list(running)):
                part = running.pop(future)
                if (failure := _store(future, part)) is None:
                    yield part
                else:
                    failures[part.name] = failure
    except (CancelledError, CommClosedError) as error:
        raise Error("the scheduler is gone", "run again: the parts that are done are kept") from error
    finally:
        for future in running:
            future.release()
    if failures:
        first = min(failures)
        cause = f"the cluster could not route {', '.join(sorted(failures))}; {first}: {failures[first]}"
        raise Error(cause, "look at the workers' logs and memory, and run again: the other parts are kept")


def _submit(client: "Client", part: Path, job: Job) -> "Future[bytes]":
    import dask.config

    # Dask would have us scatter large files, but those are lost with a worker, and a task's are not.
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}):
        future: Future[bytes] = client.submit(route_part, job, key=f"ripup-{part.name}-{uuid.uuid4().hex}")
    return future


def _finished(client: "Client", futures: list["Future[bytes]"]) -> list["Future[bytes]"]:
    from distributed import TimeoutError, wait

    try:
        with client.as_current():
            wait(futures, timeout=POLL_SECONDS, return_when="FIRST_COMPLETED")
    except TimeoutError:
        return []
    return [future for future in futures if future.done()]


def _store(future: "Future[bytes]", part: Path) -> str | None:
    """Gives the reason if there is no result."""
    try:
        routed = future.result()
    except Exception as error:  # noqa: BLE001 - a worker can raise anything
        return str(error) or type(error).__name__
    finally:
        future.release()
    _native.write_atomically(part / "routed.def", gzip.decompress(routed))
    return None

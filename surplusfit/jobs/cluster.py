"""Where a job's workers are: local processes, or a Dask cluster."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from .._values import whole_number
from .._version import __version__
from ..batch.run import other_version
from ..batch.workers import MOST_JOBS
from ..errors import DataError
from ..messages import message
from .listener import Listener

_PATIENCE = 10  # seconds, for a scheduler to answer


def check_workers(jobs: int | None, scheduler: str | None) -> None:
    if jobs is not None:
        whole_number("--jobs", jobs, 1, MOST_JOBS)
        if scheduler:
            raise DataError("Give either --jobs or --scheduler: a cluster has its own workers.")


@contextmanager
def cluster(address: str | None, listener: Listener) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise DataError('--scheduler needs Dask. Install surplusfit with the extra "cluster".') from None
    # Dask would log a traceback for each try to reach a lost scheduler.
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError):
        raise DataError(f"No Dask scheduler answers at {address}. Start one with: dask scheduler") from None
    with client:
        if not client.nthreads():
            listener.notice(message("jobs.no_workers_yet", address=address))
        # A function that is made here is sent whole, so it runs whatever the worker has installed.
        versions = client.run(lambda: __import__("surplusfit").__version__, on_error="return")
        for worker, version in versions.items():
            if version != __version__:
                raise other_version(f"The worker {worker}", version if isinstance(version, str) else "missing")
        yield client.get_executor(pure=False)

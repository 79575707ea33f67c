"""Running many tasks on an executor, in a way that outlives the death of a worker."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from functools import partial
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any, TypeVar

from .._values import whole_number
from ..cores import ready_to_fork, usable_cores
from ..errors import DataError, MachineError

_T = TypeVar("_T")
_R = TypeVar("_R")

MOST_JOBS = 1024
_FOREIGN_WINDOW = 512
_MOST_ON_WINDOWS = 61  # processes that it can wait for


def serve_parent(tidy_up: Callable[[], object] = lambda: None) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            tidy_up()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class Spawned(SpawnProcess):
    """A new interpreter that does not run the user's script again, so that the script needs no guard."""

    def start(self) -> None:
        script = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            super().start()
        finally:
            sys.modules["__main__"] = script


class _Spawning(SpawnContext):
    Process = Spawned


class _SpawnedPool(ProcessPoolExecutor):
    """Its workers cannot import what a script or a notebook defines, so each task carries that with it."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs, _Spawning(), serve_parent)

    def submit(self, work: Callable[..., _R], /, *arguments: Any, **keywords: Any) -> Future[_R]:
        import cloudpickle

        return super().submit(_call_pickled, cloudpickle.dumps(partial(work, *arguments, **keywords)))


def _call_pickled(call: bytes) -> Any:
    return pickle.loads(call)()


def _local_pool(jobs: int) -> ProcessPoolExecutor:
    """Start workers as copies of this process if that is safe, and otherwise as new interpreters."""
    with ready_to_fork() as is_safe:
        if is_safe:
            pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), serve_parent)
        else:
            pool = _SpawnedPool(jobs)
        # A pool that forks starts every worker here, before its own threads.
        started = pool.submit(os.getpid)
    if isinstance(started.exception(), BrokenExecutor) and not is_safe:
        raise MachineError("Worker processes cannot start. Pass an executor, or check the installation of Python.")
    return pool


def run_all(
    work: Callable[[_T], _R], tasks: Sequence[_T], executor: Executor | None, jobs: int | None
) -> Generator[tuple[_T, _R | BaseException], None, None]:
    """Yield each task with its result or its failure, as they finish.

    When a worker dies and breaks the executor, the tasks that were under way are tried again one at a time
    in new local processes, so that only one that kills its worker twice on its own is given up.
    An executor that cancels its tasks, or takes no more, is lost: that raises ``MachineError``.
    """
    if executor is not None and jobs is not None:
        raise DataError("Give either jobs or an executor, not both.")
    size = min(usable_cores() if jobs is None else whole_number("jobs", jobs, 1, MOST_JOBS), max(len(tasks), 1))
    size = min(size, _MOST_ON_WINDOWS) if sys.platform == "win32" else size
    waiting, suspects = deque(tasks), deque[tuple[_T, int]]()
    running: dict[Future[_R], tuple[_T, int]] = {}
    pool = executor
    try:
        while waiting or suspects or running:
            pool = pool or _local_pool(size)
            alone = bool(suspects) or any(deaths for _, deaths in running.values())
            capacity = _FOREIGN_WINDOW if pool is executor else 2 * size
            window = 1 if alone else capacity
            while len(running) < window and (suspects or waiting):
                task, deaths = suspects.popleft() if suspects else (waiting.popleft(), 0)
                running[_submit(pool, work, task)] = (task, deaths)
            done = wait(running, return_when=FIRST_COMPLETED).done
            broken = any(not future.cancelled() and isinstance(future.exception(), BrokenExecutor) for future in done)
            # Whatever did finish is handed over before a loss is reported.
            for future in sorted(wait(running).done if broken else done, key=Future.cancelled):
                (task, deaths), outcome = running.pop(future), _outcome(future)
                if isinstance(outcome, BrokenExecutor) and pool is executor:
                    waiting.append(task)
                elif isinstance(outcome, BrokenExecutor) and deaths < 2:
                    suspects.append((task, deaths + 1))
                else:
                    yield task, outcome
            if broken:
                if pool is not executor:
                    _end(pool, at_once=True)  # its threads must be gone before the next pool forks
                pool = None
    finally:
        for future in running if pool is executor else ():
            future.cancel()
        if pool is not None and pool is not executor:
            _end(pool, at_once=bool(running))


def _end(pool: Any, at_once: bool) -> None:
    """Python has no public way, before 3.14, to end workers that are busy."""
    if at_once:
        for process in list((pool._processes or {}).values()):  # noqa: SLF001 - see the docstring
            process.kill()
        # A worker may have died in the middle of sending, and the pool would wait for the rest.
        if results := pool._result_queue:  # noqa: SLF001 - see the docstring
            results._writer.close()  # noqa: SLF001 - see the docstring
    pool.shutdown(cancel_futures=True)


def _submit(pool: Executor, work: Callable[[_T], _R], task: _T) -> Future[_R]:
    try:
        return pool.submit(work, task)
    except BrokenExecutor as error:
        failed = Future[_R]()
        failed.set_exception(error)
        return failed
    except Exception as error:
        raise _lost(error) from None


def _lost(error: BaseException) -> MachineError:
    cause = type(error).__name__
    return MachineError(f"The workers or their scheduler are lost ({cause}), so the batch stops.")


def _outcome(future: Future[_R]) -> _R | BaseException:
    try:
        return future.result()
    except (CancelledError, asyncio.CancelledError) as error:
        raise _lost(error) from None
    except Exception as error:
        return error

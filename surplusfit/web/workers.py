"""Jobs in worker processes. A worker does one job at a time, so a crash or a cancel loses only that job."""

from __future__ import annotations

import os
import shutil
import threading
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import Enum, auto
from functools import partial
from multiprocessing import Pipe
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ..batch.workers import Spawned, serve_parent
from ..errors import MachineError, SurplusfitError
from ..jobs.listener import Listener
from ..messages import message

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Task: TypeAlias = Callable[[Listener], Any]
MOST_WAITING = 8  # jobs in one lane
_BETWEEN_LOOKS = 0.5  # seconds, in which an idle worker may have died
_STARTING = threading.Lock()  # a start hides the main module for a moment, so two must not overlap


class BusyError(MachineError):
    """Too many jobs are waiting already."""


class State(Enum):
    WAITING = auto()
    RUNNING = auto()
    DONE = auto()
    FAILED = auto()
    CANCELLED = auto()


class Job:
    """A task and how far it is. When it is over, it has a ``result`` or an ``error``, unless it was cancelled."""

    def __init__(self, task: Task, lane: Lane) -> None:
        self.task, self.lane, self.state = task, lane, State.WAITING
        self.step: str = message("page.starting")
        self.steps_done, self.steps_in_all = 0, 0
        self.result: Any = None
        self.error: SurplusfitError | None = None
        self.over = threading.Event()

    @property
    def is_active(self) -> bool:
        return not self.over.is_set()

    @property
    def status(self) -> str:
        if self.state is not State.WAITING:
            return self.step
        return message("page.waiting" if self.lane.has_ready_worker else "page.getting_ready")

    def end(self, state: State) -> None:
        self.state = state
        self.over.set()


class _Reporter(Listener):
    """In a worker, it sends each step to the server."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe

    @contextmanager
    def working(self, total: int | None = None) -> Iterator[Callable[[str], None]]:
        self._pipe.send(("total", total or 0))
        yield lambda step: self._pipe.send(("step", step))


def _work(pipe: Connection, get_ready: Callable[[], None], folder: Path) -> None:
    """Be a worker. If the server is killed, its workers remove its files."""
    serve_parent(partial(shutil.rmtree, folder, ignore_errors=True))
    os.chdir(folder)
    warnings.simplefilter("ignore")  # the results report the same in words
    get_ready()
    with suppress(EOFError, BrokenPipeError, ConnectionResetError):
        pipe.send(("ready", None))
        while True:
            pipe.send(_outcome(pipe.recv(), _Reporter(pipe)))
    threading.Event().wait()  # the server is gone, and the thread that watches it ends this process


def _outcome(task: Task, reporter: _Reporter) -> tuple[str, Any]:
    try:
        return "result", task(reporter)
    except SurplusfitError as error:
        return "error", error
    except (MemoryError, OSError) as error:
        return "error", MachineError(message("page.machine_failed", detail=str(error) or type(error).__name__))
    except Exception as error:
        traceback.print_exc()
        return "error", SurplusfitError(message("page.bug", detail=f"{type(error).__name__}: {error}"))


class _Worker:
    def __init__(self, get_ready: Callable[[], None], folder: Path) -> None:
        self.pipe, its_end = Pipe()
        self.process = Spawned(target=_work, args=(its_end, get_ready, folder))
        self.process.start()
        its_end.close()
        self.is_ready = False
        self.job: Job | None = None

    def received(self) -> tuple[str, Any]:
        try:
            kind, value = self.pipe.recv()
        except (EOFError, OSError):
            return "died", None
        return kind, value

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class Lane:
    """A queue of jobs, with a worker for each of some ways to get ready. A worker that ends is replaced."""

    def __init__(self, ways_to_get_ready: Sequence[Callable[[], None]], folder: Path) -> None:
        self._folder, self._is_closed = folder, False
        self._waiting = deque[Job]()
        self._workers: dict[int, _Worker] = {}
        self._changed = threading.Condition()
        self._threads = [
            threading.Thread(target=self._keep_worker, args=pair, daemon=True) for pair in enumerate(ways_to_get_ready)
        ]
        for thread in self._threads:
            thread.start()

    @property
    def has_ready_worker(self) -> bool:
        return any(worker.is_ready for worker in list(self._workers.values()))

    def submit(self, task: Task) -> Job:
        with self._changed:
            if len(self._waiting) >= MOST_WAITING:
                raise BusyError(message("page.busy", most=MOST_WAITING))
            job = Job(task, self)
            self._waiting.append(job)
            self._changed.notify_all()
        return job

    def cancel(self, job: Job) -> None:
        with self._changed:
            if not job.is_active:
                return
            with suppress(ValueError):
                self._waiting.remove(job)
            for worker in self._workers.values():
                if worker.job is job:
                    worker.process.kill()
            job.end(State.CANCELLED)

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            for worker in self._workers.values():
                worker.process.kill()
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    def _keep_worker(self, number: int, get_ready: Callable[[], None]) -> None:
        failed_starts = 0
        while worker := self._new_worker(number, get_ready):
            worker.is_ready = worker.received()[0] == "ready"
            failed_starts = 0 if worker.is_ready else failed_starts + 1
            while worker.is_ready and (job := self._next_job(worker)):
                worker.is_ready = self._carried_out(job, worker)
            worker.is_ready = False
            worker.end()
            # A worker that cannot start is tried again only for each new job, and not without end.
            if failed_starts > 1 and (job := self._next_job(None)):
                self._finish(job, "died", None)

    def _new_worker(self, number: int, get_ready: Callable[[], None]) -> _Worker | None:
        with self._changed, _STARTING:
            if not self._is_closed:
                self._workers[number] = _Worker(get_ready, self._folder)
                return self._workers[number]
        return None

    def _next_job(self, worker: _Worker | None) -> Job | None:
        """Wait for a job. There is none if the lane closes, or if the worker dies meanwhile."""
        with self._changed:
            while not self._is_closed and (worker is None or worker.process.is_alive()):
                if self._waiting:
                    job = self._waiting.popleft()
                    job.state = State.RUNNING
                    if worker:
                        worker.job = job
                    return job
                self._changed.wait(_BETWEEN_LOOKS)
        return None

    def _carried_out(self, job: Job, worker: _Worker) -> bool:
        """Follow a job to its end, and say whether the worker can take another."""
        with suppress(OSError):
            worker.pipe.send(job.task)
        while True:
            kind, value = worker.received()
            if kind == "total":
                job.steps_done, job.steps_in_all = 0, value
            elif kind == "step":
                job.step, job.steps_done = value, job.steps_done + 1
            else:
                self._finish(job, kind, value)
                return kind != "died" and job.state is not State.CANCELLED

    def _finish(self, job: Job, kind: str, value: Any) -> None:
        with self._changed:
            if job.state is State.CANCELLED:
                return
            if kind == "result":
                job.result = value
            else:
                job.error = value or MachineError(message("page.worker_died"))
            job.end(State.FAILED if job.error else State.DONE)

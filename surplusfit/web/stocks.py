"""What the server holds for each file that a user has opened: its settings, its jobs and its folder."""

from __future__ import annotations

import secrets
import shutil
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from pathlib import Path

from ..cores import usable_cores
from ..errors import DataError
from ..io.reader import NAME_COLUMNS
from ..jobs.flat import Flat, only
from ..jobs.sources import FURTHER_FILES
from ..jobs.warm_up import get_ready
from ..messages import message
from . import tasks
from .fields import ASSUMPTIONS, READING, Texts, texts_of, values_of
from .uploads import Delivery, Upload
from .workers import Job, Lane, State

MOST_STOCKS, _MOST_RUNS, _MOST_FILES = 30, 10, 20  # that are kept. The last two are for each stock
_OF_COLUMNS = (*NAME_COLUMNS, "columns")
# With another value of these, the columns are those of another table.
_OF_TABLES = ("sheet", "index_sheet", "se_sheet", "encoding", *FURTHER_FILES)


class Lanes:
    """Reading and reports have a worker of their own, so that they never wait for a fit or for the compiling."""

    def __init__(self, folder: Path) -> None:
        self.quick = Lane([tasks.load_report], folder)
        self.fitting = Lane([partial(get_ready, is_second=flag) for flag in (False, True)[: usable_cores()]], folder)

    def close(self) -> None:
        self.quick.close()
        self.fitting.close()


@dataclass
class Run:
    """An assessment, with its report in each language that was asked for and its closed-loop test."""

    number: int
    settings: Flat
    folder: Path
    job: Job
    before: Run | None  # the run that it is set beside
    reports: dict[str, Job] = field(default_factory=dict)
    loop: Job | None = None
    loop_folder: Path | None = None

    @property
    def jobs(self) -> list[Job]:
        return [job for job in (self.job, self.loop, *self.reports.values()) if job]


class Stock:
    """The server's threads change it only while they hold its ``lock``."""

    def __init__(self, folder: Path, lanes: Lanes) -> None:
        self.key, self.lock = folder.name, threading.RLock()
        self.texts: Texts = {}
        self.errors: dict[str, str] = {}
        self.loop_texts: Texts = {}
        self.loop_errors: dict[str, str] = {}
        self.notes: list[str] = []
        self.runs: list[Run] = []
        self.files: dict[str, str] = {}  # by the setting that names each, a path of ours or the name of an example
        self._columns: Flat = {}  # what the user has said of the columns
        self._carried: Mapping[str, str] = {}  # the same, while other tables are being read
        self._fixed: Flat = {}  # from a run file, and with no field
        self._folder, self._lanes, self._numbers, self._files_stored = folder, lanes, count(1), 0
        self.reading: Job
        self._read_with: Flat = {}

    def begin(self, source: Delivery | str) -> None:
        """Take the uploads, or the name of an example, and start to read."""
        if isinstance(source, str):
            self.files["file"] = source
        else:
            for setting, upload in source.files.items():
                self.store(setting, upload)
            self.texts, self.notes = texts_of(source.settings), source.notes
            self._columns = only(source.settings, _OF_COLUMNS)
            self._fixed = only(source.settings, ["priors_version", "data_hash"])
        self.read()

    def store(self, setting: str, upload: Upload) -> None:
        if self._files_stored >= _MOST_FILES:
            raise DataError(message("page.too_many_files", most=_MOST_FILES))
        self._files_stored += 1
        path = self._new_folder() / upload.name
        path.parent.mkdir(parents=True)
        path.write_bytes(upload.content)
        self.files[setting] = str(path)

    def _new_folder(self) -> Path:
        return self._folder / str(next(self._numbers))

    def take_form(self, texts: Texts, uses: Mapping[str, str]) -> None:
        """Keep what the user typed, and the uses of the columns if any was changed."""
        self.texts = texts
        self.errors = values_of((*READING, *ASSUMPTIONS), texts)[1]
        if uses and self.reading.result and ("columns" in self._columns or uses != self.reading.result.columns):
            self._columns = {"columns": dict(uses)}
        if only(self._reading_settings(), _OF_TABLES) != only(self._read_with, _OF_TABLES):
            self._columns, self._carried = {}, uses if self._columns else self._carried

    def settle(self) -> None:
        """Once other tables are read, take as stated the uses that were carried over, with those of the new columns."""
        if self._carried and (reading := self.reading.result):
            self._carried, self._columns = {}, {"columns": dict(reading.columns)} if reading.columns else {}
            self._read_with = self._read_with | self._columns

    @property
    def is_settled(self) -> bool:
        return not self._carried

    def answer(self, options: Mapping[str, object]) -> None:
        """Take the answer to a question on how to read the file."""
        self.texts |= texts_of(dict(options))
        if named := only(options, NAME_COLUMNS):
            self._columns = only(self._columns, NAME_COLUMNS) | named

    def forget_reading(self) -> None:
        self.texts = {name: texts for name, texts in self.texts.items() if name not in READING}
        self.errors = {name: error for name, error in self.errors.items() if name not in READING}
        self.files, self._columns, self._carried = only(self.files, ["file"]), {}, {}

    def _reading_settings(self) -> Flat:
        return values_of(READING, self.texts)[0] | self._columns | self.files

    def read(self) -> None:
        """Read the data again, unless that would give the same."""
        settings = self._reading_settings()
        if settings == self._read_with and self.reading.state not in (State.FAILED, State.CANCELLED):
            return
        earlier = self.reading if self._read_with else None
        self.reading, self._read_with = self._lanes.quick.submit(partial(tasks.read, settings, self._carried)), settings
        if earlier:
            earlier.lane.cancel(earlier)

    @property
    def shown_run(self) -> Run | None:
        """The latest run that has a result."""
        finished = [run for run in reversed(self.runs) if run.job.state is State.DONE]
        return max(finished, key=lambda run: run.number, default=None)

    def settings(self) -> Flat:
        """Give all the settings that the form holds now."""
        return self._reading_settings() | values_of(ASSUMPTIONS, self.texts)[0] | self._fixed

    def assess(self) -> None:
        """Start a new run. It ends any closed-loop test of an earlier run, which the page would never show."""
        self._start(max((run.number for run in self.runs), default=0) + 1, self.settings(), self.shown_run)
        for loop in (run.loop for run in self.runs if run.loop):
            loop.lane.cancel(loop)

    def add_sensitivity(self, run: Run) -> None:
        """Make the same run again, with its sensitivity runs."""
        self._start(run.number, run.settings | {"sensitivity": True}, run.before)
        self.runs[-1].loop, self.runs[-1].loop_folder = run.loop, run.loop_folder

    def _start(self, number: int, settings: Flat, before: Run | None) -> None:
        folder, last = self._new_folder(), (before.number, before.folder) if before else None
        self._folder.mkdir(exist_ok=True)
        job = self._lanes.fitting.submit(partial(tasks.assess, settings, folder, number, last))
        self.runs.append(Run(number, settings, folder, job, before))
        self._forget_old_runs()

    def _forget_old_runs(self) -> None:
        for old in self.runs[:-_MOST_RUNS]:
            is_needed = old is self.shown_run or any(run.before is old for run in self.runs[-_MOST_RUNS:])
            if not is_needed and not any(job.is_active for job in old.jobs):
                self.runs.remove(old)
                shutil.rmtree(old.folder, ignore_errors=True)

    def test_in_closed_loop(self, run: Run, design: Flat) -> None:
        folder = self._new_folder()
        run.loop = self._lanes.fitting.submit(partial(tasks.closed_loop, run.job.result.run, design, folder))
        run.loop_folder = folder

    def report_of(self, run: Run, language: str) -> Job:
        """Give the job that writes a run's report in a language. It is started when it is first needed."""
        if language not in run.reports:
            run.reports[language] = self._lanes.quick.submit(partial(tasks.report, run.folder, language))
        return run.reports[language]

    def jobs(self) -> Iterator[Job]:
        yield self.reading
        for run in self.runs:
            yield from run.jobs

    def long_jobs(self) -> list[Job]:
        """Give the reading, the assessments and the closed loops. A report is quick, and cannot be cancelled."""
        return [self.reading, *(job for run in self.runs for job in (run.job, run.loop) if job)]

    def cancel(self) -> None:
        for job in self.long_jobs():
            job.lane.cancel(job)

    def remove(self) -> None:
        for job in self.jobs() if self._read_with else ():
            job.lane.cancel(job)
        shutil.rmtree(self._folder, ignore_errors=True)


class Stocks:
    """The stocks by their keys. Beyond the limit, the one that was used longest ago is removed."""

    def __init__(self, folder: Path, lanes: Lanes) -> None:
        self._folder, self._lanes = folder, lanes
        self._by_key: dict[str, Stock] = {}
        self._lock = threading.Lock()

    def add(self, source: Delivery | str) -> Stock:
        stock = Stock(self._folder / secrets.token_hex(6), self._lanes)
        try:
            stock.begin(source)
        except Exception:
            stock.remove()
            raise
        with self._lock:
            self._by_key[stock.key] = stock
            if len(self._by_key) > MOST_STOCKS:
                self._by_key.pop(next(iter(self._by_key))).remove()
        return stock

    def get(self, key: str) -> Stock | None:
        with self._lock:
            stock = self._by_key.pop(key, None)
            if stock:
                self._by_key[key] = stock
            return stock

"""What the workers do for the page. Each task calls a job, and gives back messages and files that need no model."""

from __future__ import annotations

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..data.history import hash_of
from ..errors import DataError, attempt
from ..io.reader import uses_by_heading
from ..jobs.assess import as_recorded, carry_out
from ..jobs.flat import Flat, tidied
from ..jobs.listener import Listener
from ..jobs.run_file import NAME, RunFile
from ..jobs.sources import read_data, reading_options, source_of
from ..messages import Kind, kind_of, message
from ..messages.spelling import Spelling, spelt_as
from ..report.sheet_parts import Sheet
from ..report.text.reading import history_title, series_of
from ..report.text.section import Section
from .charts import Chart, chart_of

if TYPE_CHECKING:
    from ..assessment.result import Assessment
    from ..assessment.runs import Run

_STORED = "stored.pickle"
_COMMAND = f"surplusfit run {NAME}"


class Reading(NamedTuple):
    """How the data were understood. With an ``error``, the columns are only as far as they are known."""

    columns: Mapping[str, str]
    title: str = ""
    notes: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    error: DataError | None = None


class Assessed(NamedTuple):
    title: str
    sheet: Sheet
    run: RunFile  # as it must be recorded to be repeated
    notices: Sequence[str]
    comparison: Sequence[Section]
    sensitivity: Sequence[Section]


class Reported(NamedTuple):
    """The figures of the advice sheet: their SVG files and their titles."""

    files: Mapping[str, bytes]
    titles: Mapping[str, str]


def load_report() -> None:
    """Get a worker ready for reading and for reports."""
    from ..report import chapters, workbook  # noqa: F401 - they are slow to load


def read(settings: Flat, carried: Mapping[str, str], listener: Listener) -> Reading:
    """Read the data. ``carried`` has the uses that the user gave to columns before another table was added."""
    guessed = _read(settings, listener)
    if not carried.keys() & guessed.columns.keys():
        return guessed
    columns = {key: carried.get(key, use) for key, use in guessed.columns.items()}
    return _read(settings | {"columns": columns}, listener)


def _read(settings: Flat, listener: Listener) -> Reading:
    settings = tidied(settings)
    with attempt() as reading:
        history = read_data(settings["file"], settings, listener).history
        charts = [chart_of(history.years, series) for series in series_of(history)]
        return Reading(dict(history.columns), history_title(history), history.notes, charts)
    assert isinstance(reading.error, DataError)
    with attempt():
        options = reading_options(settings)
        guessed = uses_by_heading(source_of(settings["file"]), options)
        stated = settings.get("columns") or {}
        # A run file may name other columns than these data have.
        uses = stated if stated.keys() >= guessed.keys() else {key: stated.get(key, guessed[key]) for key in guessed}
        return Reading(uses, error=reading.error)
    return Reading({}, error=reading.error)


class _Keeping(Listener):
    """Passes progress on, and keeps the notices and the result."""

    result: Assessment

    def __init__(self, progress: Listener) -> None:
        vars(self)["working"] = progress.working
        self.notices: list[str] = []

    def notice(self, *lines: str) -> None:
        self.notices += lines

    def assessed(self, result: Assessment) -> None:
        self.result = result


@spelt_as(Spelling.WORDS)
def assess(settings: Flat, folder: Path, number: int, last: tuple[int, Path] | None, listener: Listener) -> Assessed:
    """Assess the stock, keep the result in ``folder``, and set it beside the ``last`` run's number and folder."""
    from ..assessment.comparison import compared
    from ..assessment.result import run_of_assessment
    from ..report.sheet import sheet_of
    from ..report.text.assessment import assessment_title
    from ..report.text.runs import assumption_section, comparison_sections

    run, keeping = RunFile(base=settings), _Keeping(listener)
    carry_out(run, None, keeping, full=False)
    result = keeping.result
    folder.mkdir()
    (folder / _STORED).write_bytes(pickle.dumps(result))
    comparison = []
    if last:
        runs = {last[0]: _stored(last[1]), number: result}
        by_name: dict[str, Run] = {
            message("page.run_number", number=at): run_of_assessment(found) for at, found in runs.items()
        }
        comparison = comparison_sections(compared(by_name))
    sensitivity = [assumption_section(result.sensitivity, len(result.sensitivity.rows))] if result.sensitivity else []
    notices = [line for line in keeping.notices if line not in result.history.notes]
    notices += [note for note in result.notes if kind_of(note) is Kind.NO_EFFECT and result.headline]
    recorded = as_recorded(run, hash_of(result.history))
    return Assessed(assessment_title(result), sheet_of(result), recorded, notices, comparison, sensitivity)


def _stored(folder: Path) -> Assessment:
    result: Assessment = pickle.loads((folder / _STORED).read_bytes())
    return result


@spelt_as(Spelling.WORDS)
def report(folder: Path, language: str, listener: Listener) -> Reported:
    """Write the report of the assessment in ``folder`` to a folder within it, which has the language's name."""
    from ..report.drawing import figure_files
    from ..report.output import write_report
    from ..report.panels import panels_of

    with listener.working() as step:
        step(message("steps.report"))
        result = _stored(folder)
        write_report(result, folder / language, command=_COMMAND, language=language)
        files, titles = figure_files(panels_of(result, language))
    return Reported({name: content for name, content in files.items() if name.endswith(".svg")}, titles)


@spelt_as(Spelling.WORDS)
def closed_loop(run: RunFile, design: Flat, out: Path, listener: Listener) -> Sequence[Section]:
    from ..jobs.evaluate import evaluate

    return evaluate(replace(run, evaluation=design), out, listener).sections

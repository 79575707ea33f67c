"""Many stocks into one folder, in a way that can go on after an interruption."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._values import Keywords
from ..assessment.settings import as_keywords
from ..batch.result import collect
from ..batch.settings_table import read_settings
from ..batch.tasks import check_options, prepare
from ..data.history import History
from ..errors import MachineError, SurplusfitWarning
from ..io.reader import histories_within
from ..messages import meaning_of, message
from ..models.registry import methods_of_assess
from ..report.batch_output import BatchFolder
from ..report.text.batch import batch_sections
from .cluster import check_workers, cluster
from .flat import Flat, only
from .listener import Listener
from .output import Output
from .sources import SPAN, reading_options, source_of


def batch(
    data: str,
    settings: Flat,
    out: Path,
    listener: Listener,
    *,
    table_of_settings: str | None = None,
    reports: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Output:
    """Assess each stock that the folder does not hold already, and write the summary."""
    check_workers(jobs, scheduler)
    options = as_keywords(settings) | only(settings, SPAN)
    folder = BatchFolder(out, reports, listener.command)
    with listener.working():
        histories, by_stock, remarks = _read(data, settings, table_of_settings)
    listener.notice(*_shared_notes(histories))
    tasks, outcomes, notes = prepare(histories, by_stock, options)
    check_options(tasks, options)
    listener.will_fit(methods_of_assess(settings.get("state_space", False)))
    with folder.main.held():
        stored = {task.name: folder.finished(task) for task in tasks}
        finished = [outcome for outcome in stored.values() if outcome]
        remaining = [task for task in tasks if not stored[task.name]]
        if finished:
            listener.notice(message("jobs.already_finished", finished=len(finished), stocks=len(tasks)))
        try:
            with cluster(scheduler, listener) as executor, listener.working(len(remaining)) as step:
                outcomes += folder.run(remaining, executor, jobs, step)
        except MachineError as error:
            raise MachineError(f"{error} The summary is not renewed. Run the same command again to go on.") from None
        result = collect([*outcomes, *finished], [*remarks, *notes])
        with listener.working():
            content = folder.write_summary(result, tasks, {**options, "by_stock": by_stock})
    listener.notice(message("jobs.summary_is", summary=str(out / "summary.csv"), overview=str(out / "overview.html")))
    return Output(batch_sections(result), lambda: content)


def _read(
    data: str, settings: Flat, table_of_settings: str | None
) -> tuple[Mapping[str, History], dict[str, Keywords], list[str]]:
    """Give the histories, each stock's own settings, and the notes on the table of those."""
    by_stock, remarks = dict[str, Keywords](), list[str]()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SurplusfitWarning)  # each unread stock gets its own row
        if table_of_settings:
            by_stock, remarks = read_settings(table_of_settings, **only(settings, ("decimal", "curve")))
        how: Any = {"covariate": settings.get("covariate"), **reading_options(settings)}
        return histories_within(source_of(data), how, by_stock), by_stock, remarks


def _shared_notes(histories: Mapping[str, History]) -> list[str]:
    """Give the notes on reading that hold for every stock."""
    by_stock = [{meaning_of(note): note for note in history.notes} for history in histories.values()]
    of_first = by_stock[0] if by_stock else {}
    return [note for meaning, note in of_first.items() if all(meaning in notes for notes in by_stock)]

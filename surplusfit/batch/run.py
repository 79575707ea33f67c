"""Assessing each stock of a batch, on local processes or on any executor."""

from __future__ import annotations

import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.simulation import simulate
from ..assessment import Assessment, assess
from ..errors import SurplusfitError
from ..history import History, abundance_of
from .overview import by_fishing_level
from .result import Batch, Outcome, collect, failure, summary_row
from .tasks import Task, prepare
from .workers import FORKS, run_all


def assess_many(
    histories: Mapping[str, History] | Iterable[History],
    *,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Any,
) -> Batch:
    """:func:`assess` for each stock, on ``jobs`` local processes (one a core) or on any ``executor``.

    ``options`` go to every stock, and ``settings`` override them by stock; both may also hold ``first_year``
    and ``last_year``. The state-space model runs only with ``state_space=True``. A stock that fails gets a
    row with the reason. ``progress`` is told the name of each stock that is finished.

    For example, ``assess_many(read_histories("region.csv"), natural_mortality=0.2, jobs=2).table``.
    """
    tasks, outcomes, notes = prepare(histories, settings, options)
    for task, outcome in run_stocks(_with_results, tasks, executor, jobs):
        outcomes.append(outcome)
        if progress:
            progress(task.name)
    results = {outcome.row["stock"]: outcome.payload for outcome in outcomes if outcome.payload}
    return replace(collect(outcomes, notes), _results=results)


def assess_stock(task: Task, payload: Callable[[Assessment], Any]) -> Outcome:
    """One stock, in a worker. Only what ``payload`` makes of the assessment is sent back."""
    try:
        history = task.history.between(task.first_year, task.last_year)
        assessment = assess(replace(history, name=task.name), **task.options)
    except SurplusfitError as error:
        return failure(task.name, str(error))
    return Outcome(summary_row(assessment), by_fishing_level(assessment), payload(assessment))


def _with_results(task: Task) -> Outcome:
    return assess_stock(task, lambda assessment: zlib.compress(json.dumps(assessment.to_dict()).encode(), 1))


def run_stocks(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], executor: Executor | None, jobs: int | None
) -> Iterator[tuple[Task, Outcome]]:
    fitted = [task for task in tasks if abundance_of(task.history)]
    if executor is None and FORKS and len(fitted) > 1:
        # Load or compile the kernels once, before the workers are copied from this process.
        example = simulate(r=0.5, K=100, f=np.linspace(0.1, 0.4, 20) % 0.3, observation_error=0.02)
        assess(example, replicates=100, state_space=any(task.options["state_space"] for task in fitted))
    # The longest first, so that no worker is left with one at the end.
    ordered = sorted(tasks, key=lambda task: -len(task.history) * len(abundance_of(task.history)))
    for task, outcome in run_all(work, ordered, executor, jobs):
        if isinstance(outcome, BaseException):
            outcome = failure(task.name, f"The worker failed ({type(outcome).__name__}): {outcome}")
        yield task, outcome

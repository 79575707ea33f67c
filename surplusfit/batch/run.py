"""Assessing each stock of a batch, on local processes or on any executor."""

from __future__ import annotations

import json
import platform
import traceback
import warnings
import zlib
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from .._version import __version__
from ..analysis.simulation import simulate
from ..assessment.result import Assessment
from ..assessment.run import assess
from ..cores import FORKS
from ..errors import MachineError, SurplusfitWarning, attempt
from ..messages import message
from ..messages.spelling import spelt_as
from .overview import by_fishing_level
from .result import Batch, Outcome, collect, failure, is_bug, not_run, summary_row
from .tasks import Stocks, Task, check_options, prepare
from .workers import run_all


def assess_many(
    histories: Stocks,
    *,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Any,
) -> Batch:
    """Assess many stocks, each as :func:`assess` would.

    A stock that fails gets a row with the reason. After a fault of the machine or a bug, there is a warning, and the
    finished stocks are kept.

    Parameters
    ----------
    histories : dict, iterable, path or DataFrame
        The stocks by name or in a list, or whatever :func:`read_histories` takes.
    settings : dict, optional
        By the name of a stock, the options that replace the shared ones.
    executor : Executor, optional
        Any ``concurrent.futures.Executor``, in place of local processes.
    jobs : int, optional
        The number of local processes. The default is one for each core.
    progress : callable, optional
        A function that is told the name of each stock that is finished.
    **options : dict
        Options of :func:`assess` for every stock, and ``first_year`` and ``last_year``. The state-space model is fitted
        only with ``state_space=True``.

    Returns
    -------
    Batch
        A table of all the stocks, and the assessment of each.

    Examples
    --------
    >>> import surplusfit as sf
    >>> batch = sf.assess_many(["arabian_shrimp", "rose_shrimp"], natural_mortality=0.4, jobs=1)
    >>> batch.table.outcome.tolist()
    ['assessed', 'assessed']
    """
    tasks, outcomes, notes = prepare(histories, settings, options)
    check_options(tasks, options)
    left = {task.name for task in tasks}
    try:
        for task, outcome in run_stocks(_with_results, tasks, executor, jobs):
            outcomes.append(outcome)
            left.remove(task.name)
            if progress:
                progress(task.name)
    except MachineError as error:
        if len(left) == len(tasks):
            raise
        outcomes += [not_run(name, error) for name in left]
    if faulty := [outcome for outcome in outcomes if outcome.fault]:
        warnings.warn(_warning_of(faulty), SurplusfitWarning, stacklevel=2)
    results = {outcome.row["stock"]: outcome.payload for outcome in outcomes if outcome.payload}
    return replace(collect(outcomes, notes), _results=results)


def _warning_of(faulty: Sequence[Outcome]) -> str:
    """Say how many stocks were not assessed. A bug comes first, with the traceback that a report of it needs."""
    bugs = [outcome for outcome in faulty if outcome.fault and is_bug(outcome.fault)]
    shown = (bugs or faulty)[0]
    warning = message("batch.not_assessed", count=len(faulty), reason=shown.row["reason"])
    return "".join([warning, "\n", *traceback.format_exception(shown.fault)]) if bugs else warning


def assess_stock(task: Task, payload: Callable[[Assessment], Any]) -> Outcome:
    """Assess one stock, in a worker. Only what ``payload`` makes of the assessment is sent back."""
    with spelt_as(task.spelling), attempt() as assessing:
        history = task.history.between(task.first_year, task.last_year)
        assessment = assess(replace(history, name=task.name), **task.options)
        outcome = Outcome(summary_row(assessment), by_fishing_level(assessment), payload(assessment))
    if assessing.error:
        outcome = failure(task.name, str(assessing.error))
    return replace(outcome, made_by=(__version__, platform.node()))


def _with_results(task: Task) -> Outcome:
    return assess_stock(task, lambda assessment: zlib.compress(json.dumps(assessment.to_dict()).encode(), 1))


def run_stocks(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], executor: Executor | None, jobs: int | None
) -> Generator[tuple[Task, Outcome], None, None]:
    fitted = [task for task in tasks if task.history.abundance]
    if executor is None and FORKS and len(fitted) > 1:
        # Load or compile the kernels once, before the workers are copied from this process.
        example = simulate(r=0.5, K=100, f=np.linspace(0.1, 0.4, 20) % 0.3, observation_error=0.02)
        assess(example, replicates=100, state_space=any(task.options["state_space"] for task in fitted))
    # The longest first, so that no worker is left with one at the end.
    ordered = sorted(tasks, key=lambda task: -len(task.history) * len(task.history.abundance))
    with closing(run_all(work, ordered, executor, jobs)) as finished:
        for task, outcome in finished:
            if isinstance(outcome, BaseException):
                yield task, not_run(task.name, outcome)
            elif outcome.made_by[0] != __version__:
                raise other_version(outcome.made_by[1] or "A worker", outcome.made_by[0] or "an earlier version")
            else:
                yield task, outcome


def other_version(worker: str, version: str) -> MachineError:
    return MachineError(
        f"{worker} has surplusfit {version}, and this is {__version__}. Install the same on every worker."
    )

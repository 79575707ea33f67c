"""Many stocks at once, on any ``concurrent.futures.Executor``."""

from __future__ import annotations

import hashlib
import inspect
import json
import math
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ._overview import by_fishing_level, pooled
from ._results import Row, Section, TableResult, data_frame, listed, plain
from ._version import __version__
from ._workers import FORKS, run_all
from .analysis.simulation import simulate
from .assessment import Assessment, assess
from .errors import DataError, SurplusfitError
from .history import History, Index

if TYPE_CHECKING:
    import pandas as pd

_INTERVALS = ("msy", "b_over_b_msy", "f_over_f_msy")
_EMPTY_ROW: dict[str, Any] = {
    "stock": "",
    "outcome": "failed",
    "reliable": False,
    **dict.fromkeys(("first_year", "last_year", "index_values", "method", "curve", "variant")),
    **{name + suffix: math.nan for name in _INTERVALS for suffix in ("", "_lower", "_upper")},
    **dict.fromkeys(("b_msy", "f_msy", "last_catch", "advice", "natural_mortality"), math.nan),
    **dict.fromkeys(("overfished", "overfishing", "cautions", "main_cause")),
    "reason": "",
}
OUTCOMES = ("assessed", "unreliable", "catch only", "failed")


@dataclass(frozen=True)
class Task:
    name: str
    history: History
    options: Mapping[str, Any]

    @property
    def fingerprint(self) -> str:
        """Changes with the stock's data, its settings or the package, and with nothing else."""
        history = self.history
        labels = (history.catch_unit, history.effort_unit, [index.unit for index in history.indices])
        content = plain([__version__, self.name, history._hash, labels, self.options])
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Outcome:
    """What comes back from a worker: small, and plain data but for ``payload``."""

    row: Row
    comparison: Sequence[Row] = ()
    payload: Any = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Batch(TableResult):
    """``table`` has a row a stock. ``outcome`` is assessed, unreliable, catch only or failed, with the ``reason``."""

    counts: Mapping[str, int]
    _comparison: tuple[Row, ...]
    _explanation: str
    _results: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def comparison(self) -> pd.DataFrame:
        """Over the stocks with a reliable fit: each data-poor estimator against the fitted MSY, by F/Fmsy."""
        return data_frame(self._comparison)

    def result(self, stock: str) -> dict[str, Any]:
        """One stock's whole assessment, as from ``Assessment.to_dict``."""
        if stock not in self._results:
            raise DataError(f"There is no result for {stock}. Its row in the table, if it has one, says why.")
        return dict(json.loads(zlib.decompress(self._results[stock])))

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "comparison": plain(self._comparison), "explanation": self._explanation}

    def _sections(self) -> list[Section]:
        assessed = [row for row in self._rows if row["overfished"] is not None]
        text = [
            f"{len(self._rows)} stocks: "
            + listed([f"{count} {outcome}" for outcome, count in self.counts.items()])
            + "."
        ]
        if assessed:
            overfished, overfishing = (sum(row[key] for row in assessed) for key in ("overfished", "overfishing"))
            text.append(
                f"Of the {len(assessed)} with a status, {overfished} are overfished "
                f"and {overfishing} undergo overfishing."
            )
        failures = [f"{row['stock']}: {row['reason']}" for row in self._rows if row["outcome"] == "failed"]
        rows = [
            {
                "Estimator": row["estimator"],
                "F/Fmsy": row["f_over_f_msy"],
                "Stocks": row["stocks"],
                "Median ratio": row["ratio"],
                "Lower quartile": row["ratio_lower"],
                "Upper quartile": row["ratio_upper"],
                "Undefined": f"{row['undefined_share']:.0%}",
                "Main cause": (row["main_cause"] or "-").removesuffix("_effect").replace("f_msy", "Fmsy"),
            }
            for row in self._comparison
        ]
        return [
            Section("Summary", text, notes=[*failures[:10], *self.notes]),
            Section("Data-poor estimates against the fitted MSY", [self._explanation], rows),
        ]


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
    """
    tasks, outcomes, notes = prepare(histories, settings, options)
    for task, outcome in run_stocks(_with_results, tasks, executor, jobs):
        outcomes.append(outcome)
        if progress:
            progress(task.name)
    results = {outcome.row["stock"]: outcome.payload for outcome in outcomes if outcome.payload}
    return replace(collect(outcomes, notes), _results=results)


def prepare(
    histories: Mapping[str, History] | Iterable[History],
    settings: Mapping[str, Mapping[str, Any]] | None,
    options: Mapping[str, Any],
) -> tuple[list[Task], list[Outcome], list[str]]:
    """A task for each stock that was read, a failure for each that was not, and notes."""
    pairs = list(histories.items()) if isinstance(histories, Mapping) else [(h.name, h) for h in histories]
    names, settings = [name for name, _ in pairs], settings or {}
    if len(set(names)) < len(names):
        raise DataError("Two stocks share a name. Give each its own, or pass a mapping from names to histories.")
    known = (inspect.signature(assess).parameters.keys() - {"history", "progress"}) | {"first_year", "last_year"}
    if unknown := {name for own in (options, *settings.values()) for name in own} - known:
        raise DataError(f"assess has no option called {listed(sorted(unknown))}.")
    unread: Mapping[str, str] = getattr(histories, "errors", {})
    strangers = [name for name in settings if name not in names and name not in unread]
    notes = (
        [f"The settings name {len(strangers)} stock(s) that are not in the data, such as {strangers[0]}."]
        if strangers
        else []
    )
    tasks = [Task(name, history, _merged(options, settings.get(name, {}))) for name, history in pairs]
    return tasks, [failure(name, reason) for name, reason in unread.items()], notes


def check_options(tasks: Sequence[Task], options: Mapping[str, Any]) -> None:
    """Stop at once for a shared option that no stock could take, by trying it on two years of made-up data."""
    names = dict.fromkeys(index.name for task in tasks[:1] for index in task.history._abundance) or {"index": None}
    indices = tuple(Index(name, np.array([2.0, 1.0]), standard_errors=np.ones(2)) for name in names)
    tiny = History(years=np.arange(2), catch=np.ones(2), indices=indices, total_mortality=np.ones(2))
    assess(tiny, **{name: value for name, value in options.items() if name not in ("first_year", "last_year")})


def _merged(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """A stock's own word on r, as a class or as a prior, replaces the shared one in either form."""
    merged = {"state_space": False, **shared}
    priors = dict(merged.get("priors") or {})
    if own.get("resilience"):
        priors.pop("r", None)
    if "r" in (own.get("priors") or {}):
        merged.pop("resilience", None)
    merged |= {**own, "priors": {**priors, **(own.get("priors") or {})} or None}
    return {name: value for name, value in merged.items() if value is not None}


def failure(name: str, reason: str) -> Outcome:
    return Outcome({**_EMPTY_ROW, "stock": name, "reason": reason})


def assess_stock(task: Task, payload: Callable[[Assessment], Any]) -> Outcome:
    """One stock, in a worker. Only what ``payload`` makes of the assessment is sent back."""
    options = dict(task.options)
    try:
        history = task.history.between(options.pop("first_year", None), options.pop("last_year", None))
        assessment = assess(replace(history, name=task.name), **options)
    except SurplusfitError as error:
        return failure(task.name, str(error))
    return Outcome(_summary_row(assessment), by_fishing_level(assessment), payload(assessment))


def _with_results(task: Task) -> Outcome:
    return assess_stock(task, lambda assessment: zlib.compress(json.dumps(assessment.to_dict()).encode(), 1))


def run_stocks(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], executor: Executor | None, jobs: int | None
) -> Iterator[tuple[Task, Outcome]]:
    fitted = [task for task in tasks if task.history._abundance]
    if executor is None and FORKS and len(fitted) > 1:
        # Load or compile the kernels once, before the workers are copied from this process.
        example = simulate(r=0.5, K=100, f=np.linspace(0.1, 0.4, 20) % 0.3, observation_error=0.02)
        assess(example, replicates=100, state_space=any(task.options["state_space"] for task in fitted))
    # The longest first, so that no worker is left with one at the end.
    ordered = sorted(tasks, key=lambda task: -len(task.history) * len(task.history._abundance))
    for task, outcome in run_all(work, ordered, executor, jobs):
        if isinstance(outcome, BaseException):
            outcome = failure(task.name, f"The worker failed ({type(outcome).__name__}): {outcome}")
        yield task, outcome


def _summary_row(assessment: Assessment) -> Row:
    history, fit, status = assessment.history, assessment.headline, assessment.status
    row = _EMPTY_ROW | {
        "stock": history.name,
        "outcome": "assessed" if fit else "unreliable" if history._abundance else "catch only",
        "reliable": assessment.reliable,
        "first_year": int(history.years[0]),
        "last_year": int(history.years[-1]),
        "index_values": sum(len(index._seen) for index in history._abundance),
        "last_catch": float(history.catch[-1]),
        "reason": next(iter(assessment.problems), ""),
    }
    if fit:
        row |= {"method": fit.model.method, "curve": fit.model.curve, "variant": fit.model._variant}
        row |= {name: fit._values.get(name, math.nan) for name in ("msy", "b_msy", "f_msy")}
        row["cautions"] = len(assessment._cautions)
    if status:
        row |= {name: getattr(status, name) for name in ("b_over_b_msy", "f_over_f_msy", "overfished", "overfishing")}
    for quantity in assessment.uncertainty._rows if assessment.uncertainty else ():
        if (name := quantity["quantity"]) in _INTERVALS:
            row |= {f"{name}_lower": quantity["lower"], f"{name}_upper": quantity["upper"]}
    if assessment.cross_check:
        row["main_cause"] = assessment.cross_check.main_cause
        row["natural_mortality"] = assessment.cross_check.natural_mortality or math.nan
    return row | {"advice": math.nan if assessment.advice is None else assessment.advice}


def revived(row: Row) -> Row:
    """A summary row that has been through JSON, with NaN again where a number is unknown."""
    return {name: empty if row.get(name) is None else row[name] for name, empty in _EMPTY_ROW.items()}


def collect(outcomes: Sequence[Outcome], notes: Sequence[str]) -> Batch:
    ordered = sorted(outcomes, key=lambda outcome: outcome.row["stock"])
    rows = tuple(outcome.row for outcome in ordered)
    compared = [outcome for outcome in ordered if outcome.comparison]
    with_m = sum(outcome.row["natural_mortality"] > 0 for outcome in compared)
    comparison, explanation = pooled([outcome.comparison for outcome in compared], with_m)
    counts = {name: sum(row["outcome"] == name for row in rows) for name in OUTCOMES}
    return Batch(_rows=rows, notes=tuple(notes), counts=counts, _comparison=comparison, _explanation=explanation)

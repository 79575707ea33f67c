"""The result of a batch, and the row that each stock adds to it."""

from __future__ import annotations

import json
import math
import zlib
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .._results import JsonData, Row, TableResult, data_frame, plain
from ..assessment.result import Assessment, cautions_of
from ..assessment.yields import leading_yield
from ..conventions import CONVENTIONS, DEFAULT_CONVENTION, STATUS_OPTIONS
from ..data.index import rows_seen
from ..errors import DataError, MachineError
from ..messages import Kind, kind_of, message
from ..messages.phrases import sentences
from .overview import pooled

if TYPE_CHECKING:
    import pandas as pd

_INTERVALS = ("msy", "b_over_b_msy", "f_over_f_msy")
_EMPTY_ROW: JsonData = {
    "stock": "",
    "outcome": "failed",
    "reliable": False,
    **dict.fromkeys(("first_year", "last_year", "index_values", "method", "curve", "variant")),
    **{name + suffix: math.nan for name in _INTERVALS for suffix in ("", "_lower", "_upper")},
    **dict.fromkeys(("b_msy", "f_msy", "last_catch", "advice", "natural_mortality"), math.nan),
    **dict.fromkeys(("overfished", "overfishing", "cautions", "main_cause")),
    "reason": "",
    **dict.fromkeys(("advice_year", "advice_caution", *STATUS_OPTIONS)),
    "evidence": "none",
    **dict.fromkeys(("p_overfished", "p_overfishing"), math.nan),
    **{f"best_fit_{name}": math.nan for name in _INTERVALS},
    "yield_method": None,
    **dict.fromkeys(("yield_estimate", "yield_lower", "yield_upper"), math.nan),
    "advised": None,
    "p_below_limit": math.nan,
    "warnings": "",
}
OUTCOMES = ("assessed", "unreliable", "catch only", "failed")
NOT_RUN = "not run"
_OF_THE_MACHINE = (MachineError, MemoryError, OSError, ImportError)


@dataclass(frozen=True)
class Outcome:
    """What comes back from a worker: small, and plain data but for ``payload``."""

    row: Row
    comparison: Sequence[Row] = ()
    payload: Any = None
    made_by: tuple[str, str] = ("", "")  # the version of the package, and the machine
    fault: BaseException | None = None  # where the row says nothing of the stock


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Batch(TableResult):
    """The result of :func:`assess_many`.

    Its ``table`` has a row for each stock. The ``outcome`` is assessed, unreliable, catch only or failed, with the
    ``reason``. It is ``not run`` if the machine failed, and not the stock.

    Attributes
    ----------
    counts : dict
        The number of stocks with each outcome.
    """

    counts: Mapping[str, int]
    _comparison: tuple[Row, ...]
    _explanation: str
    _results: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def comparison(self) -> pd.DataFrame:
        """Over the stocks with a reliable fit: each data-poor estimator against the fitted MSY, by F/Fmsy."""
        return data_frame(self._comparison)

    def result(self, stock: str) -> JsonData:
        """Give the whole result of one stock.

        Parameters
        ----------
        stock : str
            The name of the stock.

        Returns
        -------
        Assessment
            Its assessment.
        """
        if stock not in self._results:
            raise DataError(f"There is no result for {stock}. Its row in the table, if it has one, says why.")
        return dict(json.loads(zlib.decompress(self._results[stock])))

    @property
    def explanation(self) -> str:
        """What ``comparison`` shows, in words."""
        return self._explanation

    def to_dict(self) -> JsonData:
        return {**super().to_dict(), "explanation": self._explanation}

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "comparison": self._comparison}


def failure(name: str, reason: str) -> Outcome:
    return Outcome({**_EMPTY_ROW, "stock": name, "reason": reason})


def not_run(name: str, fault: BaseException) -> Outcome:
    """Give the row of a stock whose assessment was stopped by the machine, the death of its worker or a bug of ours."""
    if is_bug(fault):
        reason = message("batch.bug", error=type(fault).__name__, detail=str(fault))
    else:
        reason = message("batch.worker_failed", error=type(fault).__name__, detail=str(fault))
    outcome = NOT_RUN if isinstance(fault, _OF_THE_MACHINE) else "failed"
    return Outcome({**_EMPTY_ROW, "stock": name, "outcome": outcome, "reason": reason}, fault=fault)


def is_bug(fault: BaseException) -> bool:
    worker_died = isinstance(fault, BrokenExecutor) or type(fault).__name__ == "KilledWorker"  # the second is Dask's
    return not worker_died and not isinstance(fault, _OF_THE_MACHINE)


def summary_row(assessment: Assessment) -> Row:
    history, fit = assessment.history, assessment.headline
    without_a_fit = (
        "unreliable" if history.abundance or any(fit.model.pieces for fit in assessment.fits) else "catch only"
    )
    row = _EMPTY_ROW | {
        "stock": history.name,
        "outcome": "assessed" if fit else without_a_fit,
        "reliable": assessment.reliable,
        "first_year": int(history.years[0]),
        "last_year": int(history.years[-1]),
        "index_values": sum(len(rows_seen(index)) for index in history.abundance),
        "evidence": assessment.evidence,
        "last_catch": float(history.catch[-1]),
        "reason": _reason(assessment),
        "advice": math.nan if assessment.advice is None else assessment.advice,
    }
    return row | _of_the_base_case(assessment) | _of_the_other_results(assessment)


def _reason(assessment: Assessment) -> str:
    """Say why there is no status or no advice, and why there is no yield either if that is so."""
    reason = assessment.problems[0] if assessment.problems else assessment.withheld
    if leading_yield(assessment.tables["msy_by_method"]):
        return reason
    return sentences(reason, *(note for note in assessment.notes if kind_of(note) is Kind.DATA_LEFT_OUT))


def _of_the_base_case(assessment: Assessment) -> JsonData:
    fit, status, intervals = assessment.headline, assessment.status, assessment.uncertainty
    if fit is None:
        return {}
    row: JsonData = {"method": fit.model.method, "curve": fit.model.curve, "variant": fit.model.outline.variant}
    row |= {name: fit.values.get(name, math.nan) for name in ("msy", "b_msy", "f_msy")}
    row |= {name: plain(getattr(fit.model, name)) for name in STATUS_OPTIONS}
    warnings = cautions_of(assessment)
    row |= {"cautions": len(warnings), "warnings": sentences(*warnings)}
    if status:
        row |= {name: getattr(status, name) for name in ("b_over_b_msy", "f_over_f_msy", "overfished", "overfishing")}
    for interval in intervals.rows if intervals else ():
        name = interval["quantity"]
        if name in _INTERVALS:
            row |= {f"{name}_lower": interval["lower"], f"{name}_upper": interval["upper"]}
    if status and intervals:
        row |= {"p_overfished": intervals.probability_overfished, "p_overfishing": intervals.probability_overfishing}
    return row


def _of_the_other_results(assessment: Assessment) -> JsonData:
    row: JsonData = {}
    if leading := leading_yield(assessment.tables["msy_by_method"]):
        row |= {"yield_method": leading["method"], "yield_estimate": leading["msy"]}
        row |= {f"yield_{end}": leading[end] for end in ("lower", "upper")}
    if best := assessment.best_fit:
        known = {**best.values, **best.estimates.status}
        row |= {f"best_fit_{name}": known.get(name, math.nan) for name in _INTERVALS}
    if scenarios := assessment.catch_scenarios:
        row["advice_year"] = scenarios.advice_year
        if advised := scenarios.advised_row:
            row |= {"advised": advised["scenario"], "p_below_limit": advised["p_below_limit"]}
        row["advice_caution"] = sentences(*(check["advice"] for check in scenarios.check_rows))
    if assessment.cross_check:
        row["main_cause"] = assessment.cross_check.main_cause
        row["natural_mortality"] = assessment.cross_check.natural_mortality or math.nan
    return row


def revived(row: Row) -> Row:
    """Give a summary row that has been through JSON, with NaN again where a number is unknown."""
    return {name: empty if row.get(name) is None else row[name] for name, empty in _EMPTY_ROW.items()}


def collect(outcomes: Sequence[Outcome], notes: Sequence[str]) -> Batch:
    ordered = sorted(outcomes, key=lambda outcome: outcome.row["stock"])
    rows = tuple(outcome.row for outcome in ordered)
    compared = [outcome for outcome in ordered if outcome.comparison]
    with_m = sum(outcome.row["natural_mortality"] > 0 for outcome in compared)
    comparison, explanation = pooled([outcome.comparison for outcome in compared], with_m)
    counts = {name: sum(row["outcome"] == name for row in rows) for name in (*OUTCOMES, NOT_RUN)}
    counts = {name: count for name, count in counts.items() if count or name != NOT_RUN}
    return Batch(_rows=rows, notes=tuple(notes), counts=counts, _comparison=comparison, _explanation=explanation)


def status_basis(batch: Batch) -> tuple[str, float, float]:
    """Give the convention and the two thresholds of the first stock that has a status."""
    default = CONVENTIONS[DEFAULT_CONVENTION]
    for row in batch.rows:
        if row.get("convention"):
            return row["convention"], row["overfished_below"], row["overfishing_above"]
    return DEFAULT_CONVENTION, default.overfished_below, default.overfishing_above

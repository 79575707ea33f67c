"""The result of ``evaluate``."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._results import JsonData, Row, TableResult, data_frame, plain, rows_of, wording
from .._values import Array, quantiles
from ..advice.rules import ACCEPTED_RISK, BLIM
from .loop import CATCH, HEALTH, IS_CLOSED, IS_UNANSWERED, YIELD

if TYPE_CHECKING:
    import pandas as pd

BAND = (0.05, 0.95)
_SINGLE_RUNS = 3
_MOST_UNANSWERED = 0.5  # of the years. Beyond that, the scores are those of a catch that merely stands


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evaluation(TableResult):
    """The result of :func:`evaluate`.

    Its ``table`` has a row for each procedure. ``risk`` is the share of years, in the second half of the period, that
    end with the stock below 0.3 of its level at MSY. ``yield`` is the mean catch over the true MSY, and ``catch`` is
    the same in the unit of the catch. ``variation`` is the mean change in the catch from one year to the next, as a
    share of the mean catch. ``closed`` and ``no_answer`` are the shares of years with an advice of zero, and with no
    advice. Each score has a standard error over the runs, such as ``risk_se``.

    Attributes
    ----------
    best : str or None
        The procedure with the highest yield among those whose risk is at most 5%. It is never the truth, or a procedure
        that had no answer in most years.
    left_out : dict
        What each procedure that was not run lacks.
    unmatched : int
        The number of draws for which no age-structured stock was found.
    """

    name: str
    unit: str
    best: str | None
    left_out: Mapping[str, str]
    unmatched: int
    settings: Mapping[str, Any]
    data_hash: str
    _trajectory_rows: tuple[Row, ...]
    _fault_rows: tuple[Row, ...]
    yardsticks: tuple[str, ...]  # the names under which the truth was tested
    _index = "procedure"

    @property
    def verdict(self) -> str:
        """The sentence that names the best procedure, or says that none is safe."""
        verdict: str = wording().verdict_of_evaluation(self)
        return verdict

    @property
    def trajectories(self) -> pd.DataFrame:
        """By procedure and year: the ``stock`` that it leaves and its ``catch``, with 90% bands and some runs."""
        return data_frame(self._trajectory_rows)

    @property
    def failures(self) -> pd.DataFrame:
        """Each ``fault`` of a procedure, such as an error that it raised, with its ``count``."""
        return data_frame(self._fault_rows)

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "trajectories": self._trajectory_rows, "failures": self._fault_rows}

    def to_dict(self) -> JsonData:
        return {"verdict": plain(self.verdict), **super().to_dict()}


def scores_by_run(records: Array) -> dict[str, Array]:
    """Give each score of each run."""
    catch, years = records[:, CATCH], records.shape[-1]
    change, total = np.abs(np.diff(catch)).sum(axis=1), catch[:, 1:].sum(axis=1) + catch[:, :-1].sum(axis=1)
    return {
        "risk": np.mean(records[:, HEALTH, years // 2 :] < BLIM, axis=1),
        "yield": records[:, YIELD].mean(axis=1),
        "catch": catch.mean(axis=1),
        "variation": np.divide(2 * change, total, out=np.zeros(len(total)), where=total > 0),
        "closed": records[:, IS_CLOSED].mean(axis=1),
        "no_answer": records[:, IS_UNANSWERED].mean(axis=1),
    }


def score_row(procedure: str, records: Array) -> Row:
    row: JsonData = {"procedure": procedure, "runs": len(records)}
    for name, scores in scores_by_run(records).items():
        error = float(scores.std(ddof=1)) / math.sqrt(len(scores)) if len(scores) > 1 else math.nan
        row |= {name: float(scores.mean()), f"{name}_se": error}
    return row


def contenders(rows: Sequence[Row], yardsticks: Sequence[str]) -> list[Row]:
    """Give the rows of the procedures that one could follow."""
    return [row for row in rows if row["procedure"] not in yardsticks and row["no_answer"] <= _MOST_UNANSWERED]


def best_of(rows: Sequence[Row]) -> str | None:
    safe = [row for row in rows if row["risk"] <= ACCEPTED_RISK]
    return str(max(safe, key=lambda row: row["yield"])["procedure"]) if safe else None


def trajectory_rows(procedure: str, records: Array, first_year: int) -> Iterator[Row]:
    columns = {"year": first_year + np.arange(records.shape[-1])}
    for name, series in (("stock", records[:, HEALTH]), ("catch", records[:, CATCH])):
        columns[name], columns[f"{name}_lower"], columns[f"{name}_upper"] = quantiles(series, (0.5, *BAND))
        single = np.resize(series, (_SINGLE_RUNS, series.shape[1]))
        columns |= {f"{name}_run_{number}": run for number, run in enumerate(single, 1)}
    return ({"procedure": procedure, **row} for row in rows_of(columns))

"""A fit's residuals, and the tests of whether they look like noise."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._formatting import listed
from .._results import Row
from .._values import Array
from ..data.index import Index, Points
from .checks import Check, caution
from .p_values import anderson_darling, ljung_box, runs, zero_mean

_LEAST_TESTED = 8

_MEANING = {
    "bias": "are biased",
    "runs": "come in runs of one sign",
    "autocorrelation": "are autocorrelated",
    "normality": "are not normally distributed",
}
_MEND = {
    "bias": "The model misses the level of the data.",
    "runs": "The model misses a trend; a change in productivity or catchability may be at work.",
    "autocorrelation": "The intervals are too narrow.",
    "normality": "Look for outliers.",
}


@dataclass(frozen=True, eq=False)
class Residuals:
    """One fitted series. ``residual`` is on the scale on which the model takes errors to be alike."""

    series: str
    years: Array
    observed: Array
    predicted: Array
    residual: Array
    unit: str = ""
    times: Array | None = None  # where the years do not say enough


def index_residuals(index: Index, points: Points, first_year: int, predicted: Array, residual: Array) -> Residuals:
    times = first_year + points.rows + points.fractions if index.timed else None
    years = first_year + points.rows if times is None else np.floor(times).astype(int)
    return Residuals(index.name, years, points.values, predicted, residual, index.unit, times)


def _p_values(values: Array, with_bias: bool, smoothed: bool) -> dict[str, float]:
    with np.errstate(all="ignore"):
        p_values = {"runs": runs(values), "autocorrelation": ljung_box(values), "normality": anderson_darling(values)}
    if smoothed and values[1:] @ values[:-1] < 0:
        p_values |= {"runs": 1.0, "autocorrelation": 1.0}
    return ({"bias": zero_mean(values)} if with_bias else {}) | p_values


def residual_tests(fitted: Sequence[Residuals], with_bias: bool, *, smoothed: bool = False) -> list[Row]:
    """A p-value for each test on each series that is long enough, and not fitted exactly.

    Residuals from a ``smoothed`` path alternate even under the right model, so that does not count against them.
    """
    rows: list[Row] = []
    for part in fitted:
        values = part.residual[np.isfinite(part.residual)]
        exact = np.allclose(part.observed, part.predicted, rtol=1e-7, atol=0)
        if len(values) >= _LEAST_TESTED and not exact and np.ptp(values) > 0:
            rows += [
                {"series": part.series, "test": test, "p_value": float(p), "passed": not p <= 0.05}
                for test, p in _p_values(values, with_bias, smoothed).items()
            ]
    return rows


def residual_checks(tests: Sequence[Row], process_noise: bool) -> list[Check]:
    checks = []
    for test, meaning in _MEANING.items():
        if rows := [row for row in tests if row["test"] == test]:
            failed = [row["series"] for row in rows if not row["passed"]]
            advice = f"The residuals of {listed(failed)} {meaning}. {_MEND[test]}"
            if test == "autocorrelation":
                advice += " Try another curve (--curve)." if process_noise else " Compare with --method state-space."
            checks.append(caution(f"residual_{test}", not failed, advice, min(r["p_value"] for r in rows), 0.05))
    return checks


def index_agreement(indices: Sequence[Index]) -> list[Row]:
    """The correlation of the logs of each pair of indices that share five years or more."""
    rows: list[Row] = []
    for first, second in itertools.combinations(indices, 2):
        shared = (first.values > 0) & (second.values > 0)
        logs = np.log([first.values[shared], second.values[shared]])
        if shared.sum() >= 5 and np.ptp(logs, axis=1).all():
            correlation = float(np.corrcoef(logs)[0, 1])
            rows.append(
                {"first": first.name, "second": second.name, "years": int(shared.sum()), "correlation": correlation}
            )
    return rows


def agreement_checks(pairs: Sequence[Row]) -> list[Check]:
    if not pairs:
        return []
    worst = min(pairs, key=lambda pair: pair["correlation"])
    advice = (
        f"The indices {worst['first']} and {worst['second']} move in opposite directions, and the fit "
        "averages them. Fit each alone (--index) to see what each one says."
    )
    return [caution("indices_agree", worst["correlation"] >= 0, advice, worst["correlation"], 0.0)]


def resample(residuals: Array, count: int, block: int, random: np.random.Generator) -> Array:
    """``count`` rows of centred residuals drawn with replacement, in circular blocks."""
    size = len(residuals)
    block = min(block, max(1, size // 2))
    starts = random.integers(size, size=(count, -(-size // block), 1))
    picks = (starts + np.arange(block)).reshape(count, -1)[:, :size]
    return np.asarray((residuals - residuals.mean()).take(picks, mode="wrap"))


def inflation(observations: int, parameters: float, count: int, random: np.random.Generator) -> Array:
    """A factor for each replicate's residuals, as a column.

    Residuals are smaller than the errors, because the fit has used some up, and their own size is only an
    estimate. ``sqrt(n / chi2(n - p))`` mends both; on a linear model it gives Student's intervals.
    """
    return np.sqrt(observations / random.chisquare(max(observations - parameters, 1), size=(count, 1)))

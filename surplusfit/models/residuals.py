"""A fit's residuals, and the tests of whether they look like noise."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._results import Row
from .._values import Array
from ..data.index import Index, Points
from ..messages import message
from ..messages.phrases import sentences, series_words
from .checks import Check, caution
from .p_values import anderson_darling, excess_runs, first_autocovariance, ljung_box, runs, zero_mean

_TESTS = ("bias", "runs", "autocorrelation", "normality")
_SIGNIFICANCE = 0.05
# Our choices: with fewer values than these, a test or a correlation says next to nothing.
_LEAST_TESTED, _LEAST_SHARED_YEARS = 8, 5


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
    is_tested: bool = True  # False where neighbouring residuals are alike even under the right model


def index_residuals(index: Index, points: Points, first_year: int, predicted: Array, residual: Array) -> Residuals:
    times, years = None, first_year + points.rows
    if index.timed:
        times = years + points.fractions
        years = np.floor(times).astype(int)
    return Residuals(index.name, years, points.values, predicted, residual, index.unit, times)


def _finite(part: Residuals) -> Array:
    return part.residual[np.isfinite(part.residual)]


def _p_values(values: Array, with_bias: bool, smoothed: bool) -> dict[str, float]:
    with np.errstate(all="ignore"):
        p_values = {"runs": runs(values), "autocorrelation": ljung_box(values), "normality": anderson_darling(values)}
    if smoothed and values[1:] @ values[:-1] < 0:
        p_values |= {"runs": 1.0, "autocorrelation": 1.0}
    return {"bias": zero_mean(values), **p_values} if with_bias else p_values


def residual_tests(fitted: Sequence[Residuals], with_bias: bool, *, smoothed: bool = False) -> list[Row]:
    """Give a p-value for each test on each series that is long enough, and not fitted exactly.

    Residuals from a ``smoothed`` path alternate even under the right model, so that does not count against them.
    A posterior has the check ``residual_alternation`` for that side.
    """
    rows: list[Row] = []
    for part in fitted:
        values = _finite(part)
        exact = np.allclose(part.observed, part.predicted, rtol=1e-7, atol=0)
        if part.is_tested and len(values) >= _LEAST_TESTED and not exact and np.ptp(values) > 0:
            rows += [
                {"series": part.series, "test": test, "p_value": float(p), "passed": not p <= _SIGNIFICANCE}
                for test, p in _p_values(values, with_bias, smoothed).items()
            ]
    return rows


def residual_checks(tests: Sequence[Row], fitted: Sequence[Residuals], process_noise: bool) -> list[Check]:
    """Make one check of each of the ``tests`` of these residuals, which fails if any series does."""
    checks = []
    for test in _TESTS:
        rows = [row for row in tests if row["test"] == test]
        if not rows:
            continue
        failed_names = {row["series"] for row in rows if not row["passed"]}
        failed = {part.series: _finite(part) for part in fitted if part.series in failed_names}
        advice = _residual_advice(test, failed, process_noise) if failed else ""
        least_p_value = min(row["p_value"] for row in rows)
        checks.append(caution(f"residual_{test}", not failed, advice, least_p_value, _SIGNIFICANCE))
    return checks


def _residual_advice(test: str, failed: Mapping[str, Array], process_noise: bool) -> str:
    if test == "bias":
        return message("fit_data.residuals_biased", series=map(series_words, failed))
    if test == "normality":
        return message("fit_data.residuals_not_normal", series=map(series_words, failed))
    return _runs_advice(failed) if test == "runs" else _autocorrelation_advice(failed, process_noise)


def _runs_advice(failed: Mapping[str, Array]) -> str:
    """Say which series have too few runs, and which too many: the test is two-sided."""
    too_few = [name for name, values in failed.items() if excess_runs(values) < 0]
    too_many = [name for name in failed if name not in too_few]
    advice = []
    if too_few:
        advice.append(message("fit_data.residuals_in_runs", series=map(series_words, too_few)))
    if too_many:
        advice.append(message("fit_data.residuals_alternate", series=map(series_words, too_many)))
    return sentences(*advice)


def _autocorrelation_advice(failed: Mapping[str, Array], process_noise: bool) -> str:
    """Say which series are correlated in which direction. The test has no sign, so that of the first lag decides."""
    positive = [name for name, values in failed.items() if first_autocovariance(values) >= 0]
    negative = [name for name in failed if name not in positive]
    advice = []
    if positive:
        remedy = message("fit_data.try_another_curve" if process_noise else "fit_data.compare_state_space")
        advice.append(message("fit_data.positive_autocorrelation", series=map(series_words, positive), remedy=remedy))
    if negative:
        advice.append(message("fit_data.negative_autocorrelation", series=map(series_words, negative)))
    return sentences(*advice)


def index_agreement(indices: Sequence[Index]) -> list[Row]:
    """Give the correlation of the logs of each pair of indices that share enough years."""
    rows: list[Row] = []
    for first, second in itertools.combinations(indices, 2):
        shared = (first.values > 0) & (second.values > 0)
        years = int(shared.sum())
        logs = np.log([first.values[shared], second.values[shared]])
        if years >= _LEAST_SHARED_YEARS and np.ptp(logs, axis=1).all():
            correlation = float(np.corrcoef(logs)[0, 1])
            rows.append({"first": first.name, "second": second.name, "years": years, "correlation": correlation})
    return rows


def agreement_checks(pairs: Sequence[Row]) -> list[Check]:
    """Check that no two indices are negatively correlated."""
    if not pairs:
        return []
    worst = min(pairs, key=lambda pair: pair["correlation"])

    def advice() -> str:
        return message("fit_data.indices_disagree", first=worst["first"], second=worst["second"])

    return [caution("indices_agree", worst["correlation"] >= 0, advice, worst["correlation"], 0.0)]


def resample(residuals: Array, count: int, block: int, random: np.random.Generator) -> Array:
    """Draw ``count`` rows of centred residuals with replacement, in circular blocks."""
    size = len(residuals)
    block = min(block, max(1, size // 2))
    blocks = math.ceil(size / block)
    starts = random.integers(size, size=(count, blocks, 1))
    picks = (starts + np.arange(block)).reshape(count, -1)[:, :size]
    return np.asarray((residuals - residuals.mean()).take(picks, mode="wrap"))


def inflation(observations: int, parameters: float, count: int, random: np.random.Generator) -> Array:
    """Draw a factor for each replicate's residuals, as a column.

    Residuals are smaller than the errors, because the fit has used some up, and their own size is only an
    estimate. ``sqrt(n / chi2(n - p))`` mends both; on a linear model it gives Student's intervals.
    """
    return np.sqrt(observations / random.chisquare(max(observations - parameters, 1), size=(count, 1)))

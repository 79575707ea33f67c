"""Whether the model could have produced the indices: posterior predictive checks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist

import numpy as np

from ..._results import Row
from ..._values import Array
from ...limits import LEAST_VALUES
from ...messages import message
from ...messages.phrases import series_words
from ..checks import Check, caution
from ..estimates import Draws, thinned
from .posterior import predicted_logs
from .setup import Setup

_PREDICTIVE_DRAWS, _SURPRISING = 400, 0.01
_ALTERNATING = 0.025  # one side of a test at 5%, the level of the other tests of residuals
_MISFITS = {"scatter": "bayesian.more_scatter", "outliers": "bayesian.larger_outliers", "runs": "bayesian.longer_runs"}


def _discrepancies(errors: Array) -> dict[str, Array]:
    """Of standardised errors, with a row a draw. Each grows with a way in which an index can defy the model."""
    squares = np.sum(errors**2, axis=1)
    return {
        "scatter": squares,
        "outliers": np.max(errors**2, axis=1) / squares,
        "runs": np.sum(errors[:, 1:] * errors[:, :-1], axis=1) / squares,
    }


def _standardised_errors(setup: Setup, posterior: Draws) -> Iterator[tuple[str, Array]]:
    """Give the name of each index that is long enough to test, and its errors over their SD, with a row a draw."""
    outline, some = setup.outline, thinned(posterior, _PREDICTIVE_DRAWS)
    for index, logs, known in zip(outline.series, setup.index_logs, setup.known_variances, strict=True):
        if len(logs) >= LEAST_VALUES:
            spread = np.sqrt(known + some.values[outline.name_of("sigma", index)][:, None] ** 2)
            yield index.name, (logs - predicted_logs(outline, some, index)) / spread


def predictive_checks(setup: Setup, posterior: Draws, random: np.random.Generator) -> tuple[Row, ...]:
    """For each index and discrepancy, the share of draws whose simulated data are at least as far off as the real."""
    rows: list[Row] = []
    for series, errors in _standardised_errors(setup, posterior):
        real, simulated = _discrepancies(errors), _discrepancies(random.standard_normal(errors.shape))
        rows += [
            {"series": series, "test": test, "p_value": float(np.mean(simulated[test] >= real[test]))} for test in real
        ]
    return tuple(rows)


def predictive_caution(rows: Sequence[Row]) -> list[Check]:
    if not rows:
        return []
    worst = min(rows, key=lambda row: row["p_value"])
    advice = message(_MISFITS[worst["test"]], series=series_words(worst["series"]))
    return [caution("posterior_predictive", worst["p_value"] >= _SURPRISING, advice, worst["p_value"], _SURPRISING)]


def _p_value_of_alternation(errors: Array) -> float:
    """Give the probability that noise has a lag-one autocorrelation as low as that of the median draw."""
    count = errors.shape[1]
    correlation = float(np.median(_discrepancies(errors)["runs"]))
    sd_under_noise = math.sqrt((count - 1) / (count * (count + 2)))
    return NormalDist(0, sd_under_noise).cdf(correlation)


def alternation_caution(setup: Setup, posterior: Draws) -> list[Check]:
    """Check that no index's errors alternate more than noise does.

    Residuals about the median path alternate even under the right model. The errors of a single draw do not.
    """
    p_values = {series: _p_value_of_alternation(errors) for series, errors in _standardised_errors(setup, posterior)}
    if not p_values:
        return []
    threshold = _ALTERNATING / len(p_values)  # Bonferroni's, so that more indices give no more false warnings
    failed = [series for series, p_value in p_values.items() if p_value < threshold]

    def advice() -> str:
        return message("bayesian.residuals_alternate", series=map(series_words, failed))

    return [caution("residual_alternation", not failed, advice, min(p_values.values()), threshold)]

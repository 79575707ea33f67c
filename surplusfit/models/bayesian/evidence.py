"""What the indices added to the priors, and whether the model could have produced them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..._results import Row
from ..._values import Array, quantiles, tails
from ...messages import message
from ...reference_points import LABELS
from ..checks import Check, caution, index_signal, severe
from ..common_sense import SURELY_BEYOND_NOISE, age_of_indices, more_than_noise
from ..estimates import STATES, Draws, drawn_quantities, thinned
from .posterior import predicted_logs
from .setup import Setup

_COMPARED = ("msy", "b_over_b_msy", "f_over_f_msy", "f_msy", "K", "m", "sigma_biomass", "b_msy")
_JUDGED = ("msy", "b_over_b_msy", "f_over_f_msy")
_ONE_SD = (0.16, 0.84)
LEAST_VALUES = 5
_OLDEST_NOISE = 10  # years. Our own choice: an older index with no trend says nothing of today's stock
# Shares of the prior's spread that the indices take away. Good evidence needs the first on average over the judged
# quantities. The last is about what sampling error alone gives one of them.
_GOOD_GAIN, _MOSTLY_PRIOR, _ANY_GAIN = 0.35, 0.2, 0.1
_CLEAR_SHIFT, _ANY_SHIFT = 0.5, 0.3  # prior standard deviations
_LEAST_PRECISION = 4.0  # the sum of 1/se^2, below which even the indices' mean is uncertain by half
# A ramp is the distance from a threshold at which a statistic is clearly on one side of it. Those of the gains and
# the shift are three or more times the error with which a run of the usual length samples them.
_MEAN_GAIN_RAMP, _GAIN_RAMP, _SHIFT_RAMP = 0.2, 0.2, 0.35
# No seed moves these: a standard deviation of the test against noise, two index values, and twice the precision.
_NOISE_RAMP, _COUNT_RAMP, _LOG_PRECISION_RAMP = 1.0, 2.0, math.log(2)
_BORDERLINE = 0.5  # ramps from a threshold, which is about two sampling errors
_PREDICTIVE_DRAWS, _SURPRISING = 400, 0.01
_ALTERNATING = 0.025  # one side of a test at 5%, the level of the other tests of residuals
_MISFITS = {"scatter": "bayesian.more_scatter", "outliers": "bayesian.larger_outliers", "runs": "bayesian.longer_runs"}


def prior_beside_posterior(prior: Draws, posterior: Draws) -> tuple[Row, ...]:
    """For each quantity that is not fixed: both medians with their 95% limits, and how the spread and centre moved.

    ``gain`` is the share of the prior's spread in logs that is gone, and ``shift`` is in that spread.
    """
    before, after = drawn_quantities(prior), drawn_quantities(posterior)
    rows: list[Row] = []
    for name in _COMPARED:
        shares = (0.5, *tails(0.95), *_ONE_SD)
        (*was, low, high), (*now, new_low, new_high) = (
            quantiles(drawn[name], shares).tolist() for drawn in (before, after)
        )
        if high > low * 1.001:
            spread = math.log(high / low)
            rows.append(
                {
                    "quantity": name,
                    **dict(zip(("prior", "prior_lower", "prior_upper"), was, strict=True)),
                    **dict(zip(("posterior", "posterior_lower", "posterior_upper"), now, strict=True)),
                    "gain": 1 - math.log(new_high / new_low) / spread,
                    "shift": 2 * math.log(now[0] / was[0]) / spread,
                }
            )
    return tuple(rows)


def _moved(row: Row, least_gain: float, least_shift: float) -> bool:
    return bool(row["gain"] >= least_gain or abs(row["shift"]) >= least_shift)


def mostly_prior(rows: Sequence[Row]) -> list[str]:
    """Name the quantities that the indices have hardly narrowed or moved."""
    return [row["quantity"] for row in rows if not _moved(row, _MOSTLY_PRIOR, _CLEAR_SHIFT)]


class Grade(NamedTuple):
    """What the indices added to the priors."""

    word: str  # good, weak or none
    strength: float  # from 0, clearly weak or none, through 0.5 at the threshold, to 1, clearly good
    borderline: bool  # whether another seed, or a small change in the data, could change the word
    checks: list[Check]  # the reasons


def graded(rows: Sequence[Row], setup: Setup) -> Grade:
    """Grade the evidence from the rows of :func:`prior_beside_posterior` and from the indices themselves."""
    judged = [row for row in rows if row["quantity"] in _JUDGED]
    series = setup.outline.series
    precision = float(np.sum(1 / (np.concatenate(setup.known_variances) + 1e-9)))
    count = sum(len(logs) for logs in setup.index_logs)
    few = message("bayesian.few_index_values", count=count, needed=LEAST_VALUES)
    nothing = message("bayesian.no_evidence")
    unmoved = mostly_prior(judged)
    msy_follows_catches = "msy" in unmoved and "recent_f_over_f_msy" in setup.beliefs.printed
    key = "bayesian.mostly_prior_from_catches" if msy_follows_catches else "bayesian.mostly_prior"
    from_priors = message(key, names=[LABELS[name] for name in unmoved], count=len(unmoved))
    varies, contrast = index_signal(series)
    noise = more_than_noise(series)
    must_move = judged if setup.preset.is_frozen else []
    informs = _indices_inform(setup, judged, noise)
    checks = [
        severe("observations", count >= LEAST_VALUES, few, count, LEAST_VALUES),
        varies,
        contrast,
        severe("evidence", precision >= _LEAST_PRECISION and informs, nothing),
        noise,
        caution("mostly_prior", not unmoved, from_priors),
    ]
    above_none = margin_above_none(must_move, count, precision)
    nearly_none = varies.passed and abs(above_none) < _BORDERLINE
    if any(check.severity == "severe" and not check.passed for check in checks):
        return Grade("none", 0.0, nearly_none, checks)
    above_weak = margin_above_weak(judged, noise.value or 0.0)
    strength = min(max((1 + above_weak) / 2, 0.0), 1.0)
    borderline = nearly_none or abs(above_weak) < _BORDERLINE
    return Grade("good" if above_weak >= 0 else "weak", strength, borderline, checks)


def _indices_inform(setup: Setup, judged: Sequence[Row], noise: Check) -> bool:
    """Say whether the indices tell anything of the stock.

    Whether a quantity has moved at all is within sampling error. So that the seed does not decide whether there is a
    status, only the frozen presets ask for that. The default asks the indices themselves.
    """
    if setup.preset.is_frozen:
        return not judged or any(_moved(row, _ANY_GAIN, _ANY_SHIFT) for row in judged)
    is_recent = age_of_indices(setup.outline) <= _OLDEST_NOISE
    return noise.passed or is_recent or any(index.absolute for index in setup.outline.series)


def _margin_of_movement(row: Row, least_gain: float, least_shift: float) -> float:
    """Give how far a quantity is beyond the gain or the shift that it needs. Either one is enough."""
    by_gain = (row["gain"] - least_gain) / _GAIN_RAMP
    by_shift = (abs(row["shift"]) - least_shift) / _SHIFT_RAMP
    return float(max(by_gain, by_shift))


def margin_above_weak(judged: Sequence[Row], beyond_noise: float) -> float:
    """Give how far the evidence is above the threshold of good, in ramps. Its weakest condition decides."""
    mean_gain = float(np.mean([row["gain"] for row in judged])) if judged else 1.0
    statuses = [row for row in judged if row["quantity"] in STATES]
    return min(
        (mean_gain - _GOOD_GAIN) / _MEAN_GAIN_RAMP,
        (beyond_noise - SURELY_BEYOND_NOISE) / _NOISE_RAMP,
        *(_margin_of_movement(row, _MOSTLY_PRIOR, _CLEAR_SHIFT) for row in statuses),
    )


def margin_above_none(judged: Sequence[Row], count: int, precision: float) -> float:
    """Give how far the evidence is above the threshold of weak, in ramps. Its weakest condition decides."""
    by_movement = max((_margin_of_movement(row, _ANY_GAIN, _ANY_SHIFT) for row in judged), default=math.inf)
    by_count = (count - (LEAST_VALUES - 0.5)) / _COUNT_RAMP
    by_precision = math.log(precision / _LEAST_PRECISION) / _LOG_PRECISION_RAMP
    return min(by_movement, by_count, by_precision)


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
    advice = message(_MISFITS[worst["test"]], series=worst["series"])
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
        return message("bayesian.residuals_alternate", series=failed)

    return [caution("residual_alternation", not failed, advice, min(p_values.values()), threshold)]

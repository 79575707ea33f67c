"""What the indices added to the priors, and whether the model could have produced them."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._results import Row
from ..._values import Array, quantiles, tails
from ...messages import message
from ...reference_points import LABELS
from ..checks import Check, caution, index_signal, severe
from ..common_sense import SURELY_BEYOND_NOISE, more_than_noise
from ..estimates import Draws, drawn_quantities, thinned
from .posterior import predicted_logs
from .setup import Setup

_COMPARED = ("msy", "b_over_b_msy", "f_over_f_msy", "f_msy", "K", "m", "sigma_biomass")
_JUDGED = ("msy", "b_over_b_msy", "f_over_f_msy")
_ONE_SD = (0.16, 0.84)
LEAST_VALUES = 5
# Shares of the prior's spread that the indices take away. Good evidence needs the first on average over the judged
# quantities. The last is about what sampling error alone gives one of them.
_GOOD_GAIN, _MOSTLY_PRIOR, _ANY_GAIN = 0.35, 0.2, 0.1
_CLEAR_SHIFT, _ANY_SHIFT = 0.5, 0.3  # prior standard deviations
_LEAST_PRECISION = 4.0  # the sum of 1/se^2, below which even the indices' mean is uncertain by half
_PREDICTIVE_DRAWS, _SURPRISING = 400, 0.01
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


def graded(rows: Sequence[Row], setup: Setup) -> tuple[str, list[Check]]:
    """The grade of the evidence, and the checks that give its reasons."""
    judged = [row for row in rows if row["quantity"] in _JUDGED]
    gain = float(np.mean([row["gain"] for row in judged])) if judged else 1.0
    series = setup.outline.series
    moved = not judged or any(_moved(row, _ANY_GAIN, _ANY_SHIFT) for row in judged)
    precise = bool(np.sum(1 / (np.concatenate(setup.known_variances) + 1e-9)) >= _LEAST_PRECISION)
    count = sum(len(logs) for logs in setup.index_logs)
    few = message("bayesian.few_index_values", count=count, needed=LEAST_VALUES)
    nothing = message("bayesian.no_evidence")
    unmoved = [row["quantity"] for row in judged if not _moved(row, _MOSTLY_PRIOR, _CLEAR_SHIFT)]
    mostly_prior = message("bayesian.mostly_prior", names=[LABELS[name] for name in unmoved], count=len(unmoved))
    noise = more_than_noise(series)
    checks = [
        severe("observations", count >= LEAST_VALUES, few, count, LEAST_VALUES),
        *index_signal(series),
        severe("evidence", precise and moved, nothing),
        noise,
        caution("mostly_prior", not unmoved, mostly_prior),
    ]
    if any(check.severity == "severe" and not check.passed for check in checks):
        return "none", checks
    status_learnt = gain >= _GOOD_GAIN and set(unmoved) <= {"msy"}
    return "good" if status_learnt and (noise.value or 0.0) >= SURELY_BEYOND_NOISE else "weak", checks


def _discrepancies(errors: Array) -> dict[str, Array]:
    """Of standardised errors, with a row a draw. Each grows with a way in which an index can defy the model."""
    squares = np.sum(errors**2, axis=1)
    return {
        "scatter": squares,
        "outliers": np.max(errors**2, axis=1) / squares,
        "runs": np.sum(errors[:, 1:] * errors[:, :-1], axis=1) / squares,
    }


def predictive_checks(setup: Setup, posterior: Draws, random: np.random.Generator) -> tuple[Row, ...]:
    """For each index and discrepancy, the share of draws whose simulated data are at least as far off as the real."""
    outline, some = setup.outline, thinned(posterior, _PREDICTIVE_DRAWS)
    rows: list[Row] = []
    for index, logs, known in zip(outline.series, setup.index_logs, setup.known_variances, strict=True):
        if len(logs) >= LEAST_VALUES:
            spread = np.sqrt(known + some.values[outline.name_of("sigma", index)][:, None] ** 2)
            errors = (logs - predicted_logs(outline, some, index)) / spread
            real, simulated = _discrepancies(errors), _discrepancies(random.standard_normal(errors.shape))
            rows += [
                {"series": index.name, "test": test, "p_value": float(np.mean(simulated[test] >= real[test]))}
                for test in real
            ]
    return tuple(rows)


def predictive_caution(rows: Sequence[Row]) -> list[Check]:
    if not rows:
        return []
    worst = min(rows, key=lambda row: row["p_value"])
    advice = message(_MISFITS[worst["test"]], series=worst["series"])
    return [caution("posterior_predictive", worst["p_value"] >= _SURPRISING, advice, worst["p_value"], _SURPRISING)]

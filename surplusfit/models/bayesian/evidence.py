"""What the data added to the priors, and the grade of evidence that follows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._results import Row
from ..._values import Array, FrozenMap, quantiles, tails
from ...limits import LEAST_VALUES
from ...messages import message
from ...reference_points import LABELS
from ..checks import Check, caution, index_signal, severe
from ..common_sense import SURELY_BEYOND_NOISE, age_of_indices, more_than_noise
from ..estimates import STATES, Draws, drawn_quantities
from ..remedies import Remedy
from .setup import Setup

_COMPARED = ("msy", "b_over_b_msy", "f_over_f_msy", "f_msy", "K", "m", "sigma_biomass", "b_msy")
_JUDGED = ("msy", "b_over_b_msy", "f_over_f_msy")
_KEPT_OF_PRIOR = 200
_ONE_SD = (0.16, 0.84)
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


def prior_quantiles(prior: Draws, names: Sequence[str]) -> FrozenMap[Array]:
    """Keep enough of the prior to draw its densities: evenly spaced quantiles of each quantity."""
    drawn, shares = drawn_quantities(prior), (np.arange(_KEPT_OF_PRIOR) + 0.5) / _KEPT_OF_PRIOR
    return FrozenMap({name: np.quantile(drawn[name], shares) for name in names})


def _moved(row: Row, least_gain: float, least_shift: float) -> bool:
    return bool(row["gain"] >= least_gain or abs(row["shift"]) >= least_shift)


def mostly_prior(rows: Sequence[Row]) -> list[str]:
    """Name the quantities that the data have hardly narrowed or moved."""
    return [row["quantity"] for row in rows if not _moved(row, _MOSTLY_PRIOR, _CLEAR_SHIFT)]


class Grade(NamedTuple):
    """What the data added to the priors."""

    word: str  # good, weak or none
    strength: float  # from 0, clearly weak or none, through 0.5 at the threshold, to 1, clearly good
    borderline: bool  # whether another seed, or a small change in the data, could change the word
    checks: list[Check]  # the reasons


def graded(rows: Sequence[Row], setup: Setup, *, is_in_doubt: bool = False) -> Grade:
    """Grade the evidence from the rows of :func:`prior_beside_posterior` and from the data themselves.

    Data that contradict each other are ``is_in_doubt``, and are weak evidence however narrow the posterior.
    """
    judged = [row for row in rows if row["quantity"] in _JUDGED]
    unmoved = mostly_prior(judged)
    msy_follows_catches = "msy" in unmoved and "recent_f_over_f_msy" in setup.beliefs.printed
    key = "bayesian.mostly_prior_from_catches" if msy_follows_catches else "bayesian.mostly_prior"
    remedy = setup.outline.suggest(Remedy.GROWTH, Remedy.START)
    from_priors = message(key, names=[LABELS[name] for name in unmoved], count=len(unmoved), remedy=remedy)
    found = _signal_with_scale(setup) if setup.further.measures_scale else _signal_of_indices(setup, judged)
    checks = [*found.checks, caution("mostly_prior", not unmoved, from_priors)]
    if any(check.severity == "severe" and not check.passed for check in checks):
        return Grade("none", 0.0, found.is_nearly_none, checks)
    if is_in_doubt:
        return Grade("weak", 0.0, False, checks)
    above_weak = margin_above_weak(judged, found.beyond_noise)
    strength = min(max((1 + above_weak) / 2, 0.0), 1.0)
    borderline = found.is_nearly_none or abs(above_weak) < _BORDERLINE
    return Grade("good" if above_weak >= 0 else "weak", strength, borderline, checks)


class _Signal(NamedTuple):
    """What the data show before any model is fitted."""

    checks: list[Check]
    beyond_noise: float  # in standard deviations
    is_nearly_none: bool


def _signal_of_indices(setup: Setup, judged: Sequence[Row]) -> _Signal:
    series = setup.outline.series
    precision = float(np.sum(1 / (np.concatenate(setup.known_variances) + 1e-9)))
    count = sum(len(logs) for logs in setup.index_logs)
    few = message("bayesian.few_index_values", count=count, needed=LEAST_VALUES)
    varies, contrast = index_signal(series)
    noise = more_than_noise(series)
    informs = _indices_inform(setup, judged, noise)
    checks = [
        severe("observations", count >= LEAST_VALUES, few, count, LEAST_VALUES),
        varies,
        contrast,
        severe("evidence", precision >= _LEAST_PRECISION and informs, message("bayesian.no_evidence")),
        noise,
    ]
    above_none = margin_above_none(judged if setup.preset.is_frozen else [], count, precision)
    return _Signal(checks, noise.value or 0.0, varies.passed and abs(above_none) < _BORDERLINE)


def _signal_with_scale(setup: Setup) -> _Signal:
    """One survey or one Z tells something of the stock, so there is a status unless an index is constant.

    But a few values cannot check each other, so good evidence needs as many as an index does.
    """
    series = zip(setup.outline.series, setup.index_logs, strict=True)
    long_enough = [index for index, logs in series if len(logs) >= LEAST_VALUES]
    checks = [*index_signal(long_enough), more_than_noise(long_enough)] if long_enough else []
    problem = setup.posterior.problem
    is_enough = len(problem.year) + len(problem.rates) >= LEAST_VALUES
    return _Signal(checks, math.inf if is_enough else 0.0, False)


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

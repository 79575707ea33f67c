"""Likelihood profiles, which show when the data set no limit on one side."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._results import TableResult, rows_of
from .._values import any_spelling_of, keyword, probability, quantiles, tails
from ..errors import DataError, FitError
from ..messages import message
from ..models.estimates import Draws, Profiler, drawn_quantities
from ..models.fit import Fit, need_a_fit
from ..reference_points import LABELS

# The search for a limit works in logs. Its settings are our own choices.
_FARTHEST = math.log(1000)  # a limit that is more than a factor of 1000 from the estimate counts as absent
_ASSUMED_LOG_ERROR = 0.2  # for a quantity that has no standard error
_SMALLEST_FIRST_STEP, _LARGEST_FIRST_STEP = 1e-3, 0.1
_STEP_GROWTH = 1.25
_BISECTION_STEPS = 10
_REACHED_WITHIN = 0.01  # a refit that ends further than this from the value wanted was stopped by a bound
# A marginal posterior is drawn on a grid that spans these quantiles, and at least its interval.
_GRID_QUANTILES, _GRID_POINTS = (0.002, 0.998), 101
_FIXED_BELOW = 1e-4  # the standard deviation of the log of a quantity that does not vary


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Profile(TableResult):
    """The result of :func:`profile`.

    Its ``table`` has each ``value`` that was tried, and its ``deviance``. For a posterior it has the ``density`` in
    logs too.

    Attributes
    ----------
    estimate : float
        The estimate.
    lower, upper : float or None
        The limits. Each is None if the interval is open at that end.
    open_ended : bool
        Whether either end is open.
    kind : str
        ``"likelihood"`` or ``"posterior"``.
    """

    quantity: str
    estimate: float
    lower: float | None
    upper: float | None
    open_ended: bool
    level: float
    threshold: float
    kind: str = "likelihood"


def profile(fit: Fit, quantity: str = "msy", *, level: float = 0.95) -> Profile:
    """Give the likelihood profile of one quantity, and its interval.

    The limits lie where the deviance reaches ``n ln(1 + F/(n-p))``, which is the value of the F test. A Bayesian fit
    gives the marginal posterior instead.

    Parameters
    ----------
    fit : Fit
        An observation-error or Bayesian fit.
    quantity : str, default "msy"
        ``"msy"``, ``"r"``, ``"K"``, ``"B0"``, ``"m"``, ``"initial_depletion"`` or the final ``"depletion"``. For a
        Bayesian fit, it may be any column of ``fit.posterior``.
    level : float, default 0.95
        The level of the intervals.

    Returns
    -------
    Profile
        The deviance at each value, and the limits.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> sf.profile(fit, "msy").open_ended
    False
    """
    from scipy import stats

    need_a_fit(fit, "profile")
    if posterior := fit.estimates.posterior:
        return _marginal(fit, posterior, quantity, level)
    quantity = next((name for name in fit.values if keyword(name) == keyword(quantity)), quantity)
    profiler = fit.model.profiler(fit.estimates, quantity)
    spare = profiler.spare_observations
    critical_f = stats.f.ppf(probability("level", level), 1, spare)
    threshold = profiler.observations * math.log1p(critical_f / spare)
    points = {profiler.estimate: 0.0}
    log_error = fit.estimates.log_errors.get(quantity, _ASSUMED_LOG_ERROR)
    first_step = min(max(log_error / 3, _SMALLEST_FIRST_STEP), _LARGEST_FIRST_STEP)
    lower = _limit(profiler, -first_step, threshold, points)
    upper = _limit(profiler, first_step, threshold, points)
    label, open_sides = LABELS.get(quantity, quantity), []
    if lower is None:
        open_sides.append(message("refits.no_lower_limit", quantity=label))
    if upper is None:
        open_sides.append(message("refits.no_upper_limit", quantity=label))
    return Profile(
        _rows=tuple({"value": value, "deviance": points[value]} for value in sorted(points)),
        notes=(*fit.estimates.warning, *open_sides),
        quantity=quantity,
        estimate=profiler.estimate,
        lower=lower,
        upper=upper,
        open_ended=bool(open_sides),
        level=level,
        threshold=threshold,
    )


def _marginal(fit: Fit, posterior: Draws, quantity: str, level: float) -> Profile:
    from scipy import stats

    quantities = drawn_quantities(posterior)
    quantities["initial_depletion"] = quantities["B0"] / quantities["K"]
    quantity = any_spelling_of("The profiled quantity", quantity, quantities)
    drawn = quantities[quantity]
    if not np.all(drawn > 0) or np.std(np.log(drawn)) < _FIXED_BELOW:
        raise DataError(f"{quantity} is fixed in this fit, or is not above zero in every draw, so it has no profile.")
    estimate, lower, upper = quantiles(drawn, (0.5, *tails(level))).tolist()
    low, high = np.quantile(drawn, _GRID_QUANTILES)
    grid = np.linspace(math.log(min(lower, low)), math.log(max(upper, high)), _GRID_POINTS)
    density = stats.gaussian_kde(np.log(drawn))(grid)
    deviance = 2 * np.log(density.max() / np.maximum(density, 1e-300))
    return Profile(
        _rows=rows_of({"value": np.exp(grid), "deviance": deviance, "density": density}),
        notes=fit.estimates.warning,
        quantity=quantity,
        estimate=estimate,
        lower=lower,
        upper=upper,
        open_ended=False,
        level=level,
        threshold=float(stats.chi2.ppf(level, 1)),
        kind="posterior",
    )


def _limit(profiler: Profiler, step: float, threshold: float, points: dict[float, float]) -> float | None:
    """Walk outward in logs until the deviance passes the threshold, then close in on the crossing."""

    def deviance_at(offset: float) -> float:
        """Give the deviance at this offset, or NaN where bounds and not the data keep the fit from going there."""
        wanted = profiler.estimate * math.exp(offset)
        try:
            reached, deviance = profiler.at(wanted)
        except FitError:
            return math.inf
        if math.isnan(reached):
            return math.nan
        points[reached] = deviance
        if deviance > threshold or abs(math.log(reached / wanted)) < _REACHED_WITHIN:
            return deviance
        return math.nan

    inside, offset = 0.0, step
    deviance = deviance_at(offset)
    while deviance <= threshold:
        if abs(offset) > _FARTHEST:
            return None
        step *= _STEP_GROWTH
        inside, offset = offset, offset + step
        deviance = deviance_at(offset)
    for _ in range(_BISECTION_STEPS):
        middle = (inside + offset) / 2
        at_middle = deviance_at(middle)
        if at_middle <= threshold:
            inside = middle
        else:
            offset, deviance = middle, at_middle
    return None if math.isnan(deviance) else profiler.estimate * math.exp((inside + offset) / 2)

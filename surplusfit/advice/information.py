"""What a measurement that has not been made would be worth, read from the posterior alone.

Each possible result weights the draws by its likelihood. The intervals and the advice that follow are averaged over
the results that the posterior expects.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._results import Row, TableResult
from .._values import Array, generator, quantiles, tails
from ..analysis.evidence import need_pieces
from ..analysis.uncertainty import Bootstrap
from ..limits import USUAL_LEVEL
from ..models.estimates import STATES, Measurement, drawn_quantities
from ..models.fit import Fit, need_a_fit
from .cautions import catch_by_uncertainty
from .futures import COLLAPSED_BELOW, Futures, Interim, constant_scenario
from .management import why_no_advice
from .precautionary import Belief, log_spread
from .rules import HockeyStick, Policy

_MORE_YEARS = 5
_WIDTHS = ("f_over_f_msy_width", "b_over_b_msy_width")
_RESULTS, _RESAMPLED = 24, 1000  # of each measurement, and the draws that stand for the posterior after each


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ValueOfInformation(TableResult):
    """The result of :func:`value_of_information`.

    Its ``table`` has a row for each measurement, with the most useful first. ``f_over_f_msy_width`` and
    ``b_over_b_msy_width`` are the upper 95% limit over the lower, as expected after the measurement. ``narrowing`` is
    the share of that width, in logs, that it would remove. ``advice`` is the mean catch that would be advised, and
    ``advice_change`` is its change as a share of today's. Any one result may lower the advice.

    Attributes
    ----------
    now : dict
        Today's widths and advice.
    judged : str
        The ratio to which ``narrowing`` refers: F/Fmsy, or B/Bmsy if the last catch was zero.
    """

    now: Row
    judged: str
    unit: str
    _index = "measurement"


def value_of_information(
    fit: Fit,
    *,
    rule: str | HockeyStick = "ices",
    max_change: float | None = None,
    interim_catch: float | None = None,
    advice_year: int | None = None,
    seed: int | None = None,
) -> ValueOfInformation:
    """Predict how far one more measurement would narrow the status, and raise the precautionary advice.

    The measurements are a ``survey_biomass`` and a ``total_mortality`` for the last year, a better
    ``natural_mortality``, and five more years of the ``index`` at the same catch. Each is judged by what it would tell
    of the stock in the last year.

    Parameters
    ----------
    fit : Fit
        A Bayesian fit with the default priors.
    rule : str or HockeyStick, default "ices"
        The harvest control rule: ``"ices"``, ``"hockey-stick"``, ``"f-msy"`` or a :class:`HockeyStick`.
    max_change : float, optional
        The largest share by which the rule's catch may change in a year.
    interim_catch : float, optional
        The catch of each year before the advice year. Without it, the last F continues until then.
    advice_year : int, optional
        The first managed year. By default, it follows the data, or one interim year if you give its catch.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    ValueOfInformation
        The expected effect of each measurement.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.BayesianModel("arabian_shrimp").fit()
    >>> len(sf.value_of_information(fit).table)
    4
    """
    need_a_fit(fit, "value_of_information")
    need_pieces(fit, "value_of_information")
    return information_from(fit, None, Policy.checked(rule, max_change), Interim(interim_catch, advice_year), seed)


def information_from(
    fit: Fit, intervals: Bootstrap | None, policy: Policy, interim: Interim, seed: int | None
) -> ValueOfInformation:
    """Do the work of :func:`value_of_information`. ``intervals`` are reused if they hold the whole posterior."""
    posterior, random = fit.estimates.posterior, generator(seed)
    assert posterior is not None
    is_whole = intervals is not None and intervals.replicates == len(posterior)
    futures = Futures(fit, _MORE_YEARS, interim, None, intervals if is_whole else None, seed)
    later = futures.run(constant_scenario(float(fit.history.catch[-1]), is_catch=True)).biomass[:, :_MORE_YEARS]
    later = np.maximum(later, COLLAPSED_BELOW * futures.values["K"][:, None])
    now = _outcome(futures, policy, np.arange(len(posterior))[:, None])
    judged = "f_over_f_msy" if math.isfinite(now["f_over_f_msy_width"]) else "b_over_b_msy"
    rows: list[Row] = []
    for measurement in fit.model.measurements(futures.intervals.draws, later, random):
        after = _outcome(futures, policy, _draws_after(measurement, random))
        # On average a measurement cannot widen an interval, so any such result is sampling error.
        after |= {width: min(after[width], now[width]) for width in _WIDTHS}
        narrowing = math.log(now[f"{judged}_width"] / after[f"{judged}_width"]) / max(
            math.log(now[f"{judged}_width"]), 1e-9
        )
        change = after["advice"] / now["advice"] - 1 if now["advice"] else math.nan
        about: Row = {"measurement": measurement.name, "description": measurement.words}
        rows.append({**about, "narrowing": narrowing, **after, "advice_change": change})
    rows.sort(key=lambda row: -row["narrowing"])
    unit = fit.history.catch_unit
    return ValueOfInformation(_rows=tuple(rows), now=now, judged=judged, unit=unit, notes=fit.estimates.warning)


def _draws_after(measurement: Measurement, random: np.random.Generator) -> Array:
    """Give the numbers of the draws that stand for the posterior, with a column for each of some possible results."""
    expected, errors = measurement.expected, measurement.errors
    count = len(expected)
    simulated = expected + errors * random.standard_normal(expected.shape)
    evenly_spread = np.argsort(simulated[:, 0])[(2 * np.arange(_RESULTS) + 1) * count // (2 * _RESULTS)]
    distances = (simulated[evenly_spread, None] - expected) / errors
    log_weights = -0.5 * np.sum(distances**2, axis=2) - np.log(errors).sum(axis=1)
    cumulative = np.exp(log_weights - log_weights.max(axis=1, keepdims=True)).cumsum(axis=1)
    shares = (np.arange(_RESAMPLED) + 0.5) / _RESAMPLED
    return np.column_stack([np.searchsorted(weights, shares * weights[-1]) for weights in cumulative])


def _outcome(futures: Futures, policy: Policy, picks: Array) -> dict[str, float]:
    """Give the widths and the advice, averaged over the posteriors in the columns of ``picks``."""
    drawn, found = drawn_quantities(futures.intervals.draws), {}
    for name in reversed(STATES):
        lower, upper = quantiles(drawn[name][picks], tails(USUAL_LEVEL))
        found[f"{name}_width"] = math.exp(np.mean(np.log(upper / lower))) if lower.all() else math.nan
    return {**found, "advice": math.nan if why_no_advice(futures.intervals) else _mean_advice(futures, policy, picks)}


def _mean_advice(futures: Futures, policy: Policy, picks: Array) -> float:
    opening, advised = futures.start, []
    sizes, at_f_msy = (opening.biomass / futures.b_msy)[picks], futures.catches_at(futures.f_msy, opening)[picks]
    beliefs = map(Belief, quantiles(sizes, [0.5])[0], log_spread(sizes))
    percentiles = quantiles(at_f_msy, [policy.precautionary_percentile / 100])[0]
    for belief, percentile in zip(beliefs, percentiles, strict=True):
        of_rule = policy.share_of_f_msy(belief.b_over_b_msy) * percentile
        catch = catch_by_uncertainty(of_rule, belief, futures, policy, opening)
        advised.append(policy.capped(catch, opening.last_catch, belief.b_over_b_msy))
    return float(np.mean(advised))

"""The catch that a harvest rule sets by itself, with no precaution of ours and no limit on change."""

from __future__ import annotations

import math
from statistics import NormalDist

import numpy as np

from ..messages import Message, message
from ..models.estimates import Forecast
from .futures import Futures, Opening
from .rules import HockeyStick, Policy, describe_rule


def _forecast_for(futures: Futures, opening: Opening) -> Forecast | None:
    """Give the model's own forecast, if it has one. It covers only the first managed year."""
    return futures.forecast if opening.managed_years == 0 else None


def _over_median(futures: Futures, state: int, percentile: float) -> float:
    """Give a percentile of B/Bmsy (state 0) or of F/Fmsy (state 1) over its median, as management starts."""
    if percentile == 50:
        return 1.0
    if futures.forecast:
        return math.exp(NormalDist().inv_cdf(percentile / 100) * futures.forecast.errors_at_start()[state])
    # After a closed year, F is zero in every replicate. Fmsy is then the only uncertain part of the ratio.
    last_f = futures.last_f if futures.last_f.any() else 1.0
    ratios = (futures.start.biomass / futures.b_msy, last_f / futures.f_msy)[state]
    median, at_percentile = np.percentile(ratios, [50, percentile])
    return float(at_percentile / median) if median > 0 else 1.0


def b_over_b_msy_for_rule(futures: Futures, rule: HockeyStick, opening: Opening) -> float:
    """Give the B/Bmsy to which the rule is applied."""
    forecast = _forecast_for(futures, opening)
    estimate = forecast.b_over_b_msy if forecast else opening.b_over_b_msy
    return estimate * _over_median(futures, 0, rule.biomass_percentile)


def rule_catch(futures: Futures, policy: Policy, opening: Opening, percentile: float | None = None) -> float:
    """Give the catch that the rule sets before any limit is applied, at its own percentile or another."""
    rule = policy.rule
    percentile = percentile or rule.percentile
    f_over_f_msy = policy.share_of_f_msy(b_over_b_msy_for_rule(futures, rule, opening))
    f_over_f_msy /= _over_median(futures, 1, 100 - rule.f_percentile)
    if forecast := _forecast_for(futures, opening):
        return forecast.catch(f_over_f_msy * forecast.to_f_msy, percentile / 100)
    catches = futures.catches_at(f_over_f_msy * futures.f_msy, opening)
    return float(np.percentile(catches, percentile))


def catch_at_f(futures: Futures, f: float) -> float:
    """Give the likeliest catch of the first managed year at an F, per year."""
    if futures.forecast:
        return futures.forecast.catch(f / futures.forecast.f)
    return float(np.median(futures.catches_at(f, futures.start)))


def plain_catch(futures: Futures, rule: HockeyStick) -> float:
    """Give a rule's catch for the first managed year, which is no more than the estimated biomass."""
    return min(rule_catch(futures, Policy(rule), futures.start), futures.start.estimated_biomass)


def describe_plain_rule(futures: Futures, rule: HockeyStick) -> Message:
    """Say how a rule sets the catch for this fit."""
    key = "management.policy_forecast" if futures.forecast else "management.policy"
    return message(key, rule=describe_rule(rule), percentile=rule.percentile)

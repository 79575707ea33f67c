"""The catch that a harvest rule sets by itself, with no precaution of ours and no limit on change."""

from __future__ import annotations

import numpy as np

from ..messages import Message, message
from ..models.estimates import Forecast
from .futures import Futures, Opening
from .rules import HockeyStick, Policy, describe_rule


def _forecast_for(futures: Futures, opening: Opening) -> Forecast | None:
    """Give the model's own forecast, if it has one. It covers only the first managed year."""
    return futures.forecast if opening.managed_years == 0 else None


def b_over_b_msy_for_rule(futures: Futures, opening: Opening) -> float:
    """Give the B/Bmsy to which the rule is applied."""
    forecast = _forecast_for(futures, opening)
    return forecast.b_over_b_msy if forecast else opening.b_over_b_msy


def rule_catch(futures: Futures, policy: Policy, opening: Opening, percentile: float | None = None) -> float:
    """Give the catch that the rule sets before any limit is applied, at its own percentile or another."""
    percentile = percentile or policy.rule.percentile
    f_over_f_msy = policy.share_of_f_msy(b_over_b_msy_for_rule(futures, opening))
    if forecast := _forecast_for(futures, opening):
        return forecast.catch(f_over_f_msy * forecast.to_f_msy, percentile / 100)
    catches = futures.catches_at(f_over_f_msy * futures.f_msy, opening)
    return float(np.percentile(catches, percentile))


def plain_catch(futures: Futures, rule: HockeyStick) -> float:
    """Give a rule's catch for the first managed year, which is no more than the estimated biomass."""
    return min(rule_catch(futures, Policy(rule), futures.start), futures.start.estimated_biomass)


def describe_plain_rule(futures: Futures, rule: HockeyStick) -> Message:
    """Say how a rule sets the catch for this fit."""
    key = "management.policy_forecast" if futures.forecast else "management.policy"
    return message(key, rule=describe_rule(rule), percentile=rule.percentile)

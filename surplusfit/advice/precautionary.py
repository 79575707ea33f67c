"""The precautionary rule: a harvest rule's catch, reduced by as much as the posterior is uncertain.

Every step is continuous, and none is steep, so that neither a small change in the data nor the sampler's own error
moves the advice far. The constants are our own choices. docs/advice.md gives the formula.
"""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from .._values import Array, medians, result

# The probability of being below a threshold that calls for no precaution. ICES accepts the same risk for Blim.
ACCEPTED_RISK = 0.05
# The rise over recent catches that a healthy stock is allowed, however vague its posterior.
MODEST_RISE = 0.2
# The spread of the log catch at Fmsy at which half of any further rise, in logs, is allowed.
HALF_TRUSTED_SPREAD = 0.35
# How fast that share falls with the spread. It is 94% at half of that spread, and 6% at twice it.
TRUST_EXPONENT = 4
# Recent catches count as at least this share of the mean catch, so that a long closure can end.
REOPENING_SHARE = 0.05
RECENT_YEARS = 3
# A draw counts as at most this factor from the median. The few that lie further add much sampling error to a spread,
# and a collapsed stock has no logarithm.
_FARTHEST_DRAW = 4.0

_SAFE_DISTANCE = NormalDist().inv_cdf(1 - ACCEPTED_RISK)


class Belief(NamedTuple):
    """What is known of the stock as a year opens. The spreads are those of logs."""

    b_over_b_msy: float
    biomass_spread: float  # of B/Bmsy
    catch_spread: float  # of the catch at Fmsy


def log_spread(draws: Array) -> Any:
    """Give the standard deviation of the logs along the first axis, with the farthest draws brought nearer."""
    median = medians(draws)
    ratios = np.clip(draws / np.where(median > 0, median, 1.0), 1 / _FARTHEST_DRAW, _FARTHEST_DRAW)
    return result(np.where(median > 0, np.std(np.log(ratios), axis=0), math.log(_FARTHEST_DRAW)))


def safety(belief: Belief, threshold: float) -> float:
    """Give 0 where B/Bmsy is as probably below the threshold as above, rising to 1 where that risk is accepted."""
    if belief.b_over_b_msy <= threshold:
        return 0.0
    distance = math.log(belief.b_over_b_msy / threshold)
    safe_distance = _SAFE_DISTANCE * belief.biomass_spread
    return 1.0 if distance >= safe_distance else distance / safe_distance


def recent_catch(catches: Array, last_catch: float) -> float:
    """Give the catch from which a rise is counted. ``catches`` are those of the data."""
    return max(last_catch, float(catches[-RECENT_YEARS:].mean()), REOPENING_SHARE * float(catches.mean()))


def _supported_catch(rule_catch: float, recent: float, catch_spread: float) -> float:
    """Allow a modest rise, and as much of the rest as the precision of the catch supports."""
    modest = (1 + MODEST_RISE) * recent
    if rule_catch <= modest:
        return rule_catch
    trust = 1 / (1 + (catch_spread / HALF_TRUSTED_SPREAD) ** TRUST_EXPONENT)
    return float(modest * (rule_catch / modest) ** trust)


def steepness(b_over_b_msy: float, *, trigger: float, limit: float) -> float:
    """Give the slope of the log of the advice in the log of B/Bmsy, which grows without bound toward the limit."""
    of_rule = 2.0 if b_over_b_msy < trigger else 1.0  # below the trigger, both F and the biomass fall
    of_safety = 1 / math.log(b_over_b_msy / limit)
    return of_rule + of_safety


def precautionary_catch(
    rule_catch: float, belief: Belief, *, last_catch: float, recent: float, trigger: float, limit: float
) -> float:
    """Limit the rise in a rule's catch, and then reduce the catch as the stock nears the limit.

    There is no rise at or below the trigger, and no catch at or below the limit.
    """
    catch = _supported_catch(rule_catch, recent, belief.catch_spread)
    if catch > last_catch:
        # The square makes the rise begin slowly, where it would otherwise be large beside a small last catch.
        catch = last_catch + safety(belief, trigger) ** 2 * (catch - last_catch)
    return min(catch, rule_catch) * safety(belief, limit)

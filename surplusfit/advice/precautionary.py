"""The precautionary rule: a harvest rule's catch, reduced by as much as the posterior is uncertain.

Every step is continuous, so that a small change in the data makes no jump in the advice.
Its two constants were chosen in a closed loop (tests/benchmarks/closed_loop.py). The manual gives the formula.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .._values import Array, medians, result

# The stock is safe from a threshold once it is so many standard deviations above it: its whole 95% interval is.
_SAFE_DISTANCE = 1.96
_LARGEST_RISE = 2.0  # as a multiple of the last catch
# A draw counts as at most this factor from the median. The few that lie further add much sampling error to a spread,
# and a collapsed stock has no logarithm.
_FARTHEST_DRAW = 4.0


class Belief(NamedTuple):
    """What is known of B/Bmsy as a year opens."""

    b_over_b_msy: float  # the median
    spread: float  # the standard deviation of its log


def log_spread(draws: Array) -> Any:
    """Give the standard deviation of the logs along the first axis, with the farthest draws brought nearer."""
    median = medians(draws)
    ratios = np.clip(draws / np.where(median > 0, median, 1.0), 1 / _FARTHEST_DRAW, _FARTHEST_DRAW)
    return result(np.where(median > 0, np.std(np.log(ratios), axis=0), math.log(_FARTHEST_DRAW)))


def safety(belief: Belief, threshold: float) -> float:
    """Give 0 where B/Bmsy is as probably below the threshold as above, rising to 1 where it is safely above."""
    if belief.b_over_b_msy <= threshold:
        return 0.0
    distance = math.log(belief.b_over_b_msy / threshold)
    safe_distance = _SAFE_DISTANCE * belief.spread
    return 1.0 if distance >= safe_distance else distance / safe_distance


def highest_catch(catches: Array, last_catch: float) -> float:
    """Give the most that is advised, however large the stock seems. The mean of the data lets a closure end."""
    return max(_LARGEST_RISE * last_catch, float(catches.mean()))


def steepness(b_over_b_msy: float, *, trigger: float, limit: float) -> float:
    """Give the slope of the log of the advice in the log of B/Bmsy, which grows without bound toward the limit."""
    of_rule = 2.0 if b_over_b_msy < trigger else 1.0  # below the trigger, both F and the biomass fall
    of_safety = 1 / math.log(b_over_b_msy / limit)
    return of_rule + of_safety


def precautionary_catch(
    rule_catch: float, belief: Belief, *, last_catch: float, highest: float, trigger: float, limit: float
) -> float:
    """Reduce a rule's catch as the stock nears the limit, and hold back a rise as it nears the trigger.

    There is no rise at or below the trigger, and no catch at or below the limit.
    """
    catch = min(safety(belief, limit) * rule_catch, highest)
    if catch <= last_catch:
        return catch
    return last_catch + safety(belief, trigger) * (catch - last_catch)

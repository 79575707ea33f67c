"""What the default priors take from a catch history, and how a line of coefficients turns that into a prior."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from ..._values import Z95, Array
from ...messages import message
from ...resilience import RESILIENCE, resilience_class
from ..priors import Prior, log_prior
from .beliefs import DescribedPrior, Term, range_words

RECENT_YEARS = 3
_YEARS_OF_MEAN = 5
_SMALL = 0.02  # of the largest five-year mean: a catch below this counts as this
# The mean of each feature over the assessed stocks, so that a line's centre is that of a usual stock.
_USUAL = {"first": -1.3, "recent": -0.9, "mean": -0.74, "class": -2.0}
STUDENT_95 = 2.776  # half the width of the 95% interval of Student's t with four degrees of freedom

# The spread of a quantity's log, and the slope of its centre on each feature. The feature "centre" is 1.
Line: TypeAlias = Mapping[str, float]


def largest_mean(catch: Array) -> float:
    """Give the largest mean catch over five years."""
    years = min(_YEARS_OF_MEAN, len(catch))
    return float(np.convolve(catch, np.ones(years) / years, "valid").max())


def recent_shares(catch: Array) -> Array:
    """Give equal shares to the last years with a catch. A closure is a decision, and says little of the stock."""
    shares = np.zeros(len(catch))
    recent = np.flatnonzero(catch)[-RECENT_YEARS:]
    shares[recent] = 1 / len(recent)
    return shares


def features_of(catch: Array, resilience: str | None = None) -> dict[str, float]:
    """Give the logs of the first, the recent and the mean catch over the largest mean, each less its usual value.

    The feature "class" is the log of the middle Fmsy of a class of resilience.
    """
    relative = catch / largest_mean(catch)
    logs = {
        "first": math.log(_SMALL + relative[:RECENT_YEARS].mean()),
        "recent": math.log(_SMALL + recent_shares(catch) @ relative),
        "mean": math.log(relative[catch > 0].mean()),
    }
    if resilience is not None:
        lowest_r, highest_r = RESILIENCE[resilience_class(resilience)]
        logs["class"] = math.log(math.sqrt(lowest_r * highest_r) / 2)
    return {"centre": 1.0, **{name: value - _USUAL[name] for name, value in logs.items()}}


def centre_of(line: Line, features: Mapping[str, float]) -> float:
    return sum(slope * features[feature] for feature, slope in line.items() if feature != "spread")


def heavy_tailed(term: Term) -> Prior:
    """Describe a Student's t prior that comes from the catches."""
    nearest = log_prior(term.centre, term.spread * STUDENT_95 / Z95)
    words = message("priors.from_catches", range=range_words(term.centre, STUDENT_95 * term.spread))
    return DescribedPrior(median=nearest.median, cv=nearest.cv, description=words)

"""Whether two pieces of evidence contradict each other.

One piece, with the catches, predicts the level and the trend of another. A joint fit of two that are far apart
would settle between them with a narrow interval, where neither puts the stock.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import combinations
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..._values import Array
from ...messages import message
from ...messages.phrases import sentences
from ..checks import Check, caution
from ..estimates import Draws
from ..evidence_names import INDEX, KNOWN_STATUS, SURVEY, piece_words
from .measurements import Gap, gaps_of, mortality_of
from .setup import Setup

# The one-sided probabilities below which two pieces conflict, shared among all the pairs. An index alone tends to
# overstate the biomass of a heavily fished stock, and to doubt bad news is the more dangerous error. So a piece
# that shows a smaller stock than the index does must be further off than one that shows a larger stock.
_LARGER_THAN_INDEX, _SMALLER_THAN_INDEX, _BETWEEN_OTHERS = 0.025, 0.002, 0.015
_OF_TREND = 0.002  # strict, since errors often run in spells and so look like a trend
_RAMP = 0.4  # standard deviations. The allowance for a conflict begins so far before it is named, and grows evenly
_LEAST_SPREAD = 0.15  # a piece that weights draws counts as no more precise than this, lest too few be left
_FARTHEST = 1e-9  # the least probability that is turned into a distance


class Conflict(NamedTuple):
    """The two pieces that agree least. ``second`` is ``ratio`` times what ``first`` predicts.

    There is no ratio where they differ in trend.
    """

    first: str
    second: str
    ratio: float | None
    distance: float  # in standard deviations
    threshold: float

    @property
    def is_named(self) -> bool:
        return self.distance > self.threshold

    @property
    def share(self) -> float:
        """The share of the allowance that is made for it. It is continuous in the data, and so is the advice."""
        return min(max(1 + (self.distance - self.threshold) / _RAMP, 0.0), 1.0)

    def check(self) -> Check:
        return caution("evidence_agrees", not self.is_named, self._advice, self.distance, self.threshold)

    def _advice(self) -> str:
        names = {"first": piece_words(self.first), "second": piece_words(self.second)}
        if self.ratio is None:
            return message("further.conflict_in_trend", **names)
        if self.second == KNOWN_STATUS:
            return sentences(message("further.conflict", **names), message("further.check_status"))
        key = "further.conflict_in_biomass" if self.second == SURVEY else "further.conflict_in_mortality"
        if SURVEY not in (self.first, self.second):
            remedy = "further.check_mortality"
        else:  # a survey that is too low gives a lower biomass than the index, and a higher mortality than Z
            remedy = "further.survey_too_low" if self.ratio < 1 else "further.survey_too_high"
        return sentences(message(key, ratio=self.ratio, **names), message(remedy))


def worst_conflict(setup: Setup, prior: Draws | None, by_index: Draws | None, random: np.random.Generator) -> Conflict:
    """Compare each pair of pieces. ``prior`` rests on the catches alone, and ``by_index`` on the indices too."""
    pairs = list(combinations(setup.pieces, 2))
    found: list[Conflict] = []
    for first, second in pairs:
        draws = by_index if first == INDEX else prior
        assert draws is not None
        natural_mortality = mortality_of(setup, draws, random)
        weights = None if first == INDEX else _weights(gaps_of(first, setup, draws, natural_mortality))
        for gap in gaps_of(second, setup, draws, natural_mortality):
            found.append(_compared(first, second, gap, weights, len(pairs)))
    return max(found, key=lambda conflict: conflict.distance - conflict.threshold)


def _weights(gaps: Iterable[Gap]) -> Array:
    """Weight the draws by how well they agree with a piece."""
    log_weights = -0.5 * np.sum([(gap.logs / max(gap.spread, _LEAST_SPREAD)) ** 2 for gap in gaps], axis=0)
    return np.asarray(np.exp(log_weights - log_weights.max()))


def _compared(first: str, second: str, gap: Gap, weights: Array | None, pairs: int) -> Conflict:
    """Find how unlikely the level or the trend of one series is, under draws that stand for the first piece."""
    below_observed = float(np.average(ndtr(gap.logs / gap.spread), weights=weights))
    probability = max(min(below_observed, 1 - below_observed), _FARTHEST)
    shows_larger_stock = (below_observed > 0.5) == gap.rises_with_biomass
    against_index = _LARGER_THAN_INDEX if shows_larger_stock else _SMALLER_THAN_INDEX
    of_level = against_index if first == INDEX else _BETWEEN_OTHERS
    significance = (_OF_TREND if gap.is_of_trend else of_level) / pairs
    distance, threshold = (-NormalDist().inv_cdf(tail) for tail in (probability, significance))
    ratio = None if gap.is_of_trend else math.exp(np.average(gap.logs, weights=weights))
    return Conflict(first, second, ratio, distance, threshold)

"""ICES's rules for an index, as procedures on a history."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..data.history import History
from ..data.index import Index, rows_seen
from ..datapoor import LifeHistory, index_rules
from ..datapoor.index_rules import FASTEST_GROWTH_FOR_RFB, LEAST_INDEX_VALUES
from ..errors import DataError, attempt
from ..messages import message
from ..models.common_sense import OLDEST_INDEX
from .procedures import Procedure
from .rules import RECENT_YEARS

INDEX_RULES = ("rfb", "rb", "chr")


def leading_index(history: History) -> Index:
    """Choose the longest index that is up to date."""
    seen = {index: rows_seen(index) for index in history.abundance}
    current = [
        index
        for index, rows in seen.items()
        if len(rows) >= LEAST_INDEX_VALUES and len(history) - 1 - rows[-1] <= OLDEST_INDEX
    ]
    if not current:
        raise DataError(message("procedures.needs_index", values=LEAST_INDEX_VALUES))
    return max(current, key=lambda index: len(seen[index]))


def index_procedure(rule: str, history: History, life: LifeHistory | None) -> Procedure:
    """Set a rule up on the data of its first year, or say in an error what it lacks."""
    index = leading_index(history)
    trigger = index_rules.index_trigger(index.values)
    if rule == "rb":
        return _OnIndex(partial(index_rules.rb, trigger=trigger), index.name)
    if history.mean_length is None or life is None or not (life.l_inf and life.k) or life.l_capture is None:
        raise DataError(message("procedures.needs_lengths"))
    possible = (history.mean_length > life.l_capture) & (history.mean_length < life.l_inf)
    if not possible[-1 - OLDEST_INDEX :].any():
        raise DataError(message("procedures.needs_lengths"))
    if rule == "rfb":
        if life.k > FASTEST_GROWTH_FOR_RFB:
            raise DataError(message("procedures.needs_slow_growth", most=FASTEST_GROWTH_FOR_RFB))
        rfb = partial(index_rules.rfb, l_capture=life.l_capture, l_inf=life.l_inf, k=life.k, trigger=trigger)
        return _OnIndex(rfb, index.name, takes_length=True)
    is_light = index_rules.length_ratio(history.mean_length, life.l_capture, life.l_inf) > 1
    rates = (history.catch / index.values)[possible & is_light & (index.values > 0) & (history.catch > 0)]
    if not len(rates):
        raise DataError(message("procedures.needs_light_fishing"))
    return _OnIndex(partial(index_rules.chr, harvest_rate=float(rates.mean()), trigger=trigger), index.name)


@dataclass(frozen=True)
class _OnIndex:
    rule: Callable[..., float]
    index_name: str
    takes_length: bool = False

    def __call__(self, history: History, previous: float | None) -> float:
        index = next(index for index in history.abundance if index.name == self.index_name)
        if previous is None:
            previous = float(history.catch[~np.isnan(history.catch)][-RECENT_YEARS:].mean())
        if not self.takes_length or history.mean_length is None:
            return self.rule(previous_advice=previous, index=index.values)
        latest = float(history.mean_length[history.mean_length > 0][-1])
        return self.rule(previous_advice=previous, index=index.values, mean_length=latest)


def index_rule_catches(history: History, life: LifeHistory | None) -> dict[str, float]:
    """Give the first advice of each rule that has its inputs."""
    catches = {}
    for rule in INDEX_RULES:
        with attempt():
            catch = index_procedure(rule, history, life)(history, None)
            if catch is not None:
                catches[rule] = catch
    return catches

"""The one catch rate that a regression rests on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._formatting import listed
from ..._values import Array, Keywords
from ...data.history import History
from ...data.index import Index, rows_seen
from ...errors import DataError
from ..model import Model
from .base import RegressionModel


@dataclass(frozen=True, eq=False, kw_only=True)
class CatchRateModel(RegressionModel):
    """A regression on one catch rate: catch over effort, or the index that ``index`` names."""

    index: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.need_abundance()
        chosen_rate(self, self.data, self.index)

    @cached_property
    def series(self) -> tuple[Index, ...]:
        return (chosen_rate(self, self.data, self.index),)

    @property
    def _effort(self) -> Array:
        history, rate = self.data, self.series[0]
        if rate is history.catch_rate and history.effort is not None:
            return history.effort
        return np.asarray(history.catch / rate.values)

    def _in_effort_units(self, q: Array) -> Array | None:
        """The catchability for effort reference points: none where they would not be in the effort's unit."""
        rate, by_effort = self.series[0], self.data.catch_rate
        foreign = by_effort is not None and rate is not by_effort
        return None if rate.absolute or foreign else q


def chosen_rate(model: Model, history: History, name: str | None) -> Index:
    if name is None and (rate := history.catch_rate):
        return rate
    names = [index.name for index in history.abundance]
    if name is None and len(names) > 1:
        raise DataError(
            f"The {model.traits.title} regression takes one index, and there are {listed(names)}. "
            "Choose one with index= (--index)."
        )
    if name is not None and name not in names:
        raise DataError(f"There is no index called {name}; there are {listed(names)}.")
    return history.abundance[0 if name is None else names.index(name)]


def longest_series(history: History) -> Index:
    return max(history.abundance, key=lambda index: len(rows_seen(index)))


def default_rate(history: History) -> Keywords:
    """The option that settles which catch rate an assessment's regressions use, where there is a choice."""
    if history.catch_rate or len(history.abundance) == 1:
        return {}
    return {"index": longest_series(history).name}

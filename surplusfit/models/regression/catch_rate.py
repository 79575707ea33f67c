"""The one catch rate that a regression rests on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._formatting import listed
from ..._values import Array, Keywords
from ...errors import DataError
from ...history import History, abundance_of, catch_rate_of
from ...index import Index, rows_seen
from ..model import Model, traits_of
from .base import RegressionModel


@dataclass(frozen=True, eq=False, kw_only=True)
class CatchRateModel(RegressionModel):
    """A regression on one catch rate: catch over effort, or the index that ``index`` names."""

    index: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._need_abundance()
        chosen_rate(self, self._data, self.index)

    @cached_property
    def _series(self) -> tuple[Index, ...]:
        return (chosen_rate(self, self._data, self.index),)

    @property
    def _effort(self) -> Array:
        history, rate = self._data, self._series[0]
        if rate is catch_rate_of(history) and history.effort is not None:
            return history.effort
        return np.asarray(history.catch / rate.values)

    def _in_effort_units(self, q: Array) -> Array | None:
        """The catchability for effort reference points: none where they would not be in the effort's unit."""
        rate, by_effort = self._series[0], catch_rate_of(self._data)
        foreign = by_effort is not None and rate is not by_effort
        return None if rate.absolute or foreign else q


def chosen_rate(model: Model, history: History, name: str | None) -> Index:
    if name is None and (rate := catch_rate_of(history)):
        return rate
    names = [index.name for index in abundance_of(history)]
    if name is None and len(names) > 1:
        raise DataError(
            f"The {traits_of(model).title} regression takes one index, and there are {listed(names)}. "
            "Choose one with index= (--index)."
        )
    if name is not None and name not in names:
        raise DataError(f"There is no index called {name}; there are {listed(names)}.")
    return abundance_of(history)[0 if name is None else names.index(name)]


def longest_series(history: History) -> Index:
    return max(abundance_of(history), key=lambda index: len(rows_seen(index)))


def default_rate(history: History) -> Keywords:
    """The option that settles which catch rate an assessment's regressions use, where there is a choice."""
    if catch_rate_of(history) or len(abundance_of(history)) == 1:
        return {}
    return {"index": longest_series(history).name}

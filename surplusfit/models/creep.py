"""Catchability that rises through the years: taking a given rise out, and finding one against a survey."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from .._formatting import listed
from .._values import Array, FrozenMap, between, number
from ..data.history import History
from ..data.index import Index
from ..data.spans import without_creep
from ..errors import DataError
from .checks import Check, caution

Creep: TypeAlias = float | Mapping[str, float] | None
_EFFORT = ("effort", "cpue")  # names for the catch rate that the effort gives
_CATCH_RATE = re.compile(r"[cl]pue|catch.?rate|commercial|fleet|fishery", re.I)
_SURVEY = re.compile(r"survey|acoustic|research|campa[gñn]", re.I)
_LEAST_YEARS, _LEAST_DRIFT, _SURPRISING = 8, 0.005, 0.01


def _is_survey(index: Index) -> bool:
    return index.absolute or bool(_SURVEY.search(index.name))


def creeping_names(history: History) -> list[str]:
    """Of the series whose catchability could change."""
    names = [index.name for index in history.indices if not index.absolute]
    return names + [name for name in _EFFORT if history.effort is not None and name not in names]


def checked_creep(creep: Creep, history: History) -> Creep:
    def rate(value: float) -> float:
        value = number("catchability_creep", value)
        between("catchability_creep", value, -0.2, 0.2, "a share a year from -0.2 to 0.2, such as 0.02 for 2%")
        return value

    if creep is None:
        return None
    names = creeping_names(history)
    if not names:
        raise DataError(f"{history.name} has no effort or relative index, so catchability_creep has nothing to act on.")
    if not isinstance(creep, Mapping):
        return rate(creep)
    if unknown := [name for name in creep if name not in names]:
        raise DataError(f"catchability_creep cannot name {listed(unknown)}; there are {listed(names)}.")
    return FrozenMap({name: rate(value) for name, value in creep.items()})


def creep_rates(history: History, creep: Creep) -> dict[str, float]:
    """By series. One rate spares surveys, unless they are all."""
    if isinstance(creep, Mapping):
        return dict(creep)
    if not creep:
        return {}
    relative = [index for index in history.indices if not index.absolute]
    names = [index.name for index in relative if not _is_survey(index)] + ["effort"] * (history.effort is not None)
    return dict.fromkeys(names or [index.name for index in relative], creep)


def corrected(history: History, creep: Creep) -> tuple[History, str]:
    """The data at the last year's catchability, and that in words."""
    if not (rates := creep_rates(history, creep)):
        return history, ""
    of_effort = next((rates[name] for name in _EFFORT if name in rates), 0.0)
    rises = listed([f"{100 * rate:g}% a year for {name}" for name, rate in rates.items()])
    words = f"Catchability is taken to rise by {rises}. The data and q are shown as at that of {history.years[-1]}."
    return without_creep(history, rates, of_effort), words


def _trend(years: Array, logs: Array) -> tuple[float, float]:
    """The slope, and its p-value; 1 for one too small to matter."""
    from scipy.special import stdtr

    x, y, spare = years - years.mean(), logs - logs.mean(), len(years) - 2
    slope = float(x @ y / (x @ x))
    error = np.sqrt(np.sum((y - slope * x) ** 2) / spare / (x @ x)) + 1e-12
    return slope, float(2 * stdtr(spare, -abs(slope) / error)) if abs(slope) >= _LEAST_DRIFT else 1.0


def drift_checks(history: History, series: Sequence[Index]) -> list[Check]:
    """Whether a catch rate has a trend against an index that is none, by a regression of their log ratio."""
    of_effort = history.catch_rate
    every = list(dict.fromkeys([*history.indices, *filter(None, [of_effort])]))
    rates = [
        index for index in every if index is of_effort or (_CATCH_RATE.search(index.name) and not _is_survey(index))
    ]
    rates = rates or [index for index in every if not _is_survey(index)]
    found = []
    for rate, survey in itertools.product(rates, (index for index in every if index not in rates)):
        shared = (rate.values > 0) & (survey.values > 0)
        if shared.sum() >= _LEAST_YEARS and (rate in series or survey in series):
            slope, p_value = _trend(history.years[shared], np.log(rate.values[shared] / survey.values[shared]))
            found.append((p_value, float(np.expm1(slope)), rate, survey))
    if not found:
        return []
    p_value, drift, rate, survey = min(found, key=lambda pair: pair[0])
    advice = (
        f"The catch rate {rate.name} drifts by {100 * drift:+.1f}% a year against {survey.name}, as it would if its "
        f"catchability were changing. Allow for that with --catchability-creep, as in {rate.name}={drift:.3f}."
    )
    return [caution("catch_rate_drift", p_value >= _SURPRISING, advice, drift)]

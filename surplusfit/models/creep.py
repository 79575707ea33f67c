"""Catchability that rises through the years: taking a given rise out, and finding one against a survey."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._formatting import listed
from .._values import Array, FrozenMap, between, number
from ..data.history import History
from ..data.index import CATCH_RATE, SURVEY, Index
from ..data.spans import without_creep
from ..errors import DataError
from ..messages import message
from ..messages.phrases import sentences
from .checks import Check, caution

Creep: TypeAlias = float | Mapping[str, float] | None
_EFFORT = ("effort", "cpue")  # names for the catch rate that the effort gives
_CATCH_RATE = re.compile(r"[cl]pue|catch.?rate|commercial|fleet|fishery", re.I)
_SURVEY = re.compile(r"survey|acoustic|research|campa[gñn]", re.I)
# Our choices. A drift is reported only on enough shared years, if it is large enough to matter, and if it is clear.
_LEAST_YEARS = 8
_LEAST_DRIFT = 0.005  # in logs, a year
_SIGNIFICANCE = 0.01


class _Drift(NamedTuple):
    p_value: float
    per_year: float  # as a share
    catch_rate: str
    survey: str


def _is_survey(index: Index) -> bool:
    return index.absolute or (index.kind == SURVEY if index.kind else bool(_SURVEY.search(index.name)))


def creeping_names(history: History) -> list[str]:
    """Give the names of the series whose catchability could change."""
    names = [index.name for index in history.indices if not index.absolute]
    if history.effort is not None:
        names += [name for name in _EFFORT if name not in names]
    return names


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
    """Give the yearly rise of each series. A single rate does not apply to surveys, unless there is nothing else."""
    if isinstance(creep, Mapping):
        return dict(creep)
    if not creep:
        return {}
    relative = [index for index in history.indices if not index.absolute]
    names = [index.name for index in relative if not _is_survey(index)]
    if history.effort is not None:
        names.append("effort")
    return dict.fromkeys(names or [index.name for index in relative], creep)


def corrected(history: History, creep: Creep) -> tuple[History, str]:
    """Give the data at the last year's catchability, and a note that says so."""
    rates = creep_rates(history, creep)
    if not rates:
        return history, ""
    of_effort = next((rates[name] for name in _EFFORT if name in rates), 0.0)
    rises = [message("fit_data.yearly_rise", percent=100 * rate, series=name) for name, rate in rates.items()]
    note = message("fit_data.creep_assumed", rises=rises, year=int(history.years[-1]))
    guess = "" if isinstance(creep, Mapping) else _guessed_kinds(history, rates)
    return without_creep(history, rates, of_effort), sentences(note, guess) if guess else note


def _guessed_kinds(history: History, rates: Mapping[str, float]) -> str:
    """Say where it was only its name that decided whether a series gets the one rate of creep."""
    relative = [index for index in history.indices if not index.absolute]
    guessed = [index.name for index in relative if not index.kind]
    if not guessed or len(relative) + (history.effort is not None) < 2:
        return ""
    taken_for = [
        message("fit_data.taken_for_catch_rate" if name in rates else "fit_data.taken_for_survey", name=name)
        for name in guessed
    ]
    return message("fit_data.kinds_guessed", guesses=taken_for)


def _trend(years: Array, logs: Array) -> tuple[float, float]:
    """Give the slope and its p-value, which is 1 for a slope too small to matter."""
    from scipy.special import stdtr

    x, y = years - years.mean(), logs - logs.mean()
    slope = float(x @ y / (x @ x))
    if not abs(slope) >= _LEAST_DRIFT:
        return slope, 1.0
    freedom = len(years) - 2
    error = np.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x)) + 1e-12
    return slope, float(2 * stdtr(freedom, -abs(slope) / error))


def _catch_rates_and_surveys(history: History) -> tuple[list[Index], list[Index]]:
    """Divide the series by their kinds or names. If none is clearly a catch rate, all but the clear surveys are."""
    of_effort, series = history.catch_rate, list(history.indices)
    if of_effort is not None and of_effort not in series:
        series.append(of_effort)
    not_surveys = [index for index in series if not _is_survey(index)]
    named = [index for index in not_surveys if index.kind == CATCH_RATE or _CATCH_RATE.search(index.name)]
    catch_rates = [index for index in series if index is of_effort or index in named] or not_surveys
    return catch_rates, [index for index in series if index not in catch_rates]


def drift_checks(history: History, series: Sequence[Index]) -> list[Check]:
    """Check that no catch rate has a trend against a survey, by a regression of their log ratio."""
    drifts = []
    for rate, survey in itertools.product(*_catch_rates_and_surveys(history)):
        shared = (rate.values > 0) & (survey.values > 0)
        if shared.sum() >= _LEAST_YEARS and (rate in series or survey in series):
            log_ratios = np.log(rate.values[shared] / survey.values[shared])
            slope, p_value = _trend(history.years[shared], log_ratios)
            drifts.append(_Drift(p_value, float(np.expm1(slope)), rate.name, survey.name))
    if not drifts:
        return []
    clearest = min(drifts, key=lambda drift: drift.p_value)

    def advice() -> str:
        return message(
            "fit_data.catch_rate_drifts",
            catch_rate=clearest.catch_rate,
            survey=clearest.survey,
            percent=100 * clearest.per_year,
            drift=clearest.per_year,
        )

    return [caution("catch_rate_drift", clearest.p_value >= _SIGNIFICANCE, advice, clearest.per_year)]

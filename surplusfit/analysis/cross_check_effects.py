"""An estimator's ratio to the fitted MSY, split into the three effects whose product it is."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._results import Row, rows_of
from .._values import Array, quantiles, tails
from ..curves import production
from ..datapoor.one_year import garcia_caveat, is_near_pole
from ..messages import Message, message
from ..messages.phrases import sentences, span
from ..models.estimates import Path
from ..models.fit import Fit
from .cross_check_estimators import Estimator, stock_of
from .uncertainty import Bootstrap

_CAUSE_KEYS = {
    "disequilibrium_effect": "cross_checking.cause_disequilibrium",
    "f_msy_effect": "cross_checking.cause_f_msy",
    "formula_effect": "cross_checking.cause_formula",
}
EFFECTS = tuple(_CAUSE_KEYS)  # the columns of the three effects
_AGREEMENT = 0.1  # our own choice: a ratio whose log is within this of zero counts as agreement
_ROUNDS_TO_ONE_PERCENT = 0.005


def describe_cause(cause: str) -> Message:
    """Give the cause of one of the ``EFFECTS``, as a phrase that can end a sentence."""
    return message(_CAUSE_KEYS[cause])


def effect_rows(fit: Fit, path: Path, estimator: Estimator, intervals: Bootstrap | None) -> list[Row]:
    """Give an estimator's MSY in each year, its ratio to the fit's, and the three effects."""
    values, catch = fit.values, fit.history.catch
    stock = stock_of(values, path)
    surplus = production(stock.biomass, *fit.estimates.curve)
    msy = _positive(estimator.formula(stock, catch, estimator.assumed_f))
    at_equilibrium = _positive(estimator.formula(stock, surplus, estimator.assumed_f))
    with_fitted_f = _positive(estimator.formula(stock, surplus, values["f_msy"]))
    effects = (msy / at_equilibrium, at_equilibrium / with_fitted_f, with_fitted_f / values["msy"])
    can_split = ~np.isnan(np.prod(effects, axis=0))
    notes = [estimate_note(estimator, *year) for year in zip(stock.biomass, catch, msy, can_split, strict=True)]
    columns: dict[str, Any] = {
        "year": fit.history.years,
        "estimator": [estimator.name] * len(catch),
        "msy": msy,
        "ratio": msy / values["msy"],
        **dict(zip(EFFECTS, effects, strict=True)),
        "note": notes,
        "near_pole": _is_near_pole(estimator, stock.biomass, catch),
    }
    if intervals is not None and intervals.draws.path is not None:
        columns |= _interval_columns(fit, estimator, msy, intervals)
        undefined = columns["undefined_share"]
        columns["note"] = [_with_undefined_share(*year) for year in zip(notes, msy, undefined, strict=True)]
    # An array of objects keeps the notes as messages.
    return list(rows_of({**columns, "note": np.array(columns["note"], dtype=object)}))


def _is_near_pole(estimator: Estimator, biomass: Array, catch: Array) -> Array:
    if estimator.shape is None:
        return np.zeros(len(catch), bool)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(is_near_pole(catch / (estimator.assumed_f * biomass), estimator.shape))


def _positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)


def _interval_columns(fit: Fit, estimator: Estimator, msy: Array, intervals: Bootstrap) -> dict[str, Array]:
    draws = intervals.draws
    assert draws.path is not None
    assumed_f: Any = estimator.assumed_f
    if assumed_f == fit.values["f_msy"]:
        # The fitted Fmsy is the proxy, so each replicate has its own.
        assumed_f = draws.values["f_msy"][:, None]
    with np.errstate(invalid="ignore"):
        drawn = _positive(estimator.formula(stock_of(draws.values, draws.path), fit.history.catch, assumed_f))
    columns: dict[str, Array] = {}
    for name, series in (("msy", drawn), ("ratio", drawn / draws.values["msy"][:, None])):
        lower, upper = np.where(np.isnan(msy), np.nan, quantiles(series, tails(intervals.level)))
        columns |= {f"{name}_lower": lower, f"{name}_upper": upper}
    return {**columns, "undefined_share": np.isnan(drawn).mean(axis=0)}


def _with_undefined_share(note: str, msy: float, share: float) -> str:
    if math.isnan(msy) or share < _ROUNDS_TO_ONE_PERCENT:
        return note
    return sentences(note, message("cross_checking.partly_undefined", share=share))


def estimate_note(estimator: Estimator, biomass: float, catch: float, msy: float, can_split: bool = True) -> str:
    """Say why one year's estimate is missing or doubtful. The text is empty where it is neither."""
    if not biomass > 0:
        return message("cross_checking.no_biomass")
    caveat = garcia_caveat(biomass, catch, estimator.assumed_f, estimator.shape) if estimator.shape else ""
    if caveat:
        return caveat
    if math.isnan(msy):
        return message("cross_checking.undefined")
    return "" if can_split else message("cross_checking.undefined_at_surplus")


def main_cause(latest: Sequence[Row]) -> tuple[str | None, Message]:
    """Find the largest effect in the last year's rows of the one-year estimators, and explain their ratios."""
    rows = [row for row in latest if all(row[cause] > 0 for cause in EFFECTS)]
    rows = [row for row in rows if not row["near_pole"]] or rows
    if not rows:
        return None, message("cross_checking.no_explanation")
    sizes = {cause: float(np.mean([abs(math.log(row[cause])) for row in rows])) for cause in EFFECTS}
    cause = max(sizes, key=lambda name: sizes[name])
    ratios = [row["ratio"] for row in rows]
    meant = {"estimators": [row["estimator"] for row in rows], "ratios": span(min(ratios), max(ratios))}
    if max(abs(math.log(ratio)) for ratio in ratios) > _AGREEMENT:
        return cause, message("cross_checking.estimators_differ", **meant, cause=describe_cause(cause))
    if sizes[cause] > _AGREEMENT:
        return cause, message("cross_checking.errors_cancel", **meant, cause=describe_cause(cause))
    return cause, message("cross_checking.estimators_agree", **meant)

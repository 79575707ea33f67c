"""The standard sensitivity runs, chosen from what a fit has."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from .._results import public_fields
from ..curves import CURVES, fixed_shape
from ..data.history import History
from ..messages import message
from ..models.creep import creep_rates, creeping_names
from ..models.fit import Fit
from ..models.model import Model
from ..models.priors import FLAT_LOG_SD, PriorChange, log_sd
from ..reference_points import LABELS

_START = ("initial_depletion", "B0")
# The sizes of the changes are our own choices, of about the size that working groups try.
_OTHER_START = 1.5  # the fit's own initial depletion is multiplied and divided by this
_PRIOR_CHANGES = {"lower": (-1, 1.0), "higher": (1, 1.0), "wider": (0, 2.0)}  # a direction, and a factor on the spread
_EARLY_SHARE, _FEWEST_YEARS = 0.2, 8
_USUAL_CREEP = 0.02
_MOST_CREEP = 0.2  # that a model takes
# What each prior is on: in the name of a run, which programs may look up, and in a sentence.
_PRIORS = {
    "initial_depletion": ("first B/K", "sensitivity.of_initial_depletion"),
    "depletion": ("last B/K", "sensitivity.of_depletion"),
    "initial_b_over_b_msy": ("first B/Bmsy", "sensitivity.of_initial_b_over_b_msy"),
    "recent_f_over_f_msy": ("recent F/Fmsy", "sensitivity.of_recent_f_over_f_msy"),
    "f_msy_from_resilience": ("Fmsy by class", "sensitivity.of_f_msy_from_resilience"),
    "f_msy_from_natural_mortality": ("Fmsy from M", "sensitivity.of_f_msy_from_natural_mortality"),
    "sigma_biomass": ("process noise", "sensitivity.of_sigma_biomass"),
    "natural_mortality": ("M", "sensitivity.of_natural_mortality"),
    "survey_catchability": ("survey catchability", "sensitivity.of_survey_catchability"),
    "total_mortality_bias": ("bias of Z", "sensitivity.of_total_mortality_bias"),
    "total_mortality_error": ("error of Z", "sensitivity.of_total_mortality_error"),
    "mean_length_bias": ("bias of Z from lengths", "sensitivity.of_mean_length_bias"),
    "autocorrelation": ("autocorrelation", "sensitivity.of_autocorrelation"),
    "m": ("shape m", "sensitivity.of_m"),
}


class Variation(NamedTuple):
    """One run. ``assumption`` and ``run`` are names in the result's table, and ``in_words`` is for a sentence."""

    assumption: str
    in_words: str
    run: str
    fit: Callable[[], Fit]

    @property
    def label(self) -> str:
        return message("sensitivity.label", assumption=self.in_words)


def variations_of(fit: Fit) -> list[Variation]:
    kinds = (_indices, _curves, _priors, _initial_depletion, _early_years, _creep)
    return [variation for kind in kinds for variation in kind(fit)]


def _changed(model: Model, freed: Collection[str] = (), **options: Any) -> Model:
    """Give the model with other options, and with nothing assumed of the ``freed`` parameters."""
    own = public_fields(model)
    kept: dict[str, Any] = {
        option: {name: value for name, value in own[option].items() if name not in freed}
        for option in ("fixed", "priors", "bounds")
        if own.get(option)
    }
    if "initial_depletion" in freed and "initial_depletion" in own:
        kept["initial_depletion"] = None
    return replace(model, **kept | options)


def _fitted(model: Model, freed: Collection[str] = (), **options: Any) -> Fit:
    fit: Fit = _changed(model, freed, **options).fit()
    return fit


def _on_part(model: Model, history: History, freed: Collection[str] = ()) -> Fit:
    """Fit a part of the data. Each series that is left keeps its own creep."""
    rates = creep_rates(model.history, model.catchability_creep)
    kept = {name: rate for name, rate in rates.items() if name in creeping_names(history)}
    return _fitted(_changed(model, freed, catchability_creep=kept or None).with_history(history))


def _indices(fit: Fit) -> Iterator[Variation]:
    model, series = fit.model, fit.model.outline.series
    if len(series) < 2:
        return
    for index in series:
        others = tuple(other for other in model.history.indices if other.name != index.name)
        refit = partial(_on_part, model, replace(model.history, indices=others))
        assumption = index.name if index.name.startswith("index") else f"index {index.name}"
        yield Variation(assumption, message("sensitivity.index", name=index.name), f"Without {index.name}", refit)


def _curves(fit: Fit) -> Iterator[Variation]:
    model = fit.model
    options: dict[str, Any] = {}
    priors = dict(public_fields(model).get("priors") or {})
    if priors.get("r") and not priors.get("f_msy"):
        # r is m times Fmsy, so the same prior on it would be another belief under another curve.
        growth = priors.pop("r")
        priors.pop("m", None)
        options["priors"] = {**priors, "f_msy": replace(growth, median=growth.median / fit.values["m"])}
    for curve in CURVES:
        if fixed_shape(curve, None) != model.outline.shape:
            run = f"{curve.title()} curve, m estimated" if curve == model.curve else f"{curve.title()} curve"
            refit = partial(_fitted, model, ["m"], curve=curve, shape=None, **options)
            yield Variation("curve", message("sensitivity.curve"), run, refit)


def _priors(fit: Fit) -> Iterator[Variation]:
    for name, prior in fit.priors.items():
        if log_sd(prior) >= FLAT_LOG_SD:
            continue
        label = quantity = LABELS.get(name, name)
        if name in _PRIORS:
            label, key = _PRIORS[name]
            quantity = message(key)
        in_words = message("sensitivity.prior", quantity=quantity)
        for how, change in _PRIOR_CHANGES.items():
            refit = partial(fit.model.fit_with_prior, fit.priors, PriorChange(name, *change))
            yield Variation(f"prior on {label}", in_words, f"Prior on {label} {how}", refit)


def _initial_depletion(fit: Fit) -> Iterator[Variation]:
    options, values = public_fields(fit.model), fit.values
    if "initial_depletion" not in options or "B0" not in values:
        return
    variation = partial(Variation, "first depletion", message("sensitivity.initial_depletion"))
    start = values["B0"] / values["K"]
    fixed = options.get("fixed") or ()
    is_held = options["initial_depletion"] is not None or any(name in fixed for name in _START)
    lower, higher = min(start, 1.0) / _OTHER_START, min(start * _OTHER_START, 1.0)
    for share in dict.fromkeys(float(f"{other:.2g}") for other in (lower, higher)):
        is_base_case = is_held and math.isclose(share, start, rel_tol=0.01)
        if not is_base_case:
            yield variation(f"First depletion {share:g}", partial(_fitted, fit.model, _START, initial_depletion=share))
    if is_held:
        yield variation("First depletion estimated", partial(_fitted, fit.model, _START))


def _early_years(fit: Fit) -> Iterator[Variation]:
    """What was assumed of the first year does not hold for a later one."""
    years = fit.history.years
    dropped = min(round(_EARLY_SHARE * len(years)), len(years) - _FEWEST_YEARS)
    if dropped <= 0:
        return
    first = int(years[dropped])

    def refit() -> Fit:
        return _on_part(fit.model, fit.model.history.between(first), _START)

    yield Variation("early years", message("sensitivity.early_years"), f"Without the years before {first}", refit)


def _creep(fit: Fit) -> Iterator[Variation]:
    model = fit.model

    def variation(run: str, creep: float | dict[str, float] | None) -> Variation:
        refit = partial(_fitted, model, catchability_creep=creep)
        return Variation("catchability creep", message("sensitivity.creep"), run, refit)

    rates = creep_rates(model.history, model.catchability_creep)
    has_relative_index = any(not index.absolute for index in model.outline.series)
    if any(rates.values()):
        doubled = {series: min(max(2 * rate, -_MOST_CREEP), _MOST_CREEP) for series, rate in rates.items()}
        yield variation("No creep", None)
        yield variation("Creep doubled", doubled)
    elif has_relative_index or model.history.effort is not None:
        yield variation(f"Creep of {_USUAL_CREEP:.0%} a year", _USUAL_CREEP)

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
from ..models.creep import creep_rates, creeping_names
from ..models.fit import Fit
from ..models.model import Model
from ..models.priors import PriorChange, log_sd
from ..reference_points import LABELS

_START = ("initial_depletion", "B0")
_OTHER_START = 1.5  # times, and into, the fit's own
_PRIOR_CHANGES = {"lower": (-1, 1.0), "higher": (1, 1.0), "wider": (0, 2.0)}
_FLAT = 5.0  # a prior whose log has this standard deviation says nothing
_EARLY_SHARE, _FEWEST_YEARS = 0.2, 8
_USUAL_CREEP = 0.02
_PRIORS = {
    **LABELS,
    "initial_depletion": "first B/K",
    "depletion": "last B/K",
    "initial_b_over_b_msy": "first B/Bmsy",
    "recent_f_over_f_msy": "recent F/Fmsy",
    "f_msy_from_resilience": "Fmsy by class",
    "f_msy_from_natural_mortality": "Fmsy from M",
    "sigma_biomass": "process noise",
    "m": "shape m",
}


class Variation(NamedTuple):
    assumption: str  # to follow "the"
    run: str
    fit: Callable[[], Fit]


def variations_of(fit: Fit) -> list[Variation]:
    kinds = (_indices, _curves, _priors, _first_depletion, _early_years, _creep)
    return [variation for kind in kinds for variation in kind(fit)]


def _changed(model: Model, freed: Collection[str] = (), **options: Any) -> Model:
    """With other options, and with nothing assumed of the ``freed`` parameters."""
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
    """Each series that is left keeps its own creep."""
    rates = creep_rates(model.history, model.catchability_creep)
    kept = {name: rate for name, rate in rates.items() if name in creeping_names(history)}
    return _fitted(_changed(model, freed, catchability_creep=kept or None).with_history(history))


def _indices(fit: Fit) -> Iterator[Variation]:
    model, series = fit.model, fit.model.outline.series
    for index in series if len(series) > 1 else ():
        others = tuple(other for other in model.history.indices if other.name != index.name)
        part = replace(model.history, indices=others)
        assumption = index.name if index.name.startswith("index") else f"index {index.name}"
        yield Variation(assumption, f"Without {index.name}", partial(_on_part, model, part))


def _curves(fit: Fit) -> Iterator[Variation]:
    model, shape = fit.model, fit.model.outline.shape
    options, priors = dict[str, Any](), dict(public_fields(model).get("priors") or {})
    if "r" in priors and "f_msy" not in priors:
        # r is m times Fmsy, so the same prior on it would be another belief under another curve.
        growth = priors.pop("r")
        priors.pop("m", None)
        options["priors"] = {**priors, "f_msy": replace(growth, median=growth.median / fit.values["m"])}
    for curve in CURVES:
        if fixed_shape(curve, None) != shape:
            run = f"{curve.title()} curve" + ", m estimated" * (curve == model.curve)
            yield Variation("curve", run, partial(_fitted, model, ["m"], curve=curve, shape=None, **options))


def _priors(fit: Fit) -> Iterator[Variation]:
    for name, prior in fit.priors.items():
        if log_sd(prior) < _FLAT:
            label = _PRIORS.get(name, name)
            for how, change in _PRIOR_CHANGES.items():
                refit = partial(fit.model.fit_with_prior, fit.priors, PriorChange(name, *change))
                yield Variation(f"prior on {label}", f"Prior on {label} {how}", refit)


def _first_depletion(fit: Fit) -> Iterator[Variation]:
    own, values = public_fields(fit.model), fit.values
    if "initial_depletion" not in own or "B0" not in values:
        return
    start = values["B0"] / values["K"]
    held = own["initial_depletion"] is not None or any(name in (own.get("fixed") or ()) for name in _START)
    others = (min(start, 1.0) / _OTHER_START, min(start * _OTHER_START, 1.0))
    for share in dict.fromkeys(float(f"{other:.2g}") for other in others):
        if not (held and math.isclose(share, start, rel_tol=0.01)):
            refit = partial(_fitted, fit.model, _START, initial_depletion=share)
            yield Variation("first depletion", f"First depletion {share:g}", refit)
    if held:
        yield Variation("first depletion", "First depletion estimated", partial(_fitted, fit.model, _START))


def _early_years(fit: Fit) -> Iterator[Variation]:
    """What was assumed of the first year does not hold for a later one."""
    years = fit.history.years
    dropped = min(round(_EARLY_SHARE * len(years)), len(years) - _FEWEST_YEARS)
    if dropped > 0:
        first = int(years[dropped])

        def refit() -> Fit:
            return _on_part(fit.model, fit.model.history.between(first), _START)

        yield Variation("early years", f"Without the years before {first}", refit)


def _creep(fit: Fit) -> Iterator[Variation]:
    model, name = fit.model, "catchability creep"
    rates = creep_rates(model.history, model.catchability_creep)
    if any(rates.values()):
        doubled = {series: min(max(2 * rate, -0.2), 0.2) for series, rate in rates.items()}
        yield Variation(name, "No creep", partial(_fitted, model, catchability_creep=None))
        yield Variation(name, "Creep doubled", partial(_fitted, model, catchability_creep=doubled))
    elif any(not index.absolute for index in model.outline.series) or model.history.effort is not None:
        yield Variation(
            name, f"Creep of {_USUAL_CREEP:.0%} a year", partial(_fitted, model, catchability_creep=_USUAL_CREEP)
        )

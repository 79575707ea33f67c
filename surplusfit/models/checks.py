"""The checks that say whether a fit can be trusted. A failed severe check makes it unreliable."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict, cast

import numpy as np

from .._values import Array
from ..data.index import Index
from ..messages import message
from ..messages.phrases import sentences
from ..reference_points import LABELS
from .lazy_text import LazyText, text_of
from .outline import Outline
from .remedies import Remedy, suggestion

# The thresholds of the checks are our own choices, unless a comment gives their origin.
SPARE_OBSERVATIONS = 5  # beyond one for each parameter, so that the residuals say something of the errors
_LARGEST_LOG_ERROR = 1.0  # at which a 95% interval spans a factor of fifty
_UNBOUNDED_LOG_ERROR = 100  # from which the number itself means nothing
# The highest index value over the lowest: below the first it is constant, and below the second it has little contrast.
_LEAST_VARIATION, _LEAST_CONTRAST = 1.01, 2.0
_NEAR_B_MSY = 1.25  # the factor, either way, within which biomass has been near Bmsy
_HIGHEST_INITIAL_DEPLETION = 1.25  # B0/K; noise in the index can put an unfished stock a little above 1
WIDEST_INTERVAL = 10.0  # the upper 95% limit of B/Bmsy or F/Fmsy over the lower; ICES's limit for a SPiCT fit
_FASTEST_ANNUAL_R = 1.5  # annual steps overshoot K from r = 1, and never settle from r = 2
_LIKELIHOOD_95 = 1.92  # the loss in log likelihood at the edge of a 95% interval: half of chi-square's 3.84
# Two optima give different answers if they differ by more than this in ln MSY, or in B/Bmsy.
_OTHER_LOG_MSY, _OTHER_B_OVER_B_MSY = 0.1, 0.15


@dataclass(frozen=True)
class Check:
    """One row of ``Fit.checks``. ``advice`` is empty where the check passed."""

    name: str
    value: float | None
    threshold: float | None
    passed: bool
    severity: str
    advice: str

    def as_row(self) -> CheckRow:
        return cast(CheckRow, dict(vars(self)))


class CheckRow(TypedDict):
    """A :class:`Check` as the row of a table."""

    name: str
    value: float | None
    threshold: float | None
    passed: bool
    severity: str
    advice: str


def _check(
    severity: str, name: str, passed: object, advice: LazyText, value: float | None, threshold: float | None
) -> Check:
    if value is not None and not isinstance(value, int):
        value = float(value)
    return Check(name, value, threshold, bool(passed), severity, "" if passed else text_of(advice))


def severe(
    name: str, passed: object, advice: LazyText, value: float | None = None, threshold: float | None = None
) -> Check:
    """Make a check whose failure makes the fit unreliable. The advice is made only if it fails."""
    return _check("severe", name, passed, advice, value, threshold)


def caution(
    name: str, passed: object, advice: LazyText, value: float | None = None, threshold: float | None = None
) -> Check:
    """Make a check whose failure is a warning. The advice is made only if it fails."""
    return _check("caution", name, passed, advice, value, threshold)


def try_continuous_dynamics() -> str:
    return message("fit_checks.try_continuous_dynamics")


def converged(passed: bool, outline: Outline | None = None) -> Check:
    def advice() -> str:
        remedy = suggestion(outline.remedies_used if outline else (), Remedy.FIXED_SHAPE, Remedy.GROWTH)
        return message("fit_checks.not_converged", remedy=remedy)

    return severe("convergence", passed, advice)


def give_what_is_known(outline: Outline) -> str:
    return outline.suggest(Remedy.GROWTH, Remedy.START, Remedy.FIXED_SHAPE)


def compare_unfished_start(outline: Outline) -> str:
    if Remedy.START in outline.remedies_used:
        return message("fit_checks.check_given_start")
    return message("fit_checks.compare_unfished_start")


def interval_width(factors: Mapping[str, float], remedy: LazyText = "", *, withholds: bool = False) -> Check:
    """Check the 95% intervals of the status, each given as its upper limit over its lower, by one standard."""
    widest = max(factors, key=factors.__getitem__)
    factor = factors[widest]

    def advice() -> str:
        width = message("fit_checks.wide_interval", name=LABELS[widest], factor=factor, limit=WIDEST_INTERVAL)
        result = message("fit_checks.status_withheld" if withholds else "fit_checks.quote_probabilities")
        return sentences(width, result, text_of(remedy))

    return (severe if withholds else caution)(
        "interval_width", factor <= WIDEST_INTERVAL, advice, factor, WIDEST_INTERVAL
    )


def enough_observations(count: int, parameters: int) -> Check:
    needed = parameters + SPARE_OBSERVATIONS

    def advice() -> str:
        return message("fit_checks.few_observations", observations=count, parameters=parameters, needed=needed)

    return severe("observations", count >= needed, advice, count, needed)


def precision(log_errors: Mapping[str, float], remedy: LazyText) -> Check:
    """Check that the data determine r, K, B0 and MSY, from the standard errors of their logs."""
    errors = {
        name: math.inf if math.isnan(log_errors[name]) else log_errors[name]
        for name in ("r", "K", "B0", "msy")
        if name in log_errors
    }
    too_large = {name: error for name, error in errors.items() if error > _LARGEST_LOG_ERROR}

    def advice() -> str:
        names = [LABELS.get(name, name) for name in too_large]
        unbounded = message("fit_checks.unbounded")
        sizes = [error if error < _UNBOUNDED_LOG_ERROR else unbounded for error in too_large.values()]
        return message(
            "fit_checks.imprecise", names=names, errors=sizes, limit=_LARGEST_LOG_ERROR, remedy=text_of(remedy)
        )

    largest = max(errors.values(), default=0.0)
    return severe("standard_errors", not too_large, advice, largest, _LARGEST_LOG_ERROR)


def index_signal(indices: Sequence[Index]) -> list[Check]:
    """Check that abundance varies at all, and that it varies enough."""
    ratio = max(float(np.nanmax(index.values) / np.nanmin(index.values)) for index in indices)

    def constant() -> str:
        return message("fit_checks.constant_index")

    def little_contrast() -> str:
        return message("fit_checks.little_contrast", ratio=ratio)

    return [
        severe("index_varies", ratio > _LEAST_VARIATION, constant, ratio, _LEAST_VARIATION),
        caution("contrast", ratio >= _LEAST_CONTRAST, little_contrast, ratio, _LEAST_CONTRAST),
    ]


_AT_BOUND: Mapping[tuple[str, str], tuple[str, *tuple[Remedy, ...]]] = {
    ("K", "upper"): ("fit_checks.k_at_upper_bound", Remedy.START, Remedy.GROWTH),
    ("K", "lower"): ("fit_checks.k_at_lower_bound", Remedy.GROWTH),
    ("r", "upper"): ("fit_checks.r_at_upper_bound", Remedy.GROWTH),
    ("r", "lower"): ("fit_checks.r_at_lower_bound", Remedy.GROWTH),
    ("initial_depletion", "upper"): ("fit_checks.start_at_upper_bound", Remedy.START),
    ("initial_depletion", "lower"): ("fit_checks.start_at_lower_bound", Remedy.START),
    ("m", "upper"): ("fit_checks.shape_at_upper_bound", Remedy.FIXED_SHAPE),
    ("m", "lower"): ("fit_checks.shape_at_lower_bound", Remedy.FIXED_SHAPE),
}
_OTHER_AT_BOUND = {"upper": "fit_checks.at_upper_bound", "lower": "fit_checks.at_lower_bound"}


def _bound_advice(name: str, side: str, outline: Outline) -> str:
    label = "B0/K" if name == "initial_depletion" else LABELS.get(name, name)
    if (name, side) not in _AT_BOUND:
        return message(_OTHER_AT_BOUND[side], name=label)
    key, *remedies = _AT_BOUND[name, side]
    return message(key, name=label, remedy=outline.suggest(*remedies))


def within_bounds(reached: Sequence[tuple[str, str]], outline: Outline) -> Check:
    """Check that no parameter is at a bound. ``reached`` pairs each one that is with "lower" or "upper"."""
    advice = sentences(*(_bound_advice(name, side, outline) for name, side in reached))
    return severe("bounds", not reached, advice, len(reached), 0)


def near_b_msy(b_over_b_msy: Array) -> Check:
    """Check that biomass has passed through Bmsy or come near it, so that MSY is no extrapolation."""
    lowest, highest = float(np.nanmin(b_over_b_msy)), float(np.nanmax(b_over_b_msy))
    nearest = min(max(1.0, lowest), highest)
    is_near = 1 / _NEAR_B_MSY <= nearest <= _NEAR_B_MSY
    return caution(
        "biomass_near_b_msy", is_near, lambda: message("fit_checks.far_from_b_msy", ratio=nearest), nearest, _NEAR_B_MSY
    )


def trajectory_cautions(b_over_b_msy: Array, initial_depletion: float, remedy: LazyText) -> list[Check]:
    """Check that biomass has been near Bmsy, and that it does not start far above K."""
    return [near_b_msy(b_over_b_msy), initial_biomass(initial_depletion, remedy)]


def initial_biomass(initial_depletion: float, remedy: LazyText) -> Check:
    """Check that the stock does not start far above K."""

    def starts_high() -> str:
        return message("fit_checks.high_initial_biomass", ratio=initial_depletion, remedy=text_of(remedy))

    is_plausible = initial_depletion <= _HIGHEST_INITIAL_DEPLETION
    return caution("initial_biomass", is_plausible, starts_high, initial_depletion, _HIGHEST_INITIAL_DEPLETION)


def annual_step_cautions(r: float, f: Array, remedy: LazyText) -> list[Check]:
    """Check that growth and fishing are slow enough for annual time steps."""
    highest_f = float(np.nanmax(f))

    def oscillates() -> str:
        return message("fit_checks.annual_steps_oscillate", limit=_FASTEST_ANNUAL_R, remedy=text_of(remedy))

    def catch_too_large() -> str:
        return message("fit_checks.catch_above_biomass", remedy=text_of(remedy))

    return [
        caution("growth_rate", r <= _FASTEST_ANNUAL_R, oscillates, r, _FASTEST_ANNUAL_R),
        caution("catch_below_biomass", highest_f <= 1, catch_too_large, highest_f, 1.0),
    ]


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """A local optimum; ``excess`` is its negative log likelihood above that of the best one."""

    excess: float
    r: float
    K: float
    msy: float
    b_over_b_msy: float


def single_optimum(optima: Sequence[Optimum], outline: Outline) -> Check:
    """Check that no other optimum inside the best one's 95% likelihood region gives a different answer."""
    best, *others = optima
    for other in others:
        msy_differs = abs(math.log(other.msy / best.msy)) > _OTHER_LOG_MSY
        status_differs = abs(other.b_over_b_msy - best.b_over_b_msy) > _OTHER_B_OVER_B_MSY
        if (msy_differs or status_differs) and other.excess < _LIKELIHOOD_95:
            remedy = give_what_is_known(outline)
            advice = message("fit_checks.second_optimum", msy=other.msy, b_over_b_msy=other.b_over_b_msy, remedy=remedy)
            return caution("single_optimum", False, advice, other.excess, _LIKELIHOOD_95)
    return caution("single_optimum", True, "", None, _LIKELIHOOD_95)

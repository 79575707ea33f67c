"""The checks that say whether a fit can be trusted. A failed severe check makes it unreliable."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict, cast

import numpy as np

from .._formatting import listed, significant
from .._values import Array
from ..data.index import Index
from ..reference_points import LABELS

SPARE_OBSERVATIONS = 5
_GIVE_PRIORS = "Try a prior on r (--resilience) or --initial-depletion, or add years with other levels of fishing."
_LIKELIHOOD_95 = 1.92  # the loss in log likelihood at the edge of a 95% interval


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
    severity: str, name: str, passed: object, advice: str, value: float | None, threshold: float | None
) -> Check:
    value = value if value is None or isinstance(value, int) else float(value)
    return Check(name, value, threshold, bool(passed), severity, "" if passed else advice)


def severe(name: str, passed: object, advice: str, value: float | None = None, threshold: float | None = None) -> Check:
    return _check("severe", name, passed, advice, value, threshold)


def caution(
    name: str, passed: object, advice: str, value: float | None = None, threshold: float | None = None
) -> Check:
    return _check("caution", name, passed, advice, value, threshold)


def converged(passed: bool) -> Check:
    advice = "The search did not converge to an optimum. Try a simpler curve, or a prior on r (--resilience)."
    return severe("convergence", passed, advice)


def enough_observations(count: int, parameters: int) -> Check:
    needed = parameters + SPARE_OBSERVATIONS
    advice = (
        f"Too few observations: {count} for {parameters} parameters, and at least {needed} are needed. "
        "Add years, or use the data-poor estimates."
    )
    return severe("observations", count >= needed, advice, count, needed)


def precision(log_errors: Mapping[str, float], mend: str = _GIVE_PRIORS) -> Check:
    """A standard error of 1 for a log means a 95% interval that spans a factor of fifty."""
    errors = {
        name: math.inf if math.isnan(log_errors[name]) else log_errors[name]
        for name in ("r", "K", "B0", "msy")
        if name in log_errors
    }
    loose = {LABELS.get(name, name): error for name, error in errors.items() if error > 1}
    sizes = listed([significant(error, 2) if error < 100 else "unbounded" for error in loose.values()])
    advice = (
        f"The data do not pin down {listed(list(loose))} (standard error of the log: {sizes}; the limit "
        f"is 1): very different stocks fit about as well. {mend}"
    )
    return severe("standard_errors", not loose, advice, max(errors.values(), default=0.0), 1.0)


def index_signal(indices: Sequence[Index]) -> list[Check]:
    """Whether abundance varies at all, and whether it varies enough."""
    spread = max(float(np.nanmax(index.values) / np.nanmin(index.values)) for index in indices)
    constant = (
        "The index is constant, so nothing shows how the stock answers to fishing. "
        "Check the column, or use the data-poor estimates."
    )
    narrow = (
        f"Little contrast: the highest index value is only {significant(spread)} times the lowest. "
        "The estimates lean on the shape of the curve more than on the data."
    )
    return [
        severe("index_varies", spread > 1.01, constant, spread, 1.01),
        caution("contrast", spread >= 2, narrow, spread, 2.0),
    ]


_BOUND_ADVICE = {
    ("K", "upper"): "the index does not fall as catches rise. Try --initial-depletion, or a prior on r",
    ("K", "lower"): "the stock would be tiny beside its catch. Check the units, or try a prior on r",
    ("r", "upper"): "the fit follows noise in the index. Try a prior on r (--resilience)",
    ("r", "lower"): "the index falls as if nothing grew back. Try a prior on r (--resilience)",
    ("initial_depletion", "upper"): "the first years do not show where the stock began. Try --initial-depletion",
    ("initial_depletion", "lower"): "the index does not show how large the stock can grow. Try --initial-depletion",
    ("m", "upper"): "the data do not show the shape of the curve. Use the Schaefer or Fox curve",
    ("m", "lower"): "the data do not show the shape of the curve. Use the Schaefer or Fox curve",
}


def within_bounds(reached: Sequence[tuple[str, str]]) -> Check:
    """``reached`` pairs each parameter that sits on a bound with "lower" or "upper"."""
    labels = {**LABELS, "initial_depletion": "B0/K"}
    other = "the bound sets the answer, not the data. Widen it, or try a prior"
    advice = " ".join(
        f"{labels.get(name, name)} ran to its {side} bound: {_BOUND_ADVICE.get((name, side), other)}."
        for name, side in reached
    )
    return severe("bounds", not reached, advice, len(reached), 0)


def near_b_msy(b_over_b_msy: Array) -> Check:
    low, high = float(np.nanmin(b_over_b_msy)), float(np.nanmax(b_over_b_msy))
    nearest = min(max(1.0, low), high)
    unvisited = (
        f"Biomass never came near Bmsy (at the closest, {significant(nearest)} times it), so MSY is an extrapolation."
    )
    return caution("biomass_near_b_msy", 1 / 1.25 <= nearest <= 1.25, unvisited, nearest, 1.25)


def trajectory_cautions(
    b_over_b_msy: Array, initial_depletion: float, mend: str = "Compare with --initial-depletion 1."
) -> list[Check]:
    overfull = (
        f"The stock starts at {significant(initial_depletion)} times K, which often means that the early "
        f"index fell for other reasons than fishing. {mend}"
    )
    return [
        near_b_msy(b_over_b_msy),
        caution("initial_biomass", initial_depletion <= 1.25, overfull, initial_depletion, 1.25),
    ]


def annual_step_cautions(r: float, f: Array, mend: str) -> list[Check]:
    heavy = float(np.nanmax(f))
    return [
        caution("growth_rate", r <= 1.5, f"With r above 1.5, annual steps oscillate and fit noise. {mend}", r, 1.5),
        caution("catch_below_biomass", heavy <= 1, f"A year's catch exceeds its opening biomass. {mend}", heavy, 1.0),
    ]


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """A local optimum; ``excess`` is its negative log likelihood above that of the best one."""

    excess: float
    r: float
    K: float
    msy: float
    b_over_b_msy: float


def single_optimum(optima: Sequence[Optimum]) -> Check:
    """Whether another optimum, inside the best one's 95% likelihood region, tells another story."""
    best, *others = optima
    for other in others:
        apart = abs(math.log(other.msy / best.msy)) > 0.1 or abs(other.b_over_b_msy - best.b_over_b_msy) > 0.15
        if apart and other.excess < _LIKELIHOOD_95:
            advice = (
                f"A second optimum fits nearly as well, with MSY {significant(other.msy)} and B/Bmsy "
                f"{significant(other.b_over_b_msy)}. The intervals may leave it out; a prior on r can decide."
            )
            return caution("single_optimum", False, advice, other.excess, _LIKELIHOOD_95)
    return caution("single_optimum", True, "", None, _LIKELIHOOD_95)

"""The data-poor estimators that a cross-check applies to a fit, each as a formula of its biomass and catch."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._values import Array
from ..datapoor import LifeHistory, beddington_cooke_factors
from ..datapoor.dcac import B_MSY_OVER_K, F_MSY_OVER_M, corrected_average
from ..datapoor.life_history import PAULY_LIMITS, age_at_capture
from ..datapoor.one_year import GARCIA_SHAPES, garcia_formula
from ..datapoor.proxies import proxy_f
from ..errors import DataError, words_of
from ..messages import message
from ..models.estimates import Path
from ..models.fit import Fit

# By curve and level of M: the names of the rows that only show how Die and Caddy's yield would change with M.
VARIANTS = {
    ("schaefer", "low"): "die-caddy-schaefer, low M",
    ("fox", "low"): "die-caddy-fox, low M",
    ("schaefer", "high"): "die-caddy-schaefer, high M",
    ("fox", "high"): "die-caddy-fox, high M",
}
_LEFT_OUT_KEYS = {"low": "cross_checking.die_caddy_low_left_out", "high": "cross_checking.die_caddy_high_left_out"}


class Stock(NamedTuple):
    """What the estimators take from a fit or its replicates. The last axis is of years."""

    k: Array
    biomass: Array
    depletion_change: Array


class Estimator(NamedTuple):
    """One estimator of MSY, with the Fmsy that it assumes."""

    name: str
    assumed_f: float
    # E(stock, Y, F*). One that makes no use of the year's catch has no disequilibrium effect.
    formula: Callable[[Stock, Array, float], Array]
    shape: float | None = None
    one_year: bool = True  # whether it needs only one year's biomass and catch

    @property
    def is_variant(self) -> bool:
        """Whether it only shows how another would change with M, in the last year."""
        return self.name in VARIANTS.values()


def stock_of(values: Mapping[str, Any], path: Path) -> Stock:
    """Take what the estimators need from the parameters and the trajectory of a fit or its replicates."""
    k = np.asarray(values["K"])[..., None]
    decline = path.biomass[..., :1] - path.biomass[..., 1:]
    k_by_year = k + 0 * path.f  # NaN in a year that has no F
    return Stock(k_by_year, path.fished_biomass, decline / k)


def applicable_estimators(
    fit: Fit, natural_mortality: float | None, assumed_f: float, life: LifeHistory, notes: list[str]
) -> Iterator[Estimator]:
    """Give each estimator that the inputs allow, and add to ``notes`` why any other is left out."""
    shapes = {**GARCIA_SHAPES, fit.model.curve: fit.values["m"]}
    for curve, shape in shapes.items():
        yield _garcia(f"garcia-{curve}", assumed_f, shape)
    if natural_mortality is None:
        return
    yield Estimator("cadima", natural_mortality, lambda stock, catch, f: 0.5 * (catch + f * stock.biomass))
    yield Estimator("gulland", natural_mortality, lambda stock, _, f: 0.5 * f * stock.k, one_year=False)
    yield _dcac(fit.history.catch, natural_mortality)
    if life.l_capture is None:
        return
    yield from _die_caddy(natural_mortality, life, notes)
    try:
        yield _beddington_cooke(natural_mortality, life)
    except DataError as error:
        notes.append(message("cross_checking.beddington_cooke_left_out", reason=words_of(error)))


def _garcia(name: str, assumed_f: float, shape: float) -> Estimator:
    return Estimator(name, assumed_f, lambda stock, catch, f: garcia_formula(stock.biomass, catch, f, shape), shape)


def _dcac(catches: Array, natural_mortality: float) -> Estimator:
    totals, years = np.cumsum(catches), np.arange(1, len(catches) + 1)

    def formula(stock: Stock, _: Array, f: float) -> Array:
        return corrected_average(totals, years, stock.depletion_change, f, B_MSY_OVER_K)

    return Estimator("dcac", F_MSY_OVER_M * natural_mortality, formula, one_year=False)


def _die_caddy(natural_mortality: float, life: LifeHistory, notes: list[str]) -> Iterator[Estimator]:
    """Give Garcia's estimators on F0.1, capped where the size at maturity is known, at three levels of M."""

    def careful_f(mortality: float) -> float:
        return float(proxy_f("f01", mortality, life, ratio=1.0, r=None, capped=life.l_maturity is not None))

    try:
        f = careful_f(natural_mortality)
    except DataError as error:
        notes.append(message("cross_checking.die_caddy_left_out", reason=words_of(error)))
    else:
        yield from (_garcia(f"die-caddy-{curve}", f, shape) for curve, shape in GARCIA_SHAPES.items())
    for level, multiple in PAULY_LIMITS.items():
        mortality = multiple * natural_mortality
        try:
            f = careful_f(mortality)
        except DataError as error:
            notes.append(message(_LEFT_OUT_KEYS[level], natural_mortality=mortality, reason=words_of(error)))
        else:
            yield from (_garcia(VARIANTS[curve, level], f, shape) for curve, shape in GARCIA_SHAPES.items())
    notes.append(message("cross_checking.die_caddy_levels", low=PAULY_LIMITS["low"], high=PAULY_LIMITS["high"]))


def _beddington_cooke(natural_mortality: float, life: LifeHistory) -> Estimator:
    f_max = float(proxy_f("fmax", natural_mortality, life, ratio=1.0, r=None, capped=False))
    factors = beddington_cooke_factors(
        natural_mortality=natural_mortality, k=life.k or 0.0, age_at_recruitment=age_at_capture(life)
    )
    return Estimator("beddington-cooke", f_max, lambda stock, _, f: factors.c2 * stock.k * f / f_max, one_year=False)

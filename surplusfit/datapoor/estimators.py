"""Which one-year estimators apply to what is known, and what each of them gives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from .._results import JsonData, Row
from .._values import quantiles
from ..errors import DataError, words_of
from .life_history import LifeHistory, age_at_capture
from .one_year import GARCIA_SHAPES, cadima, garcia_caveat, garcia_formula, gulland, known_shape
from .proxies import PROXIES, proxy_f
from .yield_per_recruit import beddington_cooke

# Two of the names in the column f_msy_basis.
GIVEN, CAPPED = "given", "F0.1 capped by F*"
_GULLAND_X = 0.5  # Gulland (1971)
_COLUMNS = (
    "f_msy",
    "msy",
    "lower",
    "upper",
    "undefined_share",
    "note",
    "yield_now",
    "yield_now_lower",
    "yield_now_upper",
)


@dataclass(frozen=True, eq=False)
class Known:
    """The inputs, as single numbers or with some replaced by arrays of draws."""

    biomass: Any
    catch: Any
    virgin_biomass: Any
    natural_mortality: Any
    total_mortality: Any


# From the inputs to the MSY and the F that it assumes.
Formula = Callable[[Known], tuple[Any, Any]]


class Estimator(NamedTuple):
    """One estimator with one proxy for Fmsy. Only Garcia's have a ``shape``, which is the m of their curve."""

    name: str
    f_msy_basis: str
    formula: Formula
    shape: float | None = None


def applicable(
    known: Known,
    life: LifeHistory,
    *,
    f_msy: float | None,
    f_msy_over_m: float | None,
    r: float | None,
    x: float | None,
    shape: float | None,
) -> Iterator[Estimator]:
    """Give each estimator that the inputs allow."""
    has_m = known.natural_mortality is not None
    if known.virgin_biomass and has_m:
        yield Estimator("gulland", "M" if x is None else f"x = {x:g}", partial(_gulland, x or _GULLAND_X))
        if life.l_capture is not None:
            yield Estimator("beddington-cooke", "Fmax", partial(_beddington_cooke, life))
    if known.biomass and known.total_mortality:
        yield Estimator("cadima-z", "M", _cadima_from_z)
    if not known.biomass or known.catch is None:
        return
    proxies: dict[str, Callable[[Known], Any]] = {} if f_msy is None else {GIVEN: lambda _: f_msy}
    if has_m:
        yield Estimator("cadima", "M", _cadima)
        proxies |= _proxies_from_m(life, f_msy_over_m, r)
    shapes = dict(GARCIA_SHAPES)
    if shape:
        shapes["pella-tomlinson"] = known_shape("pella-tomlinson", shape)
    for basis, proxy_of in proxies.items():
        for curve, m in shapes.items():
            yield Estimator(f"garcia-{curve}", basis, partial(_garcia, proxy_of, m), m)


def _proxies_from_m(life: LifeHistory, ratio: float | None, r: float | None) -> dict[str, Callable[[Known], Any]]:
    """Give, by name, each proxy for Fmsy that M and the other inputs allow."""

    def solver(proxy: str, capped: bool = False) -> Callable[[Known], Any]:
        # Every curve uses the same F, which is slow to find for many draws.
        @cache
        def solve(known: Known) -> Any:
            return proxy_f(proxy, known.natural_mortality, life, ratio=ratio or 1.0, r=r, capped=capped)

        return solve

    proxies = {f"{ratio:g} M" if ratio else PROXIES["m"]: solver("m")}
    if r:
        proxies[PROXIES["fmbp"]] = solver("fmbp")
    if life.l_capture is not None:
        proxies[PROXIES["fmax"]] = solver("fmax")
        proxies[PROXIES["f01"]] = solver("f01")
    if life.l_maturity:
        proxies[CAPPED] = solver("f01", capped=True)
    return proxies


def _gulland(x: float, known: Known) -> tuple[Any, Any]:
    msy = gulland(natural_mortality=known.natural_mortality, virgin_biomass=known.virgin_biomass, x=x)
    return msy, 2 * x * known.natural_mortality


def _beddington_cooke(life: LifeHistory, known: Known) -> tuple[Any, Any]:
    stock = {"natural_mortality": known.natural_mortality, "k": life.k, "age_at_recruitment": age_at_capture(life)}
    return beddington_cooke(virgin_biomass=known.virgin_biomass, **stock), math.nan


def _cadima(known: Known) -> tuple[Any, Any]:
    msy = cadima(biomass=known.biomass, catch=known.catch, natural_mortality=known.natural_mortality)
    return msy, known.natural_mortality


def _cadima_from_z(known: Known) -> tuple[Any, Any]:
    return cadima(biomass=known.biomass, total_mortality=known.total_mortality), math.nan


def _garcia(proxy_of: Callable[[Known], Any], m: float, known: Known) -> tuple[Any, Any]:
    f = proxy_of(known)
    return garcia_formula(known.biomass, known.catch, f, m), f


def evaluated(estimator: Estimator, point: Known, drawn: Known | None, shares: tuple[float, float]) -> Row:
    """Apply an estimator to the inputs, and for its intervals to any draws of them."""
    row: JsonData = dict.fromkeys(_COLUMNS, math.nan)
    try:
        msy, f = map(float, estimator.formula(point))
    except DataError as error:
        return row | {"note": words_of(error)}
    note = garcia_caveat(point.biomass, point.catch, f, estimator.shape) if estimator.shape else ""
    row |= {"f_msy": f, "msy": msy, "note": note, "yield_now": float(_yield_now(msy, f, point))}
    if drawn is not None and not math.isnan(msy):
        msys, fs = estimator.formula(drawn)
        row["lower"], row["upper"] = map(float, quantiles(np.atleast_1d(msys), shares))
        row["undefined_share"] = float(np.isnan(msys).mean())
        now = np.fmin(_yield_now(msys, fs, drawn), _yield_now(math.inf, f, point))
        row["yield_now_lower"], row["yield_now_upper"] = map(float, quantiles(np.atleast_1d(now), shares))
    return row


def _yield_now(msy: Any, f_msy: Any, known: Known) -> Any:
    """Give the MSY, or what fishing the present biomass at Fmsy yields where that is less or there is no MSY.

    An estimator that names no Fmsy is held to M.
    """
    if known.biomass is None:
        return msy
    if known.natural_mortality is not None and np.ndim(f_msy) == 0 and math.isnan(f_msy):
        f_msy = known.natural_mortality
    return np.fmin(msy, f_msy * known.biomass)

"""Which one-year estimators apply to what is known, and what each of them gives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from .._results import JsonData, Row
from .._values import quantiles
from ..errors import DataError
from .life_history import LifeHistory, age_at_capture
from .one_year import cadima, garcia_caveat, garcia_formula, gulland, known_shape
from .proxies import PROXIES, proxy_f
from .yield_per_recruit import beddington_cooke

CAPPED = "F0.1 capped by F*"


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


def applicable(
    known: Known,
    life: LifeHistory,
    *,
    f_msy: float | None,
    f_msy_over_m: float | None,
    r: float | None,
    x: float | None,
    shape: float | None,
) -> Iterator[tuple[str, str, float | None, Formula]]:
    """Each estimator that applies: its name, its proxy for Fmsy, its curve's shape and its formula."""
    has_m = known.natural_mortality is not None
    if known.virgin_biomass and has_m:
        yield "gulland", "M" if x is None else f"x = {x:g}", None, partial(_gulland, x or 0.5)
        if life.l_capture is not None:
            yield "beddington-cooke", "Fmax", None, partial(_beddington_cooke, life)
    if known.biomass and known.total_mortality:
        yield (
            "cadima-z",
            "M",
            None,
            lambda k: (cadima(biomass=k.biomass, total_mortality=k.total_mortality), math.nan),
        )
    if not known.biomass or known.catch is None:
        return
    proxies: dict[str, Callable[[Known], Any]] = {} if f_msy is None else {"given": lambda _: f_msy}
    if has_m:
        yield "cadima", "M", None, _cadima
        wanted = [("m", False), *([("fmbp", False)] if r else [])]
        wanted += [("fmax", False), ("f01", False)] if life.l_capture is not None else []
        for proxy, capped in [*wanted, *([("f01", True)] if life.l_maturity else [])]:
            name = CAPPED if capped else f"{f_msy_over_m:g} M" if proxy == "m" and f_msy_over_m else PROXIES[proxy]
            solve = partial(proxy_f, proxy, life=life, ratio=f_msy_over_m or 1.0, r=r, capped=capped)
            proxies[name] = cache(lambda k, solve=solve: solve(k.natural_mortality))
    curves = {"schaefer": 2.0, "fox": 1.0} | (
        {"pella-tomlinson": known_shape("pella-tomlinson", shape)} if shape else {}
    )
    for name, proxy_of in proxies.items():
        for curve, m in curves.items():
            yield f"garcia-{curve}", name, m, partial(_garcia, proxy_of, m)


def _gulland(x: float, known: Known) -> tuple[Any, Any]:
    msy = gulland(natural_mortality=known.natural_mortality, virgin_biomass=known.virgin_biomass, x=x)
    return msy, 2 * x * known.natural_mortality


def _beddington_cooke(life: LifeHistory, known: Known) -> tuple[Any, Any]:
    stock = {"natural_mortality": known.natural_mortality, "k": life.k, "age_at_recruitment": age_at_capture(life)}
    return beddington_cooke(virgin_biomass=known.virgin_biomass, **stock), math.nan


def _cadima(known: Known) -> tuple[Any, Any]:
    msy = cadima(biomass=known.biomass, catch=known.catch, natural_mortality=known.natural_mortality)
    return msy, known.natural_mortality


def _garcia(proxy_of: Callable[[Known], Any], m: float, known: Known) -> tuple[Any, Any]:
    f = proxy_of(known)
    return garcia_formula(known.biomass, known.catch, f, m), f


def evaluated(formula: Formula, m: float | None, point: Known, drawn: Known | None, shares: tuple[float, float]) -> Row:
    names = (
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
    row: JsonData = dict.fromkeys(names, math.nan)
    try:
        msy, f = map(float, formula(point))
    except DataError as error:
        return row | {"note": str(error)}
    note = garcia_caveat(point.biomass, point.catch, f, m) if m else ""
    row |= {"f_msy": f, "msy": msy, "note": note, "yield_now": float(_yield_now(msy, f, point))}
    if drawn is not None and not math.isnan(msy):
        msys, fs = formula(drawn)
        row["lower"], row["upper"] = map(float, quantiles(np.atleast_1d(msys), shares))
        row["undefined_share"] = float(np.isnan(msys).mean())
        now = np.fmin(_yield_now(msys, fs, drawn), _yield_now(math.inf, f, point))
        row["yield_now_lower"], row["yield_now_upper"] = map(float, quantiles(np.atleast_1d(now), shares))
    return row


def _yield_now(msy: Any, f_msy: Any, known: Known) -> Any:
    """The MSY, or what fishing the present biomass at Fmsy yields where that is less or there is no MSY.

    An estimator that names no Fmsy is held to M.
    """
    if known.biomass is None:
        return msy
    if known.natural_mortality is not None and np.ndim(f_msy) == 0 and math.isnan(f_msy):
        f_msy = known.natural_mortality
    return np.fmin(msy, f_msy * known.biomass)

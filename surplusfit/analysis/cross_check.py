"""A fit's MSY against what the data-poor estimators would have said, and why they differ."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._formatting import percent, significant
from .._results import Row, TableResult, data_frame, rows_of
from .._values import Array, choice, positive_number, quantiles, tails
from ..curves import production
from ..datapoor import LifeHistory, beddington_cooke_factors
from ..datapoor.catch_only import CatchOnly
from ..datapoor.dcac import B_MSY_OVER_K, F_MSY_OVER_M, corrected_average
from ..datapoor.life_history import PAULY_LIMITS, age_at_capture, pauly_levels
from ..datapoor.one_year import garcia_caveat, garcia_formula
from ..datapoor.proxies import PROXIES, proxy_f
from ..errors import DataError
from ..messages.phrases import span
from ..models.estimates import Path
from ..models.fit import Fit, need_path
from .track_record import records_of
from .uncertainty import Bootstrap, replicates_of

if TYPE_CHECKING:
    import pandas as pd

CAUSES = {
    "disequilibrium_effect": "disequilibrium: the catch was not the stock's surplus production",
    "f_msy_effect": "the assumed Fmsy, which is not the fitted one",
    "formula_effect": "the formulas themselves, which assume another curve than the fitted one",
}

# By curve and level of M: the rows that only show how Die and Caddy's yield would move with M.
_VARIANTS = {
    ("schaefer", "low"): "die-caddy-schaefer, low M",
    ("fox", "low"): "die-caddy-fox, low M",
    ("schaefer", "high"): "die-caddy-schaefer, high M",
    ("fox", "high"): "die-caddy-fox, high M",
}


class _Stock(NamedTuple):
    """A fit, or its replicates: values broadcast against a last axis of years."""

    k: Array
    biomass: Array
    depletion_change: Array


class _Estimator(NamedTuple):
    name: str
    assumed_f: float
    # E(stock, Y, F*). One that makes no use of the year's catch has no disequilibrium effect.
    formula: Callable[[_Stock, Array, float], Array]
    shape: float | None = None
    one_year: bool = True
    aside: bool = False  # whether it only shows how another would move, in the last year


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CrossCheck(TableResult):
    """By year and estimator: its ``msy``, the ``ratio`` to the fit's, and the three effects whose product that is.

    ``explanation`` names the ``main_cause`` in the last year. ``records`` says how each estimator has done against
    full assessments of stocks that were fished about as hard.
    """

    msy: float
    f_msy: float
    assumed_f_msy: float
    natural_mortality: float | None
    main_cause: str | None
    explanation: str
    unit: str
    _survey_rows: tuple[Row, ...]
    _record_rows: tuple[Row, ...] = ()

    @property
    def records(self) -> pd.DataFrame:
        """By estimator: its median ``ratio`` to the assessed MSY, 80% limits, and the share that was ``too_high``."""
        return data_frame(self._record_rows, "estimator")

    @property
    def survey(self) -> pd.DataFrame:
        """The one-year estimators on the independent survey biomass, where one was given."""
        return data_frame(self._survey_rows)

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "survey": self._survey_rows, "records": self._record_rows}


def is_variant(row: Row) -> bool:
    """Say whether a row only shows how another estimator would change with a lower or a higher M."""
    return row["estimator"] in _VARIANTS.values()


def latest_rows(result: CrossCheck) -> list[Row]:
    rows = result.rows
    return [row for row in rows if row["year"] == rows[-1]["year"]]


def cross_check(
    fit: Fit,
    *,
    natural_mortality: float | None = None,
    f_msy_proxy: str | float | None = None,
    f_msy_over_m: float | None = None,
    life_history: LifeHistory | None = None,
    survey_biomass: float | Mapping[int, float] | None = None,
    replicates: int | Bootstrap | None = None,
    seed: int | None = None,
) -> CrossCheck:
    """Hand the fit's biomass and each year's catch to the data-poor estimators.

    natural_mortality
        M, per year. Without it, growth and temperature give one; without those, some estimators are left out.
    f_msy_proxy, f_msy_over_m
        What Garcia's estimators take for Fmsy: ``"m"`` (times ``f_msy_over_m``), ``"f01"``, ``"fmax"``,
        ``"fmbp"``, ``"fitted"`` or a number per year. The default is M, or without it the fitted value.
    life_history
        Growth and sizes, for F0.1 and Fmax. A size at maturity caps the proxy at Z* - M.
    survey_biomass
        An independent biomass in the catch's unit: for the last year, or by year.
    replicates, seed
        A number of replicates, or a bootstrap to reuse, adds intervals.

    For example, ``cross_check(fit, natural_mortality=0.2).explanation``.
    """
    path = need_path(fit, "a cross-check")
    life, values = life_history or LifeHistory(), fit.values
    notes = [
        *fit.estimates.warning,
        "The biomass here comes from the fit, so agreement is no independent evidence for it.",
    ]
    if natural_mortality is not None:
        positive_number("natural_mortality", natural_mortality)
    elif pauly_levels(life):
        natural_mortality = pauly_levels(life)[1]
        notes.append(f"M is {significant(natural_mortality)}, from Pauly's formula.")
    else:
        notes.append("Without M, the estimators that need it (Cadima, Gulland, DCAC) are left out.")
    if "f_msy_from_natural_mortality" in fit.priors:
        notes.append("The fit's prior on Fmsy rests partly on M, which draws the two together.")
    assumed = _assumed_f(fit, natural_mortality, life, f_msy_proxy, f_msy_over_m, notes)
    estimators = list(_estimators(fit, natural_mortality, assumed, life, notes))

    intervals = None if replicates is None else replicates_of(fit, replicates, seed)
    rows = [row for own in estimators for row in _split(fit, path, own, intervals)[-1 if own.aside else 0 :]]
    estimators = [estimator for estimator in estimators if not estimator.aside]
    rows.sort(key=lambda row: row["year"])
    one_year = {estimator.name for estimator in estimators if estimator.one_year}
    cause, explanation = _explained([r for r in rows if r["year"] == rows[-1]["year"] and r["estimator"] in one_year])
    return CrossCheck(
        _rows=tuple(rows),
        _survey_rows=tuple(_on_survey(fit, path, estimators, survey_biomass)),
        _record_rows=records_of((row["estimator"] for row in rows), fit.status.f_over_f_msy),
        notes=tuple(notes),
        msy=values["msy"],
        f_msy=values["f_msy"],
        assumed_f_msy=assumed,
        natural_mortality=natural_mortality,
        main_cause=cause,
        explanation=explanation,
        unit=fit.history.catch_unit,
    )


def with_catch_only(result: CrossCheck, fit: Fit, others: Sequence[CatchOnly]) -> CrossCheck:
    """With a row in the last year for each of these. They take nothing from the fit, so their ratios have no split."""
    rows = list(result.rows)
    for other in others:
        found, last = other.rows[0], rows[-1]
        row = {**dict.fromkeys(last, math.nan), "year": last["year"], "estimator": other.method, "note": ""}
        for end, key in (("", "estimate"), ("_lower", "lower"), ("_upper", "upper")):
            row |= {f"msy{end}": found[key], f"ratio{end}": found[key] / result.msy} if f"msy{end}" in row else {}
        rows.append(row)
    records = records_of((row["estimator"] for row in rows), fit.status.f_over_f_msy)
    return replace(result, _rows=tuple(rows), _record_rows=records)


def checked_proxy(
    proxy: str | float | None, natural: float | None, ratio: float | None, life: LifeHistory
) -> str | float:
    """The proxy for Fmsy that the options ask for, once it is clear that they allow it."""
    if proxy is None:
        proxy = "fitted" if natural is None else "m"
    if ratio is not None and positive_number("f_msy_over_m", ratio) and proxy != "m":
        raise DataError("f_msy_over_m applies only where Fmsy is taken from M. Give M, and no other proxy.")
    if not isinstance(proxy, str):
        return positive_number("f_msy_proxy", proxy)
    if choice("f_msy_proxy", proxy, (*PROXIES, "fitted")) != "fitted" and natural is None:
        raise DataError(f"The proxy {proxy} needs the natural mortality.")
    if proxy in ("f01", "fmax"):
        proxy_f(proxy, natural or 0.0, life, ratio=1.0, r=None, capped=False)
    return proxy


def _assumed_f(
    fit: Fit, natural: float | None, life: LifeHistory, proxy: str | float | None, ratio: float | None, notes: list[str]
) -> float:
    proxy, fitted = checked_proxy(proxy, natural, ratio, life), fit.values["f_msy"]
    if not isinstance(proxy, str):
        assumed, basis = proxy, "as given"
    elif proxy == "fitted" or natural is None:
        notes.append("Garcia's estimators are given the fitted Fmsy.")
        return fitted
    else:
        # The r for which the Schaefer form, (r - M)/2, is the fitted curve's own FMBP.
        r = natural + 2 * (fit.values["r"] - natural) / fit.values["m"]
        solve = partial(proxy_f, proxy, natural, life, ratio=ratio or 1.0, r=max(r, natural))
        assumed, basis = float(solve(capped=False)), f"{ratio:g} M" if ratio else PROXIES[proxy]
        try:
            if life.l_maturity and (capped := float(solve(capped=True))) < assumed:
                assumed, basis = capped, f"{basis} capped by Z* - M"
            elif life.l_maturity:
                basis += "; the cap of Z* - M from l_maturity is not reached"
        except DataError as error:
            notes.append(str(error))
    notes.append(
        f"Garcia's estimators take Fmsy to be {significant(assumed)} ({basis}); the fit's is {significant(fitted)}."
    )
    return assumed


def _estimators(
    fit: Fit, natural: float | None, assumed: float, life: LifeHistory, notes: list[str]
) -> Iterator[_Estimator]:
    def garcia(name: str, f: float, m: float) -> _Estimator:
        return _Estimator(name, f, lambda stock, y, f: garcia_formula(stock.biomass, y, f, m), m)

    curves = {"schaefer": 2.0, "fox": 1.0}
    own = {fit.model.curve: fit.values["m"]}
    yield from (garcia(f"garcia-{curve}", assumed, m) for curve, m in (curves | own).items())
    if natural is None:
        return
    yield _Estimator("cadima", natural, lambda stock, y, f: 0.5 * (y + f * stock.biomass))
    yield _Estimator("gulland", natural, lambda stock, _, f: 0.5 * f * stock.k, one_year=False)
    totals, years = np.cumsum(fit.history.catch), np.arange(1, len(fit.history) + 1)
    yield _Estimator(
        "dcac",
        F_MSY_OVER_M * natural,
        lambda stock, _, f: corrected_average(totals, years, stock.depletion_change, f, B_MSY_OVER_K),
        one_year=False,
    )
    if life.l_capture is None:
        return
    solve = partial(proxy_f, natural_mortality=natural, life=life, ratio=1.0, r=None)
    try:
        careful = float(solve("f01", capped=life.l_maturity is not None))
        yield from (garcia(f"die-caddy-{curve}", careful, m) for curve, m in curves.items())
    except DataError as error:
        notes.append(f"Die and Caddy's yield is left out. {error}")
    for level, times in PAULY_LIMITS.items():
        try:
            other = float(solve("f01", natural_mortality=times * natural, capped=life.l_maturity is not None))
            yield from (garcia(_VARIANTS[c, level], other, m)._replace(aside=True) for c, m in curves.items())
        except DataError as error:
            notes.append(
                f"Die and Caddy's yield at the {level} M ({significant(times * natural)}) is left out. {error}"
            )
    notes.append("Die and Caddy's low and high M are {low:g} and {high:g} times the middle one.".format(**PAULY_LIMITS))
    try:
        f_max = float(solve("fmax", capped=False))
        factor = beddington_cooke_factors(
            natural_mortality=natural, k=life.k or 0.0, age_at_recruitment=age_at_capture(life)
        ).c2
        yield _Estimator("beddington-cooke", f_max, lambda stock, _, f: factor * stock.k * f / f_max, one_year=False)
    except DataError as error:
        notes.append(f"Beddington and Cooke's estimator is left out. {error}")


def _stock(values: Mapping[str, Any], path: Path) -> _Stock:
    k = np.asarray(values["K"])[..., None]
    return _Stock(k + 0 * path.f, path.fished_biomass, (path.biomass[..., :1] - path.biomass[..., 1:]) / k)


def _positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)


def _split(fit: Fit, path: Path, estimator: _Estimator, intervals: Bootstrap | None) -> tuple[Row, ...]:
    values, catch = fit.values, fit.history.catch
    stock, assumed = _stock(values, path), estimator.assumed_f
    surplus = production(stock.biomass, *fit.estimates.curve)
    cases = ((catch, assumed), (surplus, assumed), (surplus, values["f_msy"]))
    as_used, at_equilibrium, with_true_f = (_positive(estimator.formula(stock, y, f)) for y, f in cases)
    effects = (as_used / at_equilibrium, at_equilibrium / with_true_f, with_true_f / values["msy"])
    columns = {"year": fit.history.years, "estimator": [estimator.name] * len(catch), "msy": as_used}
    columns |= {"ratio": as_used / values["msy"], **dict(zip(CAUSES, effects, strict=True))}
    columns["note"] = notes = [
        _note(estimator, biomass, taken, msy, split)
        for biomass, taken, msy, split in zip(stock.biomass, catch, as_used, np.prod(effects, axis=0), strict=True)
    ]
    if intervals is not None and (draws := intervals.draws).path is not None:
        # Where the fitted Fmsy is the proxy, each replicate has its own.
        own: Any = draws.values["f_msy"][:, None] if assumed == values["f_msy"] else assumed
        with np.errstate(invalid="ignore"):
            drawn = _positive(estimator.formula(_stock(draws.values, draws.path), catch, own))
        for name, series in (("msy", drawn), ("ratio", drawn / draws.values["msy"][:, None])):
            limits = np.where(np.isnan(as_used), np.nan, quantiles(series, tails(intervals.level)))
            columns |= {f"{name}_lower": limits[0], f"{name}_upper": limits[1]}
        undefined = np.isnan(drawn).mean(axis=0)
        columns["undefined_share"] = undefined
        columns["note"] = [_with_undefined(*parts) for parts in zip(notes, as_used, undefined, strict=True)]
    return rows_of(columns)


def _with_undefined(note: str, msy: float, share: float) -> str:
    if math.isnan(msy) or share < 0.005:
        return note
    return f"{note} Its interval leaves out the {percent(share)} of replicates for which it is undefined.".strip()


def _note(estimator: _Estimator, biomass: float, catch: float, msy: float, split: float) -> str:
    if not biomass > 0:
        return "The fit has no biomass for this year."
    if estimator.shape and (caveat := garcia_caveat(biomass, catch, estimator.assumed_f, estimator.shape)):
        return caveat
    if math.isnan(msy):
        return "The formula is undefined for this year's catches and change in biomass."
    if math.isnan(split):
        return "The formula is undefined at the surplus production, so the ratio cannot be split."
    return ""


def _explained(latest: list[Row]) -> tuple[str | None, str]:
    split = [row for row in latest if all(row[cause] > 0 for cause in CAUSES)]
    if not split:
        return None, "No one-year estimator can be split into its causes in the last year."
    ratios = [row["ratio"] for row in split]
    sizes = {cause: float(np.mean([abs(math.log(row[cause])) for row in split])) for cause in CAUSES}
    cause = max(sizes, key=lambda name: sizes[name])
    found = f"The one-year estimators give {span(min(ratios), max(ratios))} times the fitted MSY."
    if max(abs(math.log(ratio)) for ratio in ratios) > 0.1:
        return cause, f"{found} The main cause is {CAUSES[cause]}."
    cancel = f" That is partly luck, as errors cancel. The largest is {CAUSES[cause]}." if sizes[cause] > 0.1 else ""
    return cause, f"{found} They agree with it.{cancel}"


def survey_by_year(years: Array, survey: float | Mapping[int, float] | None) -> dict[int, float]:
    if survey is None:
        return {}
    given = survey if isinstance(survey, Mapping) else {int(years[-1]): survey}
    for year in given:
        if year not in years:
            raise DataError(f"The survey year {year} is outside the history, {years[0]} to {years[-1]}.")
    return {int(year): positive_number("survey_biomass", biomass) for year, biomass in given.items()}


def _on_survey(
    fit: Fit, path: Path, estimators: list[_Estimator], survey: float | Mapping[int, float] | None
) -> Iterator[Row]:
    history = fit.history
    for year, biomass in survey_by_year(history.years, survey).items():
        t = year - int(history.years[0])
        stock, catch = _Stock(np.array(np.nan), np.array(biomass), np.array(np.nan)), history.catch[t]
        for estimator in (estimator for estimator in estimators if estimator.one_year):
            msy = float(estimator.formula(stock, catch, estimator.assumed_f))
            yield {
                "year": year,
                "estimator": estimator.name,
                "survey_biomass": biomass,
                "fitted_biomass": float(path.fished_biomass[t]),
                "msy": msy,
                "ratio": msy / fit.values["msy"],
                "note": _note(estimator, biomass, catch, msy, 1.0),
            }

"""A fit's MSY against what the data-poor estimators would have said, and why they differ."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .._results import JsonData, Row, TableResult, data_frame
from .._values import any_spelling_of, positive_number
from ..datapoor import LifeHistory
from ..datapoor.catch_only import CatchOnly
from ..datapoor.life_history import pauly_levels
from ..datapoor.proxies import PROXIES, proxy_f
from ..errors import DataError, FitError, words_of
from ..messages import message
from ..models.by_year import survey_by_year
from ..models.estimates import Path
from ..models.evidence_names import NATURAL_MORTALITY, SURVEY
from ..models.fit import Fit, need_a_fit, need_path
from . import cross_check_effects as effects
from .cross_check_estimators import VARIANTS, Estimator, Stock, applicable_estimators
from .track_record import records_of
from .uncertainty import Bootstrap, bootstrap, replicates_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CrossCheck(TableResult):
    """The result of :func:`cross_check`.

    Its ``table`` gives, by year and estimator, the ``msy``, its ``ratio`` to that of the fit, and the three effects
    whose product is that ratio.

    Attributes
    ----------
    main_cause, explanation : str
        The main cause of the difference in the last year, by name and in words.
    compared_with : str
        The fit with which the estimators are compared.
    msy, f_msy : float
        The reference points of that fit.
    assumed_f_msy : float
        What Garcia's estimators took for Fmsy.
    is_refitted : bool
        Whether the model was fitted again without M and the surveys, because the estimators use those too.
    """

    msy: float
    f_msy: float
    assumed_f_msy: float
    natural_mortality: float | None
    main_cause: str | None
    explanation: str
    unit: str
    compared_with: str = ""
    is_refitted: bool = False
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
    return row["estimator"] in VARIANTS.values()


def latest_rows(result: CrossCheck) -> list[Row]:
    """Give the rows of the last year."""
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
    """Compare the data-poor estimators with a fit, by giving them its biomass and each year's catch.

    A Bayesian fit that has used the same M or survey would agree with them for that reason. It is therefore first
    fitted again, to the catches and the indices alone.

    Parameters
    ----------
    fit : Fit
        The fit.
    natural_mortality : float, optional
        M, per year. Without it, growth and temperature give one. Without those, some estimators are left out.
    f_msy_proxy : str or float, optional
        What Garcia's estimators take for Fmsy: ``"m"``, ``"f01"``, ``"fmax"``, ``"fmbp"``, ``"fitted"`` or a rate per
        year. The default is M, or without M the fitted value.
    f_msy_over_m : float, optional
        The ratio of Fmsy to M.
    life_history : LifeHistory, optional
        Growth and sizes, for F0.1 and Fmax. A size at maturity limits the proxy to Z* - M.
    survey_biomass : float or dict, optional
        An independent biomass in the unit of the catch, for the last year or by year.
    replicates : int or Bootstrap, optional
        A number of replicates, or a bootstrap to reuse. Either adds intervals.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    CrossCheck
        Each estimator's MSY, and why it differs from that of the fit.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> print(sf.cross_check(fit, natural_mortality=0.25).explanation)
    The one-year estimators ...
    """
    need_a_fit(fit, "cross_check")
    need_path(fit, "a cross-check")
    life, given_fit = life_history or LifeHistory(), fit
    fit = _independent_fit(fit, _shared_inputs(natural_mortality, life, survey_biomass))
    if fit is not given_fit and isinstance(replicates, Bootstrap):
        replicates = bootstrap(fit, replicates_of(given_fit, replicates, seed).replicates, level=replicates.level)
    path, values = need_path(fit, "a cross-check"), fit.values
    notes = [*fit.estimates.warning, message("cross_checking.not_independent")]
    natural_mortality = _natural_mortality(natural_mortality, life, notes)
    if "f_msy_from_natural_mortality" in fit.priors and natural_mortality is not None:
        notes.append(message("cross_checking.prior_uses_m"))
    assumed = _assumed_f(fit, natural_mortality, life, f_msy_proxy, f_msy_over_m, notes)
    estimators = list(applicable_estimators(fit, natural_mortality, assumed, life, notes))

    intervals = None if replicates is None else replicates_of(fit, replicates, seed)
    rows, one_year, latest = list[Row](), [], []
    for estimator in estimators:
        by_year = effects.effect_rows(fit, path, estimator, intervals)
        rows += by_year[-1:] if estimator.is_variant else by_year
        if estimator.one_year and not estimator.is_variant:
            one_year.append(estimator)
            latest.append(by_year[-1])
    rows.sort(key=lambda row: row["year"])
    cause, explanation = effects.main_cause(latest)
    return CrossCheck(
        _rows=tuple(rows),
        _survey_rows=tuple(_on_survey(fit, path, one_year, survey_biomass)),
        _record_rows=records_of((row["estimator"] for row in rows), fit.status.f_over_f_msy),
        notes=tuple(notes),
        msy=values["msy"],
        f_msy=values["f_msy"],
        assumed_f_msy=assumed,
        natural_mortality=natural_mortality,
        main_cause=cause,
        explanation=explanation,
        unit=fit.history.catch_unit,
        compared_with=fit.label,
        is_refitted=fit is not given_fit,
    )


def _shared_inputs(natural_mortality: float | None, life: LifeHistory, survey_biomass: object) -> list[str]:
    """Name the inputs of the estimators that a fit may have used too."""
    is_given = {NATURAL_MORTALITY: natural_mortality is not None or pauly_levels(life), SURVEY: survey_biomass}
    return [name for name, value in is_given.items() if value]


def _independent_fit(fit: Fit, inputs: Collection[str]) -> Fit:
    try:
        model = fit.model.independent_of(inputs)
    except DataError:
        raise FitError(message("cross_checking.no_independent_fit")) from None
    if model is fit.model:
        return fit
    other: Fit = model.fit()
    if not other.reliable:
        raise FitError(message("cross_checking.no_independent_fit"))
    return other


def with_catch_only(result: CrossCheck, fit: Fit, others: Sequence[CatchOnly]) -> CrossCheck:
    """Add a row in the last year for each catch-only result.

    These methods take nothing from the fit, so their ratios are not split into effects.
    """
    rows, last = list(result.rows), result.rows[-1]
    for other in others:
        msy = other.rows[0]
        row: JsonData = {**dict.fromkeys(last, math.nan), "year": last["year"], "estimator": other.method, "note": ""}
        row["near_pole"] = False
        for suffix, column in (("", "estimate"), ("_lower", "lower"), ("_upper", "upper")):
            if f"msy{suffix}" in row:
                row[f"msy{suffix}"] = msy[column]
                row[f"ratio{suffix}"] = msy[column] / result.msy
        rows.append(row)
    records = records_of((row["estimator"] for row in rows), fit.status.f_over_f_msy)
    return replace(result, _rows=tuple(rows), _record_rows=records)


def _natural_mortality(given: float | None, life: LifeHistory, notes: list[str]) -> float | None:
    """Give the user's M, or else Pauly's, and add to ``notes`` where it is not the user's."""
    if given is not None:
        positive_number("natural_mortality", given)
        return given
    if not pauly_levels(life):
        notes.append(message("cross_checking.without_m"))
        return None
    _, middle, _ = pauly_levels(life)
    notes.append(message("cross_checking.m_from_pauly", natural_mortality=middle))
    return middle


def checked_proxy(
    proxy: str | float | None, natural: float | None, ratio: float | None, life: LifeHistory
) -> str | float:
    """Give the proxy for Fmsy that the options ask for, or refuse them if they do not allow it."""
    if proxy is None:
        proxy = "fitted" if natural is None else "m"
    if ratio is not None:
        positive_number("f_msy_over_m", ratio)
        if proxy != "m":
            raise DataError("f_msy_over_m applies only where Fmsy is taken from M. Give M, and no other proxy.")
    if not isinstance(proxy, str):
        return positive_number("f_msy_proxy", proxy)
    proxy = any_spelling_of("f_msy_proxy", proxy, (*PROXIES, "fitted"))
    if proxy != "fitted" and natural is None:
        raise DataError(f"The proxy {proxy} needs the natural mortality.")
    if proxy in ("f01", "fmax"):
        # This raises an error where the growth is missing or gives no such F.
        proxy_f(proxy, natural or 0.0, life, ratio=1.0, r=None, capped=False)
    return proxy


def _assumed_f(
    fit: Fit, natural: float | None, life: LifeHistory, proxy: str | float | None, ratio: float | None, notes: list[str]
) -> float:
    """Give the Fmsy for Garcia's estimators, and add to ``notes`` where it comes from."""
    proxy, fitted = checked_proxy(proxy, natural, ratio, life), fit.values["f_msy"]
    if not isinstance(proxy, str):
        notes.append(message("cross_checking.f_msy_given", assumed=proxy, fitted=fitted))
        return proxy
    if proxy == "fitted" or natural is None:
        notes.append(message("cross_checking.f_msy_fitted"))
        return fitted
    # The r for which the Schaefer form, (r - M)/2, is the fitted curve's own FMBP.
    r = natural + 2 * (fit.values["r"] - natural) / fit.values["m"]
    solve = partial(proxy_f, proxy, natural, life, ratio=ratio or 1.0, r=max(r, natural))
    assumed, key = float(solve(capped=False)), "cross_checking.f_msy_from_proxy"
    if life.l_maturity:
        try:
            capped = float(solve(capped=True))
        except DataError as error:
            notes.append(words_of(error))
        else:
            key = "cross_checking.f_msy_capped" if capped < assumed else "cross_checking.f_msy_below_cap"
            assumed = min(assumed, capped)
    symbol = message("cross_checking.multiple_of_m", multiple=ratio) if ratio else PROXIES[proxy]
    notes.append(message(key, assumed=assumed, proxy=symbol, fitted=fitted))
    return assumed


def _on_survey(
    fit: Fit, path: Path, estimators: list[Estimator], survey: float | Mapping[int, float] | None
) -> Iterator[Row]:
    history = fit.history
    for year, biomass in survey_by_year(history.years, survey).items():
        t = year - int(history.years[0])
        stock = Stock(k=np.array(np.nan), biomass=np.array(biomass), depletion_change=np.array(np.nan))
        catch = history.catch[t]
        for estimator in estimators:
            msy = float(estimator.formula(stock, catch, estimator.assumed_f))
            yield {
                "year": year,
                "estimator": estimator.name,
                "survey_biomass": biomass,
                "fitted_biomass": float(path.fished_biomass[t]),
                "msy": msy,
                "ratio": msy / fit.values["msy"],
                "note": effects.estimate_note(estimator, biomass, catch, msy),
            }

"""Every method's MSY side by side, the further reference points, and Garcia et al.'s checks of an estimate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import NormalDist

from .._results import Row
from .._values import quantiles, tails
from ..analysis.cross_check import is_variant, latest_rows
from ..analysis.track_record import records_of
from ..analysis.uncertainty import Bootstrap
from ..data.spans import every_catch
from ..datapoor.biological_production import point_of_most_production
from ..datapoor.catch_history import catch_level
from ..datapoor.estimate import central_garcia_rows
from ..models.fit import Fit
from .options import assumed_mortality
from .ranking import aicc_or_worst
from .result import Assessment
from .settings import Settings

_FURTHER = ("f01", "effort_f01", "yield_f01", "f_two_thirds", "effort_two_thirds", "yield_two_thirds")
_LARGEST_LOG = 50  # of the factor between an estimate and its limit, so that the limit stays finite


def with_yields(assessment: Assessment, settings: Settings) -> Assessment:
    fit, intervals, status = assessment.headline, assessment.uncertainty, assessment.status
    rows = [*_of_fits(assessment, settings.level), *_of_estimators(assessment)]
    records = records_of((row["method"] for row in rows), status.f_over_f_msy if status else None)
    ratios = {record["estimator"]: record["ratio"] for record in records}
    if fit and fit.estimates.posterior and not fit.model.pieces:  # the record is that of the default priors
        ratios.pop(fit.model.method, None)
    rows = [{**row, "record_ratio": ratios.get(row["method"], math.nan)} for row in rows]
    assessment = replace(assessment, _yields=tuple(rows), _yield_checks=tuple(_checks(assessment, rows, settings.area)))
    if fit is None or intervals is None:
        return assessment
    points: list[Row] = [row for row in intervals.rows if row["quantity"] in _FURTHER]
    natural_mortality = assumed_mortality(settings)
    if natural_mortality is not None and {"r", "K"} <= fit.values.keys():
        production = fit.biological_production(natural_mortality=natural_mortality)
        assessment = replace(assessment, biological_production=production)
        points += _at_most_production(assessment, intervals, natural_mortality)
    return replace(assessment, _further_points=tuple(points))


def _row(method: str, kind: str, variant: str, msy: float, lower: float = math.nan, upper: float = math.nan) -> Row:
    return {"method": method, "kind": kind, "variant": variant, "msy": msy, "lower": lower, "upper": upper}


def _of_fits(assessment: Assessment, level: float) -> Iterator[Row]:
    """Give the MSY of the base case, and of the best reliable fit of each other method."""
    headline, intervals = assessment.headline, assessment.uncertainty
    sound = sorted((fit for fit in assessment.fits if fit.reliable and "msy" in fit.values), key=aicc_or_worst)
    best: dict[str, Fit] = {}
    for fit in filter(None, (headline, assessment.best_fit, *sound)):
        best.setdefault(fit.model.method, fit)
    for method, fit in best.items():
        if fit is headline and intervals:
            limits = next((row["lower"], row["upper"]) for row in intervals.rows if row["quantity"] == "msy")
        else:
            limits = _lognormal_limits(fit, level)
        yield _row(method, "headline" if fit is headline else "fit", fit.label, fit.values["msy"], *limits)


def _lognormal_limits(fit: Fit, level: float) -> tuple[float, float]:
    deviations = NormalDist().inv_cdf(tails(level)[1])
    log_error = fit.estimates.log_errors.get("msy", math.nan)
    factor = math.exp(min(deviations * log_error, _LARGEST_LOG))
    return fit.values["msy"] / factor, fit.values["msy"] * factor


def _of_estimators(assessment: Assessment) -> Iterator[Row]:
    catch_only = [result for result in (assessment.catch_msy, assessment.db_sra) if result]
    with_own_rows = [result.method for result in catch_only] + (["dcac"] if assessment.dcac else [])
    for row in latest_rows(assessment.cross_check) if assessment.cross_check else ():
        if row["msy"] > 0 and row["estimator"] not in with_own_rows and not is_variant(row):
            limits = (row.get(f"msy_{end}", math.nan) for end in ("lower", "upper"))
            yield _row(row["estimator"], "on the fit's biomass", "", row["msy"], *limits)
    if assessment.estimate:
        first_of_each = {row["estimator"]: row for row in reversed(central_garcia_rows(assessment.estimate))}
        for name, row in first_of_each.items():
            yield _row(name, "on the given biomass", row["f_msy_basis"], row["msy"], row["lower"], row["upper"])
    for result in catch_only:
        of_msy = result.rows[0]
        yield _row(result.method, "catches alone", "", of_msy["estimate"], of_msy["lower"], of_msy["upper"])
    if average := assessment.dcac:
        yield _row("dcac", "catches alone", "", average.estimate, average.lower, average.upper)


def _checks(assessment: Assessment, yields: list[Row], area: float | None) -> Iterator[Row]:
    """Set the leading MSY against the catches that were taken, and against the area."""
    leading = leading_yield(yields)
    if leading is None:
        return
    level = catch_level(every_catch(assessment.history)[0])
    common = {"method": leading["method"], "msy": leading["msy"]}
    yield {
        "check": level.kind,
        **common,
        "against": level.catch,
        "ratio": leading["msy"] / level.catch,
        "years": level.years,
    }
    if area:
        yield {"check": "area", **common, "against": area, "ratio": leading["msy"] / area, "years": None}


def leading_yield(yields: Sequence[Row]) -> Row | None:
    """Give the MSY of the base case, or without one that of the catches alone."""
    return next((row for row in yields if row["kind"] in ("headline", "catches alone")), None)


def _at_most_production(assessment: Assessment, intervals: Bootstrap, natural: float) -> Iterator[Row]:
    r, k, m = (intervals.draws.values[name] for name in ("r", "K", "m"))
    for name, values in point_of_most_production(r, k, m, natural).items():
        lower, upper = quantiles(values, tails(intervals.level)).tolist()
        yield {
            "quantity": name,
            "estimate": getattr(assessment.biological_production, name),
            "lower": lower,
            "upper": upper,
        }

"""Every method's MSY side by side, the further reference points, and Garcia et al.'s checks of an estimate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import NormalDist

from .._results import Row
from .._values import quantiles, tails
from ..analysis.cross_check import latest_rows
from ..analysis.track_record import records_of
from ..analysis.uncertainty import Bootstrap
from ..data.spans import every_catch
from ..datapoor.biological_production import point_of_most_production
from ..datapoor.catch_history import catch_level
from ..datapoor.estimate import central_garcia_rows
from ..models.fit import Fit
from .candidates import score
from .options import Options
from .result import Assessment

_FURTHER = ("f01", "effort_f01", "yield_f01", "f_two_thirds", "effort_two_thirds", "yield_two_thirds")


def with_yields(assessment: Assessment, options: Options) -> Assessment:
    natural, fit, status = options.data_poor.assumed_mortality, assessment.headline, assessment.status
    rows = [*_of_fits(assessment, options.level), *_of_estimators(assessment)]
    records = records_of((row["method"] for row in rows), status.f_over_f_msy if status else None)
    ratios = {record["estimator"]: record["ratio"] for record in records}
    rows = [{**row, "record_ratio": ratios.get(row["method"], math.nan)} for row in rows]
    assessment = replace(assessment, _yields=tuple(rows), _yield_checks=tuple(_checks(assessment, rows, options)))
    if fit is None or (intervals := assessment.uncertainty) is None:
        return assessment
    points = [row for row in intervals.rows if row["quantity"] in _FURTHER]
    if natural is not None and {"r", "K"} <= fit.values.keys():
        assessment = replace(assessment, biological_production=fit.biological_production(natural_mortality=natural))
        points += _at_most_production(assessment, intervals, natural)
    return replace(assessment, _further_points=tuple(points))


def _row(method: str, kind: str, variant: str, msy: float, lower: float = math.nan, upper: float = math.nan) -> Row:
    return {"method": method, "kind": kind, "variant": variant, "msy": msy, "lower": lower, "upper": upper}


def _of_fits(assessment: Assessment, level: float) -> Iterator[Row]:
    """The headline, and the best reliable fit of each other method."""
    headline, z = assessment.headline, NormalDist().inv_cdf(tails(level)[1])
    best: dict[str, Fit] = {}
    sound = sorted((fit for fit in assessment.fits if fit.reliable and "msy" in fit.values), key=score)
    for fit in filter(None, (headline, assessment.best_fit, *sound)):
        best.setdefault(fit.model.method, fit)
    for method, fit in best.items():
        msy, factor = fit.values["msy"], math.exp(min(z * fit.estimates.log_errors.get("msy", math.nan), 50))
        limits = msy / factor, msy * factor
        if fit is headline and assessment.uncertainty:
            limits = next((r["lower"], r["upper"]) for r in assessment.uncertainty.rows if r["quantity"] == "msy")
        yield _row(method, "headline" if fit is headline else "fit", fit.model.outline.label, msy, *limits)


def _of_estimators(assessment: Assessment) -> Iterator[Row]:
    of_catches = [result for result in (assessment.catch_msy, assessment.db_sra) if result]
    apart = [result.method for result in of_catches] + ["dcac"] * bool(assessment.dcac)
    for row in latest_rows(assessment.cross_check) if assessment.cross_check else ():
        if row["msy"] > 0 and row["estimator"] not in apart and "," not in row["estimator"]:
            limits = (row.get(f"msy_{end}", math.nan) for end in ("lower", "upper"))
            yield _row(row["estimator"], "on the fit's biomass", "", row["msy"], *limits)
    if assessment.estimate:
        for name, row in {row["estimator"]: row for row in reversed(central_garcia_rows(assessment.estimate))}.items():
            yield _row(name, "on the given biomass", row["f_msy_basis"], row["msy"], row["lower"], row["upper"])
    for result in of_catches:
        found = result.rows[0]
        yield _row(result.method, "catches alone", "", found["estimate"], found["lower"], found["upper"])
    if average := assessment.dcac:
        yield _row("dcac", "catches alone", "", average.estimate, average.lower, average.upper)


def _checks(assessment: Assessment, yields: list[Row], options: Options) -> Iterator[Row]:
    """Of the leading estimate."""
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
    if area := options.data_poor.area:
        yield {"check": "area", **common, "against": area, "ratio": leading["msy"] / area, "years": None}


def leading_yield(yields: Sequence[Row]) -> Row | None:
    """The headline's, or without one that of the catches alone."""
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

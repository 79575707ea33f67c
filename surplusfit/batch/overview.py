"""Across stocks: how far the data-poor estimators are from the fitted MSY, and why."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean, median

import numpy as np

from .._results import Row
from ..analysis.cross_check_effects import EFFECTS, describe_cause
from ..assessment.result import Assessment
from ..messages import message
from ..messages.phrases import sentences
from ..models.fit import trajectory_rows

LEVELS = {"below 0.5": 0.5, "0.5 to 1": 1.0, "1 to 2": 2.0, "above 2": math.inf}
_ONE_YEAR_ESTIMATORS = ("garcia", "cadima")


def by_fishing_level(assessment: Assessment) -> list[Row]:
    """Summarise one stock's cross-check, by estimator and by the level of F/Fmsy in each year."""
    if assessment.cross_check is None or assessment.headline is None:
        return []
    pressure = {row["year"]: row["f_over_f_msy"] for row in trajectory_rows(assessment.headline)}
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in assessment.cross_check.rows:
        levels = [name for name, top in LEVELS.items() if pressure[row["year"]] < top]
        if levels:
            groups.setdefault((row["estimator"], levels[0]), []).append(row)
    return [
        {"estimator": estimator, "f_over_f_msy": level, **_over_years(rows)}
        for (estimator, level), rows in groups.items()
    ]


def _over_years(rows: Sequence[Row]) -> Row:
    ratios = [row["ratio"] for row in rows if row["ratio"] > 0]
    explained = [row for row in rows if all(row[cause] > 0 for cause in EFFECTS)]
    sizes = {cause: median(abs(math.log(row[cause])) for row in explained) if explained else None for cause in EFFECTS}
    return {"ratio": median(ratios) if ratios else None, "undefined_share": 1 - len(ratios) / len(rows), **sizes}


def _typical_sizes(rows: Sequence[Row]) -> dict[str, float]:
    known = {cause: [row[cause] for row in rows if row[cause] is not None] for cause in EFFECTS}
    return {cause: median(sizes) if sizes else math.nan for cause, sizes in known.items()}


def _largest(sizes: dict[str, float]) -> str | None:
    return max(sizes, key=lambda cause: sizes[cause]) if any(size > 0 for size in sizes.values()) else None


def _over_stocks(rows: Sequence[Row]) -> Row:
    ratios = [row["ratio"] for row in rows if row["ratio"] is not None] or [math.nan]
    middle, lower, upper = np.quantile(ratios, [0.5, 0.25, 0.75]).tolist()
    sizes = _typical_sizes(rows)
    return {
        "stocks": len(rows),
        "ratio": middle,
        "ratio_lower": lower,
        "ratio_upper": upper,
        "undefined_share": fmean(row["undefined_share"] for row in rows),
        **sizes,
        "main_cause": _largest(sizes),
    }


def pooled(stocks: Sequence[Sequence[Row]], with_mortality: int) -> tuple[tuple[Row, ...], str]:
    """Give the table over all stocks, each of which counts once in a cell, and say what it shows."""
    if not stocks:
        return (), message("batch.nothing_to_compare")
    rows = [row for stock in stocks for row in stock]
    table: list[Row] = []
    for estimator in dict.fromkeys(row["estimator"] for row in rows):
        for level in LEVELS:
            group = [row for row in rows if (row["estimator"], row["f_over_f_msy"]) == (estimator, level)]
            if group:
                table.append({"estimator": estimator, "f_over_f_msy": level, **_over_stocks(group)})
    explanation = [message("batch.basis", count=len(stocks)), message("batch.ratio")]
    sizes = _typical_sizes([row for row in rows if row["estimator"].startswith(_ONE_YEAR_ESTIMATORS)])
    if cause := _largest(sizes):
        explanation.append(message("batch.main_cause", cause=describe_cause(cause), share=math.expm1(sizes[cause])))
    if with_mortality < len(stocks):
        explanation.append(message("batch.without_mortality", count=len(stocks) - with_mortality))
    return tuple(table), sentences(*explanation)

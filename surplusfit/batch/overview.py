"""Across stocks: how far the data-poor estimators are from the fitted MSY, and why."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean, median

import numpy as np

from .._formatting import percent
from .._results import Row
from ..analysis.cross_check import CAUSES
from ..assessment.result import Assessment
from ..models.fit import trajectory_rows

LEVELS = {"below 0.5": 0.5, "0.5 to 1": 1.0, "1 to 2": 2.0, "above 2": math.inf}


def by_fishing_level(assessment: Assessment) -> list[Row]:
    """One stock's cross-check, by estimator and by the level of F/Fmsy in each year."""
    if assessment.cross_check is None or assessment.headline is None:
        return []
    pressure = {row["year"]: row["f_over_f_msy"] for row in trajectory_rows(assessment.headline)}
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in assessment.cross_check.rows:
        if level := next((name for name, top in LEVELS.items() if pressure[row["year"]] < top), None):
            groups.setdefault((row["estimator"], level), []).append(row)
    condensed: list[Row] = []
    for (estimator, level), rows in groups.items():
        ratios = [row["ratio"] for row in rows if row["ratio"] > 0]
        split = [row for row in rows if all(row[cause] > 0 for cause in CAUSES)]
        sizes = {cause: median(abs(math.log(row[cause])) for row in split) if split else None for cause in CAUSES}
        summary = {"ratio": median(ratios) if ratios else None, "undefined_share": 1 - len(ratios) / len(rows)}
        condensed.append({"estimator": estimator, "f_over_f_msy": level, **summary, **sizes})
    return condensed


def _typical_sizes(rows: Sequence[Row]) -> dict[str, float]:
    return {
        cause: median(known) if (known := [row[cause] for row in rows if row[cause] is not None]) else math.nan
        for cause in CAUSES
    }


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
    """The table over all stocks, each of which counts once in a cell, and what it shows in words."""
    if not stocks:
        return (), "No stock has a reliable fit, so there is nothing to compare."
    rows, table = [row for stock in stocks for row in stock], list[Row]()
    for estimator in dict.fromkeys(row["estimator"] for row in rows):
        for level in LEVELS:
            if group := [row for row in rows if (row["estimator"], row["f_over_f_msy"]) == (estimator, level)]:
                table.append({"estimator": estimator, "f_over_f_msy": level, **_over_stocks(group)})
    text = (
        f"This rests on the {len(stocks)} stocks with a reliable fit. A ratio is an estimator's MSY over the fit's: "
        "each stock gives its median over the years at that level of fishing."
    )
    sizes = _typical_sizes([row for row in rows if row["estimator"].startswith(("garcia", "cadima"))])
    if cause := _largest(sizes):
        text += (
            f" For the one-year estimators the main cause is {CAUSES[cause]}. "
            f"It typically moves an estimate by {percent(math.expm1(sizes[cause]))}."
        )
    if with_mortality < len(stocks):
        text += (
            f" {len(stocks) - with_mortality} of these stocks have no M. "
            "For them the estimators were given the fitted Fmsy, "
            "which flatters them and hides that cause, and those that need M are left out."
        )
    return tuple(table), text

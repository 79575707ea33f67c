"""A history as the rows of a file that reads back with no options."""

from __future__ import annotations

import numpy as np

from .._results import Row, rows_of
from ..data.history import History, plain_heading
from ..data.index import timed_of
from ..data.timed import TimedSeries, factors_of
from ..messages.phrases import labelled

_WITHOUT_BRACKETS = str.maketrans("()[]", "    ")
_LONGEST_UNIT = 40  # characters: the most that the reader takes from a heading


def tidy_rows(history: History) -> list[Row]:
    """Give the rows of the plain form, or of the long one where a row a year cannot hold it all."""
    units = {"catch": history.catch_unit, "effort": history.effort_unit}
    units |= {plain_heading(index): index.unit for index in history.indices}

    def with_unit(heading: str) -> str:
        unit = units.get(heading, "").translate(_WITHOUT_BRACKETS).strip()
        return labelled(heading, unit[:_LONGEST_UNIT])

    tables = history.tables
    if "observations" not in tables:
        return [{with_unit(heading): value for heading, value in row.items()} for row in tables["table"]]
    rows: list[Row] = []
    for heading, series in _timed_series(history).items():
        rows += [{"series": with_unit(heading), **row} for row in _observations(series)]
    return rows


def _timed_series(history: History) -> dict[str, TimedSeries]:
    """Give every series with its times, under the name by which the reader knows its role."""
    ones = np.ones(len(history))
    found = {"catch": history.timed_catch or TimedSeries("catch", history.years, history.catch, intervals=ones)}
    if history.effort is not None:
        found["effort"] = history.timed_effort or TimedSeries("effort", history.years, history.effort, intervals=ones)
    for index in history.indices:
        found[plain_heading(index)] = timed_of(index, history.years)
    for covariate in history.covariates:
        heading = covariate.name if covariate.name.startswith("covariate") else f"covariate {covariate.name}"
        found[heading] = covariate
    return found


def _observations(series: TimedSeries) -> tuple[Row, ...]:
    blank = np.full(len(series.times), np.nan)
    columns = {
        "time": series.times,
        "interval": blank if series.intervals is None else series.intervals,
        "value": series.values,
        "sd_factor": factors_of(series),
        "se": blank if series.standard_errors is None else series.standard_errors,
    }
    return rows_of(columns)

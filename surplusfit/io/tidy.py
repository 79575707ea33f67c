"""A history as the rows of a file that reads back with no options."""

from __future__ import annotations

import numpy as np

from .._formatting import labelled
from .._results import Row, rows_of
from ..data.history import History
from ..data.index import Index, timed_of
from ..data.timed import TimedSeries, factors_of


def _heading(index: Index) -> str:
    prefix = "biomass" if index.absolute else "index"
    return prefix if index.name == prefix else f"{prefix}_{index.name}"


def _with_unit(heading: str, unit: str) -> str:
    return labelled(heading, unit.translate(str.maketrans("()[]", "    ")).strip()[:40])


def tidy_rows(history: History) -> list[Row]:
    """The plain form, or the long one where a row a year cannot hold it all."""
    units = {"catch": history.catch_unit, "effort": history.effort_unit}
    units |= {_heading(index): index.unit for index in history.indices}
    if "observations" not in history.to_dict():
        return [
            {_with_unit(key, units.get(key, "")): value for key, value in row.items()}
            for row in history.tables["table"]
        ]
    ones = np.ones(len(history))
    series = {"catch": history.timed_catch or TimedSeries("catch", history.years, history.catch, intervals=ones)}
    if history.effort is not None:
        series["effort"] = history.timed_effort or TimedSeries("effort", history.years, history.effort, intervals=ones)
    series |= {_heading(index): timed_of(index, history.years) for index in history.indices}
    series |= {
        own.name if own.name.startswith("covariate") else f"covariate {own.name}": own for own in history.covariates
    }
    rows: list[Row] = []
    for heading, own in series.items():
        blank = np.full(len(own.times), np.nan)
        columns = {
            "time": own.times,
            "interval": blank if own.intervals is None else own.intervals,
            "value": own.values,
            "sd_factor": factors_of(own),
            "se": blank if own.standard_errors is None else own.standard_errors,
        }
        rows += [{"series": _with_unit(heading, units.get(heading, "")), **row} for row in rows_of(columns)]
    return rows

"""How a file was understood, with a sparkline of each series."""

from __future__ import annotations

import numpy as np

from ..._formatting import significant
from ..._results import Row
from ..._values import Array
from ...data.history import History
from ...data.index import Index
from ...messages.phrases import span, spans, with_unit
from .section import Section

BARS, PLAIN_BARS = "▁▂▃▄▅▆▇█", "_.:-=+*#"
_WIDEST = 32  # characters


def history_title(history: History) -> str:
    return f"{history.name}, {history.years[0]} to {history.years[-1]}"


def sparkline(values: Array, bars: str = BARS) -> str:
    """From zero to the highest value, with a space for a gap. In a long series, a bar is the mean of a few years."""
    parts = np.array_split(values, min(len(values), _WIDEST))
    means = np.array([np.nan if np.isnan(part).all() else np.nanmean(part) for part in parts])
    top = np.nanmax(means, initial=0) or 1
    return "".join(" " if np.isnan(mean) else bars[round(mean / top * (len(bars) - 1))] for mean in means)


def _about(index: Index) -> str:
    parts = ["absolute biomass" if index.absolute else "index"]
    if index.standard_errors is not None:
        parts.append(f"SE of log {significant(float(np.nanmedian(index.standard_errors)), 2)}")
    if isinstance(index.timing, np.ndarray):
        parts.append(f"at {np.nanmedian(index.timing[index.values > 0]):.2f} of the year")
    return ", ".join(parts)


def reading_sections(history: History, bars: str = BARS) -> list[Section]:
    series = [("catch", history.catch, history.catch_unit, "by season" if history.timed_catch else "")]
    if history.effort is not None:
        series.append(("effort", history.effort, history.effort_unit, ""))
    series += [(index.name, index.values, index.unit, _about(index)) for index in history.indices]
    if not history.indices and (rate := history.catch_rate):
        series.append((rate.name, rate.values, rate.unit, "index, as catch over effort"))
    if history.total_mortality is not None:
        series.append(("total mortality", history.total_mortality, "per year", ""))
    rows: list[Row] = [
        {
            "Series": name,
            "Years": spans(history.years[~np.isnan(values)][[0, -1]]).replace(" and ", " to "),
            "Values": int(np.sum(~np.isnan(values))),
            "Range": with_unit(span(np.nanmin(values), np.nanmax(values)), unit),
            "Through the years": f"|{sparkline(values, bars)}|",
            "Read as": about,
        }
        for name, values, unit, about in series
    ]
    return [Section("How it was read", notes=history.notes), Section(history_title(history), rows=rows)]

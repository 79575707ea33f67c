"""How a file was understood, with a sparkline of each series."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._results import Row
from ..._values import Array
from ...data.history import History
from ...data.index import CATCH_RATE, SURVEY, Index
from ...messages import Message, message
from ...messages.phrases import phrases, series_words, span, with_unit
from .section import Section

BARS, PLAIN_BARS = "▁▂▃▄▅▆▇█", "_.:-=+*#"
_MOST_BARS = 32
_KINDS = {SURVEY: "series.survey", CATCH_RATE: "series.catch_rate"}


class Series(NamedTuple):
    name: str
    values: Array  # for each year of the history
    unit: str = ""
    kind: str = ""


def history_title(history: History, name: str | None = None) -> Message:
    return message(
        "verdict.stock_and_years", name=str(name or history.name), first=history.years[0], last=history.years[-1]
    )


def sparkline(values: Array, bars: str = BARS) -> str:
    """Draw bars from zero to the highest value, with a space for a gap. A long series has a few years to a bar."""
    parts = np.array_split(values, min(len(values), _MOST_BARS))
    means = np.array([np.nan if np.isnan(part).all() else np.nanmean(part) for part in parts])
    top = np.nanmax(means, initial=0) or 1
    heights = means / top * (len(bars) - 1)
    return "".join(" " if np.isnan(height) else bars[round(height)] for height in heights)


def _kind_of_index(index: Index) -> str:
    parts = [message("series.absolute_biomass" if index.absolute else _KINDS.get(index.kind or "", "series.index"))]
    if index.standard_errors is not None:
        parts.append(message("series.typical_error", error=np.nanmedian(index.standard_errors)))
    if isinstance(index.timing, np.ndarray):
        parts.append(message("series.typical_timing", share=np.nanmedian(index.timing[index.values > 0])))
    return phrases(*parts)


def _first_to_last(years: Array) -> Message:
    first, last = int(years[0]), int(years[-1])
    return message("words.number", value=first) if first == last else message("words.span", low=first, high=last)


def series_of(history: History) -> list[Series]:
    """Give every series of a history, with how it is taken."""
    by_season = message("series.by_season") if history.timed_catch else ""
    series = [Series(message("series.catch"), history.catch, history.catch_unit, by_season)]
    if history.effort is not None:
        series.append(Series(message("series.effort"), history.effort, history.effort_unit))
    series += [
        Series(series_words(index.name), index.values, index.unit, _kind_of_index(index)) for index in history.indices
    ]
    rate = None if history.indices else history.catch_rate
    if rate:
        series.append(Series(rate.name, rate.values, rate.unit, message("series.catch_over_effort")))
    if history.total_mortality is not None:
        series.append(Series(message("series.total_mortality"), history.total_mortality, message("words.per_year")))
    if history.mean_length is not None:
        series.append(Series(message("series.mean_length"), history.mean_length))
    return series


def reading_sections(history: History, bars: str = BARS) -> list[Section]:
    rows: list[Row] = [
        {
            message("series.column_of_names"): name,
            message("series.column_of_years"): _first_to_last(history.years[~np.isnan(values)]),
            message("series.column_of_counts"): int(np.sum(~np.isnan(values))),
            message("series.column_of_ranges"): with_unit(span(np.nanmin(values), np.nanmax(values)), unit),
            message("series.column_of_bars"): f"|{sparkline(values, bars)}|",
            message("series.column_of_kinds"): kind,
        }
        for name, values, unit, kind in series_of(history)
    ]
    return [Section(message("series.how_it_was_read"), notes=history.notes), Section(history_title(history), rows=rows)]


def columns_section(history: History) -> Section:
    """Give the use of each column as a table of a run file."""
    import tomli_w

    table = tomli_w.dumps({"data": {"columns": dict(history.columns)}})
    return Section(message("input_tables.columns_title"), [message("input_tables.columns_help")], code=table.strip())

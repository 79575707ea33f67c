"""How a file was understood, with a sparkline of each series."""

from __future__ import annotations

import numpy as np

from ..._formatting import significant
from ..._results import Row
from ..._values import Array
from ...data.history import History
from ...data.index import Index
from ...messages import Message, message
from ...messages.phrases import span, with_unit
from .section import Section

BARS, PLAIN_BARS = "▁▂▃▄▅▆▇█", "_.:-=+*#"
_MOST_BARS = 32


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
    parts = ["absolute biomass" if index.absolute else index.kind or "index"]
    if index.standard_errors is not None:
        parts.append(f"SE of log {significant(float(np.nanmedian(index.standard_errors)), 2)}")
    if isinstance(index.timing, np.ndarray):
        parts.append(f"at {np.nanmedian(index.timing[index.values > 0]):.2f} of the year")
    return ", ".join(parts)


def _first_to_last(years: Array) -> Message:
    first, last = int(years[0]), int(years[-1])
    return message("words.number", value=first) if first == last else message("words.span", low=first, high=last)


def reading_sections(history: History, bars: str = BARS) -> list[Section]:
    series = [("catch", history.catch, history.catch_unit, "by season" if history.timed_catch else "")]
    if history.effort is not None:
        series.append(("effort", history.effort, history.effort_unit, ""))
    series += [(index.name, index.values, index.unit, _kind_of_index(index)) for index in history.indices]
    rate = None if history.indices else history.catch_rate
    if rate:
        series.append((rate.name, rate.values, rate.unit, "index, as catch over effort"))
    if history.total_mortality is not None:
        series.append(("total mortality", history.total_mortality, "per year", ""))
    if history.mean_length is not None:
        series.append(("mean length", history.mean_length, "", ""))
    rows: list[Row] = [
        {
            "Series": name,
            "Years": _first_to_last(history.years[~np.isnan(values)]),
            "Values": int(np.sum(~np.isnan(values))),
            "Range": with_unit(span(np.nanmin(values), np.nanmax(values)), unit),
            "Through the years": f"|{sparkline(values, bars)}|",
            "Read as": kind,
        }
        for name, values, unit, kind in series
    ]
    return [Section("How it was read", notes=history.notes), Section(history_title(history), rows=rows)]


def columns_section(history: History) -> Section:
    """Give the use of each column as a table of a run file."""
    import tomli_w

    table = tomli_w.dumps({"data": {"columns": dict(history.columns)}})
    return Section(message("input_tables.columns_title"), [message("input_tables.columns_help")], code=table.strip())

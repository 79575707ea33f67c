"""A history as each kind of model can take it: all of it, its longest whole span, or less its last years."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._values import Array
from ..messages import message
from ..messages.phrases import spans
from .history import History
from .index import Index, index_of, label_of, timed_of
from .timed import (
    TimedSeries,
    ends_of,
    factors_of,
    moments_of,
    moments_within,
    shares_a_year,
    totals_by_year,
    totals_within,
)
from .yearly import CATCH, EFFORT

# Limits on the standard deviation of the log of an unknown catch. They are our own choice: a smooth series must not
# make a guess look exact, and a ragged one must not leave it free.
_LEAST_SPREAD, _MOST_SPREAD = 0.2, 1.0


def whole_span(history: History) -> History:
    """Add years of unknown catch, so that every observation lies in the years or at their very end."""
    times = [moments_of(index.timed) for index in history.indices if index.timed]
    for totals in filter(None, (history.timed_catch, history.timed_effort)):
        times.append(np.append(totals.times, ends_of(totals)))
    first, end = int(history.years[0]), int(history.years[-1]) + 1
    every = np.concatenate([[first, end], *times])
    years = np.arange(np.floor(every.min()), np.ceil(every.max())).astype(int)
    if len(years) == len(history):
        return history

    def padded(values: Array | None, timed: TimedSeries | None = None) -> Array | None:
        if timed:
            return totals_by_year(timed, years)
        if values is None:
            return None
        return np.pad(values, (first - years[0], years[-1] + 1 - end), constant_values=np.nan)

    return replace(
        history,
        years=years,
        catch=np.asarray(padded(history.catch, history.timed_catch)),
        effort=padded(history.effort, history.timed_effort),
        total_mortality=padded(history.total_mortality),
        mean_length=padded(history.mean_length),
        indices=tuple(index_of(timed_of(index, history.years), years, index) for index in history.indices),
    )


def _is_timed(history: History) -> bool:
    return bool(history.timed_catch or history.timed_effort or any(index.timed for index in history.indices))


def yearly(history: History) -> History:
    """Give the yearly series alone, without the timed observations."""
    if not _is_timed(history):
        return history
    indices = tuple(replace(index, timed=None) for index in history.indices)
    return replace(history, indices=indices, timed_catch=None, timed_effort=None)


def known_span(history: History) -> History:
    """Give the yearly series over one run of known catches.

    It is the run with the most index values. Among equals it is the longest, and then the latest.
    """
    known = ~np.isnan(history.catch)
    if known.all():
        return yearly(history)
    seen = sum((index.values > 0 for index in history.abundance), np.zeros(len(history)))
    runs = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    fished = [(start, stop) for start, stop in runs if history.catch[start:stop].any()]

    def merit(run: tuple[int, int]) -> tuple[float, int, int]:
        start, stop = run
        return seen[start:stop].sum(), stop - start, start

    start, stop = max(fished, key=merit)
    return yearly(history).between(int(history.years[start]), int(history.years[stop - 1]))


def left_out(history: History, used: History) -> list[str]:
    """Name what the yearly series of ``used`` lack of a history, in phrases that can follow "leaves out"."""
    lost: list[str] = []
    if len(used) < len(history):
        lost.append(message("series.omits_years", years=spans(np.setdiff1d(history.years, used.years))))
    first, last = min(history.years[0], used.years[0]), max(history.years[-1], used.years[-1])
    still_timed = {index.name for index in used.indices if index.timed}
    for index in history.indices:
        if not index.timed or index.name in still_timed:
            continue
        label = label_of(index).phrase()
        seen = np.floor(moments_of(index.timed))
        beyond = seen[(seen < first) | (seen > last)]
        if len(beyond):
            lost.append(message("series.omits_beyond_catches", count=len(beyond), series=label, years=spans(beyond)))
        if shares_a_year(index.timed):
            lost.append(message("series.omits_changes_within_years", series=label))
    totals = {CATCH: history.timed_catch, EFFORT: history.timed_effort}
    summed = [name.phrase() for name, series in totals.items() if series and _has_other_intervals(series)]
    if summed:
        lost.append(message("series.omits_seasons", series=summed))
    every_timed = [*totals.values(), *(index.timed for index in history.indices)]
    with_factors = [series.name for series in every_timed if series and np.any(factors_of(series) != 1)]
    if with_factors:
        lost.append(message("series.omits_sd_factors", names=with_factors))
    return lost


def _has_other_intervals(totals: TimedSeries) -> bool:
    return bool(np.any(ends_of(totals) - totals.times != 1))


def guessed_catches(catch: Array) -> tuple[Array, Array]:
    """Interpolate each unknown catch, and give the standard deviation of each catch's log: 0 for a known one.

    That is the spread of a random walk with the catches' own yearly changes, tied to the known ones on either side.
    """
    unknown = np.isnan(catch)
    spread = np.zeros(len(catch))
    if not unknown.any():
        return catch, spread
    rows, fished = np.arange(len(catch)), np.flatnonzero(catch > 0)
    logs = np.log(catch[fished])
    step = np.sqrt(np.mean(np.diff(logs) ** 2 / np.diff(fished))) if len(fished) > 1 else _MOST_SPREAD
    neighbours = np.concatenate([[-np.inf], fished, [np.inf]])
    following = np.searchsorted(fished, rows[unknown]) + 1
    years_since = rows[unknown] - neighbours[following - 1]
    years_until = neighbours[following] - rows[unknown]
    distance = 1 / (1 / years_since + 1 / years_until)
    spread[unknown] = np.clip(step * np.sqrt(distance), _LEAST_SPREAD, _MOST_SPREAD)
    interpolated = np.exp(np.interp(rows, fished, logs))
    return np.where(unknown, interpolated, catch), spread


def every_catch(history: History) -> tuple[Array, list[str]]:
    """Give the catches with a guess for each that is unknown, and a note that says so."""
    unknown = history.years[np.isnan(history.catch)]
    notes: list[str] = [message("series.interpolated_catch", years=spans(unknown))] if len(unknown) else []
    return guessed_catches(history.catch)[0], notes


def completed(history: History, catches: Array) -> History:
    """Put these catches in place of the unknown ones."""
    unknown = np.isnan(history.catch)
    if not unknown.any():
        return history
    effort = None if history.effort is None else np.where(unknown, np.nan, history.effort)
    return replace(
        history, catch=np.where(unknown, catches, history.catch), timed_catch=None, effort=effort, timed_effort=None
    )


def until(history: History, last_year: int | None, catch_end: float, index_end: float) -> History:
    """Keep the years up to the last, the catches before one time, and the effort and indices before another."""
    part = history.between(last=last_year)
    years, indices = part.years, []
    for index in history.indices:
        if index.timed:
            timed = moments_within(index.timed, -np.inf, index_end)
            assert timed is not None
            indices.append(index_of(timed, years, _template(index, years)))
        else:
            values = np.where(history.years < index_end, index.values, np.nan)
            indices += [replace(cut, values=values[: len(years)]) for cut in part.indices if cut.name == index.name]
    timed_catch = totals_within(part.timed_catch, -np.inf, catch_end)
    return replace(
        part,
        catch=np.where(years + 1 <= catch_end, part.catch, np.nan),
        effort=None if part.effort is None else np.where(years + 1 <= index_end, part.effort, np.nan),
        indices=tuple(indices),
        timed_catch=timed_catch,
        timed_effort=totals_within(part.timed_effort, -np.inf, index_end),
    )


def _template(index: Index, years: Array) -> Index:
    """Give an index with the attributes of this one, and stand-ins for its values in these years."""
    timing = np.zeros(len(years)) if isinstance(index.timing, np.ndarray) else index.timing
    return replace(index, values=np.ones(len(years)), standard_errors=None, timing=timing, timed=None)


def catch_end_of(history: History) -> float:
    """Give the time at which the last known catch ends."""
    if history.timed_catch:
        return float(ends_of(history.timed_catch)[-1])
    return float(history.years[~np.isnan(history.catch)][-1] + 1)


def without_creep(history: History, rates: Mapping[str, float], of_effort: float) -> History:
    """Give the indices and effort as they would have been with the catchability of the last year."""
    last = history.years[-1]
    indices = []
    for index in history.indices:
        rise = 1 + rates.get(index.name, 0.0)
        timed = index.timed
        if timed:
            timed = replace(timed, values=timed.values * rise ** (last - np.floor(moments_of(timed))))
        indices.append(replace(index, values=index.values * rise ** (last - history.years), timed=timed))
    effort, timed = history.effort, history.timed_effort
    rise = 1 + of_effort
    if timed:
        timed = replace(timed, values=timed.values / rise ** (last - np.floor(timed.times)))
        effort = totals_by_year(timed, history.years)
    elif effort is not None:
        effort = effort / rise ** (last - history.years)
    return replace(history, indices=tuple(indices), effort=effort, timed_effort=timed)

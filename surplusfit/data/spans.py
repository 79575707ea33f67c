"""A history as each kind of model can take it: all of it, its longest whole span, or less its last years."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._formatting import listed
from .._values import Array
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

_LEAST_SPREAD, _MOST_SPREAD = 0.2, 1.0  # of the log of an unknown catch


def whole_span(history: History) -> History:
    """With years of unknown catch added, so that every observation lies in them or at their very end."""
    times = [moments_of(index.timed) for index in history.indices if index.timed]
    times += [np.append(own.times, ends_of(own)) for own in (history.timed_catch, history.timed_effort) if own]
    first, end = int(history.years[0]), int(history.years[-1]) + 1
    every = np.concatenate([[first, end], *times])
    years = np.arange(np.floor(every.min()), np.ceil(every.max())).astype(int)
    if len(years) == len(history):
        return history

    def padded(values: Array | None, timed: TimedSeries | None = None) -> Array | None:
        if values is None or timed:
            return totals_by_year(timed, years) if timed else None
        return np.pad(values, (first - years[0], years[-1] + 1 - end), constant_values=np.nan)

    return replace(
        history,
        years=years,
        catch=np.asarray(padded(history.catch, history.timed_catch)),
        effort=padded(history.effort, history.timed_effort),
        total_mortality=padded(history.total_mortality),
        indices=tuple(index_of(timed_of(index, history.years), years, index) for index in history.indices),
    )


def _is_timed(history: History) -> bool:
    return bool(history.timed_catch or history.timed_effort or any(index.timed for index in history.indices))


def yearly(history: History) -> History:
    """The yearly series alone."""
    if not _is_timed(history):
        return history
    indices = tuple(replace(index, timed=None) for index in history.indices)
    return replace(history, indices=indices, timed_catch=None, timed_effort=None)


def known_span(history: History) -> History:
    """The yearly series over the run of known catches that has the most index values; then the longest and latest."""
    known = ~np.isnan(history.catch)
    if known.all():
        return yearly(history)
    seen = sum((index.values > 0 for index in history.abundance), np.zeros(len(history)))
    runs = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    fished = [(start, stop) for start, stop in runs if history.catch[start:stop].any()]
    start, stop = max(fished, key=lambda run: (seen[run[0] : run[1]].sum(), run[1] - run[0], run[0]))
    return yearly(history).between(int(history.years[start]), int(history.years[stop - 1]))


def left_out(history: History, used: History) -> list[str]:
    """In words, what of a history is not in the yearly series that were made of it."""
    lost = []
    if len(used) < len(history):
        years = np.setdiff1d(history.years, used.years)
        lost.append(f"{spans(years)}, since it needs an unbroken run of known catches")
    for index in history.indices:
        if index.timed and not any(own.timed for own in used.indices if own.name == index.name):
            seen = np.floor(moments_of(index.timed))
            beyond = seen[
                (seen < min(history.years[0], used.years[0])) | (seen > max(history.years[-1], used.years[-1]))
            ]
            if len(beyond):
                lost.append(f"{len(beyond)} value(s) of {label_of(index)} in {spans(beyond)}, beyond the catches")
            if shares_a_year(index.timed):
                lost.append(f"the changes of {label_of(index)} within each year, whose values it averages")
    timed = {"catch": history.timed_catch, "effort": history.timed_effort}
    if summed := [name for name, own in timed.items() if own and np.any(ends_of(own) - own.times != 1)]:
        lost.append(f"the seasons or other intervals of the {listed(summed)}, and takes yearly sums")
    every = filter(None, (*timed.values(), *(index.timed for index in history.indices)))
    if factors := [series.name for series in every if np.any(factors_of(series) != 1)]:
        lost.append(f"the sd_factors of {listed(factors)}")
    return lost


def guessed_catches(catch: Array) -> tuple[Array, Array]:
    """Each unknown catch from its neighbours, and the standard deviation of that guess's log; 0 for a known catch.

    That is the spread of a random walk with the catches' own yearly changes, tied to the known ones on either side.
    """
    unknown, fished, rows = np.isnan(catch), np.flatnonzero(catch > 0), np.arange(len(catch))
    if not unknown.any():
        return catch, np.zeros(len(catch))
    logs = np.log(catch[fished])
    step = np.sqrt(np.mean(np.diff(logs) ** 2 / np.diff(fished))) if len(fished) > 1 else _MOST_SPREAD
    bounded, after = np.concatenate([[-np.inf], fished, [np.inf]]), np.searchsorted(fished, rows[unknown]) + 1
    distance = 1 / (1 / (rows[unknown] - bounded[after - 1]) + 1 / (bounded[after] - rows[unknown]))
    spread = np.zeros(len(catch))
    spread[unknown] = np.clip(step * np.sqrt(distance), _LEAST_SPREAD, _MOST_SPREAD)
    return np.where(unknown, np.exp(np.interp(rows, fished, logs)), catch), spread


def every_catch(history: History) -> tuple[Array, list[str]]:
    """With a guess for each that is unknown, and a note that says so."""
    unknown = history.years[np.isnan(history.catch)]
    notes = [f"The catch-only methods take the catch of {spans(unknown)} from the years around it."] * bool(
        len(unknown)
    )
    return guessed_catches(history.catch)[0], notes


def completed(history: History, catches: Array) -> History:
    """With these catches for the unknown ones."""
    unknown = np.isnan(history.catch)
    if not unknown.any():
        return history
    effort = None if history.effort is None else np.where(unknown, np.nan, history.effort)
    return replace(
        history, catch=np.where(unknown, catches, history.catch), timed_catch=None, effort=effort, timed_effort=None
    )


def until(history: History, last_year: int | None, catch_end: float, index_end: float) -> History:
    """The years up to the last, with the catches before one time and the effort and indices before another."""
    part = history.between(last=last_year)
    years, indices = part.years, []
    for index in history.indices:
        if index.timed:
            timed = moments_within(index.timed, -np.inf, index_end)
            assert timed is not None
            indices.append(index_of(timed, years, _blank(index, years)))
        else:
            values = np.where(history.years < index_end, index.values, np.nan)
            indices += [replace(own, values=values[: len(years)]) for own in part.indices if own.name == index.name]
    timed_catch = totals_within(part.timed_catch, -np.inf, catch_end)
    return replace(
        part,
        catch=np.where(years + 1 <= catch_end, part.catch, np.nan),
        effort=None if part.effort is None else np.where(years + 1 <= index_end, part.effort, np.nan),
        indices=tuple(indices),
        timed_catch=timed_catch,
        timed_effort=totals_within(part.timed_effort, -np.inf, index_end),
    )


def _blank(index: Index, years: Array) -> Index:
    timing = np.zeros(len(years)) if isinstance(index.timing, np.ndarray) else index.timing
    return replace(index, values=np.ones(len(years)), standard_errors=None, timing=timing, timed=None)


def catch_end_of(history: History) -> float:
    """When the last known catch ends."""
    if history.timed_catch:
        return float(ends_of(history.timed_catch)[-1])
    return float(history.years[~np.isnan(history.catch)][-1] + 1)


def without_creep(history: History, rates: Mapping[str, float], of_effort: float) -> History:
    """Indices and effort as they would have been with the catchability of the last year."""
    last, indices = history.years[-1], []
    for index in history.indices:
        rise, timed = 1 + rates.get(index.name, 0.0), index.timed
        timed = timed and replace(timed, values=timed.values * rise ** (last - np.floor(moments_of(timed))))
        indices.append(replace(index, values=index.values * rise ** (last - history.years), timed=timed))
    effort, timed, rise = history.effort, history.timed_effort, 1 + of_effort
    if timed:
        timed = replace(timed, values=timed.values / rise ** (last - np.floor(timed.times)))
        effort = totals_by_year(timed, history.years)
    elif effort is not None:
        effort = effort / rise ** (last - history.years)
    return replace(history, indices=tuple(indices), effort=effort, timed_effort=timed)

"""SPiCT's input list and its long text file, as the long form."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..._formatting import listed
from ...data.timed import MAX_OBSERVATIONS
from ...errors import DataError
from ..cells import is_missing, number_of, text_of
from .grid import Grid, NumberedRow

_HEADINGS = ("series", "time", "interval", "value", "sd_factor", "se")
_TEXT_HEADINGS = ("time_start", "time_end", "fleet", "obs")
_FLEETS = {1: "catch", 999: "effort"}
_MOST_ROWS = 10 * MAX_OBSERVATIONS
_AS_ERRORS = "Where an index's stdevfac are all below 1, they are also taken as the standard errors of its log."
# A place in the source, a series, and its time, interval, value and factor.
_Observation = tuple[int, str, float, float, float, float]


def _grid(label: str, observations: Sequence[_Observation], notes: list[str]) -> Grid:
    relative = {name for _, name, *_, factor in observations if factor >= 1 or name in _FLEETS.values()}
    rows: list[NumberedRow] = [(0, _HEADINGS)]
    for number, name, time, interval, value, factor in observations:
        rows.append((number, [name, round(time, 9), interval, value, factor, "" if name in relative else factor]))
    return Grid(label, iter(rows), notes + [_AS_ERRORS] * any(cells[-1] != "" for _, cells in rows[1:]))


def is_spict_text(cells: Sequence[object]) -> bool:
    return len(cells) < 10 and {text_of(cell).lower() for cell in cells} >= set(_TEXT_HEADINGS)


def spict_text_grid(grid: Grid, rows: Iterator[NumberedRow]) -> Grid:
    """``rows`` start with the headings."""
    headings = [text_of(cell).lower() for cell in next(rows)[1]]
    observations: list[_Observation] = []
    for number, cells in rows:
        if text_of(cells[0]).startswith("#"):
            continue
        # Row names, if there are any, come first and have no heading.
        row = dict(zip(reversed(headings), reversed(cells), strict=False))
        factor = "1" if is_missing(row.get("stdevfac")) else row["stdevfac"]
        mark = "," if grid.separator == ";" and any("," in text_of(cell) for cell in cells) else "."
        found = [number_of(cell, mark) for cell in (*(row.get(name, "") for name in _TEXT_HEADINGS), factor)]
        start, end, fleet, value, scale = (np.inf if number is None else number for number in found)
        shifted = len(cells) - len(headings) not in (0, 1)
        if shifted or not np.isfinite([start, end, fleet, scale]).all() or np.isinf(value) or end < start or fleet % 1:
            raise DataError(
                f"{grid.label}, row {number}: SPiCT's long file needs a number for each of {listed(_TEXT_HEADINGS)}, "
                "and no end before its start."
            )
        if len(observations) > _MOST_ROWS:
            raise DataError(f"{grid.label} has more observations than the limit of {_MOST_ROWS:,}.")
        observations.append(
            (number, _FLEETS.get(int(fleet), f"index_fleet {fleet:g}"), start, end - start, value, scale)
        )
    note = "It is SPiCT's long file: fleet 1 is the catch, fleet 999 the effort, and any other an index."
    return _grid(grid.label, observations, [*grid.notes, note])


def is_spict_list(entries: Mapping[str, Any]) -> bool:
    return "obsC" in entries


def spict_list_grid(entries: Mapping[str, Any], label: str, notes: list[str]) -> Grid:
    """Each entry is a list of numbers, or for the indices a mapping of such lists."""

    def each(name: str) -> list[Any]:
        entry = entries.get(name)
        return list(entry.values()) if isinstance(entry, Mapping) else [entry] * (entry is not None)

    values = entries.get("obsI")
    names = [f"index_{name}" for name in values] if isinstance(values, Mapping) else ["index"]
    series = [("catch", entries["obsC"], *map(entries.get, ("timeC", "stdevfacC", "dtc")))]
    if entries.get("obsE"):
        series.append(("effort", entries["obsE"], *map(entries.get, ("timeE", "stdevfacE", "dtef"))))
    if each("timeI") and len(each("timeI")) != len(each("obsI")):
        raise DataError(f"{label}: timeI needs one vector of times for each index in obsI.")
    for at, (name, index) in enumerate(zip(names, each("obsI"), strict=False)):
        times, factors = (next(iter(each(key)[at:]), None) for key in ("timeI", "stdevfacI"))
        series.append((name, index, times, factors, [0.0]))
    observations = list(itertools.islice(_observations(series, label), _MOST_ROWS + 1))
    if len(observations) > _MOST_ROWS:
        raise DataError(f"{label} has more observations than the limit of {_MOST_ROWS:,}.")
    used = {f"{part}{kind}" for part in ("obs", "time", "stdevfac") for kind in "CIE"} | {"dtc", "dtef"}
    if unused := [name for name in entries if name not in used]:
        notes = [*notes, f"Only its data are read, and not {listed(unused, 12)}."]
    return _grid(label, observations, [*notes, "It is a SPiCT input list."])


def _observations(series: Iterable[tuple[Any, ...]], label: str) -> Iterator[_Observation]:
    for name, values, times, factors, lengths in series:
        try:
            values = np.array(values, float)
            times = np.arange(1.0, len(values) + 1) if times is None else np.array(times, float).reshape(values.shape)
            # SPiCT's own default is the shortest gap between the times.
            lengths = lengths or np.diff(times).min(initial=np.inf if len(times) > 1 else 1.0)
            columns = np.broadcast_arrays(times, np.array(lengths, float), values, np.array(factors or 1.0, float))
        except (TypeError, ValueError):
            raise DataError(f"{label}: the values of {name} and their times must be numbers, and as many.") from None
        for number, (time, length, value, factor) in enumerate(zip(*(c.tolist() for c in columns), strict=True), 1):
            if not np.isnan(value):
                yield number, name, time, length, value, factor

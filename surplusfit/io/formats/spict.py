"""SPiCT's input list and its long text file, as the long form."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._formatting import listed
from ...data.timed import MAX_OBSERVATIONS
from ...errors import DataError
from ...messages import message
from ...messages.phrases import first_few
from ..cells import is_missing, number_of, text_of
from .grid import Grid, NumberedRow

_HEADINGS = ("series", "time", "interval", "value", "sd_factor", "se")
_TEXT_HEADINGS = ("time_start", "time_end", "fleet", "obs")
_FLEETS = {1: "catch", 999: "effort"}
DATA_ENTRIES = {f"{part}{kind}" for part in ("obs", "time", "stdevfac") for kind in "CIE"} | {"dtc", "dtef"}
_MOST_ROWS = 10 * MAX_OBSERVATIONS
_MOST_NAMED = 12  # unused entries, in a note
# A place in the source, a series, and its time, interval, value and factor.
_Observation = tuple[int, str, float, float, float, float]


def _grid(label: str, observations: Sequence[_Observation], notes: list[str]) -> Grid:
    # The factors of these series only scale an error. Those of any other series may be standard errors.
    relative = {name for _, name, *_, factor in observations if factor >= 1 or name in _FLEETS.values()}
    rows: list[NumberedRow] = [(0, _HEADINGS)]
    for number, name, time, interval, value, factor in observations:
        error = "" if name in relative else factor
        rows.append((number, [name, round(time, 9), interval, value, factor, error]))
    if any(name not in relative for _, name, *_ in observations):
        notes = [*notes, message("input_files.spict_factors_as_errors")]
    return Grid(label, iter(rows), notes)


def is_spict_text(cells: Sequence[object]) -> bool:
    return len(cells) < 10 and {text_of(cell).lower() for cell in cells} >= set(_TEXT_HEADINGS)


def spict_text_grid(grid: Grid, rows: Iterator[NumberedRow]) -> Grid:
    """Turn SPiCT's long text file into the long form. ``rows`` start with the headings."""
    headings = [text_of(cell).lower() for cell in next(rows)[1]]
    observations: list[_Observation] = []
    for number, cells in rows:
        if text_of(cells[0]).startswith("#"):
            continue
        # Row names, if there are any, come first and have no heading.
        row = dict(zip(reversed(headings), reversed(cells), strict=False))
        factor = "1" if is_missing(row.get("stdevfac")) else row["stdevfac"]
        mark = "," if grid.separator == ";" and any("," in text_of(cell) for cell in cells) else "."
        texts = [*(row.get(name, "") for name in _TEXT_HEADINGS), factor]
        found = [number_of(text, mark) for text in texts]
        start, end, fleet, value, scale = (np.inf if parsed is None else parsed for parsed in found)
        shifted = len(cells) - len(headings) not in (0, 1)
        has_numbers = np.isfinite([start, end, fleet, scale]).all() and not np.isinf(value)
        if shifted or not has_numbers or end < start or fleet % 1:
            raise DataError(
                f"{grid.label}, row {number}: SPiCT's long file needs a number for each of {listed(_TEXT_HEADINGS)}, "
                "and no end before its start."
            )
        if len(observations) > _MOST_ROWS:
            raise DataError(f"{grid.label} has more observations than the limit of {_MOST_ROWS:,}.")
        series = _FLEETS.get(int(fleet), f"index_fleet {fleet:g}")
        observations.append((number, series, start, end - start, value, scale))
    return _grid(grid.label, observations, [*grid.notes, message("input_files.spict_text")])


def is_spict_list(entries: Mapping[str, Any]) -> bool:
    return "obsC" in entries


@dataclass(frozen=True)
class SpictList:
    """A list as it was read. Calling it gives its data as a grid."""

    entries: Mapping[str, Any]
    label: str
    notes: list[str]

    def __call__(self) -> Grid:
        return _list_grid(self.entries, self.label, self.notes)


def _list_grid(entries: Mapping[str, Any], label: str, notes: list[str]) -> Grid:
    """Turn SPiCT's list into the long form. An entry is a list of numbers, or for the indices a mapping of them."""

    def by_index(name: str) -> list[Any]:
        entry = entries.get(name)
        if isinstance(entry, Mapping):
            return list(entry.values())
        return [] if entry is None else [entry]

    values = entries.get("obsI")
    names = [f"index_{name}" for name in values] if isinstance(values, Mapping) else ["index"]
    series = [("catch", entries["obsC"], *map(entries.get, ("timeC", "stdevfacC", "dtc")))]
    if entries.get("obsE"):
        series.append(("effort", entries["obsE"], *map(entries.get, ("timeE", "stdevfacE", "dtef"))))
    if by_index("timeI") and len(by_index("timeI")) != len(by_index("obsI")):
        raise DataError(f"{label}: timeI needs one vector of times for each index in obsI.")
    for at, (name, index) in enumerate(zip(names, by_index("obsI"), strict=False)):
        times, factors = (next(iter(by_index(key)[at:]), None) for key in ("timeI", "stdevfacI"))
        series.append((name, index, times, factors, [0.0]))
    observations = list(itertools.islice(_observations(series, label), _MOST_ROWS + 1))
    if len(observations) > _MOST_ROWS:
        raise DataError(f"{label} has more observations than the limit of {_MOST_ROWS:,}.")
    unused = [name for name in entries if name not in DATA_ENTRIES]
    if unused:
        notes = [*notes, message("input_files.spict_unused", entries=first_few(unused, _MOST_NAMED))]
    return _grid(label, observations, [*notes, message("input_files.spict_list")])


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
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for number, (time, length, value, factor) in enumerate(rows, 1):
            if not np.isnan(value):
                yield number, name, time, length, value, factor

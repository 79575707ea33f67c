"""A stock's catches and abundance data, year by year, validated once."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._formatting import listed
from .._results import JsonData, Result, Row, data_frame, plain, rows_of
from .._values import Array, as_array
from ..errors import DataError, brief
from ..messages import message
from ..messages.phrases import spans
from .index import Index as Index  # released pickles look for it here
from .index import checked_index, index_of, label_of, part_of, timed_of
from .timed import (
    TimedSeries,
    checked_totals,
    ends_of,
    factors_of,
    is_yearly,
    moments_of,
    moments_within,
    shares_a_year,
    totals_by_year,
    totals_within,
    years_covered,
)
from .yearly import CATCH, EFFORT, TOTAL_MORTALITY, SeriesLabel, YearError, checked_catch, checked_years, with_gaps

if TYPE_CHECKING:
    import pandas as pd

MAX_INDICES = 200
_PLAIN_HEADING = re.compile(
    r"(year|catch|effort|total_mortality|index|cpue|(?:mean_)?biomass)(?:_(.+))?", re.IGNORECASE | re.DOTALL
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class History(Result):
    """Consecutive years of catch, with any of effort, indices and total mortality.

    Every series has a value for each of ``years``, with NaN for a gap. ``catch`` is a mass, in ``catch_unit``;
    ``effort`` is in ``effort_unit``; ``total_mortality`` is Z per year. With effort and no index, catch per unit of
    effort is the index. With both, the regressions use the effort and the dynamic fits the index. ``notes`` say
    how a file was read and what was left out.

    A catch of NaN is unknown, and one of zero is a closed year. Where catch or effort came by season or over other
    intervals, ``timed_catch`` and ``timed_effort`` have them so, and the yearly series are their sums.
    ``covariates`` are series that productivity may follow.
    """

    years: Array
    catch: Array
    effort: Array | None = None
    indices: tuple[Index, ...] = ()
    total_mortality: Array | None = None
    name: str = "stock"
    catch_unit: str = ""
    effort_unit: str = ""
    notes: tuple[str, ...] = ()
    timed_catch: TimedSeries | None = None
    timed_effort: TimedSeries | None = None
    covariates: tuple[TimedSeries, ...] = ()

    def __post_init__(self) -> None:
        years = checked_years(self.years)
        notes = list(self.notes)
        catch = checked_catch(years, self.catch)
        if len(self.indices) > MAX_INDICES:
            raise DataError(f"There are {len(self.indices)} indices; the limit is {MAX_INDICES} a stock.")
        if not all(isinstance(index, Index) for index in self.indices):
            raise DataError("indices must be a sequence of surplusfit.Index.")
        indices = [checked_index(years, index, notes) for index in self.indices]
        names = [index.name for index in indices if index]
        if len(set(names)) < len(names):
            raise DataError(f"Two indices share a name, among {listed(names)}. Give each its own.")
        effort = with_gaps(EFFORT, years, self.effort, notes, real_zero=catch == 0)
        checked: dict[str, object] = {
            "years": years,
            "catch": catch,
            "effort": effort,
            "total_mortality": with_gaps(TOTAL_MORTALITY, years, self.total_mortality, notes),
            "indices": tuple(index for index in indices if index),
            "timed_catch": _matching_totals(CATCH, years, catch, self.timed_catch, notes),
            "timed_effort": _matching_totals(EFFORT, years, effort, self.timed_effort, notes),
        }
        if not all(isinstance(series, TimedSeries) for series in self.covariates):
            raise DataError("covariates must be a sequence of surplusfit.TimedSeries.")
        checked |= {"covariates": tuple(self.covariates), "notes": tuple(notes)}
        for key, value in checked.items():
            object.__setattr__(self, key, value)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame | Mapping[str, ArrayLike], *, name: str = "stock") -> History:
        """A history from columns in the plain form; :func:`read_history` takes untidy frames too.

        The columns are ``year`` (or the frame's index), ``catch``, and any of ``effort``, ``index``,
        ``index_<name>``, ``se_<name>``, ``timing_<name>``, ``biomass`` and ``total_mortality``.
        """
        columns = {str(key).strip(): frame[key] for key in frame}
        if "year" not in map(str.lower, columns) and hasattr(frame, "index") and frame.index.name:
            columns[str(frame.index.name)] = frame.index
        return _from_plain_columns(columns, name)

    @classmethod
    def from_series(
        cls,
        catch: TimedSeries,
        *,
        effort: TimedSeries | None = None,
        indices: Sequence[TimedSeries] = (),
        covariates: Sequence[TimedSeries] = (),
        name: str = "stock",
    ) -> History:
        """A history from observations with their own times. Its years run between the first and last whole catches."""
        years = years_covered(catch)
        yearly_indices = [index_of(series, years) for series in indices]
        return assemble_timed(years, catch, effort, yearly_indices, tuple(covariates), name=name)

    def to_frame(self) -> pd.DataFrame:
        """The history in the plain form, which :meth:`from_frame` reads back."""
        return data_frame(rows_of(_columns(self)))

    def between(self, first: int | None = None, last: int | None = None) -> History:
        """The years from ``first`` to ``last``, both included."""
        start = 0 if first is None else int(np.searchsorted(self.years, first))
        stop = len(self) if last is None else int(np.searchsorted(self.years, last, side="right"))
        if start >= stop:
            raise DataError(f"No year is left: {self.name} runs from {self.years[0]} to {self.years[-1]}.")
        rows = slice(start, stop)
        start_time = -np.inf if first is None else first
        end_time = np.inf if last is None else last + 1
        return replace(
            self,
            years=self.years[rows],
            catch=self.catch[rows],
            effort=None if self.effort is None else self.effort[rows],
            total_mortality=None if self.total_mortality is None else self.total_mortality[rows],
            indices=tuple(
                replace(part_of(index, rows), timed=moments_within(index.timed, start_time, end_time))
                for index in self.indices
            ),
            timed_catch=totals_within(self.timed_catch, start_time, end_time),
            timed_effort=totals_within(self.timed_effort, start_time, end_time),
        )

    def with_timing(self, timing: float | str | Mapping[str, float | str]) -> History:
        """The same data with the indices timed: a fraction of the year or ``"mean"``, for all or by name."""
        names = [index.name for index in self.abundance]
        if not names:
            raise DataError(f"{self.name} has no index to give a timing.")
        timings = timing if isinstance(timing, Mapping) else dict.fromkeys(names, timing)
        unknown = [name for name in timings if name not in names]
        if unknown:
            raise DataError(f"There is no index called {listed(unknown)}; there are {listed(names)}.")
        retimed = [index for index in self.indices if index.name in timings]
        several = [index.name for index in retimed if index.timed and shares_a_year(index.timed)]
        if several:
            raise DataError(f"{listed(several)} has several values a year, each with its own time. Give it no timing.")
        timed = (replace(index, timing=timings.get(index.name, index.timing)) for index in self.abundance)
        return replace(self, indices=tuple(timed))

    def __len__(self) -> int:
        return len(self.years)

    @cached_property
    def catch_rate(self) -> Index | None:
        """Catch over effort, where there is effort."""
        if self.effort is None:
            return None
        fished = (self.effort > 0) & (self.catch > 0)
        rate = np.divide(self.catch, self.effort, out=np.full(len(self), np.nan), where=fished)
        unit = f"{self.catch_unit} per {self.effort_unit}" if self.catch_unit and self.effort_unit else ""
        return Index("cpue", rate, unit=unit) if fished.any() else None

    @property
    def abundance(self) -> tuple[Index, ...]:
        """The series that the dynamic fits follow: the indices, or else the catch rate."""
        if self.indices:
            return self.indices
        return (self.catch_rate,) if self.catch_rate else ()

    def to_dict(self) -> JsonData:
        about = {key: getattr(self, key) for key in ("name", "catch_unit", "effort_unit", "notes")}
        return dict(plain({**about, **self.tables}))

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        tables: dict[str, Sequence[Row]] = {"table": rows_of(_columns(self))}
        if observations := _timed_rows(self):
            tables["observations"] = observations
        return tables


def hash_of(history: History) -> str:
    """Give a digest that changes with the numbers and the indices' names, and with nothing else."""
    yearly = repr(plain(_columns(history)))
    timed = "".join(map(repr, plain(_timed_rows(history))))
    return hashlib.sha256((yearly + timed).encode()).hexdigest()


def plain_heading(index: Index) -> str:
    """Give the heading of an index's column in the plain form."""
    prefix = "biomass" if index.absolute else "index"
    return prefix if index.name == prefix else f"{prefix}_{index.name}"


def _columns(history: History) -> dict[str, Array]:
    columns = {"year": history.years, "catch": history.catch, "effort": history.effort}
    for index in history.indices:
        columns[plain_heading(index)] = index.values
        columns[f"se_{index.name}"] = index.standard_errors
        if index.timing is not None:
            columns[f"timing_{index.name}"] = np.broadcast_to(index.timing, len(history))
    columns["total_mortality"] = history.total_mortality
    return {key: values for key, values in columns.items() if values is not None}


def _timed_rows(history: History) -> list[Row]:
    """Give, in the long form, all that the yearly series do not hold whole."""
    timed_indices = (index.timed for index in history.indices)
    every = (history.timed_catch, history.timed_effort, *timed_indices, *history.covariates)
    rows: list[Row] = []
    for series in filter(None, every):
        lengths = np.full(len(series.times), np.nan) if series.intervals is None else series.intervals
        columns = {"time": series.times, "interval": lengths, "value": series.values, "sd_factor": factors_of(series)}
        rows += [{"series": series.name, **row} for row in rows_of(columns)]
    return rows


def _matching_totals(
    label: SeriesLabel, years: Array, yearly: Array | None, timed: TimedSeries | None, notes: list[str]
) -> TimedSeries | None:
    """Keep the timed totals only if they add up to the yearly values, which a program may have replaced."""
    if timed is None or yearly is None:
        return None
    sums = totals_by_year(checked_totals(timed), years)
    if np.allclose(np.nan_to_num(sums), np.nan_to_num(yearly), rtol=1e-9, atol=0):
        return timed
    notes.append(message("series.timed_totals_differ", series=label.phrase()))
    return None


def assemble(
    *,
    years: Array,
    catch: Array,
    effort: Array | None = None,
    total_mortality: Array | None = None,
    indices: Sequence[Index] = (),
    notes: Sequence[str] = (),
    covariates: Sequence[TimedSeries] = (),
    **labels: Any,
) -> History:
    """Make a history of rows in any order. Of the end years without a catch, only index values are kept."""
    order = np.argsort(years, kind="stable")
    caught = np.flatnonzero(~np.isnan(catch[order]))
    if not len(caught):
        raise DataError("There is no catch in any year.")
    rows = order[caught[0] : caught[-1] + 1]
    for trimmed in (order[: caught[0]], order[caught[-1] + 1 :]):
        if not len(trimmed):
            continue
        repeated = trimmed[np.isin(years[trimmed], years[rows])]
        if len(repeated):
            raise YearError(f"the year {years[repeated[0]]:g} appears twice. Keep one row a year.", int(repeated[0]))
        if not any(np.any(index.values[trimmed] > 0) for index in indices):
            notes = [*notes, _trimmed_note(years[trimmed[0]], years[trimmed[-1]])]
    indices = [_cut_to_rows(index, years, rows) for index in indices]
    try:
        return History(
            years=years[rows],
            catch=catch[rows],
            effort=None if effort is None else effort[rows],
            total_mortality=None if total_mortality is None else total_mortality[rows],
            indices=tuple(indices),
            notes=(*notes, *timing_notes(years[rows], catch[rows], indices)),
            covariates=tuple(covariates),
            **labels,
        )
    except YearError as error:
        raise type(error)(str(error), int(rows[error.position])) from None


def _trimmed_note(first: float, last: float) -> str:
    # These years have not been checked, and need not be whole numbers.
    low, high = (int(year) if float(year).is_integer() else f"{year:g}" for year in (first, last))
    years = low if low == high else message("words.span", low=low, high=high)
    return message("series.years_without_catch", years=years)


def _cut_to_rows(index: Index, years: Array, rows: Array) -> Index:
    """Cut an index to some rows, and keep any values outside them as timed observations."""
    if index.timed is None and np.count_nonzero(index.values[rows] > 0) < np.count_nonzero(index.values > 0):
        index = replace(index, timed=timed_of(index, years))
    return part_of(index, rows)


def _from_plain_columns(columns: Mapping[str, Any], stock: str) -> History:
    fields: dict[str, Array] = {}
    indices: list[Index] = []
    used = set()
    for heading, column in columns.items():
        match = _PLAIN_HEADING.fullmatch(heading)
        if not match:
            continue
        role, suffix = match[1].lower().removeprefix("mean_"), match[2]
        field_name = "years" if role == "year" else role
        values = _numbers_of(heading, column)
        used.add(heading)
        if role in ("index", "cpue", "biomass"):
            name = suffix or role
            errors, timing = columns.get(f"se_{name}"), columns.get(f"timing_{name}")
            used |= {f"se_{name}", f"timing_{name}"}
            if timing is not None and all(isinstance(value, str) and value == "mean" for value in timing):
                timing = "mean"
            absolute = role == "biomass"
            indices.append(Index(name, values, standard_errors=errors, timing=timing, absolute=absolute))
        elif field_name in fields:
            raise DataError(f"More than one column could be the {role}. Keep one, or use read_history.")
        else:
            fields[field_name] = values
    if "years" not in fields or "catch" not in fields:
        raise DataError(
            f"The columns {listed(list(columns)) or '(none)'} must include year and catch. "
            "For other headings, use read_history(frame)."
        )
    shapes = {values.shape for values in fields.values()} | {index.values.shape for index in indices}
    if len(shapes) > 1:
        raise DataError("The columns differ in length.")
    unused = [heading for heading in columns if heading not in used]
    return assemble(
        years=fields["years"],
        catch=fields["catch"],
        effort=fields.get("effort"),
        total_mortality=fields.get("total_mortality"),
        indices=indices,
        notes=[message("series.unused_columns", columns=unused)] if unused else [],
        name=stock,
    )


def _numbers_of(heading: str, column: Any) -> Array:
    """Convert a column to numbers, or name the first of its cells that is not one."""
    if getattr(getattr(column, "dtype", None), "kind", "") == "M":  # NumPy would count the time since 1970
        raise DataError(f"The column {heading} must be a number in each row. For dates, use read_history(frame).")
    if hasattr(column, "notna"):
        column = column.astype(object).where(column.notna(), np.nan)
    try:
        return np.asarray(column, dtype=float)
    except (TypeError, ValueError, OverflowError):
        for cell in column if np.iterable(column) else ():
            if cell is not None:
                as_array(f"Each value in the column {heading}", cell)
        raise DataError(f"The column {heading} must be a number in each row, not {brief(column)}.") from None


def assemble_timed(
    years: Array,
    catch: TimedSeries,
    effort: TimedSeries | None,
    indices: Sequence[Index],
    covariates: Sequence[TimedSeries],
    notes: Sequence[str] = (),
    **labels: Any,
) -> History:
    """Make a history of a catch and an effort with their own times, and sum them by year."""
    notes = list(notes)
    sums = totals_by_year(catch, years)
    if np.any(np.floor(catch.times) + 1 < ends_of(catch)):
        notes.append(message("series.catch_spans_years"))
    partial_years = np.setdiff1d(np.floor(catch.times), years)
    if len(partial_years):
        notes.append(message("series.partial_years", years=spans(partial_years)))
    if effort is not None and not len(effort.times):
        effort = None
        notes.append(message("series.no_values", series=EFFORT.phrase()))
    yearly_holds_effort = effort is None or (
        is_yearly(effort) and years[0] <= effort.times[0] <= effort.times[-1] <= years[-1]
    )
    return History(
        years=years,
        catch=sums,
        effort=totals_by_year(checked_totals(effort), years) if effort else None,
        indices=tuple(indices),
        timed_catch=None if is_yearly(catch) else catch,
        timed_effort=None if yearly_holds_effort else effort,
        covariates=tuple(covariates),
        notes=(*notes, *timing_notes(years, sums, indices)),
        **labels,
    )


def timing_notes(years: Array, catch: Array, indices: Sequence[Index]) -> list[str]:
    """Give the notes on years of unknown catch, and on index values outside the years."""
    notes: list[str] = []
    unknown = years[np.isnan(catch)]
    if len(unknown):
        notes.append(message("series.unknown_catch", years=spans(unknown)))
    for index in indices:
        seen = np.floor(moments_of(index.timed)) if index.timed else years
        beyond = seen[(seen < years[0]) | (seen > years[-1])]
        if len(beyond):
            series = label_of(index).phrase()
            notes.append(message("series.beyond_catches", count=len(beyond), series=series, years=spans(beyond)))
    return notes

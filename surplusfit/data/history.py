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
from ..errors import DataError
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
from .yearly import YearError, checked_catch, checked_years, with_gaps

if TYPE_CHECKING:
    import pandas as pd

MAX_INDICES = 200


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
        checked: dict[str, object] = {
            "years": years,
            "catch": catch,
            "effort": with_gaps("effort", years, self.effort, notes, real_zero=catch == 0),
            "total_mortality": with_gaps("total mortality", years, self.total_mortality, notes),
            "indices": tuple(index for index in indices if index),
        }
        for name in ("catch", "effort"):
            checked[f"timed_{name}"] = _if_in_step(name, years, checked[name], getattr(self, f"timed_{name}"), notes)
        if not all(isinstance(series, TimedSeries) for series in self.covariates):
            raise DataError("covariates must be a sequence of surplusfit.TimedSeries.")
        for key, value in {**checked, "covariates": tuple(self.covariates), "notes": tuple(notes)}.items():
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
        return assemble_timed(
            years, catch, effort, [index_of(own, years) for own in indices], tuple(covariates), name=name
        )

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
        span = -np.inf if first is None else first, np.inf if last is None else last + 1
        return replace(
            self,
            years=self.years[rows],
            catch=self.catch[rows],
            effort=None if self.effort is None else self.effort[rows],
            total_mortality=None if self.total_mortality is None else self.total_mortality[rows],
            indices=tuple(
                replace(part_of(index, rows), timed=moments_within(index.timed, *span)) for index in self.indices
            ),
            timed_catch=totals_within(self.timed_catch, *span),
            timed_effort=totals_within(self.timed_effort, *span),
        )

    def with_timing(self, timing: float | str | Mapping[str, float | str]) -> History:
        """The same data with the indices timed: a fraction of the year or ``"mean"``, for all or by name."""
        names = [index.name for index in self.abundance]
        if not names:
            raise DataError(f"{self.name} has no index to give a timing.")
        timings = timing if isinstance(timing, Mapping) else dict.fromkeys(names, timing)
        if unknown := [name for name in timings if name not in names]:
            raise DataError(f"There is no index called {listed(unknown)}; there are {listed(names)}.")
        if several := [i.name for i in self.indices if i.name in timings and i.timed and shares_a_year(i.timed)]:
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
        timed = _timed_rows(self)
        return {"table": rows_of(_columns(self)), **({"observations": timed} if timed else {})}


def hash_of(history: History) -> str:
    """Changes with the numbers and the indices' names, and with nothing else."""
    return hashlib.sha256(
        (repr(plain(_columns(history))) + "".join(map(repr, plain(_timed_rows(history))))).encode()
    ).hexdigest()


def _columns(history: History) -> dict[str, Array]:
    columns = {"year": history.years, "catch": history.catch, "effort": history.effort}
    for index in history.indices:
        prefix = "biomass" if index.absolute else "index"
        columns[prefix if index.name == prefix else f"{prefix}_{index.name}"] = index.values
        columns[f"se_{index.name}"] = index.standard_errors
        if index.timing is not None:
            columns[f"timing_{index.name}"] = np.broadcast_to(index.timing, len(history))
    columns["total_mortality"] = history.total_mortality
    return {key: values for key, values in columns.items() if values is not None}


def _timed_rows(history: History) -> list[Row]:
    """In the long form, all that the yearly series do not hold whole."""
    every = (history.timed_catch, history.timed_effort, *(i.timed for i in history.indices), *history.covariates)
    rows: list[Row] = []
    for series in filter(None, every):
        lengths = np.full(len(series.times), np.nan) if series.intervals is None else series.intervals
        columns = {"time": series.times, "interval": lengths, "value": series.values, "sd_factor": factors_of(series)}
        rows += [{"series": series.name, **row} for row in rows_of(columns)]
    return rows


def _if_in_step(
    name: str, years: Array, yearly: Any, timed: TimedSeries | None, notes: list[str]
) -> TimedSeries | None:
    """Where a program has replaced the yearly values, those hold."""
    if timed is None or yearly is None:
        return None
    sums = totals_by_year(checked_totals(timed), years)
    if np.allclose(np.nan_to_num(sums), np.nan_to_num(yearly), rtol=1e-9, atol=0):
        return timed
    notes.append(f"The yearly {name} is not the sum of the timed one, which is left out.")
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
    """A history from rows in any order. Of the years without a catch at either end, only index values are kept."""
    order = np.argsort(years, kind="stable")
    caught = np.flatnonzero(~np.isnan(catch[order]))
    if not len(caught):
        raise DataError("There is no catch in any year.")
    rows = order[caught[0] : caught[-1] + 1]
    for trimmed in (order[: caught[0]], order[caught[-1] + 1 :]):
        if len(trimmed):
            if np.isin(years[trimmed], years[rows]).any():
                twice = trimmed[np.isin(years[trimmed], years[rows])][0]
                raise YearError(f"the year {years[twice]:g} appears twice. Keep one row a year.", int(twice))
            span = " to ".join(dict.fromkeys(f"{years[row]:g}" for row in trimmed[[0, -1]]))
            if not any(np.any(index.values[trimmed] > 0) for index in indices):
                notes = [*notes, f"Left out {span}, for which there is no catch."]
    indices = [_keeping_all(index, years, rows) for index in indices]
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
        raise YearError(str(error), int(rows[error.position])) from None


def _keeping_all(index: Index, years: Array, rows: Array) -> Index:
    if index.timed is None and np.count_nonzero(index.values[rows] > 0) < np.count_nonzero(index.values > 0):
        index = replace(index, timed=timed_of(index, years))
    return part_of(index, rows)


def _from_plain_columns(columns: Mapping[str, Any], stock: str) -> History:
    fields: dict[str, Array] = {}
    indices: list[Index] = []
    used = set()
    for heading, column in columns.items():
        pattern = r"(year|catch|effort|total_mortality|index|cpue|(?:mean_)?biomass)(?:_(.+))?"
        if not (match := re.fullmatch(pattern, heading, re.IGNORECASE | re.DOTALL)):
            continue
        role, suffix = match[1].lower().removeprefix("mean_"), match[2]
        values = as_array(f"The column {heading}", _missing_as_nan(column))
        used.add(heading)
        if role in ("index", "cpue", "biomass"):
            name = suffix or role
            errors, timing = columns.get(f"se_{name}"), columns.get(f"timing_{name}")
            used |= {f"se_{name}", f"timing_{name}"}
            if timing is not None and all(isinstance(value, str) and value == "mean" for value in timing):
                timing = "mean"
            absolute = role == "biomass"
            indices.append(Index(name, values, standard_errors=errors, timing=timing, absolute=absolute))
        elif (key := "years" if role == "year" else role) in fields:
            raise DataError(f"More than one column could be the {role}. Keep one, or use read_history.")
        else:
            fields[key] = values
    if "years" not in fields or "catch" not in fields:
        raise DataError(
            f"The columns {listed(list(columns)) or '(none)'} must include year and catch. "
            "For other headings, use read_history(frame)."
        )
    if len({np.shape(values) for values in (*fields.values(), *(i.values for i in indices))}) > 1:
        raise DataError("The columns differ in length.")
    unused = [heading for heading in columns if heading not in used]
    return assemble(
        years=fields["years"],
        catch=fields["catch"],
        effort=fields.get("effort"),
        total_mortality=fields.get("total_mortality"),
        indices=indices,
        notes=[f"Not used: {listed(unused)}."] if unused else [],
        name=stock,
    )


def _missing_as_nan(column: Any) -> Any:
    return column.astype(object).where(column.notna(), np.nan) if hasattr(column, "notna") else column


def assemble_timed(
    years: Array,
    catch: TimedSeries,
    effort: TimedSeries | None,
    indices: Sequence[Index],
    covariates: Sequence[TimedSeries],
    notes: Sequence[str] = (),
    **labels: Any,
) -> History:
    sums = totals_by_year(catch, years)
    if np.any(np.floor(catch.times) + 1 < ends_of(catch)):
        notes = [*notes, "A catch that spans a new year is shared evenly between the yearly sums."]
    if len(partial := np.setdiff1d(np.floor(catch.times), years)):
        notes = [*notes, f"The catches of {spans(partial)} cover a part of the year, and are not in the yearly sums."]
    if effort is not None and not len(effort.times):
        effort, notes = None, [*notes, "The effort has no values and is left out."]
    keeps_effort = effort is not None and not (
        is_yearly(effort) and years[0] <= effort.times[0] <= effort.times[-1] <= years[-1]
    )
    return History(
        years=years,
        catch=sums,
        effort=totals_by_year(checked_totals(effort), years) if effort else None,
        indices=tuple(indices),
        timed_catch=None if is_yearly(catch) else catch,
        timed_effort=effort if keeps_effort else None,
        covariates=tuple(covariates),
        notes=(*notes, *timing_notes(years, sums, indices)),
        **labels,
    )


def timing_notes(years: Array, catch: Array, indices: Sequence[Index]) -> list[str]:
    notes = [f"The catch of {spans(years[np.isnan(catch)])} is unknown, and is not taken for zero."] * bool(
        np.isnan(catch).any()
    )
    for index in indices:
        seen = np.floor(moments_of(index.timed)) if index.timed else years
        if len(beyond := seen[(seen < years[0]) | (seen > years[-1])]):
            notes.append(f"{len(beyond)} value(s) of {label_of(index)} lie beyond the catches, in {spans(beyond)}.")
    return notes

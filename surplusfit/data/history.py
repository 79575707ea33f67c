"""A stock's catches and abundance data, year by year, validated once."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._formatting import listed
from .._results import JsonData, Result, Row, data_frame, plain, rows_of
from .._values import Array, FrozenMap
from ..errors import AmbiguousError, Answer, DataError
from ..messages import key_of, message
from .assembly import assemble_timed, from_plain_columns
from .index import Index as Index  # released pickles look for it here
from .index import checked_index, index_of, part_of
from .screening import Finding, findings_in, is_constant
from .timed import (
    TimedSeries,
    checked_totals,
    factors_of,
    moments_within,
    shares_a_year,
    totals_by_year,
    totals_within,
    years_covered,
)
from .yearly import CATCH, EFFORT, MEAN_LENGTH, TOTAL_MORTALITY, SeriesLabel, checked_catch, checked_years, with_gaps

if TYPE_CHECKING:
    import pandas as pd

MAX_INDICES = 200
NO_COLUMNS = FrozenMap[str]()
IGNORED = "ignore"  # the use of a column that is not read


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class History(Result):
    """The data of one stock: consecutive years of catch, with any effort, indices, total mortality and mean lengths.

    Every series has a value for each year, with NaN for a gap. With effort and no index, the catch per unit of effort
    is the index. With both, the regressions use the effort and the dynamic models use the index. An index that is
    constant, a code, a copy of another, a rate of fishing or a sum of others gets a note.

    Parameters
    ----------
    years : array_like
        Consecutive whole years.
    catch : array_like
        The catch of each year, as a mass. NaN is an unknown catch, and zero is a closed year.
    effort : array_like, optional
        The fishing effort of each year.
    indices : tuple of Index, optional
        Indices of abundance.
    total_mortality : array_like, optional
        Total mortality Z, per year.
    mean_length : array_like, optional
        The mean length of the fish in the catch that are above the length at first capture.
    name : str, default "stock"
        The name of the stock.
    catch_unit : str, optional
        The unit of the catch, for labels.
    effort_unit : str, optional
        The unit of the effort, for labels.
    notes : tuple of str, optional
        How a file was read, and what was left out.
    timed_catch : TimedSeries, optional
        The catch by season or over other intervals. The yearly catch is its sum.
    timed_effort : TimedSeries, optional
        The same for the effort.
    covariates : tuple of TimedSeries, optional
        Series that productivity may follow.
    columns : dict, optional
        The use of each column of the file, as :func:`read_history` takes it.

    Examples
    --------
    >>> import surplusfit as sf
    >>> history = sf.History(years=[2001, 2002, 2003], catch=[100, 120, 90], effort=[10, 15, 15])
    >>> history.catch_rate.values.tolist()
    [10.0, 8.0, 6.0]
    """

    years: Array
    catch: Array
    effort: Array | None = None
    indices: tuple[Index, ...] = ()
    total_mortality: Array | None = None
    mean_length: Array | None = None
    name: str = "stock"
    catch_unit: str = ""
    effort_unit: str = ""
    notes: tuple[str, ...] = ()
    timed_catch: TimedSeries | None = None
    timed_effort: TimedSeries | None = None
    covariates: tuple[TimedSeries, ...] = ()
    columns: Mapping[str, str] = NO_COLUMNS

    def __post_init__(self) -> None:
        years = checked_years(self.years)
        notes = [note for note in self.notes if key_of(note) != "screening.kept"]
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
            "mean_length": with_gaps(MEAN_LENGTH, years, self.mean_length, notes),
            "indices": tuple(index for index in indices if index),
            "timed_catch": _matching_totals(CATCH, years, catch, self.timed_catch, notes),
            "timed_effort": _matching_totals(EFFORT, years, effort, self.timed_effort, notes),
        }
        if not all(isinstance(series, TimedSeries) for series in self.covariates):
            raise DataError("covariates must be a sequence of surplusfit.TimedSeries.")
        for key, value in {**checked, "covariates": tuple(self.covariates), "columns": FrozenMap(self.columns)}.items():
            object.__setattr__(self, key, value)
        notes += [message("screening.kept", reason=finding.reason) for finding in self.findings]
        object.__setattr__(self, "notes", tuple(notes))

    @property
    def findings(self) -> list[Finding]:
        """Why some indices do not look like indices. If the only one is constant, the fits say so themselves."""
        if len(self.indices) == 1 and self.effort is None and is_constant(self.indices[0].values):
            return []
        return findings_in(self.indices, self.catch, self.effort)

    def _which_index(self, doubt: Finding) -> AmbiguousError:
        headings = {index.name: index.heading or index.name for index in self.indices}
        answers = [
            Answer(
                message("input_errors.use_column", column=headings[kept], role=message("series.index")),
                {"index": [heading for name, heading in headings.items() if name != dropped]},
            )
            for kept, dropped in ((doubt.rival, doubt.name), (doubt.name, doubt.rival))
        ]
        return AmbiguousError(message("screening.choose", reason=doubt.reason, name=doubt.rival), doubt.reason, answers)

    def screened(self, spared: Collection[str] = ()) -> History:
        """Leave out the indices that do not look like indices, with a note, as long as some abundance data are left."""
        findings = [finding for finding in self.findings if finding.name not in spared]
        if doubt := next((finding for finding in findings if finding.rival), None):
            raise self._which_index(doubt)
        faulty = {finding.name: finding.reason for finding in findings}
        if len(faulty) == len(self.indices) and self.effort is None and faulty:
            del faulty[max(self.indices, key=lambda index: len(set(index.values[index.values > 0]))).name]
        if not faulty:
            return self
        headings = [index.heading for index in self.indices if index.name in faulty and index.heading]
        described = [key for key, use in self.columns.items() if use.partition(":")[2] in headings]
        return replace(
            self,
            indices=tuple(index for index in self.indices if index.name not in faulty),
            notes=(*self.notes, *(message("screening.left_out", reason=reason) for reason in faulty.values())),
            columns={**self.columns, **dict.fromkeys([*headings, *described], IGNORED)} if self.columns else NO_COLUMNS,
        )

    @classmethod
    def from_frame(cls, frame: pd.DataFrame | Mapping[str, ArrayLike], *, name: str = "stock") -> History:
        """Make a history from columns in the plain form. For other headings, use :func:`read_history`.

        Parameters
        ----------
        frame : DataFrame or dict
            The columns are ``year`` (or the frame's index), ``catch``, and any of ``effort``, ``index``,
            ``index_<name>``, ``se_<name>``, ``timing_<name>``, ``biomass``, ``total_mortality`` and ``mean_length``.
        name : str, default "stock"
            The name of the stock.

        Returns
        -------
        History
            The checked data.
        """
        columns = {str(key).strip(): frame[key] for key in frame}
        if "year" not in map(str.lower, columns) and hasattr(frame, "index") and frame.index.name:
            columns[str(frame.index.name)] = frame.index
        return from_plain_columns(cls, columns, name)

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
        """Make a history from series that have their own times.

        Parameters
        ----------
        catch : TimedSeries
            The catches, each over its own interval.
        effort : TimedSeries, optional
            The effort, over intervals too.
        indices : sequence of TimedSeries, optional
            Indices of abundance.
        covariates : sequence of TimedSeries, optional
            Series that productivity may follow.
        name : str, default "stock"
            The name of the stock.

        Returns
        -------
        History
            The series as they were given, and their yearly values.
        """
        years = years_covered(catch)
        yearly_indices = [index_of(series, years) for series in indices]
        return assemble_timed(cls, years, catch, effort, yearly_indices, tuple(covariates), name=name)

    def to_frame(self) -> pd.DataFrame:
        """Give the history in the plain form, which :meth:`from_frame` reads back.

        Returns
        -------
        pandas.DataFrame
            A row for each year.
        """
        return data_frame(rows_of(_columns(self)))

    def between(self, first: int | None = None, last: int | None = None) -> History:
        """Keep a span of years.

        Parameters
        ----------
        first : int, optional
            The first year to keep.
        last : int, optional
            The last year to keep.

        Returns
        -------
        History
            A new history.
        """
        start = 0 if first is None else int(np.searchsorted(self.years, first))
        stop = len(self) if last is None else int(np.searchsorted(self.years, last, side="right"))
        if start >= stop:
            raise DataError(
                message("input_errors.outside_years", name=self.name, first=self.years[0], last=self.years[-1])
            )
        rows = slice(start, stop)
        start_time = -np.inf if first is None else first
        end_time = np.inf if last is None else last + 1
        return replace(
            self,
            years=self.years[rows],
            catch=self.catch[rows],
            effort=None if self.effort is None else self.effort[rows],
            total_mortality=None if self.total_mortality is None else self.total_mortality[rows],
            mean_length=None if self.mean_length is None else self.mean_length[rows],
            indices=tuple(
                replace(part_of(index, rows), timed=moments_within(index.timed, start_time, end_time))
                for index in self.indices
            ),
            timed_catch=totals_within(self.timed_catch, start_time, end_time),
            timed_effort=totals_within(self.timed_effort, start_time, end_time),
        )

    def with_checked(self, **series: object) -> History:
        """Give a history with some fields replaced, unchecked. This is for simulations, which make thousands."""
        changed = object.__new__(type(self))
        vars(changed).update(self.__getstate__(), **series)
        return changed

    def with_timing(self, timing: float | str | Mapping[str, float | str]) -> History:
        """Say when in the year the indices measure the stock.

        Parameters
        ----------
        timing : float, str or dict
            A fraction of the year or ``"mean"``, for all indices or by name.

        Returns
        -------
        History
            A new history.
        """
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

    def with_index_kind(self, kinds: Mapping[str, str]) -> History:
        """Say which indices are surveys and which are catch rates.

        Parameters
        ----------
        kinds : dict
            ``"survey"`` or ``"catch-rate"``, by the name or the heading of the index.

        Returns
        -------
        History
            A new history.
        """
        names = [index.name for index in self.indices]
        by_heading = {index.heading: index.name for index in self.indices if index.heading not in names}
        kinds = {by_heading.get(name, name): kind for name, kind in kinds.items()}
        if unknown := [name for name in kinds if name not in names]:
            raise DataError(f"There is no index called {listed(unknown)}; there are {listed(names) or 'none'}.")
        indices = tuple(replace(index, kind=kinds.get(index.name, index.kind)) for index in self.indices)
        in_columns = (index for index in indices if self.columns and index.heading and not index.absolute)
        uses = {index.heading: kinds[index.name] for index in in_columns if index.name in kinds}
        return replace(self, indices=indices, columns={**self.columns, **uses})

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
    """Give a digest that changes with the numbers and the indices' names and kinds, and with nothing else."""
    yearly = repr(plain(_columns(history)))
    timed = "".join(map(repr, plain(_timed_rows(history))))
    kinds = "".join(f"{index.name}={index.kind}" for index in history.indices if index.kind)
    return hashlib.sha256((yearly + timed + kinds).encode()).hexdigest()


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
    columns |= {"total_mortality": history.total_mortality, "mean_length": history.mean_length}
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

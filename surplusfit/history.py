"""A stock's catches and abundance data, year by year, validated once."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._formatting import listed
from ._results import JsonData, Result, Row, data_frame, plain, rows_of
from ._values import Array, as_array, read_only
from .errors import DataError

if TYPE_CHECKING:
    import pandas as pd

MAX_YEARS = 2000
MAX_INDICES = 200
MISSING_CODES = (0, -1, -9, -99, -999, -9999)
_SMALLEST, _LARGEST = 1e-30, 1e30

# How the kernels and timings_of spell "the year's mean"; any other timing is a fraction of the year.
MEAN = -1.0


class YearError(DataError):
    """A fault in one year, which a reader can trace back to a row of its file."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


@dataclass(frozen=True, eq=False)
class Index:
    """A series that is proportional to biomass, with a value a year and NaN for gaps.

    ``timing`` is a fraction of the year (one, or one a year) or ``"mean"``; None leaves it to the model.
    ``standard_errors`` are those of the log of the index, which is about its CV.
    An ``absolute`` series is the biomass itself, in the unit of the catch.
    """

    name: str
    values: Array
    _: KW_ONLY
    standard_errors: Array | None = None
    timing: float | str | Array | None = None
    absolute: bool = False
    unit: str = ""

    def __post_init__(self) -> None:
        values = read_only(as_array(f"The index {self.name}", self.values))
        object.__setattr__(self, "values", values)
        if self.standard_errors is not None:
            errors = read_only(as_array(f"The standard errors of {self.name}", self.standard_errors))
            if errors.shape != values.shape:
                raise DataError(f"The index {self.name} and its standard errors differ in length.")
            object.__setattr__(self, "standard_errors", errors)
        if self.timing is None or (isinstance(self.timing, str) and self.timing == "mean"):
            return
        wrong = DataError(f"The timing of {self.name} must be 'mean' or a fraction of the year, 0 to 1.")
        try:
            timing = read_only(np.broadcast_to(np.asarray(self.timing, dtype=float), values.shape))
        except ValueError:
            raise wrong from None
        if not np.all(((timing >= 0) & (timing <= 1)) | ~(values > 0)):
            raise wrong
        object.__setattr__(self, "timing", timing)


def rows_seen(index: Index) -> Array:
    """The positions of the years in which the index has a value."""
    return np.flatnonzero(index.values > 0)


def has_every_error(index: Index) -> bool:
    return index.standard_errors is not None and not np.isnan(index.standard_errors[rows_seen(index)]).any()


def timings_of(index: Index, default: float) -> Array:
    """For each year, the fraction of it at which the index is taken, or ``MEAN``."""
    if isinstance(index.timing, np.ndarray):
        return index.timing
    is_mean = index.timing == "mean" or index.absolute
    return np.full(len(index.values), MEAN if is_mean else default)


def _part(index: Index, rows: slice | Array) -> Index:
    return replace(
        index,
        values=index.values[rows],
        standard_errors=None if index.standard_errors is None else index.standard_errors[rows],
        timing=index.timing[rows] if isinstance(index.timing, np.ndarray) else index.timing,
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class History(Result):
    """Consecutive years of catch, with any of effort, indices and total mortality.

    Every series has a value for each of ``years``, with NaN for a gap. ``catch`` is a mass, in ``catch_unit``;
    ``effort`` is in ``effort_unit``; ``total_mortality`` is Z per year. With effort and no index, catch per unit of
    effort is the index. With both, the regressions use the effort and the dynamic fits the index. ``notes`` say
    how a file was read and what was left out.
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

    def __post_init__(self) -> None:
        years = _checked_years(self.years)
        notes = list(self.notes)
        catch = _checked_catch(years, self.catch)
        if len(self.indices) > MAX_INDICES:
            raise DataError(f"There are {len(self.indices)} indices; the limit is {MAX_INDICES} a stock.")
        if not all(isinstance(index, Index) for index in self.indices):
            raise DataError("indices must be a sequence of surplusfit.Index.")
        indices = [_checked_index(years, index, notes) for index in self.indices]
        names = [index.name for index in indices if index]
        if len(set(names)) < len(names):
            raise DataError(f"Two indices share a name, among {listed(names)}. Give each its own.")
        checked = {
            "years": years,
            "catch": catch,
            "effort": _with_gaps("effort", years, self.effort, notes, real_zero=catch == 0),
            "total_mortality": _with_gaps("total mortality", years, self.total_mortality, notes),
            "indices": tuple(index for index in indices if index),
        }
        for key, value in {**checked, "notes": tuple(notes)}.items():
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
        return replace(
            self,
            years=self.years[rows],
            catch=self.catch[rows],
            effort=None if self.effort is None else self.effort[rows],
            total_mortality=None if self.total_mortality is None else self.total_mortality[rows],
            indices=tuple(_part(index, rows) for index in self.indices),
        )

    def with_timing(self, timing: float | str | Mapping[str, float | str]) -> History:
        """The same data with the indices timed: a fraction of the year or ``"mean"``, for all or by name."""
        names = [index.name for index in abundance_of(self)]
        if not names:
            raise DataError(f"{self.name} has no index to give a timing.")
        timings = timing if isinstance(timing, Mapping) else dict.fromkeys(names, timing)
        if unknown := [name for name in timings if name not in names]:
            raise DataError(f"There is no index called {listed(unknown)}; there are {listed(names)}.")
        timed = (replace(index, timing=timings.get(index.name, index.timing)) for index in abundance_of(self))
        return replace(self, indices=tuple(timed))

    def __len__(self) -> int:
        return len(self.years)

    @cached_property
    def _catch_rate(self) -> Index | None:
        if self.effort is None:
            return None
        fished = (self.effort > 0) & (self.catch > 0)
        rate = np.divide(self.catch, self.effort, out=np.full(len(self), np.nan), where=fished)
        unit = f"{self.catch_unit} per {self.effort_unit}" if self.catch_unit and self.effort_unit else ""
        return Index("cpue", rate, unit=unit) if fished.any() else None

    def to_dict(self) -> JsonData:
        about = {key: getattr(self, key) for key in ("name", "catch_unit", "effort_unit", "notes")}
        return dict(plain({**about, **self._tables()}))

    def _tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": rows_of(_columns(self))}


def catch_rate_of(history: History) -> Index | None:
    """Catch over effort, as the same object on every call."""
    return history._catch_rate  # noqa: SLF001 - cached on the history, and not one of its public names


def abundance_of(history: History) -> tuple[Index, ...]:
    """The series that the dynamic fits follow."""
    if history.indices:
        return history.indices
    rate = catch_rate_of(history)
    return (rate,) if rate else ()


def hash_of(history: History) -> str:
    """Changes with the numbers and the indices' names, and with nothing else."""
    return hashlib.sha256(repr(plain(_columns(history))).encode()).hexdigest()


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


def assemble(
    *,
    years: Array,
    catch: Array,
    effort: Array | None = None,
    total_mortality: Array | None = None,
    indices: Sequence[Index] = (),
    notes: Sequence[str] = (),
    **labels: str,
) -> History:
    """A history from rows in any order, less the years without a catch at either end."""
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
            lost = sum(int(np.sum(index.values[trimmed] > 0)) for index in indices)
            also = f", and with it {lost} index value(s)" if lost else ""
            notes = [*notes, f"Left out {span}, for which there is no catch{also}."]
    try:
        return History(
            years=years[rows],
            catch=catch[rows],
            effort=None if effort is None else effort[rows],
            total_mortality=None if total_mortality is None else total_mortality[rows],
            indices=tuple(_part(index, rows) for index in indices),
            notes=tuple(notes),
            **labels,
        )
    except YearError as error:
        raise YearError(str(error), int(rows[error.position])) from None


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


def _series(name: str, years: Array, values: ArrayLike) -> Array:
    array = as_array(f"The {name}", values)
    if array.shape != years.shape:
        raise DataError(f"The {name} has {array.size} values for {len(years)} years.")
    absurd = (np.abs(array) > _LARGEST) | ((array > 0) & (array < _SMALLEST))
    _refuse(absurd, years, f"the {name} for {{year}} is too large or too small to be a measurement.")
    return array


def _refuse(faulty: Array, years: Array, message: str) -> None:
    if faulty.any():
        position = int(np.argmax(faulty))
        raise YearError(message.replace("{year}", f"{years[position]:g}"), position)


def _checked_years(given: ArrayLike) -> Array:
    years = as_array("The years", given)
    if years.ndim != 1 or not len(years):
        raise DataError("There are no years of data.")
    if len(years) > MAX_YEARS:
        raise DataError(f"There are {len(years):,} years; the limit is {MAX_YEARS:,} a stock.")
    _refuse(~(np.abs(years) < 1e5) | (years != np.round(years)), years, "{year} is not a whole year.")
    step = np.diff(years, prepend=years[0] - 1)
    _refuse(step == 0, years, "the year {year} appears twice. Keep one row a year.")
    _refuse(step < 0, years, "the year {year} is out of order.")
    if np.any(step > 1):
        position = int(np.argmax(step > 1))
        missing = f"{years[position - 1] + 1:g}"
        raise YearError(f"the year {missing} is missing. Add its catch, or 0 if nothing was caught.", position)
    return read_only(years, int)


def _checked_catch(years: Array, given: ArrayLike) -> Array:
    catch = _series("catch", years, given)
    _refuse(np.isnan(catch), years, "the catch for {year} is empty. Enter it, or 0 if nothing was caught.")
    _refuse(catch < 0, years, "the catch for {year} is negative. Enter it, or 0 if nothing was caught.")
    if not catch.any():
        raise DataError("The catch is zero in every year, so nothing shows what the stock can yield.")
    return read_only(catch)


def _with_gaps(
    name: str, years: Array, given: Array | None, notes: list[str], real_zero: Array | bool = False
) -> Array | None:
    """A positive series with its missing-value codes as NaN, or None where nothing is left of it."""
    if given is None:
        return None
    values = _series(name, years, given)
    coded = np.isin(values, MISSING_CODES) & ~((values == 0) & real_zero)
    _refuse(
        (values < 0) & ~coded,
        years,
        f"the {name} for {{year}} is negative. It must be on its natural scale; leave a gap empty.",
    )
    if coded.any():
        codes = listed([f"{code:g}" for code in np.unique(values[coded])])
        notes.append(f"In the {name}, {codes} is taken as missing ({int(coded.sum())} year(s)).")
    values = np.where(coded, np.nan, values)
    if np.isnan(values).all():
        notes.append(f"The {name} has no values and is left out.")
        return None
    return read_only(values)


def _checked_index(years: Array, index: Index, notes: list[str]) -> Index | None:
    label = index.name if index.name in ("index", "biomass") else f"index {index.name}"
    values = _with_gaps(label, years, index.values, notes)
    if values is None:
        return None
    errors = index.standard_errors
    if errors is not None:
        errors = _with_gaps(f"standard error of {index.name}", years, errors, notes)
    return replace(index, values=values, standard_errors=errors)

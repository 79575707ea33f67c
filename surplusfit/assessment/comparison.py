"""Any fits side by side: this year's and last year's, or a base case and its alternatives."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from .._results import Row, TableResult, data_frame
from ..errors import DataError
from ..messages import message
from .runs import Run, RunRow

if TYPE_CHECKING:
    import pandas as pd


class NamedRunRow(RunRow):
    run: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Runs(TableResult):
    """A row a run, and the years of each. ``unit`` is that of the catches."""

    unit: str
    _trajectories: tuple[Row, ...]
    _index = "run"

    @property
    def rows(self) -> Sequence[NamedRunRow]:
        """The rows of ``table``. Each kind of result adds columns of its own."""
        return cast(Sequence[NamedRunRow], self._rows)

    @property
    def trajectories(self) -> pd.DataFrame:
        """By run and year: opening biomass, F and status, with their limits."""
        return data_frame(self._trajectories)

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "trajectories": self._trajectories}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Runs):
    """The result of :func:`compare`.

    Its ``table`` has the reference points and the status of each fit, with their limits, and its advice. Each status is
    that of the fit's own last ``year``. The columns that end in ``_common`` give it for the common year, so that a
    revision is not mistaken for a change in the stock.

    Attributes
    ----------
    common_year : int or None
        The last year that all the fits reach.
    unit : str
        The unit of the catches.
    """

    common_year: int | None


def trajectories_of(runs: Mapping[str, Run]) -> tuple[Row, ...]:
    return tuple({"run": name, **row} for name, run in runs.items() for row in run.trajectory)


def compared(runs: Mapping[str, Run]) -> Comparison:
    if not runs:
        raise DataError("There are no fits to compare.")
    year = _common_year(list(runs.values()))
    units = list(dict.fromkeys(run.unit for run in runs.values() if run.unit and run.row["model"]))
    notes = [message("assessment.mixed_units", units=units)] if len(units) > 1 else []
    for name, run in runs.items():
        if run.row["note"]:
            notes.append(message("assessment.run_note", runs=name, note=run.row["note"]))
    return Comparison(
        _rows=tuple({"run": name, **run.row, **_status_in(run, year)} for name, run in runs.items()),
        _trajectories=trajectories_of(runs),
        unit=units[0] if len(units) == 1 else "",
        common_year=year,
        notes=tuple(notes),
    )


def _common_year(runs: Sequence[Run]) -> int | None:
    """Find the last year that every trajectory covers, if there is one."""
    spans = [
        (run.trajectory[0]["year"], run.row["year"]) for run in runs if run.trajectory and run.row["year"] is not None
    ]
    if not spans:
        return None
    first_years, last_years = zip(*spans, strict=True)
    return int(min(last_years)) if max(first_years) <= min(last_years) else None


def _status_in(run: Run, year: int | None) -> Row:
    """Give the status of one year: the biomass that the year left, and its F."""
    by_year = {row["year"]: row for row in run.trajectory}
    left, during = ({}, {}) if year is None else (by_year.get(year + 1, {}), by_year.get(year, {}))
    return {
        "b_over_b_msy_common": left.get("b_over_b_msy", math.nan),
        "f_over_f_msy_common": during.get("f_over_f_msy", math.nan),
    }

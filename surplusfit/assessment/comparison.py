"""Any fits side by side: this year's and last year's, or a base case and its alternatives."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._formatting import listed
from .._results import Row, TableResult, data_frame
from ..errors import DataError
from ..models.estimates import STATES
from .runs import Run

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Runs(TableResult):
    """A row a run, and the years of each. ``unit`` is that of the catches."""

    unit: str
    _trajectories: tuple[Row, ...]
    _index = "run"

    @property
    def trajectories(self) -> pd.DataFrame:
        """By run and year: opening biomass, F and status, with their limits."""
        return data_frame(self._trajectories)

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "trajectories": self._trajectories}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Runs):
    """``table`` has each fit's reference points and status with their limits, and its advice.

    Each status is that of the fit's own last ``year``. The columns that end in ``_common`` have it for
    ``common_year``, the last that all the fits reach, so that a revision is not taken for a change in the stock.
    """

    common_year: int | None


def trajectories_of(runs: Mapping[str, Run]) -> tuple[Row, ...]:
    return tuple({"run": name, **row} for name, run in runs.items() for row in run.trajectory)


def compared(runs: Mapping[str, Run]) -> Comparison:
    if not runs:
        raise DataError("There are no fits to compare.")
    followed = [run for run in runs.values() if run.trajectory]
    year = min((run.row["year"] for run in followed), default=None)
    if year is not None and any(run.trajectory[0]["year"] > year for run in followed):
        year = None
    units = list(dict.fromkeys(run.unit for run in runs.values() if run.unit))
    notes = [f"{name}: {run.row['note']}" for name, run in runs.items() if run.row["note"]]
    if len(units) > 1:
        notes.insert(0, f"The catches are in {listed(units)}, and are not converted: compare the ratios alone.")
    return Comparison(
        _rows=tuple({"run": name, **run.row, **_status_in(run, year)} for name, run in runs.items()),
        _trajectories=trajectories_of(runs),
        unit=units[0] if len(units) == 1 else "",
        common_year=year,
        notes=tuple(notes),
    )


def _status_in(run: Run, year: int | None) -> Row:
    """As in a status: the biomass that the year left, and its F."""
    by_year = {row["year"]: row for row in run.trajectory}
    years = (None, None) if year is None else (year + 1, year)
    return {f"{name}_common": by_year.get(at, {}).get(name, math.nan) for name, at in zip(STATES, years, strict=True)}

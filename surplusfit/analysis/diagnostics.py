"""Every diagnostic of a fit, as tables joined to its checks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from .._results import Row, data_frame, public_fields
from .._values import FrozenMap
from ..data.index import Index, rows_seen
from ..errors import FitError, words_of
from ..limits import USUAL_LEVEL
from ..messages import message
from ..models.checks import Check, CheckRow, caution, interval_width
from ..models.estimates import STATES
from ..models.fit import Fit, FitResult, check_rows, need_a_fit
from ..reference_points import LABELS
from .retrospective import Hindcast, Peeler, Retrospective, rests_on_an_index, run_hindcast, run_retrospective
from .uncertainty import Bootstrap, replicates_of

if TYPE_CHECKING:
    import pandas as pd

# The size of Mohn's rho beyond which a retrospective pattern gets a warning. It is our own choice.
_LARGEST_RHO = 0.2
# At a MASE of 1, a forecast is no better than the last observed value (Hyndman and Koehler 2006).
_MASE_OF_NO_SKILL = 1.0
_ROUNDING = 1e-6  # the share by which a value may pass a limit and still count as inside


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Diagnostics(FitResult):
    """The result of :func:`diagnose`.

    Its ``table`` has the diagnostics of the fit, followed by those that need refits.

    Attributes
    ----------
    retrospective : Retrospective
        The retrospective runs.
    hindcast : Hindcast or None
        The forecasts of the index from those runs.
    """

    retrospective: Retrospective
    hindcast: Hindcast | None
    _rows: tuple[CheckRow, ...]

    @property
    def rows(self) -> Sequence[CheckRow]:
        """The rows of ``table`` as plain mappings, which need no pandas."""
        return self._rows

    @property
    def residual_tests(self) -> pd.DataFrame:
        """By series and test (runs, Ljung-Box, Anderson-Darling): the p-value."""
        return data_frame(self.tables["residual_tests"])

    @property
    def contrast(self) -> pd.DataFrame:
        """By index: its years, and its highest value over its lowest."""
        return data_frame(self.tables["contrast"])

    @property
    def index_agreement(self) -> pd.DataFrame:
        """By pair of indices: the correlation of their logs."""
        return data_frame(self.tables["index_agreement"])

    @property
    def optima(self) -> pd.DataFrame:
        """The local optima that the search found near the best one."""
        return data_frame(self.tables["optima"])

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        findings = self._fit.findings
        return {
            "table": self._rows,
            "residual_tests": findings.residual_tests,
            "contrast": [_contrast(index) for index in self._fit.model.outline.series],
            "index_agreement": findings.index_agreement,
            "optima": [public_fields(optimum) for optimum in self._fit.estimates.optima],
        }


def with_checks(diagnostics: Diagnostics, more: Sequence[CheckRow]) -> Diagnostics:
    """Add more checks to the end of the table."""
    return replace(diagnostics, _rows=(*diagnostics.rows, *more))


def _contrast(index: Index) -> Row:
    spread = float(np.nanmax(index.values) / np.nanmin(index.values))
    return {"series": index.name, "years": len(rows_seen(index)), "highest_over_lowest": spread}


def diagnose(
    fit: Fit, *, peels: int = 5, replicates: int | Bootstrap | None = None, seed: int | None = None
) -> Diagnostics:
    """Give all the diagnostics of a fit, including a retrospective analysis and a hindcast.

    Parameters
    ----------
    fit : Fit
        The fit.
    peels : int, default 5
        The largest number of years that a run leaves out.
    replicates : int or Bootstrap, optional
        A number of replicates, or a bootstrap to reuse. They give the intervals within which the retrospective runs
        should stay.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    Diagnostics
        A row for each diagnostic, and the tables behind them.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> "hindcast_skill" in sf.diagnose(fit).table.name.tolist()
    True
    """
    need_a_fit(fit, "diagnose")
    if not rests_on_an_index(fit):
        why = (message("refits.no_index_to_peel"),)
        no_runs = Retrospective(_rows=(), _trajectory_rows=(), mohns_rho=FrozenMap(), notes=why)
        return Diagnostics(_rows=tuple(check_rows(fit)), _fit=fit, retrospective=no_runs, hindcast=None, notes=why)
    peeler = Peeler(fit)
    runs = run_retrospective(fit, peels, peeler)
    checks, notes = [*fit.findings.checks, *_retrospective_checks(runs)], []
    try:
        hindcast = run_hindcast(fit, peels, peeler)
        checks.append(_hindcast_skill(hindcast.mase))
        intervals = replicates_of(fit, replicates, seed)
        checks.append(_runs_inside_intervals(runs, intervals))
        if all(check.name != "interval_width" for check in checks):
            checks += _width_of_status(intervals)
    except FitError as error:
        hindcast = None
        notes.append(words_of(error))
    rows = tuple(check.as_row() for check in checks)
    return Diagnostics(_rows=rows, _fit=fit, retrospective=runs, hindcast=hindcast, notes=tuple(notes))


def _width_of_status(intervals: Bootstrap) -> list[Check]:
    """Judge the intervals of a method that has none of its own by the same standard. The usual fit has no such row."""
    rows = (intervals if intervals.level == USUAL_LEVEL else intervals.at_level(USUAL_LEVEL)).rows
    factors = {
        row["quantity"]: row["upper"] / row["lower"] for row in rows if row["quantity"] in STATES and row["lower"] > 0
    }
    check = interval_width(factors) if factors else None
    return [check] if check and not check.passed else []


def _hindcast_skill(mase: float) -> Check:
    advice = message("refits.no_hindcast_skill", mase=mase)
    return caution("hindcast_skill", mase < _MASE_OF_NO_SKILL, advice, mase, _MASE_OF_NO_SKILL)


def _retrospective_checks(runs: Retrospective) -> Iterator[Check]:
    # An unreliable run can lie anywhere, and has its own check below.
    rhos = runs.mohns_rho_reliable
    states = [name for name in STATES if not math.isnan(rhos.get(name, math.nan))]
    worst = max(states, key=lambda name: abs(rhos[name]), default="msy")
    rho = rhos[worst]
    if not math.isnan(rho):
        advice = message("refits.retrospective_pattern", quantity=LABELS[worst], rho=rho)
        yield caution("retrospective_drift", abs(rho) <= _LARGEST_RHO, advice, rho, _LARGEST_RHO)
    unreliable = sum(not row["reliable"] for row in runs.rows)
    advice = message("refits.runs_unreliable", count=unreliable, runs=len(runs.rows))
    yield caution("reliable_peels", not unreliable, advice, unreliable, 0)


def _runs_inside_intervals(runs: Retrospective, intervals: Bootstrap) -> Check:
    """Compare each run's change in its last year with the full fit's relative limits in that year."""
    by_year = {row["year"]: row for row in intervals.tables["trajectory"]}

    def outside(row: Row, name: str) -> bool:
        full = by_year[row["last_year"]]
        moved = full[name] * (1 + row[f"{name}_change"])
        lowest = full[f"{name}_lower"] * (1 - _ROUNDING)
        highest = full[f"{name}_upper"] * (1 + _ROUNDING)
        return bool(moved < lowest or moved > highest)

    count = sum(any(outside(row, name) for name in STATES) for row in runs.rows)
    advice = message("refits.runs_outside_intervals", count=count)
    return caution("peels_inside_intervals", not count, advice, count, 0)

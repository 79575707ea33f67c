"""Every diagnostic of a fit, as tables joined to its checks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from .._formatting import significant
from .._results import Row, data_frame, public_fields
from ..data.index import Index, rows_seen
from ..errors import FitError
from ..models.checks import Check, CheckRow, caution
from ..models.estimates import STATES
from ..models.fit import Fit, FitResult
from ..reference_points import LABELS
from .retrospective import Hindcast, Peeler, Retrospective, peeled, predicted_ahead
from .uncertainty import Bootstrap, replicates_of

if TYPE_CHECKING:
    import pandas as pd

_LARGEST_RHO = 0.2


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Diagnostics(FitResult):
    """``table`` is the fit's checks, followed by those that need refits. The other tables lie behind them."""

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
    return replace(diagnostics, _rows=(*diagnostics.rows, *more))


def _contrast(index: Index) -> Row:
    spread = float(np.nanmax(index.values) / np.nanmin(index.values))
    return {"series": index.name, "years": len(rows_seen(index)), "highest_over_lowest": spread}


def diagnose(
    fit: Fit, *, peels: int = 5, replicates: int | Bootstrap | None = None, seed: int | None = None
) -> Diagnostics:
    """The fit's checks, with retrospective drift and hindcast skill added as cautions.

    ``peels`` is the most years that a refit leaves out. ``replicates`` is a number, or a bootstrap to reuse, for
    the intervals within which the peels should stay.
    """
    peeler = Peeler(fit)
    drift = peeled(fit, peels, peeler)
    checks, notes = [*fit.findings.checks, *_drift_checks(drift)], []
    try:
        skill = predicted_ahead(fit, peels, peeler)
        advice = (
            "The model predicts the index no better than its last value does (MASE "
            f"{significant(skill.mase, 2)}). Give projections little weight."
        )
        checks.append(caution("hindcast_skill", skill.mase < 1, advice, skill.mase, 1.0))
        checks.append(_peels_inside(drift, replicates_of(fit, replicates, seed)))
    except FitError as error:
        skill = None
        notes.append(str(error))
    return Diagnostics(
        _rows=tuple(check.as_row() for check in checks),
        _fit=fit,
        retrospective=drift,
        hindcast=skill,
        notes=tuple(notes),
    )


def _drift_checks(drift: Retrospective) -> Iterator[Check]:
    # An unreliable peel can lie anywhere, and has its own check below.
    rhos = drift.mohns_rho_reliable
    names = [name for name in STATES if not math.isnan(rhos.get(name, math.nan))] or ["msy"]
    worst = max(names, key=lambda name: abs(rhos[name]))
    rho = rhos[worst]
    if not math.isnan(rho):
        advice = (
            f"{LABELS[worst]} drifts as years are added (Mohn's rho {significant(rho, 2)}, from the reliable refits), "
            "so expect this year's to be revised too."
        )
        yield caution("retrospective_drift", abs(rho) <= _LARGEST_RHO, advice, rho, _LARGEST_RHO)
    doubtful = sum(not row["reliable"] for row in drift.rows)
    advice = (
        f"Without the last years, {doubtful} of {len(drift.rows)} refits are "
        "unreliable: the answer rests on those years."
    )
    yield caution("reliable_peels", not doubtful, advice, doubtful, 0)


def _peels_inside(drift: Retrospective, intervals: Bootstrap) -> Check:
    """Each peel's change in its last year, against the full fit's relative limits in that year."""
    by_year = {row["year"]: row for row in intervals.tables["trajectory"]}

    def outside(row: Row, name: str) -> bool:
        full = by_year[row["last_year"]]
        moved = full[name] * (1 + row[f"{name}_change"])
        return bool(moved < full[f"{name}_lower"] * (1 - 1e-6) or moved > full[f"{name}_upper"] * (1 + 1e-6))

    count = sum(outside(row, "b_over_b_msy") or outside(row, "f_over_f_msy") for row in drift.rows)
    advice = (
        f"In {count} of the retrospective peels, the status lies outside the full fit's intervals: they are too narrow."
    )
    return caution("peels_inside_intervals", not count, advice, count, 0)

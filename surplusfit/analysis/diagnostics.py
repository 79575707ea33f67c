"""Every diagnostic of a fit, as tables joined to its checks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._results import Row, Section, TableResult, data_frame, plain, public_fields, significant
from ..errors import FitError
from ..models.checks import Check, caution
from ..models.fit import Fit
from ..reference_points import LABELS
from .retrospective import Hindcast, Peeler, Retrospective, foretold, peeled
from .uncertainty import Bootstrap, replicates_of

if TYPE_CHECKING:
    import pandas as pd

_LARGEST_RHO = 0.2


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Diagnostics(TableResult):
    """``table`` is the fit's checks, followed by those that need refits. The other tables lie behind them."""

    retrospective: Retrospective
    hindcast: Hindcast | None
    _fit: Fit

    @property
    def residual_tests(self) -> pd.DataFrame:
        """By series and test (runs, Ljung-Box, Anderson-Darling): the p-value."""
        return data_frame(self._fit._residual_tests)

    @property
    def contrast(self) -> pd.DataFrame:
        """By index: its years, and its highest value over its lowest."""
        return data_frame(self._contrast())

    @property
    def index_agreement(self) -> pd.DataFrame:
        """By pair of indices: the correlation of their logs."""
        return data_frame(self._fit._agreement)

    @property
    def optima(self) -> pd.DataFrame:
        """The local optima that the search found near the best one."""
        return data_frame(plain(self._fit._optima))

    def to_dict(self) -> dict[str, Any]:
        fit = self._fit
        tables = {
            "residual_tests": fit._residual_tests,
            "contrast": self._contrast(),
            "index_agreement": fit._agreement,
        }
        return {**super().to_dict(), **plain({**tables, "optima": fit._optima})}

    def _contrast(self) -> list[Row]:
        return [
            {
                "series": i.name,
                "years": len(i._seen),
                "highest_over_lowest": float(np.nanmax(i.values) / np.nanmin(i.values)),
            }
            for i in self._fit.model._series
        ]

    def _sections(self) -> list[Section]:
        return [checks_section(self._rows)]


def checks_section(checks: Sequence[Row]) -> Section:
    rows = [
        {
            "Check": row["name"].replace("_", " "),
            "Value": row["value"],
            "Threshold": row["threshold"],
            "Result": "passed" if row["passed"] else "FAILED" if row["severity"] == "severe" else "caution",
        }
        for row in checks
    ]
    return Section("Checks", rows=rows, notes=[row["advice"] for row in checks if not row["passed"]])


def diagnose(fit: Fit, *, peels: int = 5, replicates: int | Bootstrap = 1000, seed: int | None = None) -> Diagnostics:
    """The fit's checks, with retrospective drift and hindcast skill added as cautions."""
    peeler = Peeler(fit)
    drift = peeled(fit, peels, peeler)
    checks, notes = [*fit._checks, *_drift_checks(drift)], []
    try:
        skill = foretold(fit, peels, peeler)
        advice = (
            "The model foretells the index no better than its last value does (MASE "
            f"{significant(skill.mase, 2)}). Give projections little weight."
        )
        checks.append(caution("hindcast_skill", skill.mase < 1, advice, skill.mase, 1.0))
        checks.append(_peels_inside(drift, replicates_of(fit, replicates, seed)))
    except FitError as error:
        skill = None
        notes.append(str(error))
    return Diagnostics(
        _rows=tuple(map(public_fields, checks)), _fit=fit, retrospective=drift, hindcast=skill, notes=tuple(notes)
    )


def _drift_checks(drift: Retrospective) -> Iterator[Check]:
    names = [name for name in ("b_over_b_msy", "f_over_f_msy") if name in drift.mohns_rho] or ["msy"]
    worst = max(names, key=lambda name: abs(drift.mohns_rho[name]))
    rho = drift.mohns_rho[worst]
    if not math.isnan(rho):
        advice = (
            f"{LABELS[worst]} drifts as years are added (Mohn's rho {significant(rho, 2)}), "
            "so expect this year's to be revised too."
        )
        yield caution("retrospective_drift", abs(rho) <= _LARGEST_RHO, advice, rho, _LARGEST_RHO)
    doubtful = sum(not row["reliable"] for row in drift._rows)
    advice = (
        f"Without the last years, {doubtful} of {len(drift._rows)} refits are "
        "unreliable: the answer rests on those years."
    )
    yield caution("reliable_peels", not doubtful, advice, doubtful, 0)


def _peels_inside(drift: Retrospective, intervals: Bootstrap) -> Check:
    """Each peel's change in its last year, against the full fit's relative limits in that year."""
    by_year = {row["year"]: row for row in intervals._trajectory_rows}

    def outside(row: Row, name: str) -> bool:
        full = by_year[row["last_year"]]
        moved = full[name] * (1 + row[f"{name}_change"])
        return bool(moved < full[f"{name}_lower"] * (1 - 1e-6) or moved > full[f"{name}_upper"] * (1 + 1e-6))

    count = sum(outside(row, "b_over_b_msy") or outside(row, "f_over_f_msy") for row in drift._rows)
    advice = f"{count} of the retrospective peels end outside the full fit's intervals, which are then too narrow."
    return caution("peels_inside_intervals", not count, advice, count, 0)

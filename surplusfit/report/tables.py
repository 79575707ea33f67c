"""The tables that go into an output folder, by the names of their files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from .._results import Result, Row, TableResult, plain
from ..models.fit import Fit, check_rows, residual_rows, trajectory_rows, unit_in

if TYPE_CHECKING:
    from ..assessment.result import Assessment


def fit_tables(fit: Fit) -> dict[str, Sequence[Row]]:
    errors = fit.estimates.standard_errors
    estimates = [
        {
            "quantity": name,
            "estimate": value,
            "standard_error": errors.get(name),
            "unit": unit_in(fit, name),
            "reliable": fit.reliable,
        }
        for name, value in fit.values.items()
    ]
    return {
        "estimates": estimates,
        "trajectory": trajectory_rows(fit),
        "residuals": residual_rows(fit),
        "checks": plain(check_rows(fit)),
        "prior_and_posterior": fit.details.get("prior_and_posterior", ()),
    }


def main_tables(results: Mapping[str, Result | None]) -> dict[str, Sequence[Row]]:
    return {name: result.rows for name, result in results.items() if isinstance(result, TableResult)}


def assessment_tables(assessment: Assessment) -> dict[str, Sequence[Row]]:
    tables = {
        "data_as_read": assessment.history.tables["table"],
        "observations_as_read": assessment.history.to_dict().get("observations", ()),
        "methods": assessment.rows,
        **{name: assessment.tables[name] for name in ("dcac_options", "msy_by_method", "further_points")},
    }
    if assessment.headline:
        tables |= fit_tables(assessment.headline)
    if assessment.uncertainty:
        tables["trajectory_intervals"] = assessment.uncertainty.tables["trajectory"]
    diagnostics = assessment.diagnostics
    results = {
        "intervals": assessment.uncertainty,
        "checks": diagnostics,
        "retrospective": diagnostics.retrospective if diagnostics else None,
        "hindcast": diagnostics.hindcast if diagnostics else None,
        "cross_check": assessment.cross_check,
        "evidence_table": assessment.evidence_table,
        "value_of_information": assessment.value_of_information,
        "projection": assessment.projection,
        "catch_scenarios": assessment.catch_scenarios,
        "kobe_matrix": assessment.kobe_matrix,
        "dcac": assessment.dcac,
        "catch_msy": assessment.catch_msy,
        "db_sra": assessment.db_sra,
        "one_year_estimates": assessment.estimate,
        "sensitivity": assessment.sensitivity,
        "comparison_of_runs": assessment.comparison,
        "kobe_matrix_round": assessment.kobe_matrix_round,
    }
    if assessment.cross_check:
        tables |= {f"cross_check_{name}": assessment.cross_check.tables[name] for name in ("survey", "records")}
    if assessment.comparison:
        tables["trajectories_of_runs"] = assessment.comparison.tables["trajectories"]
    return tables | main_tables(results)

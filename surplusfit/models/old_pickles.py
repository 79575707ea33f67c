"""The estimates of a fit that release 0.1.0 pickled, when they were attributes of the fit itself."""

from __future__ import annotations

from typing import Any

from .._results import Row
from .estimates import Estimates


def estimates_of_first_release(fit: Row) -> Estimates:
    """Gather the old attributes of a pickled fit."""
    find_residuals = fit["_find_residuals"]
    has_residuals_ready = find_residuals.func is tuple
    return Estimates(
        values=fit["_values"],
        log_errors=fit["_log_errors"],
        checks=fit["_own_checks"],
        residuals=find_residuals() if has_residuals_ready else None,
        path=fit["_path"],
        columns=fit["_more_columns"],
        level=0.95 if fit["_more_columns"] else None,
        optima=fit["_optima"],
        solution=_solution(fit),
    )


def _solution(fit: Row) -> Any:
    old, solution_class = fit["_state"], fit["model"].traits.solution
    if hasattr(old, "theta"):  # least squares
        return solution_class(old.theta, old.parameters)
    if hasattr(old, "point"):  # state space
        free, _value, _gradient, states = old.point.items
        return solution_class(free, states, old.covariance, old.log_errors, fit["priors"])
    return old

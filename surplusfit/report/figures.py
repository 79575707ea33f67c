"""Which plots a fit has beyond the usual ones. Deciding that loads no plotting library."""

from __future__ import annotations

import numpy as np

from ..models.fit import Fit
from ..models.priors import FLAT_LOG_SD, log_sd
from ..models.regression.equilibrium import EquilibriumModel
from ..models.residuals import Residuals

_LESSER_DENSITIES = ("b_msy", "m")  # which add little to those of K and of Fmsy


def plots_of_time(fit: Fit) -> list[str]:
    """Name the plots of what this fit estimates through time, apart from biomass and F."""
    wanted = {
        "estimated_catches": bool(np.isnan(fit.model.outline.history.catch).any()),
        "seasonal_pattern": "seasonal_pattern" in fit.details,
        "productivity": "msy_of_year" in fit.estimates.columns,
    }
    return [name for name, applies in wanted.items() if applies]


def further_series(fit: Fit) -> dict[str, Residuals]:
    """Give the surveys, Z and mean lengths that a fit has beside its indices, by name."""
    after_indices = fit.findings.residuals[len(fit.model.outline.series) :] if fit.model.pieces else ()
    return {part.series: part for part in after_indices}


def figures_of_further_series(fit: Fit) -> dict[str, str]:
    """Give the series of each such figure, by its name. With no index, the first is in the place of the index."""
    names = list(further_series(fit))
    return {f"{name}_fit": name for name in (names if fit.model.outline.series else names[1:])}


def is_equilibrium_fit(fit: Fit) -> bool:
    """Say whether a fit is a regression of catch rate on effort that has a solution to draw."""
    failed = [check.name for check in fit.estimates.faults]
    return isinstance(fit.model, EquilibriumModel) and "regressors_vary" not in failed


def has_process_deviations(fit: Fit) -> bool:
    return fit.estimates.posterior is not None or "process_residual_biomass" in fit.estimates.columns


def with_densities(fit: Fit, *, every: bool = False) -> list[str]:
    """Name the quantities whose prior and posterior can be drawn. A report shows only the main ones of a posterior."""
    if fit.estimates.posterior:
        names = [row["quantity"] for row in fit.details.get("prior_and_posterior", ())]
        return names if every else [name for name in names if name not in _LESSER_DENSITIES]
    errors = fit.estimates.log_errors
    with_priors = [name for name, prior in fit.priors.items() if log_sd(prior) < FLAT_LOG_SD]
    return [name for name in with_priors if name in fit.values and errors.get(name, 0) > 0]

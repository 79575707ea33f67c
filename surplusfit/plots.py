"""Plots. Each takes a result and an optional matplotlib ``ax``, and returns the axes that it drew on.

None touches pyplot. Save one with ``ax.figure.savefig(...)``; a notebook shows it as it is.
"""

from .report.plots.analyses import causes, comparison, cross_check, profile, projection
from .report.plots.datapoor import biological_production, dcac, estimator_bias, yield_curves, yield_per_recruit
from .report.plots.diagnostics import hindcast, process_deviations, qq, residuals, retrospective
from .report.plots.evaluation import closed_loop, risk_and_yield
from .report.plots.evidence import evidence
from .report.plots.fits import catches, index_fit, indices, production_curve, trajectory
from .report.plots.posteriors import density, prior_posterior, trace
from .report.plots.runs import compare, sensitivity
from .report.plots.status import kobe, kobe_of_stocks
from .report.plots.timed import estimated_catches, productivity, seasonal_pattern
from .report.plots.yields import (
    catch_only,
    catch_only_depletion,
    catch_only_draws,
    catch_rate_on_effort,
    msy_by_method,
    yield_on_effort,
)

__all__ = [
    "biological_production",
    "catch_only",
    "catch_only_depletion",
    "catch_only_draws",
    "catch_rate_on_effort",
    "catches",
    "causes",
    "closed_loop",
    "compare",
    "comparison",
    "cross_check",
    "dcac",
    "density",
    "estimated_catches",
    "estimator_bias",
    "evidence",
    "hindcast",
    "index_fit",
    "indices",
    "kobe",
    "kobe_of_stocks",
    "msy_by_method",
    "prior_posterior",
    "process_deviations",
    "production_curve",
    "productivity",
    "profile",
    "projection",
    "qq",
    "residuals",
    "retrospective",
    "risk_and_yield",
    "seasonal_pattern",
    "sensitivity",
    "trace",
    "trajectory",
    "yield_curves",
    "yield_on_effort",
    "yield_per_recruit",
]

"""Plots. Each takes a result and an optional matplotlib ``ax``, and returns the axes that it drew on.

None touches pyplot. Save one with ``ax.figure.savefig(...)``; a notebook shows it as it is.
"""

from .report.plots.analyses import causes, comparison, cross_check, hindcast, profile, projection, retrospective
from .report.plots.datapoor import biological_production, dcac, estimator_bias, yield_curves, yield_per_recruit
from .report.plots.fits import (
    catches,
    index_fit,
    indices,
    kobe,
    kobe_of_stocks,
    production_curve,
    residuals,
    trajectory,
)
from .report.plots.posteriors import prior_posterior, trace
from .report.plots.timed import estimated_catches, productivity, seasonal_pattern

__all__ = [
    "biological_production",
    "catches",
    "causes",
    "comparison",
    "cross_check",
    "dcac",
    "estimated_catches",
    "estimator_bias",
    "hindcast",
    "index_fit",
    "indices",
    "kobe",
    "kobe_of_stocks",
    "prior_posterior",
    "production_curve",
    "productivity",
    "profile",
    "projection",
    "residuals",
    "retrospective",
    "seasonal_pattern",
    "trace",
    "trajectory",
    "yield_curves",
    "yield_per_recruit",
]

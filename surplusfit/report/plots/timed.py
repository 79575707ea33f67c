"""Plots of what a fit estimates through time beside the stock: catches, seasons and productivity."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ...errors import FitError
from ...messages.phrases import labelled
from ...models.fit import Fit, trajectory_rows
from .canvas import BLUE, INK, VERMILION, axes, finish, finish_by_year
from .fits import band, column, titled
from .subjects import finding_its_subject

_QUARTERS = ("1 Jan", "1 Apr", "1 Jul", "1 Oct", "31 Dec")


@finding_its_subject
def estimated_catches(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot the yearly catches that a state-space or Bayesian fit estimates, beside the known ones.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    if "fitted_catch" not in fit.estimates.columns:
        raise FitError(
            "This fit estimates no catches. A state-space fit does, and a Bayesian one where some are unknown."
        )
    ax, rows, given = axes(ax), trajectory_rows(fit), fit.model.outline.history
    band(ax, rows, "fitted_catch", "Estimate", fit.estimates.level)
    ax.plot(given.years, given.catch, "o", color=INK, ms=3.5, label="Known")
    unknown = np.isnan(given.catch)
    if unknown.any():
        estimates = column(rows, "fitted_catch")[unknown]
        ax.plot(given.years[unknown], estimates, "s", color=VERMILION, mfc="none", label="Unknown")
    return finish_by_year(ax, titled(fit, "Estimated catches"), labelled("Catch", given.catch_unit), legend_columns=4)


@finding_its_subject
def seasonal_pattern(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot F through the year, divided by its mean, for a state-space fit with seasons.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    if "seasonal_pattern" not in fit.details:
        raise FitError("This fit has no seasons. They need the state-space model, and catches by season.")
    ax, rows = axes(ax), fit.details["seasonal_pattern"]
    ax.axhline(1, color=INK, lw=0.9, ls="--")
    ax.plot([*column(rows, "time"), 1], column([*rows, rows[0]], "f_over_mean"), color=BLUE)
    ax.set_xticks(np.linspace(0, 1, len(_QUARTERS)), _QUARTERS)
    return finish(ax, titled(fit, "Fishing through the year"), "", "F relative to its yearly mean")


@finding_its_subject
def productivity(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot each year's MSY, for a state-space fit whose productivity changes.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    if "msy_of_year" not in fit.estimates.columns:
        raise FitError(
            "This fit has one productivity. For more, give the state-space model a drift, regimes or a covariate."
        )
    ax = axes(ax)
    band(ax, trajectory_rows(fit), "msy_of_year", "Estimate", fit.estimates.level)
    ax.axhline(fit.values["msy"], color=INK, lw=0.9, ls="--", label="Reported MSY")
    return finish_by_year(ax, titled(fit, "Productivity through time"), labelled("MSY", fit.history.catch_unit))

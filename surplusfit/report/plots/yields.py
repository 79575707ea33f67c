"""Plots of yield: by method, against effort, and from catches alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from ..._values import Array
from ...datapoor.catch_only import TITLES, CatchOnly
from ...errors import FitError
from ...messages import message
from ...messages.phrases import labelled
from ...models.fit import Fit
from ...reference_points import LABELS
from ..figures import is_equilibrium_fit
from ..text.yields import method_name
from .canvas import BLUE, GREEN, GREY, INK, PURPLE, VERMILION, axes, finish, finish_by_year, worded
from .fits import band, column, equilibrium_yield, titled
from .subjects import finding_its_subject

if TYPE_CHECKING:
    from ...assessment.result import Assessment

_KINDS = {
    "headline": ("Base case", INK, "D"),
    "fit": ("Other fits", BLUE, "o"),
    "on the fit's biomass": ("Data-poor", GREEN, "s"),
    "on the given biomass": ("Data-poor", GREEN, "s"),
    "catches alone": ("Catches alone", PURPLE, "^"),
}
_RECENT_YEARS = 3
_MOST_SPREAD_IF_LINEAR = 6.0  # the highest estimate over the typical one
_MOST_DRAWS_SHOWN = 1500


@finding_its_subject
def msy_by_method(assessment: Assessment, ax: Axes | None = None) -> Axes:
    """Plot every method's MSY with its interval, beside the recent catch. An arrow marks a limit beyond the scale.

    Parameters
    ----------
    assessment : Assessment
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    rows, history = assessment.tables["msy_by_method"], assessment.history
    if not rows:
        raise FitError("No method gives an MSY for these data.")
    ax, known = axes(ax), ~np.isnan(history.catch)
    years = history.years[known][-_RECENT_YEARS:]
    recent = float(history.catch[known][-_RECENT_YEARS:].mean())
    # The axis shows every estimate and the recent catch, but need not reach every limit.
    points = np.append(column(rows, "msy"), recent)
    points = points[points > 0]
    widest = min(2 * points.max(), 1.05 * np.nanmax([*column(rows, "upper"), *points]))
    is_log = points.max() > _MOST_SPREAD_IF_LINEAR * np.median(points)
    labelled_kinds = set()
    for place, row in enumerate(rows):
        label, colour, marker = _KINDS[row["kind"]]
        ax.plot([row["lower"], row["upper"]], [place, place], color=colour, lw=2)
        ax.plot(row["msy"], place, marker, color=colour, label="" if label in labelled_kinds else label)
        if row["upper"] > widest:
            ax.plot(widest, place, ">", color=colour, ms=5, clip_on=False)
        labelled_kinds.add(label)
    ax.axvline(recent, color=VERMILION, ls="--", label=f"Catch, {years[0]}-{years[-1] % 100:02d}")
    ax.set_yticks(range(len(rows)), [method_name(row["method"]) for row in rows])
    ax.set(
        xscale="log" if is_log else "linear",
        xlim=(points.min() / 2 if is_log else 0, widest),
        ylim=(len(rows) - 0.5, -0.5),
    )
    return finish(ax, "MSY by every method", labelled("MSY", history.catch_unit), "", from_zero=False)


def _efforts(fit: Fit) -> tuple[Array, Array, Array, str]:
    """Give the years that the regression used, their efforts and catches, and the label of the effort."""
    estimates, history = fit.estimates, fit.history
    if not is_equilibrium_fit(fit) or estimates.path is not None:
        raise FitError("This figure is that of an equilibrium fit of catch rates. Make one with EquilibriumModel.")
    pressure, years = fit.model.fishing_pressure(estimates), fit.findings.residuals[0].years
    rows = years - history.years[0]
    return years, pressure.by_year[rows], history.catch[rows], labelled(pressure.name, pressure.unit)


def _through_the_years(ax: Axes, years: Array, x: Array, y: Array) -> None:
    ax.plot(x, y, "o-", color=BLUE, ms=3.5, lw=0.7, label="By year")
    ax.plot(x[0], y[0], "s", color="white", mec=INK, ms=7, label=str(years[0]))
    ax.plot(x[-1], y[-1], "o", color=VERMILION, ms=7, label=str(years[-1]))
    ax.set_xlim(left=0)


@finding_its_subject
def catch_rate_on_effort(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot the catch rate against effort, with the line of an equilibrium fit. The years are joined in order.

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
    years, effort, _, label = _efforts(fit)
    ax, part = axes(ax), fit.findings.residuals[0]
    order = np.argsort(effort)
    ax.plot(effort[order], part.predicted[order], color=INK, label="Fitted")
    _through_the_years(ax, years, effort, part.observed)
    return finish(
        ax, titled(fit, "Catch rate against effort"), label, labelled("Catch rate", part.unit), legend_columns=4
    )


@finding_its_subject
def yield_on_effort(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot the catch against effort, with the yield curve of an equilibrium fit. The years are joined in order.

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
    years, effort, catch, label = _efforts(fit)
    ax, values = axes(ax), fit.values
    if "msy" in values:
        peak = fit.model.fishing_pressure(fit.estimates).at_msy
        widest = np.clip(2 * peak, effort.max(), 4 * effort.max())
        x = np.linspace(0, widest, 200)
        ax.plot(x, equilibrium_yield(fit, x, peak), color=INK, label="At equilibrium")
        if peak <= x[-1]:
            ax.plot(peak, values["msy"], "D", color=GREEN, label="MSY")
    _through_the_years(ax, years, effort, catch)
    return finish(ax, titled(fit, "Yield against effort"), label, labelled("Yield", fit.history.catch_unit))


@finding_its_subject
def catch_only(result: CatchOnly, ax: Axes | None = None) -> Axes:
    """Plot the catches beside the MSY that they suggest.

    Parameters
    ----------
    result : CatchOnly
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, rows, of_msy = axes(ax), result.tables["trajectory"][:-1], result.rows[0]
    band_label = message("sheet.band", level=result.level)
    ax.axhspan(of_msy["lower"], of_msy["upper"], color=GREEN, alpha=0.2, lw=0, label=worded(band_label))
    ax.axhline(result.msy, color=GREEN, label=worded(LABELS["msy"]))
    ax.plot(column(rows, "year"), column(rows, "catch"), color=INK, label=worded(message("sheet.catch")))
    ceiling = 3 * max(result.msy, column(rows, "catch").max())
    ax.set_ylim(top=1.05 * min(ax.get_ylim()[1], ceiling))
    title = message("sheet.catch_and_msy", method=TITLES[result.method])
    return finish_by_year(ax, title, labelled(message("sheet.catch"), result.unit))


@finding_its_subject
def catch_only_draws(result: CatchOnly, ax: Axes | None = None) -> Axes:
    """Plot the pairs of growth rate and K that could have yielded the catches.

    Parameters
    ----------
    result : CatchOnly
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, drawn = axes(ax), result.kept_draws
    name, label = ("r", "r") if "r" in drawn else ("f_msy", "Fmsy")
    growth, capacity = drawn[name][:_MOST_DRAWS_SHOWN], drawn["K"][:_MOST_DRAWS_SHOWN]
    ax.plot(growth, capacity, ".", color=GREY, ms=3, alpha=0.5, label="Kept")
    ax.plot(np.median(drawn[name]), np.median(drawn["K"]), "D", color=BLUE, label="Medians")
    ax.set(xscale="log", yscale="log")
    title = f"{TITLES[result.method]}: the stocks that were kept"
    return finish(ax, title, f"{label} (per year)", labelled("K", result.unit), from_zero=False)


@finding_its_subject
def catch_only_depletion(result: CatchOnly, ax: Axes | None = None) -> Axes:
    """Plot B/K by year from a catch-only method. The priors set it at both ends.

    Parameters
    ----------
    result : CatchOnly
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax = axes(ax)
    band(ax, result.tables["trajectory"], "depletion", "Median", result.level, GREY)
    return finish_by_year(ax, f"{TITLES[result.method]}: B/K, mostly prior and no status", "B/K")

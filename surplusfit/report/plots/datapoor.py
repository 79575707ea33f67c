"""Plots of the data-poor methods."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from ... import datapoor
from ..._values import quantiles
from ...curves import equilibrium_biomass
from ...datapoor import Dcac, Estimate, EstimatorBias
from ...datapoor.bias import ESTIMATORS
from ...datapoor.estimate import central_garcia_rows
from ...errors import DataError, SurplusfitWarning
from ...messages.phrases import labelled
from .canvas import BLUE, GREEN, GREY, INK, VERMILION, axes, finish, styles, temporary_settings
from .subjects import finding_its_subject

if TYPE_CHECKING:
    from ...models.fit import Fit


@finding_its_subject
def yield_curves(estimate: Estimate, ax: Axes | None = None) -> Axes:
    """Plot the yield curve that each of Garcia's estimates implies, at the middle M.

    Parameters
    ----------
    estimate : Estimate
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    rows = central_garcia_rows(estimate)
    if not rows:
        raise DataError("No yield curve follows from these inputs: Garcia's estimators need a biomass and a catch.")
    ax, inputs = axes(ax), estimate.inputs
    now = inputs["catch"] / inputs["biomass"]
    f = np.linspace(0, max(2.2 * max(row["f_msy"] for row in rows), 1.1 * now), 200)
    bases = dict.fromkeys(row["f_msy_basis"] for row in rows)
    style_by_basis = dict(zip(bases, styles(), strict=False))
    for row in rows:
        curve = row["estimator"].removeprefix("garcia-")
        shape = inputs["shape"] if curve == "pella-tomlinson" else None
        with temporary_settings():
            warnings.simplefilter("ignore", SurplusfitWarning)  # the estimate's table carries it
            implied = datapoor.garcia_curve(
                biomass=inputs["biomass"], catch=inputs["catch"], f_msy=row["f_msy"], curve=curve, shape=shape
            )
        line = {"schaefer": "-", "fox": "--"}.get(curve, ":")
        basis = row["f_msy_basis"]
        colour = style_by_basis[basis]["color"]
        ax.plot(f, implied.yield_at(f), ls=line, color=colour, label=f"{curve.title()}, {basis}")
    ax.plot(now, inputs["catch"], "o", color=INK, label="This year")
    return finish(ax, "Implied yield curves, by proxy for Fmsy", "F (per year)", "Equilibrium yield")


@finding_its_subject
def yield_per_recruit(estimate: Estimate, ax: Axes | None = None) -> Axes:
    """Plot yield per recruit for each level of M, with F0.1 and any Fmax.

    Parameters
    ----------
    estimate : Estimate
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    levels = sorted({row["natural_mortality"] for row in estimate.rows if row["natural_mortality"] > 0})
    if estimate.inputs["l_capture"] is None or not levels:
        raise DataError("Yield per recruit needs M, l_inf, k and l_capture.")
    ax, stock = axes(ax), {name: estimate.inputs[name] for name in ("l_inf", "k", "l_capture")}
    stock["natural_mortality"] = np.array(levels)
    f = np.linspace(0, 2.5 * max(levels), 200)
    curves = np.transpose(datapoor.yield_per_recruit(f=f[:, None], **stock))
    for curve, natural, style in zip(curves, levels, styles(), strict=False):
        ax.plot(f, curve, color=style["color"], label=f"M = {natural:.3g}")
    for label, marker, solve in (("F0.1", "o", datapoor.f01), ("Fmax", "D", datapoor.f_max)):
        solved = solve(**stock)
        points = np.where(solved <= f[-1], solved, np.nan)
        ax.plot(points, datapoor.yield_per_recruit(f=points, **stock), marker, color=INK, ms=5, label=label)
    return finish(ax, "Yield per recruit", "F (per year)", "Yield / asymptotic weight")


@finding_its_subject
def biological_production(fit: Fit, ax: Axes | None = None, *, natural_mortality: float) -> Axes:
    """Plot the yield, and the yield plus natural deaths, against total mortality.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    natural_mortality : float
        Natural mortality M, per year.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    best = fit.biological_production(natural_mortality=natural_mortality)
    values = fit.values
    ax, f = axes(ax), np.linspace(0, min(values.get("f_collapse", np.inf), 3 * values["f_msy"]), 200)
    biomass, z = equilibrium_biomass(f, *fit.estimates.curve), f + natural_mortality
    ax.plot(z, z * biomass, color=VERMILION, ls="--", label="Biological production")
    ax.plot(z, f * biomass, color=BLUE, label="Yield")
    ax.plot(np.full(2, best.z_mbp), np.array([best.mbp, best.yield_mbp]), "o:", color=INK, label="At MBP")
    ax.plot(values["f_msy"] + natural_mortality, values["msy"], "D", color=GREEN, label="MSY")
    return finish(
        ax, "Biological production", "Z (per year)", labelled("Production", fit.history.catch_unit), legend_columns=2
    )


@finding_its_subject
def dcac(result: Dcac, ax: Axes | None = None) -> Axes:
    """Plot the Monte Carlo distribution of the depletion-corrected average catch.

    Parameters
    ----------
    result : Dcac
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, (low, high) = axes(ax), quantiles(result.draws, (0.002, 0.995))
    counts, edges = np.histogram(result.draws, 40, (0.999 * low, 1.001 * high))
    ax.stairs(counts / len(result.draws), edges, fill=True, color=BLUE, alpha=0.5, label="Draws")
    ax.axvline(result.estimate, color=INK, label="Estimate")
    ax.axvline(result.average_catch, color=VERMILION, ls="--", label="Mean catch")
    return finish(ax, "Depletion-corrected average catch", labelled("Sustainable yield", result.unit), "Share of draws")


@finding_its_subject
def estimator_bias(result: EstimatorBias, ax: Axes | None = None) -> Axes:
    """Plot each estimator's MSY against F, with the true yield curve of the stock.

    Parameters
    ----------
    result : EstimatorBias
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax = axes(ax)
    for name, style in zip(ESTIMATORS, styles(), strict=False):
        rows = [row for row in result.rows if row["estimator"] == name]
        ax.plot([row["f"] for row in rows], [row["msy"] for row in rows], ms=3, lw=1, label=name, **style)
    ax.plot([row["f"] for row in rows], [row["yield"] for row in rows], color=INK, label="True yield")
    ax.axhline(result.msy, color=GREY, ls="--", lw=0.9, label="True MSY")
    ax.set_ylim(top=2.6 * result.msy)
    return finish(ax, f"Estimates of MSY on a {result.truth.title()} stock", "F (per year)", "Yield")

"""Plots of the analyses. Each draws its result's table and computes nothing more."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from ..._results import Row
from ..._values import Keywords, any_spelling_of
from ...advice.projection import Projection
from ...analysis.cross_check import CrossCheck, is_variant, latest_rows
from ...analysis.cross_check_effects import EFFECTS
from ...analysis.likelihood_profile import Profile
from ...batch.overview import LEVELS
from ...datapoor.catch_only import TITLES
from ...messages.phrases import labelled
from ...models.estimates import SERIES
from ...models.fit import trajectory_rows, unit_in
from ...reference_points import LABELS
from ..text.analyses import profile_title
from .canvas import BLUE, GREY, INK, axes, finish, finish_by_year, styles
from .fits import band, column, target_line, titled
from .subjects import finding_its_subject

if TYPE_CHECKING:
    from ...batch import Batch

RATIO = "Estimate / fitted MSY"


def grouped(rows: Sequence[Row], key: str) -> Iterator[tuple[Any, list[Row], Keywords]]:
    """Give each value of ``key``, its rows, and a style of its own."""
    for name, style in zip(dict.fromkeys(row[key] for row in rows), styles(), strict=False):
        yield name, [row for row in rows if row[key] == name], style


def _log_limits(ratios: Any) -> tuple[float, float]:
    """Choose limits for a log axis that show a ratio of 1, and leave out ratios beyond a factor of 20."""
    positive = np.asarray(ratios)[np.asarray(ratios) > 0]
    lowest = max(positive.min(initial=0.6), 1 / 20)
    highest = min(positive.max(initial=1.7), 20)
    margin = 1.25
    return lowest / margin, highest * margin


@finding_its_subject
def cross_check(result: CrossCheck, ax: Axes | None = None) -> Axes:
    """Plot each estimator's MSY over that of the fit, by year.

    Parameters
    ----------
    result : CrossCheck
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax = axes(ax)
    ax.axhline(1, color=GREY, lw=0.9)
    for name, rows, style in grouped([row for row in result.rows if not is_variant(row)], "estimator"):
        ax.plot(column(rows, "year"), column(rows, "ratio"), ms=3 if len(rows) > 1 else 6, lw=1, label=name, **style)
    ax.set(ylim=_log_limits(column(result.rows, "ratio")), yscale="log")
    return finish_by_year(ax, "Data-poor estimates against the fit", RATIO, from_zero=False)


@finding_its_subject
def causes(result: CrossCheck, ax: Axes | None = None) -> Axes:
    """Plot the three factors of each estimator's ratio to the fitted MSY, in the last year.

    Parameters
    ----------
    result : CrossCheck
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, rows = axes(ax), [row for row in latest_rows(result) if row["estimator"] not in TITLES]
    rows = [row for row in rows if np.isfinite(row["ratio"])] or rows
    places = np.arange(len(rows))
    labels = ("Disequilibrium", "Assumed Fmsy", "Formula")
    for shift, cause, label, style in zip((-0.25, 0, 0.25), EFFECTS, labels, styles(), strict=False):
        lengths = np.nan_to_num(column(rows, cause), nan=1) - 1
        ax.barh(places + shift, lengths, 0.24, left=1, color=style["color"], label=label)
    ax.plot(column(rows, "ratio"), places, "D", color=INK, ms=5, label="Product")
    ax.axvline(1, color=GREY, lw=0.9)
    ax.set_yticks(places, [row["estimator"] for row in rows])
    ratios = [row[key] for row in rows for key in (*EFFECTS, "ratio")]
    ax.set(xlim=_log_limits(ratios), xscale="log", ylim=(len(rows) - 0.5, -0.5))
    return finish(ax, f"Why they differ in {rows[0]['year']}", RATIO, "", legend_columns=4, from_zero=False)


@finding_its_subject
def projection(result: Projection, ax: Axes | None = None, *, quantity: str = "b_over_b_msy") -> Axes:
    """Plot the past and the projected median of one series, with its interval.

    Parameters
    ----------
    result : Projection
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    quantity : str, default "b_over_b_msy"
        ``"biomass"``, ``"f"``, ``"catch"``, ``"b_over_b_msy"`` or ``"f_over_f_msy"``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, fit = axes(ax), result.fit
    quantity = any_spelling_of("quantity", quantity, (*SERIES, "catch"))
    past = [*trajectory_rows(fit), result.rows[0]]
    ax.plot(column(past, "year"), column(past, quantity), color=INK, label="Past")
    band(ax, result.rows, quantity, "Median", result.level)
    highest = np.nanmax(column(past[:-1], quantity))
    ax.set_ylim(top=max(ax.get_ylim()[1], 1.05 * highest if np.isfinite(highest) else 0))
    if quantity != "catch":
        target_line(ax, fit, quantity)
    unit = unit_in(fit, "msy" if quantity == "catch" else quantity)
    return finish_by_year(ax, titled(fit, "Projection"), labelled(LABELS.get(quantity, "Catch"), unit))


@finding_its_subject
def profile(result: Profile, ax: Axes | None = None) -> Axes:
    """Plot the deviance against the profiled quantity, or the density of a posterior.

    Parameters
    ----------
    result : Profile
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, label = axes(ax), LABELS.get(result.quantity, result.quantity)
    rows = result.rows
    values = column(rows, "value")
    ax.set_xscale("log" if result.kind == "posterior" or values[-1] > 10 * values[0] else "linear")
    if result.kind == "posterior":
        density, inside = column(rows, "density"), (values >= result.lower) & (values <= result.upper)
        ax.plot(values, density, color=BLUE, label="Posterior")
        ax.fill_between(
            values[inside], density[inside], color=BLUE, alpha=0.2, lw=0, label=f"{result.level:.0%} interval"
        )
        return finish(ax, profile_title(result), label, "Density of the log")
    ax.plot(values, column(rows, "deviance"), color=BLUE, label="Profile")
    ax.axhline(result.threshold, color=INK, lw=0.9, ls="--", label=f"{result.level:.0%} limit")
    ax.set_ylim(0, 1.6 * result.threshold)
    return finish(ax, profile_title(result), label, "Deviance")


@finding_its_subject
def comparison(batch: Batch, ax: Axes | None = None) -> Axes:
    """Plot each estimator's median ratio to the fitted MSY over many stocks, with its quartiles, by F/Fmsy.

    Parameters
    ----------
    batch : Batch
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, groups = axes(ax), list(grouped(batch.tables["comparison"], "estimator"))
    ax.axhline(1, color=GREY, lw=0.9)
    for number, (name, rows, style) in enumerate(groups):
        shift = 0.7 * ((number + 0.5) / len(groups) - 0.5)
        places = np.array([list(LEVELS).index(row["f_over_f_msy"]) for row in rows]) + shift
        ax.vlines(places, column(rows, "ratio_lower"), column(rows, "ratio_upper"), color=style["color"])
        ax.plot(places, column(rows, "ratio"), ls="", label=name, **style)
    quartiles = [row[key] for row in batch.tables["comparison"] for key in ("ratio_lower", "ratio_upper")]
    ax.set(ylim=_log_limits(quartiles), yscale="log")
    finish(ax, "Data-poor estimates: medians and quartiles", "F/Fmsy", RATIO, from_zero=False)
    ax.set_xticks(range(len(LEVELS)), list(LEVELS))
    return ax

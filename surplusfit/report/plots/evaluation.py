"""Plots of a closed-loop test."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matplotlib.axes import Axes

from ..._values import any_spelling_of, choice
from ...advice.rules import ACCEPTED_RISK, BLIM
from ...errors import DataError
from ...messages import message
from ...messages.phrases import labelled
from .canvas import BLUE, GREY, INK, VERMILION, axes, finish, finish_by_year, literal, styles
from .fits import column
from .subjects import finding_its_subject

if TYPE_CHECKING:
    from ...evaluation.result import Evaluation

_TOP_OVER_MEDIAN = 2.0


def _procedures_of(result: Evaluation) -> list[str]:
    if not hasattr(result, "left_out"):
        raise DataError("This plot takes the result of evaluate.")
    return [row["procedure"] for row in result.rows]


@finding_its_subject
def risk_and_yield(result: Evaluation, ax: Axes | None = None) -> Axes:
    """Plot each procedure's risk against its yield. The best lie below the line, and far to the right.

    Parameters
    ----------
    result : Evaluation
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    names, ax = _procedures_of(result), axes(ax, height=3.0)
    for name, row, style in zip(names, result.rows, styles(), strict=False):
        share, risk, risk_error = row["yield"], 100 * row["risk"], 100 * row["risk_se"]
        ax.hlines(risk, share - row["yield_se"], share + row["yield_se"], color=style["color"], lw=0.9)
        ax.vlines(share, max(risk - risk_error, 0), risk + risk_error, color=style["color"], lw=0.9)
        ax.plot(share, risk, ls="", ms=6.5, clip_on=False, zorder=3, label=literal(name, 18), **style)
    ax.axhline(100 * ACCEPTED_RISK, color=INK, lw=0.9, ls="--")
    ax.annotate(
        message("evaluation.accepted_risk"), (0, 100 * ACCEPTED_RISK), (4, 3), textcoords="offset points", fontsize=8
    )
    ax.set_xlim(left=0)
    labels = message("evaluation.yield"), message("evaluation.risk")
    return finish(ax, message("evaluation.risk_against_yield"), *labels, legend_columns=4)


@finding_its_subject
def closed_loop(
    result: Evaluation, ax: Axes | None = None, *, procedure: str | None = None, quantity: str = "stock"
) -> Axes:
    """Plot the stock or the catch under one procedure: the median, a band with 90% of the runs, and three single runs.

    Parameters
    ----------
    result : Evaluation
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    procedure : str, optional
        The name of the procedure. The default is the first.
    quantity : str, default "stock"
        ``"stock"`` or ``"catch"``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    names = _procedures_of(result)
    name, quantity = (
        choice("procedure", procedure or names[0], names),
        any_spelling_of("quantity", quantity, ("stock", "catch")),
    )
    every = result.tables["trajectories"]
    rows, ax = [row for row in every if row["procedure"] == name], axes(ax, height=1.8)
    years = column(rows, "year")
    ax.fill_between(
        years, column(rows, f"{quantity}_lower"), column(rows, f"{quantity}_upper"), color=BLUE, alpha=0.15, lw=0
    )
    for single in (key for key in rows[0] if key.startswith(f"{quantity}_run_")):
        ax.plot(years, column(rows, single), color=GREY, lw=0.7)
    ax.plot(years, column(rows, quantity), color=BLUE, lw=2)
    # The axis is the same for every procedure, and a few huge runs must not flatten the medians.
    top = min(column(every, f"{quantity}_upper").max(), _TOP_OVER_MEDIAN * column(every, quantity).max())
    ax.set_ylim(top=1.05 * max(top, 1.0) if quantity == "stock" else 1.05 * top or 1)
    if quantity == "catch":
        title = message("evaluation.catch_under", procedure=name)
        return finish_by_year(ax, title, labelled(message("evaluation.catch"), result.unit))
    ax.axhline(1, color=INK, lw=0.9, ls="--")
    ax.axhline(BLIM, color=VERMILION, lw=0.9, ls="--")
    return finish_by_year(ax, message("evaluation.stock_under", procedure=name), message("evaluation.stock_axis"))

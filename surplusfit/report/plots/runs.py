"""Plots of several runs: their trajectories together, and a tornado of what moves them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..._results import Row
from ..._values import any_spelling_of
from ...assessment import comparison
from ...assessment.sensitivity import Sensitivity
from ...errors import DataError, FitError
from ...messages.phrases import labelled
from ...models.estimates import SERIES, STATES
from ...reference_points import LABELS, unit_of
from ...storage import comparing
from ..text.runs import by_assumption
from .analyses import grouped
from .canvas import BLUE, GREY, INK, SKY, VERMILION, axes, finish, finish_by_year, literal
from .fits import column, is_of_fishing
from .subjects import finding_its_subject

_MOST_BANDS, _MOST_NAMED, _MOST_BARS = 2, 10, 12
# By whether a run changes the status: its name in the legend, its marker and its colour.
_LOOKS_OF_RUNS = {False: ("A run", "o", BLUE), True: ("Other status", "D", VERMILION)}


def compare(
    fits: comparison.Runs | Iterable[Any] | Mapping[str, Any], ax: Axes | None = None, *, quantity: str = "b_over_b_msy"
) -> Axes:
    """Plot one series of each of several runs.

    The first run has its interval, and if there are only two, both have. An unreliable run is dotted.

    Parameters
    ----------
    fits : Comparison, Sensitivity, list or dict
        The runs, or whatever :func:`surplusfit.compare` takes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    quantity : str, default "b_over_b_msy"
        ``"biomass"``, ``"f"``, ``"b_over_b_msy"`` or ``"f_over_f_msy"``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    quantity = any_spelling_of("quantity", quantity, SERIES)
    result = fits if isinstance(fits, comparison.Runs) else comparing.compare(fits)
    groups = list(grouped(result.tables["trajectories"], "run"))
    if not groups:
        raise FitError("None of these fits follows biomass through the years, so there is nothing to draw.")
    ax, row_by_run = axes(ax), {row["run"]: row for row in result.rows}
    none_is_reliable = not any(row["reliable"] for row in result.rows)
    highest = 1.0 if quantity in STATES else 0.0
    for number, (name, rows, style) in enumerate(groups):
        is_first, is_reliable = number == 0, row_by_run[name]["reliable"]
        years, values = column(rows, "year"), column(rows, quantity)
        label = literal(name, 42) if is_reliable else f"{literal(name, 42)}, unreliable"
        look = {**style, "lw": 2.2 if is_first else 1.3, "ls": "-" if is_reliable else ":", "ms": 5, "label": label}
        if not is_first and len(groups) > _MOST_NAMED:
            look |= {"color": GREY, "marker": "", "lw": 0.6, "label": "Other runs" if number == 1 else ""}
        last_known = np.flatnonzero(np.isfinite(values))[-1:].tolist()
        ax.plot(years, values, markevery=last_known, **look)
        if is_reliable and (is_first or len(groups) <= _MOST_BANDS):
            lower, upper = (column(rows, f"{quantity}_{end}") for end in ("lower", "upper"))
            in_legend = is_first and not np.isnan(lower).all()
            band_label = f"{row_by_run[name]['level']:.0%} interval" if in_legend else ""
            ax.fill_between(years, lower, upper, color=style["color"], alpha=0.15, lw=0, label=band_label)
        if is_reliable or none_is_reliable:
            highest = max(highest, np.max(values[np.isfinite(values)], initial=0))
    if quantity in STATES:
        ax.axhline(1, color=INK, lw=0.9, ls="--")
    if highest:
        ax.set_ylim(top=min(ax.get_ylim()[1], 1.8 * highest))
    title = "Fishing mortality by run" if is_of_fishing(quantity) else "Biomass at the start of the year, by run"
    return finish_by_year(ax, title, labelled(LABELS[quantity], unit_of(quantity, result.unit, "")))


@finding_its_subject
def sensitivity(result: Sensitivity, ax: Axes | None = None, *, quantity: str | None = None) -> Axes:
    """Plot how far the reliable runs of each assumption move one quantity from the base case, with the furthest first.

    Parameters
    ----------
    result : Sensitivity
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    quantity : str, optional
        ``"b_over_b_msy"`` (the default if there is a status), ``"f_over_f_msy"``, ``"msy"`` or ``"advice"``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    if not isinstance(result, Sensitivity):
        raise DataError("This plot takes the result of sensitivity.")
    base: Row = result.rows[0]
    quantity = quantity or ("msy" if math.isnan(base["b_over_b_msy"]) else "b_over_b_msy")
    quantity = any_spelling_of("quantity", quantity, (*STATES, "msy", "advice"))
    label = {**LABELS, "advice": "Advice"}[quantity]
    groups = list(by_assumption(result, quantity).items())
    if not math.isfinite(base[quantity]) or not groups:
        raise FitError(f"{label} is not known for both the base case and a reliable run, so there is nothing to draw.")
    shown = groups[:_MOST_BARS]
    ax, named = axes(ax, height=max(1.2, 0.23 * len(shown))), set()
    for place, (_, runs) in enumerate(shown):
        values = [base[quantity], *column(runs, quantity)]
        ax.barh(place, max(values) - min(values), 0.6, left=min(values), color=SKY, alpha=0.6)
        for run in runs:
            changes_status = bool(run["other_status"])
            name, marker, colour = _LOOKS_OF_RUNS[changes_status]
            ax.plot(run[quantity], place, marker, color=colour, ms=4.5, label="" if changes_status in named else name)
            named.add(changes_status)
    ax.axvline(base[quantity], color=INK, lw=1, label="Base case")
    ax.use_sticky_edges = False
    ax.margins(x=0.06)
    ax.set_yticks(range(len(shown)), [literal(result.label_of(name), 30) for name, _ in shown])
    ax.set_ylim(len(shown) - 0.4, -0.6)
    title = f"What moves {'the advice' if quantity == 'advice' else label}"
    if len(shown) < len(groups):
        title += " most"
    if not base["reliable"]:
        title += " (UNRELIABLE)"
    return finish(ax, title, labelled(label, "" if quantity in STATES else result.unit), "", from_zero=False)

"""Kobe plots, of one stock through the years and of many stocks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ..._values import Array
from ...analysis.uncertainty import Bootstrap
from ...conventions import tone_of, vocabulary_of
from ...messages import message
from ...messages.phrases import short_probability
from ...models.estimates import STATES, status_values
from ...models.fit import Fit, need_path
from ...reference_points import LABELS
from .canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    VERMILION,
    YELLOW,
    axes,
    finish,
    literal,
    with_fallback_fonts,
    worded,
)
from .fits import column, titled
from .subjects import finding_its_subject

if TYPE_CHECKING:
    from ...batch import Batch

_TONES = {"good": GREEN, "mixed": YELLOW, "pressed": ORANGE, "bad": VERMILION}
_MOST_DRAWS_SHOWN = 300
_LARGEST_B_OF_STOCKS, _LARGEST_F_OF_STOCKS = 3, 5  # times Bmsy and Fmsy
_NAME_SIZE = 7.5  # points
_LETTER_WIDTH = 0.62  # of a typical letter, over its size
# Where a name may stand beside its point, in order of choice: to the right or left, and so many lines higher.
_PLACES = [(side, lines) for lines in (0, 1, -1, 2, -2, 3, -3, 4, -4) for side in (1, -1)]


def _frame(ax: Axes, title: str, widest: float, highest: float, basis: tuple[str, float, float]) -> Axes:
    """Colour four fields that meet at the thresholds of the status, so that no colour contradicts the verdict."""
    convention, b_limit, f_limit = basis
    widest, highest = max(2.0, 1.08 * widest, 1.2 * b_limit), max(2.0, 1.15 * highest, 1.2 * f_limit)
    for overfished, (left, right) in ((True, (0, b_limit)), (False, (b_limit, widest))):
        for overfishing, (bottom, top) in ((False, (0, f_limit)), (True, (f_limit, highest))):
            colour = _TONES[tone_of(overfished, overfishing, convention)]
            field = Rectangle((left, bottom), right - left, top - bottom, color=colour, alpha=0.25, lw=0, zorder=0)
            ax.add_patch(field)
    ax.axhline(1, color=GREY, lw=0.8)
    ax.axvline(1, color=GREY, lw=0.8)
    if b_limit != 1:
        ax.axvline(
            b_limit, color=INK, lw=0.8, ls=":", label=worded(message(vocabulary_of(convention).biomass_threshold))
        )
    ax.set(xlim=(0, widest), ylim=(0, highest))
    return finish(ax, title, LABELS["b_over_b_msy"], LABELS["f_over_f_msy"], legend_columns=4)


def quadrant_shares(intervals: Bootstrap) -> Mapping[tuple[bool, bool], float]:
    """Give the share of the draws in each field, by whether it is overfished and whether there is overfishing."""
    assert intervals.draws.path is not None
    drawn, model = status_values(intervals.draws.values, intervals.draws.path), intervals.fit.model
    is_low, is_high = drawn["b_over_b_msy"] < model.overfished_below, drawn["f_over_f_msy"] > model.overfishing_above
    return {
        (overfished, overfishing): float(np.mean((is_low == overfished) & (is_high == overfishing)))
        for overfished in (True, False)
        for overfishing in (True, False)
    }


def _write_shares(ax: Axes, shares: Mapping[tuple[bool, bool], float], convention: str) -> None:
    """Write each share in the outer corner of its field, on that field's colour."""
    for (overfished, overfishing), share in shares.items():
        colour = _TONES[tone_of(overfished, overfishing, convention)]
        ax.annotate(
            worded(short_probability(share)),
            (0 if overfished else 1, 1 if overfishing else 0),
            (3 if overfished else -3, -3 if overfishing else 3),
            xycoords="axes fraction",
            textcoords="offset points",
            ha="left" if overfished else "right",
            va="top" if overfishing else "bottom",
            fontsize=9,
            fontweight="bold",
            bbox={"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": colour, "alpha": 0.85},
        )


@finding_its_subject
def kobe(result: Fit | Bootstrap, ax: Axes | None = None) -> Axes:
    """Plot each year's F/Fmsy against the B/Bmsy that it left.

    From a bootstrap or an assessment, it also shows the draws of the last year, and their share in each quadrant.

    Parameters
    ----------
    result : Fit or Bootstrap
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import surplusfit as sf
    >>> ax = sf.plots.kobe(sf.ObservationErrorModel("bluefish_simulated").fit())
    >>> ax.figure.savefig("kobe.png")
    """
    fit = result.fit if isinstance(result, Bootstrap) else result
    need_path(fit, "a Kobe plot")
    ax, series, years = axes(ax), fit.estimates.series, fit.history.years
    b, f = series["b_over_b_msy"][1:], np.append(series["f_over_f_msy"][:-1], fit.estimates.status["f_over_f_msy"])
    f = np.where(np.isfinite(f), f, np.nan)
    widest, highest = np.nanmax(b), np.nanmax(f)
    if isinstance(result, Bootstrap) and result.draws.path:
        drawn = status_values(result.draws.values, result.draws.path)
        every = max(1, len(result.draws) // _MOST_DRAWS_SHOWN)
        drawn_b, drawn_f = (drawn[name][::every] for name in STATES)
        ax.plot(drawn_b, drawn_f, ".", color=GREY, ms=2.5, alpha=0.6, label=worded(message("figures.draws")))
        widest, highest = _widened_for(drawn_b, widest), _widened_for(drawn_f, highest)
        _write_shares(ax, quadrant_shares(result), fit.model.convention)
    ax.plot(b, f, "o-", color=INK, ms=2.5, lw=0.9)
    ax.plot(b[0], f[0], "s", color="white", mec=INK, ms=7, label=str(years[0]), zorder=4)
    ax.plot(b[-1], f[-1], "o", color=BLUE, mec="white", ms=10, label=str(years[-1]), zorder=4, clip_on=False)
    basis = (fit.model.convention, fit.model.overfished_below, fit.model.overfishing_above)
    return _frame(ax, titled(fit, message("figures.kobe")), widest, highest, basis)


def _widened_for(draws: Array, limit: float) -> float:
    """Widen the limit of an axis to show most of the draws, but to no more than twice its size."""
    most_draws = float(np.quantile(draws[np.isfinite(draws)], 0.95))
    return max(limit, min(2 * limit, most_draws))


@finding_its_subject
def kobe_of_stocks(batch: Batch, ax: Axes | None = None) -> Axes:
    """Plot the latest status of each stock, with its name if there is room. A stock beyond the scale is at its edge.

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
    from ...batch.result import status_basis

    ax, rows = axes(ax, 9.0, 5.0), [row for row in batch.rows if row["overfished"] is not None]
    b, f = column(rows, "b_over_b_msy"), column(rows, "f_over_f_msy")
    inside = (b <= _LARGEST_B_OF_STOCKS) & (f <= _LARGEST_F_OF_STOCKS)
    b, f = np.minimum(b, _LARGEST_B_OF_STOCKS), np.minimum(f, _LARGEST_F_OF_STOCKS)
    ax.plot(b[inside], f[inside], "o", color=BLUE, mec="white", ms=6, label="Stock")
    if not inside.all():
        ax.plot(b[~inside], f[~inside], "^", color=INK, label="Beyond the scale")
    _frame(ax, f"Status of {len(rows)} stocks", b.max(initial=0), f.max(initial=0), status_basis(batch))
    _name_points(ax, [row["stock"] for row in rows], b, f)
    return ax


def _name_points(ax: Axes, names: Sequence[str], b: Array, f: Array) -> None:
    """Give each name the first free place beside its point. The lowest stocks choose first."""
    to_points, line = 72 / ax.figure.dpi, 1.15 * _NAME_SIZE
    points = ax.transData.transform(np.column_stack([b, f])).reshape(-1, 2) * to_points
    frame = np.array(ax.bbox.extents) * to_points
    taken = np.hstack([points - 3, points + 3])  # boxes, as left, bottom, right and top
    for at in np.argsort(b):
        name = literal(names[at], 22)
        for side, lines in _PLACES:
            shift = np.array([4.0 * side, lines * line])
            x, y = points[at] + shift
            left, right = sorted((x, x + side * _LETTER_WIDTH * _NAME_SIZE * len(name)))
            box = np.array([left, y - line / 2, right, y + line / 2])
            overlaps = np.all((box[:2] < taken[:, 2:]) & (box[2:] > taken[:, :2]), axis=1).any()
            if not overlaps and np.all(box[:2] >= frame[:2]) and np.all(box[2:] <= frame[2:]):
                leader = {"arrowstyle": "-", "lw": 0.4, "color": GREY, "shrinkA": 0, "relpos": (side < 0, 0.5)}
                text = ax.annotate(
                    name,
                    (b[at], f[at]),
                    tuple(shift),
                    textcoords="offset points",
                    size=_NAME_SIZE,
                    arrowprops=leader if lines else None,
                    ha="left" if side > 0 else "right",
                    va="center",
                )
                with_fallback_fonts([text])
                taken = np.vstack([taken, box])
                break

"""The plot of what each piece of evidence says."""

from __future__ import annotations

import math

from matplotlib.axes import Axes

from ..._results import Row
from ..._values import any_spelling_of
from ...analysis.evidence import ALL, EvidenceTable
from ...errors import DataError, FitError
from ...messages import message
from ...models.estimates import STATES
from ...reference_points import LABELS
from ..text.evidence import row_label
from .canvas import BLUE, GREY, INK, VERMILION, axes, finish
from .subjects import finding_its_subject

_SHIFT = 0.17  # of the two marks of a piece from its row


@finding_its_subject
def evidence(table: EvidenceTable, ax: Axes | None = None, *, quantity: str | None = None) -> Axes:
    """Plot what each piece of evidence says with the catches, and the answer without that piece.

    Parameters
    ----------
    table : EvidenceTable
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    quantity : str, optional
        ``"f_over_f_msy"`` or ``"b_over_b_msy"``. The default is the first, unless the last catch was zero.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    if not isinstance(table, EvidenceTable):
        raise DataError("This plot takes the result of evidence_table.")
    of_all = table.rows[-1]
    quantity = any_spelling_of(
        "quantity", quantity or ("f_over_f_msy" if of_all["f_over_f_msy"] else "b_over_b_msy"), STATES
    )
    if not of_all[quantity]:
        raise FitError("F is zero in the last year, whatever the evidence, so there is nothing to draw.")
    ax, named = axes(ax, height=0.42 * len(table.rows)), set[str]()

    def mark(row: Row, column: str, place: float, key: str, colour: str, marker: str) -> None:
        ax.hlines(place, row[f"{column}_lower"], row[f"{column}_upper"], color=colour, lw=1.6)
        label = message(key) if key and key not in named else ""
        ax.plot(row[column], place, marker, color=colour, ms=5.5, label=label)
        named.add(key)

    ax.axvspan(of_all[f"{quantity}_lower"], of_all[f"{quantity}_upper"], color=GREY, alpha=0.12, lw=0)
    ax.axvline(1, color=INK, lw=0.9, ls="--")
    for place, row in enumerate(table.rows):
        is_piece = not math.isnan(row[f"without_{quantity}"])
        if row["evidence"] == ALL:
            mark(row, quantity, place, "", INK, "s")
        elif row["in_conflict"]:
            mark(row, quantity, place - _SHIFT, "further.legend_in_conflict", VERMILION, "D")
        else:
            mark(row, quantity, place - _SHIFT * is_piece, "further.legend_alone", BLUE, "o")
        if is_piece:
            mark(row, f"without_{quantity}", place + _SHIFT, "further.legend_without", GREY, "v")
    ax.set_xscale("log")
    ax.set_yticks(range(len(table.rows)), [row_label(row) for row in table.rows])
    ax.set_ylim(len(table.rows) - 0.5, -0.5)
    x_label = message("further.axis_of_evidence", name=LABELS[quantity])
    return finish(ax, message("further.title_of_table"), x_label, "", from_zero=False)

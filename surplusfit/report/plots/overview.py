"""One figure that sums up a fit or an assessment."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analysis.uncertainty import Bootstrap
from ...models.estimates import STATES
from ...models.fit import Fit
from ..text.assessment import assessment_title
from ..text.fits import intervals_to_show
from ..text.reading import history_title
from .canvas import labelled_in, literal, temporary_settings, with_fallback_fonts, worded
from .fits import catches, index_fit, indices, production_curve, trajectory
from .status import kobe
from .yields import catch_only

if TYPE_CHECKING:
    from ...assessment.result import Assessment

_Panel: TypeAlias = Callable[[Axes], Axes]
_PANEL_WIDTH, _PANEL_HEIGHT = 5.0, 3.5  # inches


class _ShownFigure(Figure):
    """A figure that a notebook displays, although pyplot does not know it."""

    has_legends_below = True

    def _repr_png_(self) -> bytes:
        return png_of(self)


def png_of(figure: Figure) -> bytes:
    file = io.BytesIO()
    with temporary_settings():
        figure.savefig(file, format="png", dpi=100)
    return file.getvalue()


def _figure(title: str, panels: Sequence[_Panel]) -> Figure:
    columns = min(len(panels), 2)
    rows = len(panels) // columns
    figure = _ShownFigure(figsize=(_PANEL_WIDTH * columns, _PANEL_HEIGHT * rows + 0.3), layout="constrained")
    for ax, draw in zip(figure.subplots(rows, columns, squeeze=False).flat, panels, strict=True):
        ax.spines[["top", "right"]].set_visible(False)
        draw(ax)
        if legend := ax.get_legend():  # below the plot, where it hides nothing
            legend.set_loc("upper center")
            legend.set_bbox_to_anchor((0.5, -0.2))
    with_fallback_fonts([figure.suptitle(literal(worded(title), 45 * columns))])
    return figure


def _of_status(result: Fit | Bootstrap) -> list[_Panel]:
    return [*(partial(trajectory, result, quantity=name) for name in STATES), partial(kobe, result)]


def _of_fit(fit: Fit, intervals: Bootstrap | None) -> list[_Panel]:
    to_data = partial(index_fit, fit)
    if fit.status.b_over_b_msy is not None:
        return [to_data, *_of_status(intervals or fit)]
    return [to_data] if fit.reference_points.msy is None else [to_data, partial(production_curve, fit)]


def figure_of_fit(fit: Fit) -> Figure:
    return _figure(f"{history_title(fit.history)}: {fit.label}", _of_fit(fit, intervals_to_show(fit)))


def figure_of_assessment(assessment: Assessment) -> Figure:
    """With no base case, it shows the data and no fit."""
    history, fit = assessment.history, assessment.headline
    panels: list[_Panel] = [partial(catches, history)]
    if fit and assessment.status:
        panels += _of_status(assessment.uncertainty or fit)
    elif fit and fit.status.b_over_b_msy is None:
        panels = _of_fit(fit, None)
    elif history.abundance:
        panels.append(partial(indices, history))
    elif assessment.catch_msy:
        panels.append(partial(catch_only, assessment.catch_msy))
    with labelled_in(assessment.language):
        return _figure(assessment_title(assessment), panels)

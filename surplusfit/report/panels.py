"""The figures of the advice sheet."""

from __future__ import annotations

from .. import plots
from ..assessment.result import Assessment
from ..messages.languages import ENGLISH
from ..models.estimates import STATES
from .drawing import Drawings, sized
from .plots.canvas import labelled_in

# The width of a figure and the height of its plot, in inches. Three stand in a row on an A4 page.
_PANEL, _KOBE = (3.3, 1.6), (3.3, 2.5)


def panels_of(assessment: Assessment, language: str = ENGLISH) -> Drawings:
    """Choose the catch, and either the status or the data that there are."""
    fit, history = assessment.headline, assessment.history
    panels = {"catch": sized(_PANEL, plots.catches, history)}
    if fit and assessment.status:
        result = assessment.uncertainty or fit
        panels |= {name: sized(_PANEL, plots.trajectory, result, quantity=name) for name in STATES}
        panels["kobe"] = sized(_KOBE, plots.kobe, result)
    elif history.abundance:
        panels["indices"] = sized(_PANEL, plots.indices, history)
    elif assessment.catch_msy:
        panels["catch_msy"] = sized(_PANEL, plots.catch_only, assessment.catch_msy)
    return {name: labelled_in(language)(draw) for name, draw in panels.items()}

"""From any result to its wording. Only the module that a result needs is loaded."""

from __future__ import annotations

import base64
import html
from dataclasses import replace
from importlib import import_module
from typing import Any

from ..._results import Result
from .section import Section

# By the name of a result's class, the module beside this one and the function in it.
_WRITERS = {
    "History": "fits:history_sections",
    "Fit": "fits:fit_sections",
    "ReferencePoints": "fits:value_sections",
    "Status": "fits:value_sections",
    "Bootstrap": "analyses:bootstrap_sections",
    "Profile": "analyses:profile_sections",
    "Retrospective": "analyses:retrospective_sections",
    "Hindcast": "analyses:hindcast_sections",
    "Diagnostics": "analyses:diagnostics_sections",
    "CrossCheck": "analyses:cross_check_sections",
    "EvidenceTable": "evidence:evidence_sections",
    "ValueOfInformation": "evidence:information_sections",
    "Projection": "advice:projection_sections",
    "CatchScenarios": "advice:scenario_sections",
    "KobeMatrix": "advice:kobe_matrix_sections",
    "RebuildingLimit": "advice:rebuilding_sections",
    "Estimate": "datapoor:estimate_sections",
    "CatchOnly": "datapoor:catch_only_sections",
    "Dcac": "datapoor:dcac_sections",
    "EstimatorBias": "datapoor:bias_sections",
    "BiologicalProduction": "datapoor:biological_production_sections",
    "Assessment": "assessment:assessment_sections",
    "Comparison": "runs:comparison_sections",
    "Sensitivity": "runs:sensitivity_sections",
    "Evaluation": "evaluation:evaluation_sections",
    "Batch": "batch:batch_sections",
}


def _writer(address: str) -> Any:
    module, name = address.split(":")
    return getattr(import_module(f"{__package__}.{module}"), name)


def sections_of(result: Result) -> list[Section]:
    name = next(kind.__name__ for kind in type(result).__mro__ if kind.__name__ in _WRITERS)
    return list(_writer(_WRITERS[name])(result))


def verdict_of(assessment: Result) -> str:
    verdict: str = _writer("verdict:verdict")(assessment)
    return verdict


def data_used_by(assessment: Result) -> str:
    line: str = _writer("data_used:data_used")(assessment)
    return line


def verdict_of_evaluation(evaluation: Result) -> str:
    verdict: str = _writer("evaluation:verdict")(evaluation)
    return verdict


def as_text(result: Result) -> str:
    return "\n\n".join(section.as_text() for section in sections_of(result))


def figure_of(result: Any) -> Any:
    """Draw the one figure of a fit or an assessment."""
    from ...models.fit import Fit
    from ..plots import overview

    return (overview.figure_of_fit if isinstance(result, Fit) else overview.figure_of_assessment)(result)


def as_html(result: Result) -> str:
    """A result that has a figure shows it after its first section. An assessment then folds the others away."""
    first, *others = sections_of(result)
    parts = [first.as_html()]
    if hasattr(result, "plot"):
        from ..plots.overview import png_of

        image = base64.b64encode(png_of(result.plot())).decode()
        parts.append(f'<img alt="{html.escape(first.title)}" src="data:image/png;base64,{image}">')
    is_long = type(result).__name__ == "Assessment"
    parts += [replace(section, is_folded=is_long and bool(section.title)).as_html() for section in others]
    body = "\n".join(parts)
    # The classes keep a notebook from typesetting a name with dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'

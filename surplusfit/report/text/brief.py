"""An assessment on one screen."""

from __future__ import annotations

import math

from ..._formatting import significant
from ...analysis.cross_check import latest_rows
from ...assessment.analyses import LEFT_OUT
from ...assessment.findings import CHOICE_OF_FITS
from ...assessment.result import Assessment, cautions_of, checks_of
from ...messages import Kind, kind_of
from ...messages.phrases import with_unit
from .assessment import (
    advice_sentence,
    assessment_title,
    catch_only_lines,
    chances_sentence,
    key_bound_notes,
    key_rows,
    trust_sentence,
    verdict,
)
from .datapoor import dcac_sections, estimate_sections
from .runs import assumption_section, comparison_sections
from .section import Section

_MAIN_CAUTIONS, _MAIN_ASSUMPTIONS, _KEY_ROWS = 3, 5, 5
_ROOM = 320  # the letters of caution that a screen has left
# The checks whose failure bears most on a decision, in that order.
_WEIGHTIEST = (
    "advice_within_catches",
    "advice_near_last_catch",
    "index_is_current",
    "all_data_used",
    "catches_known",
    "constant_productivity",
    "indices_agree",
    "catch_rate_drift",
    "more_than_noise",
    "mostly_prior",
    "single_optimum",
    "retrospective_drift",
    "peels_inside_intervals",
    "residual_autocorrelation",
    "hindcast_skill",
)


def ranked_cautions(assessment: Assessment) -> list[str]:
    """Every caution and note on a headline, the weightiest first."""
    fit, scenarios = assessment.headline, assessment.catch_scenarios
    assert fit is not None
    on_advice = scenarios.notes if scenarios else ()
    closure = on_advice[:1] if assessment.advice == 0 else ()
    undone = [note for note in assessment.notes if LEFT_OUT in note]
    failed = {row["name"]: row["advice"] for row in checks_of(assessment) if not row["passed"]}
    weighty = [failed[name] for name in _WEIGHTIEST if name in failed]
    others = [
        note for note in assessment.notes if not note.startswith(CHOICE_OF_FITS) and kind_of(note) != Kind.NO_EFFECT
    ]
    first = [fit.model.traits.headline_caution, *closure, *undone, *weighty]
    return list(dict.fromkeys(filter(None, [*first, *cautions_of(assessment), *on_advice, *others])))


def main_cautions(assessment: Assessment) -> list[str]:
    return ranked_cautions(assessment)[:_MAIN_CAUTIONS]


def cross_check_line(assessment: Assessment) -> str:
    compared, fit = assessment.cross_check, assessment.headline
    sizes = [row["msy"] for row in latest_rows(compared) if math.isfinite(row["msy"])] if compared else []
    sizes = sizes or [result.msy for result in (assessment.catch_msy, assessment.db_sra) if result]
    if not sizes or fit is None:
        return ""
    ends = dict.fromkeys(significant(size / fit.values["msy"], 2) for size in (min(sizes), max(sizes)))
    return f"Cross-check: the data-poor methods give {' to '.join(ends)} times this MSY."


def data_poor_lines(assessment: Assessment) -> list[str]:
    """The answers that were asked for, or that stand in for a fit."""
    lines = []
    if assessment.dcac:
        lines.append(f"DCAC: {dcac_sections(assessment.dcac)[0].text[0]}")
    elif options := [row["dcac"] for row in assessment.tables["dcac_options"]]:
        most = with_unit(max(options), assessment.history.catch_unit)
        lines.append(f"DCAC: a sustainable yield of {significant(min(options))} to {most}, by how far the stock fell.")
    return lines + (list(estimate_sections(assessment.estimate)[0].text[:1]) if assessment.estimate else [])


def brief_sections(assessment: Assessment) -> list[Section]:
    title, fit = f"Verdict: {assessment_title(assessment)}", assessment.headline
    idle = [note for note in assessment.notes if kind_of(note) == Kind.NO_EFFECT]
    if fit is None:
        text = [verdict(assessment), *catch_only_lines(assessment), *data_poor_lines(assessment)]
        sections = [
            Section(title, text, notes=[*assessment.problems[:_MAIN_CAUTIONS], *idle]),
            Section("What to try next", notes=assessment.next_steps),
        ]
        unshown, closing = len(assessment.notes) - len(idle), []
    else:
        text = [verdict(assessment), chances_sentence(assessment), advice_sentence(assessment)]
        text.append(f"Model: {fit.label}. {trust_sentence(assessment)}")
        cautions = main_cautions(assessment)
        while len(cautions) > 1 and sum(map(len, cautions)) > _ROOM:
            cautions.pop()
        notes = [*key_bound_notes(assessment), *cautions, *idle]
        sections = [Section(title, list(filter(None, text)), key_rows(assessment, fit)[:_KEY_ROWS], notes)]
        unshown = len(ranked_cautions(assessment)) - len(cautions)
        closing = [cross_check_line(assessment), *data_poor_lines(assessment)]
    more = f", with {unshown} more note{'s' * (unshown > 1)}" * bool(unshown)
    sections.append(Section(text=[*filter(None, closing), f"--full prints the rest{more}."]))
    if assessment.comparison:
        sections += comparison_sections(assessment.comparison)
    if assessment.sensitivity:
        sections.append(assumption_section(assessment.sensitivity, _MAIN_ASSUMPTIONS))
    return sections

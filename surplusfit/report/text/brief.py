"""An assessment on one screen."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ..._formatting import significant
from ...analysis.cross_check import latest_rows
from ...assessment.result import Assessment, cautions_of, checks_of
from ...messages import Kind, Message, kind_of, message
from ...messages.phrases import sentences, with_unit
from ...models.evidence_names import NATURAL_MORTALITY
from ...models.fit import Fit
from .assessment import key_bound_notes, key_rows, next_steps_section, verdict_title
from .data_used import data_used
from .datapoor import dcac_sentence, estimate_lines
from .runs import assumption_section, comparison_sections
from .section import Section, translated
from .verdict import (
    advice_sentence,
    catch_only_lines,
    high_risk_sentence,
    interim_sentence,
    model_sentences,
    probabilities_sentence,
    verdict,
    verdict_sentences,
)

_MOST_WARNINGS, _MOST_ASSUMPTIONS, _MOST_KEY_ROWS = 3, 5, 5
# The checks whose warnings matter most to a decision, in that order.
_MOST_IMPORTANT_CHECKS = (
    "advice_year_near_data",
    "evidence_used",
    "surveys_agree",
    "mortality_and_age",
    "catch_within_biomass",
    "reference_points_in_range",
    "advice_within_catches",
    "advice_near_last_catch",
    "index_is_current",
    "all_data_used",
    "catches_known",
    "resilience_and_mortality",
    "slow_growth",
    "initial_biomass",
    "biomass_near_k",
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
    "growth_mostly_prior",
)


def _of_kind(notes: Iterable[str], kind: Kind) -> list[str]:
    return [note for note in notes if kind_of(note) is kind]


def ranked_warnings(assessment: Assessment) -> list[str]:
    """Give every warning and note on a base case once, with the most important first."""
    fit, scenarios = assessment.headline, assessment.catch_scenarios
    assert fit is not None
    warning_by_check = {row["name"]: row["advice"] for row in checks_of(assessment) if not row["passed"]}
    ranked = [
        fit.model.traits.headline_caution,
        *_of_kind(assessment.notes, Kind.CLOSURE),
        *_of_kind(assessment.notes, Kind.STEP_LEFT_OUT),
        *(warning_by_check[name] for name in _MOST_IMPORTANT_CHECKS if name in warning_by_check),
        *cautions_of(assessment),
        *(scenarios.notes if scenarios else ()),
        *(note for note in assessment.notes if kind_of(note) not in (Kind.CHOICE_OF_FIT, Kind.NO_EFFECT)),
    ]
    said_already = (high_risk_sentence(assessment), *verdict_sentences(assessment))
    return [warning for warning in dict.fromkeys(ranked) if warning and warning not in said_already]


def main_warnings(assessment: Assessment) -> list[str]:
    """Give the warnings that the advice sheet shows. Where it has more to say, one fewer keeps it to one page."""
    fit = assessment.headline
    _conclusion, *qualifications = verdict_sentences(assessment)
    is_crowded = bool(qualifications or (fit and fit.model.outline.priors_note))
    return ranked_warnings(assessment)[: _MOST_WARNINGS - is_crowded]


def _warnings_that_fit(assessment: Assessment, fit: Fit) -> int:
    """Count the warnings that a screen of 24 lines has room for, which is never less than one.

    Each sentence that the usual screen lacks takes the place of a warning. Sentences are counted and not measured,
    so that every language shows the same warnings.
    """
    _conclusion, *qualifications = verdict_sentences(assessment)
    unusual = [
        *qualifications,
        *key_bound_notes(assessment),
        *_of_kind(assessment.notes, Kind.NO_EFFECT),
        *data_poor_lines(assessment),
    ]
    # These are half as long as a warning.
    short = [high_risk_sentence(assessment), interim_sentence(assessment), fit.model.outline.priors_note]
    places_taken = len(unusual) + math.ceil(sum(map(bool, short)) / 2)
    return max(_MOST_WARNINGS - places_taken, 1)


def cross_check_line(assessment: Assessment) -> str:
    """Compare the data-poor estimates of MSY with that of a fit that has not used their inputs, if there is one."""
    cross_check, fit = assessment.cross_check, assessment.headline
    if fit is None or (cross_check is None and NATURAL_MORTALITY in fit.model.pieces):
        return ""
    rows = latest_rows(cross_check) if cross_check else []
    estimates = [row["msy"] for row in rows if math.isfinite(row["msy"]) and not row.get("near_pole")]
    if not estimates:
        estimates = [result.msy for result in (assessment.catch_msy, assessment.db_sra) if result]
    if not estimates:
        return ""
    msy = cross_check.msy if cross_check else fit.values["msy"]
    which = message("verdict.msy_of_other_fit" if cross_check and cross_check.is_refitted else "verdict.this_msy")
    lowest, highest = min(estimates) / msy, max(estimates) / msy
    if significant(lowest, 2) == significant(highest, 2):
        return message("verdict.cross_check", ratio=lowest, msy=which)
    return message("verdict.cross_check_range", lowest=lowest, highest=highest, msy=which)


def data_poor_lines(assessment: Assessment) -> list[str]:
    """Give the data-poor answers that were asked for, or that take the place of a fit."""
    lines: list[str] = []
    possible_yields = [float(row["dcac"]) for row in assessment.tables["dcac_options"]]
    if assessment.dcac:
        lines.append(message("verdict.dcac", estimate=dcac_sentence(assessment.dcac)))
    if assessment.status and assessment.headline and assessment.headline.model.pieces:
        return lines  # the base case has taken in what the others rest on
    if possible_yields and not assessment.dcac:
        highest = with_unit(max(possible_yields), assessment.history.catch_unit)
        lines.append(message("verdict.dcac_range", lowest=min(possible_yields), highest=highest))
    if assessment.estimate:
        lines.append(estimate_lines(assessment.estimate)[0])
    return lines


def brief_sections(assessment: Assessment) -> list[Section]:
    fit = assessment.headline
    sections = _screen_with_base_case(assessment, fit) if fit else _screen_without_base_case(assessment)
    if assessment.comparison:
        sections += comparison_sections(assessment.comparison)
    if assessment.sensitivity:
        sections.append(assumption_section(assessment.sensitivity, _MOST_ASSUMPTIONS))
    return translated(sections, assessment.language)


def _screen_with_base_case(assessment: Assessment, fit: Fit) -> list[Section]:
    advice = sentences(advice_sentence(assessment), high_risk_sentence(assessment))
    text = [verdict(assessment), probabilities_sentence(assessment), advice, model_sentences(assessment, fit)]
    text.append(data_used(assessment))
    rows = key_rows(assessment, fit)[:_MOST_KEY_ROWS]
    warnings = ranked_warnings(assessment)
    shown = warnings[: _warnings_that_fit(assessment, fit)]
    notes = [*key_bound_notes(assessment), *shown, *_of_kind(assessment.notes, Kind.NO_EFFECT)]
    closing = [cross_check_line(assessment), *data_poor_lines(assessment), _rest(len(warnings) - len(shown))]
    return [
        Section(verdict_title(assessment), [line for line in text if line], rows, notes),
        Section(text=[line for line in closing if line]),
    ]


def _screen_without_base_case(assessment: Assessment) -> list[Section]:
    text = [verdict(assessment), *catch_only_lines(assessment), *data_poor_lines(assessment), data_used(assessment)]
    on_unused_options = _of_kind(assessment.notes, Kind.NO_EFFECT)
    return [
        Section(verdict_title(assessment), text, notes=[*assessment.problems[:_MOST_WARNINGS], *on_unused_options]),
        next_steps_section(assessment),
        Section(text=[_rest(len(assessment.notes) - len(on_unused_options))]),
    ]


def _rest(notes_not_shown: int) -> Message:
    return message("verdict.rest_with_notes", count=notes_not_shown) if notes_not_shown else message("verdict.rest")

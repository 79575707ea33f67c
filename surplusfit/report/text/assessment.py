"""The sections of an assessment's summary."""

from __future__ import annotations

import math
from dataclasses import replace

from ..._formatting import percent
from ..._results import Row, public_fields
from ...assessment.result import Assessment, cautions_of
from ...data.spans import known_span
from ...datapoor.dcac import dcac_notes
from ...messages import Message, message
from ...messages.languages import ENGLISH
from ...messages.message import retold
from ...messages.phrases import labelled, with_unit
from ...models.estimates import STATES
from ...models.fit import Fit, unit_in
from ...reference_points import LABELS
from .advice import projection_sections, scenario_sections
from .analyses import bound_notes, cross_check_sections, interval_text
from .data_used import data_used
from .datapoor import catch_only_sections, dcac_sections, estimate_sections
from .evidence import evidence_sections_of
from .fits import prior_notes, prior_sections
from .reading import history_title
from .runs import comparison_sections, sensitivity_sections
from .section import Section, translated
from .verdict import catch_only_lines, verdict, verdict_lines
from .yields import further_point_sections, yield_sections

_KEY_QUANTITIES = ("msy", "b_over_b_msy", "f_over_f_msy", "b_msy", "f_msy", "effort_msy")
# By the name of a failed diagnostic, a label that is short enough for a table's cell.
_FAILURE_LABELS = {
    "standard_errors": "imprecise",
    "bounds": "at a bound",
    "feasibility_edge": "barely feasible",
    "regressors_vary": "no contrast",
    "own_optimum": "no optimum",
    "signs": "wrong sign",
    "observations": "too few years",
    "index_varies": "constant index",
    "interval_width": "imprecise",
    "finite_variances": "no variances",
    "production_curve": "extreme shape",
    "initial_depletion": "implausible start",
    "convergence": "not converged",
    "plausible_growth": "implausible r",
    "evidence": "no evidence",
    "time_step": "too fast",
}


def assessment_title(assessment: Assessment) -> Message:
    """Name the stock and its years, which are those of the base case where it reaches beyond the catches."""
    fitted = [assessment.headline.history] if assessment.headline else []
    return history_title(max([assessment.history, *fitted], key=len), assessment.settings.get("title"))


def verdict_title(assessment: Assessment) -> Message:
    return message("verdict.title", stock=assessment_title(assessment))


def other_cautions(assessment: Assessment) -> list[str]:
    """Give the warnings that are not among the verdict's notes already."""
    return [warning for warning in cautions_of(assessment) if warning not in assessment.notes]


def key_rows(assessment: Assessment, fit: Fit) -> list[Row]:
    """Give the table of the base case's main quantities, with those of the fit that stands beside it."""
    intervals, other = assessment.uncertainty, assessment.best_fit
    estimates = {**fit.values, **public_fields(fit.status)}
    rows: list[Row] = []
    for name in _KEY_QUANTITIES:
        if estimates.get(name) is None:
            continue
        row: dict[str, object] = {message("verdict.quantity"): LABELS[name]}
        row[message("verdict.estimate")] = estimates[name]
        if intervals:
            row[message("verdict.interval", level=intervals.level)] = interval_text(intervals, name)
        if other and other is not fit:
            other_estimates = {**other.values, **other.estimates.status}
            row[message("verdict.other_fit", method=other.model.traits.title)] = other_estimates.get(name)
        row[message("verdict.unit")] = unit_in(fit, name)
        rows.append(row)
    return rows


def verdict_notes(assessment: Assessment, fit: Fit) -> list[str]:
    """Give the notes under the table of main quantities. The priors of a posterior have a section of their own."""
    priors = [] if fit.estimates.posterior else prior_notes(fit)
    return [*key_bound_notes(assessment), *assessment.notes, *priors]


def key_bound_notes(assessment: Assessment) -> list[str]:
    """Explain the star, if the table of main quantities has one."""
    return bound_notes(assessment.uncertainty, _KEY_QUANTITIES) if assessment.uncertainty else []


def verdict_sections(assessment: Assessment) -> list[Section]:
    title, fit = verdict_title(assessment), assessment.headline
    if fit is None:
        text = [verdict(assessment), *catch_only_lines(assessment), data_used(assessment)]
        return [Section(title, text, notes=[*assessment.problems, *assessment.notes]), next_steps_section(assessment)]
    first = Section(title, verdict_lines(assessment, fit), key_rows(assessment, fit), verdict_notes(assessment, fit))
    return [first, *uncertainty_sections(assessment)]


def next_steps_section(assessment: Assessment) -> Section:
    """List what to try where there is no base case."""
    return Section(message("verdict.next_steps"), notes=assessment.next_steps)


def uncertainty_sections(assessment: Assessment) -> list[Section]:
    """List what would reduce the uncertainty of a base case, if anything is suggested."""
    return [Section(message("verdict.ways_to_settle"), notes=assessment.next_steps)] if assessment.next_steps else []


def _standing(row: Row, may_be_base_case: bool) -> str:
    if row["headline"]:
        return "BASE CASE"
    failed = row["failed_check"]
    if failed:
        label = _FAILURE_LABELS.get(failed, failed.replace("_", " "))
        return f"no: {label}"
    return "yes" if may_be_base_case else "to compare"


def methods_section(assessment: Assessment) -> Section:
    """Set every fit side by side."""
    ranked_methods = {fit.model.method for fit in assessment.fits if fit.model.traits.rank is not None}
    states = STATES if assessment.status else ()  # a status that should not be quoted is left out
    rows = [
        {
            "Method": row["method"],
            "Curve": row["curve"].title(),
            "Variant": row["variant"],
            "Reliable": _standing(row, row["method"] in ranked_methods),
            labelled("MSY", assessment.history.catch_unit): row["msy"],
            **{LABELS[name]: row[name] if row["reliable"] else None for name in states},
            "AICc": "-" if math.isnan(row["aicc"]) else f"{row['aicc']:.1f}",
        }
        for row in assessment.rows
    ]
    base_case = next((number for number, row in enumerate(assessment.rows) if row["headline"]), None)
    return Section("The methods side by side", rows=rows, notes=_notes_on_methods(assessment), marked=base_case)


def _notes_on_methods(assessment: Assessment) -> list[str]:
    notes: list[str] = [message("chapters.fits_for_comparison")]
    traits_by_method = {fit.model.method: fit.model.traits for fit in assessment.fits}
    notes += [traits.table_note for traits in traits_by_method.values() if traits.table_note]
    fitted_series = (fit.model.outline.series for fit in assessment.fits)
    only_series = next((series[0] for series in fitted_series if len(series) == 1), None)
    if only_series and len(assessment.history.abundance) > 1:
        notes.append(message("chapters.one_catch_rate", name=only_series.name))
    if assessment.headline:
        notes += dict.fromkeys(row["note"] for row in assessment.rows if row["failed_check"] == "not fitted")
    return notes


def data_poor_sections(assessment: Assessment) -> list[Section]:
    sections: list[Section] = []
    for result in (assessment.catch_msy, assessment.db_sra):
        if result:
            sections += catch_only_sections(result)
    if assessment.tables["dcac_options"]:
        sections.append(_dcac_options_section(assessment))
    elif assessment.dcac:
        sections += dcac_sections(assessment.dcac)[:1]
    elif not assessment.headline and not sections:
        mean = with_unit(known_span(assessment.history).catch.mean(), assessment.history.catch_unit)
        sections.append(Section("From the catches alone", [message("datapoor_report.mean_catch", catch=mean)]))
    if assessment.estimate:
        sections += estimate_sections(assessment.estimate)
    return sections


def _dcac_options_section(assessment: Assessment) -> Section:
    natural_mortality = float(assessment.dcac_mortality)
    heading = labelled("Sustainable yield", assessment.history.catch_unit)
    rows = [
        {"Fall in biomass": percent(row["depletion_change"]), heading: row["dcac"]}
        for row in assessment.tables["dcac_options"]
    ]
    text = message("datapoor_report.dcac_options", natural_mortality=natural_mortality)
    notes = [*dcac_notes(natural_mortality), message("datapoor_report.dcac_reduced")]
    return Section("Depletion-corrected average catch", [text], rows, notes)


def assessment_sections(assessment: Assessment) -> list[Section]:
    sections = translated(verdict_sections(assessment), assessment.language)
    if assessment.language != ENGLISH:
        sections.append(Section(text=[retold(message("sheet.chapters_in_english"), assessment.language)]))
    if assessment.catch_scenarios:
        sections += [replace(section, notes=()) for section in scenario_sections(assessment.catch_scenarios)]
    sections += evidence_sections_of(assessment)
    if assessment.rows:
        sections.append(methods_section(assessment))
    sections += [*further_point_sections(assessment), *yield_sections(assessment)]
    if assessment.cross_check:
        sections += cross_check_sections(assessment.cross_check)
    sections += data_poor_sections(assessment)
    if assessment.headline:
        sections += prior_sections(assessment.headline)
    if projection := assessment.projection:
        sections += [replace(section, notes=projection.assumptions) for section in projection_sections(projection)]
    if assessment.comparison:
        sections += comparison_sections(assessment.comparison)
    if assessment.sensitivity:
        sections += sensitivity_sections(assessment.sensitivity)
    if warnings := other_cautions(assessment):
        sections.append(Section(message("verdict.warnings_title"), notes=warnings))
    return sections

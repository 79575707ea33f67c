"""How a history and a fit read."""

from __future__ import annotations

from contextlib import suppress

from ..._formatting import capitalised, percent
from ..._results import Row, public_fields, rows_of
from ...analysis.uncertainty import Bootstrap, bootstrap
from ...conventions import vocabulary_of
from ...data.history import History
from ...errors import SurplusfitError
from ...limits import USUAL_LEVEL
from ...messages import Message, message
from ...messages.phrases import labelled, sentences, span
from ...models.estimates import POINTS, STATES
from ...models.fit import Fit, status_chances, status_in_words, unit_in
from ...reference_points import LABELS, ReferencePoints, Status, is_of_reliable_fit
from .analyses import bound_notes, collapse_notes, interval_text
from .reading import history_title
from .section import Section
from .status import probabilities, small_probability_warning

_MOST_VALUES = 2000  # years times indices
_PRIOR_NAMES = {"f_msy": "r/m (f_msy)"}
_EVIDENCE = {"good": "chapters.good_evidence", "weak": "chapters.weak_evidence", "none": "chapters.no_evidence"}


def history_sections(history: History) -> list[Section]:
    columns = {"Year": history.years, labelled("Catch", history.catch_unit): history.catch}
    if history.effort is not None:
        columns[labelled("Effort", history.effort_unit)] = history.effort
    for index in history.indices:
        heading = labelled(index.name, index.unit)
        columns[f"{heading} (index)" if heading in columns else heading] = index.values
    if history.total_mortality is not None:
        columns["Total mortality Z"] = history.total_mortality
    if history.mean_length is not None:
        columns["Mean length"] = history.mean_length
    return [Section(history_title(history), rows=rows_of(columns), notes=history.notes)]


def prior_notes(fit: Fit) -> list[str]:
    return [
        message("priors.on", name=_PRIOR_NAMES.get(name, name), prior=prior.in_words())
        for name, prior in fit.priors.items()
    ]


def prior_sections(fit: Fit) -> list[Section]:
    """Set a posterior beside what the priors and the catches say without the indices. Other fits give nothing."""
    compared = fit.details.get("prior_and_posterior")
    if not compared:
        return []
    rows = [
        {
            "Quantity": LABELS.get(row["quantity"], row["quantity"]),
            "Prior": row["prior"],
            "Prior 95%": span(row["prior_lower"], row["prior_upper"]),
            "Posterior": row["posterior"],
            "Posterior 95%": span(row["posterior_lower"], row["posterior_upper"]),
            "Narrowed by": percent(max(row["gain"], 0)),
        }
        for row in compared
    ]
    text = sentences(message("chapters.joint_prior"), message(_EVIDENCE[fit.details["evidence"]]))
    return [Section("Prior beside posterior", [text], rows, prior_notes(fit))]


def _quality_of_fit(fit: Fit) -> Message:
    posterior = fit.estimates.posterior
    if posterior:
        return message(
            "chapters.posterior",
            draws=len(posterior),
            count=posterior.chains,
            r_hat=fit.details["r_hat"],
            effective_draws=fit.details["effective_draws"],
        )
    if fit.aicc is None:
        return message("chapters.objective", objective=fit.objective)
    return message("chapters.objective_and_aicc", objective=fit.objective, aicc=fit.aicc)


def _status_sentence(fit: Fit) -> str:
    biomass, fishing = fit.status.b_over_b_msy, fit.status.f_over_f_msy
    if not fit.reliable:
        return message("chapters.ratios_of_unreliable_fit", biomass=biomass, fishing=fishing)
    posterior = fit.estimates.posterior
    if posterior is None or fit.estimates.evidence != "weak":
        return message("chapters.status", status=status_in_words(fit), biomass=biomass, fishing=fishing)
    overfished, overfishing = status_chances(fit.model, posterior)
    key = vocabulary_of(fit.model.convention).probabilities_on_weak_evidence
    return sentences(
        message("chapters.ratios", biomass=biomass, fishing=fishing),
        message(key, **probabilities(overfished, overfishing)),
        small_probability_warning(overfished, overfishing),
    )


def value_sections(values: ReferencePoints | Status) -> list[Section]:
    """Give each value that is known, with the name by which a program reaches it."""
    known = {name: value for name, value in public_fields(values).items() if value is not None and name != "year"}
    rows = [
        {"Quantity": LABELS.get(name, capitalised(name)), "Attribute": name, "Estimate": value}
        for name, value in known.items()
    ]
    title = f"Status at the end of {values.year}" if isinstance(values, Status) else "Reference points"
    if not rows:
        return [Section(title, [message("chapters.nothing_known")])]
    return [Section(title, [] if is_of_reliable_fit(values) else [message("chapters.unreliable")], rows)]


def intervals_to_show(fit: Fit) -> Bootstrap | None:
    """Give the intervals of ``bootstrap(fit)``, if the fit is reliable and they take no time worth noticing."""
    size = len(fit.history) * max(len(fit.model.outline.series), 1)
    if not fit.reliable or (size > _MOST_VALUES and fit.estimates.posterior is None):
        return None
    with suppress(SurplusfitError):
        return bootstrap(fit, level=fit.estimates.level or USUAL_LEVEL)
    return None


def _with_interval(fit: Fit, name: str, estimate: float, intervals: Bootstrap | None) -> Row:
    row: dict[str, object] = {"Quantity": LABELS[name], "Estimate": estimate}
    if intervals:
        has_one = any(other["quantity"] == name for other in intervals.rows)
        row[message("verdict.interval", level=intervals.level)] = interval_text(intervals, name) if has_one else "-"
    return row | {"Unit": unit_in(fit, name)}


def estimate_sections_of(fit: Fit, intervals: Bootstrap | None = None) -> list[Section]:
    """Give the parameters, and the reference points where there are any."""
    estimates = fit.estimates
    errors = estimates.standard_errors
    parameters = [
        {"Parameter": name, "Estimate": value, "Standard error": errors[name], "Unit": unit_in(fit, name)}
        for name, value in estimates.params.items()
    ]
    points = [
        _with_interval(fit, name, estimates.values[name], intervals) for name in POINTS if name in estimates.values
    ]
    priors = [] if estimates.posterior else prior_notes(fit)
    sections = [Section("Parameters", [_quality_of_fit(fit)], parameters, priors)]
    if points:
        on_intervals = _on_intervals(intervals) if intervals else []
        of_collapse = collapse_notes(fit, estimates.posterior) if estimates.posterior else []
        sections.append(
            Section("Reference points", rows=points, notes=[*fit.details.get("notes", ()), *of_collapse, *on_intervals])
        )
    return sections + prior_sections(fit)


def _on_intervals(intervals: Bootstrap) -> list[str]:
    method = message("chapters.intervals_from", method=intervals.method)
    return [method, *bound_notes(intervals, (*POINTS, *STATES)), *intervals.notes]


def fit_sections(fit: Fit, *, with_intervals: bool = True) -> list[Section]:
    intervals = intervals_to_show(fit) if with_intervals else None
    reliability = message("chapters.reliable" if fit.reliable else "chapters.unreliable")
    text = [reliability, *filter(None, [fit.model.outline.priors_note])]
    failures = [check.advice for check in fit.estimates.faults]
    sections = [
        Section(f"{history_title(fit.history)}: {fit.label}", text, notes=failures),
        *estimate_sections_of(fit, intervals),
    ]
    if fit.status.b_over_b_msy is not None:
        rows = [_with_interval(fit, name, fit.estimates.status[name], intervals) for name in STATES if intervals]
        rows = [{heading: value for heading, value in row.items() if heading != "Unit"} for row in rows]
        sections.append(Section(f"Status at the end of {fit.status.year}", [_status_sentence(fit)], rows))
    warnings = [check.advice for check in fit.findings.checks if check.severity == "caution" and not check.passed]
    if warnings:
        sections.append(Section(message("verdict.warnings_title"), notes=warnings))
    return sections

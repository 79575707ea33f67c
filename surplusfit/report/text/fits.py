"""How a history and a fit read."""

from __future__ import annotations

from ..._formatting import labelled, significant
from ..._results import rows_of
from ...history import History
from ...models.estimates import POINTS
from ...models.fit import Fit, estimates_of, findings_of, status_in_words, unit_in
from ...reference_points import LABELS
from .section import Section

_PRIOR_NAMES = {"f_msy": "r/m (f_msy)"}


def history_title(history: History) -> str:
    return f"{history.name}, {history.years[0]} to {history.years[-1]}"


def history_sections(history: History) -> list[Section]:
    columns = {"Year": history.years, labelled("Catch", history.catch_unit): history.catch}
    if history.effort is not None:
        columns[labelled("Effort", history.effort_unit)] = history.effort
    for index in history.indices:
        heading = labelled(index.name, index.unit)
        columns[f"{heading} (index)" if heading in columns else heading] = index.values
    if history.total_mortality is not None:
        columns["Total mortality Z"] = history.total_mortality
    return [Section(history_title(history), rows=rows_of(columns), notes=history.notes)]


def prior_notes(fit: Fit) -> list[str]:
    return [f"Prior on {_PRIOR_NAMES.get(name, name)}: {prior}." for name, prior in fit.priors.items()]


def estimate_sections_of(fit: Fit) -> list[Section]:
    """The parameters, and the reference points where there are any."""
    estimates = estimates_of(fit)
    score = f"Objective {significant(fit.objective, 6)}"
    score += "." if fit.aicc is None else f", AICc {fit.aicc:.2f}."
    errors = estimates.standard_errors
    parameters = [
        {"Parameter": name, "Estimate": value, "Standard error": errors[name], "Unit": unit_in(fit, name)}
        for name, value in estimates.params.items()
    ]
    points = [
        {"Quantity": LABELS[name], "Estimate": estimates.values[name], "Unit": unit_in(fit, name)}
        for name in POINTS
        if name in estimates.values
    ]
    sections = [Section("Parameters", [score], parameters, prior_notes(fit))]
    if points:
        sections.append(Section("Reference points", rows=points, notes=fit.details.get("notes", ())))
    return sections


def fit_sections(fit: Fit) -> list[Section]:
    verdict = "Reliable: no severe check failed." if fit.reliable else "UNRELIABLE: do not use these numbers."
    faults = [check.advice for check in estimates_of(fit).faults]
    sections = [
        Section(f"{history_title(fit.history)}: {fit.label}", [verdict], notes=faults),
        *estimate_sections_of(fit),
    ]
    status = fit.status
    if status.b_over_b_msy is not None:
        numbers = f"B/Bmsy {significant(status.b_over_b_msy)}, F/Fmsy {significant(status.f_over_f_msy)}"
        sentence = f"{status_in_words(fit)}: {numbers}." if fit.reliable else f"{numbers} (not a status: see above)."
        sections.append(Section(f"Status at the end of {status.year}", [sentence]))
    checks = findings_of(fit).checks
    if cautions := [check.advice for check in checks if check.severity == "caution" and not check.passed]:
        sections.append(Section("Cautions", notes=cautions))
    return sections

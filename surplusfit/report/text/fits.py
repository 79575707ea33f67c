"""How a history and a fit read."""

from __future__ import annotations

from ..._formatting import labelled, percent, significant
from ..._results import rows_of
from ...conventions import CONVENTIONS
from ...data.history import History
from ...messages.phrases import probability_words, span
from ...models.estimates import POINTS
from ...models.fit import Fit, status_chances, status_in_words, unit_in
from ...reference_points import LABELS
from .reading import history_title
from .section import Section

_PRIOR_NAMES = {"f_msy": "r/m (f_msy)"}
_SMALL_CHANCE = 0.05  # docs/validation.md has the record of chances below this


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


def prior_sections(fit: Fit) -> list[Section]:
    """For a posterior: what the priors and the catches said alone, beside what the indices made of it."""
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
    text = (
        "The priors below act together, and rule out stocks that could not have yielded the catches. The table shows "
        f"what they then say, and what the index adds. The evidence is {fit.details['evidence']}."
    )
    return [Section("Prior beside posterior", [text], rows, prior_notes(fit))]


def _score(fit: Fit) -> str:
    if posterior := fit.estimates.posterior:
        return (
            f"Medians of {len(posterior):,} draws in {posterior.chains} chain(s): R-hat {fit.details['r_hat']:.3f}, "
            f"and at least {fit.details['effective_draws']:,.0f} effective draws."
        )
    return f"Objective {significant(fit.objective, 6)}" + ("." if fit.aicc is None else f", AICc {fit.aicc:.2f}.")


def odds_of_status(fit: Fit, overfished: float, overfishing: float, when: str = "") -> str:
    """The status on weak evidence, to end a sentence."""
    words = CONVENTIONS[fit.model.convention]
    odds = (
        f"the chance that the stock is {words.low_biomass} is {probability_words(overfished)}, "
        f"and that of {words.high_fishing} is {probability_words(overfishing)}{when}."
    )
    if min(overfished, overfishing) < _SMALL_CHANCE:
        return f"{odds} On such evidence, so small a chance tends to be too small."
    return odds


def _status_sentence(fit: Fit) -> str:
    status, estimates = fit.status, fit.estimates
    numbers = f"B/Bmsy {significant(status.b_over_b_msy)}, F/Fmsy {significant(status.f_over_f_msy)}"
    if not fit.reliable:
        return f"{numbers} (not a status: see above)."
    if estimates.posterior and estimates.evidence == "weak":
        return (
            f"{numbers}. The evidence is weak: {odds_of_status(fit, *status_chances(fit.model, estimates.posterior))}"
        )
    return f"{status_in_words(fit)}: {numbers}."


def estimate_sections_of(fit: Fit) -> list[Section]:
    """The parameters, and the reference points where there are any."""
    estimates = fit.estimates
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
    sections = [Section("Parameters", [_score(fit)], parameters, [] if estimates.posterior else prior_notes(fit))]
    if points:
        sections.append(Section("Reference points", rows=points, notes=fit.details.get("notes", ())))
    return sections + prior_sections(fit)


def fit_sections(fit: Fit) -> list[Section]:
    verdict = "Reliable: no severe check failed." if fit.reliable else "UNRELIABLE: do not use these numbers."
    faults = [check.advice for check in fit.estimates.faults]
    sections = [
        Section(f"{history_title(fit.history)}: {fit.label}", [verdict], notes=faults),
        *estimate_sections_of(fit),
    ]
    if fit.status.b_over_b_msy is not None:
        sections.append(Section(f"Status at the end of {fit.status.year}", [_status_sentence(fit)]))
    checks = fit.findings.checks
    if cautions := [check.advice for check in checks if check.severity == "caution" and not check.passed]:
        sections.append(Section("Cautions", notes=cautions))
    return sections

"""How an assessment reads."""

from __future__ import annotations

import math
from dataclasses import replace

from ..._formatting import labelled, percent, significant, with_unit
from ..._results import Row, public_fields, table_rows
from ...analysis.uncertainty import Bootstrap
from ...assessment.result import Assessment, cautions_of, dcac_mortality
from ...datapoor.dcac import dcac_notes
from ...history import abundance_of
from ...models.fit import Fit, unit_in, values_of
from ...models.model import outline_of, traits_of
from ...reference_points import LABELS, status_words
from .advice import projection_sections
from .analyses import bound_notes, cross_check_sections, interval_text
from .datapoor import dcac_sections, estimate_sections
from .fits import history_title, prior_notes
from .section import Section

_KEY_QUANTITIES = ("msy", "b_over_b_msy", "f_over_f_msy", "b_msy", "f_msy", "effort_msy")
_FAULTS = {
    "standard_errors": "imprecise",
    "bounds": "at a bound",
    "feasibility_edge": "on the edge",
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
}


def verdict(assessment: Assessment) -> str:
    if status := assessment.status:
        return f"{status_words(status)} (end of {status.year})."
    if assessment.headline:
        return "This method gives an MSY, but no status and no advice."
    if abundance_of(assessment.history) or assessment.fits:
        return "No fit is reliable enough to rest on, so there is no status and no advice."
    return "These are catches only, so there is no status and no advice."


def trust_sentence(assessment: Assessment) -> str:
    count = len(cautions_of(assessment))
    if not count:
        return "The fit passed every severe check and raised no caution."
    return f"The fit passed every severe check, with {count} caution{'s' * (count > 1)} to read."


def _advice_sentence(assessment: Assessment) -> str:
    if assessment.projection is None:
        return ""
    history = assessment.history
    return (
        f"Advice for {assessment.projection.advice_year}: a catch of at most "
        f"{with_unit(assessment.advice, history.catch_unit)} (ICES-style rule). "
        f"The catch in {history.years[-1]} was {with_unit(history.catch[-1], history.catch_unit)}."
    )


def _chance(share: float) -> str:
    """Replicates cannot show that anything is certain."""
    if share < 0.005:
        return "under 1%"
    return "over 99%" if share > 0.995 else percent(share)


def chances_sentence(assessment: Assessment) -> str:
    intervals = assessment.uncertainty
    if intervals is None or intervals.probability_overfished is None or intervals.probability_overfishing is None:
        return ""
    model = intervals.fit.model
    f_limit = "Fmsy" if model.overfishing_above == 1 else f"{model.overfishing_above:g} Fmsy"
    return (
        f"The chance that the stock is overfished (B below {model.overfished_below:g} Bmsy) is "
        f"{_chance(intervals.probability_overfished)}, and that of overfishing (F above {f_limit}) is "
        f"{_chance(intervals.probability_overfishing)}."
    )


def key_rows(fit: Fit, intervals: Bootstrap | None) -> list[Row]:
    known = {**values_of(fit), **public_fields(fit.status)}
    rows: list[Row] = []
    for name in _KEY_QUANTITIES:
        if known.get(name) is not None:
            interval = {f"{intervals.level:.0%} interval": interval_text(intervals, name)} if intervals else {}
            rows.append({"Quantity": LABELS[name], "Estimate": known[name], **interval, "Unit": unit_in(fit, name)})
    return rows


def key_bound_notes(assessment: Assessment) -> list[str]:
    return bound_notes(assessment.uncertainty, _KEY_QUANTITIES) if assessment.uncertainty else []


def verdict_sections(assessment: Assessment) -> list[Section]:
    title, fit = f"Verdict: {history_title(assessment.history)}", assessment.headline
    if fit is None:
        return [
            Section(title, [verdict(assessment)], notes=[*assessment.problems, *assessment.notes]),
            Section("What to try next", notes=assessment.next_steps),
        ]
    lines = (sentence(assessment) for sentence in (verdict, _advice_sentence, chances_sentence, trust_sentence))
    notes = [*key_bound_notes(assessment), *assessment.notes, *prior_notes(fit)]
    return [Section(title, [line for line in lines if line], key_rows(fit, assessment.uncertainty), notes)]


def _standing(row: Row, may_lead: bool) -> str:
    if row["headline"]:
        return "HEADLINE"
    if name := row["failed_check"]:
        return f"no: {_FAULTS.get(name, name.replace('_', ' '))}"
    return "yes" if may_lead else "to compare"


def methods_section(assessment: Assessment) -> Section:
    traits = {fit.model.method: traits_of(fit.model) for fit in assessment.fits}
    ranked = [method for method, own in traits.items() if own.rank is not None]
    # A status that should not be quoted is left out.
    states = ("b_over_b_msy", "f_over_f_msy") if assessment.status else ()
    rows = [
        {
            "Method": row["method"],
            "Curve": row["curve"].title(),
            "Variant": row["variant"],
            "Reliable": _standing(row, row["method"] in ranked),
            labelled("MSY", assessment.history.catch_unit): row["msy"],
            **{LABELS[name]: row[name] if row["reliable"] else None for name in states},
            "AICc": "-" if math.isnan(row["aicc"]) else f"{row['aicc']:.1f}",
        }
        for row in table_rows(assessment)
    ]
    notes = [
        "Equilibrium fits overstate MSY on a declining stock and process-error fits are imprecise: both are "
        "for comparison. AICc compares fits of one method only.",
        *(own.table_note for own in traits.values() if own.table_note),
    ]
    fitted_series = (outline_of(fit.model).series for fit in assessment.fits)
    lone = next((series[0] for series in fitted_series if len(series) == 1), None)
    if lone and len(abundance_of(assessment.history)) > 1:
        notes.append(f"The regressions use one catch rate: {lone.name}.")
    if assessment.headline:
        notes += dict.fromkeys(row["note"] for row in table_rows(assessment) if row["failed_check"] == "not fitted")
    return Section("The methods side by side", rows=rows, notes=notes)


def data_poor_sections(assessment: Assessment) -> list[Section]:
    unit, sections = assessment.history.catch_unit, []
    if options := table_rows(assessment, "dcac_options"):
        natural = dcac_mortality(assessment)
        rows = [
            {"Fall in biomass": percent(row["depletion_change"]), labelled("Sustainable yield", unit): row["dcac"]}
            for row in options
        ]
        text = (
            f"With M = {significant(natural)}, by how far the stock has fallen over "
            "these years, as a share of its unfished size."
        )
        sections.append(Section("Depletion-corrected average catch", [text], rows, dcac_notes(natural)))
    elif assessment.dcac:
        sections += dcac_sections(assessment.dcac)[:1]
    elif not assessment.headline:
        text = (
            f"The mean catch is {with_unit(float(assessment.history.catch.mean()), unit)}. "
            "It is sustainable only if the stock has not declined."
        )
        sections.append(Section("From the catches alone", [text]))
    return sections + (estimate_sections(assessment.estimate) if assessment.estimate else [])


def assessment_sections(assessment: Assessment) -> list[Section]:
    sections = verdict_sections(assessment)
    if table_rows(assessment):
        sections.append(methods_section(assessment))
    if assessment.cross_check:
        sections += cross_check_sections(assessment.cross_check)
    sections += data_poor_sections(assessment)
    if projection := assessment.projection:
        sections += [replace(section, notes=projection.assumptions[:3]) for section in projection_sections(projection)]
    if cautions := cautions_of(assessment):
        sections.append(Section("Cautions", notes=cautions))
    return sections

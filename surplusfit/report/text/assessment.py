"""How an assessment reads."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..._formatting import in_sentence, labelled, listed, percent, significant
from ..._results import Row, public_fields
from ...assessment.result import Assessment, cautions_of
from ...conventions import CONVENTIONS
from ...data.spans import known_span
from ...datapoor.dcac import dcac_notes
from ...messages.phrases import probability_words, with_unit
from ...models.estimates import STATES
from ...models.fit import Fit, status_chances, status_in_words, unit_in
from ...models.model import Model
from ...models.registry import DEFAULT_METHOD
from ...reference_points import LABELS
from .advice import projection_sections, scenario_sections
from .analyses import bound_notes, cross_check_sections, interval_text
from .datapoor import catch_only_sections, catch_only_sentence, dcac_sections, estimate_sections
from .fits import odds_of_status, prior_notes, prior_sections
from .reading import history_title
from .runs import comparison_sections, sensitivity_sections
from .section import Section
from .yields import further_point_sections, yield_sections

_KEY_QUANTITIES = ("msy", "b_over_b_msy", "f_over_f_msy", "b_msy", "f_msy", "effort_msy")
_CLOSE_CALL = 1 / 6  # from even odds
_RULES = {"ices": "ICES-style rule", "hockey-stick": "hockey-stick rule", "f-msy": "fishing at Fmsy"}
_REDUCED = "A fall of more than 60% leaves the stock below Bmsy, and that yield is reduced in proportion."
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
    "plausible_growth": "absurd growth",
    "evidence": "no evidence",
    "time_step": "too fast",
}


def as_chances(assessment: Assessment) -> bool:
    """Whether the status is given as probabilities alone."""
    return assessment.headline is not None and assessment.headline.estimates.evidence == "weak"


def assessment_title(assessment: Assessment) -> str:
    """The headline's years, where it reaches beyond the catches."""
    fitted = [assessment.headline.history] if assessment.headline else []
    return history_title(max([assessment.history, *fitted], key=len))


def _best_fit_name(fit: Fit) -> str:
    return "least-squares" if fit.model.method == DEFAULT_METHOD else fit.model.traits.title


def _disagreement(assessment: Assessment, fit: Fit) -> str:
    best, intervals = assessment.best_fit, assessment.uncertainty
    if best is None or best is fit:
        return ""
    if status_in_words(best) != status_in_words(fit):
        with_what = " with the likelier status" if as_chances(assessment) else ""
        if set(best.model.outline.left_out) - set(fit.model.outline.left_out):
            with_what += ", on fewer data" + (
                f" up to {best.status.year}" if best.status.year != fit.status.year else ""
            )
        return f" The {_best_fit_name(best)} fit disagrees{with_what}: {in_sentence(status_in_words(best))}."
    known = {**best.values, **best.estimates.status}
    rows = [row for row in intervals.rows if row["quantity"] in _KEY_QUANTITIES[:3]] if intervals else []
    if outside := [
        LABELS[row["quantity"]] for row in rows if not row["lower"] <= known[row["quantity"]] <= row["upper"]
    ]:
        return f" The {_best_fit_name(best)} fit has the same status, but disagrees on {listed(outside)}."
    return ""


def _close_call(fit: Fit) -> str:
    """For a posterior whose status is said in words, though the other side of a threshold is nearly as likely."""
    estimates, words = fit.estimates, CONVENTIONS[fit.model.convention]
    if estimates.posterior is None or estimates.evidence != "good":
        return ""
    events = zip(
        (f"that the stock is {words.low_biomass}", f"of {words.high_fishing}"),
        status_chances(fit.model, estimates.posterior),
        strict=True,
    )
    close = [
        f"the chance {event} is {probability_words(share)}" for event, share in events if abs(share - 0.5) < _CLOSE_CALL
    ]
    return f" It is a close call: {listed(close)}." if close else ""


def verdict(assessment: Assessment) -> str:
    if (fit := assessment.headline) and assessment.status:
        when, posterior = f" (end of {assessment.status.year})", fit.estimates.posterior
        words = f"{status_in_words(fit)}{when}."
        if posterior and as_chances(assessment):
            words = f"Weak evidence: {odds_of_status(fit, *status_chances(fit.model, posterior), when)}"
        return f"{words}{_close_call(fit)}{_disagreement(assessment, fit)}"
    if assessment.headline:
        return "This method gives an MSY, but no status and no advice."
    if any(fit.estimates.evidence == "none" for fit in assessment.fits):
        return "The data hold no evidence on the state of the stock, so there is no status and no advice."
    if assessment.history.abundance or assessment.fits:
        return "No fit is reliable enough to rest on, so there is no status and no advice."
    return "These are catches only, so there is no status and no advice."


def trust_sentence(assessment: Assessment) -> str:
    count = len(cautions_of(assessment))
    graded = assessment.headline and assessment.headline.estimates.evidence == "good"
    passed = ("The evidence on the status is good. " if graded else "") + "The fit passed every severe check"
    return (
        f"{passed}, with {count} caution{'s' * (count > 1)} to read." if count else f"{passed} and raised no caution."
    )


def advice_sentence(assessment: Assessment) -> str:
    if assessment.withheld:
        return f"No catch advice. {assessment.withheld}"
    if assessment.projection is None or assessment.advice is None:
        return ""
    history, rule = assessment.history, assessment.settings.get("rule", "ices")
    catch = (
        f"a catch of at most {with_unit(assessment.advice, history.catch_unit)}" if assessment.advice else "no catch"
    )
    how = _RULES.get(str(rule), "your rule") + (
        ", made cautious for weak evidence" if as_chances(assessment) and assessment.advice else ""
    )
    return (
        f"Advice for {assessment.projection.advice_year}: {catch} ({how}). "
        f"{last_catch_words(assessment.projection.fit)}."
    )


def last_catch_words(fit: Fit) -> str:
    history, known = fit.history, not np.isnan(fit.model.outline.history.catch[-1])
    verb = "was" if known else "is estimated at"
    return f"The catch in {history.years[-1]} {verb} {with_unit(history.catch[-1], history.catch_unit)}"


def risk_sentence(assessment: Assessment) -> str:
    scenarios = assessment.catch_scenarios
    if scenarios is None or not scenarios.advice:
        return ""
    row = next(row for row in scenarios.rows if row["scenario"] == scenarios.advised)
    return (
        f"With the advised catch, the chance of F above {_f_limit(scenarios.fit.model)} is "
        f"{probability_words(row['p_overfishing'])}, and "
        f"that of ending the year below {scenarios.limit:g} Bmsy is {probability_words(row['p_below_limit'])}."
    )


def thresholds(model: Model) -> tuple[str, str]:
    return _times(model.overfished_below, "Bmsy"), _f_limit(model)


def _times(share: float, point: str) -> str:
    return point if share == 1 else f"{share:g} {point}"


def _f_limit(model: Model) -> str:
    return _times(model.overfishing_above, "Fmsy")


def chances_sentence(assessment: Assessment) -> str:
    intervals = assessment.uncertainty
    if intervals is None or intervals.probability_overfished is None or intervals.probability_overfishing is None:
        return ""
    model = intervals.fit.model
    if as_chances(assessment):
        return f"The thresholds are {listed(thresholds(model))}."
    words = CONVENTIONS[model.convention]
    return (
        f"The chance that the stock is {words.low_biomass} (B below {_times(model.overfished_below, 'Bmsy')}) is "
        f"{probability_words(intervals.probability_overfished)}, and that of {words.high_fishing} (F above {_f_limit(model)}) is "
        f"{probability_words(intervals.probability_overfishing)}."
    )


def verdict_lines(assessment: Assessment) -> list[str]:
    sentences = (verdict, chances_sentence, advice_sentence, risk_sentence, trust_sentence)
    return [line for sentence in sentences if (line := sentence(assessment))]


def other_cautions(assessment: Assessment) -> list[str]:
    """Those that do not stand beside the verdict already."""
    return [caution for caution in cautions_of(assessment) if caution not in assessment.notes]


def key_rows(assessment: Assessment, fit: Fit) -> list[Row]:
    intervals, best = assessment.uncertainty, assessment.best_fit
    known = {**fit.values, **public_fields(fit.status)}
    rows: list[Row] = []
    for name in (name for name in _KEY_QUANTITIES if known.get(name) is not None):
        row = {"Quantity": LABELS[name], "Estimate": known[name]}
        if intervals:
            row[f"{intervals.level:.0%} interval"] = interval_text(intervals, name)
        if best and best is not fit:
            row[f"{_best_fit_name(best).capitalize()} fit"] = {**best.values, **best.estimates.status}.get(name)
        rows.append({**row, "Unit": unit_in(fit, name)})
    return rows


def verdict_notes(assessment: Assessment, fit: Fit) -> list[str]:
    """A posterior's priors have a section of their own."""
    return [*key_bound_notes(assessment), *assessment.notes, *([] if fit.estimates.posterior else prior_notes(fit))]


def key_bound_notes(assessment: Assessment) -> list[str]:
    return bound_notes(assessment.uncertainty, _KEY_QUANTITIES) if assessment.uncertainty else []


def catch_only_lines(assessment: Assessment) -> list[str]:
    found = [catch_only_sentence(result) for result in (assessment.catch_msy, assessment.db_sra) if result]
    return (
        [" ".join(["From the catches alone:", *found, "That is a long-term yield, and no catch advice."])]
        if found
        else []
    )


def verdict_sections(assessment: Assessment) -> list[Section]:
    title, fit = f"Verdict: {assessment_title(assessment)}", assessment.headline
    if fit is None:
        return [
            Section(
                title,
                [verdict(assessment), *catch_only_lines(assessment)],
                notes=[*assessment.problems, *assessment.notes],
            ),
            Section("What to try next", notes=assessment.next_steps),
        ]
    sections = [Section(title, verdict_lines(assessment), key_rows(assessment, fit), verdict_notes(assessment, fit))]
    return sections + settling_sections(assessment)


def settling_sections(assessment: Assessment) -> list[Section]:
    return [Section("What would settle it", notes=assessment.next_steps)] if assessment.next_steps else []


def _standing(row: Row, may_lead: bool) -> str:
    if row["headline"]:
        return "HEADLINE"
    if name := row["failed_check"]:
        return f"no: {_FAULTS.get(name, name.replace('_', ' '))}"
    return "yes" if may_lead else "to compare"


def methods_section(assessment: Assessment) -> Section:
    traits = {fit.model.method: fit.model.traits for fit in assessment.fits}
    ranked = [method for method, own in traits.items() if own.rank is not None]
    # A status that should not be quoted is left out.
    states = STATES if assessment.status else ()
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
        for row in assessment.rows
    ]
    notes = [
        "Equilibrium fits overstate MSY on a declining stock and process-error fits are imprecise: both are "
        "for comparison. AICc compares fits of one method only.",
        *(own.table_note for own in traits.values() if own.table_note),
    ]
    fitted_series = (fit.model.outline.series for fit in assessment.fits)
    lone = next((series[0] for series in fitted_series if len(series) == 1), None)
    if lone and len(assessment.history.abundance) > 1:
        notes.append(f"The regressions use one catch rate: {lone.name}.")
    if assessment.headline:
        notes += dict.fromkeys(row["note"] for row in assessment.rows if row["failed_check"] == "not fitted")
    headline = next((number for number, row in enumerate(assessment.rows) if row["headline"]), None)
    return Section("The methods side by side", rows=rows, notes=notes, marked=headline)


def data_poor_sections(assessment: Assessment) -> list[Section]:
    unit, of_catches = assessment.history.catch_unit, filter(None, (assessment.catch_msy, assessment.db_sra))
    sections = [section for result in of_catches for section in catch_only_sections(result)]
    if options := assessment.tables["dcac_options"]:
        natural = assessment.dcac_mortality
        rows = [
            {"Fall in biomass": percent(row["depletion_change"]), labelled("Sustainable yield", unit): row["dcac"]}
            for row in options
        ]
        text = (
            f"With M = {significant(natural)}, by how far the stock has fallen over "
            "these years, as a share of its unfished size."
        )
        sections.append(Section("Depletion-corrected average catch", [text], rows, [*dcac_notes(natural), _REDUCED]))
    elif assessment.dcac:
        sections += dcac_sections(assessment.dcac)[:1]
    elif not assessment.headline and not sections:
        text = (
            f"The mean catch is {with_unit(float(known_span(assessment.history).catch.mean()), unit)}. "
            "It is sustainable only if the stock has not declined."
        )
        sections.append(Section("From the catches alone", [text]))
    return sections + (estimate_sections(assessment.estimate) if assessment.estimate else [])


def assessment_sections(assessment: Assessment) -> list[Section]:
    sections = verdict_sections(assessment)
    if assessment.catch_scenarios:
        sections += [replace(section, notes=()) for section in scenario_sections(assessment.catch_scenarios)]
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
    if cautions := other_cautions(assessment):
        sections.append(Section("Cautions", notes=cautions))
    return sections

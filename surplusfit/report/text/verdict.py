"""The sentences of an assessment's verdict. A function gives empty text where its sentence does not apply."""

from __future__ import annotations

import numpy as np

from ...assessment.result import Assessment, cautions_of
from ...conventions import vocabulary_of
from ...messages import Message, meaning_of, message
from ...messages.phrases import probability_words, sentences, with_unit
from ...models.estimates import STATES
from ...models.fit import Fit, status_chances, status_in_words
from ...reference_points import LABELS
from .datapoor import catch_only_sentence
from .status import fishing_threshold, probabilities, small_probability_warning, thresholds

# A status is called uncertain where its probability is this near to a half: at odds of less than two to one.
_NEAR_EVEN_ODDS = 1 / 6
_COMPARED_QUANTITIES = ("msy", *STATES)
_RULES = {"ices": "verdict.ices_rule", "hockey-stick": "verdict.hockey_stick_rule", "f-msy": "verdict.f_msy_rule"}


def has_weak_evidence(assessment: Assessment) -> bool:
    """Say whether the base case grades its own evidence as weak, so that the status is given as probabilities."""
    return assessment.headline is not None and assessment.headline.estimates.evidence == "weak"


def verdict(assessment: Assessment) -> str:
    """Give the status, or the reason that there is none, with anything that qualifies it."""
    return sentences(*verdict_sentences(assessment))


def verdict_sentences(assessment: Assessment) -> list[str]:
    """Give the verdict's conclusion, and then each sentence that qualifies it."""
    fit = assessment.headline
    if fit is None or assessment.status is None:
        return [_why_no_status(assessment)]
    said = [*_status_sentences(fit), _disagreement(assessment, fit)]
    return [sentence for sentence in said if sentence]


def _why_no_status(assessment: Assessment) -> Message:
    if assessment.headline:
        return message("verdict.msy_only")
    if any(fit.estimates.evidence == "none" for fit in assessment.fits):
        return message("verdict.no_evidence")
    if assessment.history.abundance or assessment.fits:
        return message("verdict.no_reliable_fit")
    return message("verdict.catches_only")


def _status_sentences(fit: Fit) -> list[str]:
    posterior, year = fit.estimates.posterior, fit.status.year
    in_words = message("verdict.status", status=status_in_words(fit), year=year)
    if posterior is None:
        return [in_words]
    overfished, overfishing = status_chances(fit.model, posterior)
    if fit.estimates.evidence == "weak":
        key = vocabulary_of(fit.model.convention).verdict_on_weak_evidence
        as_probabilities = message(key, year=year, **probabilities(overfished, overfishing))
        return [as_probabilities, small_probability_warning(overfished, overfishing)]
    if fit.estimates.evidence == "good":
        return [in_words, _near_even_odds(fit, overfished, overfishing)]
    return [in_words]


def _near_even_odds(fit: Fit, overfished: float, overfishing: float) -> str:
    """Say where the other side of a threshold is nearly as probable as the side that the status names."""
    vocabulary = vocabulary_of(fit.model.convention)
    biomass_is_close = abs(overfished - 0.5) < _NEAR_EVEN_ODDS
    fishing_is_close = abs(overfishing - 0.5) < _NEAR_EVEN_ODDS
    if biomass_is_close and fishing_is_close:
        return message(vocabulary.close_on_both, **probabilities(overfished, overfishing))
    if biomass_is_close:
        return message(vocabulary.close_on_biomass, overfished=probability_words(overfished))
    if fishing_is_close:
        return message(vocabulary.close_on_fishing, overfishing=probability_words(overfishing))
    return ""


def _disagreement(assessment: Assessment, fit: Fit) -> str:
    """Say how the fit that stands beside the base case differs from it."""
    other = assessment.best_fit
    if other is None or other is fit:
        return ""
    if (other.status.overfished, other.status.overfishing) != (fit.status.overfished, fit.status.overfishing):
        return _other_status(fit, other, has_weak_evidence(assessment))
    estimates = {**other.values, **other.estimates.status}
    intervals = assessment.uncertainty.rows if assessment.uncertainty else ()
    outside = [
        LABELS[row["quantity"]]
        for row in intervals
        if row["quantity"] in _COMPARED_QUANTITIES and not row["lower"] <= estimates[row["quantity"]] <= row["upper"]
    ]
    if not outside:
        return ""
    return message("verdict.disagrees_on_quantities", method=other.model.traits.short_title, quantities=outside)


def _other_status(fit: Fit, other: Fit, is_weak: bool) -> Message:
    method, status = other.model.traits.short_title, status_in_words(other)
    unused_by_base_case = set(map(meaning_of, fit.model.outline.left_out))
    uses_fewer_data = any(meaning_of(part) not in unused_by_base_case for part in other.model.outline.left_out)
    if not uses_fewer_data:
        key = "verdict.disagrees_with_probable" if is_weak else "verdict.disagrees"
        return message(key, method=method, status=status)
    if other.status.year == fit.status.year:
        key = "verdict.disagrees_with_probable_on_fewer_data" if is_weak else "verdict.disagrees_on_fewer_data"
        return message(key, method=method, status=status)
    key = "verdict.disagrees_with_probable_up_to" if is_weak else "verdict.disagrees_up_to"
    return message(key, method=method, status=status, year=other.status.year)


def probabilities_sentence(assessment: Assessment) -> str:
    """Give the thresholds of the status, with their probabilities unless the verdict has given those."""
    intervals = assessment.uncertainty
    if intervals is None or intervals.probability_overfished is None or intervals.probability_overfishing is None:
        return ""
    model = intervals.fit.model
    if has_weak_evidence(assessment):
        return message("status.thresholds", **thresholds(model))
    in_words = probabilities(intervals.probability_overfished, intervals.probability_overfishing)
    return message(vocabulary_of(model.convention).probabilities, **thresholds(model), **in_words)


def advice_sentence(assessment: Assessment) -> str:
    """Give the advised catch beside the last catch, or the reason that advice is withheld."""
    if assessment.withheld:
        return message("verdict.no_advice", reason=assessment.withheld)
    projection, catch = assessment.projection, assessment.advice
    if projection is None or catch is None:
        return ""
    rule_name = str(assessment.settings.get("rule", "ices"))
    rule, year = message(_RULES.get(rule_name, "verdict.own_rule")), projection.advice_year
    if catch:
        key = "verdict.precautionary_advice" if has_weak_evidence(assessment) else "verdict.advice"
        advice = message(key, year=year, catch=with_unit(catch, assessment.history.catch_unit), rule=rule)
    else:
        advice = message("verdict.advice_of_no_catch", year=year, rule=rule)
    return sentences(advice, last_catch_words(projection.fit, "verdict.last_catch", "verdict.estimated_last_catch"))


def last_catch_words(fit: Fit, key_if_known: str, key_if_estimated: str) -> Message:
    """Give the last year and its catch, which the fit has estimated if the data lack it."""
    history = fit.history
    is_estimated = np.isnan(fit.model.outline.history.catch[-1])
    key = key_if_estimated if is_estimated else key_if_known
    return message(key, year=history.years[-1], catch=with_unit(history.catch[-1], history.catch_unit))


def risk_sentence(assessment: Assessment) -> str:
    """Give the risks of taking the advised catch."""
    scenarios = assessment.catch_scenarios
    if scenarios is None or not scenarios.advice:
        return ""
    advised = next(row for row in scenarios.rows if row["scenario"] == scenarios.advised)
    return message(
        "verdict.risk",
        fishing_threshold=fishing_threshold(scenarios.fit.model),
        overfishing=probability_words(advised["p_overfishing"]),
        limit=scenarios.limit,
        below_limit=probability_words(advised["p_below_limit"]),
    )


def diagnostics_sentence(assessment: Assessment) -> str:
    """Say what the diagnostics of the base case found, and whether its evidence is good."""
    count = len(cautions_of(assessment))
    diagnostics = message("verdict.warnings", count=count) if count else message("verdict.no_warnings")
    if assessment.headline and assessment.headline.estimates.evidence == "good":
        return sentences(message("verdict.good_evidence"), diagnostics)
    return diagnostics


def catch_only_lines(assessment: Assessment) -> list[str]:
    """Give the paragraph, if there is one, on the estimates of MSY from the catches alone."""
    estimates = [catch_only_sentence(result) for result in (assessment.catch_msy, assessment.db_sra) if result]
    return [message("verdict.from_catches_alone", estimates=estimates)] if estimates else []


def verdict_lines(assessment: Assessment) -> list[str]:
    """Give every paragraph of the verdict on a base case."""
    lines = [
        verdict(assessment),
        probabilities_sentence(assessment),
        advice_sentence(assessment),
        risk_sentence(assessment),
        diagnostics_sentence(assessment),
    ]
    return [line for line in lines if line]

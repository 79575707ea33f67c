"""The sentences of an assessment's verdict. A function gives empty text where its sentence does not apply."""

from __future__ import annotations

import numpy as np

from ...advice.cautions import is_precautionary, is_tentative
from ...advice.rules import ACCEPTED_RISK
from ...advice.scenarios import high_risk_warning, risk_words
from ...analysis.evidence import conflict_sentences
from ...assessment.result import Assessment, cautions_of, checks_of
from ...assessment.stand_in import why_standing_in
from ...conventions import vocabulary_of
from ...messages import Message, meaning_of, message
from ...messages.phrases import probability_words, sentences, with_unit
from ...models.bayesian.evidence import mostly_prior
from ...models.estimates import STATES
from ...models.fit import Fit, status_chances, status_in_words
from ...reference_points import LABELS
from .data_used import data_used
from .datapoor import catch_only_sentence
from .evidence import best_measurement_sentence
from .status import fishing_threshold, probabilities, small_probability_warning, thresholds

# A status is called uncertain where its probability is this near to a half: at odds of less than two to one.
_NEAR_EVEN_ODDS = 1 / 6
_COMPARED_QUANTITIES = ("msy", *STATES)
_RULES = {"ices": "verdict.ices_rule", "hockey-stick": "verdict.hockey_stick_rule", "f-msy": "verdict.f_msy_rule"}
# By the reason that the Bayesian fit failed.
_STAND_IN = {"convergence": "verdict.stands_in_not_converged", "not fitted": "verdict.stands_in_not_fitted"}
# By the check that failed.
_DOUBTS_OF_SCALE = {
    "catch_within_biomass": "verdict.catch_above_biomass",
    "reference_points_in_range": "verdict.far_outside_data",
}
_BORDERLINE = {"good": "verdict.borderline_good_evidence", "weak": "verdict.borderline_weak_evidence"}


def has_weak_evidence(assessment: Assessment) -> bool:
    """Say whether the base case is graded weak, so that the status is given as probabilities or as tentative."""
    return assessment.headline is not None and assessment.headline.estimates.evidence == "weak"


def verdict(assessment: Assessment) -> str:
    """Give the status, or the reason that there is none, with anything that qualifies it."""
    return sentences(*verdict_sentences(assessment))


def verdict_sentences(assessment: Assessment) -> list[str]:
    """Give the verdict's conclusion, and then each sentence that qualifies it."""
    fit = assessment.headline
    if fit is None or assessment.status is None:
        return [_why_no_status(assessment)]
    said = [
        *_status_sentences(fit),
        *conflict_sentences(fit),
        _stand_in(fit),
        _borderline(fit),
        _doubt(assessment, fit),
    ]
    said.append(_disagreement(assessment, fit))
    # After a conflict, the next step is to find its cause.
    if assessment.value_of_information and has_weak_evidence(assessment) and not conflict_sentences(fit):
        said.append(best_measurement_sentence(assessment.value_of_information))
    return [sentence for sentence in said if sentence]


def _why_no_status(assessment: Assessment) -> Message:
    if assessment.headline:
        return message("verdict.msy_only")
    if any(fit.estimates.evidence == "none" for fit in assessment.fits):
        return message("verdict.no_evidence")
    posteriors = [fit.estimates for fit in assessment.fits if fit.estimates.posterior]
    if any(fault.name == "convergence" for estimates in posteriors for fault in estimates.faults):
        return message("verdict.not_converged")
    if assessment.history.abundance or assessment.rows:
        return message("verdict.no_reliable_fit")
    return message("verdict.catches_only")


def _stand_in(fit: Fit) -> str:
    reason = why_standing_in(fit)
    if not reason:
        return ""
    return message(_STAND_IN.get(reason, "verdict.stands_in_unreliable"), method=fit.model.traits.title)


def _borderline(fit: Fit) -> str:
    key = _BORDERLINE.get(fit.estimates.evidence or "")
    return message(key) if key and fit.details.get("evidence_borderline") else ""


def _doubt(assessment: Assessment, fit: Fit) -> str:
    """Give the first reason, if there is one, not to take the status as it is stated."""
    failed = {check["name"] for check in checks_of(assessment) if not check["passed"]}
    if fit.estimates.posterior is None:
        return message("verdict.wide_intervals_of_fit") if "interval_width" in failed else ""
    for name, key in _DOUBTS_OF_SCALE.items():
        if name in failed:
            return message(key)
    if set(STATES) <= set(mostly_prior(fit.details.get("prior_and_posterior", ()))):
        return message("verdict.status_mostly_prior")
    if fit.estimates.evidence == "good" and "interval_width" in failed:
        return message("verdict.wide_intervals")
    return ""


def _status_sentences(fit: Fit) -> list[str]:
    posterior, year = fit.estimates.posterior, fit.status.year
    if is_tentative(fit):
        return [message("verdict.tentative_status", status=status_in_words(fit), year=year)]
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
    return message("verdict.disagrees_on_quantities", method=other.model.traits.title, quantities=outside)


def _other_status(fit: Fit, other: Fit, is_weak: bool) -> Message:
    method, status = other.model.traits.title, status_in_words(other)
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
    """Give the advised catch beside the last catch and any interim catch, or the reason that advice is withheld."""
    if assessment.withheld:
        return message("verdict.no_advice", reason=assessment.withheld)
    projection, catch = assessment.projection, assessment.advice
    if projection is None or catch is None:
        return ""
    rule_name = str(assessment.settings.get("rule", "ices"))
    rule, year = message(_RULES.get(rule_name, "verdict.own_rule")), projection.advice_year
    amount = with_unit(catch, assessment.history.catch_unit)
    if is_precautionary(projection.fit):
        key = "verdict.precautionary_advice" if catch else "verdict.precautionary_advice_of_no_catch"
    else:
        key = "verdict.advice" if catch else "verdict.advice_of_no_catch"
    advice = message(key, year=year, catch=amount, rule=rule)
    last_catch = last_catch_words(projection.fit, "verdict.last_catch", "verdict.estimated_last_catch")
    return sentences(advice, last_catch, interim_sentence(assessment))


def interim_sentence(assessment: Assessment) -> str:
    """State the catch that is assumed between the data and the advice year, if the user gave one."""
    scenarios = assessment.catch_scenarios
    return scenarios.interim if scenarios and assessment.settings.get("interim_catch") is not None else ""


def last_catch_words(fit: Fit, key_if_known: str, key_if_estimated: str) -> Message:
    """Give the last year and its catch, which the fit has estimated if the data lack it."""
    history = fit.history
    is_estimated = np.isnan(fit.model.outline.history.catch[-1])
    key = key_if_estimated if is_estimated else key_if_known
    return message(key, year=history.years[-1], catch=with_unit(history.catch[-1], history.catch_unit))


def risk_sentence(assessment: Assessment) -> str:
    """Give the risks of taking the advised catch."""
    scenarios = assessment.catch_scenarios
    advised = scenarios.advised_row if scenarios else None
    if scenarios is None or advised is None or not scenarios.advice:
        return high_risk_sentence(assessment)
    return message(
        "verdict.high_risk" if high_risk_sentence(assessment) else "verdict.risk",
        fishing_threshold=fishing_threshold(scenarios.fit.model),
        overfishing=probability_words(advised["p_overfishing"]),
        limit=scenarios.limit,
        below_limit=risk_words(advised["p_below_limit"]),
        accepted=ACCEPTED_RISK,
    )


def high_risk_sentence(assessment: Assessment) -> str:
    """Give only the risk of being below the limit, and only where it is more than is usually accepted."""
    scenarios = assessment.catch_scenarios
    advised = scenarios.advised_row if scenarios else None
    return high_risk_warning(advised, scenarios.limit) if scenarios and advised else ""


def model_sentences(assessment: Assessment, fit: Fit) -> str:
    """Name the model and any priors that are not today's, and say what its diagnostics found."""
    model = message("verdict.model", model=fit.label)
    return sentences(
        model, fit.model.outline.priors_note, _grade_sentence(assessment, fit), _diagnostics(assessment, fit)
    )


def _grade_sentence(assessment: Assessment, fit: Fit) -> str:
    """Give the grade of the evidence, unless the verdict has given it."""
    if is_tentative(fit):
        return message("verdict.stand_in_weak_evidence")
    is_plainly_good = fit.estimates.evidence == "good" and not (_borderline(fit) or _doubt(assessment, fit))
    return message("verdict.good_evidence") if is_plainly_good else ""


def _diagnostics(assessment: Assessment, fit: Fit) -> Message:
    count = len(cautions_of(assessment))
    if why_standing_in(fit):  # a critical diagnostic did fail, though not one of this fit
        return message("verdict.stand_in_warnings", count=count)
    return message("verdict.warnings", count=count) if count else message("verdict.no_warnings")


def catch_only_lines(assessment: Assessment) -> list[str]:
    """Give the paragraph, if there is one, on the estimates of MSY from the catches alone."""
    estimates = [catch_only_sentence(result) for result in (assessment.catch_msy, assessment.db_sra) if result]
    return [message("verdict.from_catches_alone", estimates=estimates)] if estimates else []


def verdict_lines(assessment: Assessment, fit: Fit) -> list[str]:
    """Give every paragraph of the verdict on a base case."""
    lines = [
        verdict(assessment),
        probabilities_sentence(assessment),
        advice_sentence(assessment),
        risk_sentence(assessment),
        model_sentences(assessment, fit),
        data_used(assessment),
    ]
    return [line for line in lines if line]

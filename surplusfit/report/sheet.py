"""The report's first page: the advice sheet."""

from __future__ import annotations

from dataclasses import replace

from ..advice.cautions import is_precautionary, is_tentative
from ..advice.rules import RULES, describe_rule, rule_from
from ..assessment.result import Assessment
from ..conventions import CONVENTIONS, tone_of
from ..messages import Message, key_of, message
from ..messages.languages import ENGLISH
from ..messages.phrases import probability_words, sentences, sentences_in, with_unit
from ..messages.spelling import Spelling, spelt_as
from ..models.fit import Fit, status_chances
from ..reference_points import LABELS
from .sheet_parts import Card, Sheet, Sign, in_language
from .text.advice import scenario_sections
from .text.analyses import interval_text
from .text.assessment import key_bound_notes, next_steps_section, uncertainty_sections
from .text.brief import cross_check_line, data_poor_lines, main_warnings
from .text.data_used import data_used
from .text.runs import agreement_sentence, robustness_sentence
from .text.section import Section
from .text.verdict import (
    advice_sentence,
    catch_only_lines,
    has_weak_evidence,
    interim_sentence,
    last_catch_words,
    model_sentences,
    probabilities_sentence,
    risk_sentence,
    verdict,
)

_EVIDENCE = {"good": "sheet.good_evidence", "weak": "sheet.weak_evidence", "none": "sheet.no_evidence"}
_IN_THE_HEADING = ("verdict.good_evidence", "verdict.stand_in_weak_evidence")


_YES, _NO, _UNSURE = Sign("✓", "yes"), Sign("✗", "no"), Sign("?", "unsure")


def sheet_of(assessment: Assessment) -> Sheet:
    """Gather all that the advice sheet shows, apart from its figures. It is for managers, and names no flags."""
    with spelt_as(Spelling.WORDS):
        return in_language(_sheet_of(assessment), ENGLISH)


def _sheet_of(assessment: Assessment) -> Sheet:
    fit = assessment.headline
    if fit is None:
        lines = [
            verdict(assessment),
            *catch_only_lines(assessment),
            *data_poor_lines(assessment),
            data_used(assessment),
        ]
        problems = Section(_evidence_heading(assessment), notes=[*assessment.problems, *assessment.notes])
        return Sheet("", lines, _unknown_status_cards(), [problems, next_steps_section(assessment)])
    advice = sentences(advice_sentence(assessment), risk_sentence(assessment))
    lines = [line for line in (verdict(assessment), probabilities_sentence(assessment), advice) if line]
    lines.append(data_used(assessment))
    evidence = _evidence_section(assessment, fit)
    if assessment.catch_scenarios:
        (scenarios,) = scenario_sections(assessment.catch_scenarios)
        interim = "" if interim_sentence(assessment) else assessment.catch_scenarios.interim  # or the verdict has it
        sections = [replace(scenarios, text=[sentences(_rule_in_brief(assessment, fit), interim)], notes=()), evidence]
    else:
        sections = [evidence, *uncertainty_sections(assessment)]
    return Sheet(_tone(assessment, fit), lines, _cards(assessment, fit), sections)


def _rule_in_brief(assessment: Assessment, fit: Fit) -> str:
    """Say how the rule sets F. The chapter on methods says how the catch follows from that."""
    rule = rule_from(assessment.settings.get("rule", "ices"))
    uncertainty = ""
    if is_precautionary(fit) or rule == RULES["ices"]:
        uncertainty = message("sheet.allows_for_uncertainty")
    elif rule.percentile != 50:  # the user chose it
        uncertainty = message("sheet.at_percentile", percentile=rule.percentile)
    return sentences(message("sheet.rule", rule=describe_rule(rule)), uncertainty)


def _tone(assessment: Assessment, fit: Fit) -> str:
    status = assessment.status
    if status is None or has_weak_evidence(assessment):  # a colour would claim what the words do not
        return ""
    return tone_of(bool(status.overfished), bool(status.overfishing), fit.model.convention)


def _evidence_heading(assessment: Assessment) -> Message:
    return message(_EVIDENCE[assessment.evidence])


def _evidence_section(assessment: Assessment, fit: Fit) -> Section:
    of_model = [line for line in sentences_in(model_sentences(assessment, fit)) if key_of(line) not in _IN_THE_HEADING]
    findings = [*of_model, cross_check_line(assessment)]
    if assessment.comparison:
        findings.append(agreement_sentence(assessment.comparison))
    if assessment.sensitivity:
        findings.append(robustness_sentence(assessment.sensitivity) or assessment.sensitivity.explanation)
    notes = [*key_bound_notes(assessment), *main_warnings(assessment)]
    return Section(_evidence_heading(assessment), [sentences(*findings)], notes=notes)


def _cards(assessment: Assessment, fit: Fit) -> list[Card]:
    unit = assessment.history.catch_unit
    cards = _status_cards(assessment, fit) if assessment.status else _unknown_status_cards()
    cards.append(Card(LABELS["msy"], with_unit(fit.values["msy"], unit), [_interval(assessment, "msy")]))
    projection, catch = assessment.projection, assessment.advice
    if projection and catch is not None:
        advice = message("sheet.at_most", catch=with_unit(catch, unit)) if catch else message("sheet.no_catch")
        last_catch = last_catch_words(fit, "sheet.last_catch", "sheet.estimated_last_catch")
        cards.append(Card(message("sheet.advice", year=projection.advice_year), advice, [last_catch]))
    return cards


def _interval(assessment: Assessment, quantity: str) -> str:
    intervals = assessment.uncertainty
    if intervals is None:
        return ""
    return message("sheet.interval", level=intervals.level, limits=interval_text(intervals, quantity))


def _unknown_card(label: str) -> Card:
    return Card(label, message("sheet.unknown_status"), sign=_UNSURE)


def _unknown_status_cards() -> list[Card]:
    return [_unknown_card(message("sheet.stock_size")), _unknown_card(message("sheet.fishing_pressure"))]


def _status_cards(assessment: Assessment, fit: Fit) -> list[Card]:
    convention, status, posterior = CONVENTIONS[fit.model.convention], fit.status, fit.estimates.posterior
    biomass_label = message("sheet.stock_size_in_year", year=status.year)
    fishing_label = message("sheet.fishing_pressure_in_year", year=status.year)

    def details(quantity: str) -> list[str]:
        estimate = message("sheet.quantity", name=LABELS[quantity], value=fit.estimates.status[quantity])
        return [estimate, _interval(assessment, quantity)]

    def as_probability(label: str, quantity: str, probability: float, caption_key: str) -> Card:
        value = message("sheet.probability", probability=probability_words(probability))
        return Card(label, value, [message(caption_key), *details(quantity)], _UNSURE)

    def in_words(label: str, quantity: str, is_bad: bool | None, keys: tuple[str, str]) -> Card:
        if is_bad is None:
            return _unknown_card(label)
        if is_tentative(fit):
            return Card(label, message(keys[is_bad]), [message("sheet.tentative"), *details(quantity)], _UNSURE)
        return Card(label, message(keys[is_bad]), details(quantity), _NO if is_bad else _YES)

    if posterior and has_weak_evidence(assessment):
        overfished, overfishing = status_chances(fit.model, posterior)
        vocabulary = convention.vocabulary
        return [
            as_probability(biomass_label, "b_over_b_msy", overfished, vocabulary.biomass_probability_caption),
            as_probability(fishing_label, "f_over_f_msy", overfishing, vocabulary.fishing_probability_caption),
        ]
    return [
        in_words(biomass_label, "b_over_b_msy", status.overfished, convention.biomass),
        in_words(fishing_label, "f_over_f_msy", status.overfishing, convention.fishing),
    ]

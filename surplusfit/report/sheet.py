"""The report's first page: the advice sheet."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from .. import plots
from .._formatting import capitalised, significant
from ..assessment.result import Assessment
from ..conventions import CONVENTIONS, tone_of
from ..messages.phrases import probability_words, with_unit
from ..models.estimates import STATES
from ..models.fit import Fit, status_chances
from ..reference_points import LABELS
from .drawing import Drawings
from .plots.canvas import axes
from .text.advice import scenario_sections
from .text.analyses import interval_text
from .text.assessment import (
    advice_sentence,
    as_chances,
    catch_only_lines,
    chances_sentence,
    key_bound_notes,
    last_catch_words,
    risk_sentence,
    settling_sections,
    trust_sentence,
)
from .text.brief import cross_check_line, data_poor_lines, main_cautions
from .text.runs import dissent, firmness
from .text.section import Section

_PANEL = (4.8, 1.5)  # inches, so that four leave room for the rest on one A4 page
_METER = {"good": "●●●", "weak": "●○○", "none": "○○○"}


class Sign(NamedTuple):
    symbol: str
    kind: str  # the class that colours it


_YES, _NO, _UNSURE = Sign("✓", "yes"), Sign("✗", "no"), Sign("?", "unsure")


class Card(NamedTuple):
    label: str
    value: str
    details: Sequence[str] = ()
    sign: Sign | None = None


class Sheet(NamedTuple):
    """``tone`` is the class that colours the verdict."""

    tone: str
    verdict: Sequence[str]
    cards: Sequence[Card]
    sections: Sequence[Section]


def sheet_of(assessment: Assessment) -> Sheet:
    fit, status = assessment.headline, assessment.status
    cards = list(_status_cards(assessment, fit) if fit and status else _unknown_cards())
    evidence = f"Strength of the evidence: {assessment.evidence} {_METER[assessment.evidence]}"
    if fit is None:
        lines = [assessment.verdict, *catch_only_lines(assessment), *data_poor_lines(assessment)]
        lacking = Section(evidence, notes=[*assessment.problems, *assessment.notes])
        return Sheet("", lines, cards, [lacking, Section("What to try next", notes=assessment.next_steps)])
    unit = assessment.history.catch_unit
    cards.append(Card("MSY", with_unit(fit.values["msy"], unit), [_interval(assessment, "msy")]))
    if assessment.projection and assessment.advice is not None:
        advice = f"At most {with_unit(assessment.advice, unit)}" if assessment.advice else "No catch"
        cards.append(Card(f"Advice for {assessment.projection.advice_year}", advice, [last_catch_words(fit)]))
    tone = ""  # on weak evidence a colour would claim what the words do not
    if status and not as_chances(assessment):
        tone = tone_of(bool(status.overfished), bool(status.overfishing), fit.model.convention)
    advice = f"{advice_sentence(assessment)} {risk_sentence(assessment)}".strip()
    lines = [line for line in (assessment.verdict, chances_sentence(assessment), advice) if line]
    scenarios = scenario_sections(assessment.catch_scenarios) if assessment.catch_scenarios else []
    findings = [f"Model: {fit.label}.", trust_sentence(assessment), cross_check_line(assessment)]
    if assessment.comparison:
        findings.append(dissent(assessment.comparison))
    if runs := assessment.sensitivity:
        findings.append(firmness(runs) or runs.explanation)
    trust = Section(
        evidence, [" ".join(filter(None, findings))], notes=[*key_bound_notes(assessment), *main_cautions(assessment)]
    )
    steps = [] if scenarios else settling_sections(assessment)
    return Sheet(tone, lines, cards, [*(replace(section, notes=()) for section in scenarios), trust, *steps])


def _interval(assessment: Assessment, quantity: str) -> str:
    intervals = assessment.uncertainty
    return f"{intervals.level:.0%}: {interval_text(intervals, quantity)}" if intervals else ""


def _unknown_cards() -> Iterator[Card]:
    return (Card(label, "Unknown", sign=_UNSURE) for label in ("Stock size", "Fishing pressure"))


def _status_cards(assessment: Assessment, fit: Fit) -> Iterator[Card]:
    words, status, estimates = CONVENTIONS[fit.model.convention], fit.status, fit.estimates
    sides = (
        (f"Stock size, end of {status.year}", status.overfished, words.biomass, f"that it is {words.low_biomass}"),
        (f"Fishing pressure in {status.year}", status.overfishing, words.fishing, f"of {words.high_fishing}"),
    )
    for number, (label, bad, phrases, event) in enumerate(sides):
        name = STATES[number]
        if bad is None:
            yield Card(label, "Unknown", sign=_UNSURE)
            continue
        detail = [f"{LABELS[name]} {significant(estimates.status[name])}", _interval(assessment, name)]
        if estimates.posterior and as_chances(assessment):
            odds = probability_words(status_chances(fit.model, estimates.posterior)[number])
            yield Card(label, f"{capitalised(odds)} chance", [event, *detail], _UNSURE)
        else:
            yield Card(label, capitalised(phrases[bad]), detail, _NO if bad else _YES)


def _as_panel(plot: Callable[..., Axes], result: Any, **options: str) -> Callable[[], Axes]:
    return lambda: plot(result, axes(None, *_PANEL), **options)


def panels_of(assessment: Assessment) -> Drawings:
    """Catch, index, B/Bmsy and F/Fmsy, as far as they are known."""
    fit, history = assessment.headline, assessment.history
    panels = {"catch": _as_panel(plots.catches, history)}
    if fit:
        panels["index_fit"] = _as_panel(plots.index_fit, fit)
    elif history.abundance:
        panels["indices"] = _as_panel(plots.indices, history)
    elif assessment.catch_msy:
        panels["catch_msy"] = _as_panel(plots.catch_only, assessment.catch_msy)
    if assessment.status:
        panels |= {name: _as_panel(plots.trajectory, assessment.uncertainty or fit, quantity=name) for name in STATES}
    return panels

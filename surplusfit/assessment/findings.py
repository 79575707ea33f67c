"""What an assessment finds by setting its fits side by side: why one is the base case, and which disagree."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from ..messages import meaning_of, message
from ..messages.phrases import span
from ..models.common_sense import BESIDE_THE_VERDICT
from ..models.fit import Fit, status_in_words
from .candidates import Candidate
from .ranking import aicc_or_worst, contenders

_OTHER_MSY = 0.2  # Our own limit, in logs: two fits whose MSY is further apart than this disagree.
_CLEARLY_BETTER = 4.0  # The usual difference in AICc from which the worse model has much less support.
_MOST_PROBLEMS = 3


def base_case_notes(headline: Fit, best: Fit | None, found: Sequence[Candidate], was_asked_for: bool) -> list[str]:
    """Say why this fit is the base case, and what the others say of it."""
    if headline is best:
        notes = list(_on_best_fit_as_base_case(best, found, was_asked_for))
    else:
        notes = list(_on_posterior_as_base_case(headline, best, found))
    notes += _rivals(headline, best, found)
    unreliable = [one.fit for one in found if one.fit and one.method == headline.model.method and not one.reliable]
    better = [fit for fit in unreliable if aicc_or_worst(fit) < aicc_or_worst(headline) - _CLEARLY_BETTER]
    if better:
        notes.append(message("assessment.unreliable_fit_is_better", label=min(better, key=aicc_or_worst).label))
    failed = [check for check in headline.estimates.checks if not check.passed]
    notes += [check.advice for check in failed if check.name in BESIDE_THE_VERDICT]
    if caution := headline.model.traits.headline_caution:
        notes.append(caution)
    return notes


def _on_best_fit_as_base_case(best: Fit, found: Sequence[Candidate], was_asked_for: bool) -> Iterator[str]:
    yield message("assessment.base_case_is_best_fit", label=best.label, reason=_reason(best, found, was_asked_for))
    yield from _peers(best, found)
    for candidate in found:
        if candidate.traits.has_posterior:
            _, reason = first_fault(candidate)
            yield message("assessment.cannot_be_base_case", method=candidate.traits.title, reason=reason)


def _on_posterior_as_base_case(headline: Fit, best: Fit | None, found: Sequence[Candidate]) -> Iterator[str]:
    yield message("assessment.base_case_is_posterior", label=headline.label)
    if best is None:
        if any(candidate.may_be_best_fit for candidate in found):
            yield message("assessment.nothing_beside")
        return
    yield message("assessment.beside", label=best.label, reason=_reason(best, found, was_asked_for=False))
    if best.status.year != headline.status.year:
        yield message("assessment.beside_ends_earlier", year=best.status.year)
    if meaning_of(best.model.outline.left_out) != meaning_of(headline.model.outline.left_out):
        yield from (check.advice for check in best.estimates.checks if check.name == "all_data_used")


def _reason(best: Fit, found: Sequence[Candidate], was_asked_for: bool) -> str:
    """Say why this is the best fit."""
    method, count = best.model.traits.title, len(contenders(found))
    if count == 1:
        key = "assessment.only_fit_asked_for" if was_asked_for else "assessment.only_fit"
    elif best.aicc is None:
        key = "assessment.simplest_fit_asked_for" if was_asked_for else "assessment.simplest_fit"
    else:
        key = "assessment.lowest_aicc_asked_for" if was_asked_for else "assessment.lowest_aicc"
    reason = message(key, method=method, count=count)
    own_rank = best.model.traits.rank or 0
    passed_over = dict.fromkeys(one.traits.title for one in found if one.may_be_best_fit and one.rank < own_rank)
    return message("assessment.passed_over", methods=passed_over, reason=reason) if passed_over else reason


def _sides(fit: Fit) -> tuple[bool | None, bool | None]:
    return fit.status.overfished, fit.status.overfishing


def _reliable_fits(found: Sequence[Candidate]) -> list[Fit]:
    return [candidate.fit for candidate in found if candidate.fit and candidate.reliable]


def _peers(headline: Fit, found: Sequence[Candidate]) -> Iterator[str]:
    """Give the spread of the other reliable least-squares fits."""
    peers = [fit for fit in _reliable_fits(found) if fit.model.traits.least_squares and fit is not headline]
    if not peers:
        return
    yields = [fit.values["msy"] for fit in peers]
    sizes = [fit.status.b_over_b_msy or 0.0 for fit in peers]
    yield message(
        "assessment.other_fits",
        method=peers[0].model.traits.title,
        msy=span(min(yields), max(yields)),
        b_over_b_msy=span(min(sizes), max(sizes)),
    )
    dissenting = [fit for fit in peers if _sides(fit) != _sides(headline)]
    if dissenting and headline.status.overfished is not None:
        yield message("assessment.fits_disagree", label=dissenting[0].label, status=status_in_words(dissenting[0]))


def _rivals(headline: Fit, best: Fit | None, found: Sequence[Candidate]) -> Iterator[str]:
    """Name each other method that could have been the base case, where its fit on the nearest curve disagrees."""
    shown = (headline.model.method, (best or headline).model.method)
    by_method: dict[str, list[Fit]] = {}
    for fit in _reliable_fits(found):
        traits = fit.model.traits
        is_rival = traits.rank is not None and not traits.least_squares and fit.model.method not in shown
        if is_rival and fit.status.year == headline.status.year:
            by_method.setdefault(fit.model.method, []).append(fit)
    for fits in by_method.values():
        rival = min(fits, key=lambda fit: (fit.model.curve != headline.model.curve, aicc_or_worst(fit)))
        about = {
            "method": rival.model.traits.title,
            "curve": rival.model.curve.title(),
            "msy": rival.values["msy"],
            "b_over_b_msy": rival.status.b_over_b_msy,
            "f_over_f_msy": rival.status.f_over_f_msy,
        }
        if _sides(rival) != _sides(headline):
            yield message("assessment.rival_status", status=status_in_words(rival), **about)
        elif headline is best and abs(math.log(rival.values["msy"] / headline.values["msy"])) > _OTHER_MSY:
            yield message("assessment.rival_msy", **about)


def first_fault(candidate: Candidate) -> tuple[str, str]:
    """Give the name and the advice of what makes a candidate unreliable. Both are empty where nothing does."""
    if candidate.fit is None:
        return "not fitted", candidate.error
    faults = candidate.fit.estimates.faults
    return (faults[0].name, faults[0].advice) if faults else ("", "")


def problems(found: Sequence[Candidate]) -> list[str]:
    """Give the commonest faults of the first method that could have been the base case."""
    allowed = [candidate for candidate in found if candidate.may_be_base_case]
    if not allowed:
        return [message("assessment.no_abundance")]
    of_first_method = [candidate for candidate in allowed if candidate.method == allowed[0].method]
    by_check: dict[str, list[str]] = {}
    # The advice of a curve with a fixed shape is the plainer one, so it comes first.
    for candidate in sorted(of_first_method, key=lambda one: one.curve == "pella-tomlinson"):
        name, advice = first_fault(candidate)
        by_check.setdefault(name, []).append(advice)
    commonest = sorted(by_check.values(), key=len, reverse=True)[:_MOST_PROBLEMS]
    if len(of_first_method) == 1:
        return commonest[0]
    return [
        message("assessment.common_fault", fault=faults[0], count=len(faults), fits=len(of_first_method))
        for faults in commonest
    ]

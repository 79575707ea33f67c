"""What an assessment finds by setting its fits side by side: why one leads, who dissents, and what is lacking."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from .._formatting import listed, significant, span
from ..history import History, abundance_of
from ..models.fit import Fit, estimates_of, values_of
from ..models.model import traits_of
from ..models.registry import DEFAULT_METHOD
from ..reference_points import status_words
from .candidates import Candidate, contenders, score
from .options import ModelChoice

_OTHER_MSY = 0.2  # in logs: further apart than this, two fits disagree
_CLEARLY_BETTER = 4.0  # in AICc


def headline_notes(headline: Fit, found: Sequence[Candidate], asked: bool) -> list[str]:
    """Why this fit leads, and what the others say of it."""
    notes = [_reason(headline, found, asked), *_peers(headline, found), *_rivals(headline, found)]
    unreliable = [c.fit for c in found if c.fit and c.method == headline.model.method and not c.reliable]
    if better := [fit for fit in unreliable if score(fit) < score(headline) - _CLEARLY_BETTER]:
        notes.append(
            f'An unreliable fit, "{min(better, key=score).label}", follows the data clearly better. The headline\'s '
            "precision comes partly from its assumptions, so its intervals are too narrow."
        )
    if caution := traits_of(headline.model).headline_caution:
        notes.append(caution)
    return notes


def _reason(headline: Fit, found: Sequence[Candidate], asked: bool) -> str:
    traits, count = traits_of(headline.model), len(contenders(found))
    if asked:
        fit, fits = "fit that you asked for", "fits that you asked for"
    else:
        fit, fits = f"{traits.title} fit", f"{traits.title} fits"
    if count == 1:
        why = f"it is the only reliable {fit}"
    elif headline.aicc is None:
        why = f"it is the simplest of the {count} reliable {fits}"
    else:
        why = f"it has the lowest AICc of the {count} reliable {fits}"
    passed_over = dict.fromkeys(c.traits.title for c in found if c.eligible and c.rank < (traits.rank or 0))
    if passed_over:
        why = f"no {' or '.join(passed_over)} fit is reliable, and {why}"
    return f'The headline is the fit "{headline.label}": {why}.'


def _verdict(fit: Fit) -> tuple[bool | None, bool | None]:
    return fit.status.overfished, fit.status.overfishing


def _peers(headline: Fit, found: Sequence[Candidate]) -> Iterator[str]:
    """The spread of the default method's other reliable fits."""
    peers = [c.fit for c in found if c.fit and c.reliable and c.method == DEFAULT_METHOD and c.fit is not headline]
    if not peers:
        return
    sizes = [values_of(fit)["msy"] for fit in peers]
    states = [fit.status.b_over_b_msy or 0.0 for fit in peers]
    yield (
        f"The other reliable {traits_of(peers[0].model).title} fits give MSY {span(min(sizes), max(sizes))} "
        f"and B/Bmsy {span(min(states), max(states))}."
    )
    dissent = [fit for fit in peers if _verdict(fit) != _verdict(headline)]
    if dissent and headline.status.overfished is not None:
        words = status_words(dissent[0].status).lower()
        yield f'The reliable fits disagree on status: "{dissent[0].label}" says {words}.'


def _rivals(headline: Fit, found: Sequence[Candidate]) -> Iterator[str]:
    """Each other method that could have led, where its fit on the nearest curve tells another story."""
    by_method: dict[str, list[Fit]] = {}
    for c in found:
        if (
            c.fit
            and c.reliable
            and c.traits.rank is not None
            and c.method not in (DEFAULT_METHOD, headline.model.method)
        ):
            by_method.setdefault(c.method, []).append(c.fit)
    for fits in by_method.values():
        rival = min(fits, key=lambda fit: (fit.model.curve != headline.model.curve, score(fit)))
        msy, status = values_of(rival)["msy"], rival.status
        if _verdict(rival) != _verdict(headline) or abs(math.log(msy / values_of(headline)["msy"])) > _OTHER_MSY:
            yield (
                f"The {traits_of(rival.model).title} fit ({rival.model.curve.title()}) disagrees with the headline: "
                f"{status_words(status).lower()}, with MSY {significant(msy)}, "
                f"B/Bmsy {significant(status.b_over_b_msy)} and F/Fmsy {significant(status.f_over_f_msy)}."
            )


def first_fault(candidate: Candidate) -> tuple[str, str]:
    """The name and the advice of what makes a candidate unreliable; both empty where nothing does."""
    if candidate.fit is None:
        return "not fitted", candidate.error
    faults = estimates_of(candidate.fit).faults
    return (faults[0].name, faults[0].advice) if faults else ("", "")


def problems(found: Sequence[Candidate]) -> list[str]:
    """The commonest faults of the fits that could have been the headline."""
    eligible = [candidate for candidate in found if candidate.eligible]
    if not eligible:
        return ["There is no effort, index or biomass series, and catches alone cannot show the state of a stock."]
    first = [candidate for candidate in eligible if candidate.method == eligible[0].method]
    faults: dict[str, list[str]] = {}
    for candidate in sorted(first, key=lambda c: c.curve == "pella-tomlinson"):
        name, advice = first_fault(candidate)
        faults.setdefault(name, []).append(advice)
    commonest = sorted(faults.values(), key=len, reverse=True)[:3]
    if len(first) == 1:
        return commonest[0]
    return [f"{advices[0]} ({len(advices)} of {len(first)} fits)" for advices in commonest]


def ways_to_a_fit(history: History, found: Sequence[Candidate], choice: ModelChoice) -> Iterator[str]:
    options = choice.options
    if abundance_of(history):
        if sound := [c for c in found if c.reliable and not c.eligible and c.method == DEFAULT_METHOD]:
            yield f"Let assess choose the method and curve: another {sound[0].traits.title} fit is reliable."
        if "resilience" not in options and "r" not in options.get("priors", ()):
            yield "Give a prior on r from the species' biology: --resilience high, medium, low or very-low."
        if "initial_depletion" not in options:
            yield f"Say how fished the stock was in {history.years[0]}: --initial-depletion, as a share of K."
        yield "Add years, above all ones in which fishing eased and the index rose."
    else:
        yield "Add effort or an abundance index, for a fitted model and a status."
    yield from dict.fromkeys(candidate.traits.next_step for candidate in found if candidate.traits.next_step)


def unused_options(history: History, choice: ModelChoice) -> list[str]:
    if abundance_of(history) or not choice.options:
        return []
    names = listed([name.replace("_", " ") for name in choice.options])
    return [f"With no index there is no fit, so {names} had no effect."]

"""What an assessment finds by setting its fits side by side: why one leads, who dissents, and what is lacking."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from .._formatting import in_sentence, listed, significant
from .._results import Row, public_fields
from ..conventions import STATUS_OPTIONS
from ..data.history import History
from ..messages.phrases import no_effect, span
from ..models.common_sense import BESIDE_THE_VERDICT
from ..models.fit import Fit, status_in_words
from ..models.priors import GROWTH
from ..models.registry import DEFAULT_METHOD, options_of
from .candidates import Candidate, contenders, score
from .catch_only import USED_PRIORS
from .options import DataPoorInputs, ModelChoice, Options
from .result import Assessment

# How the notes begin that only say which fit stands where.
CHOICE_OF_FITS = ("The headline is the fit ", "Beside it stands ")
_OTHER_MSY = 0.2  # in logs: further apart than this, two fits disagree
_CLEARLY_BETTER = 4.0  # in AICc


def headline_notes(headline: Fit, best: Fit | None, found: Sequence[Candidate], asked: bool) -> list[str]:
    """Why this fit leads, and what the others say of it."""
    if headline is best:
        notes = [f'The headline is the fit "{best.label}": {_reason(best, found, asked)}.', *_peers(best, found)]
        notes += [f"The {c.traits.title} fit cannot lead. {first_fault(c)[1]}" for c in found if c.traits.has_posterior]
    else:
        notes = [f'The headline is the fit "{headline.label}", which allows for noise in growth and in the index.']
        if best:
            notes.append(f'Beside it stands "{best.label}": {_reason(best, found, False)}.')
            if best.status.year != headline.status.year:
                notes.append(f"Its status is that at the end of {best.status.year}.")
            fewer = best.model.outline.left_out != headline.model.outline.left_out
            notes += [c.advice for c in best.estimates.checks if c.name == "all_data_used" and fewer]
        elif any(candidate.beside for candidate in found):
            notes.append("No least-squares fit is reliable enough to stand beside it.")
    notes += _rivals(headline, best, found)
    unreliable = [c.fit for c in found if c.fit and c.method == headline.model.method and not c.reliable]
    if better := [fit for fit in unreliable if score(fit) < score(headline) - _CLEARLY_BETTER]:
        notes.append(
            f'An unreliable fit, "{min(better, key=score).label}", follows the data clearly better. The headline\'s '
            "precision comes partly from its assumptions, so its intervals are too narrow."
        )
    notes += [c.advice for c in headline.estimates.checks if c.name in BESIDE_THE_VERDICT and not c.passed]
    if caution := headline.model.traits.headline_caution:
        notes.append(caution)
    return notes


def _reason(headline: Fit, found: Sequence[Candidate], asked: bool) -> str:
    traits, count = headline.model.traits, len(contenders(found))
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
    passed_over = dict.fromkeys(c.traits.title for c in found if c.beside and c.rank < (traits.rank or 0))
    if passed_over:
        why = f"no {' or '.join(passed_over)} fit is reliable, and {why}"
    return why


def _verdict(fit: Fit) -> tuple[bool | None, bool | None]:
    return fit.status.overfished, fit.status.overfishing


def _peers(headline: Fit, found: Sequence[Candidate]) -> Iterator[str]:
    """The spread of the default method's other reliable fits."""
    peers = [c.fit for c in found if c.fit and c.reliable and c.method == DEFAULT_METHOD and c.fit is not headline]
    if not peers:
        return
    sizes = [fit.values["msy"] for fit in peers]
    states = [fit.status.b_over_b_msy or 0.0 for fit in peers]
    yield (
        f"The other reliable {peers[0].model.traits.title} fits give MSY {span(min(sizes), max(sizes))} "
        f"and B/Bmsy {span(min(states), max(states))}."
    )
    dissent = [fit for fit in peers if _verdict(fit) != _verdict(headline)]
    if dissent and headline.status.overfished is not None:
        words = in_sentence(status_in_words(dissent[0]))
        yield f'The reliable fits disagree on status: "{dissent[0].label}" says {words}.'


def _rivals(headline: Fit, best: Fit | None, found: Sequence[Candidate]) -> Iterator[str]:
    """Each other method that could have led, where its fit on the nearest curve tells another story."""
    by_method: dict[str, list[Fit]] = {}
    shown = (DEFAULT_METHOD, headline.model.method, (best or headline).model.method)
    for c in found:
        if (
            c.fit
            and c.reliable
            and c.traits.rank is not None
            and c.method not in shown
            and c.fit.status.year == headline.status.year
        ):
            by_method.setdefault(c.method, []).append(c.fit)
    for fits in by_method.values():
        rival = min(fits, key=lambda fit: (fit.model.curve != headline.model.curve, score(fit)))
        msy, status = rival.values["msy"], rival.status
        name = f"The {rival.model.traits.title} fit ({rival.model.curve.title()})"
        numbers = (
            f"MSY {significant(msy)}, B/Bmsy {significant(status.b_over_b_msy)} and F/Fmsy "
            f"{significant(status.f_over_f_msy)}"
        )
        if _verdict(rival) != _verdict(headline):
            yield f"{name} disagrees with the headline: {in_sentence(status_in_words(rival))}, with {numbers}."
        elif headline is best and abs(math.log(msy / headline.values["msy"])) > _OTHER_MSY:
            yield f"{name} disagrees with the headline on MSY, though not on the status: it has {numbers}."


def first_fault(candidate: Candidate) -> tuple[str, str]:
    """The name and the advice of what makes a candidate unreliable; both empty where nothing does."""
    if candidate.fit is None:
        return "not fitted", candidate.error
    faults = candidate.fit.estimates.faults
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


def ways_to_narrow(history: History, choice: ModelChoice) -> Iterator[str]:
    """What would settle a stock that the data leave open."""
    options = choice.options
    if choice.method and not {"resilience", "initial_depletion"} <= options_of(choice.method):
        yield "Leave out --method, for a method that can use what you know of the stock."
    else:
        if "resilience" not in options and not GROWTH & set(options.get("priors", ())):
            yield "Give a prior on r from the species' biology: --resilience high, medium, low or very-low."
        if "initial_depletion" not in options:
            yield f"Say how fished the stock was in {history.years[0]}: --initial-depletion, as a share of K."
    yield "Add years, above all ones in which fishing eased and the index rose."


def ways_to_a_fit(history: History, found: Sequence[Candidate], choice: ModelChoice) -> Iterator[str]:
    if history.abundance:
        if sound := [c for c in found if c.reliable and not c.eligible and c.method == DEFAULT_METHOD]:
            yield f"Let assess choose the method and curve: another {sound[0].traits.title} fit is reliable."
        yield from ways_to_narrow(history, choice)
    else:
        yield "Add effort or an abundance index, for a fitted model and a status."
    untried = (candidate.traits.next_step for candidate in found if candidate.method != choice.method)
    yield from dict.fromkeys(filter(None, untried))


def idle_options(assessment: Assessment, options: Options) -> Iterator[str]:
    """Name each option that was given and found nothing to act on."""
    models, inputs = options.models, options.data_poor
    of_status = [name for name in models.options if name in STATUS_OPTIONS]
    if not assessment.history.abundance and not assessment.fits:
        priors = set(models.options.get("priors") or ())
        used = (
            ("resilience", "initial_depletion", *["priors"] * (priors <= USED_PRIORS)) if assessment.catch_msy else ()
        )
        idle = [name for name in models.options if name not in (*of_status, *used)]
        some = f"the prior on {listed(sorted(priors - USED_PRIORS))}" if assessment.catch_msy else "priors"
        yield from no_effect("With no index there is no fit", [some if name == "priors" else name for name in idle])
    if inputs.area and not assessment.tables["msy_checks"]:
        yield from no_effect("There is no MSY", ["area"])
    if options.sensitivity and assessment.headline is None:
        yield from no_effect("There is no fit to rest on", ["sensitivity"])
    if assessment.status is None:
        yield from no_effect("There is no status", of_status)
    if assessment.advice is None:
        kept = ("years", "interim_catch", "advice_year") if assessment.projection else ()
        yield from no_effect("There is no advice", [name for name in options.advising.given() if name not in kept])
    if assessment.cross_check is None:
        one_year = {
            "f_msy_proxy": inputs.f_msy_proxy
            if assessment.estimate is None or isinstance(inputs.f_msy_proxy, str)
            else None,
            "f_msy_over_m": None if assessment.estimate else inputs.f_msy_over_m,
            **({} if assessment.estimate else _sizes(inputs)),
        }
        yield from no_effect("There is no cross-check", [name for name, value in one_year.items() if value is not None])


def _sizes(inputs: DataPoorInputs) -> Row:
    """Those of the life history that have not served for Pauly's M."""
    used = ("l_inf", "k", "temperature") if inputs.natural_mortality is None and inputs.assumed_mortality else ()
    return {name: value for name, value in public_fields(inputs.life_history).items() if name not in used}

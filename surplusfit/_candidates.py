"""Which fits an assessment makes, and which of them becomes its headline."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._results import listed, significant, span
from .curves import CURVES, fixed_shape
from .errors import DataError, SurplusfitError
from .history import History
from .models.fit import Fit, status_words
from .models.model import Model
from .models.registry import configure, options_of, refuse_foreign


@dataclass(frozen=True, eq=False)
class Candidate:
    method: str
    curve: str
    model: Model | None
    eligible: bool  # to be the headline
    fit: Fit | None = None
    error: str = ""

    @property
    def reliable(self) -> bool:
        return self.fit is not None and self.fit.reliable


def _variants(
    history: History, options: Mapping[str, Any], state_space: bool
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Each method, curve and further option that the data allow."""
    if history._abundance:
        start_known = "initial_depletion" in options or any(
            name in (options.get(key) or {})
            for key in ("fixed", "priors", "bounds")
            for name in ("initial_depletion", "B0")
        )
        longest = max(history._abundance, key=lambda index: len(index._seen))
        rate = {} if history._catch_rate or len(history._abundance) == 1 else {"index": longest.name}
        for curve in CURVES:
            yield "observation", curve, {}
            if not start_known:
                yield "observation", curve, {"initial_depletion": 1.0}
        yield from (("state-space", curve, {}) for curve in CURVES if state_space)
        for estimator in ("walters-hilborn", "schnute"):
            yield from (("process", curve, {"estimator": estimator, **rate}) for curve in CURVES)
        if history._catch_rate or not longest.absolute:
            yield "process", "fox", {"estimator": "clarke-yoshimoto-pooley", **rate}
        yield from (("equilibrium", curve, rate) for curve in CURVES)
    if history.total_mortality is not None:
        yield "total-mortality", "schaefer", {}


def candidates(
    history: History,
    method: str | None,
    curve: str | None,
    shape: float | None,
    options: Mapping[str, Any],
    state_space: bool,
) -> list[Candidate]:
    """The models to fit. Each takes those of ``options`` that it has, and the headline's method must have all."""
    fixed_shape(curve or "schaefer", shape)
    refuse_foreign(method or "observation", options)
    found = []
    for name, own_curve, variant in _variants(history, options, state_space or method == "state-space"):
        own = {key: value for key, value in options.items() if key in options_of(name)}
        own |= {"curve": own_curve, **variant, **({"shape": shape} if own_curve == curve and shape else {})}
        # The state-space model stands in only where it honours all that was asked of the headline.
        stands_in = name == "state-space" and own.keys() >= options.keys() - {"dynamics"}
        eligible = (name == method if method else name == "observation" or stands_in) and curve in (None, own_curve)
        try:
            found.append(Candidate(name, own_curve, configure(name, history, own), eligible))
        except DataError as error:
            found.append(Candidate(name, own_curve, None, eligible, error=str(error)))
    wanted = [c for c in found if c.eligible and c.method == (method or "observation")]
    if wanted and not any(candidate.model for candidate in wanted):
        raise DataError(wanted[0].error)
    if method and not wanted:
        configure(method, history, {"curve": curve or "schaefer"})
    return found


def fitted(candidate: Candidate, report: Callable[[str], None]) -> Candidate:
    if candidate.model is None:
        return candidate
    report(f"Fitting {candidate.model._label}")
    try:
        fit, error = candidate.model.fit(), ""
    except SurplusfitError as failure:
        fit, error = None, str(failure)
    return Candidate(candidate.method, candidate.curve, candidate.model, candidate.eligible, fit, error)


def _score(fit: Fit) -> float:
    return math.inf if fit.aicc is None else fit.aicc


def choose(found: Sequence[Candidate], asked: bool) -> tuple[Fit | None, str]:
    """The headline and why: the reliable eligible fit of lowest AICc, a state-space one only as a last resort."""
    sound = [c.fit for c in found if c.eligible and c.fit and c.reliable]
    preferred = [fit for fit in sound if fit.model.method != "state-space"] or sound
    if not preferred:
        return None, ""
    best = min(preferred, key=_score)
    among = "that you asked for" if asked else best.model._title
    if len(preferred) == 1:
        why = "it is the only reliable fit that you asked for" if asked else f"it is the only reliable {among} fit"
    elif best.aicc is None:
        why = f"it is the simplest of the {len(preferred)} reliable fits {among}"
    else:
        why = f"it has the lowest AICc of the {len(preferred)} reliable " + (
            f"fits {among}" if asked else f"{among} fits"
        )
    if best.model.method == "state-space" and any(c.eligible and c.method == "observation" for c in found):
        why = f"no observation-error fit is reliable, and {why}"
    return best, f'The headline is the fit "{best.label}": {why}.'


def _verdict(fit: Fit) -> tuple[bool | None, bool | None]:
    return fit.status.overfished, fit.status.overfishing


def comparison_notes(headline: Fit, found: Sequence[Candidate]) -> Iterator[str]:
    """What the other fits say of the headline."""
    msy = headline._values["msy"]
    others = [c.fit for c in found if c.fit and c.reliable and c.fit is not headline]
    exact = [fit for fit in others if fit.model.method == "observation"]
    if exact:
        sizes, states = ([fit._values["msy"] for fit in exact], [fit.status.b_over_b_msy or 0.0 for fit in exact])
        yield (
            f"The other reliable observation-error fits give MSY {span(min(sizes), max(sizes))} "
            f"and B/Bmsy {span(min(states), max(states))}."
        )
    if headline.status.overfished is not None and (
        dissent := [fit for fit in exact if _verdict(fit) != _verdict(headline)]
    ):
        yield (
            f'The reliable fits disagree on status: "{dissent[0].label}" says '
            f"{status_words(dissent[0].status).lower()}."
        )
    noisy = [fit for fit in others if fit.model.method == "state-space"]
    if noisy and headline.model.method != "state-space":
        rival = min(noisy, key=lambda fit: (fit.model.curve != headline.model.curve, _score(fit)))
        if _verdict(rival) != _verdict(headline) or abs(math.log(rival._values["msy"] / msy)) > 0.2:
            yield (
                f"The state-space fit ({rival.model.curve.title()}) disagrees with the headline: "
                f"{status_words(rival.status).lower()}, with MSY "
                f"{significant(rival._values['msy'])}, B/Bmsy {significant(rival.status.b_over_b_msy)} and "
                f"F/Fmsy {significant(rival.status.f_over_f_msy)}."
            )
    better = [
        c.fit
        for c in found
        if c.fit and c.method == headline.model.method and not c.reliable and _score(c.fit) < _score(headline) - 4
    ]
    if better:
        yield (
            f'An unreliable fit, "{min(better, key=_score).label}", follows the data clearly better. The headline\'s '
            "precision comes partly from its assumptions, so its intervals are too narrow."
        )
    if headline.model.method in ("equilibrium", "total-mortality"):
        yield "An equilibrium fit gives no status, and overstates MSY where the stock has declined."
    elif headline.model.method == "process":
        yield "Process-error regressions are imprecise, and biased where the index is noisy."


def what_is_lacking(found: Sequence[Candidate]) -> list[str]:
    """The commonest faults of the fits that could have been the headline."""
    eligible = [c for c in found if c.eligible]
    first = [c for c in eligible if c.method == eligible[0].method]
    faults: dict[str, list[str]] = {}
    for candidate in sorted(first, key=lambda c: c.curve == "pella-tomlinson"):
        name, advice = (
            (candidate.fit._faults[0].name, candidate.fit._faults[0].advice)
            if candidate.fit
            else ("error", candidate.error)
        )
        faults.setdefault(name, []).append(advice)
    ranked = sorted(faults.values(), key=len, reverse=True)
    return [
        f"{advices[0]} ({len(advices)} of {len(first)} fits)" if len(first) > 1 else advices[0]
        for advices in ranked[:3]
    ]


def unused_options(history: History, options: Mapping[str, Any]) -> list[str]:
    if history._abundance or not options:
        return []
    return [f"With no index there is no fit, so {listed([name.replace('_', ' ') for name in options])} had no effect."]

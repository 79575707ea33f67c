"""Which fits an assessment makes, and how they rank."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from .._formatting import listed, significant
from ..curves import fixed_shape
from ..data.history import History
from ..errors import DataError, MachineError, SurplusfitError
from ..models.checks import Check
from ..models.common_sense import TOO_FAST
from ..models.fit import Fit
from ..models.model import Model
from ..models.outline import Traits
from ..models.registry import configure, method_for, methods, model_class, options_of, refuse_foreign
from .options import ModelChoice


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidate:
    method: str
    curve: str
    traits: Traits
    eligible: bool  # to be the headline
    beside: bool = False  # whether it may be the best fit that stands beside a posterior
    model: Model | None = None
    fit: Fit | None = None
    error: str = ""

    @property
    def reliable(self) -> bool:
        return self.fit is not None and self.fit.reliable

    @property
    def rank(self) -> float:
        return math.inf if self.traits.rank is None else self.traits.rank


def plan(source: History | Model, choice: ModelChoice) -> tuple[History, list[Candidate]]:
    """The data, and the models to fit to them."""
    choice.check()
    if isinstance(source, History):
        return source, _candidates(source, choice)
    if not isinstance(source, Model):
        raise DataError("assess needs a History or a model. Make one with read_history or load_dataset.")
    # A convention says how a status is read, and changes no estimate.
    if convention := choice.options.get("convention"):
        source = replace(source, convention=convention)
    if choice.method or choice.curve or choice.shape or choice.options.keys() - {"convention"}:
        raise DataError(
            "A configured model has its own method, curve and options. Give no others, or pass its history."
        )
    own = Candidate(method=source.method, curve=source.curve, traits=source.traits, eligible=True, model=source)
    others = [c for c in _candidates(source.history, choice) if not c.traits.has_posterior]
    has_posterior = own.traits.has_posterior
    others = [replace(c, eligible=False, beside=c.beside and has_posterior) for c in others]
    return source.history, [replace(own, beside=not has_posterior), *others]


def _candidates(history: History, choice: ModelChoice) -> list[Candidate]:
    fixed_shape(choice.curve or "schaefer", choice.shape)
    leading = choice.method or method_for(choice.options)
    refuse_foreign(leading, choice.options)
    found = [candidate for method in methods() for candidate in _variants(history, method, choice)]
    wanted = [c for c in found if c.eligible and (c.method == leading or c.traits.has_posterior)]
    if wanted and not any(candidate.model for candidate in wanted):
        raise DataError(min(wanted, key=lambda candidate: candidate.method != leading).error)
    if choice.method and not wanted:
        # The model's own error says what these data lack.
        configure(choice.method, history, {"curve": choice.curve or "schaefer"})
    return found


def _variants(history: History, method: str, choice: ModelChoice) -> Iterator[Candidate]:
    traits, known = model_class(method).traits, options_of(method)
    honours_all = choice.options.keys() <= {*known, *traits.implied_options}
    may_lead = method == choice.method if choice.method else traits.rank is not None and honours_all
    leading = choice.method or method_for(choice.options)
    # A posterior is sampled only to lead, and a slow model may be left out.
    if (traits.has_posterior and not may_lead) or (traits.slow and not choice.slow_models and method != leading):
        return
    posterior_wanted = model_class(leading).traits.has_posterior
    may_stand_beside = not traits.has_posterior and (traits.rank is not None if posterior_wanted else may_lead)
    shared = {name: value for name, value in {**choice.facts, **choice.options}.items() if name in known}
    for variant in traits.variants(history, {**choice.options, "curve": choice.curve}):
        curve, options = variant["curve"], {**shared, **variant}
        if choice.shape and curve == choice.curve:
            options["shape"] = choice.shape
        on_curve = choice.curve in (None, curve)
        candidate = Candidate(
            method=method,
            curve=curve,
            traits=traits,
            eligible=may_lead and on_curve,
            beside=may_stand_beside and on_curve,
        )
        try:
            model = configure(method, history, options)
        except DataError as error:
            yield replace(candidate, error=str(error))
            continue
        if method != choice.method and model.outline.stops_early:  # its status is that of another year
            candidate = replace(candidate, eligible=False, beside=False)
        yield replace(candidate, model=model)


def fitted(candidate: Candidate, progress: Callable[[str], None]) -> Candidate:
    if candidate.model is None or candidate.fit or candidate.error:
        return candidate
    progress(f"Fitting {candidate.model.outline.label}")
    try:
        return replace(candidate, fit=candidate.model.fit())
    except MachineError:
        raise
    except SurplusfitError as failure:
        return replace(candidate, error=str(failure))


def score(fit: Fit) -> float:
    return math.inf if fit.aicc is None else fit.aicc


def contenders(found: Sequence[Candidate]) -> list[Fit]:
    """Posteriors apart, the reliable fits of the best rank. The best fit is the one with the lowest AICc."""
    sound = [candidate for candidate in found if candidate.beside and candidate.reliable]
    best_rank = min((candidate.rank for candidate in sound), default=None)
    return [candidate.fit for candidate in sound if candidate.fit and candidate.rank == best_rank]


def best_of(found: Sequence[Candidate]) -> Fit | None:
    return min(contenders(found), key=score, default=None)


def on_steps_that_carry(
    found: Sequence[Candidate], choice: ModelChoice, progress: Callable[[str], None]
) -> tuple[list[Candidate], list[str]]:
    """Where the best fit is of a stock too fast for its time step, refit that method on finer ones, and say so."""
    leader = _too_fast_leader(found)
    finer = leader.traits.finer_steps if leader else None
    if leader is None or leader.fit is None or not finer or finer.keys() & choice.options.keys():
        return list(found), []
    refitted = [
        fitted(replace(candidate, model=replace(candidate.model, **finer), fit=None, error=""), progress)
        if candidate.method == leader.method and candidate.model
        else candidate
        for candidate in found
    ]
    values = leader.fit.values
    how = listed([f"{value} {name}" for name, value in finer.items()])
    note = (
        f"The {leader.traits.title} fits have {how}, since they found a stock too fast for annual steps (r "
        f"{significant(values['r'])} and Fmsy {significant(values['f_msy'])} a year)."
    )
    return refitted, [note]


def _too_fast_leader(found: Sequence[Candidate]) -> Candidate | None:
    """The candidate that would lead but for its speed, if that is in doubt."""
    failed: dict[Candidate, list[Check]] = {}
    for candidate in found:
        if candidate.beside and candidate.fit:
            failed[candidate] = [check for check in candidate.fit.estimates.checks if not check.passed]
    about_speed = (*TOO_FAST, "plausible_growth")
    sound = [c for c, checks in failed.items() if all(k.severity != "severe" or k.name in about_speed for k in checks)]
    leader = min(sound, key=lambda c: (c.rank, score(c.fit) if c.fit else math.inf), default=None)
    return leader if leader and any(check.name in TOO_FAST for check in failed[leader]) else None

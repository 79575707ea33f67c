"""Which fits an assessment makes, and which of them may be its base case."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from .._values import Keywords
from ..conventions import STATUS_OPTIONS
from ..curves import fixed_shape
from ..data.history import History
from ..errors import DataError, attempt, words_of
from ..messages import message
from ..models.fit import Fit
from ..models.model import Model
from ..models.outline import Traits
from ..models.registry import configure, method_for, methods, model_class, options_of, refuse_foreign
from .options import ModelChoice


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidate:
    """One model of an assessment, with its fit once that is made, or the error that stopped it."""

    method: str
    curve: str
    traits: Traits
    may_be_base_case: bool
    may_be_best_fit: bool = False  # the fit without a posterior that stands beside the base case, or is it
    model: Model | None = None
    fit: Fit | None = None
    error: str = ""

    @property
    def reliable(self) -> bool:
        return self.fit is not None and self.fit.reliable

    @property
    def rank(self) -> float:
        return math.inf if self.traits.rank is None else self.traits.rank


_BY_INDEX = {"weights", "index", "catchability_creep", "robust", "fixed", "bounds"}


def plan(source: History | Model, choice: ModelChoice) -> tuple[History, list[Candidate]]:
    """Give the data, and the models to fit to them."""
    choice.check()
    if isinstance(source, History):
        # A call that names its method, or an option that may name an index, is taken at its word and warned.
        is_exact = choice.method or choice.options.keys() & _BY_INDEX
        history = source if is_exact else source.screened(_named_by_user(source))
        return history, _candidates(history, choice)
    return source.history, _around_a_model(source, choice)


def _named_by_user(history: History) -> list[str]:
    """Name the doubtful indices that the reader kept because the user named them. A copy is still left out."""
    from_files = {index.name for index in history.indices if index.heading}
    return [finding.name for finding in history.findings if finding.name in from_files and not finding.original]


def _around_a_model(model: Model, choice: ModelChoice) -> list[Candidate]:
    """A configured model is the only possible base case. The other methods are fitted for comparison."""
    # A convention says how a status is read, and changes no estimate.
    if convention := choice.options.get("convention"):
        model = replace(model, convention=convention)
    if choice.method or choice.curve or choice.shape or choice.options.keys() - {"convention"}:
        raise DataError(
            "A configured model has its own method, curve and options. Give no others, or pass its history."
        )
    has_posterior = model.traits.has_posterior
    own = Candidate(
        method=model.method,
        curve=model.curve,
        traits=model.traits,
        may_be_base_case=True,
        may_be_best_fit=not has_posterior,
        model=model,
    )
    judged_alike = replace(choice, options={name: getattr(model, name) for name in STATUS_OPTIONS})
    others = [
        replace(other, may_be_base_case=False, may_be_best_fit=other.may_be_best_fit and has_posterior)
        for other in _candidates(model.history, judged_alike)
        if not other.traits.has_posterior
    ]
    return [own, *others]


def _candidates(history: History, choice: ModelChoice) -> list[Candidate]:
    fixed_shape(choice.curve or "schaefer", choice.shape)
    # The method that was named, or else the one that has all the options that were given.
    implied_method = choice.method or method_for(choice.options)
    refuse_foreign(implied_method, choice.options)
    found = [candidate for method in methods() for candidate in _variants(history, method, choice, implied_method)]
    wanted = [
        candidate
        for candidate in found
        if candidate.may_be_base_case and (candidate.method == implied_method or candidate.traits.has_posterior)
    ]
    # Without an index, the catch-only methods go on, and the error is reported as the reason for no fit.
    must_fit = history.abundance or choice.method
    if wanted and must_fit and not any(candidate.model for candidate in wanted):
        nearest = min(wanted, key=lambda candidate: candidate.method != implied_method)
        raise DataError(nearest.error)
    if choice.method and not wanted:
        # The model's own error says what these data lack.
        configure(choice.method, history, {"curve": choice.curve or "schaefer"})
    return found


def _may_be_base_case(method: str, choice: ModelChoice) -> bool:
    """It is the method that was named. With none named, it is any ranked method that has all the given options."""
    if choice.method:
        return method == choice.method
    traits = model_class(method).traits
    return traits.rank is not None and choice.options.keys() <= {*options_of(method), *traits.implied_options}


def _variants(history: History, method: str, choice: ModelChoice, implied_method: str) -> Iterator[Candidate]:
    traits = model_class(method).traits
    may_be_base_case = _may_be_base_case(method, choice)
    if traits.has_posterior and not may_be_base_case:  # a posterior is not sampled just for comparison
        return
    if traits.slow and not choice.slow_models and method != implied_method:
        return
    if traits.has_posterior:
        may_be_best_fit = False
    elif model_class(implied_method).traits.has_posterior:
        may_be_best_fit = traits.rank is not None
    else:
        may_be_best_fit = may_be_base_case
    shared = {name: value for name, value in {**choice.facts, **choice.options}.items() if name in options_of(method)}
    for variant in traits.variants(history, {**choice.facts, **choice.options, "curve": choice.curve}):
        options = {**shared, **variant}
        if choice.shape and variant["curve"] == choice.curve:
            options["shape"] = choice.shape
        has_wanted_curve = choice.curve in (None, variant["curve"])
        candidate = Candidate(
            method=method,
            curve=variant["curve"],
            traits=traits,
            may_be_base_case=may_be_base_case and has_wanted_curve,
            may_be_best_fit=may_be_best_fit and has_wanted_curve,
        )
        configured = _configured(candidate, history, options, was_named=method == choice.method)
        # Settings that are right for the base case must not be reported as the user's mistake.
        if configured.error and method != implied_method and not traits.has_posterior and choice.options:
            without = {name: value for name, value in options.items() if name not in choice.options} | dict(variant)
            if _configured(candidate, history, without, was_named=False).model:
                configured = replace(configured, error=message("assessment.other_settings", method=traits.title))
        yield configured


def _configured(candidate: Candidate, history: History, options: Keywords, *, was_named: bool) -> Candidate:
    try:
        model = configure(candidate.method, history, options)
    except DataError as error:
        return replace(candidate, error=words_of(error))
    if model.outline.stops_early and not was_named:  # its status is that of another year
        return replace(candidate, model=model, may_be_base_case=False, may_be_best_fit=False)
    return replace(candidate, model=model)


def fitted(candidate: Candidate, progress: Callable[[str], None]) -> Candidate:
    """Fit a candidate, unless that is done or cannot be."""
    if candidate.model is None or candidate.fit or candidate.error:
        return candidate
    progress(message("steps.fitting", label=candidate.model.outline.label))
    with attempt() as fitting:
        return replace(candidate, fit=candidate.model.fit())
    return replace(candidate, error=words_of(fitting.error))

"""The settings that were given and found nothing to act on. None is ignored in silence."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from .._results import public_fields
from ..conventions import STATUS_OPTIONS
from ..messages import message
from ..messages.phrases import no_effect
from ..models.evidence_names import MEAN_LENGTH, NATURAL_MORTALITY
from ..models.fit import Fit
from ..models.model import Model
from .catch_only import USED_PRIORS
from .declaration import Topic
from .options import assumed_mortality, life_history_of, options_for_models, stated_mortality
from .result import Assessment
from .settings import OF_ASSESS, Settings, on_topic

_FOR_PAULY = ("l_inf", "k", "temperature")
_FOR_ANY_PROJECTION = ("years", "interim_catch", "advice_year")
_FOR_LENGTHS = ("l_inf", "k", "l_capture", "mean_length")
_OF_ONE_MODEL = ("group", "survey_error", "known_status")  # which no data-poor method takes


def idle_options(assessment: Assessment, settings: Settings) -> Iterator[str]:
    """Give a note for each group of idle settings, with the reason."""
    if not assessment.history.abundance and not assessment.fits:
        yield from no_effect(message("idle.no_index"), _idle_without_a_fit(assessment, settings))
    if settings.area and not assessment.tables["msy_checks"]:
        yield from no_effect(message("idle.no_msy"), ["area"])
    if settings.sensitivity and assessment.headline is None:
        yield from no_effect(message("idle.no_base_case"), ["sensitivity"])
    if assessment.status is None:
        of_status = [name for name in options_for_models(settings) if name in STATUS_OPTIONS]
        yield from no_effect(message("idle.no_status"), of_status)
    if assessment.advice is None:
        given = [name for name in on_topic(Topic.ADVICE) if getattr(settings, name) != OF_ASSESS[name].default]
        used = _FOR_ANY_PROJECTION if assessment.projection else ()
        yield from no_effect(message("idle.no_advice"), [name for name in given if name not in used])
    models = [fit.model for fit in assessment.fits]
    unused = [name for name in _OF_ONE_MODEL if getattr(settings, name) and not _any_takes(models, name)]
    yield from no_effect(message("idle.no_further_evidence"), unused)
    if assessment.cross_check is None:
        yield from no_effect(message("idle.no_cross_check"), _idle_without_a_cross_check(assessment, settings))


def _any_takes(models: Iterable[Model], name: str) -> bool:
    return any(public_fields(model).get(name) is not None for model in models)


def unused_evidence(fit: Fit, given: Collection[str], used_elsewhere: Collection[str] = ()) -> list[str]:
    """Give a note on those of the flat settings for M and further evidence that one fit has not used."""
    options = public_fields(fit.model)
    of_mortality = ["natural_mortality", "max_age"]
    if "temperature" in given and not set(of_mortality) & set(given):
        of_mortality += _FOR_PAULY
    used = {name for name in (*_OF_ONE_MODEL, "survey_biomass") if options.get(name) is not None}
    if "f_msy_from_natural_mortality" in fit.priors or NATURAL_MORTALITY in fit.model.pieces:
        used |= set(of_mortality)
    used |= set(used_elsewhere)
    if MEAN_LENGTH in fit.model.pieces:
        used |= set(_FOR_LENGTHS)
    return [*no_effect(message("idle.no_such_evidence"), [name for name in given if name not in used])]


def _idle_without_a_fit(assessment: Assessment, settings: Settings) -> list[str]:
    """The catch-only methods use the resilience, the initial depletion and some of the priors."""
    idle = [name for name in options_for_models(settings) if name not in STATUS_OPTIONS]
    if not assessment.catch_msy:
        return idle
    unused_priors = sorted(set(settings.priors or ()) - USED_PRIORS)
    of_priors = [message("idle.prior_on", names=unused_priors)] if unused_priors else []
    return [*of_priors, *(name for name in idle if name not in ("resilience", "initial_depletion", "priors"))]


def _idle_without_a_cross_check(assessment: Assessment, settings: Settings) -> list[str]:
    """The one-year estimators use all of these but a proxy that is given by name."""
    if assessment.estimate:
        return ["f_msy_proxy"] if isinstance(settings.f_msy_proxy, str) else []
    given = {"f_msy_proxy": settings.f_msy_proxy, "f_msy_over_m": settings.f_msy_over_m}
    given |= public_fields(life_history_of(settings))
    m_is_paulys = stated_mortality(settings) is None and assumed_mortality(settings) is not None
    used = [*_FOR_PAULY] if m_is_paulys else []
    if any(MEAN_LENGTH in fit.model.pieces for fit in assessment.fits):
        used += _FOR_LENGTHS
    return [name for name, value in given.items() if value is not None and name not in used]

"""The settings that were given and found nothing to act on. None is ignored in silence."""

from __future__ import annotations

from collections.abc import Iterator

from .._results import public_fields
from ..conventions import STATUS_OPTIONS
from ..messages import message
from ..messages.phrases import no_effect
from .catch_only import USED_PRIORS
from .declaration import Topic
from .options import assumed_mortality, life_history_of, options_for_models
from .result import Assessment
from .settings import OF_ASSESS, Settings, on_topic

_FOR_PAULY = ("l_inf", "k", "temperature")
_FOR_ANY_PROJECTION = ("years", "interim_catch", "advice_year")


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
    if assessment.cross_check is None:
        yield from no_effect(message("idle.no_cross_check"), _idle_without_a_cross_check(assessment, settings))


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
    m_is_paulys = settings.natural_mortality is None and assumed_mortality(settings) is not None
    used = _FOR_PAULY if m_is_paulys else ()
    return [name for name, value in given.items() if value is not None and name not in used]

"""The judgement of a posterior: the grade of its evidence, and the checks of the model against the data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...messages import message
from ...reference_points import without_false_collapse
from ..checks import near_b_msy
from ..common_sense import data_checks
from ..estimates import Draws, Estimates
from ..model import Model, settings_of
from ..priors import switched_on
from . import plausibility
from .conflict import Conflict
from .evidence import graded, prior_beside_posterior, prior_quantiles
from .further_checks import further_checks
from .predictive import alternation_caution, predictive_caution, predictive_checks
from .setup import Setup

_CONTRADICTIONS = ("evidence_agrees", "z_above_m", "surveys_agree")


def judged(
    model: Model,
    setup: Setup,
    estimates: Estimates,
    prior: Draws,
    conflict: Conflict | None,
    random: np.random.Generator,
) -> tuple[Estimates, dict[str, object]]:
    """Give the estimates with their grade and all their checks, and the details on which those rest."""
    posterior = estimates.posterior
    assert posterior is not None
    compared = prior_beside_posterior(prior, posterior)
    predictive = predictive_checks(setup, posterior, random)
    options = settings_of(model)
    options["priors"] = switched_on(options["priors"])
    of_further = [*([conflict.check()] if conflict else []), *further_checks(setup, estimates, options)]
    is_in_doubt = any(check.name in _CONTRADICTIONS and not check.passed for check in of_further)
    grade = graded(compared, setup, is_in_doubt=is_in_doubt)
    checks = [
        *grade.checks,
        *of_further,
        *estimates.checks,
        *predictive_caution(predictive),
        near_b_msy(estimates.series["b_over_b_msy"]),
        *data_checks(
            setup.outline,
            errors_used=setup.errors_used,
            errors_remedy=lambda: message("fit_data.errors_need_default_weights"),
        ),
        plausibility.starts_below_k(setup, posterior),
        plausibility.stays_near_k(setup, posterior),
        *alternation_caution(setup, posterior),
        plausibility.reference_points_in_range(setup, estimates),
        *plausibility.catch_within_biomass(setup),
        plausibility.growth_mostly_prior(setup, compared, options),
        *plausibility.slow_growth(setup, estimates, options),
        *plausibility.resilience_and_mortality(options["resilience"], setup.given_mortality),
        plausibility.width_of_status(posterior),
    ]
    details: dict[str, object] = {
        "evidence": grade.word,
        "evidence_strength": grade.strength,
        "evidence_borderline": grade.borderline,
        "prior_and_posterior": compared,
        "predictive_checks": predictive,
    }
    if conflict and conflict.is_named:
        details["conflict"] = (conflict.first, conflict.second)
    of_prior = prior_quantiles(prior, [row["quantity"] for row in compared])
    values = without_false_collapse(estimates.values)
    return replace(estimates, values=values, checks=checks, evidence=grade.word, solution=of_prior), details


def judged_for_advice(setup: Setup, estimates: Estimates) -> Estimates:
    """Give the estimates with only those checks on which it depends whether there is advice."""
    grade = graded((), setup)
    of_scale = [plausibility.reference_points_in_range(setup, estimates), *plausibility.catch_within_biomass(setup)]
    evidence = grade.word if grade.word == "none" else None  # the other two grades need a sample of the priors
    return replace(estimates, checks=[*grade.checks, *estimates.checks, *of_scale], evidence=evidence)

"""From a posterior to a Fit: medians, the checks of the sampler, and the grade of the evidence."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._values import USUAL_LEVEL, Array, FrozenMap, generator, medians, quantiles, tails
from ...data.index import Index
from ..checks import Check, caution, near_b_msy, severe
from ..common_sense import data_checks, growth_checks
from ..estimates import POINTS, Draws, Estimates, Path, thinned, through_time
from ..fit import Fit
from ..model import Model
from ..outline import Outline
from ..residuals import Residuals, index_residuals
from .evidence import graded, predictive_caution, predictive_checks, prior_beside_posterior
from .posterior import draws_of_records, predicted_logs
from .sampler import Goal, Run, sample
from .setup import Setup

R_HAT, EFFECTIVE = 1.01, 400
_WORST_R_HAT, _LEAST_EFFECTIVE = 1.05, 100
# A refit for a retrospective is read for its medians alone.
_BRIEF = Goal(chains=8, draws=100, r_hat=1.1, effective=80, most_thin=16, particles=160, tries=4)
_OF_PRIOR = Goal(chains=4, draws=250, r_hat=_WORST_R_HAT, effective=150, most_thin=8)


def full_goal(chains: int, draws: int) -> Goal:
    """A short run is not asked for more effective draws than it could have, and a long one is asked for more."""
    count = chains * draws
    return Goal(chains, draws, R_HAT, min(max(EFFECTIVE, 0.2 * count), 0.4 * count), most_thin=32)


def bayesian_fit(model: Model, setup: Setup, goal: Goal | None, seed: int | None) -> Fit:
    """Without a ``goal`` the run is brief, and what the data added to the priors is not judged."""
    outline, (of_posterior, of_prior, of_checks) = setup.outline, generator(seed).spawn(3)
    run = sample(setup.posterior, goal or _BRIEF, of_posterior)
    chains, _, width = run.records.shape
    posterior = replace(draws_of_records(setup, setup.posterior, run.records.reshape(-1, width)), chains=chains)
    assert posterior.path is not None
    values = dict(zip(posterior.values, medians(np.column_stack(list(posterior.values.values()))), strict=True))
    biomass = medians(posterior.path.biomass)
    residuals = [_residuals(outline, posterior, index) for index in outline.series]
    squares = float(sum(np.sum(part.residual**2) for part in residuals))
    checks = [*_sampler_checks(run, goal or _BRIEF), *growth_checks(values, 1.0, "Try --dynamics continuous.")]
    details: dict[str, object] = {
        "sum_of_squares": squares,
        "observations": len(setup.posterior.problem.year),
        "r_hat": run.r_hat,
        "effective_draws": run.effective,
        "steps_between_draws": run.thin,
    }
    estimates = Estimates(
        values=values,
        log_errors=_log_errors(posterior),
        checks=checks,
        residuals=residuals,
        path=Path(biomass, biomass[:-1], medians(posterior.path.f)),
        posterior=posterior,
        columns=FrozenMap(_catch_columns(setup, posterior, USUAL_LEVEL)),
    )
    if goal is not None:
        cloud = sample(setup.prior, _OF_PRIOR, of_prior).records
        prior = draws_of_records(setup, setup.prior, cloud.reshape(-1, cloud.shape[-1]))
        compared, predictive = prior_beside_posterior(prior, posterior), predictive_checks(setup, posterior, of_checks)
        evidence, reasons = graded(compared, setup)
        checks = [
            *reasons,
            *checks,
            *predictive_caution(predictive),
            near_b_msy(estimates.series["b_over_b_msy"]),
            *data_checks(outline, errors_used=setup.errors_used, errors_mend="To use them, leave out --weights."),
        ]
        details |= {"evidence": evidence, "prior_and_posterior": compared, "predictive_checks": predictive}
        columns = FrozenMap(yearly_quantiles(setup, posterior, USUAL_LEVEL))
        estimates = replace(estimates, checks=checks, evidence=evidence, columns=columns, level=USUAL_LEVEL)
    return Fit(model=model, objective=squares, priors=setup.beliefs.printed, details=details, _estimates=estimates)


def _log_errors(posterior: Draws) -> dict[str, float]:
    names = (name for name in posterior.values if name not in POINTS or name in ("msy", "b_msy", "f_msy"))
    return {
        name: float(np.std(np.log(drawn)))
        for name in names
        if np.ptp(drawn := posterior.values[name]) > 1e-9 * drawn[0]
    }


def _residuals(outline: Outline, posterior: Draws, index: Index) -> Residuals:
    points = outline.points[outline.series.index(index)]
    predicted = np.exp(medians(predicted_logs(outline, thinned(posterior, 500), index)))
    return index_residuals(index, points, outline.history.years[0], predicted, np.log(points.values / predicted))


def _sampler_checks(run: Run, goal: Goal) -> list[Check]:
    mend = "Try more draws (--draws), fewer indices, or a fixed curve."
    lost = (
        f"The chains have not converged (R-hat {run.r_hat:.3f}, {run.effective:.0f} effective draws), even with "
        f"{run.thin} steps between draws. {mend}"
    )
    enough = min(EFFECTIVE, goal.effective)
    settled = run.r_hat <= max(_WORST_R_HAT, goal.r_hat) and run.effective >= min(_LEAST_EFFECTIVE, goal.effective / 2)
    apart = f"The chains differ a little (R-hat {run.r_hat:.3f}), so the limits are rough. {mend}"
    few = f"There are only {run.effective:.0f} effective draws, so the limits are rough. {mend}"
    return [
        severe("convergence", settled, lost),
        caution("r_hat", run.r_hat <= goal.r_hat, apart, run.r_hat, goal.r_hat),
        caution("effective_draws", run.effective >= enough, few, run.effective, enough),
    ]


def _catch_columns(setup: Setup, posterior: Draws, level: float) -> dict[str, Array]:
    """Where a catch is unknown: the catches that the draws took, with their limits."""
    assert posterior.path is not None
    if not np.isnan(setup.outline.history.catch).any():
        return {}
    found = quantiles(posterior.path.f * posterior.path.fished_biomass, (0.5, *tails(level)))
    return dict(zip(("fitted_catch", "fitted_catch_lower", "fitted_catch_upper"), found, strict=True))


def yearly_quantiles(setup: Setup, posterior: Draws, level: float) -> dict[str, Array]:
    """The limits of each yearly series of the trajectory."""
    assert posterior.path is not None
    years, columns = posterior.path.f.shape[1], {}
    for name, drawn in through_time(posterior.values, posterior.path).items():
        columns[f"{name}_lower"], columns[f"{name}_upper"] = quantiles(drawn[:, :years], tails(level))
    return columns | _catch_columns(setup, posterior, level)

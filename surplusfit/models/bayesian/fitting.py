"""From a posterior to a Fit: its medians and limits, and the checks of the sampler."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._values import Array, FrozenMap, generator, medians, quantiles, tails
from ...data.index import Index
from ...limits import USUAL_LEVEL
from ...messages import message
from ..checks import Check, caution, severe, try_continuous_dynamics
from ..common_sense import growth_checks
from ..estimates import POINTS, Draws, Estimates, Path, thinned, through_time
from ..evidence_names import INDEX
from ..fit import Fit
from ..model import Model
from ..outline import Outline
from ..remedies import Remedy
from ..residuals import Residuals, index_residuals
from .conflict import Conflict, worst_conflict
from .judgement import judged, judged_for_advice
from .pooling import allowing_for
from .posterior import draws_of_records, further_residuals, predicted_logs
from .sampler import Goal, Run, sample
from .setup import Setup

R_HAT, EFFECTIVE = 1.01, 400  # the goals of Vehtari et al. (2021)
_WORST_R_HAT, _LEAST_EFFECTIVE = 1.05, 100  # our choice of where even the medians are in doubt
_EFFECTIVE_SHARES = (0.2, 0.4)  # the least and the most of a run's draws that are asked to be effective
_NOISE_OF_R_HAT = 2.5  # over a chain's draws: how far above 1 chance alone takes R-hat, however well the chains mix
_MOST_THIN = 256
_DRAWS_FOR_RESIDUALS = 500
# A refit for a retrospective is read for its medians alone.
_BRIEF = Goal(chains=8, draws=50, r_hat=1.1, effective=80, most_thin=16, particles=192, components=2, tries=4)
_QUICK = Goal(chains=4, draws=250, r_hat=_WORST_R_HAT, effective=150, most_thin=4, particles=192, components=2)
_FOR_ADVICE = _BRIEF._replace(draws=125, effective=150)
OF_ONE_PIECE = _BRIEF._replace(draws=100, effective=120, most_thin=4)  # for the table of evidence


def full_goal(chains: int, draws: int) -> Goal:
    """Set the goal of a run. A short one is asked for less than usual, and a long one for more effective draws."""
    count = chains * draws
    least_share, most_share = _EFFECTIVE_SHARES
    effective = max(EFFECTIVE, least_share * count)
    effective = min(effective, most_share * count)
    r_hat = min(max(R_HAT, 1 + _NOISE_OF_R_HAT / draws), _WORST_R_HAT)
    return Goal(chains, draws, r_hat, effective, _MOST_THIN, steady_advice=True)


def bayesian_fit(model: Model, setup: Setup, goal: Goal | None, seed: int | None) -> Fit:
    """Sample the posterior. Without a ``goal`` the run is brief, and the evidence is not graded."""
    of_posterior, of_prior, of_checks = generator(seed).spawn(3)
    if goal is None:
        return _fit_of(model, setup, sample(setup.posterior, _BRIEF, of_posterior), _BRIEF)
    prior = quick_draws(setup.prior, of_prior)
    conflict = _conflict_in(setup, prior, of_prior)
    fit = _fit_of(model, setup, _run_allowing_for(conflict, setup, goal, of_posterior), goal)
    estimates, judgement = judged(model, setup, fit.estimates, prior, conflict, of_checks)
    assert estimates.posterior is not None
    columns = FrozenMap(yearly_quantiles(setup, estimates.posterior, USUAL_LEVEL))
    estimates = replace(estimates, columns=columns, level=USUAL_LEVEL)
    return replace(fit, details={**fit.details, **judgement}, _estimates=estimates)


def fit_for_advice(model: Model, setup: Setup, seed: int | None) -> Fit:
    """Give a shorter run of the same posterior, with only the checks that can withhold the advice."""
    of_posterior, of_prior = generator(seed).spawn(2)
    needs_prior = len(set(setup.pieces) - {INDEX}) > 1
    conflict = _conflict_in(setup, quick_draws(setup.prior, of_prior) if needs_prior else None, of_prior)
    fit = _fit_of(model, setup, _run_allowing_for(conflict, setup, _FOR_ADVICE, of_posterior), _FOR_ADVICE)
    return replace(fit, _estimates=judged_for_advice(setup, fit.estimates))


def _run_allowing_for(conflict: Conflict | None, setup: Setup, goal: Goal, random: np.random.Generator) -> Run:
    run = sample(setup.posterior, goal, random)
    return allowing_for(conflict, setup, run, goal, random) if conflict and conflict.share else run


def _fit_of(model: Model, setup: Setup, run: Run, goal: Goal) -> Fit:
    """Give the estimates of a run, with the checks of the sampler."""
    outline, posterior = setup.outline, draws_of_records(setup, run.records)
    assert posterior.path is not None
    by_quantity = np.column_stack(list(posterior.values.values()))
    values = dict(zip(posterior.values, medians(by_quantity), strict=True))
    biomass = medians(posterior.path.biomass)
    residuals = [_residuals(outline, posterior, index) for index in outline.series]
    residuals += further_residuals(setup, thinned(posterior, _DRAWS_FOR_RESIDUALS))
    squares = float(sum(np.sum(part.residual**2) for part in residuals))
    checks = [*_sampler_checks(run, goal, outline), *growth_checks(values, 1.0, try_continuous_dynamics)]
    details: dict[str, object] = {
        "sum_of_squares": squares,
        "observations": len(setup.posterior.problem.year) + len(setup.posterior.problem.rates),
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
    return Fit(model=model, objective=squares, priors=setup.beliefs.printed, details=details, _estimates=estimates)


def quick_draws(setup: Setup, random: np.random.Generator, goal: Goal = _QUICK) -> Draws:
    """Give a short run, which is enough for a median and rough limits."""
    return draws_of_records(setup, sample(setup.posterior, goal, random).records)


def _conflict_in(setup: Setup, prior: Draws | None, random: np.random.Generator) -> Conflict | None:
    if len(setup.pieces) < 2 or setup.preset.is_frozen:
        return None
    by_index = quick_draws(setup.with_only([INDEX]), random) if INDEX in setup.pieces else None
    return worst_conflict(setup, prior, by_index, random)


def _log_errors(posterior: Draws) -> dict[str, float]:
    errors = {}
    for name, drawn in posterior.values.items():
        is_reported = name not in POINTS or name in ("msy", "b_msy", "f_msy")
        if is_reported and np.ptp(drawn) > 1e-9 * drawn[0]:  # what is fixed has no error
            # A correlation is bounded, and the few draws near zero would dominate the spread of its logs.
            relative = drawn / np.median(drawn) if name == "autocorrelation" else np.log(drawn)
            errors[name] = float(np.std(relative))
    return errors


def _residuals(outline: Outline, posterior: Draws, index: Index) -> Residuals:
    points = outline.points[outline.series.index(index)]
    predicted = np.exp(medians(predicted_logs(outline, thinned(posterior, _DRAWS_FOR_RESIDUALS), index)))
    return index_residuals(index, points, outline.history.years[0], predicted, np.log(points.values / predicted))


def _sampler_checks(run: Run, goal: Goal, outline: Outline) -> list[Check]:
    remedy = outline.suggest(Remedy.MORE_DRAWS, Remedy.FEWER_INDICES, Remedy.FIXED_SHAPE)
    not_converged = message(
        "bayesian.not_converged", r_hat=run.r_hat, effective=run.effective, thinning=run.thin, remedy=remedy
    )
    chains_differ = message("bayesian.chains_differ", r_hat=run.r_hat, remedy=remedy)
    few_draws = message("bayesian.few_effective_draws", effective=run.effective, remedy=remedy)
    worst_r_hat = max(_WORST_R_HAT, goal.r_hat)
    least_effective = min(_LEAST_EFFECTIVE, goal.effective / 2)
    enough = min(EFFECTIVE, goal.effective)
    return [
        severe("convergence", run.r_hat <= worst_r_hat and run.effective >= least_effective, not_converged),
        caution("r_hat", run.r_hat <= goal.r_hat, chains_differ, run.r_hat, goal.r_hat),
        caution("effective_draws", run.effective >= enough, few_draws, run.effective, enough),
    ]


def _catch_columns(setup: Setup, posterior: Draws, level: float) -> dict[str, Array]:
    """Give the catches that the draws took, with their limits, if any catch is unknown."""
    assert posterior.path is not None
    if not np.isnan(setup.outline.history.catch).any():
        return {}
    found = quantiles(posterior.path.f * posterior.path.fished_biomass, (0.5, *tails(level)))
    return dict(zip(("fitted_catch", "fitted_catch_lower", "fitted_catch_upper"), found, strict=True))


def yearly_quantiles(setup: Setup, posterior: Draws, level: float) -> dict[str, Array]:
    """Give the limits of each yearly series of the trajectory."""
    assert posterior.path is not None
    years, columns = posterior.path.f.shape[1], {}
    for name, drawn in through_time(posterior.values, posterior.path).items():
        columns[f"{name}_lower"], columns[f"{name}_upper"] = quantiles(drawn[:, :years], tails(level))
    return columns | _catch_columns(setup, posterior, level)

"""The state-space model of Pedersen and Berg (2017), with process and observation error at once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..._values import Array, choice, whole_number
from ...data.history import History
from ...data.index import Index, points_of
from ...data.spans import whole_span
from ...errors import DataError
from ...messages import message
from ...messages.phrases import phrases
from ..checks import Check, caution, severe
from ..estimates import Draws, Estimates, Forecast, Resampling
from ..fit import Fit
from ..model import Model
from ..outline import Citation, Traits, example_history
from ..priors import (
    GROWTH,
    Prior,
    PriorLike,
    checked_fixed,
    checked_priors,
    held_values,
    log_prior,
    refuse_absurd_start,
    refuse_if_held,
    switched_off,
    switched_on,
    with_resilience,
)
from ..residuals import Residuals
from .features import (
    LINEAR,
    SHORTEST_REGIME,
    Covariate,
    Features,
    checked_covariate,
    checked_regimes,
    checked_seasons,
    covariate_of,
    robust_series,
)
from .fitting import Solution, state_space_fit, yearly_limits
from .forecast import forecast_of
from .grid import refuse_large
from .residuals import one_step_ahead
from .search import Search, search, starts
from .setup import SHARED_NAMES, VAGUE, Setup
from .variances import covariance_draws

_DEFAULT_SD = 2.0  # of the log, in SPiCT's default priors
# The default priors for the further features follow SPiCT. Each is given as a median and the SD of its log.
_PROCESS_NOISE_PRIOR = (0.2, _DEFAULT_SD)
_EFFORT_NOISE_PRIOR = (0.4, 10.0)
_DRIFT_PRIORS = {"sigma_productivity": (0.2, _DEFAULT_SD), "reversion": (0.01, _DEFAULT_SD)}
# SPiCT keeps this on a ratio of sigmas whose prior is off, so that neither sigma can vanish.
_RATIO_WHEN_OFF = log_prior(0, 10.0)
_MOST_STARTS, _FALLBACK_STARTS = 10, 4
# Tried in turn where the objective has no minimum. A fit that needs them is shown, but is never reliable.
_FALLBACK_PRIORS = (
    {"r": (0.05, 1.5), "initial_depletion": (0.2, 1.2)},
    {"r": (0.1, 0.6), "initial_depletion": (0.5, 1.0), "sigma_biomass": (0.05, 0.1), "sigma_catch": (0.05, 0.1)},
)
# For data that do not determine the outliers: one error in 20 is an outlier, and is 15 times as wide.
_USUAL_OUTLIERS = {"narrow_odds": log_prior(math.log(19), 1.0), "widening_less_one": log_prior(math.log(14), 0.5)}


def _has_optimum(found: Search) -> bool:
    return found.converged and found.covariance is not None


def _compile_kernels() -> None:
    """Evaluate the objective once, on made-up data."""
    model = StateSpaceModel(example_history())
    setup = model.setup_with({})
    objective = setup.objective
    theta, states = next(starts(setup))
    objective.at(objective.free_of(theta), states, objective.workspace())


@dataclass(frozen=True, eq=False, kw_only=True)
class StateSpaceModel(Model):
    """The continuous-time state-space model of SPiCT (Pedersen and Berg 2017).

    The dynamics are ``d ln B = (P(B)/B - F - sigma_B^2/2) dt + sigma_B dW``, and ln F follows a random walk. Catches
    and indices have errors. A catch of zero is a closed year or season, and an unknown catch is estimated.

    Parameters
    ----------
    history : History, path or DataFrame
        The data. A path or a DataFrame is read with :func:`read_history`.
    curve : str, default "schaefer"
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m of the Pella-Tomlinson curve. By default, it is estimated.
    overfished_below : float, optional
        The B/Bmsy below which the stock is overfished. The default is that of the convention.
    overfishing_above : float, optional
        The F/Fmsy above which there is overfishing. The default is that of the convention.
    convention : str, default "us"
        ``"us"``, ``"kobe"`` or ``"ices"``, which sets the thresholds and the words of the status.
    catchability_creep : float or dict, optional
        The yearly rise in catchability, such as 0.02: for the effort and the catch rates, or by the name of a series.
    steps_per_year : int, default 16
        The number of Euler steps in a year.
    initial_depletion : float, optional
        The biomass of the first year, as a share of K. By default, it is estimated.
    weights : str, default "estimated"
        ``"estimated"`` gives each index one sigma. ``"standard-errors"`` scales that sigma for each value.
    fixed : dict, optional
        Values for ``r`` (per year), ``K`` and ``msy`` (in the unit of the catch), ``m``, ``initial_depletion``, each
        ``q``, and the standard deviations of logs: ``sigma_biomass`` and ``sigma_f`` (over a year), ``sigma_catch`` and
        the ``sigma`` of each index.
    priors : dict, optional
        A :class:`Prior` or a 95% range for any of those, and for ``f_msy``, ``index_noise_ratio`` (each sigma over that
        of biomass) and ``catch_noise_ratio`` (that of the catch over that of F). None switches a default off.
    resilience : str, optional
        A prior on Fmsy by class: ``"high"``, ``"medium"``, ``"low"`` or ``"very-low"``.
    seasons : int, optional
        4 or 2 give F a seasonal pattern, and 1 gives none. The default is 4 if the catches are by quarter or month.
    effort_as : str, default "catch-rate"
        ``"catch-rate"`` makes an index of the effort. ``"f"`` takes it as a measure of F, beside any indices.
    robust : bool, str or sequence of str, optional
        The series whose errors may have outliers: ``"catch"``, ``"effort"``, ``"index"`` or their names. True means
        all.
    productivity : str, default "constant"
        ``"constant"`` or ``"drifting"``.
    regime_starts : sequence of float, optional
        The years in which productivity shifts.
    covariate : str, dict or array_like, optional
        A series that productivity follows: the name of one in the history, values by year, or a value for each year.
    reference_points : str, optional
        ``"stochastic"`` gives the status and the advice as SPiCT does, with the reference points under process error
        and the F of the last time step. ``"deterministic"`` takes the curve's own points for both. By default, the
        status is deterministic and the forecast of the advice year is stochastic.
    allow_wide_intervals : bool, default False
        Give a status, with a warning, even if its 95% interval spans more than a factor of ten.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.StateSpaceModel("bluefish_simulated", steps_per_year=4).fit()
    >>> fit.status.year
    2001
    """

    steps_per_year: int = 16
    initial_depletion: float | None = None
    weights: str = "estimated"
    fixed: Mapping[str, float] | None = None
    priors: Mapping[str, PriorLike] | None = None
    resilience: str | None = None
    seasons: int | None = None
    effort_as: str = "catch-rate"
    robust: bool | str | Sequence[str] | None = None
    productivity: str = "constant"
    regime_starts: Sequence[float] | None = None
    covariate: Covariate = None
    reference_points: str | None = None
    allow_wide_intervals: bool = False

    method = "state-space"
    traits = Traits(
        title=message("names.state_space"),
        rank=2,
        implied_options=("dynamics",),
        process_noise=True,
        slow=True,
        estimates_catches=True,
        takes_intervals=True,
        residuals_may_be_biased=True,
        solution=Solution,
        compile_kernels=_compile_kernels,
        table_note=lambda: message("models.state_space_priors"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if choice("effort_as", self.effort_as, ("catch-rate", "f")) != "f":
            self.need_abundance()
        elif self.history.effort is None:
            raise DataError(f'{self.history.name} has no effort, which effort_as="f" needs.')
        if not isinstance(self.covariate, str | bool):
            self.store_checked(covariate=covariate_of(self.covariate, self.history))
        features = self._features
        steps = whole_number("steps_per_year", self.steps_per_year, features.seasons)
        self.store_checked(regime_starts=features.regime_starts or None)
        states = 3 if features.drifting else 2  # ln B, ln F and the drift
        refuse_large(len(self.data), steps, states, states * steps)
        if self.reference_points is not None:
            choice("reference_points", self.reference_points, ("deterministic", "stochastic"))
        if choice("weights", self.weights, ("estimated", "standard-errors")) == "standard-errors":
            self.need_standard_errors()
        absolute = [self.name_of("q", index) for index in self.series if index.absolute]
        by_index = [self.name_of(parameter, index) for parameter in ("q", "sigma") for index in self.series]
        further = ["q_effort", "sigma_effort"] if features.with_effort else []
        if set(further) & set(by_index):
            raise DataError('An index is called effort, which clashes with effort_as="f". Rename it.')
        by_index += further + [name for name in features.starts if not name.startswith((*LINEAR, "msy_"))]
        names = [name for name in (*SHARED_NAMES, *by_index, "msy", "initial_depletion") if name not in absolute]
        self.store_checked(
            fixed=checked_fixed(self.fixed, names),
            priors=checked_priors(
                self.priors, [*names, "f_msy", "initial_f", "index_noise_ratio", "catch_noise_ratio"]
            ),
        )
        refuse_if_held(self._held, prior=with_resilience(self.priors, self.resilience, self.fixed_shape))
        if self._held.keys() >= {"r", "m"} and "f_msy" in switched_on(self.priors):
            raise DataError("f_msy follows from r and m, which are fixed. Leave it out.")
        if "r" in self._held and "msy" in self._held:
            raise DataError("r and msy cannot both be fixed. Fix one of them, and K.")

    def fit(self) -> Fit:
        """Maximise the marginal likelihood, from several starting values.

        Returns
        -------
        Fit
            The estimates and the diagnostics.
        """
        refuse_absurd_start(self._held)
        setup = self.setup_with({})
        index_values = sum(len(points.rows) for points in self.outline.points)
        if self._features.with_effort:
            index_values += len(setup.efforts.times)
        self.outline.need_observations(index_values, 2 + len(setup.names_of("q")), "fit_checks.index_values")
        found = search(setup, _MOST_STARTS)
        if _has_optimum(found):
            return self._fit_at(setup, found)
        for priors, failed_check in self._fallbacks():
            fallback_setup = self.setup_with(priors)
            fallback = search(fallback_setup, _FALLBACK_STARTS)
            if _has_optimum(fallback):
                return self._fit_at(fallback_setup, fallback, failed_check)
        return self._fit_at(setup, found)

    def _fit_at(self, setup: Setup, found: Search, *first_checks: Check) -> Fit:
        return state_space_fit(self, setup, found, first_checks, allow_wide_intervals=bool(self.allow_wide_intervals))

    def _fallbacks(self) -> Iterator[tuple[Mapping[str, Prior], Check]]:
        """Give the priors to try in turn where there is no optimum, each with the check that reports them."""
        own_priors = with_resilience(self.priors, self.resilience, self.fixed_shape)
        user_specified = {*self._held, *own_priors, *switched_off(self.priors)}
        if user_specified & GROWTH:
            user_specified |= GROWTH
        if self._features.robust:
            priors = {name: prior for name, prior in _USUAL_OUTLIERS.items() if name not in user_specified}
            yield priors, caution("outliers_found", False, message("state_space.outliers_from_priors"))
        for ranges in _FALLBACK_PRIORS:
            priors = {name: Prior.from_range(*ends) for name, ends in ranges.items() if name not in user_specified}
            if priors:
                yield priors, severe("own_optimum", False, message("state_space.fallback_priors", names=list(priors)))

    def draw_replicates(self, estimates: Estimates, resampling: Resampling) -> Draws:
        if resampling.block != 1 or not resampling.inflate:
            raise DataError("block and inflate apply to resampled residuals; a state-space fit uses its covariance.")
        solution: Solution = estimates.solution
        draws = covariance_draws(
            self.setup_with(solution.priors), solution.free, solution.states, solution.covariance, resampling
        )
        errors = {name: error for name, error in solution.log_errors.items() if not name.startswith(LINEAR)}
        return replace(draws, log_errors=errors)

    def forecast(self, estimates: Estimates, waiting: int, interim_catch: float | None) -> Forecast | None:
        """A closed year breaks the tie to the last F, so after one the replicates set the catches."""
        solution: Solution = estimates.solution
        if solution.covariance is None or self.data.catch[-1] == 0 or interim_catch == 0:
            return None
        setup = self.setup_with(solution.priors)
        return forecast_of(setup, solution.free, solution.states, solution.covariance, waiting, interim_catch)

    def trajectory_limits(self, estimates: Estimates, level: float) -> Mapping[str, Array]:
        solution: Solution = estimates.solution
        limits = yearly_limits(
            self.setup_with(solution.priors),
            estimates.values,
            solution.free,
            solution.states,
            solution.log_errors,
            level,
        )
        return {**estimates.columns, **limits}

    def find_residuals(self, estimates: Estimates) -> Sequence[Residuals]:
        solution: Solution = estimates.solution
        setup = self.setup_with(solution.priors)
        return one_step_ahead(setup, setup.objective.theta(solution.free), solution.states)

    def usable_span(self) -> History:
        """Leave out the closed years before the first catch or index value, which say nothing."""
        history = whole_span(self.history)
        seen = [points_of(index, history.years, np.zeros(len(history))).rows.min() for index in history.abundance]
        first = min([int(np.argmax(history.catch != 0)), *seen])
        return history.between(first=int(history.years[first])) if first else history

    def series_in(self, history: History) -> tuple[Index, ...]:
        return history.indices if self.effort_as == "f" else history.abundance

    @cached_property
    def _features(self) -> Features:
        with_effort, years = self.effort_as == "f", self.data.years
        features = Features(
            seasons=checked_seasons(self.seasons, self.data, with_effort),
            with_effort=with_effort,
            robust=robust_series(self.robust, self.series, with_effort),
            drifting=choice("productivity", self.productivity, ("constant", "drifting")) == "drifting",
            regime_starts=checked_regimes(self.regime_starts, years),
            covariate=checked_covariate(covariate_of(self.covariate, self.history), years),
        )
        if features.drifting and features.regime_starts:
            raise DataError("Productivity can drift or shift by regime, but not both. Leave one of them out.")
        return features

    @property
    def kind_of_dynamics(self) -> str:
        return "continuous"

    @property
    def variant(self) -> str:
        depletion = self._held.get("initial_depletion")
        features = self._features
        parts = {
            message("names.start_given", depletion=depletion or 0): depletion,
            message("names.seasonal"): features.seasons > 1,
            message("names.effort_as_f"): features.with_effort,
            message("names.robust"): features.robust,
            message("names.drifting"): features.drifting,
            message("names.regimes"): features.regime_starts,
            message("names.covariate"): features.covariate,
            message("names.stochastic_points"): self.reference_points == "stochastic",
        }
        return phrases(*(words for words, applies in parts.items() if applies))

    @property
    def description(self) -> str:
        return message("models.state_space_description", steps=self.steps_per_year)

    @property
    def citations(self) -> tuple[Citation, ...]:
        return (("Pedersen and Berg", 2017),)

    def with_history(self, history: History) -> Self:
        fixed, priors = self.renamed_for(self.fixed, history), self.renamed_for(self.priors, history)
        lost = {index.name for index in self.series} - {index.name for index in self.series_in(history)}
        earliest, latest = history.years[0] + SHORTEST_REGIME, history.years[-1] + 1 - SHORTEST_REGIME
        starts = [year for year in self.regime_starts or () if earliest <= year <= latest]
        robust = [name for name in self._features.robust if name not in lost] if lost else self.robust
        return replace(self, history=history, fixed=fixed, priors=priors, regime_starts=starts, robust=robust)

    @cached_property
    def _held(self) -> dict[str, float]:
        known = {self.name_of("q", index): 1.0 for index in self.series if index.absolute}
        return held_values(
            {**(self.fixed or {}), **known}, m=self.fixed_shape, initial_depletion=self.initial_depletion
        )

    def _default_priors(self) -> dict[str, Prior]:
        held, priors = self._held, {}
        if "m" not in held:
            priors["m"] = log_prior(math.log(2), _DEFAULT_SD)
        ratios = {
            "index_noise_ratio": {"sigma_biomass", *self.outline.names_of("sigma")},
            "catch_noise_ratio": {"sigma_f", "sigma_catch"},
        }
        if not self.series:
            del ratios["index_noise_ratio"]
        priors |= {name: log_prior(0, _DEFAULT_SD) for name, parts in ratios.items() if parts - held.keys()}
        further = {}
        if not self.series:  # nothing else then keeps the process noise from vanishing
            further["sigma_biomass"] = _PROCESS_NOISE_PRIOR
        if self._features.with_effort:
            further["sigma_effort"] = _EFFORT_NOISE_PRIOR
        if self._features.drifting:
            further |= _DRIFT_PRIORS
        priors |= {name: log_prior(math.log(median), sd) for name, (median, sd) in further.items() if name not in held}
        if "initial_depletion" not in held:
            priors["initial_depletion"] = VAGUE
        priors["initial_f"] = VAGUE
        for name in priors.keys() & switched_off(self.priors):
            if name in ratios:
                priors[name] = _RATIO_WHEN_OFF
            else:
                del priors[name]
        return priors

    def setup_with(self, more_priors: Mapping[str, Prior]) -> Setup:
        """Give the options in the form that the search takes, with these priors on top of the model's own."""
        return Setup(
            outline=self.outline,
            steps=self.steps_per_year,
            held=self._held,
            priors={
                **self._default_priors(),
                **with_resilience(self.priors, self.resilience, self.fixed_shape),
                **more_priors,
            },
            by_standard_errors=self.weights == "standard-errors",
            features=self._features,
            reference_points=self.reference_points,
        )

"""The Bayesian state-space model: noise in growth and in the indices, and a proper prior on everything."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..._results import Row
from ..._values import Array, FrozenMap, Keywords, between, choice, generator, number, positive_number, whole_number
from ...data.history import History
from ...errors import DataError
from ...memory import need_room
from ...messages import message
from ..estimates import Draws, Estimates, Resampling, thinned
from ..fit import Fit
from ..model import Model
from ..outline import Caution, Citation, Traits, example_history
from ..priors import (
    GROWTH,
    Prior,
    PriorChange,
    PriorLike,
    by_parameter,
    checked_fixed,
    checked_priors,
    held_values,
    refuse_absurd_start,
    refuse_if_held,
    with_resilience,
)
from . import jabba
from .beliefs import Beliefs, lognormal_terms
from .fitting import bayesian_fit, full_goal, yearly_quantiles
from .learnt import index_beliefs, learnt_beliefs
from .presets import CURRENT, JABBA, PRESETS, RELEASE_0_2, Preset
from .setup import Setup
from .two_kinds import two_kinds_beliefs

_BIOMASSES = ("initial_depletion", "B0", "depletion")
_PARAMETERS = ("r", "f_msy", "K", "msy", "m", "sigma_biomass", *_BIOMASSES)
_MOST_DRAWN_YEARS = 20_000_000  # draws times years, all of which are kept
_MOST_INDICES = 50


def _variants(history: History, asked: Keywords) -> list[Keywords]:
    return [{"curve": asked.get("curve") or _preset_called(asked.get("preset")).curve}] if history.abundance else []


def _compile_kernels() -> None:
    BayesianModel(example_history(), draws=20).fit()


def _preset_called(name: str | None) -> Preset:
    return CURRENT if name is None else PRESETS[choice("preset", name, PRESETS)]


@dataclass(frozen=True, eq=False, kw_only=True)
class BayesianModel(Model):
    """``B[t+1] = (B[t] + P(B[t]) - C[t]) exp(e[t])`` with autocorrelated e, and lognormal errors in the indices.

    The default priors were learnt from stocks with a full assessment, and every one is printed. ``params`` are
    posterior medians, and ``fit.posterior`` has the draws.

    curve, shape
        By default Pella-Tomlinson, with m estimated unless ``shape`` gives it; or ``"schaefer"`` or ``"fox"``.
    priors, fixed
        Priors, in place of the defaults, and values for ``r`` and ``f_msy`` (per year), ``K``, ``B0`` and ``msy``
        (in the catch's unit), ``m``, ``initial_depletion`` and the final ``depletion`` (shares of K),
        ``sigma_biomass``, and each ``q`` and ``sigma``. ``fixed`` also takes the ``autocorrelation`` of e.
        A prior is a :class:`Prior` or a 95% range.
    initial_depletion
        Fixes B0/K.
    resilience, natural_mortality
        A class (``"high"``, ``"medium"``, ``"low"``, ``"very-low"``), and M per year. Each sharpens the prior on Fmsy.
    preset
        ``"jabba"`` gives that program's model and priors, with the Schaefer curve unless another is chosen.
        ``"surplusfit-0.2"`` gives the default priors and advice of that release, and ``"surplusfit-0.3"`` today's.
    weights
        Standard errors that come with an index are used, with an estimated sigma on top. ``"estimated"`` leaves
        them out, and ``"standard-errors"`` insists on them.
    catch_error
        The standard deviation of the log of each catch: 0, or 0.1 under the preset.
    index_error_floor, estimate_index_error
        A standard deviation that is added to every index value's (0, or 0.001 under the preset), and whether a
        sigma is estimated on top.
    early_process_error
        False holds the process noise at 0.01 until the first index value.
    growth_limit
        The B/K below which growth falls in proportion to biomass; none by default.
    catchability_creep
        A yearly rise in q, such as 0.02, for the catch rates or by name.
    draws, chains, seed
        Draws that each chain keeps, and the number of chains. The run lengthens itself until they have converged.
    convention, overfished_below, overfishing_above
        ``"us"``, ``"kobe"`` or ``"ices"``, and other thresholds than its own, in times Bmsy and times Fmsy.

    For example, ``BayesianModel(history, resilience="medium").fit().posterior.msy.quantile(0.1)``.
    """

    # None stands for the default of the preset.
    curve: str = None  # type: ignore[assignment]
    priors: Mapping[str, PriorLike] | None = None
    fixed: Mapping[str, float] | None = None
    initial_depletion: float | None = None
    resilience: str | None = None
    natural_mortality: float | None = None
    preset: str | None = None
    weights: str | None = None
    catch_error: float | None = None
    index_error_floor: float | None = None
    estimate_index_error: bool = True
    early_process_error: bool = True
    growth_limit: float | None = None
    draws: int = 500
    chains: int = 4
    seed: int | None = None
    # The preset that None stood for when the model was made, so that a stored model keeps its priors.
    _default_preset: str = field(default_factory=lambda: CURRENT.name, init=False, repr=False)

    method = "bayesian"
    traits = Traits(
        title="Bayesian",
        variants=_variants,
        rank=0,
        built_in={"dynamics": "annual", "residuals": "log", "bounds": None, "max_f": None},
        has_posterior=True,
        estimates_catches=True,
        process_noise=True,
        compile_kernels=_compile_kernels,
    )

    @classmethod
    def upgraded(cls, state: Row) -> Row:
        stored_default = state.get("_default_preset", RELEASE_0_2.name)
        preset = state["preset"] or (None if stored_default == CURRENT.name else stored_default)
        return {**state, "preset": preset, "_default_preset": CURRENT.name}

    def __post_init__(self) -> None:
        usual_curve = self._preset.curve
        self.store_checked(curve=self.curve or ("pella-tomlinson" if self.shape else usual_curve))
        super().__post_init__()
        self.need_abundance()
        self._check_numbers()
        if self.weights is not None:
            choice("weights", self.weights, ("estimated", "standard-errors"))
        if self.weights == "standard-errors":
            self.need_standard_errors()
        names = [*_PARAMETERS, *(self.name_of("q", index) for index in self.series if not index.absolute)]
        names += [self.name_of("sigma", index) for index in self.series if self.estimate_index_error]
        priors = by_parameter("priors", self.priors, names)
        if self._preset is JABBA:
            priors = {name: jabba.from_range(name, prior) for name, prior in priors.items()}
        self.store_checked(priors=checked_priors(priors, names), fixed=self._checked_fixed(names))
        self._refuse_contradictions()

    def _check_numbers(self) -> None:
        chains = whole_number("chains", self.chains, 1, 64)
        draws = whole_number("draws", self.draws, 20, 1_000_000)
        if chains * draws * len(self.data) > _MOST_DRAWN_YEARS:
            most = _MOST_DRAWN_YEARS // (self.chains * len(self.data))
            raise DataError(
                f"So many draws of {len(self.data)} years need too much memory. The limit is {most:,} a chain."
            )
        if len(self.series) > _MOST_INDICES:
            raise DataError(
                f"The Bayesian model takes at most {_MOST_INDICES} indices. Choose among them with --index."
            )
        generator(self.seed)
        if self.natural_mortality is not None:
            positive_number("natural_mortality", self.natural_mortality)
        for name in ("catch_error", "index_error_floor", "growth_limit"):
            if getattr(self, name) is not None:
                between(name, number(name, getattr(self, name)), 0, 1, "from 0 to 1")

    def _checked_fixed(self, names: Sequence[str]) -> FrozenMap[float]:
        fixed = by_parameter("fixed", self.fixed, [*names, "autocorrelation"])
        if "autocorrelation" not in fixed:
            return checked_fixed(fixed, names)
        autocorrelation = number("autocorrelation", fixed.pop("autocorrelation"))
        between("The fixed autocorrelation", autocorrelation, 0, 0.99, "from 0 to 0.99")
        return FrozenMap({**checked_fixed(fixed, names), "autocorrelation": autocorrelation})

    def _refuse_contradictions(self) -> None:
        held, priors = self._held, self.priors or {}
        refuse_if_held(held, prior=priors)
        growth_held = len(GROWTH & held.keys())
        if {"K", "msy"} <= held.keys():
            growth_held += 1
        if growth_held > 1:
            raise DataError("r, f_msy, and K with msy each fix the rate of growth. Fix only one of them.")
        if growth_held and self.resilience is not None:
            raise DataError("The rate of growth is fixed, so resilience would have no effect. Drop one of them.")
        with_resilience(priors, self.resilience, self.fixed_shape)
        if not self.estimate_index_error and not all(known.all() for known in self._known_variances()):
            raise DataError("With no sigma to estimate, every index needs standard errors, or an index_error_floor.")

    def fit(self) -> Fit:
        """Sample the posterior. No starting values are needed."""
        refuse_absurd_start(self._held)
        need_room(self.data, self.chains * self.draws, "draws", refitted=False)
        return bayesian_fit(self, self.setup, full_goal(self.chains, self.draws), self.seed)

    def refit(self, history: History) -> Fit:
        model = self.with_history(history)
        return bayesian_fit(model, model.setup, None, self.seed)

    def fit_with_prior(self, priors: Mapping[str, Prior], change: PriorChange) -> Fit:
        setup = replace(self.setup, beliefs=self.setup.beliefs.changed(change))
        return bayesian_fit(self, setup, full_goal(self.chains, self.draws), self.seed)

    def draw_replicates(self, estimates: Estimates, resampling: Resampling) -> Draws:
        if resampling.block != 1 or not resampling.inflate:
            raise DataError("block and inflate apply to resampled residuals; a Bayesian fit uses its posterior.")
        posterior = estimates.posterior
        assert posterior is not None
        if resampling.whole_posterior:
            return posterior
        if resampling.count > len(posterior):
            longer = replace(self, draws=math.ceil(resampling.count / self.chains)).fit()
            posterior = longer.estimates.posterior or posterior
        return thinned(posterior, resampling.count)

    def trajectory_limits(self, estimates: Estimates, level: float) -> Mapping[str, Array]:
        assert estimates.posterior is not None
        return yearly_quantiles(self.setup, estimates.posterior, level)

    def with_history(self, history: History) -> Self:
        fixed, priors = self.renamed_for(self.fixed, history), self.renamed_for(self.priors, history)
        return replace(self, history=history, fixed=fixed, priors=priors)

    @property
    def variant(self) -> str:
        depletion = self._held.get("initial_depletion")
        parts = [self._preset.variant] if self._preset.variant else []
        if depletion:
            parts.append("B0 = K" if depletion == 1 else f"B0 = {depletion:g} K")
        return ", ".join(parts)

    @property
    def description(self) -> str:
        default_priors = message(self._preset.source_key)
        return message("models.bayesian_description", default_priors=default_priors)

    @property
    def citations(self) -> tuple[Citation, ...]:
        return self._preset.source, ("Vehtari et al.", 2021)

    @property
    def caution(self) -> Caution:
        return self._preset.caution

    @property
    def priors_note(self) -> str:
        return message("models.uses_priors_of_0_2") if self._preset is RELEASE_0_2 else ""

    @property
    def _preset(self) -> Preset:
        return _preset_called(self.preset)

    @property
    def anchored_to_last_year(self) -> bool:
        return "depletion" in {*self._held, *(self.priors or ())}

    @cached_property
    def _held(self) -> dict[str, float]:
        known = {self.name_of("q", index): 1.0 for index in self.series if index.absolute}
        if not self.estimate_index_error:
            known |= {self.name_of("sigma", index): 0.0 for index in self.series}
        return held_values(
            {**(self.fixed or {}), **known}, m=self.fixed_shape, initial_depletion=self.initial_depletion
        )

    @property
    def _with_errors(self) -> list[str]:
        """The indices whose standard errors are used."""
        if self.weights == "estimated":
            return []
        return [index.name for index in self.series if index.standard_errors is not None]

    def _known_variances(self) -> list[Array]:
        floor = self._or_jabba(self.index_error_floor, jabba.INDEX_ERROR_FLOOR)
        variances = []
        for index, points in zip(self.series, self.outline.points, strict=True):
            errors = points.errors if index.name in self._with_errors else np.full(len(points.rows), np.nan)
            if self._preset is JABBA:
                blank = jabba.BLANK_ERROR if self._with_errors else 0.0
            else:
                blank = 0.0 if np.isnan(errors).all() else float(np.nanmedian(errors))
            variances.append(np.nan_to_num(errors, nan=blank) ** 2 + floor**2)
        return variances

    def _or_jabba(self, value: float | None, of_jabba: float) -> float:
        if value is not None:
            return float(value)
        return of_jabba if self._preset is JABBA else 0.0

    def _beliefs(self) -> Beliefs:
        outline = self.outline
        own: dict[str, Prior] = dict(self.priors or {})  # type: ignore[arg-type]
        if self._preset is JABBA:
            own = with_resilience(own, self.resilience, self.fixed_shape)
            defaults = jabba.jabba_beliefs(outline, {*own, *self._held})
        else:
            own = index_beliefs(outline, {*own, *self._held}, self._with_errors) | own
            beliefs_about = two_kinds_beliefs if self._preset is RELEASE_0_2 else learnt_beliefs
            defaults = beliefs_about(outline, {*own, *self._held}, self.resilience, self.natural_mortality)
        return replace(defaults, terms=[*defaults.terms, *lognormal_terms(own)], printed={**defaults.printed, **own})

    @cached_property
    def setup(self) -> Setup:
        """The options in the form that the sampler takes, with the default priors filled in."""
        beliefs = self._beliefs()
        return Setup(
            outline=self.outline,
            beliefs=beliefs,
            held={**beliefs.held, **self._held},
            known_variances=self._known_variances(),
            errors_used=bool(self._with_errors),
            catch_sd=self._or_jabba(self.catch_error, jabba.CATCH_ERROR),
            early_process_sd=None if self.early_process_error else jabba.EARLY_PROCESS_SD,
            growth_limit=float(self.growth_limit or 0.0),
            preset=self._preset,
        )

"""The Bayesian state-space model: noise in growth and in the indices, and a proper prior on everything."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..._values import Array, Keywords, generator
from ...data.history import History
from ...datapoor.life_history import best_mortality
from ...errors import DataError
from ...memory import need_room
from ...messages import message
from ...messages.phrases import phrases, sentences
from ..by_year import survey_by_year
from ..estimates import Draws, Estimates, Measurement, Resampling, thinned
from ..evidence_names import NATURAL_MORTALITY, PIECES, SURVEY
from ..fit import Fit
from ..outline import Caution, Citation, Traits, example_history
from ..priors import (
    Prior,
    PriorChange,
    refuse_absurd_start,
    switched_on,
)
from .fitting import OF_ONE_PIECE, bayesian_fit, fit_for_advice, full_goal, quick_draws, yearly_quantiles
from .further import further_evidence, is_short_survey
from .learnt import FROM_MORTALITY
from .measurements import possible_measurements
from .options import FURTHER_OPTIONS, BayesianOptions, preset_called
from .presets import RELEASE_0_2
from .sharing import shared_among


def _variants(history: History, asked: Keywords) -> list[Keywords]:
    preset, life = preset_called(asked.get("preset")), asked.get("life_history")
    variant = {"curve": asked.get("curve") or preset.curve}
    if preset.is_frozen:  # it takes one number for M, and no other evidence
        mortality = best_mortality(asked.get("natural_mortality"), asked.get("max_age"), life)
        variant |= {**dict.fromkeys(FURTHER_OPTIONS), "natural_mortality": mortality and mortality.median}
        return [variant] if history.abundance else []
    has_lengths = history.mean_length is not None or (life and life.mean_length)
    has_further = asked.get("survey_biomass") or history.total_mortality is not None or has_lengths
    return [variant] if history.abundance or has_further else []


def _within(by_year: Mapping[int, Any] | None, history: History) -> dict[int, Any]:
    return {year: value for year, value in (by_year or {}).items() if year in history.years}


def _compile_kernels() -> None:
    BayesianModel(example_history(), draws=20).fit()


@dataclass(frozen=True, eq=False, kw_only=True)
class BayesianModel(BayesianOptions):
    """``B[t+1] = (B[t] + P(B[t]) - C[t]) exp(e[t])`` with autocorrelated e, and lognormal errors in the indices.

    The default priors were learnt from stocks with a full assessment, and every one is printed. ``params`` are
    posterior medians, and ``fit.posterior`` has the draws.

    curve, shape
        By default Pella-Tomlinson, with m estimated unless ``shape`` gives it; or ``"schaefer"`` or ``"fox"``.
    priors, fixed
        Priors, in place of the defaults, and values for ``r`` and ``f_msy`` (per year), ``K``, ``B0`` and ``msy``
        (in the catch's unit), ``m``, ``initial_depletion`` and the final ``depletion`` (shares of K),
        ``sigma_biomass``, and each ``q`` and ``sigma``. ``fixed`` also takes the ``autocorrelation`` of e.
        A prior is a :class:`Prior` or a 95% range, and None switches a default off. The JABBA preset also takes
        ``{"shape": 4, "rate": 0.01}`` for a sigma, and ``{"beta_mean": 0.9, "cv": 0.1}`` for the initial depletion.
    shared_q, shared_sigma
        Under the JABBA preset, the group of each index that shares its q or its sigma with others.
    initial_depletion
        Fixes B0/K.
    resilience, natural_mortality
        A class (``"high"``, ``"medium"``, ``"low"``, ``"very-low"``), and M per year. Each sharpens the prior on Fmsy.
    max_age, life_history, group
        The oldest age in years, and growth with the temperature, each give M. Growth with the length at first capture
        turns the history's ``mean_length`` into Z. ``group`` is ``"bony-fish"`` or ``"shark-or-ray"``.
    survey_biomass, survey_error
        Exploitable biomass by year, in the catch's unit, and the whole standard deviation of one survey's log (0.35).
        With a survey, mean lengths or the history's ``total_mortality``, no index is needed.
    known_status
        By year, priors on ``depletion``, ``b_over_b_msy`` or ``f_over_f_msy``, as ``{1975: {"depletion": (0.7, 1)}}``.
    preset
        ``"jabba"`` gives that program's model and priors, with the Schaefer curve unless another is chosen.
        ``"surplusfit-0.2"`` gives the default priors and advice of that release, and ``"surplusfit-0.3"`` today's.
        The first two take no surveys, Z, lengths or known status.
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

    method = "bayesian"
    traits = Traits(
        title=message("names.bayesian"),
        variants=_variants,
        rank=0,
        built_in={"dynamics": "annual", "residuals": "log", "bounds": None, "max_f": None},
        has_posterior=True,
        estimates_catches=True,
        process_noise=True,
        compile_kernels=_compile_kernels,
    )

    def fit(self) -> Fit:
        """Sample the posterior. No starting values are needed."""
        refuse_absurd_start(self._held)
        need_room(self.data, self.chains * self.draws, "draws", refitted=False)
        return bayesian_fit(self, self.setup, full_goal(self.chains, self.draws), self.seed)

    def fit_for_advice(self) -> Fit:
        if self._preset.is_frozen:  # its advice goes by the grade of the evidence
            return self.fit()
        fit = fit_for_advice(self, self.setup, self.seed)
        return fit if fit.reliable or fit.estimates.evidence == "none" else self.fit()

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
        """What is said of the years and the series that the history has lost is dropped."""
        surveys = _within(survey_by_year(self.data.years, self.survey_biomass), history)
        kept = further_evidence(history, surveys, None, self.life_history, {}, has_own_catchability=True).parameters
        by_name = self._by_name_for(history, set(self._further.parameters) - set(kept))
        statuses = _within(self.known_status, history)
        names = [index.name for index in self.series_in(history)]
        by_name |= {option: shared_among(getattr(self, option) or {}, names) for option in ("shared_q", "shared_sigma")}
        return replace(self, history=history, survey_biomass=surveys or None, known_status=statuses or None, **by_name)

    @property
    def pieces(self) -> tuple[str, ...]:
        if self._preset.is_frozen:
            return ()
        uses_mortality = any(name in self.setup.beliefs.printed for name in (FROM_MORTALITY, NATURAL_MORTALITY))
        used = {*self.setup.pieces, *([NATURAL_MORTALITY] if self._mortality and uses_mortality else [])}
        return tuple(piece for piece in PIECES if piece in used)

    def draws_given(self, pieces: Collection[str]) -> Draws:
        setup = self.setup if NATURAL_MORTALITY in pieces else self._setup_with(None)
        return quick_draws(setup.with_only(pieces), generator(self.seed), OF_ONE_PIECE)

    def measurements(self, draws: Draws, later_biomass: Array, random: np.random.Generator) -> list[Measurement]:
        return possible_measurements(self.setup, draws, later_biomass, self._mortality is not None, random)

    def independent_of(self, inputs: Collection[str]) -> Self:
        uses_mortality = NATURAL_MORTALITY in inputs and NATURAL_MORTALITY in self.pieces
        if not uses_mortality and not (SURVEY in inputs and self.survey_biomass):
            return self
        relative_or_long = [index for index in self.history.indices if not is_short_survey(index)]
        history = replace(self.history, indices=tuple(relative_or_long), total_mortality=None, mean_length=None)
        by_name = self._by_name_for(history, {NATURAL_MORTALITY, *self._further.parameters})
        dropped: dict[str, Any] = dict.fromkeys((NATURAL_MORTALITY, "max_age", "life_history", "survey_biomass"))
        survey_error = self.survey_error if any(index.absolute for index in relative_or_long) else None
        return replace(self, history=history, survey_error=survey_error, **dropped, **by_name)

    def _by_name_for(self, history: History, lost: Collection[str]) -> dict[str, Any]:
        """Give the fixed values and the priors for a part of the data, without those of the ``lost`` parameters."""
        return {
            option: {name: value for name, value in self.renamed_for(entries, history).items() if name not in lost}
            for option, entries in (("fixed", self.fixed), ("priors", self.priors))
        }

    @property
    def variant(self) -> str:
        depletion = self._held.get("initial_depletion")
        parts = [self._preset.variant] if self._preset.variant else []
        if depletion:
            parts.append("B0 = K" if depletion == 1 else message("names.start_given", depletion=depletion))
        return phrases(*parts)

    @property
    def description(self) -> str:
        default_priors = message(self._preset.source_key)
        model = message("models.bayesian_description", default_priors=default_priors)
        of_species = [message(key) for key in self._species_methods]
        return sentences(model, *of_species, *self._further.methods)

    @property
    def citations(self) -> tuple[Citation, ...]:
        return self._preset.source, ("Vehtari et al.", 2021), *self._species_methods.values()

    @property
    def _species_methods(self) -> dict[str, Citation]:
        """The keys of the sentences on how M is used, with the paper that each cites."""
        found: dict[str, Citation] = {}
        if self.max_age:
            found["further.method_of_age"] = ("Hamel and Cope", 2022)
        if self.group or self._further.rates or (self._mortality and not self._preset.is_frozen):
            found["further.method_of_mortality"] = ("Zhou et al.", 2012)
        return found

    @property
    def caution(self) -> Caution:
        return self._preset.caution

    @property
    def priors_note(self) -> str:
        return message("models.uses_priors_of_0_2") if self._preset is RELEASE_0_2 else ""

    @property
    def anchored_to_last_year(self) -> bool:
        further = self._further
        has_further = bool(further.survey or further.rates or further.statuses)
        return has_further or "depletion" in {*self._held, *switched_on(self.priors)}

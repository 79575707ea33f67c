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
    """The Bayesian state-space model, which is the default base case.

    The dynamics are ``B[t+1] = (B[t] + P(B[t]) - C[t]) exp(e[t])`` with autocorrelated errors e, and the indices have
    lognormal errors. The default priors were derived from stocks that have a full assessment. The estimates are
    posterior medians, and ``fit.posterior`` has the draws.

    Parameters
    ----------
    history : History, path or DataFrame
        The data. A path or a DataFrame is read with :func:`read_history`.
    curve : str, optional
        The production curve: ``"pella-tomlinson"`` (the default), ``"schaefer"`` or ``"fox"``.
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
    priors : dict, optional
        Priors that replace the defaults, for ``r`` and ``f_msy`` (per year), ``K``, ``B0`` and ``msy`` (in the unit of
        the catch), ``m``, ``initial_depletion`` and the final ``depletion`` (shares of K), ``sigma_biomass``, and each
        ``q`` and ``sigma``. A prior is a :class:`Prior` or a 95% range, and None switches a default off. The JABBA
        preset also takes ``{"shape": 4, "rate": 0.01}`` for a sigma, and ``{"beta_mean": 0.9, "cv": 0.1}`` for the
        initial depletion.
    fixed : dict, optional
        Values for any of those quantities, and for the ``autocorrelation`` of e.
    initial_depletion : float, optional
        The biomass of the first year, as a share of K. By default, it is estimated.
    resilience : str, optional
        A prior on Fmsy by class: ``"high"``, ``"medium"``, ``"low"`` or ``"very-low"``.
    natural_mortality : float, optional
        Natural mortality M, per year. It sharpens the prior on Fmsy.
    max_age : float, optional
        The oldest age of the species, in years, which gives M.
    life_history : LifeHistory, optional
        Growth and the water temperature give M. Growth and the length at first capture turn the history's
        ``mean_length`` into total mortality.
    group : str, optional
        ``"bony-fish"`` (the default) or ``"shark-or-ray"``, which sets the usual ratio of Fmsy to M.
    survey_biomass : float or dict, optional
        Surveys of the exploitable biomass by year, in the unit of the catch. One number is for the last year. With a
        survey, mean lengths or total mortality, no index is needed.
    survey_error : float, optional
        The whole standard deviation of the log of one survey. The default is 0.35.
    known_status : dict, optional
        By year, priors on ``depletion``, ``b_over_b_msy`` or ``f_over_f_msy``, such as ``{1975: {"depletion": (0.7,
        1)}}``.
    preset : str, optional
        ``"jabba"`` gives that program's model and priors, with the Schaefer curve unless you choose another.
        ``"surplusfit-0.2"`` gives the default priors and advice of that release. Neither takes surveys, total
        mortality, lengths or a known status. ``"surplusfit-0.3"`` is the default.
    weights : str, optional
        By default, the standard errors of an index are used, and an estimated sigma is added to them. ``"estimated"``
        leaves them out, and ``"standard-errors"`` requires them.
    catch_error : float, optional
        The standard deviation of the log of each catch. The default is 0, or 0.1 under the JABBA preset.
    index_error_floor : float, optional
        A standard deviation that is added to that of every index value. The default is 0, or 0.001 under the JABBA
        preset.
    estimate_index_error : bool, default True
        Whether a sigma is estimated for each index.
    early_process_error : bool, default True
        If false, the process error is held at 0.01 until the first index value.
    shared_q : dict, optional
        Under the JABBA preset, the name of a group for each index that shares its catchability with others.
    shared_sigma : dict, optional
        The same for indices that share a sigma.
    growth_limit : float, optional
        The B/K below which growth falls in proportion to biomass. By default there is none.
    draws : int, default 500
        The number of draws that each chain keeps. The run grows longer until the chains have converged.
    chains : int, default 4
        The number of chains.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.BayesianModel("bluefish_simulated", resilience="medium").fit()
    >>> fit.reliable, len(fit.posterior)
    (True, 2000)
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
        """Sample the posterior.

        Returns
        -------
        Fit
            The estimates, which are posterior medians, with the diagnostics and the draws.
        """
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

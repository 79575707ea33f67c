"""The options of the Bayesian model: their checks, and the posterior that they describe."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np

from ..._formatting import listed
from ..._results import Row
from ..._values import Array, FrozenMap, between, choice, generator, number, positive_number, whole_number
from ...data.index import Index
from ...datapoor.life_history import LifeHistory, best_mortality
from ...errors import DataError, brief
from ...limits import SURVEY_ERRORS
from ...messages.phrases import sentences
from ...species import USUAL_GROUP, Mortality, group_called
from ..by_year import status_by_year, survey_by_year
from ..evidence_names import NATURAL_MORTALITY
from ..model import Model
from ..outline import parameter_name
from ..priors import (
    GROWTH,
    Prior,
    PriorLike,
    by_parameter,
    checked_fixed,
    checked_priors,
    held_values,
    log_sd,
    refuse_if_held,
    switched_off,
    switched_on,
    with_resilience,
)
from . import jabba
from .further import SURVEY_CATCHABILITY, Further, further_evidence
from .presets import CURRENT, JABBA, PRESETS, RELEASE_0_2, Preset
from .setup import Setup
from .sharing import checked_groups, leaders_in
from .stated import Stated, beliefs_from

_BIOMASSES = ("initial_depletion", "B0", "depletion")
_PARAMETERS = ("r", "f_msy", "K", "msy", "m", "sigma_biomass", *_BIOMASSES)
_MOST_DRAWN_YEARS = 20_000_000  # draws times years, all of which are kept
_MOST_INDICES = 50
FURTHER_OPTIONS = ("max_age", "life_history", "group", "survey_biomass", "survey_error", "known_status")


def preset_called(name: str | None) -> Preset:
    return CURRENT if name is None else PRESETS[choice("preset", name, PRESETS)]


@dataclass(frozen=True, eq=False, kw_only=True)
class BayesianOptions(Model):
    """:class:`BayesianModel` documents each option."""

    # None stands for the default of the preset.
    curve: str = None  # type: ignore[assignment]
    priors: Mapping[str, PriorLike] | None = None
    fixed: Mapping[str, float] | None = None
    initial_depletion: float | None = None
    resilience: str | None = None
    natural_mortality: float | None = None
    max_age: float | None = None
    life_history: LifeHistory | None = None
    group: str | None = None
    survey_biomass: float | Mapping[int, float] | None = None
    survey_error: float | None = None
    known_status: Mapping[int, Mapping[str, PriorLike | float]] | None = None
    preset: str | None = None
    weights: str | None = None
    catch_error: float | None = None
    index_error_floor: float | None = None
    estimate_index_error: bool = True
    early_process_error: bool = True
    shared_q: Mapping[str, str] | None = None
    shared_sigma: Mapping[str, str] | None = None
    growth_limit: float | None = None
    draws: int = 500
    chains: int = 4
    seed: int | None = None
    # The preset that None stood for when the model was made, so that a stored model keeps its priors.
    _default_preset: str = field(default_factory=lambda: CURRENT.name, init=False, repr=False)

    @classmethod
    def upgraded(cls, state: Row) -> Row:
        stored_default = state.get("_default_preset", RELEASE_0_2.name)
        preset = state["preset"] or (None if stored_default == CURRENT.name else stored_default)
        return {**state, "preset": preset, "_default_preset": CURRENT.name}

    def __post_init__(self) -> None:
        self.take_input()
        usual_curve = self._preset.curve
        self.store_checked(curve=self.curve or ("pella-tomlinson" if self.shape else usual_curve))
        super().__post_init__()
        self._check_further_options()
        if not self._further.measures_scale:
            if self._further.unused and not self.history.abundance:
                raise DataError(sentences(*self._further.unused))
            self.need_abundance()
        self._check_numbers()
        if self.weights is not None:
            choice("weights", self.weights, ("estimated", "standard-errors"))
        if self.weights == "standard-errors":
            self.need_standard_errors()
        names = [*_PARAMETERS, *(self.name_of("q", index) for index in self.series if index not in self._exact_series)]
        names += [self.name_of("sigma", index) for index in self.series if self.estimate_index_error]
        names += self._further.parameters
        with_prior = names if self._preset.is_frozen else [*names, NATURAL_MORTALITY]
        self.store_checked(priors=self._checked_priors(with_prior), fixed=self._checked_fixed(names))
        self._check_sharing()
        self._refuse_contradictions()
        if switched_off(self.priors):
            _ = self.setup  # which refuses to switch off a default that there is not

    def _checked_priors(self, names: Sequence[str]) -> FrozenMap[Prior | None]:
        # A default prior may act on a quantity that takes no prior from the user.
        allowed = [*names, *switched_off(self.priors if isinstance(self.priors, Mapping) else None)]
        given = by_parameter("priors", self.priors, allowed)
        if self._preset is not JABBA:
            return checked_priors(given, allowed)
        as_jabba_reads = {name: jabba.from_range(name, prior) for name, prior in given.items()}
        priors = checked_priors(as_jabba_reads, allowed, any_family=True)
        jabba.refuse_misplaced(priors)
        return priors

    def _check_sharing(self) -> None:
        for option in ("shared_q", "shared_sigma"):
            self.store_checked(**{option: checked_groups(option, getattr(self, option), self.series)})
            if getattr(self, option) and self._preset is not JABBA:
                raise DataError(f'{option} needs the preset "jabba".')
        for follower, leader in self._shared.items():
            if follower in {*(self.priors or ()), *(self.fixed or ())}:
                raise DataError(f"{follower} is shared with {leader}. Give the prior or the value for {leader}.")

    @cached_property
    def _shared(self) -> dict[str, str]:
        """The parameters that follow those of another index, with the name of the parameter that each follows."""
        count = len(self.series)
        return {
            parameter_name(parameter, follower, count): parameter_name(parameter, leader, count)
            for parameter, groups in (("q", self.shared_q), ("sigma", self.shared_sigma))
            for follower, leader in leaders_in(groups).items()
        }

    def _check_further_options(self) -> None:
        given = [name for name in FURTHER_OPTIONS if getattr(self, name) is not None]
        if given and self._preset.is_frozen:
            raise DataError(f"The preset {self._preset.name} does not take {listed(given)}. Leave out the preset.")
        if not isinstance(self.life_history, LifeHistory | None):
            raise DataError(f"life_history must be a surplusfit.LifeHistory, not {brief(self.life_history)}.")
        if self.max_age is not None:
            positive_number("max_age", self.max_age)
        if self.survey_error is not None:
            between("survey_error", number("survey_error", self.survey_error), *SURVEY_ERRORS)
        self.store_checked(
            group=None if self.group is None else group_called(self.group),
            survey_biomass=survey_by_year(self.data.years, self.survey_biomass) or None,
            known_status=status_by_year(self.data, self.known_status) or None,
        )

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
        sigmas = [self.name_of("sigma", index) for index in self.series]
        may_be_zero = {name: 0.0 for name in sigmas if name in fixed and number(name, fixed[name]) == 0}
        if "autocorrelation" in fixed:
            may_be_zero["autocorrelation"] = number("autocorrelation", fixed["autocorrelation"])
            between("The fixed autocorrelation", may_be_zero["autocorrelation"], 0, 0.99, "from 0 to 0.99")
        others = {name: value for name, value in fixed.items() if name not in may_be_zero}
        return FrozenMap({**checked_fixed(others, names), **may_be_zero})

    def _refuse_contradictions(self) -> None:
        held, priors = self._held, switched_on(self.priors)
        refuse_if_held(held, prior=priors)
        growth_held = len(GROWTH & held.keys())
        if {"K", "msy"} <= held.keys():
            growth_held += 1
        if growth_held > 1:
            raise DataError("r, f_msy, and K with msy each fix the rate of growth. Fix only one of them.")
        if growth_held and self.resilience is not None:
            raise DataError("The rate of growth is fixed, so resilience would have no effect. Drop one of them.")
        with_resilience(priors, self.resilience, self.fixed_shape)
        if NATURAL_MORTALITY in priors and (self.natural_mortality is not None or self.max_age is not None):
            raise DataError("M has a prior, so natural_mortality and max_age would have no effect. Give M one way.")
        without_sigma = [held.get(self.name_of("sigma", index)) == 0 for index in self.series]
        if any(without_sigma) and not all(known.all() for known in compress(self._known_variances(), without_sigma)):
            raise DataError("With no sigma to estimate, every index needs standard errors, or an index_error_floor.")

    @property
    def _preset(self) -> Preset:
        return preset_called(self.preset)

    @cached_property
    def _further(self) -> Further:
        if self._preset.is_frozen:
            return Further()
        surveys, statuses = survey_by_year(self.data.years, self.survey_biomass), self.known_status or {}
        has_own_catchability = SURVEY_CATCHABILITY in {*switched_on(self.priors), *(self.fixed or ())}
        return further_evidence(
            self.data, surveys, self.survey_error, self.life_history, statuses, has_own_catchability
        )

    @property
    def _exact_series(self) -> list[Index]:
        """The series of absolute biomass whose q is 1."""
        return [index for index in self.series if index.absolute and index not in self._further.survey_columns]

    @property
    def _mortality(self) -> Mortality | None:
        prior = (self.priors or {}).get(NATURAL_MORTALITY)
        if isinstance(prior, Prior):
            return Mortality(prior.median, log_sd(prior))
        return best_mortality(self.natural_mortality, self.max_age, self.life_history)

    @cached_property
    def _held(self) -> dict[str, float]:
        known = {self.name_of("q", index): 1.0 for index in self._exact_series}
        if not self.estimate_index_error:
            known |= {self.name_of("sigma", index): 0.0 for index in self.series}
        known = {**(self.fixed or {}), **known}
        known |= {follower: known[leader] for follower, leader in self._shared.items() if leader in known}
        return held_values(known, m=self.fixed_shape, initial_depletion=self.initial_depletion)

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

    @cached_property
    def setup(self) -> Setup:
        """The options in the form that the sampler takes, with the default priors filled in."""
        return self._setup_with(self._mortality)

    def _setup_with(self, mortality: Mortality | None) -> Setup:
        stated = Stated(
            priors=switched_on(self.priors),
            held=self._held,
            with_errors=self._with_errors,
            resilience=self.resilience,
            mortality=mortality,
            group=self.group or USUAL_GROUP,
            switched_off=switched_off(self.priors),
            shared=self._shared,
        )
        beliefs = beliefs_from(stated, self._preset, self.outline, self._further)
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
            further=self._further,
            given_mortality=mortality.median if mortality else None,
            mortality=stated.mortality_line(),
            shared=self._shared,
        )

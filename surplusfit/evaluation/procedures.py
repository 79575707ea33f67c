"""The procedures that have names, each set up from the data of its first year and from what is known of the stock."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .._results import public_fields
from ..advice.index_procedures import INDEX_RULES, index_procedure, leading_index
from ..advice.procedures import Procedure, advised_catch
from ..advice.rules import RECENT_YEARS, RULES, Policy
from ..assessment.candidates import plan
from ..assessment.options import ModelChoice, assumed_mortality
from ..assessment.selection import base_case_only
from ..assessment.settings import Settings
from ..data.history import History
from ..data.index import rows_seen
from ..datapoor import cadima, dcac, gulland
from ..datapoor.dcac import B_MSY_OVER_K, share_left
from ..datapoor.one_year import garcia_formula
from ..errors import DataError, attempt
from ..messages import message
from ..models.by_year import survey_by_year
from ..models.model import Model
from ..models.registry import configure, options_of
from .stocks import TrueStock

TRUTH = "truth"
FITTING = ("default", "state-space", "least-squares")  # the procedures that fit a model each time
_REPLICATES = 200  # of a least-squares fit, which is enough for a percentile
_SMOOTHED_YEARS = 3


@dataclass(frozen=True)
class Knowledge:
    """What an analyst has beside the history. It holds nothing that the real assessment did not."""

    settings: Settings  # as for ``assess``
    model: Model | None = None  # the analyst's own Bayesian model, where there is one

    @property
    def policy(self) -> Policy:
        return Policy.checked(self.settings.rule, self.settings.max_change)


def named_procedure(name: str, history: History, knowledge: Knowledge) -> Procedure:
    """Set up any procedure but the truth, or say in an error what it lacks."""
    if name in INDEX_RULES:
        return index_procedure(name, history, knowledge.settings.life_history)
    return _MAKERS[name](history, knowledge)


def knowing_the_truth(stock: TrueStock) -> Procedure:
    """Make the yardstick: the hockey stick on the true biomass and the true Fmsy."""
    policy = Policy(RULES["hockey-stick"])

    def advise(history: History, previous: float | None) -> float:
        size = stock.biomass / stock.b_msy
        return policy.share_of_f_msy(size) * size * stock.msy

    return advise


def _default(history: History, knowledge: Knowledge) -> Procedure:
    model = knowledge.model or _default_model(history, knowledge.settings)
    return lambda later, previous: advised_catch(model.with_history(later).fit_for_advice(), knowledge.policy)


def _default_model(history: History, settings: Settings) -> Model:
    """Take the options that the Bayesian model has. Any creep is out of the history already."""
    choice = ModelChoice.of(settings)
    usable = options_of("bayesian") - {"catchability_creep"}
    options = {name: value for name, value in choice.options.items() if name in usable}
    planned = plan(history, replace(choice, method="bayesian", options=options, slow_models=False))[1]
    return next(one.model for one in planned if one.may_be_base_case and one.model)


def _state_space(history: History, knowledge: Knowledge) -> Procedure:
    """Where the fit is not accepted, a working group falls back on rfb, or without lengths on rb."""
    fallback = index_procedure("rb", history, None)
    with attempt():
        fallback = index_procedure("rfb", history, knowledge.settings.life_history)
    options = {"curve": "schaefer", "resilience": knowledge.settings.resilience}
    policy = Policy(RULES["ices"], knowledge.settings.max_change)

    def advise(later: History, previous: float | None) -> float | None:
        catch = None
        with attempt():
            catch = advised_catch(configure("state-space", later, options).fit(), policy, _REPLICATES)
        return fallback(later, previous) if catch is None else catch

    return advise


def _least_squares(history: History, knowledge: Knowledge) -> Procedure:
    leading_index(history)
    choice = ModelChoice.of(Settings(method="observation", resilience=knowledge.settings.resilience, state_space=False))

    def advise(later: History, previous: float | None) -> float | None:
        fit, _ = base_case_only(later, choice, lambda step: None)
        return advised_catch(fit, knowledge.policy, _REPLICATES)

    return advise


def _constant(history: History, knowledge: Knowledge) -> Procedure:
    catch = float(history.catch[-1])
    return lambda later, previous: catch


def _natural_mortality(knowledge: Knowledge) -> float:
    natural_mortality = assumed_mortality(knowledge.settings)
    if natural_mortality is None:
        raise DataError(message("procedures.needs_mortality"))
    return natural_mortality


def _values_of(history: History, name: str) -> Any:
    return next(index.values for index in history.abundance if index.name == name)


def _level(values: Any, row: int) -> float:
    """Give the mean of the index values that are nearest to a year."""
    seen = np.flatnonzero(values > 0)
    return float(values[seen[np.argsort(np.abs(seen - row), kind="stable")[:_SMOOTHED_YEARS]]].mean())


def _biomass_from(history: History, knowledge: Knowledge) -> Callable[[History], float]:
    """Give a function for the latest biomass: that of the last survey, carried on by the index if there is one."""
    surveys = survey_by_year(history.years, knowledge.settings.survey_biomass)
    by_row = {year - int(history.years[0]): biomass for year, biomass in surveys.items()}
    for index in history.indices:
        if index.absolute:
            last = rows_seen(index)[-1]
            by_row.setdefault(last, _level(index.values, last))
    if not by_row:
        raise DataError(message("procedures.needs_survey"))
    row = max(by_row)
    with attempt():
        index = leading_index(history)
        per_index = by_row[row] / _level(index.values, row)
        return lambda later: per_index * _level(_values_of(later, index.name), len(later) - 1)
    return lambda later: by_row[row]


def _garcia(biomass: float, catch: float, natural_mortality: float) -> float:
    """Fox's form has no pole. A stock below Bmsy cannot yield its MSY, so no more than M B is taken."""
    at_f_msy = natural_mortality * biomass
    return at_f_msy if catch >= at_f_msy else float(garcia_formula(biomass, catch, natural_mortality, 1.0))


def _gulland(biomass: float, catch: float, natural_mortality: float) -> float:
    """The unfished biomass is not known, so today's stands in, as it often does in practice."""
    return float(gulland(natural_mortality=natural_mortality, virgin_biomass=biomass))


def _cadima(biomass: float, catch: float, natural_mortality: float) -> float:
    return float(cadima(biomass=biomass, catch=catch, natural_mortality=natural_mortality))


def _one_year(estimator: Callable[[float, float, float], float], history: History, knowledge: Knowledge) -> Procedure:
    biomass, natural_mortality = _biomass_from(history, knowledge), _natural_mortality(knowledge)
    return lambda later, previous: estimator(biomass(later), float(later.catch[-1]), natural_mortality)


def _dcac(history: History, knowledge: Knowledge) -> Procedure:
    """The fall in biomass is the analyst's, or else that of the index from its highest level. The catch is set once."""
    natural_mortality, fall = _natural_mortality(knowledge), knowledge.settings.depletion_change
    if fall is None:
        if not history.abundance:
            raise DataError(message("procedures.needs_fall"))
        values = leading_index(history).values
        means = np.convolve(values[values > 0], np.ones(RECENT_YEARS), "valid")
        fall = float(1 - means[-1] / means.max())
    average = dcac(catches=history.catch, natural_mortality=natural_mortality, depletion_change=fall)
    catch = float(average * share_left(fall, B_MSY_OVER_K))
    return lambda later, previous: catch


_MAKERS: dict[str, Callable[[History, Knowledge], Procedure]] = {
    "default": _default,
    "state-space": _state_space,
    "least-squares": _least_squares,
    "gulland": partial(_one_year, _gulland),
    "cadima": partial(_one_year, _cadima),
    "garcia": partial(_one_year, _garcia),
    "dcac": _dcac,
    "constant": _constant,
}


def own_model(model: Model, history: History) -> Model:
    """Give the analyst's model for later years.

    Its creep is out of the history already, and what it says of the final depletion holds for no later year.
    """
    options = public_fields(model)
    kept: dict[str, Any] = {
        option: {name: value for name, value in (options[option] or {}).items() if name != "depletion"}
        for option in ("fixed", "priors")
    }
    return replace(model, catchability_creep=None, **kept).with_history(history)

"""The stock's future under a catch, an F, an effort or a harvest rule, from the replicates of a fit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._results import rows_of
from .._values import (
    Array,
    Values,
    as_array,
    non_negative,
    probability,
    quantiles,
    tails,
    whole_number,
)
from ..analysis.uncertainty import Bootstrap
from ..errors import DataError, FitError
from ..limits import MOST_YEARS_AHEAD
from ..messages import message
from ..messages.phrases import with_unit
from ..models.fit import Fit, FitResult, need_a_fit
from .futures import Future, Futures, Interim, Scenario
from .management import advice_under, managed_by
from .rules import Policy, RuleLike

_DEFAULT_YEARS = 10
_CONSTANT_KEYS = {"catch": "futures.constant_catch", "f": "futures.constant_f", "effort": "futures.constant_effort"}
_YEARLY_KEYS = {"catch": "futures.yearly_catch", "f": "futures.yearly_f", "effort": "futures.yearly_effort"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Projection(FitResult):
    """The result of :func:`project`.

    Its ``table`` has, by year, the medians and limits of the opening biomass, the catch, F and the status, with
    probabilities.

    Attributes
    ----------
    rebuilding_year : int or None
        The first year that opens with B at or above Bmsy, with at least the ``rebuilding_probability``.
    advice, advice_year : float and int, or None
        The catch of a harvest control rule, and its year. Other scenarios give none.
    withheld : str
        Why there is no advice, if the fit cannot support any.
    assumptions : tuple of str
        What the simulations assume.
    """

    scenario: str
    assumptions: tuple[str, ...]
    level: float
    rebuilding_year: int | None
    rebuilding_probability: float
    advice: float | None
    advice_year: int | None
    reliable: bool
    withheld: str = ""
    _index = "year"


def project(
    fit: Fit,
    years: int | None = None,
    *,
    catch: ArrayLike | None = None,
    f: ArrayLike | None = None,
    effort: ArrayLike | None = None,
    rule: RuleLike | None = None,
    interim_catch: float | None = None,
    advice_year: int | None = None,
    max_change: float | None = None,
    process_error: float | None = None,
    replicates: int | Bootstrap | None = None,
    level: float = 0.95,
    rebuilding_probability: float = 0.5,
    seed: int | None = None,
) -> Projection:
    """Project the stock under a catch, an F, an effort or a harvest control rule.

    With none of these, the last year's F continues.

    Parameters
    ----------
    fit : Fit
        The fit.
    years : int, optional
        The number of managed years. The default is 10.
    catch : array_like, optional
        The catch: one number, or one for each year.
    f : array_like, optional
        F, per year, in the same way.
    effort : array_like, optional
        The effort, in the same way.
    rule : str, HockeyStick or dict, optional
        ``"ices"``, ``"hockey-stick"``, ``"f-msy"`` or a :class:`HockeyStick`. It sets one catch a year, which is taken
        in every simulation. For the default Bayesian fit, that is the catch of the precautionary rule, which is built
        on this one.
    interim_catch : float, optional
        The catch of each year before the advice year. Without it, the last F continues until then.
    advice_year : int, optional
        The first managed year. By default, it follows the data, or one interim year if you give its catch.
    max_change : float, optional
        The largest share by which the rule's catch may change in a year.
    process_error : float, optional
        The yearly standard deviation of log biomass. The default is the fit's own, if it has one.
    replicates : int or Bootstrap, optional
        A number of replicates as in :func:`bootstrap`, or a bootstrap to reuse.
    level : float, default 0.95
        The level of the intervals.
    rebuilding_probability : float, default 0.5
        The probability of B at or above Bmsy that counts as rebuilt.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    Projection
        The stock and the catch in each year, with limits and probabilities.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> sf.project(fit, f=0.2).rebuilding_year > 2002
    True
    """
    need_a_fit(fit, "project")
    given = {name: value for name, value in (("catch", catch), ("f", f), ("effort", effort)) if value is not None}
    if len(given) + (rule is not None) > 1:
        raise DataError("Give only one of catch, f, effort and rule.")
    if max_change is not None and rule is None:
        raise DataError("max_change limits the catch that a rule sets. Give a rule, or leave it out.")
    amounts = {name: _by_year(name, value, years) for name, value in given.items()}
    count = _DEFAULT_YEARS if years is None else years
    if amounts:
        (count,) = map(len, amounts.values())
    policy = None if rule is None else Policy.checked(rule, max_change)
    tails(level)
    wanted = probability("rebuilding_probability", rebuilding_probability)
    futures = Futures(fit, count, Interim(interim_catch, advice_year), process_error, replicates, seed)
    advice = None if policy is None else advice_under(futures, policy)
    scenario = _given_scenario(futures, amounts) if policy is None else managed_by(futures, policy)
    columns = _columns(futures, futures.run(scenario), level)
    rebuilt_years = futures.years[columns["p_b_above_b_msy"] >= wanted]
    return Projection(
        _rows=rows_of(columns),
        _fit=fit,
        notes=(*fit.estimates.warning, *(advice.notes if advice else ())),
        scenario=scenario.description,
        assumptions=futures.assumptions(scenario.assumption),
        level=level,
        rebuilding_year=int(rebuilt_years[0]) if len(rebuilt_years) else None,
        rebuilding_probability=wanted,
        advice=advice.catch if advice else None,
        advice_year=futures.advice_year if advice else None,
        reliable=fit.reliable,
        withheld=advice.withheld if advice else "",
    )


def _columns(futures: Futures, future: Future, level: float) -> dict[str, Array]:
    opening = future.biomass[:, :-1]
    series = {
        "biomass": opening,
        "catch": future.catch,
        "f": future.f,
        "b_over_b_msy": opening / futures.b_msy[:, None],
        "f_over_f_msy": future.f / futures.f_msy[:, None],
    }
    columns = {"year": futures.years}
    for name, drawn in series.items():
        median, lower, upper = quantiles(drawn, (0.5, *tails(level)))
        columns |= {name: median, f"{name}_lower": lower, f"{name}_upper": upper}
    return columns | futures.probabilities(future)


def _by_year(name: str, given: ArrayLike, years: int | None) -> Array:
    values = np.ravel(non_negative(name, as_array(name, given)))
    if not len(values) or np.isnan(values).any():
        raise DataError(f"Each year's {name} must be a finite number, zero or more.")
    if len(values) == 1:
        count = _DEFAULT_YEARS if years is None else whole_number("years", years, 1, MOST_YEARS_AHEAD)
        return np.repeat(values, count)
    if years is not None and years != len(values):
        raise DataError(f"{name} has {len(values)} values for {years} years. Give one, or one a year.")
    return values


def _given_scenario(futures: Futures, amounts: dict[str, Array]) -> Scenario:
    values, history = futures.values, futures.fit.history
    if not amounts:
        return Scenario(False, lambda _: futures.last_f, message("futures.last_f", year=int(history.years[-1])))
    ((name, by_year),) = amounts.items()
    per_unit: Values = 1.0
    if name == "effort":
        if "effort_msy" not in values:
            raise FitError("This fit has no single catchability that turns effort into F. Project a catch or an F.")
        per_unit = values["f_msy"] / values["effort_msy"]
    unit = {"catch": history.catch_unit, "f": "", "effort": history.effort_unit}[name]
    if np.all(by_year == by_year[0]):
        description = message(_CONSTANT_KEYS[name], amount=with_unit(by_year[0], unit))
    else:
        description = message(_YEARLY_KEYS[name], amounts=by_year)
    return Scenario(name == "catch", lambda opening: by_year[opening.managed_years] * per_unit, description)

"""The table of an advice sheet: what each of the usual catches would do in the advice year."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._results import Row, data_frame, public_fields
from ..analysis.uncertainty import Bootstrap
from ..datapoor import LifeHistory
from ..messages import Kind, Message, message
from ..messages.message import stored_note
from ..messages.phrases import probability_words, sentences
from ..models.checks import CheckRow
from ..models.estimates import Forecast
from ..models.fit import Fit, FitResult, need_a_fit
from ..models.outline import Caution
from .cautions import is_precautionary
from .futures import ROUNDING_MARGIN, Futures, Interim, constant_scenario
from .index_procedures import index_rule_catches
from .management import advice_under, catch_under, describe_policy
from .own_scenarios import OwnScenarios, own_scenarios
from .rule_catch import plain_catch
from .rules import ACCEPTED_RISK, RULES, Policy, RuleLike

if TYPE_CHECKING:
    import pandas as pd

# A forecast in logs cannot have an F of zero, so no fishing is this multiple of the last F, as in SPiCT.
_NO_FISHING = 1e-3


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CatchScenarios(FitResult):
    """The result of :func:`catch_scenarios`.

    Its ``table`` has a row for each scenario, which is one ``catch`` for the advice year. Beside it are the medians of
    that year's ``f_over_f_msy`` and of the ``b_over_b_msy`` that it leaves, the ``catch_change`` as a share of the last
    catch, and the probabilities ``p_below_limit``, ``p_overfished`` and ``p_overfishing``.

    Attributes
    ----------
    advice : float or None
        The advised catch, or None if the fit cannot support advice.
    advice_year : int
        The year of the advice.
    advised : str or None
        The name of the row of the advice.
    withheld : str
        Why there is no advice, if there is none.
    limit : float
        The B/Bmsy to which ``p_below_limit`` refers.
    rule, interim : str
        In words, how the advice was set, and what is assumed of any years before it.
    """

    advice: float | None
    advice_year: int
    advised: str | None
    rule: str
    interim: str
    limit: float
    withheld: str
    assumptions: tuple[str, ...]
    reliable: bool
    _checks: tuple[CheckRow, ...]
    _forecast: tuple[Row, ...] = ()
    _index = "scenario"

    @classmethod
    def upgraded(cls, state: Row) -> Row:
        """Mark the note on a closure, which release 0.2.0 stored as plain text after any warning on the fit."""
        if state.get("advice") != 0:
            return state
        notes = list(state["notes"])
        place = 0 if state["reliable"] else 1
        if place < len(notes) and not isinstance(notes[place], Message):
            notes[place] = stored_note(notes[place], Kind.CLOSURE)
        return {**state, "notes": tuple(notes)}

    @property
    def advised_row(self) -> Row | None:
        """The row of the advice, as a plain mapping."""
        return next((row for row in self._rows if row["scenario"] == self.advised), None)

    @property
    def checks(self) -> pd.DataFrame:
        """The advice against the catches of the past, as rows like those of ``Fit.checks``."""
        return data_frame(self._checks)

    @property
    def check_rows(self) -> Sequence[CheckRow]:
        """The rows of ``checks`` as plain mappings, which need no pandas."""
        return self._checks

    @property
    def forecast(self) -> pd.DataFrame | None:
        """For a state-space fit, each scenario as a multiplier of F, with its likeliest outcome and standard errors."""
        return data_frame(self._forecast, "scenario") if self._forecast else None

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "checks": self._checks, **({"forecast": self._forecast} if self._forecast else {})}


def catch_scenarios(
    fit: Fit,
    *,
    interim_catch: float | None = None,
    advice_year: int | None = None,
    rule: RuleLike = "ices",
    max_change: float | None = None,
    scenarios: OwnScenarios | None = None,
    life_history: LifeHistory | None = None,
    process_error: float | None = None,
    replicates: int | Bootstrap | None = None,
    seed: int | None = None,
) -> CatchScenarios:
    """Give the advice under a rule, beside the other usual scenarios for one year.

    The rows are ``same_catch``, ``same_f``, ``f_msy``, ``no_fishing``, ``f_down_25``, ``f_up_25``, ``hockey_stick`` and
    ``ices``. A rule of your own, or a limit on change that binds, adds the row ``advice``. Precautionary advice, such
    as that of the default Bayesian fit, is the row ``precautionary``, and a rule of your own is then the row
    ``own_rule``. ICES's rules for an index come last, if they have their inputs.

    Parameters
    ----------
    fit : Fit
        The fit.
    interim_catch : float, optional
        The catch of each year before the advice year. Without it, the last F continues until then.
    advice_year : int, optional
        The first managed year. By default, it follows the data, or one interim year if you give its catch.
    rule : str, HockeyStick or dict, default "ices"
        The harvest control rule: ``"ices"``, ``"hockey-stick"``, ``"f-msy"`` or a :class:`HockeyStick`.
    max_change : float, optional
        The largest share by which the rule's catch may change in a year.
    scenarios : dict, optional
        Further rows by name. Each is ``{"catch": 900}``, ``{"f": 0.1}``, a :class:`HockeyStick`, or changes to the
        rule, such as ``{"percentile": 15}``.
    life_history : LifeHistory, optional
        Growth and sizes. With mean lengths, they add the rules ``rfb`` and ``chr``.
    process_error : float, optional
        The yearly standard deviation of log biomass. The default is the fit's own, if it has one.
    replicates : int or Bootstrap, optional
        A number of replicates as in :func:`bootstrap`, or a bootstrap to reuse.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    CatchScenarios
        The advice, and each scenario with its risks.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> sf.catch_scenarios(fit, interim_catch=25_000).advice_year
    2003
    """
    need_a_fit(fit, "catch_scenarios")
    policy = Policy.checked(rule, max_change)
    own = own_scenarios(scenarios, policy.rule)
    futures = Futures(fit, 1, Interim(interim_catch, advice_year), process_error, replicates, seed)
    catches, advice = _usual_catches(futures), advice_under(futures, policy)
    advised = None
    if advice.catch is not None:
        advised = _advised_row(futures, policy, advice.catch)
        if advised == "precautionary" and policy.rule not in RULES.values():
            catches["own_rule"] = plain_catch(futures, policy.rule)
        catches[advised] = advice.catch
    catches |= {name: catch_of(futures) for name, catch_of in own.items()}
    life = life_history or public_fields(fit.model).get("life_history")
    of_index_rules = index_rule_catches(fit.history, life)
    rows = {
        name: {"scenario": name, **_outcome(futures, catch, policy.limit)}
        for name, catch in (catches | of_index_rules).items()
    }
    # A closure has its own note, which says that the stock is low.
    risk = high_risk_warning(rows[advised], policy.limit) if advised and advice.catch else ""
    forecast = futures.forecast
    assumption = sentences(message("futures.one_catch"), forecast.words if forecast else "")
    return CatchScenarios(
        _fit=fit,
        _rows=tuple(rows.values()),
        _checks=tuple(check.as_row() for check in advice.checks),
        _forecast=_forecast_rows(forecast, catches) if forecast else (),
        notes=(*fit.estimates.warning, *advice.notes, *filter(None, [risk])),
        advice=advice.catch,
        advice_year=futures.advice_year,
        advised=advised,
        rule=describe_policy(futures, policy),
        interim=futures.interim_assumption,
        limit=policy.limit,
        withheld=advice.withheld,
        assumptions=futures.assumptions(assumption),
        reliable=fit.reliable,
    )


def risk_words(risk: float) -> str:
    """Give a risk, with a decimal where it would otherwise be rounded down to the accepted one."""
    if ACCEPTED_RISK < risk < ACCEPTED_RISK + 0.01:
        return message("words.percent_with_decimal", percent=math.ceil(round(1000 * risk, 6)) / 10)
    return probability_words(risk)


def high_risk_warning(row: Row, limit: float) -> str:
    """Give the sentence, if one is needed, that a scenario leaves too high a risk of being below the limit."""
    if row["p_below_limit"] <= ACCEPTED_RISK:
        return ""
    key = "management.high_risk" if row["catch"] else "management.high_risk_with_no_catch"
    return message(key, risk=risk_words(row["p_below_limit"]), limit=limit, accepted=ACCEPTED_RISK)


def _advised_row(futures: Futures, policy: Policy, catch: float) -> str:
    """Name the row of the advice. It is that of a preset rule, unless a precaution or the limit on change applies.

    The preset of release 0.2 keeps its rows, in which the precautionary catch takes the rule's place.
    """
    if is_precautionary(futures.fit) and futures.fit.model.outline.caution is not Caution.BY_GRADE:
        return "precautionary"
    preset = next((name for name, rule in RULES.items() if rule == policy.rule), None)
    without_change_limit = catch_under(futures, Policy(policy.rule), futures.start)
    if preset and catch == without_change_limit:
        return preset.replace("-", "_")
    return "advice"


def _usual_catches(futures: Futures) -> dict[str, float]:
    forecast = futures.forecast

    def at_last_f(multiplier: float) -> float:
        if forecast:
            return forecast.catch(multiplier)
        return float(np.median(futures.catches_at(multiplier * futures.last_f, futures.start)))

    return {
        "same_catch": forecast.last_catch if forecast else float(futures.fit.history.catch[-1]),
        "same_f": at_last_f(1.0),
        "f_msy": plain_catch(futures, RULES["f-msy"]),
        "no_fishing": 0.0,
        "f_down_25": at_last_f(0.75),
        "f_up_25": at_last_f(1.25),
        "hockey_stick": plain_catch(futures, RULES["hockey-stick"]),
        "ices": plain_catch(futures, RULES["ices"]),
    }


def _forecast_rows(forecast: Forecast, catches: Mapping[str, float]) -> tuple[Row, ...]:
    rows = []
    for name, catch in catches.items():
        multiplier = forecast.multiplier_for(catch) if catch else _NO_FISHING
        rows.append({"scenario": name, "f_multiplier": multiplier, **forecast.outcome(multiplier)})
    return tuple(rows)


def _outcome(futures: Futures, catch: float, limit: float) -> Row:
    future, model = futures.run(constant_scenario(catch, is_catch=True)), futures.fit.model
    b_over_b_msy = future.biomass[:, -1] / futures.b_msy
    f_over_f_msy = future.f[:, -1] / futures.f_msy
    if catch == 0:
        f_over_f_msy = np.zeros(len(b_over_b_msy))  # even where the stock was gone already
    last_catch = float(futures.fit.history.catch[-1])
    return {
        "catch": catch,
        "f_over_f_msy": float(np.median(f_over_f_msy)),
        "b_over_b_msy": float(np.median(b_over_b_msy)),
        "catch_change": catch / last_catch - 1 if last_catch else math.nan,
        "p_below_limit": float(np.mean(b_over_b_msy < limit)),
        "p_overfished": float(np.mean(b_over_b_msy < model.overfished_below)),
        "p_overfishing": float(np.mean(f_over_f_msy > model.overfishing_above * ROUNDING_MARGIN)),
    }

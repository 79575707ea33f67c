"""The one path from a fit to a catch.

A manager sets one catch without knowing the truth. So the rule's F comes from the estimate, the catch is a
percentile of what that F would yield, and that one catch is taken from every replicate.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..analysis.uncertainty import Bootstrap, open_intervals
from ..data.history import History
from ..messages import Message, message
from ..messages.phrases import with_unit
from ..models.checks import Check, caution
from ..models.estimates import Forecast, latest_productivity
from ..models.fit import need_path
from ..reference_points import LABELS
from .futures import Futures, Opening, Scenario
from .rules import Policy, describe_rule

# These four are our own choices. Advice above this multiple of the last catch is a large step, and gets a warning.
_LARGE_RISE = 1.5
# On weak evidence the rule's percentile is multiplied by this, which turns the 35th of the ICES rule into the 25th.
_CAUTIOUS_PERCENTILE_FACTOR = 5 / 7
# The catch may then exceed recent catches by at most this share, so that a wrong estimate does harm slowly.
_CAUTIOUS_RISE = 0.2
_RECENT_YEARS = 3  # the years with a catch whose mean counts as recent


class Advice(NamedTuple):
    """The catch for the first managed year, or why there is none."""

    catch: float | None
    withheld: str = ""
    checks: tuple[Check, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.remarks, *(check.advice for check in self.checks if not check.passed))


def _evidence_is_weak(futures: Futures) -> bool:
    return futures.fit.estimates.evidence == "weak"


def _forecast_for(futures: Futures, opening: Opening) -> Forecast | None:
    """Give the model's own forecast, if it has one. It covers only the first managed year."""
    return futures.forecast if opening.managed_years == 0 else None


def _b_over_b_msy_for_rule(futures: Futures, opening: Opening) -> float:
    """Give the B/Bmsy to which the rule is applied."""
    forecast = _forecast_for(futures, opening)
    return forecast.b_over_b_msy if forecast else opening.b_over_b_msy


def rule_catch(futures: Futures, policy: Policy, opening: Opening, percentile_factor: float = 1.0) -> float:
    """Give the catch that the rule sets before any limit is applied."""
    f_over_f_msy = policy.share_of_f_msy(_b_over_b_msy_for_rule(futures, opening))
    if forecast := _forecast_for(futures, opening):
        return forecast.catch(f_over_f_msy * forecast.to_f_msy, policy.rule.percentile / 100)
    catches = futures.catches_at(f_over_f_msy * futures.f_msy, opening)
    return float(np.percentile(catches, percentile_factor * policy.rule.percentile))


def _cautious_ceiling(history: History, policy: Policy, opening: Opening) -> float:
    """Give the highest catch that weak evidence allows. Below the trigger, the catch may not rise."""
    recent_mean = float(history.catch[history.catch > 0][-_RECENT_YEARS:].mean())
    recent_catch = max(opening.last_catch, recent_mean)
    below_trigger = policy.share_of_f_msy(opening.b_over_b_msy) < policy.share_of_f_msy(np.inf)
    if below_trigger:
        return opening.last_catch or recent_catch
    return (1 + _CAUTIOUS_RISE) * recent_catch


def _uncapped_catch(futures: Futures, policy: Policy, opening: Opening) -> float:
    """Give the rule's catch, with the precaution that weak evidence calls for."""
    if not _evidence_is_weak(futures):
        return rule_catch(futures, policy, opening)
    catch = rule_catch(futures, policy, opening, _CAUTIOUS_PERCENTILE_FACTOR)
    return min(catch, _cautious_ceiling(futures.fit.history, policy, opening))


def catch_under(futures: Futures, policy: Policy, opening: Opening) -> float:
    """Give the catch that a policy sets: within its limit on change, and no more than the estimated biomass."""
    uncapped = _uncapped_catch(futures, policy, opening)
    capped = policy.capped(uncapped, opening.last_catch, _b_over_b_msy_for_rule(futures, opening))
    return min(capped, opening.estimated_biomass)


def describe_policy(futures: Futures, policy: Policy) -> Message:
    """Say how a policy sets the catch for this fit."""
    rule, percentile, max_change = describe_rule(policy.rule), policy.rule.percentile, policy.max_change
    if _evidence_is_weak(futures):
        lowered = round(_CAUTIOUS_PERCENTILE_FACTOR * percentile)
        key = "management.policy_weak" if max_change is None else "management.policy_weak_capped"
        return message(key, rule=rule, percentile=lowered, max_rise=_CAUTIOUS_RISE, max_change=max_change)
    if futures.forecast:
        key = "management.policy_forecast" if max_change is None else "management.policy_forecast_capped"
    else:
        key = "management.policy" if max_change is None else "management.policy_capped"
    return message(key, rule=rule, percentile=percentile, max_change=max_change)


def managed_by(futures: Futures, policy: Policy) -> Scenario:
    """Make the scenario in which a policy sets each year's catch."""
    return Scenario(
        is_catch=True,
        amount=partial(catch_under, futures, policy),
        description=describe_policy(futures, policy),
        assumption=message("futures.rule_without_new_data"),
    )


def why_no_advice(intervals: Bootstrap) -> str:
    """Give the reason why the replicates cannot support advice, or empty text where they can."""
    fit = intervals.fit
    outline, f_msy = fit.model.outline, fit.values["f_msy"]
    # An annual step cannot take more than the stock holds.
    if outline.dynamics == "annual" and f_msy >= 1:
        return message("management.f_msy_too_high", f_msy=f_msy)
    if outline.stops_early:
        return message("management.fit_ends_early", year=int(fit.history.years[-1]))
    if fit.estimates.evidence == "none":
        return message("management.no_evidence")
    if quantities := [LABELS[name] for name in open_intervals(intervals)]:
        return message("management.open_intervals", quantities=quantities, count=len(quantities))
    return ""


def advice_under(futures: Futures, policy: Policy) -> Advice:
    """Give a policy's catch for the first managed year, with its notes and checks."""
    if reason := why_no_advice(futures.intervals):
        return Advice(None, reason)
    opening = futures.start
    uncapped = _uncapped_catch(futures, policy, opening)
    rule_allows_fishing = policy.share_of_f_msy(_b_over_b_msy_for_rule(futures, opening)) > 0
    if uncapped == 0 and rule_allows_fishing:
        collapsed = float(np.mean(opening.biomass == 0))
        return Advice(None, message("management.collapsed", share=collapsed, year=futures.advice_year))
    catch = catch_under(futures, policy, opening)
    return Advice(
        catch,
        checks=_checks_against_past_catches(catch, futures.fit.history),
        remarks=tuple(_remarks(futures, policy, catch, uncapped)),
    )


def _remarks(futures: Futures, policy: Policy, catch: float, uncapped: float) -> Iterator[Message]:
    """Say what set the advice, and whether it can last."""
    fit, opening = futures.fit, futures.start
    b_over_b_msy, limit = _b_over_b_msy_for_rule(futures, opening), policy.rule.limit
    if catch == 0 and b_over_b_msy < limit:
        key = "management.closure_in_forecast" if futures.forecast else "management.closure"
        yield message(key, year=futures.advice_year, b_over_b_msy=b_over_b_msy, limit=limit)
    elif catch != uncapped:
        yield _why_capped(catch, opening, with_unit(uncapped, fit.history.catch_unit))
    if catch and _evidence_is_weak(futures):
        yield _weak_evidence_note(rule_catch(futures, policy, opening), fit.history)
    if policy.max_change is not None and catch == uncapped:
        yield _why_uncapped(policy.max_change, catch, opening.last_catch)
    current_msy = fit.values["msy"] * latest_productivity(need_path(fit, "advice"))
    if catch > current_msy:
        yield message("management.above_msy_above_b_msy" if opening.b_over_b_msy > 1 else "management.above_msy")


def _why_capped(catch: float, opening: Opening, uncapped: Message) -> Message:
    if catch != opening.estimated_biomass:
        return message("management.limited_by_change", catch=uncapped)
    if catch == 0:
        return message("management.no_biomass_left", catch=uncapped)
    return message("management.limited_by_biomass", catch=uncapped)


def _why_uncapped(max_change: float, catch: float, last_catch: float) -> Message:
    if last_catch == 0:
        return message("management.change_limit_after_closure", max_change=max_change)
    if catch < (1 - max_change) * last_catch:
        return message("management.change_limit_below_trigger", max_change=max_change)
    return message("management.change_limit_not_reached", max_change=max_change)


def _weak_evidence_note(on_good_evidence: float, history: History) -> Message:
    amount, last_catch = with_unit(on_good_evidence, history.catch_unit), float(history.catch[-1])
    if last_catch > 0 and on_good_evidence > _LARGE_RISE * last_catch:
        return message("management.weak_evidence_large_rise", catch=amount, ratio=on_good_evidence / last_catch)
    return message("management.weak_evidence", catch=amount)


def _checks_against_past_catches(catch: float, history: History) -> tuple[Check, ...]:
    last, highest = float(history.catch[-1]), float(history.catch.max())
    if last == 0:
        ratio = None
        large_rise = message("management.reopens_fishery", year=int(history.years[-1]))
    else:
        ratio = catch / last
        large_rise = message("management.large_rise", ratio=ratio)
    above_highest = message("management.above_highest_catch", highest=with_unit(highest, history.catch_unit))
    return (
        caution("advice_near_last_catch", catch <= _LARGE_RISE * last, large_rise, ratio, _LARGE_RISE),
        caution("advice_within_catches", catch <= highest, above_highest, catch / highest, 1.0),
    )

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
from ..models.common_sense import IMPLAUSIBLE_SCALE
from ..models.estimates import latest_productivity
from ..models.fit import Fit, need_path
from ..models.outline import Caution
from ..reference_points import LABELS
from .cautions import is_tentative, precaution_for
from .futures import Futures, Opening, Scenario
from .rule_catch import b_over_b_msy_for_rule, describe_plain_rule, plain_catch, rule_catch
from .rules import Policy

# These two are our own choices. Advice above this multiple of the last catch is a large step, and gets a warning.
_LARGE_RISE = 1.5
_MOST_YEARS_AFTER_DATA = 3  # later advice rests more on the assumed interim years than on the data


class Advice(NamedTuple):
    """The catch for the first managed year, or why there is none."""

    catch: float | None
    withheld: str = ""
    checks: tuple[Check, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.remarks, *(check.advice for check in self.checks if not check.passed))


def _uncapped_catch(futures: Futures, policy: Policy, opening: Opening) -> float:
    precaution = precaution_for(futures, policy)
    return precaution.catch(opening) if precaution else rule_catch(futures, policy, opening)


def catch_under(futures: Futures, policy: Policy, opening: Opening) -> float:
    """Give the catch that a policy sets: within its limit on change, and no more than the estimated biomass."""
    uncapped = _uncapped_catch(futures, policy, opening)
    capped = policy.capped(uncapped, opening.last_catch, b_over_b_msy_for_rule(futures, policy.rule, opening))
    return min(capped, opening.estimated_biomass)


def describe_policy(futures: Futures, policy: Policy) -> Message:
    """Say how a policy sets the catch for this fit."""
    precaution = precaution_for(futures, policy)
    description = precaution.description() if precaution else describe_plain_rule(futures, policy.rule)
    if policy.max_change is None:
        return description
    return message("management.policy_capped", policy=description, max_change=policy.max_change)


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
    if _doubts_absolute_biomass(fit):  # first, since a wrong biomass also gives a wrong Fmsy
        return message("management.biomass_in_doubt")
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


def _doubts_absolute_biomass(fit: Fit) -> bool:
    """Say whether an absolute biomass is often below the catch, or has put the reference points far outside the data.

    Spawning biomass, given in place of the exploitable biomass, does that. The frozen presets keep their advice.
    """
    outline = fit.model.outline
    is_scale_implausible = not fit.estimates.failed.isdisjoint(IMPLAUSIBLE_SCALE)
    has_absolute_biomass = any(series.absolute for series in outline.series)
    return outline.caution is Caution.BY_UNCERTAINTY and is_scale_implausible and has_absolute_biomass


def advice_under(futures: Futures, policy: Policy) -> Advice:
    """Give a policy's catch for the first managed year, with its notes and checks."""
    if reason := why_no_advice(futures.intervals):
        return Advice(None, reason)
    opening, history = futures.start, futures.fit.history
    uncapped = _uncapped_catch(futures, policy, opening)
    rule_allows_fishing = policy.share_of_f_msy(b_over_b_msy_for_rule(futures, policy.rule, opening)) > 0
    if not rule_allows_fishing and is_tentative(futures.fit):
        return Advice(None, message("management.tentative_closure"))
    if uncapped == 0 and rule_allows_fishing and not _is_closed_by_precaution(futures, policy):
        collapsed = float(np.mean(opening.biomass == 0))
        return Advice(None, message("management.collapsed", share=collapsed, year=futures.advice_year))
    catch = catch_under(futures, policy, opening)
    return Advice(
        catch,
        checks=(*_checks_against_past_catches(catch, history), *_checks_of_the_year(futures.advice_year, history)),
        remarks=tuple(_remarks(futures, policy, catch, uncapped)),
    )


def _is_closed_by_precaution(futures: Futures, policy: Policy) -> bool:
    """Say whether a catch of zero is our own doing. The precaution by grade gives zero only through collapses."""
    can_close = futures.fit.model.outline.caution is Caution.BY_UNCERTAINTY or is_tentative(futures.fit)
    return can_close and rule_catch(futures, policy, futures.start) > 0


def _remarks(futures: Futures, policy: Policy, catch: float, uncapped: float) -> Iterator[Message]:
    """Say what set the advice, and whether it can last."""
    fit, opening = futures.fit, futures.start
    b_over_b_msy, limit = b_over_b_msy_for_rule(futures, policy.rule, opening), policy.rule.closes_below
    if catch == 0 and b_over_b_msy < limit:
        key = "management.closure_in_forecast" if futures.forecast else "management.closure"
        yield message(key, year=futures.advice_year, b_over_b_msy=b_over_b_msy, limit=limit)
    elif catch != uncapped:
        yield _why_capped(catch, opening, with_unit(uncapped, fit.history.catch_unit))
    elif catch == 0:
        yield _why_closed_by_precaution(futures, policy)
    precaution, plain = precaution_for(futures, policy), plain_catch(futures, policy.rule)
    if precaution and plain:
        if uncapped < plain:
            yield precaution.note(plain)
        elif catch >= plain:
            yield _not_reduced(min(catch, uncapped), plain, futures)
    if policy.max_change is not None and catch == uncapped:
        yield _why_uncapped(policy.max_change, catch, opening.last_catch)
    current_msy = fit.values["msy"] * latest_productivity(need_path(fit, "advice"))
    if catch > current_msy:
        yield message("management.above_msy_above_b_msy" if opening.b_over_b_msy > 1 else "management.above_msy")


def _not_reduced(catch: float, plain: float, futures: Futures) -> Message:
    of_rule = with_unit(plain, futures.fit.history.catch_unit)
    if catch > plain:
        return message("management.above_rule", catch=of_rule)
    return message("management.not_reduced", catch=of_rule)


def _why_closed_by_precaution(futures: Futures, policy: Policy) -> Message:
    b_over_b_msy, limit = futures.start.b_over_b_msy, policy.precautionary_limit
    if b_over_b_msy > limit:
        return message("management.stays_closed")
    return message("management.precautionary_closure", year=futures.advice_year, b_over_b_msy=b_over_b_msy, limit=limit)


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


def _checks_of_the_year(advice_year: int, history: History) -> tuple[Check, ...]:
    """Warn of advice for a year long after the data. The usual advice has no such row."""
    last_year = int(history.years[-1])
    gap = advice_year - last_year
    if gap <= _MOST_YEARS_AFTER_DATA:
        return ()
    advice = message("management.long_after_data", year=advice_year, years=gap, last_year=last_year)
    return (caution("advice_year_near_data", False, advice, gap, _MOST_YEARS_AFTER_DATA),)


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

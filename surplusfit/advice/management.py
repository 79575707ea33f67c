"""The one path from a fit to a catch.

A manager sets one catch without knowing the truth. So the rule's F comes from the estimate, the catch is a
percentile of what that F would yield, and that one catch is taken from every replicate.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .._formatting import listed, percent, significant
from ..analysis.uncertainty import Bootstrap, open_intervals
from ..data.history import History
from ..messages.phrases import with_unit
from ..models.checks import Check, caution
from ..models.estimates import latest_productivity
from ..models.fit import need_path
from ..reference_points import LABELS
from .futures import Futures, Opening, Scenario
from .rules import Policy

_FAR_ABOVE_LAST = 1.5
# On weak evidence: the percentile, as a share of the rule's own, and the most that the catch may rise in a year.
_CAUTIOUS_SHARE, _CAUTIOUS_RISE = 5 / 7, 0.2


class Advice(NamedTuple):
    """The catch for the first managed year, or why there is none."""

    catch: float | None
    withheld: str = ""
    checks: tuple[Check, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.remarks, *(check.advice for check in self.checks if not check.passed))


def is_cautious(futures: Futures) -> bool:
    return futures.fit.estimates.evidence == "weak"


def _size_for_rule(futures: Futures, opening: Opening) -> float:
    """The B/Bmsy to which the rule is applied."""
    return own.b_over_b_msy if opening.managed_years == 0 and (own := futures.forecast) else opening.b_over_b_msy


def rule_catch(futures: Futures, policy: Policy, opening: Opening, share_of_percentile: float = 1.0) -> float:
    """What the rule alone gives."""
    share = policy.share_of_f_msy(_size_for_rule(futures, opening))
    if opening.managed_years == 0 and (own := futures.forecast):
        return own.catch(share * own.to_f_msy, policy.rule.percentile / 100)
    f = share * futures.f_msy
    return float(np.percentile(futures.catches_at(f, opening), share_of_percentile * policy.rule.percentile))


def _wanted_catch(futures: Futures, policy: Policy, opening: Opening) -> float:
    if not is_cautious(futures):
        return rule_catch(futures, policy, opening)
    catches = futures.fit.history.catch
    usual = max(opening.last_catch, float(catches[catches > 0][-3:].mean()))
    below_trigger = policy.share_of_f_msy(opening.b_over_b_msy) < policy.share_of_f_msy(np.inf)
    most = (opening.last_catch or usual) if below_trigger else (1 + _CAUTIOUS_RISE) * usual
    return min(rule_catch(futures, policy, opening, _CAUTIOUS_SHARE), most)


def catch_under(futures: Futures, policy: Policy, opening: Opening) -> float:
    capped = policy.capped(
        _wanted_catch(futures, policy, opening), opening.last_catch, _size_for_rule(futures, opening)
    )
    return min(capped, opening.estimated_biomass)


def described(futures: Futures, policy: Policy) -> str:
    if not is_cautious(futures):
        return f"{policy}, as the model forecasts it" if futures.forecast else str(policy)
    lowered = replace(policy, rule=replace(policy.rule, percentile=round(_CAUTIOUS_SHARE * policy.rule.percentile)))
    return f"{lowered}, and on this weak evidence at most {percent(_CAUTIOUS_RISE)} above recent catches"


def managed_by(futures: Futures, policy: Policy) -> Scenario:
    assumption = (
        "Each year one catch is taken from every replicate. After the first year the rule is applied to the "
        "projected median, with no new data: later risks are those of never assessing the stock again."
    )
    return Scenario(True, partial(catch_under, futures, policy), described(futures, policy), assumption)


def why_no_advice(intervals: Bootstrap) -> str:
    """Empty where the replicates can support advice."""
    f_msy = intervals.fit.values["f_msy"]
    if intervals.fit.model.outline.dynamics == "annual" and f_msy >= 1:
        return f"Fmsy is {significant(f_msy)} a year, which annual steps cannot carry: it needs continuous dynamics."
    if intervals.fit.model.outline.stops_early:
        return f"The fit ends in {intervals.fit.history.years[-1]}, before the latest catches."
    if intervals.fit.estimates.evidence == "none":
        return "The data hold no evidence on the state of the stock."
    names = [LABELS[name] for name in open_intervals(intervals)]
    if not names:
        return ""
    which = f"intervals of {listed(names)} are" if len(names) > 1 else f"interval of {names[0]} is"
    return f"The {which} open: the data also allow stocks that could yield far less, or far more."


def advice_under(futures: Futures, policy: Policy) -> Advice:
    if reason := why_no_advice(futures.intervals):
        return Advice(None, reason)
    opening, unit = futures.start, futures.fit.history.catch_unit
    wanted, catch = _wanted_catch(futures, policy, opening), catch_under(futures, policy, opening)
    size = _size_for_rule(futures, opening)
    if wanted == 0 and policy.share_of_f_msy(size) > 0:
        gone = percent(float(np.mean(opening.biomass == 0)))
        return Advice(None, f"In {gone} of the replicates the stock has collapsed before {futures.advice_year}.")
    remarks = []
    if catch == 0 and size < policy.rule.limit:
        forecast = " in the model's forecast" if futures.forecast else ""
        remarks.append(
            f"The rule closes the fishery: B/Bmsy at the start of {futures.advice_year} is "
            f"{significant(size)}{forecast}, below its limit of {policy.rule.limit:g}."
        )
    elif catch != wanted:
        limit = "what the stock holds" if catch == opening.estimated_biomass else "the cap on the change"
        remarks.append(f"The advice is set by {limit}. Without that it would be {with_unit(wanted, unit)}.")
    if is_cautious(futures) and catch:
        usual, last = rule_catch(futures, policy, opening), futures.fit.history.catch[-1]
        leap = (
            f", which is {significant(usual / last, 2)} times the last catch"
            if usual > _FAR_ABOVE_LAST * last > 0
            else ""
        )
        remarks.append(
            "The evidence is weak, so the advice is cautious. On good evidence the rule would "
            f"give {with_unit(usual, unit)}{leap}."
        )
    if policy.max_change is not None and catch == wanted:
        remarks.append(_why_uncapped(policy.max_change, catch, opening.last_catch))
    if catch > futures.fit.values["msy"] * latest_productivity(need_path(futures.fit, "advice")):
        remarks.append(_above_msy(opening.b_over_b_msy))
    return Advice(catch, checks=_against_the_catches(catch, futures.fit.history), remarks=tuple(remarks))


def _why_uncapped(max_change: float, catch: float, last_catch: float) -> str:
    cap = f"The cap on the change (max change {percent(max_change)})"
    if last_catch == 0:
        return f"{cap} cannot apply after a year with no catch."
    if catch < (1 - max_change) * last_catch:
        return f"{cap} does not hold the catch up, because the stock is below the rule's trigger."
    return f"{cap} is not reached."


def _above_msy(b_over_b_msy: float) -> str:
    why = " because it fishes the stock down toward Bmsy" if b_over_b_msy > 1 else ""
    return f"The advice is above MSY{why}. It cannot be kept up."


def _against_the_catches(catch: float, history: History) -> tuple[Check, ...]:
    last, highest, unit = float(history.catch[-1]), float(history.catch.max()), history.catch_unit
    untried = (
        f"The advice is above the highest catch ever taken ({with_unit(highest, unit)}), so no data show that the "
        "stock can bear it."
    )
    if last == 0:
        leap, rise = (
            None,
            f"The advice reopens a fishery that caught nothing in {history.years[-1]}. Reopen it in steps.",
        )
    else:
        leap = catch / last
        rise = (
            f"The advice is {significant(leap, 2)} times the last catch. Rise in steps "
            "(--max-change), and watch the index."
        )
    return (
        caution("advice_near_last_catch", catch <= _FAR_ABOVE_LAST * last, rise, leap, _FAR_ABOVE_LAST),
        caution("advice_within_catches", catch <= highest, untried, catch / highest, 1.0),
    )

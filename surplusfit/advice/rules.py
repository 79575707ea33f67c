"""Harvest rules: from what is believed of the stock to an F, and from a wanted catch to one that is allowed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import TypeAlias

from .._formatting import listed
from .._values import choice, keyword, non_negative_number, positive_number
from ..errors import DataError
from ..messages import Message, message

# The ICES advice rule, as SPiCT applies it. Blim and the trigger are multiples of Bmsy.
BLIM = 0.3
_TRIGGER = 0.5
_ICES_PERCENTILE = 35
ACCEPTED_RISK = 0.05  # of being below Blim, as ICES has it
RECENT_YEARS = 3  # whose mean catch counts as recent


@dataclass(frozen=True, kw_only=True)
class HockeyStick:
    """A harvest control rule that reduces F when biomass is below a trigger.

    For each of the three percentiles, a value below 50 is precautionary.

    Parameters
    ----------
    f_over_f_msy : float, default 1.0
        F, as a multiple of Fmsy, while biomass is above the trigger.
    trigger : float, default 0.5
        The B/Bmsy below which F falls in a straight line.
    limit : float, default 0.0
        The B/Bmsy below which F is zero.
    percentile : float, default 50.0
        The advice is this percentile of the catch at the rule's F.
    zero_at : float, default 0.0
        The B/Bmsy at which the straight line reaches zero.
    biomass_percentile : float, default 50.0
        The rule is applied to this percentile of B/Bmsy, as in SPiCT.
    f_percentile : float, default 50.0
        F is adjusted by this percentile of F/Fmsy, as in SPiCT.

    Examples
    --------
    >>> import surplusfit as sf
    >>> print(sf.HockeyStick(f_over_f_msy=0.8, trigger=1))
    F = 0.8 Fmsy, reduced in proportion to biomass below 1 Bmsy
    """

    f_over_f_msy: float = 1.0
    trigger: float = _TRIGGER
    limit: float = 0.0
    percentile: float = 50.0
    zero_at: float = 0.0
    biomass_percentile: float = 50.0
    f_percentile: float = 50.0

    def __post_init__(self) -> None:
        for name in ("f_over_f_msy", "trigger", "limit", "zero_at"):
            non_negative_number(name, getattr(self, name))
        for name in ("percentile", "biomass_percentile", "f_percentile"):
            if positive_number(name, getattr(self, name)) >= 100:
                raise DataError(f"{name} must be below 100.")
        if self.zero_at and self.zero_at >= self.trigger:
            raise DataError("A rule's zero_at must be below its trigger.")
        if self.limit > self.trigger:
            raise DataError("A rule's limit cannot be above its trigger.")

    @property
    def closes_below(self) -> float:
        """The B/Bmsy below which F is zero."""
        return max(self.limit, self.zero_at)

    def __str__(self) -> str:
        return str(describe_rule(self))


RULES = {
    "ices": HockeyStick(limit=BLIM, percentile=_ICES_PERCENTILE),
    "hockey-stick": HockeyStick(),
    "f-msy": HockeyStick(trigger=0),
}
RuleLike: TypeAlias = str | HockeyStick | Mapping[str, float]


def changed_rule(rule: HockeyStick, changes: Mapping[str, float]) -> HockeyStick:
    known = [field.name for field in fields(HockeyStick)]
    if unknown := [str(name) for name in changes if name not in known]:
        raise DataError(f"A rule has no {listed(unknown)}. It has {listed(known, len(known))}.")
    changed = replace(rule, **changes)
    for name in changes:
        if name.endswith("percentile") and changes[name] < 1:  # SPiCT writes these as fractions
            raise DataError(f"{name} goes from 1 to 99. For the fractile 0.35, write 35.")
    return changed


def rule_from(given: RuleLike) -> HockeyStick:
    """Make the rule that a name, or a mapping of the fields of a :class:`HockeyStick`, stands for."""
    if isinstance(given, Mapping):
        return changed_rule(HockeyStick(), given)
    return given if isinstance(given, HockeyStick) else RULES[choice("rule", keyword(given), RULES)]


def describe_rule(rule: HockeyStick) -> Message:
    """Say how a rule sets F from the biomass."""
    words = _describe_line(rule)
    if rule.biomass_percentile != 50:
        words = message("management.at_biomass_percentile", rule=words, percentile=rule.biomass_percentile)
    if rule.f_percentile != 50:
        words = message("management.at_f_percentile", rule=words, percentile=rule.f_percentile)
    return words


def _describe_line(rule: HockeyStick) -> Message:
    if rule.f_over_f_msy == 1:
        target = message("management.target_f_msy")
    else:
        target = message("management.target_multiple", multiple=rule.f_over_f_msy)
    if rule.zero_at:
        ramp = message("management.rule_with_ramp", target=target, trigger=rule.trigger, zero_at=rule.zero_at)
        return message("management.ramp_with_limit", rule=ramp, limit=rule.limit) if rule.limit > rule.zero_at else ramp
    if rule.limit:
        return message("management.rule_with_limit", target=target, trigger=rule.trigger, limit=rule.limit)
    if rule.trigger:
        return message("management.rule_with_trigger", target=target, trigger=rule.trigger)
    return target


@dataclass(frozen=True)
class Policy:
    """A rule, with the largest share by which the catch may change from one year to the next."""

    rule: HockeyStick
    max_change: float | None = None

    @classmethod
    def checked(cls, rule: RuleLike, max_change: float | None) -> Policy:
        """Make the policy that the options ask for, or refuse them."""
        harvest = rule_from(rule)
        if max_change is not None and positive_number("max_change", max_change) > 1:
            raise DataError(f"max_change is a share, such as 0.2 for 20%, and at most 1; got {max_change:g}.")
        return cls(harvest, max_change)

    @property
    def limit(self) -> float:
        """The B/Bmsy below which risks are counted."""
        return self.rule.limit or max(self.rule.zero_at, BLIM)

    @property
    def precautionary_trigger(self) -> float:
        """The B/Bmsy below which precautionary advice does not rise. A rule that has none takes the usual one."""
        return self.rule.trigger or _TRIGGER

    @property
    def precautionary_limit(self) -> float:
        """The B/Bmsy at which precautionary advice reaches zero."""
        return min(self.limit, self.precautionary_trigger)

    @property
    def precautionary_percentile(self) -> float:
        """The percentile from which precautionary advice starts. Its own caution takes the place of ICES's 35th."""
        return 50.0 if self.rule == RULES["ices"] else self.rule.percentile

    def share_of_f_msy(self, b_over_b_msy: float) -> float:
        """Give the F/Fmsy that the rule sets at this biomass."""
        rule = self.rule
        if b_over_b_msy < rule.closes_below:
            return 0.0
        if b_over_b_msy >= rule.trigger or not rule.trigger:
            return float(rule.f_over_f_msy)
        return rule.f_over_f_msy * ((b_over_b_msy - rule.zero_at) / (rule.trigger - rule.zero_at))

    def capped(self, catch: float, last_catch: float, b_over_b_msy: float) -> float:
        """Keep a catch within the limit on change.

        Below the trigger the catch may fall by any amount, and a closed fishery may reopen at any catch.
        """
        if self.max_change is None or last_catch == 0:
            return catch
        trigger = self.rule.trigger or BLIM
        lowest = (1 - self.max_change) * last_catch if b_over_b_msy >= trigger else 0.0
        highest = (1 + self.max_change) * last_catch
        return min(max(catch, lowest), highest)

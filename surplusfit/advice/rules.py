"""Harvest rules: from what is believed of the stock to an F, and from a wanted catch to one that is allowed."""

from __future__ import annotations

from dataclasses import dataclass

from .._values import choice, non_negative_number, positive_number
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
    """F is ``f_over_f_msy`` times Fmsy from ``trigger`` times Bmsy up, falls in proportion to biomass
    below that, and is zero under ``limit`` times Bmsy. The advice is that ``percentile`` of the catch."""

    f_over_f_msy: float = 1.0
    trigger: float = _TRIGGER
    limit: float = 0.0
    percentile: float = 50.0

    def __post_init__(self) -> None:
        for name in ("f_over_f_msy", "trigger", "limit"):
            non_negative_number(name, getattr(self, name))
        if positive_number("percentile", self.percentile) >= 100:
            raise DataError("percentile must be below 100.")
        if self.limit > self.trigger:
            raise DataError("A rule's limit cannot be above its trigger.")

    def __str__(self) -> str:
        return str(describe_rule(self))


RULES = {
    "ices": HockeyStick(limit=BLIM, percentile=_ICES_PERCENTILE),
    "hockey-stick": HockeyStick(),
    "f-msy": HockeyStick(trigger=0),
}


def describe_rule(rule: HockeyStick) -> Message:
    """Say how a rule sets F from the biomass."""
    if rule.f_over_f_msy == 1:
        target = message("management.target_f_msy")
    else:
        target = message("management.target_multiple", multiple=rule.f_over_f_msy)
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
    def checked(cls, rule: str | HockeyStick, max_change: float | None) -> Policy:
        """Make the policy that the options ask for, or refuse them."""
        harvest = rule if isinstance(rule, HockeyStick) else RULES[choice("rule", rule, RULES)]
        if max_change is not None and positive_number("max_change", max_change) > 1:
            raise DataError(f"max_change is a share, such as 0.2 for 20%, and at most 1; got {max_change:g}.")
        return cls(harvest, max_change)

    @property
    def limit(self) -> float:
        """The B/Bmsy below which risks are counted."""
        return self.rule.limit or BLIM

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
        if b_over_b_msy < rule.limit:
            return 0.0
        if b_over_b_msy >= rule.trigger or not rule.trigger:
            return float(rule.f_over_f_msy)
        return rule.f_over_f_msy * (b_over_b_msy / rule.trigger)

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

"""Harvest rules: from what is believed of the stock to an F, and from a wanted catch to one that is allowed."""

from __future__ import annotations

from dataclasses import dataclass

from .._formatting import percent
from .._values import choice, non_negative_number, positive_number
from ..errors import DataError

BLIM = 0.3  # times Bmsy


@dataclass(frozen=True, kw_only=True)
class HockeyStick:
    """F is ``f_over_f_msy`` times Fmsy from ``trigger`` times Bmsy up, falls in proportion to biomass
    below that, and is zero under ``limit`` times Bmsy. The advice is that ``percentile`` of the catch."""

    f_over_f_msy: float = 1.0
    trigger: float = 0.5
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
        text = "F = Fmsy" if self.f_over_f_msy == 1 else f"F = {self.f_over_f_msy:g} Fmsy"
        text += f", falling in proportion to biomass below {self.trigger:g} Bmsy" if self.trigger else ""
        return text + (f" and zero below {self.limit:g} Bmsy" if self.limit else "")


RULES = {"ices": HockeyStick(limit=BLIM, percentile=35), "hockey-stick": HockeyStick(), "f-msy": HockeyStick(trigger=0)}


@dataclass(frozen=True)
class Policy:
    """A rule, with the largest share by which the catch may change from one year to the next."""

    rule: HockeyStick
    max_change: float | None = None

    @classmethod
    def checked(cls, rule: str | HockeyStick, max_change: float | None) -> Policy:
        harvest = rule if isinstance(rule, HockeyStick) else RULES[choice("rule", rule, RULES)]
        if max_change is not None and positive_number("max_change", max_change) > 1:
            raise DataError(f"max_change is a share, such as 0.2 for 20%, and at most 1; got {max_change:g}.")
        return cls(harvest, max_change)

    @property
    def limit(self) -> float:
        """The B/Bmsy below which risks are counted."""
        return self.rule.limit or BLIM

    def share_of_f_msy(self, b_over_b_msy: float) -> float:
        rule = self.rule
        if b_over_b_msy < rule.limit:
            return 0.0
        return rule.f_over_f_msy * (min(b_over_b_msy / rule.trigger, 1) if rule.trigger else 1.0)

    def capped(self, catch: float, last_catch: float, b_over_b_msy: float) -> float:
        """No cap holds a catch up on a stock below the trigger, or keeps a closed fishery closed."""
        if self.max_change is None or last_catch == 0:
            return catch
        floor = (1 - self.max_change) * last_catch if b_over_b_msy >= (self.rule.trigger or BLIM) else 0.0
        return min(max(catch, floor), (1 + self.max_change) * last_catch)

    def __str__(self) -> str:
        text = f"{self.rule}; the advice is percentile {self.rule.percentile:g} of that catch"
        return text if self.max_change is None else f"{text}, and changes by at most {percent(self.max_change)} a year"

"""The kinds of precaution that are added to a harvest rule, and which of them a fit gets."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..messages import Message, message
from ..messages.phrases import with_unit
from ..models.fit import Fit
from ..models.outline import Caution
from .futures import Futures, Opening
from .precautionary import Belief, highest_catch, log_spread, precautionary_catch
from .rule_catch import describe_plain_rule, rule_catch
from .rules import RECENT_YEARS, Policy, describe_rule

# These are the choices of release 0.2, which its presets keep.
# On weak evidence the rule's percentile is multiplied by this, which turns the 35th of the ICES rule into the 25th.
_WEAK_PERCENTILE_FACTOR = 5 / 7
# The catch may then exceed recent catches by at most this share, so that a wrong estimate does harm slowly.
_WEAK_RISE = 0.2
_WEAK_RECENT_YEARS = 3  # the years with a catch whose mean counts as recent


@dataclass(frozen=True, eq=False)
class Precaution(ABC):
    """A way to reduce the catch of a policy's rule, for one fit."""

    futures: Futures
    policy: Policy

    @abstractmethod
    def catch(self, opening: Opening) -> float:
        """Give the catch for a year, before any limit on change."""

    @abstractmethod
    def description(self) -> Message:
        """Say how the catch is set, with no full stop."""

    def note(self, plain_catch: float) -> Message:
        """Say what the rule would give without the precaution."""
        return message("management.weak_evidence", catch=with_unit(plain_catch, self.futures.fit.history.catch_unit))


def catch_by_uncertainty(of_rule: float, belief: Belief, futures: Futures, policy: Policy, opening: Opening) -> float:
    """Apply the precautionary rule to a harvest rule's catch, under this belief about the stock."""
    catches, last_catch = futures.fit.history.catch, opening.last_catch
    if opening.managed_years == 0:  # an interim catch is only assumed, so it cannot justify a rise
        last_catch = min(last_catch, float(catches[-1]))
    return precautionary_catch(
        of_rule,
        belief,
        last_catch=last_catch,
        highest=highest_catch(catches, last_catch),
        trigger=policy.precautionary_trigger,
        limit=policy.precautionary_limit,
    )


class _ByUncertainty(Precaution):
    def _belief(self, opening: Opening) -> Belief:
        """Take the year's median, with the spread of the first managed year.

        The replicates drift apart because they get no new data, whereas a managed stock is assessed again.
        """
        return Belief(opening.b_over_b_msy, log_spread(self.futures.start.biomass / self.futures.b_msy))

    def catch(self, opening: Opening) -> float:
        of_rule = rule_catch(self.futures, self.policy, opening, self.policy.precautionary_percentile)
        return catch_by_uncertainty(of_rule, self._belief(opening), self.futures, self.policy, opening)

    def description(self) -> Message:
        policy = self.policy
        return message(
            "management.policy_precautionary",
            rule=describe_rule(policy.rule),
            percentile=policy.precautionary_percentile,
            trigger=policy.precautionary_trigger,
            limit=policy.precautionary_limit,
        )

    def note(self, plain_catch: float) -> Message:
        return message("management.precautionary", catch=with_unit(plain_catch, self.futures.fit.history.catch_unit))


class _ByGrade(Precaution):
    """The advice of release 0.2 on weak evidence, or a blend of it with the rule's own catch."""

    def catch(self, opening: Opening) -> float:
        futures, policy, strength = self.futures, self.policy, _strength(self.futures.fit)
        lowered = _WEAK_PERCENTILE_FACTOR * policy.rule.percentile
        on_weak_evidence = min(rule_catch(futures, policy, opening, lowered), self._ceiling(opening))
        if not strength:
            return on_weak_evidence
        return strength * rule_catch(futures, policy, opening) + (1 - strength) * on_weak_evidence

    def _ceiling(self, opening: Opening) -> float:
        """Give the highest catch that weak evidence allows. Below the trigger, the catch may not rise."""
        catches = self.futures.fit.history.catch
        recent = max(opening.last_catch, float(catches[catches > 0][-_WEAK_RECENT_YEARS:].mean()))
        if self.policy.share_of_f_msy(opening.b_over_b_msy) < self.policy.share_of_f_msy(np.inf):
            return opening.last_catch or recent
        return (1 + _WEAK_RISE) * recent

    def description(self) -> Message:
        rule = self.policy.rule
        return message(
            "management.policy_borderline" if _strength(self.futures.fit) else "management.policy_weak",
            rule=describe_rule(rule),
            percentile=rule.percentile,
            lowered=round(_WEAK_PERCENTILE_FACTOR * rule.percentile),
            max_rise=_WEAK_RISE,
            years=_WEAK_RECENT_YEARS,
        )

    def note(self, plain_catch: float) -> Message:
        if not _strength(self.futures.fit):
            return super().note(plain_catch)
        return message("management.borderline", catch=with_unit(plain_catch, self.futures.fit.history.catch_unit))


class _NoRise(Precaution):
    """For a fit that stands in for a failed Bayesian one. Its own intervals may be far too narrow."""

    def catch(self, opening: Opening) -> float:
        catches = self.futures.fit.history.catch
        ceiling = float(catches[-1])
        if opening.b_over_b_msy > self.policy.precautionary_trigger:
            ceiling = max(ceiling, float(catches[-RECENT_YEARS:].mean()))
        return min(rule_catch(self.futures, self.policy, opening), ceiling)

    def description(self) -> Message:
        plain = describe_plain_rule(self.futures, self.policy.rule)
        return message("management.policy_no_rise", policy=plain, years=RECENT_YEARS)


def is_tentative(fit: Fit) -> bool:
    """Say whether a fit stands in for a Bayesian one that does not confirm it. Only then has it a grade."""
    return fit.estimates.posterior is None and fit.estimates.evidence == "weak"


def _strength(fit: Fit) -> float:
    """Give the weight of the rule's own catch: 0 on weak evidence and 1 on good."""
    by_grade = 0.0 if fit.estimates.evidence == "weak" else 1.0
    if fit.model.outline.caution is Caution.BY_BLENDED_GRADE and fit.estimates.evidence != "none":
        return float(fit.details.get("evidence_strength", by_grade))
    return by_grade


def _kind_for(fit: Fit) -> type[Precaution] | None:
    if is_tentative(fit):
        return _NoRise
    if fit.model.outline.caution is Caution.BY_UNCERTAINTY:
        return _ByUncertainty
    return _ByGrade if _strength(fit) < 1 else None


def is_precautionary(fit: Fit) -> bool:
    """Say whether the advice from a fit has a precaution of ours, and so may not bear the rule's name."""
    return _kind_for(fit) is not None


def precaution_for(futures: Futures, policy: Policy) -> Precaution | None:
    """Give the precaution that the fit calls for, if any."""
    kind = _kind_for(futures.fit)
    return kind(futures, policy) if kind else None

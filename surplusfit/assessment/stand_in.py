"""The fit that takes the place of a Bayesian base case that failed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..models.fit import Fit
from .candidates import Candidate
from .findings import first_fault

_REASON = "stands_in_because"  # among a fit's details


def failed_posterior(found: Sequence[Candidate]) -> Candidate | None:
    """Find the Bayesian model that takes these data and would be the base case, but has no reliable fit."""
    wanted = (one for one in found if one.traits.has_posterior and one.may_be_base_case and one.model)
    return next((candidate for candidate in wanted if not candidate.reliable), None)


def standing_in(fit: Fit, failed: Candidate) -> Fit:
    """Mark a fit as a stand-in. Its evidence is weak, unless the failed fit had good evidence for the same status.

    The mark is on the fit, so that whatever is made from the base case later has the same precaution.
    """
    reason, _ = first_fault(failed)
    marked = replace(fit, details={**fit.details, _REASON: reason})
    if failed.fit and _confirms(failed.fit, fit):
        return marked
    return replace(marked, _estimates=replace(fit.estimates, evidence="weak"))


def _confirms(posterior: Fit, fit: Fit) -> bool:
    one, other = posterior.status, fit.status
    has_same_status = (one.overfished, one.overfishing) == (other.overfished, other.overfishing)
    return posterior.estimates.evidence == "good" and has_same_status


def why_standing_in(fit: Fit) -> str:
    """Give the name of the Bayesian fit's failed check, or "not fitted". It is empty for a fit that is no stand-in."""
    return str(fit.details.get(_REASON, ""))

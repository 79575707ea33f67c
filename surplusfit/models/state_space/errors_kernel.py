"""The compiled negative log density of one observation's error, with all the derivatives that Laplace's method needs.

A robust error is normal with a chance p, and otherwise has a standard deviation kappa times as large.
"""

from __future__ import annotations

import math

from ..._values import Array
from ..kernels import inner_kernel

HALF_LOG_TAU = 0.5 * math.log(2 * math.pi)


@inner_kernel
def _mixture(e: float, log_sigma: float, theta: Array, robust_at: int) -> tuple[float, float, float, float]:
    """The cost, the chance that the error is a narrow one, the wide precision, and what the narrow one adds to it."""
    tau = math.exp(-2 * log_sigma)
    cost = log_sigma + HALF_LOG_TAU
    if robust_at < 0:
        return cost + 0.5 * tau * e * e, 1.0, 0.0, tau
    logit, kappa = theta[robust_at], 1 + math.exp(theta[robust_at + 1])
    wide = tau / kappa**2
    odds = logit + math.log(kappa) - 0.5 * e * e * (tau - wide)
    cost += 0.5 * wide * e * e + math.log(kappa) + math.log1p(math.exp(logit)) - math.log1p(math.exp(odds))
    return cost, 1 / (1 + math.exp(min(-odds, 700.0))), wide, tau - wide


@inner_kernel
def cost_of(e: float, log_sigma: float, theta: Array, robust_at: int) -> tuple[float, float, float, float]:
    """The cost; the precision, which times e is its slope; and its second and third derivatives in e.

    ``robust_at`` is where theta has logit p and ln(kappa - 1), or -1 for a normal error.
    """
    cost, narrow, wide, gap = _mixture(e, log_sigma, theta, robust_at)
    doubt, precision = narrow * (1 - narrow) * gap * gap, wide + narrow * gap
    return cost, precision, precision - e * e * doubt, e * doubt * (e * e * gap * (1 - 2 * narrow) - 3)


@inner_kernel
def moved_by(which: int, e: float, log_sigma: float, theta: Array, robust_at: int) -> tuple[float, float, float]:
    """How the cost and its first two derivatives in e move with ln sigma (0), logit p (1) or ln(kappa - 1) (2)."""
    _, narrow, wide, gap = _mixture(e, log_sigma, theta, robust_at)
    if which == 0:
        of_cost, of_wide, of_gap, of_odds = 1 - e * e * (wide + narrow * gap), -2 * wide, -2 * gap, e * e * gap
    elif which == 1:
        of_cost, of_wide, of_gap, of_odds = 1 / (1 + math.exp(-theta[robust_at])) - narrow, 0.0, 0.0, 1.0
    else:
        share = 1 / (1 + math.exp(-theta[robust_at + 1]))
        of_odds = share * (1 - e * e * wide)
        of_cost, of_wide, of_gap = (1 - narrow) * of_odds, -2 * share * wide, 2 * share * wide
    doubt = narrow * (1 - narrow) * gap
    of_precision = of_wide + narrow * of_gap + doubt * of_odds
    return of_cost, e * of_precision, of_precision - e * e * doubt * (2 * of_gap + gap * (1 - 2 * narrow) * of_odds)

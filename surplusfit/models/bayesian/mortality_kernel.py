"""The compiled likelihood of a series of total mortality Z, whether estimated directly or from mean lengths.

Z is not linear in the path. So each value first steers the path by a quadratic cost. Once the path is drawn, that
cost is taken out again and the exact one is put in.
"""

from __future__ import annotations

from ..._values import Array
from ...species import DECAY
from ..kernels import inlined_kernel
from .lanes_kernel import LANES, exp, log
from .path_kernel import CATCH_ERROR, LINEAR, NEXT, SQUARE, Z

# The columns of a series, which has a row a value. The last three only steer: the year on which the value mainly
# depends, the catch that stands for that year, and the log of Z when it is smoothed over its neighbours.
YEAR, LOG_RATE, STEERED_YEAR, STEERED_CATCH, STEERED_LOG_RATE, RATE_COLUMNS = range(6)

LEAST_KEPT = 0.05  # no Z is beyond that of a catch which makes 1 - DECAY F this small
_LEAST_FISHING = 0.1  # as a share of Z: the least F at which the likelihood is linearised
_PRECISION_OF_GUESS = 4.0  # that of a guess of z that no data have informed


@inlined_kernel
def steer_by_rates(
    rates: Array, bias: Array, log_sd: Array, natural: Array, log_b_msy: Array, paths: Array, costs: Array
) -> None:
    """Add each value's cost, linearised at the biomass that would give it, and keep that in ``costs``."""
    for seen in range(len(rates)):
        rate, square, linear = rates[seen], costs[seen, 0], costs[seen, 1]
        w, catch = paths[int(rate[STEERED_YEAR]) * NEXT :], rate[STEERED_CATCH]
        log_rate, smoothed, is_fished = rate[LOG_RATE], rate[STEERED_LOG_RATE], 1.0 if catch > 0 else 0.0
        log_catch = log(max(catch, 1e-30))
        for i in range(LANES):
            total = exp(smoothed - bias[i])
            f = max(total - natural[i], _LEAST_FISHING * total) / (1 + DECAY * total)
            kept = 1 - DECAY * f
            slope = f / (natural[i] + f) + DECAY * f / kept  # of ln Z, as z falls
            z = log_catch - log_b_msy[i] - log(f)
            residual = log_rate - bias[i] - log((natural[i] + f) / kept)
            weight = is_fished * exp(-2 * log_sd[i])
            square[i], linear[i] = weight * slope * slope, weight * slope * (slope * z - residual)
            w[SQUARE + i] += square[i]
            w[LINEAR + i] += linear[i]
            w[Z + i] += (z - w[Z + i]) * square[i] / (w[SQUARE + i] + _PRECISION_OF_GUESS)


@inlined_kernel
def add_rates(
    rates: Array,
    memories: Array,
    catch: Array,
    catch_sd: Array,
    bias: Array,
    log_sd: Array,
    natural: Array,
    log_b_msy: Array,
    paths: Array,
    costs: Array,
    densities: Array,
    spare: Array,
) -> None:
    """Replace the steering by the exact likelihood. F passes through two running means with these ``memories``."""
    once, twice, t = spare[0], spare[1], 0
    for i in range(LANES):
        once[i] = twice[i] = 0.0
    for seen in range(len(rates)):
        year = int(rates[seen, YEAR])
        if memories[0] == 0:
            t = year
        while t <= year:
            w, taken, error_sd = paths[t * NEXT :], catch[t], catch_sd[t]
            first, second = (memories[0], memories[1]) if t else (0.0, 0.0)
            for i in range(LANES):
                f = taken * exp(error_sd * w[CATCH_ERROR + i] - w[Z + i] - log_b_msy[i])
                once[i] = first * once[i] + (1 - first) * f
                twice[i] = second * twice[i] + (1 - second) * once[i]
            t += 1
        w, log_rate = paths[int(rates[seen, STEERED_YEAR]) * NEXT :], rates[seen, LOG_RATE]
        square, linear = costs[seen, 0], costs[seen, 1]
        for i in range(LANES):
            total = (natural[i] + twice[i]) / max(1 - DECAY * twice[i], LEAST_KEPT)
            error = (log_rate - bias[i] - log(total)) * exp(-log_sd[i])
            densities[i] += w[Z + i] * (0.5 * square[i] * w[Z + i] - linear[i]) - 0.5 * error * error - log_sd[i]

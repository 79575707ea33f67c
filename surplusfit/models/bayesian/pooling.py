"""The posterior of a fit whose evidence is in conflict: a pool of the answers that each side gives."""

from __future__ import annotations

import numpy as np

from ..._values import Array
from ..evidence_names import INDEX
from .conflict import Conflict
from .density_kernel import B_MSY, FIRST_LEVEL, NATURAL_MORTALITY
from .sampler import Goal, Run, sample
from .setup import Setup

_SIDE = 0.4  # the share of the draws for each of the two pieces. The rest keep all the evidence
_LEAST_VARIANCE = 1e-4


def allowing_for(conflict: Conflict, setup: Setup, joint: Run, goal: Goal, random: np.random.Generator) -> Run:
    """Replace draws of the joint run by those of two others, each of which trusts one of the two pieces.

    An index that is no party to the conflict stays on both sides.
    """
    parties = (conflict.first, conflict.second)
    bystanders = () if INDEX in parties else (INDEX,)
    records, lots, runs = joint.records.copy(), random.random(joint.records.shape[:2]), [joint]
    for number, piece in enumerate(parties):
        side = setup.with_only([piece, *bystanders])
        runs.append(sample(side.posterior, goal, random))
        is_replaced = (lots >= number / 2) & (lots < number / 2 + _SIDE * conflict.share)
        records[is_replaced] = _laid_out(setup, records[is_replaced], side, runs[-1].records[is_replaced])
    return Run(
        records,
        thin=max(run.thin for run in runs),
        r_hat=max(run.r_hat for run in runs),
        effective=min(run.effective for run in runs),
        is_steady=all(run.is_steady for run in runs),
    )


def _laid_out(setup: Setup, joint: Array, side: Setup, records: Array) -> Array:
    """Give a side's records the columns of the whole model.

    An index that the side lacks gets the q and the sigma that suit each path. Its other missing parameters are those
    of the ``joint`` records.
    """
    width, own_width = (len(one.posterior.problem.held) for one in (setup, side))
    paths = records[:, own_width:]
    laid_out = np.hstack([records[:, :FIRST_LEVEL], joint[:, FIRST_LEVEL:width], paths])
    laid_out[:, NATURAL_MORTALITY] = joint[:, NATURAL_MORTALITY]
    for name, (at, _) in side.places.items():
        laid_out[:, setup.places[name][0]] = records[:, at]
    for series in setup.abundance:
        if series.piece == INDEX and INDEX in side.left_out:
            sizes = (1 - series.fractions) * paths[:, series.rows] + series.fractions * paths[:, series.rows + 1]
            errors = series.logs - series.logs.mean() - sizes - records[:, [B_MSY]]
            unexplained = np.maximum(errors.var(axis=1) - series.known_variance.mean(), _LEAST_VARIANCE)
            laid_out[:, setup.places[series.q][0]] = errors.mean(axis=1)
            laid_out[:, setup.places[series.sigma][0]] = 0.5 * np.log(unexplained)
    return laid_out

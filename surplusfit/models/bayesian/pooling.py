"""The posterior of a fit whose evidence is in conflict: a pool of the answers that each side gives."""

from __future__ import annotations

from functools import reduce

import numpy as np

from ..._values import Array
from ..estimates import Draws
from ..evidence_names import DIRECT, INDEX
from .conflict import Conflict
from .density_kernel import B_MSY, FIRST_LEVEL
from .posterior import draws_of_records
from .sampler import Goal, Run, sample
from .setup import Setup

# An index has no level that could be doubted, so it is left out of this share of the draws. Its trend is seldom
# what is wrong, and may show a collapse, so as many draws again keep both it and the other piece.
_WITHOUT_INDEX = 0.25
_LEAST_VARIANCE = 1e-4


def allowing_for(
    conflict: Conflict, setup: Setup, joint: Run, goal: Goal, random: np.random.Generator
) -> tuple[Run, Draws]:
    """Replace draws of the joint run by those of two others, each of which doubts one of the two pieces."""
    doubted = [piece for piece in (conflict.first, conflict.second) if piece != INDEX]
    sides = [(setup.doubting(piece), 0.5) for piece in doubted]
    if conflict.first == INDEX:
        sides.append((setup.with_only(DIRECT), _WITHOUT_INDEX))
    records, lots, runs = joint.records.copy(), random.random(joint.records.shape[:2]), [joint]
    for number, (side, weight) in enumerate(sides):
        runs.append(sample(side.posterior, goal, random))
        is_replaced = (lots >= number / 2) & (lots < number / 2 + weight * conflict.share)
        records[is_replaced] = _laid_out_as(setup, side, runs[-1].records[is_replaced])
    pooled = Run(
        records,
        thin=max(run.thin for run in runs),
        r_hat=max(run.r_hat for run in runs),
        effective=min(run.effective for run in runs),
        is_steady=all(run.is_steady for run in runs),
    )
    return pooled, draws_of_records(reduce(Setup.doubting, doubted, setup), records)


def _laid_out_as(setup: Setup, side: Setup, records: Array) -> Array:
    """Give a side's records the columns of the whole model. An index that it lacks gets its best q and sigma."""
    width, own_width = (len(one.posterior.problem.held) for one in (setup, side))
    paths = records[:, own_width:]
    laid_out = np.hstack([records[:, :FIRST_LEVEL], np.zeros((len(records), width - FIRST_LEVEL)), paths])
    for name, (at, _) in side.places.items():
        laid_out[:, setup.places[name][0]] = records[:, at]
    for series in setup.abundance:
        if series.piece in side.left_out:
            sizes = (1 - series.fractions) * paths[:, series.rows] + series.fractions * paths[:, series.rows + 1]
            errors = series.logs - series.logs.mean() - sizes - records[:, [B_MSY]]
            unexplained = np.maximum(errors.var(axis=1) - series.known_variance.mean(), _LEAST_VARIANCE)
            laid_out[:, setup.places[series.q][0]] = errors.mean(axis=1)
            laid_out[:, setup.places[series.sigma][0]] = 0.5 * np.log(unexplained)
    return laid_out

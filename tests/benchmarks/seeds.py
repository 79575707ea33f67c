"""How far the sampler's seed moves the advice of the European stocks.

``python -m tests.benchmarks.seeds 40`` takes only about that many of them, evenly spaced.
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import surplusfit as sf
from tests import reference
from tests.benchmarks.measure import report

SEEDS = range(1, 6)
MOST_MOVE = 0.1  # as a share of the larger of the advice and the last catch


def advice_with(history, seed):
    fit = sf.BayesianModel(history, seed=seed).fit()
    return sf.project(fit, 1, rule="ices", seed=seed).advice if fit.reliable else None


def move_of(name):
    """Give the range of the advice as a share: infinite if only some seeds give advice, and None if none does."""
    history = reference.european_stocks()[name]
    try:
        catches = [advice_with(history, seed) for seed in SEEDS]
    except sf.DataError:
        return None
    if None in catches:
        return None if set(catches) == {None} else np.inf
    spread = np.ptp(catches)
    return spread / max(np.median(catches), history.catch[-1]) if spread else 0.0


def main(count=None, workers=None):
    names = [name for name, history in reference.european_stocks().items() if history.abundance]
    if count:
        names = names[:: max(1, len(names) // count)][:count]
    with ProcessPoolExecutor(workers) as pool:
        moves = {name: move for name, move in zip(names, pool.map(move_of, names), strict=True) if move is not None}
    for name, move in moves.items():
        if move > MOST_MOVE:
            print(f"    {name}: {move:.0%}" if np.isfinite(move) else f"    {name}: only some seeds give advice")
    shares = np.array(list(moves.values()))
    report(f"Of {len(moves)} stocks, advice moves by at most 10%", 100 * np.mean(shares <= MOST_MOVE), "%", least=95)
    report("    the median move", 100 * np.median(shares), "%")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

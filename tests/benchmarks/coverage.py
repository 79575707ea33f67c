"""A seeded simulation study: do the 95% intervals cover the truth, and how biased is each method?"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

import surplusfit as sf
from tests import stocks

STOCKS = 1000
SCENARIOS = {
    "good contrast": (stocks.fishing(30, 1.0), 0.0),
    "one-way decline": (np.linspace(0.2, 1.6, 30), 0.0),
    "process error": (stocks.fishing(30, 1.0), 0.1),
}


def one_stock(scenario, seed):
    pressure, process_error = SCENARIOS[scenario]
    r, start, noise = np.random.default_rng(seed).uniform([0.2, 0.7, 0.1], [0.6, 1.0, 0.25])
    stock = {
        "r": r,
        "K": 1000,
        "f": pressure * r / 2,
        "initial_depletion": start,
        "process_error": process_error,
        "seed": seed,
    }
    history = sf.simulate(**stock, observation_error=noise)
    truth = {"msy": 250 * r, "b_over_b_msy": sf.simulate(**stock, timing=1.0).indices[0].values[-1] / 500}
    models = [sf.ObservationErrorModel, sf.ProcessErrorModel, sf.EquilibriumModel]
    rows = []
    for model in [*models, *([partial(sf.StateSpaceModel, steps_per_year=4)] if process_error else [])]:
        fit = model(history).fit()
        row = {
            "method": fit.model.method,
            "reliable": fit.reliable,
            "ratio": (fit.reference_points.msy or np.nan) / truth["msy"],
        }
        if fit.model.method == "observation" or fit.details.get("positive_definite"):
            table = sf.bootstrap(fit, seed=seed).table
            row |= {name: float(table.lower[name] <= value <= table.upper[name]) for name, value in truth.items()}
        rows.append(row)
    return rows


def main():
    print(
        "Scenario          Method        Reliable  MSY/truth   Covers MSY (all, "
        "reliable)  Covers B/Bmsy (all, reliable)"
    )
    for scenario in SCENARIOS:
        with ProcessPoolExecutor() as pool:
            found = pd.DataFrame(
                [row for rows in pool.map(partial(one_stock, scenario), range(STOCKS), chunksize=20) for row in rows]
            )
        for method, rows in found.groupby("method", sort=False):
            covers = "".join(
                f"{part[name].mean():14.1%}" for name in ("msy", "b_over_b_msy") for part in (rows, rows[rows.reliable])
            )
            summary = f"{scenario:<18}{method:<14}{rows.reliable.mean():8.0%}{rows.ratio.median():11.2f}"
            print(summary + covers.replace("nan%", "   -"), flush=True)

"""The recipe of the bundled bluefish_simulated data set."""

import numpy as np

import surplusfit as sf

F = [0.15, 0.17, 0.19, 0.21, 0.23, 0.25, 0.27, 0.30, 0.32, 0.34, 0.37, 0.40, 0.42, 0.47]  # fmt: skip
F += [0.52, 0.57, 0.62, 0.70, 0.77, 0.80, 0.80, 0.80, 0.75, 0.70, 0.67, 0.62, 0.52, 0.33]  # fmt: skip
STOCK = {"r": 0.8, "K": 400_000, "f": F, "initial_depletion": 0.85, "first_year": 1974}


def frame():
    history = sf.simulate(
        **STOCK,
        q={"survey": 5e-5, "catch_rate": 1e-5},
        observation_error={"survey": 0.12, "catch_rate": 0.06},
        seed=6,
    )
    table = history.to_frame().rename(columns={"catch": "catch_t"})
    table.loc[table.year < 1979, "index_catch_rate"] = np.nan
    return table.round({"catch_t": 0, "index_survey": 2, "index_catch_rate": 3}).astype({"catch_t": int})

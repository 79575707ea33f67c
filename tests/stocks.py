"""Simulated stocks that the tests share."""

from pathlib import Path

import numpy as np

import surplusfit as sf

R, K, Q, START = 0.4, 1000.0, 0.002, 0.9


def fishing(years=30, f_msy=R / 2):
    """Fished up past Fmsy and then rested, which gives good contrast."""
    return f_msy * np.interp(np.linspace(0, 1, years), [0, 0.4, 0.55, 0.7, 1], [0.2, 1.9, 1.9, 0.4, 0.6])


def contrasted(**options):
    m = options.get("shape") or {"fox": 1}.get(options.get("curve"), 2)
    truth = {
        "r": R,
        "K": K,
        "q": Q,
        "initial_depletion": START,
        "first_year": 1990,
        "f": fishing(f_msy=R / max(m, 1.5)),
    }
    return sf.simulate(**truth | options)


def history(catch, **columns):
    return sf.History.from_frame({"year": 2000 + np.arange(len(catch)), "catch": catch, **columns})


def failed(fit):
    checks = fit.checks
    return set(checks.name[~checks.passed])


def path_of(name):
    """One of the small simulated stocks on which a verdict is easy to get wrong."""
    return Path(__file__).parent / "advice" / "data" / f"{name}.csv"


def awkward(name):
    return sf.read_history(path_of(name))

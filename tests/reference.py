"""Real series and independent answers, which live outside the project."""

import json
import os
import warnings
from functools import cache
from pathlib import Path

import pytest

import surplusfit as sf

FOLDER = os.environ.get("SURPLUSFIT_REFERENCE_DIR")
needed = pytest.mark.skipif(not FOLDER, reason="SURPLUSFIT_REFERENCE_DIR is not set")


def real_file(name):
    return Path(FOLDER) / "real-files" / name


def answers(name):
    return json.loads((Path(FOLDER) / "reference" / f"{name}.json").read_text())


def cases(name):
    """Parametrize a test over one file of answers."""
    found = answers(name) if FOLDER else [{}]
    keys = ("series", "estimator", "curve", "residuals", "initial_depletion", "steps_per_year")
    ids = ["-".join(str(case[key]) for key in keys if key in case) for case in found]
    return lambda test: needed(pytest.mark.parametrize("case", found, ids=ids)(test))


@cache
def series(name):
    return sf.read_history(Path(FOLDER) / "reference" / "series" / f"{name}.csv")


@cache
def european_stocks():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sf.SurplusfitWarning)
        return sf.read_histories(real_file("cmsy_Stocks_Catch_EU_1.csv"))

"""Real series and independent answers, which live outside the project."""

import json
import os
import warnings
from functools import cache
from pathlib import Path

import pytest

import surplusfit as sf

FOLDER = os.environ.get("SURPLUSFIT_REFERENCE_DIR")
# Every test that reads the folder has this mark. `pytest -m reference` selects them, and they skip without the folder.
needed = pytest.mark.reference


def _folder():
    if not FOLDER:
        raise LookupError("SURPLUSFIT_REFERENCE_DIR is not set. Mark a test that reads it with @reference.needed.")
    return Path(FOLDER)


def real_file(name):
    return _folder() / "real-files" / name


def official(name):
    return _folder() / "reference" / "official" / name


def answers(name):
    return json.loads((_folder() / "reference" / f"{name}.json").read_text())


def cases(name):
    """Parametrize a test over one file of answers."""
    found = answers(name) if FOLDER else [{}]
    keys = ("series", "estimator", "curve", "residuals", "initial_depletion", "steps_per_year")
    ids = ["-".join(str(case[key]) for key in keys if key in case) for case in found]
    return lambda test: needed(pytest.mark.parametrize("case", found, ids=ids)(test))


@cache
def series(name):
    return sf.read_history(_folder() / "reference" / "series" / f"{name}.csv")


@cache
def european_stocks():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sf.SurplusfitWarning)
        return sf.read_histories(real_file("cmsy_Stocks_Catch_EU_1.csv"))

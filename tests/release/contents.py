"""What a stored thing holds, as plain data that is read through public names alone."""

import inspect
import math
from collections.abc import Mapping

import numpy as np

import surplusfit as sf

ESTIMATES = ("params", "reference_points", "status", "objective", "reliable")


def contents(value):
    """Return a result's ``to_dict``, or else the attributes that were given to the value's constructor."""
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if isinstance(value, np.ndarray | np.generic):
        return contents(value.tolist())
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): contents(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [contents(item) for item in value]
    names = [name for name in inspect.signature(type(value)).parameters if not name.startswith("_")]
    attributes = {name: getattr(value, name) for name in names}
    # An option that was not given may read as its meaning in a later release.
    return {name: contents(item) for name, item in attributes.items() if item is not None}


def estimates(fit):
    """Return the numbers that the same model must give again. Those of a posterior include its intervals."""
    data = fit.to_dict()
    found = {key: data[key] for key in (*ESTIMATES, "priors", "checks")}
    if fit.model.method == "bayesian":
        found["intervals"] = sf.bootstrap(fit).to_dict()["table"]
    return found

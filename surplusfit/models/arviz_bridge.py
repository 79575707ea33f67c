"""A posterior in the form that ArviZ takes."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._values import Array
from .estimates import Draws, drawn_quantities, through_time


def inference_data(draws: Draws, years: Array) -> Any:
    try:
        import arviz
    except ImportError as error:
        raise ImportError("to_arviz needs ArviZ. Install it with: python -m pip install arviz") from error

    assert draws.path is not None
    by_year = {
        f"{name}_by_year": drawn[:, : len(years)] for name, drawn in through_time(draws.values, draws.path).items()
    }
    # ArviZ's diagnostics are undefined for a value that is fixed, or that some draws lack.
    single = {name: drawn for name, drawn in drawn_quantities(draws).items() if _is_estimated(drawn)}
    posterior = {name: drawn.reshape(draws.chains, -1, *drawn.shape[1:]) for name, drawn in (single | by_year).items()}
    axes = {"coords": {"year": years}, "dims": {name: ["year"] for name in by_year}}
    if arviz.__version__.startswith("0."):
        return arviz.from_dict(posterior=posterior, **axes)
    return arviz.from_dict({"posterior": posterior}, **axes)


def _is_estimated(drawn: Array) -> bool:
    return bool(np.isfinite(drawn).all() and np.ptp(drawn) > 1e-9 * abs(drawn[0]))

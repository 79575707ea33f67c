"""Simulated stocks, for trying a method where the truth is known."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._values import Array, any_spelling_of, generator, non_negative, non_negative_number, positive_number
from ..data.history import History
from ..data.index import MEAN, Index, timings_of
from ..datapoor.one_year import known_shape
from ..errors import DataError
from ..models.dynamics import DYNAMICS, advance


def simulate(
    *,
    r: float,
    K: float,
    catch: ArrayLike | None = None,
    f: ArrayLike | None = None,
    curve: str = "schaefer",
    shape: float | None = None,
    initial_depletion: float = 1.0,
    q: float | Mapping[str, float] = 1.0,
    observation_error: float | Mapping[str, float] = 0.0,
    process_error: float = 0.0,
    dynamics: str = "annual",
    timing: float | str | None = None,
    first_year: int = 1,
    name: str = "simulated",
    seed: int | None = None,
) -> History:
    """Simulate the history of a stock under a catch or an F for each year.

    Both errors are standard deviations of logs. The index is median-unbiased, and the yearly noise in biomass has a
    mean of one. The true biomass does not depend on the index, so the same seed with ``q=1`` and no observation error
    gives it.

    Parameters
    ----------
    r : float
        The intrinsic rate of growth, per year.
    K : float
        The carrying capacity, in the unit of the catch.
    catch : array_like, optional
        The catch of each year.
    f : array_like, optional
        In place of the catch, the F of each year.
    curve : str, default "schaefer"
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m of the Pella-Tomlinson curve.
    initial_depletion : float, default 1.0
        The biomass of the first year, as a share of K.
    q : float or dict, default 1.0
        The catchability. A value for each of several names makes several indices.
    observation_error : float or dict, default 0.0
        The error of the index, or of each by name.
    process_error : float, default 0.0
        The yearly error in biomass.
    dynamics : str, default "annual"
        ``"annual"`` or ``"continuous"``.
    timing : float or str, optional
        When the indices measure the stock, as in :class:`Index`.
    first_year : int, default 1
        The first year.
    name : str, default "simulated"
        The name of the stock.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    History
        The simulated data.

    Examples
    --------
    >>> import surplusfit as sf
    >>> sf.simulate(r=0.4, K=1000, catch=[100, 100, 100]).indices[0].values.round().tolist()
    [1000.0, 900.0, 836.0]
    """
    if (catch is None) == (f is None):
        raise DataError("Give either a catch or an f for each year.")
    amounts = np.ravel(non_negative("catch or f", f if catch is None else catch))  # type: ignore[arg-type]
    if not len(amounts) or np.isnan(amounts).any():
        raise DataError("Each year's catch or f must be a finite number, zero or more.")
    catchability = q if isinstance(q, Mapping) else {"index": q}
    errors = observation_error
    if not isinstance(errors, Mapping):
        errors = dict.fromkeys(catchability, errors)
    if errors.keys() != catchability.keys():
        raise DataError("observation_error and q must name the same indices.")
    continuous = any_spelling_of("dynamics", dynamics, DYNAMICS) == "continuous"
    timings = timings_of(Index("the index", np.ones(len(amounts)), timing=timing), MEAN if continuous else 0.0)
    stock = (positive_number("r", r), positive_number("K", K), known_shape(curve, shape))
    growth_noise, index_noise = generator(seed).spawn(2)
    sigma = non_negative_number("process_error", process_error)
    noise = np.exp(sigma * growth_noise.standard_normal(len(amounts)) - sigma**2 / 2)

    biomass: Any = positive_number("initial_depletion", initial_depletion) * K
    taken, seen = np.empty(len(amounts)), np.empty(len(amounts))
    for t, (amount, time) in enumerate(zip(amounts, timings, strict=True)):
        year = advance(dynamics, biomass, *stock, amount, catch is not None)
        if not year.biomass[0] > 0:
            raise DataError(
                f"The simulated stock collapses in {first_year + t}. Lower the catch or F, or raise r or K."
            )
        taken[t] = year.catch[0] if catch is None else amount
        if time == MEAN:
            seen[t] = year.mean_biomass[0]
        else:
            seen[t] = advance(dynamics, biomass, *stock, amount, catch is not None, time).biomass[0]
        biomass = year.biomass * noise[t]

    def observed(index: str) -> Array:
        error = non_negative_number("observation_error", errors[index]) * index_noise.standard_normal(len(amounts))
        return np.asarray(positive_number("q", catchability[index]) * seen * np.exp(error))

    indices = tuple(Index(index, observed(index), timing=timing) for index in catchability)
    return History(years=first_year + np.arange(len(amounts)), catch=taken, indices=indices, name=name)

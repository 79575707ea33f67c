"""Intervals from replicates of a fit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from .._results import Row, data_frame, rows_of
from .._values import Array, generator, quantiles, tails, whole_number
from ..errors import DataError
from ..limits import MOST_REPLICATES, USUAL_LEVEL, USUAL_REPLICATES
from ..memory import need_room
from ..messages import Message, message
from ..models.estimates import Draws, Resampling, drawn_quantities, through_time
from ..models.fit import Fit, FitResult, need, need_a_fit, status_chances

if TYPE_CHECKING:
    import pandas as pd

_ADVICE_RESTS_ON = ("msy", "f_over_f_msy")
_LEAST_IN_TAIL = 2  # the replicates that must lie beyond a limit for it to mean anything


class IntervalRow(TypedDict):
    """The estimate of one quantity, with the limits of its interval."""

    quantity: str
    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Bootstrap(FitResult):
    """The result of :func:`bootstrap`.

    Its ``table`` has a row for each quantity, with the ``estimate`` and its ``lower`` and ``upper`` limits.

    Attributes
    ----------
    method : str
        Where the replicates come from.
    level : float
        The level of the intervals.
    replicates, failed, at_bound : int
        The number of replicates; those that gave no answer and are left out; and those that ended at a bound or at the
        edge of feasibility, which are kept.
    set_by_bounds : tuple of str
        The limits, such as ``msy_lower``, that lie among the replicates at a bound.
    probability_overfished, probability_overfishing : float or None
        The share of the replicates with that status.
    """

    method: str
    level: float
    replicates: int
    failed: int
    at_bound: int
    set_by_bounds: tuple[str, ...]
    reliable: bool
    probability_overfished: float | None
    probability_overfishing: float | None
    _rows: tuple[IntervalRow, ...]
    _draws: Draws
    _trajectory_rows: tuple[Row, ...]
    _index = "quantity"

    @property
    def rows(self) -> Sequence[IntervalRow]:
        """The rows of ``table`` as plain mappings, which need no pandas."""
        return self._rows

    @property
    def trajectory(self) -> pd.DataFrame:
        """By year, up to the one after the last catch: biomass, F and status, each with its limits."""
        return data_frame(self._trajectory_rows, "year")

    @property
    def samples(self) -> pd.DataFrame:
        """A row a replicate and a column a quantity."""
        values = drawn_quantities(self._draws)
        return data_frame(rows_of({row["quantity"]: values[row["quantity"]] for row in self._rows}))

    @property
    def draws(self) -> Draws:
        """The replicates as arrays, with the biomass and F of every year."""
        return self._draws

    def at_level(self, level: float) -> Bootstrap:
        """Give the intervals of the same replicates at another level.

        Parameters
        ----------
        level : float
            The level of the intervals.

        Returns
        -------
        Bootstrap
            A new result.
        """
        return _summarised(self._fit, self._draws, level)

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "trajectory": self._trajectory_rows}


def bootstrap(
    fit: Fit,
    replicates: int | None = None,
    *,
    level: float = 0.95,
    block: int = 1,
    inflate: bool = True,
    seed: int | None = None,
) -> Bootstrap:
    """Give intervals for the parameters, the reference points, the status and the trajectory.

    The residuals are resampled within each index, and the model is fitted again. A state-space fit gives intervals and
    draws from its own covariance instead, and a Bayesian fit gives those of its posterior.

    Parameters
    ----------
    fit : Fit
        The fit.
    replicates : int, optional
        The number of replicates. The default is 1000, or all the draws of a posterior.
    level : float, default 0.95
        The level of the intervals.
    block : int, default 1
        The length, in years, of the circular blocks in which residuals are resampled.
    inflate : bool, default True
        Whether the residuals are enlarged to allow for the fitted parameters, and for the uncertainty of their own
        size.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    Bootstrap
        The percentile intervals and the replicates.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> list(sf.bootstrap(fit, 200, level=0.9).table.columns)
    ['estimate', 'lower', 'upper']
    """
    need_a_fit(fit, "bootstrap")
    count = replicate_count(replicates)
    tails(level)
    need(fit, "intervals")
    need_room(fit.history, count, refitted=not fit.model.traits.process_noise)
    block = whole_number("block", block, 1, len(fit.history) // 2)
    resampling = Resampling(count, block, inflate, generator(seed), whole_posterior=replicates is None)
    draws = fit.model.draw_replicates(fit.estimates, resampling)
    return _summarised(fit, draws, level)


def replicate_count(replicates: int | None) -> int:
    """Check the number of replicates that was asked for, or give the default."""
    if replicates is None:
        return USUAL_REPLICATES
    return whole_number("replicates", replicates, 2, MOST_REPLICATES)


def replicates_of(fit: Fit, replicates: int | Bootstrap | None, seed: int | None) -> Bootstrap:
    """Give the replicates that an analysis was handed, or draw new ones."""
    if not isinstance(replicates, Bootstrap):
        return bootstrap(fit, replicates, seed=seed)
    if dict(replicates.fit.values) != dict(fit.values):
        raise DataError("These replicates were made from another fit.")
    return replicates


def replicate_notes(fit: Fit, draws: Draws, level: float) -> Iterator[Message]:
    """Say why intervals of this level from these replicates should be doubted, if they should."""
    count, at_bound = len(draws) + draws.failed, _count_at_bound(draws)
    in_tail = tails(level)[0] * count
    if draws.failed > in_tail:
        yield message("refits.replicates_failed", share=draws.failed / count)
    if at_bound > in_tail:
        yield message("refits.replicates_at_bound", share=at_bound / count)
    if in_tail < _LEAST_IN_TAIL:
        if fit.estimates.posterior:
            yield message("refits.too_few_draws", draws=count)
        else:
            yield message("refits.too_few_replicates", replicates=count)


def _count_at_bound(draws: Draws) -> int:
    return 0 if draws.at_bound is None else int(draws.at_bound.sum())


def _set_by_bounds(
    rows: Sequence[IntervalRow], drawn: Mapping[str, Array], draws: Draws, tail_share: float
) -> Iterator[str]:
    """Name the limits for which most of the replicates just beyond them ended on a bound."""
    if draws.at_bound is None or not draws.at_bound.any():
        return
    tail = max(_LEAST_IN_TAIL, round(tail_share * len(draws.at_bound)))
    for name in (row["quantity"] for row in rows if row["lower"] < row["upper"]):
        at_bound = draws.at_bound
        if name in _ADVICE_RESTS_ON and draws.at_open_bound is not None:
            at_bound = draws.at_open_bound
        ordered = at_bound[np.argsort(drawn[name])]
        for end, flags in (("lower", ordered), ("upper", ordered[::-1])):
            just_beyond = flags[tail // 2 : tail]
            if just_beyond.mean() > 0.5:
                yield f"{name}_{end}"


def open_by_failures(intervals: Bootstrap) -> tuple[str, ...]:
    """Name the quantities that are open at both ends, because more replicates failed than a 95% tail holds.

    A replicate that failed has no value, so it could lie beyond either limit.
    """
    too_many = intervals.failed > tails(USUAL_LEVEL)[0] * intervals.replicates
    return _ADVICE_RESTS_ON if too_many else ()


def open_intervals(intervals: Bootstrap) -> list[str]:
    """Say which of MSY and F/Fmsy the data leave without a limit on one side, at 95% or at the level shown."""
    if names := open_by_failures(intervals):
        return list(names)
    limits = set(intervals.set_by_bounds)
    if intervals.level != USUAL_LEVEL:
        limits.update(intervals.at_level(USUAL_LEVEL).set_by_bounds)
    return [name for name in _ADVICE_RESTS_ON if f"{name}_lower" in limits or f"{name}_upper" in limits]


def _lognormal_limits(estimate: Any, log_error: Any, shares: tuple[float, float]) -> Array:
    z = NormalDist().inv_cdf(shares[1])
    with np.errstate(over="ignore"):
        return np.array([estimate * np.exp(-z * log_error), estimate * np.exp(z * log_error)])


def _trajectory(fit: Fit, draws: Draws, shares: tuple[float, float]) -> tuple[Row, ...]:
    path, years = fit.estimates.path, fit.history.years
    if path is None or draws.path is None:
        return ()
    columns = {"year": np.append(years, years[-1] + 1)}
    drawn = through_time(draws.values, draws.path)
    for name, estimate in fit.estimates.series.items():
        if name in draws.log_errors:
            lower, upper = _lognormal_limits(estimate, draws.log_errors[name][: len(estimate)], shares)
        else:
            lower, upper = quantiles(drawn[name], shares)
        for heading, values in {name: estimate, f"{name}_lower": lower, f"{name}_upper": upper}.items():
            # F has no value in the year after the last catch.
            columns[heading] = np.append(values, np.nan)[: len(years) + 1]
    return rows_of(columns)


def _summarised(fit: Fit, draws: Draws, level: float) -> Bootstrap:
    shares = tails(level)
    drawn = drawn_quantities(draws)
    estimates = {**fit.values, **fit.estimates.status}
    names = [name for name, estimate in estimates.items() if np.isfinite(estimate)]
    rows: list[IntervalRow] = []
    by_replicate = np.array([drawn[name] for name in names]).T
    for name, limits in zip(names, quantiles(by_replicate, shares).T, strict=True):
        estimate, error = estimates[name], draws.log_errors.get(name)
        lower, upper = limits if error is None else _lognormal_limits(estimate, np.ravel(error)[-1], shares)
        rows.append({"quantity": name, "estimate": float(estimate), "lower": float(lower), "upper": float(upper)})

    overfished, overfishing = status_chances(fit.model, draws) if draws.path else (None, None)
    return Bootstrap(
        _rows=tuple(rows),
        _fit=fit,
        _draws=draws,
        _trajectory_rows=_trajectory(fit, draws, shares),
        notes=(*fit.estimates.warning, *replicate_notes(fit, draws, level)),
        method=draws.method,
        level=level,
        replicates=len(draws) + draws.failed,
        failed=draws.failed,
        at_bound=_count_at_bound(draws),
        set_by_bounds=tuple(_set_by_bounds(rows, drawn, draws, shares[0])),
        reliable=fit.reliable,
        probability_overfished=overfished,
        probability_overfishing=overfishing,
    )

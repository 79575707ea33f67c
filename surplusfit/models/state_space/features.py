"""What a state-space model has beyond the plain one, checked against its data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..._formatting import listed
from ..._values import Array, as_array
from ...data.history import History
from ...data.index import Index
from ...data.timed import SAME_TIME, TimedSeries, ends_of, moments_of
from ...errors import DataError

Covariate: TypeAlias = str | bool | Mapping[float, float] | Sequence[float] | TimedSeries | None
SHORTEST_REGIME = 3  # years
# The parameters that are estimated and reported as they are, and not as logs, begin so.
LINEAR = ("logit_narrow_share", "covariate_slope", "season_weight")


@dataclass(frozen=True, eq=False, kw_only=True)
class Features:
    seasons: int = 1
    with_effort: bool = False
    robust: tuple[str, ...] = ()  # catch, effort, or the names of indices
    drifting: bool = False
    regime_starts: tuple[float, ...] = ()
    covariate: TimedSeries | None = None

    @property
    def changes_productivity(self) -> bool:
        return bool(self.drifting or self.regime_starts or self.covariate)

    @property
    def starts(self) -> dict[str, float]:
        """The further entries of theta in their order, with where a search starts them."""
        robust = {"logit_narrow_share": np.log(19), "widening_less_one": np.log(14)} if self.robust else {}
        drift = {"sigma_productivity": np.log(0.2), "reversion": np.log(0.01)} if self.drifting else {}
        offsets = [f"msy_regime_{number + 1}" for number in range(len(self.regime_starts))]
        offsets += ["covariate_slope"] if self.covariate else []
        offsets += [f"season_weight_{number}" for number in range(1, self.seasons)]
        return robust | drift | dict.fromkeys(offsets, 0.0)

    def growth_design(self, times: Array) -> Array:
        """Each earlier regime against the last, and the covariate in standard deviations from its mean."""
        regime = np.searchsorted(self.regime_starts, times + 1e-9)
        rows = [(regime == number) * 1.0 for number in range(len(self.regime_starts))]
        if self.covariate:
            values = self.covariate.values
            rows.append((np.interp(times, moments_of(self.covariate), values) - values.mean()) / values.std())
        return np.reshape(rows, (len(rows), len(times))).astype(float)

    def season_design(self, times: Array) -> Array:
        """A periodic B-spline, quadratic for four seasons and linear for two, less its first weight."""
        quarter, within = np.divmod(times % 1 * self.seasons, 1)
        pieces = [(1 - within) ** 2 / 2, 0.5 + within - within**2, within**2 / 2]
        pieces = pieces if self.seasons == 4 else [1 - within, within]
        rows = [
            sum(piece * ((quarter + ahead) % self.seasons == knot) for ahead, piece in enumerate(pieces))
            for knot in range(1, self.seasons)
        ]
        return np.reshape(rows, (len(rows), len(times))).astype(float)


def checked_seasons(seasons: int | None, history: History, with_effort: bool) -> int:
    totals = filter(None, (history.timed_catch, history.timed_effort if with_effort else None))
    shortest = min((float(np.min(ends_of(own) - own.times, initial=1)) for own in totals), default=1.0)
    if seasons is None:
        return 4 if shortest <= 0.25 + SAME_TIME else 1
    if isinstance(seasons, bool) or seasons not in (1, 2, 4):
        raise DataError(f"seasons must be 4, 2, or 1 for none, and not {seasons!r}.")
    if shortest > 1 / seasons + SAME_TIME:
        raise DataError(f"{seasons} seasons need catches or effort for each of them. Give those, or leave out seasons.")
    return int(seasons)


def robust_series(
    robust: bool | str | Sequence[str] | None, series: Sequence[Index], with_effort: bool
) -> tuple[str, ...]:
    indices = [index.name for index in series]
    every = ["catch", *["effort"] * with_effort, *indices]
    if not robust or robust is True:
        return tuple(every) if robust else ()
    asked = [robust] if isinstance(robust, str) else list(robust)
    if unknown := [str(name) for name in asked if name not in every and not (name == "index" and indices)]:
        raise DataError(f"robust cannot name {listed(unknown)}; there are {listed(every)}.")
    return tuple(name for name in every if name in asked or (name in indices and "index" in asked))


def checked_regimes(starts: Any, years: Array) -> tuple[float, ...]:
    breaks = np.sort(np.atleast_1d(as_array("regime_starts", () if starts is None else starts)))
    if breaks.ndim != 1 or not np.all(
        np.diff([years[0], *breaks, years[-1] + 1]) >= SHORTEST_REGIME * bool(len(breaks))
    ):
        raise DataError(
            f"regime_starts must cut {years[0]} to {years[-1]} into regimes of at least {SHORTEST_REGIME} years."
        )
    return tuple(breaks.tolist())


def covariate_of(given: Covariate, history: History) -> TimedSeries | None:
    """A value for a year stands at its middle."""
    if given is None or given is False or isinstance(given, TimedSeries):
        return given or None
    if given is True or isinstance(given, str):
        found = [series for series in history.covariates if given is True or series.name == given]
        if len(found) != 1:
            names = listed([series.name for series in history.covariates]) or "none"
            raise DataError(f"covariate must name one of the history's covariates, of which it has {names}.")
        return found[0]
    # A pandas Series is a mapping from years, unless its index only counts its rows.
    if hasattr(given, "items") and next(iter(given.items()), (0,))[0] != 0:
        times, values = as_array("The covariate", list(given.items())).reshape(-1, 2).T
        return TimedSeries("covariate", times + 0.5 * np.all(times % 1 == 0), values)
    values = as_array("The covariate", np.asarray(given))
    return TimedSeries("covariate", history.years + 0.5, values)


def checked_covariate(covariate: TimedSeries | None, years: Array) -> TimedSeries | None:
    """Its part within these years."""
    if covariate is None:
        return None
    times = moments_of(covariate)
    inside = (times >= years[0] - 0.5) & (times <= years[-1] + 1.5)
    if inside.sum() < 3 or np.ptp(covariate.values[inside]) == 0:
        raise DataError(f"The covariate {covariate.name} must vary within {years[0]} to {years[-1]}.")
    if times[inside].min() > years[0] + 2 or times[inside].max() < years[-1] - 1:
        raise DataError(
            f"The covariate {covariate.name} must cover {years[0]} to {years[-1]}. Extend it, or choose the years "
            "that it has with --first-year and --last-year."
        )
    return TimedSeries(covariate.name, times[inside], covariate.values[inside])

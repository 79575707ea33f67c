"""Refits without the last years: how the answer drifts, and how well it predicts the index."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from .._results import JsonData, Row, TableResult, data_frame, plain, rows_of
from .._values import Array, FrozenMap, whole_number
from ..data.index import Index, rows_seen, timed_of
from ..data.spans import catch_end_of, until
from ..data.timed import moments_of
from ..errors import FitError, SurplusfitError, words_of
from ..limits import LEAST_VALUES
from ..messages import message
from ..models.dynamics import advance
from ..models.estimates import latest_productivity
from ..models.evidence_names import DIRECT
from ..models.fit import Fit, need, need_a_fit, need_path

if TYPE_CHECKING:
    import pandas as pd


class Peeler:
    """Refits one model on its earlier years, each cut once.

    What an option says of the last year belongs to that year. Such a model keeps its catches, to reach it, and
    loses only the index values.
    """

    def __init__(self, fit: Fit) -> None:
        # The data are peeled as the fit took them, with any creep already taken out.
        self._data = fit.model.outline.history
        self._last_index_year = _last_index_year(fit)
        self._model = replace(fit.model, catchability_creep=None) if fit.model.catchability_creep else fit.model
        self._anchored = fit.model.outline.anchored_to_last_year
        self._done: dict[tuple[int, float, float], Fit | str] = {}

    @property
    def notes(self) -> list[str]:
        """The notes that every result of these refits carries."""
        if not self._anchored:
            return []
        return [message("refits.catches_kept", year=int(self._data.years[-1]))]

    def peel(self, years: int) -> Fit | str:
        """Refit without so many years at the end of the catches, and of the indices."""
        last_year = int(self._data.years[-1]) - years
        return self._refit(last_year, catch_end_of(self._data) - years, self._last_index_year + 1 - years)

    def before(self, year: int) -> Fit | str:
        """Refit on the data from before this year."""
        return self._refit(year - 1, year, year)

    def _refit(self, last_year: int, catch_end: float, index_end: float) -> Fit | str:
        """Give the fit to the data up to these times, or the reason why there is none."""
        key = (last_year, catch_end, index_end)
        if key not in self._done:
            try:
                if self._anchored:
                    part = until(self._data, None, math.inf, index_end)
                else:
                    part = until(self._data, last_year, catch_end, index_end)
                self._done[key] = self._model.refit(part)
            except SurplusfitError as error:
                self._done[key] = words_of(error)
        return self._done[key]


def rests_on_an_index(fit: Fit) -> bool:
    """Say whether a fit has more than a few surveys, Z or lengths. Without that, refits can show nothing."""
    is_long = any(len(rows_seen(index)) >= LEAST_VALUES for index in fit.model.outline.series)
    return is_long or set(DIRECT).isdisjoint(fit.model.pieces)


def _last_index_year(fit: Fit) -> int:
    outline = fit.model.outline
    history = outline.history
    times = [moments_of(timed_of(index, history.years)).max() for index in outline.series]
    return int(max(times, default=history.years[-1]))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Retrospective(TableResult):
    """The result of :func:`retrospective`.

    Its ``table`` has a row for each run, with the estimates of its last year and the ``_change`` of each from the full
    fit. The ``peel`` of a run is the number of years that it leaves out.

    Attributes
    ----------
    mohns_rho : dict
        The mean change of each quantity. It counts unreliable runs, which ``mohns_rho_reliable`` does not. Neither
        counts failed runs.
    """

    mohns_rho: Mapping[str, float]
    _trajectory_rows: tuple[Row, ...]
    _index = "peel"

    @property
    def mohns_rho_reliable(self) -> Mapping[str, float]:
        """Mohn's rho from the reliable runs alone; NaN where there is none."""
        reliable = [row for row in self._rows if row["reliable"]]
        return FrozenMap({name: _mean([row[f"{name}_change"] for row in reliable]) for name in self.mohns_rho})

    def to_dict(self) -> JsonData:
        return {**super().to_dict(), "mohns_rho_reliable": plain(self.mohns_rho_reliable)}

    @property
    def trajectories(self) -> pd.DataFrame:
        """Biomass, F and status by peel and year. Peel 0 is the full fit."""
        return data_frame(self._trajectory_rows)

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "trajectories": self._trajectory_rows}


def _by_year(fit: Fit) -> dict[str, Array]:
    estimates = fit.estimates
    msy = {"msy": np.full(len(fit.history), estimates.values["msy"])}
    path = estimates.path
    if path is None:
        return msy
    fished_share = path.fished_biomass / np.where(path.biomass[:-1] > 0, path.biomass[:-1], 1.0)
    return {
        **msy,
        "biomass": path.fished_biomass,
        "f": path.f,
        "b_over_b_msy": estimates.series["b_over_b_msy"][:-1] * fished_share,
        "f_over_f_msy": estimates.series["f_over_f_msy"],
    }


def retrospective(fit: Fit, peels: int = 5) -> Retrospective:
    """Fit the model again without the last year, the last two years, and so on.

    Any lag between the catches and the indices is kept. Biomass is that on which F is defined: the opening biomass
    under annual steps, and otherwise the year's mean.

    Parameters
    ----------
    fit : Fit
        The fit.
    peels : int, default 5
        The largest number of years that a run leaves out.

    Returns
    -------
    Retrospective
        Each run, and Mohn's rho.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> len(sf.retrospective(fit, 3).table)
    3
    """
    need_a_fit(fit, "retrospective")
    return run_retrospective(fit, peels, Peeler(fit))


def run_retrospective(fit: Fit, peels: int, peeler: Peeler) -> Retrospective:
    """Make the retrospective runs with a peeler that a hindcast can share."""
    need(fit, "a retrospective")
    if not rests_on_an_index(fit):
        raise FitError(message("refits.no_index_to_peel"))
    years, full = fit.history.years, _by_year(fit)
    rows: list[Row] = []
    trajectories = list(rows_of({"peel": np.zeros(len(years), int), "year": years, **full}))
    notes = [*fit.estimates.warning, *peeler.notes]
    for peel in range(1, whole_number("peels", peels, 1, len(years) - 1) + 1):
        refit = peeler.peel(peel)
        last = dict.fromkeys(full, math.nan)
        if isinstance(refit, Fit) and "msy" in refit.values:
            kept = refit.history.years <= years[-1] - peel
            found = {name: values[kept] for name, values in _by_year(refit).items()}
            last = {name: float(values[-1]) for name, values in found.items()}
            trajectories += rows_of({"peel": np.full(kept.sum(), peel), "year": refit.history.years[kept], **found})
        with np.errstate(invalid="ignore", divide="ignore"):
            changes = {f"{name}_change": float(last[name] / full[name][-1 - peel] - 1) for name in full}
        flags = {"failed": math.isnan(last["msy"]), "reliable": _is_reliable(refit), "note": _why_unreliable(refit)}
        rows.append({"peel": peel, "last_year": int(years[-1]) - peel, **last, **changes, **flags})
    failed = sum(row["failed"] for row in rows)
    unreliable = sum(not row["reliable"] for row in rows) - failed
    if failed:
        notes.append(message("refits.runs_failed", count=failed, runs=len(rows)))
    if unreliable:
        notes.append(message("refits.runs_unreliable", count=unreliable, runs=len(rows)))
    rho = {name: _mean([row[f"{name}_change"] for row in rows]) for name in full}
    return Retrospective(
        _rows=tuple(rows), _trajectory_rows=tuple(trajectories), mohns_rho=FrozenMap(rho), notes=tuple(notes)
    )


def _is_reliable(refit: Fit | str) -> bool:
    return isinstance(refit, Fit) and refit.reliable


def _why_unreliable(refit: Fit | str) -> str:
    """Say why a refit failed or is unreliable. The text is empty where it is neither."""
    if isinstance(refit, str):
        return refit
    return "" if refit.reliable else refit.estimates.faults[0].advice


def _mean(values: list[float]) -> float:
    known = [value for value in values if math.isfinite(value)]
    return sum(known) / len(known) if known else math.nan


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Hindcast(TableResult):
    """The result of :func:`hindcast`.

    Its ``table`` has each index value that was left out, the model's forecast of it, and the last value before it.

    Attributes
    ----------
    mase : float
        The model's mean absolute error in logs, over that of the last value. Below 1, the model has skill. It is
        infinite if a refit predicted a collapse that did not come.
    mase_by_index : dict
        The same for each index.
    """

    mase: float
    mase_by_index: Mapping[str, float]
    _observed: tuple[Row, ...] = ()

    @property
    def observed(self) -> Sequence[Row]:
        """Every value of the indices, by series and year."""
        return self._observed


def hindcast(fit: Fit, peels: int = 5) -> Hindcast:
    """Predict each of the last years of the indices from the years before it and its catch.

    Parameters
    ----------
    fit : Fit
        The fit.
    peels : int, default 5
        The largest number of years that a run leaves out.

    Returns
    -------
    Hindcast
        The forecasts, and their mean absolute scaled error.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> sf.hindcast(fit).mase > 0
    True
    """
    need_a_fit(fit, "hindcast")
    return run_hindcast(fit, peels, Peeler(fit))


def run_hindcast(fit: Fit, peels: int, peeler: Peeler) -> Hindcast:
    """Make the hindcast with a peeler that the retrospective runs can share."""
    need_path(fit, "a hindcast")
    if not rests_on_an_index(fit):
        raise FitError(message("refits.no_index_to_peel"))
    outline, years = fit.model.outline, fit.history.years
    last_row = max((rows_seen(index)[-1] for index in outline.series), default=-1)
    last = int(years[last_row])
    first = last - whole_number("peels", peels, 1, len(years) - 1) + 1
    rows: list[Row] = []
    for year in range(first, last + 1):
        t = year - int(years[0])
        for index in outline.series:
            seen = rows_seen(index)
            earlier = seen[seen < t]
            if len(earlier) and index.values[t] > 0:
                refit = peeler.before(year)
                row = {
                    "series": index.name,
                    "year": year,
                    "observed": float(index.values[t]),
                    "predicted": _forecast(refit, index, year, fit.history.catch[t], outline.timings[index.name][t]),
                    "naive": float(index.values[earlier[-1]]),
                    "reliable": _is_reliable(refit),
                }
                rows.append(row)
    if not rows:
        raise FitError(message("fit_checks.nothing_to_predict"))
    failed = sum(math.isnan(row["predicted"]) for row in rows)
    names = dict.fromkeys(row["series"] for row in rows)
    by_index = {name: _mase([row for row in rows if row["series"] == name]) for name in names}
    notes = [*fit.estimates.warning, *peeler.notes]
    if failed:
        notes.append(message("refits.forecasts_failed", count=failed))
    observed = tuple(
        {"series": index.name, "year": int(years[t]), "observed": float(index.values[t])}
        for index in outline.series
        for t in rows_seen(index)
    )
    return Hindcast(
        _rows=tuple(rows), _observed=observed, mase=_mase(rows), mase_by_index=FrozenMap(by_index), notes=tuple(notes)
    )


def _forecast(refit: Fit | str, index: Index, year: int, catch: float, timing: float) -> float:
    """Predict an index value. It is zero where the refit cannot yield the catch, and a median for a posterior."""
    if isinstance(refit, str):
        return math.nan
    outline = refit.model.outline
    source = refit.estimates.posterior or refit.estimates
    values, path = source.values, source.path
    if path is None or index.name not in outline.timings:
        return math.nan
    biomass = path.biomass[..., year - refit.history.years[0]]
    if timing != 0:
        r = values["r"] * latest_productivity(path)
        later = advance(outline.dynamics, biomass, r, values["K"], values["m"], catch, True, max(timing, 0.0))
        biomass = np.nan_to_num(later.mean_biomass if timing < 0 else later.biomass)
    return float(np.median(values.get(outline.name_of("q", index), math.nan) * biomass))


def _mase(rows: list[Row]) -> float:
    observed, predicted, naive = (np.array([row[key] for row in rows]) for key in ("observed", "predicted", "naive"))
    made = ~np.isnan(predicted)
    with np.errstate(divide="ignore", invalid="ignore"):
        model_error = np.abs(np.log(predicted / observed))[made].sum()
        naive_error = np.abs(np.log(naive / observed))[made].sum()
        return float(model_error / naive_error)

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
from ..errors import FitError, SurplusfitError
from ..models.dynamics import advance
from ..models.estimates import latest_productivity
from ..models.fit import Fit, need, need_path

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
        anchored = (
            f"What is assumed of the final depletion belongs to {self._data.years[-1]}, so each refit keeps "
            "the catches up to then. That makes the refits look steadier than they would have been at the time."
        )
        return [anchored] if self._anchored else []

    def peel(self, years: int) -> Fit | str:
        """Without so many years at the end of the catches, and of the indices."""
        last = int(self._data.years[-1]) - years
        return self._refit((last, catch_end_of(self._data) - years, self._last_index_year + 1 - years))

    def before(self, year: int) -> Fit | str:
        return self._refit((year - 1, year, year))

    def _refit(self, key: tuple[int, float, float]) -> Fit | str:
        """The fit, or why there is none. The key is the last year, and when the catches and the indices end."""
        if key not in self._done:
            try:
                part = until(self._data, None, math.inf, key[2]) if self._anchored else until(self._data, *key)
                self._done[key] = self._model.refit(part)
            except SurplusfitError as error:
                self._done[key] = str(error)
        return self._done[key]


def _last_index_year(fit: Fit) -> int:
    outline = fit.model.outline
    history = outline.history
    times = [moments_of(timed_of(index, history.years)).max() for index in outline.series]
    return int(max(times, default=history.years[-1]))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Retrospective(TableResult):
    """``table`` has a row a peel: its estimates in its last year, and each one's ``_change`` from the full fit.

    ``mohns_rho`` is the mean of those changes by quantity. Unreliable peels count there, and not in
    ``mohns_rho_reliable``. Failed ones count in neither.
    """

    mohns_rho: Mapping[str, float]
    _trajectory_rows: tuple[Row, ...]
    _index = "peel"

    @property
    def mohns_rho_reliable(self) -> Mapping[str, float]:
        """Mohn's rho from the reliable peels alone; NaN where there is none."""
        sound = [row for row in self._rows if row["reliable"]]
        return FrozenMap({name: _mean([row[f"{name}_change"] for row in sound]) for name in self.mohns_rho})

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
    if (path := estimates.path) is None:
        return msy
    fished_share = path.fished_biomass / np.where(path.biomass[:-1] > 0, path.biomass[:-1], 1.0)
    size = estimates.series["b_over_b_msy"][:-1] * fished_share
    return {
        **msy,
        "biomass": path.fished_biomass,
        "f": path.f,
        "b_over_b_msy": size,
        "f_over_f_msy": estimates.series["f_over_f_msy"],
    }


def retrospective(fit: Fit, peels: int = 5) -> Retrospective:
    """Refit without the last 1 to ``peels`` years, keeping any lag between catch and index.

    Biomass is that on which F is defined: the year's opening one under annual steps, else its mean.
    For example, ``retrospective(fit, 5).mohns_rho["b_over_b_msy"]``.
    """
    return peeled(fit, peels, Peeler(fit))


def peeled(fit: Fit, peels: int, peeler: Peeler) -> Retrospective:
    need(fit, "a retrospective")
    years, full = fit.history.years, _by_year(fit)
    rows: list[Row] = []
    trajectories = list(rows_of({"peel": np.zeros(len(years), int), "year": years, **full}))
    notes = [*fit.estimates.warning, *peeler.notes]
    for peel in range(1, whole_number("peels", peels, 1, len(years) - 1) + 1):
        refit = peeler.peel(peel)
        last = dict.fromkeys(full, math.nan)
        note = _doubt(refit)
        if isinstance(refit, Fit) and "msy" in refit.values:
            kept = refit.history.years <= years[-1] - peel
            found = {name: values[kept] for name, values in _by_year(refit).items()}
            last = {name: float(values[-1]) for name, values in found.items()}
            trajectories += rows_of({"peel": np.full(kept.sum(), peel), "year": refit.history.years[kept], **found})
        with np.errstate(invalid="ignore", divide="ignore"):
            changes = {f"{name}_change": float(last[name] / full[name][-1 - peel] - 1) for name in full}
        flags = {"failed": math.isnan(last["msy"]), "reliable": not note, "note": note}
        rows.append({"peel": peel, "last_year": int(years[-1]) - peel, **last, **changes, **flags})
    if failed := sum(row["failed"] for row in rows):
        notes.append(f"{failed} of {peels} peels gave no fit, and are left out of Mohn's rho.")
    if doubtful := sum(not row["reliable"] for row in rows) - failed:
        notes.append(f"{doubtful} of {peels} peels are unreliable: the answer rests on the last few years.")
    rho = {name: _mean([row[f"{name}_change"] for row in rows]) for name in full}
    return Retrospective(
        _rows=tuple(rows), _trajectory_rows=tuple(trajectories), mohns_rho=FrozenMap(rho), notes=tuple(notes)
    )


def _doubt(refit: Fit | str) -> str:
    """Why a refit failed or is unreliable; empty where it is neither."""
    if isinstance(refit, str):
        return refit
    return "" if refit.reliable else refit.estimates.faults[0].advice


def _mean(values: list[float]) -> float:
    known = [value for value in values if math.isfinite(value)]
    return sum(known) / len(known) if known else math.nan


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Hindcast(TableResult):
    """``table`` has each held-out index value, the model's forecast of it and the naive one.

    ``mase`` is the model's mean absolute error in logs over that of the naive forecast: below 1 is skill.
    It is infinite where a peel predicted a collapse that did not come.
    """

    mase: float
    mase_by_index: Mapping[str, float]


def hindcast(fit: Fit, peels: int = 5) -> Hindcast:
    """Predict each of the last ``peels`` years of the indices from the years before it and its catch."""
    return predicted_ahead(fit, peels, Peeler(fit))


def predicted_ahead(fit: Fit, peels: int, peeler: Peeler) -> Hindcast:
    need_path(fit, "a hindcast")
    outline, years = fit.model.outline, fit.history.years
    last = int(years[max((rows_seen(index)[-1] for index in outline.series), default=-1)])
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
                    "reliable": not _doubt(refit),
                }
                rows.append(row)
    if not rows:
        raise FitError("No index has both a value in the last years and one before it, so there is nothing to predict.")
    failed = sum(math.isnan(row["predicted"]) for row in rows)
    by_index = {
        name: _mase([r for r in rows if r["series"] == name]) for name in dict.fromkeys(r["series"] for r in rows)
    }
    notes = [*fit.estimates.warning, *peeler.notes]
    if failed:
        notes.append(f"{failed} forecast(s) could not be made, and are left out.")
    return Hindcast(_rows=tuple(rows), mase=_mase(rows), mase_by_index=FrozenMap(by_index), notes=tuple(notes))


def _forecast(refit: Fit | str, index: Index, year: int, catch: float, timing: float) -> float:
    """Zero where the refit cannot yield the catch. From a posterior, the median of its forecasts."""
    if isinstance(refit, str):
        return math.nan
    outline, estimates = refit.model.outline, refit.estimates
    values, path = (
        (estimates.posterior.values, estimates.posterior.path)
        if estimates.posterior
        else (estimates.values, estimates.path)
    )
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
        return float(np.abs(np.log(predicted / observed))[made].sum() / np.abs(np.log(naive / observed))[made].sum())

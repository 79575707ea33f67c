"""The process-error regressions: an exact index, and all error in the stock's growth."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..._values import Array, Keywords, choice
from ...curves import box_cox, inverse_box_cox, production
from ...data.history import History
from ...data.index import Index, rows_seen
from ...errors import DataError
from ...messages import message
from ...reference_points import reference_values
from .. import checks
from ..estimates import Draws, Estimates, Path, Quantities, Resampling
from ..model import SHAPE_BOUNDS
from ..outline import Traits, each_curve
from .base import Regression, Solver, Written, linear, power_or_log, try_observation_error
from .catch_rate import CatchRateModel, default_rate, longest_series

ESTIMATORS = ("walters-hilborn", "schnute", "clarke-yoshimoto-pooley")


def _variants(history: History, asked: Keywords) -> Iterator[Keywords]:
    if not history.abundance:
        return
    rate = default_rate(history)
    for estimator in ("walters-hilborn", "schnute"):
        yield from ({**variant, "estimator": estimator, **rate} for variant in each_curve(history, asked))
    if history.catch_rate or not longest_series(history).absolute:
        yield {"curve": "fox", "estimator": "clarke-yoshimoto-pooley", **rate}


@dataclass(frozen=True)
class _Pairs:
    """Consecutive years with an index: its logs and the effort, each scaled, in the first and the second."""

    years: Array
    logs: Array
    efforts: Array
    rate_scale: float
    effort_scale: float


@dataclass(frozen=True, eq=False, kw_only=True)
class ProcessErrorModel(CatchRateModel):
    """A regression of the change in the catch rate U on U and on the effort f.

    A prime marks the next year. Walters-Hilborn is ``U'/U - 1 = b0 + b1 U^(m-1) + b2 f``. Schnute regresses
    ``ln(U'/U)`` on the two-year means of the same terms. Clarke-Yoshimoto-Pooley, for the Fox curve only, is ``ln U' =
    b0 + b1 ln U + b2 (f + f')``. A wrong sign gives an unreliable fit with no reference points. On absolute biomass, q
    is 1.

    Parameters
    ----------
    history : History, path or DataFrame
        The data. A path or a DataFrame is read with :func:`read_history`.
    curve : str, optional
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m of the Pella-Tomlinson curve. By default, it is estimated.
    overfished_below : float, optional
        The B/Bmsy below which the stock is overfished. The default is that of the convention.
    overfishing_above : float, optional
        The F/Fmsy above which there is overfishing. The default is that of the convention.
    convention : str, default "us"
        ``"us"``, ``"kobe"`` or ``"ices"``, which sets the thresholds and the words of the status.
    catchability_creep : float or dict, optional
        The yearly rise in catchability, such as 0.02: for the effort and the catch rates, or by the name of a series.
    index : str, optional
        The name of the catch rate to use, if there are several.
    estimator : str, default "walters-hilborn"
        ``"walters-hilborn"``, ``"schnute"`` or ``"clarke-yoshimoto-pooley"``.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ProcessErrorModel("rose_shrimp", estimator="schnute").fit()
    >>> list(fit.regression.params.index)
    ['b0', 'b1', 'b2']
    """

    # None stands for Schaefer, or for Fox under the estimator that has no other form.
    curve: str = None  # type: ignore[assignment]
    estimator: str = "walters-hilborn"

    method = "process"
    traits = Traits(
        title=message("names.process_error"),
        variants=_variants,
        process_noise=True,
        headline_caution=lambda: message("models.process_error_warning"),
    )

    def __post_init__(self) -> None:
        self.take_input()
        fox_only = choice("estimator", self.estimator, ESTIMATORS) == "clarke-yoshimoto-pooley"
        self.store_checked(curve=self.curve or ("fox" if fox_only else "schaefer"))
        super().__post_init__()
        if fox_only and self.curve != "fox":
            raise DataError("The Clarke-Yoshimoto-Pooley estimator has a form for the Fox curve only.")
        if fox_only and self.series[0].absolute:
            raise DataError("The Clarke-Yoshimoto-Pooley estimator cannot hold q at 1, as absolute biomass needs.")

    @property
    def variant(self) -> str:
        return self.estimator.title()

    def timings_for(self, index: Index) -> Array:
        return np.zeros(len(index.values))

    def _pairs(self) -> _Pairs:
        rate, effort = self.series[0].values, self._effort
        first = np.flatnonzero((rate[:-1] > 0) & (rate[1:] > 0))
        parameters = 4 if self.fixed_shape is None else 3
        self.outline.need_observations(len(first), parameters, "fit_checks.pairs_of_years")
        both = np.array([first, first + 1])
        rate_scale = float(rate[both].mean())
        effort_scale = float(effort[both].mean()) or 1.0
        logs = np.log(rate[both] / rate_scale)
        return _Pairs(self.data.years[first], logs, effort[both] / effort_scale, rate_scale, effort_scale)

    def _effort_term(self, pairs: _Pairs) -> Array:
        return np.asarray(pairs.efforts[0] if self.estimator == "walters-hilborn" else pairs.efforts.mean(axis=0))

    def _design(self, pairs: _Pairs, log_m: Any) -> Array:
        """Give the regressors, stacked in a first axis where ``log_m`` is an array."""
        crowding = box_cox(pairs.logs, np.expm1(log_m)[..., None, None])
        crowding = crowding.mean(axis=-2) if self.estimator == "schnute" else crowding[..., 0, :]
        columns = [np.ones(1), crowding]
        if not self.series[0].absolute:
            columns.append(self._effort_term(pairs))
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    def regression(self) -> Regression:
        pairs = self._pairs()
        change = pairs.logs[1] - pairs.logs[0]
        response = np.expm1(change) if self.estimator == "walters-hilborn" else change
        if self.estimator == "clarke-yoshimoto-pooley":
            response = pairs.logs[1]
        if self.series[0].absolute:
            response = response + self._effort_term(pairs) * pairs.effort_scale
        if self.fixed_shape is not None:
            solver = linear(self._design(pairs, math.log(self.fixed_shape)))
        else:
            solver = Solver(
                solve=partial(self._solve_with_shape, pairs),
                predict=lambda coefficients: self._design(pairs, coefficients[-1]) @ coefficients[:-1],
                coefficients=3 if self.series[0].absolute else 4,
            )
        return Regression(
            years=pairs.years,
            response=response,
            solver=solver,
            series=f"growth of {self.series[0].name}",
            derive=partial(self._derive, pairs),
            details=partial(self._details, pairs),
            wrong_signs=lambda: message("least_squares.process_wrong_sign"),
        )

    def as_written(self) -> Written:
        pairs = self._pairs()
        rates, effort = np.exp(pairs.logs) * pairs.rate_scale, self._effort_term(pairs) * pairs.effort_scale
        density = power_or_log(rates, self.fixed_shape or 2.0)
        if self.estimator == "clarke-yoshimoto-pooley":
            return Written(pairs.years, "ln U'", density[1], {"b0": 1.0, "b1": density[0], "b2": 2 * effort})
        if self.estimator == "schnute":
            name, growth, density = "ln(U'/U)", np.log(rates[1] / rates[0]), density.mean(axis=0)
        else:
            name, growth, density = "U'/U - 1", rates[1] / rates[0] - 1, density[0]
        if self.series[0].absolute:  # q is 1, so b2 is -1
            return Written(pairs.years, f"{name} + F", growth + effort, {"b0": 1.0, "b1": density})
        return Written(pairs.years, name, growth, {"b0": 1.0, "b1": density, "b2": effort})

    def _solve_with_shape(self, pairs: _Pairs, responses: Array) -> Array:
        """Profile over m: a grid, then parabolas at ever finer spacing."""

        def solved(log_m: Any) -> tuple[Array, Array]:
            design = self._design(pairs, log_m)
            coefficients = np.linalg.pinv(design) @ responses[..., None]
            return coefficients[..., 0], np.sum((responses - (design @ coefficients)[..., 0]) ** 2, axis=-1)

        grid, spacing = np.linspace(math.log(SHAPE_BOUNDS[0]), math.log(SHAPE_BOUNDS[1]), 18, retstep=True)
        log_m = grid[np.argmin(solved(grid[:, None])[1], axis=0)]
        for width in spacing * np.array([1, 0.2, 0.01]):
            below, here, above = solved(log_m + width * np.array([[-1], [0], [1]]))[1]
            bend = below - 2 * here + above
            step = np.where(bend > 0, width * (below - above) / (2 * bend), 0.0)
            log_m = np.clip(log_m + np.clip(step, -spacing, spacing), grid[0], grid[-1])
        return np.column_stack([solved(log_m)[0], log_m])

    def _derive(self, pairs: _Pairs, coefficients: Array) -> Quantities:
        level, crowding = coefficients[:, 0], coefficients[:, 1]
        rate = self.series[0]
        m = np.exp(coefficients[:, -1]) if self.fixed_shape is None else np.full(len(level), self.fixed_shape)
        q = np.ones(len(level)) if rate.absolute else -coefficients[:, 2] / pairs.effort_scale
        if self.estimator == "clarke-yoshimoto-pooley":
            r = 2 * (1 - crowding) / (1 + crowding)
            level, crowding, q = level * (2 + r) / 2, -r, q * (2 + r) / 2
        r = (m - 1) * level - crowding
        k = np.exp(-inverse_box_cox(-level / r, m - 1)) * pairs.rate_scale / q
        sound = (r > 0) & (crowding < 0) & (q > 0) & (k > 0) & (k < math.inf)
        r, k, q = (np.where(sound, value, np.nan) for value in (r, k, q))
        values = {"r": r, "K": k, "B0": rate.values[rows_seen(rate)[0]] / q, "m": m, "q": q}
        return {**values, **reference_values(r, k, m, self._in_effort_units(q))}

    def _details(self, pairs: _Pairs, estimate: Array) -> dict[str, tuple[float, ...]]:
        """Give b0, b1 and b2 as the estimator is written, in the data's units."""
        level, crowding = estimate[:2]
        m = self.fixed_shape or math.exp(estimate[-1])
        p, log_scale = m - 1, math.log(pairs.rate_scale)
        by_effort = -1.0 if self.series[0].absolute else estimate[2] / pairs.effort_scale
        if self.estimator == "clarke-yoshimoto-pooley":
            written = (level + (1 - crowding) * log_scale, crowding, by_effort / 2)
        elif p == 0:
            written = (level - crowding * log_scale, crowding, by_effort)
        else:
            written = (level - crowding / p, crowding / (p * pairs.rate_scale**p), by_effort)
        return {"coefficients": tuple(map(float, written))}

    def biomass_path(self, values: Quantities) -> Path:
        """Take the index over q where there is one, and the model's own step from the year before elsewhere."""
        catch, rate = self.data.catch, np.append(self.series[0].values, np.nan)
        biomass = rate / np.asarray(values["q"])[..., None]
        for t in np.flatnonzero(np.isnan(rate[1:])):
            surplus = production(biomass[..., t], values["r"], values["K"], values["m"])
            biomass[..., t + 1] = np.maximum(biomass[..., t] + surplus - catch[t], 0)
        opening = biomass[..., :-1]
        return Path(biomass, opening, catch / opening)

    def draw_replicates(self, estimates: Estimates, resampling: Resampling) -> Draws:
        # Each residual is a year's unexplained growth, as a share of the stock.
        (growth,) = self.find_residuals(estimates)
        spare = len(growth.residual) - len(estimates.solution)
        process_sd = math.sqrt(np.sum(growth.residual**2) / spare)
        return replace(super().draw_replicates(estimates, resampling), process_sd=process_sd)

    def own_checks(self, values: Quantities, path: Path | None) -> list[checks.Check]:
        assert path is not None
        least = float(np.nanmin(path.biomass) / values["K"])
        exhausted = message("least_squares.stock_exhausted")
        b_over_b_msy, initial_depletion = path.biomass / values["b_msy"], values["B0"] / values["K"]
        return [
            checks.severe("feasibility_edge", least > 0, exhausted, least, 0.0),
            *checks.trajectory_cautions(b_over_b_msy, initial_depletion, try_observation_error),
            *checks.annual_step_cautions(values["r"], path.f, try_observation_error),
        ]

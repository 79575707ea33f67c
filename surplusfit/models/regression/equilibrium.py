"""The equilibrium regression of catch rate on effort."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._values import Array, Keywords, whole_number
from ...curves import box_cox, inverse_box_cox
from ...data.history import History
from ...errors import DataError
from ...messages import message
from ...reference_points import reference_values
from .. import checks
from ..estimates import Estimates, Path, Pressure, Quantities
from ..model import SHAPE_BOUNDS
from ..outline import Traits, each_curve
from .base import NEAR_MSY, Regression, Solver, Written, least_squares, linear, power_or_log
from .catch_rate import CatchRateModel, default_rate

# Our choice: the stock has declined if the mean catch rate of the last years is under this share of that of the first.
_LEAST_TREND, _YEARS_COMPARED = 0.8, 3


def equilibrium_warning() -> str:
    return message("models.equilibrium_warning")


def _variants(history: History, asked: Keywords) -> list[Keywords]:
    return [{**variant, **default_rate(history)} for variant in each_curve(history, asked)]


@dataclass(frozen=True, eq=False, kw_only=True)
class EquilibriumModel(CatchRateModel):
    """A regression of the catch rate U on the effort f, which assumes that the stock is at equilibrium.

    It is ``U = a + b f`` for Schaefer, ``ln U = a + b f`` for Fox, and ``U^(m-1) = a + b f`` for Pella-Tomlinson. It
    assumes that every catch was sustainable, so it overestimates MSY if the stock has declined. Catchability is
    unknown, so there is no K, Bmsy or Fmsy. On absolute biomass there are: the yield Y is then corrected by the change
    in biomass, and Y/F is regressed on F (Cadima 2003).

    Parameters
    ----------
    history : History, path or DataFrame
        The data. A path or a DataFrame is read with :func:`read_history`.
    curve : str, default "schaefer"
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
    effort_window : int, default 1
        The number of years, up to each year, over which the effort is averaged (Gulland's approximation).

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.EquilibriumModel("arabian_shrimp").fit()
    >>> round(fit.reference_points.msy)
    6131
    """

    effort_window: int = 1

    method = "equilibrium"
    traits = Traits(
        title=message("names.equilibrium"),
        variants=_variants,
        headline_caution=equilibrium_warning,
        corrects_biomass=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if whole_number("effort_window", self.effort_window, 1, len(self.data)) > 1 and self.series[0].absolute:
            raise DataError("effort_window does not apply to absolute biomass, whose change is known.")

    @property
    def variant(self) -> str:
        return message("names.effort_averaged", years=self.effort_window) if self.effort_window > 1 else ""

    def _points(self) -> tuple[Array, Array, Array]:
        """Give the years, efforts and catch rates that the regression uses."""
        rate, effort, window = self.series[0].values, self._effort, self.effort_window
        if self.series[0].absolute:
            change = np.full(len(rate), np.nan)
            change[1:-1] = (rate[2:] - rate[:-2]) / 2
            rate = (self.data.catch + change) / np.where(effort > 0, effort, np.nan)
        effort = np.concatenate([np.full(window - 1, np.nan), sliding_window_view(effort, window).mean(axis=1)])
        # A line can be fitted through a negative corrected yield, and no other curve can.
        used = np.isfinite(effort) & (np.isfinite(rate) if self.fixed_shape == 2 else rate > 0)
        return self.data.years[used], effort[used], rate[used]

    def regression(self) -> Regression:
        years, effort, rate = self._points()
        m = self.fixed_shape
        self.outline.need_observations(len(years), 2 if m else 3)
        effort_scale = float(effort.max()) or 1.0
        rate_scale = float(np.abs(rate).mean()) or 1.0
        effort, rate = effort / effort_scale, rate / rate_scale
        regression = partial(
            Regression,
            years=years,
            series=self.series[0].name,
            unit=self.series[0].unit,
            derive=partial(self._derive, effort_scale, rate_scale),
            wrong_signs=lambda: message("least_squares.equilibrium_wrong_sign"),
        )
        if m is None:
            return regression(
                response=np.log(rate),
                solver=Solver(partial(_solve_with_shape, effort), partial(_log_rate, effort), coefficients=3),
                shown=lambda response: np.exp(response) * rate_scale,
            )
        p = m - 1
        return regression(
            response=rate - 1 if m == 2 else box_cox(np.log(rate), p),
            solver=linear(np.column_stack([np.ones(len(effort)), effort])),
            shown=lambda response: (response + 1 if m == 2 else np.exp(inverse_box_cox(response, p))) * rate_scale,
            residual_unit=p * rate_scale**p if p else 1.0,
        )

    def as_written(self) -> Written:
        years, effort, rate = self._points()
        m = self.fixed_shape or 2.0
        return Written(years, {1.0: "ln U", 2.0: "U"}.get(m, "U^(m-1)"), power_or_log(rate, m), {"a": 1.0, "b": effort})

    def _derive(self, effort_scale: float, rate_scale: float, coefficients: Array) -> Quantities:
        # On scaled data, (U^p - 1)/p = intercept + slope f.
        if self.fixed_shape is None:
            m = np.exp(coefficients[:, 2])
            intercept = box_cox(coefficients[:, 0], m - 1)
            slope = box_cox(coefficients[:, 1], m - 1) - intercept
        else:
            intercept, slope = coefficients.T
            m = np.full(len(coefficients), self.fixed_shape)
        p = m - 1
        slope = slope / effort_scale
        values = {
            "a": np.where(p == 0, intercept + math.log(rate_scale), (1 + p * intercept) * rate_scale**p),
            "b": np.where(p == 0, slope, p * slope * rate_scale**p),
        }
        # With q = 1, the unfished catch rate plays the part of K, and effort that of F.
        sound = (slope < -1e-12 / effort_scale) & (1 + p * intercept > 0)
        k = np.where(sound, np.exp(inverse_box_cox(intercept, p)) * rate_scale, np.nan)
        r = np.where(sound, -(1 + p * intercept) / slope, np.nan)
        if self.series[0].absolute:
            return {**values, "r": r, "K": k, "m": m, **reference_values(r, k, m)}
        points = reference_values(r, k, m, self._in_effort_units(np.ones(len(m))))
        known = {name: value for name, value in points.items() if name.startswith(("msy", "effort", "yield"))}
        if self.curve == "pella-tomlinson":
            values["m"] = m
        return {**values, **known}

    def fishing_pressure(self, estimates: Estimates) -> Pressure:
        values, rate = estimates.values, self.series[0]
        if rate.absolute:
            return Pressure(self._effort, values["f_msy"], "F", "per year")
        a, b = values["a"], values["b"]
        m = values.get("m", self.fixed_shape) or 2.0
        if not b:
            at_msy = math.nan
        elif m == 1:
            at_msy = -1 / b
        else:
            at_msy = -a * (m - 1) / (b * m)
        unit = self.data.effort_unit if rate is self.data.catch_rate else "catch over index"
        return Pressure(self._effort, at_msy, "Effort", unit)

    def own_checks(self, values: Quantities, path: Path | None) -> list[checks.Check]:
        _, effort, rate = self._points()
        trend = float(rate[-_YEARS_COMPARED:].mean() / rate[:_YEARS_COMPARED].mean())
        declining = message("least_squares.not_at_equilibrium")
        found = [checks.caution("equilibrium", trend >= _LEAST_TREND, declining, trend, _LEAST_TREND)]
        if "effort_msy" in values:
            reach = float(effort.max() / values["effort_msy"])
            extrapolated = message("least_squares.effort_far_from_msy")
            found.append(checks.caution("effort_near_msy", reach >= NEAR_MSY, extrapolated, reach, NEAR_MSY))
        return found


def _log_rate(effort: Array, coefficients: Any) -> Array:
    """Give ln U from its values at no effort and at the most; every such curve is positive in between."""
    unfished, fished, log_m = coefficients
    p = math.expm1(log_m)
    return np.asarray(unfished + inverse_box_cox(effort * box_cox(fished - unfished, p), p))


def _solve_with_shape(effort: Array, responses: Array) -> Array:
    import lmfit

    low, high = np.log(SHAPE_BOUNDS)
    start = lmfit.create_params(unfished=0.0, fished=0.0, log_m={"value": 0.0, "min": low, "max": high})
    fox = least_squares(np.column_stack([1 - effort, effort]), responses)
    if np.isnan(fox).any():
        return np.full((len(responses), 3), np.nan)
    estimates = np.empty((len(responses), 3))
    for row, response in enumerate(responses):

        def misfit(parameters: Any, response: Array = response) -> Array:
            predicted = _log_rate(effort, [parameter.value for parameter in parameters.values()])
            return np.asarray(np.nan_to_num(response - predicted, nan=1e3, posinf=1e3, neginf=-1e3))

        start["unfished"].value, start["fished"].value = fox[row]
        start["log_m"].value = 0.3
        result = lmfit.Minimizer(misfit, start).leastsq(max_nfev=400, ftol=1e-10, epsfcn=1e-12)
        estimates[row] = [parameter.value for parameter in result.params.values()]
    return estimates

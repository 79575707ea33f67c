"""The Schaefer curve fitted against total mortality, for stocks with no effort series."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._values import Array, Keywords, choice, positive_number
from ...data.history import History
from ...data.index import Index
from ...errors import DataError
from ...messages import message
from ...reference_points import reference_values
from .. import checks
from ..estimates import Estimates, Path, Pressure, Quantities
from ..outline import Traits
from .base import NEAR_MSY, Regression, RegressionModel, Written, linear
from .catch_rate import chosen_rate
from .equilibrium import equilibrium_warning


def _variants(history: History, asked: Keywords) -> list[Keywords]:
    return [] if history.total_mortality is None else [{"curve": "schaefer"}]


@dataclass(frozen=True, eq=False, kw_only=True)
class TotalMortalityModel(RegressionModel):
    """A regression of the yield or the catch rate on total mortality Z (Caddy and Csirke 1983).

    It is ``Y = K F - K F^2/r`` or ``U = U_inf - b' F``, with ``F = Z - M``. Both assume equilibrium.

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
    response : str, default "yield"
        ``"yield"`` fits a parabola in Z, whose left root is M unless you give M. ``"catch-rate"`` needs M, and takes r
        from the line and K from the yields.
    natural_mortality : float, optional
        Natural mortality M, per year.
    index : str, optional
        The name of the catch rate to use, if there are several.

    Examples
    --------
    >>> import surplusfit as sf
    >>> z = [0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7, 0.8]
    >>> catch = [1000 * (value - 0.2) * (1 - (value - 0.2) / 0.8) for value in z]
    >>> history = sf.History(years=range(2001, 2009), catch=catch, total_mortality=z)
    >>> round(sf.TotalMortalityModel(history).fit().reference_points.msy)
    200
    """

    response: str = "yield"
    natural_mortality: float | None = None
    index: str | None = None

    method = "total-mortality"
    traits = Traits(
        title=message("names.total_mortality"),
        variants=_variants,
        uses_total_mortality=True,
        headline_caution=equilibrium_warning,
        next_step=lambda: message("models.use_total_mortality"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.data.total_mortality is None:
            raise DataError(f"{self.data.name} has no total_mortality column, which this model needs.")
        if self.fixed_shape != 2:
            raise DataError("The total-mortality model has a form for the Schaefer curve only.")
        if self.natural_mortality is not None:
            least = float(np.nanmin(self.data.total_mortality))
            if positive_number("natural_mortality", self.natural_mortality) > least:
                raise DataError(
                    f"M ({self.natural_mortality:g}) is above the lowest total mortality ({least:g}), which "
                    "would make F negative. Lower M, or leave it to be estimated from the yields."
                )
        if choice("response", self.response, ("yield", "catch-rate")) == "yield":
            if self.index is not None:
                raise DataError("index applies only where the response is the catch rate.")
        elif self.natural_mortality is None:
            raise DataError("A line of catch rate against Z cannot tell M from r. Give the natural mortality.")
        else:
            self.need_abundance()
            chosen_rate(self, self.data, self.index)

    @property
    def series(self) -> tuple[Index, ...]:
        return () if self.response == "yield" else (chosen_rate(self, self.data, self.index),)

    @property
    def variant(self) -> str:
        return message("names.of_catch_rate" if self.response == "catch-rate" else "names.of_yield")

    def _points(self) -> tuple[Array, Array, Array]:
        """Give the rows that are used, and their response and F. Where M is unknown, Z takes the place of F."""
        z = np.asarray(self.data.total_mortality)
        observed = self.series[0].values if self.series else self.data.catch
        used = np.isfinite(z) & np.isfinite(observed)
        self.outline.need_observations(int(used.sum()), 2 if self.natural_mortality else 3)
        return used, observed[used], z[used] - (self.natural_mortality or 0.0)

    @property
    def _powers(self) -> dict[str, int]:
        if self.series:
            return {"const": 0, "F": 1}  # the catch rate is a line in F
        if self.natural_mortality:
            return {"F": 1, "F^2": 2}  # the yield is a parabola in F, through the origin
        return {"const": 0, "Z": 1, "Z^2": 2}

    def regression(self) -> Regression:
        history, (used, observed, f) = self.data, self._points()
        scale = float(observed.max()) or 1.0
        return Regression(
            solver=linear(f[:, None] ** np.array(list(self._powers.values()))),
            years=history.years[used],
            response=observed / scale,
            derive=partial(self._derive, f, history.catch[used], scale),
            series=self.series[0].name if self.series else "yield",
            unit=self.series[0].unit if self.series else history.catch_unit,
            shown=lambda response: response * scale,
            residual_unit=scale,
            wrong_signs=self._wrong_signs,
        )

    def as_written(self) -> Written:
        used, observed, f = self._points()
        regressors = {name: f**power for name, power in self._powers.items()}
        return Written(self.data.years[used], "U" if self.series else "Y", observed, regressors)

    def _wrong_signs(self) -> str:
        is_given = self.natural_mortality is not None
        remedy = message("least_squares.check_mortality" if is_given else "least_squares.give_mortality")
        return message("least_squares.mortality_wrong_sign", remedy=remedy)

    def _derive(self, f: Array, catch: Array, scale: float, coefficients: Array) -> Quantities:
        *_, by_f, last = coefficients.T
        natural = np.full(len(last), self.natural_mortality or np.nan)
        if self.natural_mortality is None:
            r = np.sqrt(by_f**2 - 4 * coefficients[:, 0] * last) / -last
            natural = -by_f / (2 * last) - r / 2
        else:
            r = -by_f / last
        k = -last * r * scale
        if self.series:
            yield_per_k = f * (1 - f / r[:, None])
            k = yield_per_k @ catch / np.sum(yield_per_k**2, axis=1)
        sound = (last < -1e-12) & (r > 0) & (k > 0) & (natural > 0)
        r, k, natural = (np.where(sound, value, np.nan) for value in (r, k, natural))
        values = {"r": r, "K": k, "m": np.full(len(r), 2.0), "M": natural}
        if self.series:
            values["q"] = by_f * scale / k
        return {**values, **reference_values(r, k, values["m"])}

    def fishing_pressure(self, estimates: Estimates) -> Pressure:
        f = np.asarray(self.data.total_mortality) - estimates.values["M"]
        return Pressure(f, estimates.values["f_msy"], "F = Z - M", "per year")

    def own_checks(self, values: Quantities, path: Path | None) -> list[checks.Check]:
        highest_f = np.nanmax(np.asarray(self.data.total_mortality)) - values["M"]
        reach = float(highest_f / values["f_msy"])
        extrapolated = message("least_squares.mortality_far_from_msy")
        return [checks.caution("mortality_near_msy", reach >= NEAR_MSY, extrapolated, reach, NEAR_MSY)]

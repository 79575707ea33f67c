"""The result that every model returns."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._formatting import kind_in_words
from .._results import JsonData, Result, Row, TableResult, data_frame, plain, rows_of, wording
from .._values import FrozenMap
from ..conventions import status_words
from ..curves import production
from ..data.history import History
from ..data.spans import completed
from ..datapoor.biological_production import BiologicalProduction, maximum_biological_production
from ..errors import DataError, FitError
from ..reference_points import ReferencePoints, Status, marked, unit_of
from .checks import Check, CheckRow
from .estimates import POINTS, Draws, Estimates, Path, drawn_quantities
from .model import Model, settings_of
from .old_pickles import estimates_of_first_release
from .priors import Prior
from .residuals import Residuals, agreement_checks, index_agreement, residual_checks, residual_tests

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Findings:
    """What follows from a fit's residuals. Each part is worked out when first asked for: most fits are only ranked."""

    model: Model
    estimates: Estimates

    @cached_property
    def residuals(self) -> Sequence[Residuals]:
        return self.model.find_residuals(self.estimates)

    @cached_property
    def residual_tests(self) -> list[Row]:
        traits = self.model.traits
        return residual_tests(self.residuals, traits.residuals_may_be_biased, smoothed=traits.has_posterior)

    @cached_property
    def index_agreement(self) -> list[Row]:
        return index_agreement(self.model.outline.series)

    @cached_property
    def checks(self) -> list[Check]:
        """The model's own checks and those of its residuals, the severe ones first."""
        checks = [*self.estimates.checks, *agreement_checks(self.index_agreement)]
        checks += residual_checks(self.residual_tests, self.residuals, self.model.traits.process_noise)
        return sorted(checks, key=lambda check: check.severity != "severe")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Result):
    """The result of a model's ``fit``: estimates, reference points, status and diagnostics. Look at ``reliable`` first.

    Attributes
    ----------
    model : object
        The model that was fitted.
    objective : float
        What was minimised: a sum of squares, or with priors or several sigmas a negative log density.
    aicc : float or None
        Akaike's criterion, corrected for small samples.
    priors : dict
        Every prior that was active.
    details : dict
        What only some methods have, such as ``r_squared``.
    """

    model: Model
    objective: float
    aicc: float | None = None
    priors: Mapping[str, Prior] = field(default_factory=FrozenMap)
    details: Mapping[str, Any] = field(default_factory=FrozenMap)
    _estimates: Estimates

    def __post_init__(self) -> None:
        for name in ("priors", "details"):
            object.__setattr__(self, name, FrozenMap(getattr(self, name)))

    @classmethod
    def upgraded(cls, state: Row) -> Row:
        return {**state, "_estimates": estimates_of_first_release(state)} if "_values" in state else state

    @cached_property
    def history(self) -> History:
        """The data as they were fitted, with its estimate for each unknown catch. See ``model.history``."""
        data, columns = self.model.outline.history, self._estimates.columns
        return completed(data, columns["fitted_catch"]) if "fitted_catch" in columns else data

    @property
    def label(self) -> str:
        """The method, the curve and the main option, in words."""
        return self.model.outline.label

    @property
    def params(self) -> pd.Series:
        """The parameters, fixed ones included."""
        return _series(self._estimates.params)

    @property
    def standard_errors(self) -> pd.Series:
        """Standard errors in the parameters' own units; NaN for fixed ones."""
        return _series(self._estimates.standard_errors)

    @property
    def log_standard_errors(self) -> pd.Series:
        """Standard errors of the logs of the estimated parameters and of MSY."""
        return _series(self._estimates.log_errors)

    @cached_property
    def reference_points(self) -> ReferencePoints:
        """MSY, Bmsy, Fmsy and their kin."""
        points = ReferencePoints(**{name: self._estimates.values.get(name) for name in POINTS})
        return marked(points, is_reliable=self.reliable)

    @cached_property
    def status(self) -> Status:
        """Biomass after the last catch against Bmsy, and the last year's F against Fmsy."""
        year, estimates = int(self.history.years[-1]), self._estimates
        if estimates.path is None:
            return Status(year=year)
        known = {name: value for name, value in estimates.status.items() if math.isfinite(value)}
        size, pressure = known.get("b_over_b_msy"), known.get("f_over_f_msy")
        status = Status(
            year=year,
            overfished=None if size is None else size < self.model.overfished_below,
            overfishing=None if pressure is None else pressure > self.model.overfishing_above,
            **known,
        )
        return marked(status, is_reliable=self.reliable)

    @property
    def trajectory(self) -> pd.DataFrame:
        """By year: catch, opening biomass, F, production and status. NaN where the method cannot know."""
        return data_frame(trajectory_rows(self), "year")

    @property
    def residuals(self) -> pd.DataFrame:
        """By series and year: observed, predicted and residual."""
        return data_frame(residual_rows(self))

    @property
    def posterior(self) -> pd.DataFrame | None:
        """A Bayesian fit's draws in sampling order, by ``chain`` and ``draw``; None for any other fit."""
        import pandas as pd

        draws = self._estimates.posterior
        if draws is None:
            return None
        chain, draw = np.divmod(np.arange(len(draws)), len(draws) // draws.chains)
        return pd.DataFrame({"chain": chain, "draw": draw, **drawn_quantities(draws)})

    @property
    def checks(self) -> pd.DataFrame:
        """A row a check: name, value, threshold, passed, severity and advice."""
        return data_frame(check_rows(self))

    @property
    def reliable(self) -> bool:
        """False when a severe check fails."""
        return not self._estimates.faults

    def biological_production(self, *, natural_mortality: float) -> BiologicalProduction:
        """Find the maximum biological production on the fitted curve (Caddy and Csirke 1983).

        Parameters
        ----------
        natural_mortality : float
            Natural mortality M, per year.

        Returns
        -------
        datapoor.BiologicalProduction
            The stock at that point.
        """
        need(self, "the point of maximum biological production", "r", "K")
        values = self._estimates.values
        r, k, m = self._estimates.curve
        effort_msy = values.get("effort_msy")
        return maximum_biological_production(
            r=r,
            carrying_capacity=k,
            natural_mortality=natural_mortality,
            catchability=None if effort_msy is None else values["f_msy"] / effort_msy,
            curve="pella-tomlinson",
            shape=m,
        )

    def plot(self) -> Figure:
        """Draw the fit to the data, the status through the years and the Kobe plot, as far as the method has them.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, which pyplot does not know. Save it with its ``savefig``.
        """
        figure: Figure = wording().figure_of(self)
        return figure

    @property
    def regression(self) -> Any:
        """The statsmodels result of a linear regression, in the units of the data. It is None for any other fit.

        Equilibrium, process-error and total-mortality fits have one, unless they estimate the shape of the curve.
        For a regression with no constant, statsmodels gives an uncentred R², which is above ``details["r_squared"]``.
        """
        return self.model.statsmodels_result()

    def to_arviz(self) -> Any:
        """Give the posterior of a Bayesian fit for ArviZ, which must be installed.

        Returns
        -------
        arviz.InferenceData
            The group ``posterior`` has the estimated columns of :attr:`posterior`, and the yearly series as
            ``biomass_by_year``, ``f_by_year`` and so on. From ArviZ 1.0, this is an ``xarray.DataTree``.
        """
        from .arviz_bridge import inference_data

        if self._estimates.posterior is None:
            raise FitError(f"Only a Bayesian fit has a posterior, and this fit is: {self.label}.")
        return inference_data(self._estimates.posterior, self.history.years)

    def to_dict(self) -> JsonData:
        """Give the result as plain data for strict JSON.

        Returns
        -------
        dict
            Text, numbers, lists and dicts, with None for what is unknown or infinite.
        """
        names = ("label", "reliable", "reference_points", "status", "objective", "aicc", "priors", "details")
        data = {
            "method": self.model.method,
            "curve": self.model.curve,
            "settings": settings_of(self.model),
            "params": self._estimates.params,
            "standard_errors": self._estimates.standard_errors,
            "log_standard_errors": self._estimates.log_errors,
            **{name: getattr(self, name) for name in names},
            "verdict": status_in_words(self) if self.reliable and self.status.overfished is not None else None,
            "trajectory": trajectory_rows(self),
            "trajectory_level": self._estimates.level,
            "residuals": residual_rows(self),
            "checks": check_rows(self),
        }
        return dict(plain(data))

    @property
    def estimates(self) -> Estimates:
        """The numbers that the model found, as plain arrays and mappings."""
        return self._estimates

    @property
    def values(self) -> Mapping[str, float]:
        """The parameters and reference points that the fit knows, by name."""
        return self._estimates.values

    @cached_property
    def findings(self) -> Findings:
        """The residuals and the checks, which are worked out when they are first needed."""
        return Findings(self.model, self._estimates)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FitResult(TableResult):
    """A result that keeps the fit from which it was made."""

    _fit: Fit

    @property
    def fit(self) -> Fit:
        """The fit from which this was made."""
        return self._fit


def at_level(fit: Fit, level: float) -> Fit:
    """Give the same fit, with any limits in its trajectory at this level."""
    if fit.estimates.level in (None, level):
        return fit
    columns = FrozenMap(fit.model.trajectory_limits(fit.estimates, level))
    return replace(fit, _estimates=replace(fit.estimates, columns=columns, level=level))


def status_chances(model: Model, draws: Draws) -> tuple[float, float]:
    """Give the shares of the replicates that are overfished, and that undergo overfishing."""
    drawn = drawn_quantities(draws)
    overfished = drawn["b_over_b_msy"] < model.overfished_below
    overfishing = drawn["f_over_f_msy"] > model.overfishing_above
    return float(overfished.mean()), float(overfishing.mean())


def status_in_words(fit: Fit) -> str:
    return status_words(fit.status, fit.model.convention)


def unit_in(fit: Fit, quantity: str) -> str:
    return unit_of(quantity, fit.history.catch_unit, fit.history.effort_unit)


def need_a_fit(given: object, function: str) -> None:
    """Stop, with the remedy, where a public function was given something else in place of a fit."""
    if isinstance(given, Fit):
        return
    if isinstance(given, Model):
        raise DataError(f"{function} takes a fit, and got a model. Call the model's fit() first.")
    if hasattr(given, "headline"):
        raise DataError(f"{function} takes a fit, and got an assessment. Give it assessment.headline, the base case.")
    raise DataError(f"{function} takes a fit, such as BayesianModel(history).fit(), and got {kind_in_words(given)}.")


def need(fit: Fit, wanted: str, *names: str) -> None:
    """Stop, with the reason, where the fit lacks the values that an analysis needs."""
    estimates = fit.estimates
    if "msy" not in estimates.values:
        raise FitError(f"This fit has no reference points, so it cannot give {wanted}. {estimates.faults[0].advice}")
    if any(name not in estimates.values for name in names):
        raise FitError(
            f"An {fit.model.traits.title} fit has no catchability, so it knows no biomass or F and cannot "
            f"give {wanted}. Use an observation-error fit."
        )


def need_path(fit: Fit, wanted: str) -> Path:
    need(fit, wanted, "r", "K")
    path = fit.estimates.path
    if path is None or not path.biomass[-1] >= 0:
        raise FitError(
            f"The {fit.model.traits.title} fit does not follow biomass through the years, so it cannot give "
            f"{wanted}. Use an observation-error fit."
        )
    return path


def check_rows(fit: Fit) -> list[CheckRow]:
    return [check.as_row() for check in fit.findings.checks]


def residual_rows(fit: Fit) -> list[Row]:
    rows: list[Row] = []
    timed = any(part.times is not None for part in fit.findings.residuals)
    for part in fit.findings.residuals:
        columns = {"year": part.years}
        if timed:
            columns["time"] = part.years if part.times is None else part.times
        columns |= {"observed": part.observed, "predicted": part.predicted, "residual": part.residual}
        rows += [{"series": part.series, **row} for row in rows_of(columns)]
    return rows


def trajectory_rows(fit: Fit) -> tuple[Row, ...]:
    history, estimates = fit.history, fit.estimates
    path = estimates.path
    columns = {"year": history.years, "catch": history.catch}
    if path is None:
        unknown = ("biomass", "f", "production", "b_over_b_msy", "f_over_f_msy")
        return rows_of(columns | dict.fromkeys(unknown, np.full(len(history), np.nan)))
    productivity = 1 if path.productivity is None else path.productivity
    columns |= {
        "biomass": path.biomass[:-1],
        "f": path.f,
        "production": production(path.fished_biomass, *estimates.curve) * productivity,
        "b_over_b_msy": estimates.series["b_over_b_msy"][:-1],
        "f_over_f_msy": estimates.series["f_over_f_msy"],
    }
    return rows_of({**columns, **estimates.columns})


def _series(values: Mapping[str, float]) -> pd.Series:
    import pandas as pd

    return pd.Series(dict(values), dtype=float)

"""An observation-error model as a Minimizer of lmfit, on the same compiled residuals as its own fit."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import lmfit
import numpy as np

from ..._values import Array
from ...errors import DataError
from ..estimates import Estimates
from .fitting import residual_units
from .objective_kernel import VARIANCE
from .setup import Setup
from .trajectory_kernel import VALUE

_FOLLOWING = {
    "f_msy": "r / m",
    "b_msy": "K * (exp(-1) if abs(m - 1) < 1e-9 else m ** (-1 / (m - 1)))",
    "msy": "f_msy * b_msy",
}
_FOLLOWERS = {
    "f_msy": 'params["r"].expr = "f_msy * m"',
    "b_msy": 'params["K"].expr = "2 * b_msy" for the Schaefer curve',
    "msy": 'params["r"].expr = "4 * msy / K" for the Schaefer curve',
}
_FAR = 100  # times the estimate
_NO_STOCK = "The search ended on a stock that could not have yielded the catches, so its numbers are not estimates."
_INFEASIBLE = 1e3  # each residual of a stock that cannot yield the catches, in units of the data's scale


def minimizer(setup: Setup, estimates: Estimates) -> Any:
    """The parameters start at the estimates."""
    catchabilities = _identifiers(setup.outline.names_of("q"))
    parameters = _parameters(setup, estimates, catchabilities)
    return _Minimizer(_Residuals(setup, estimates, list(catchabilities.values())), parameters)


class _Minimizer(lmfit.Minimizer):  # type: ignore[misc]
    def leastsq(self, *arguments: Any, **keywords: Any) -> Any:
        """Take finer differences than lmfit's default, with which the standard errors come out too small."""
        return super().leastsq(*arguments, **{"epsfcn": 1e-16, **keywords})

    def minimize(self, *arguments: Any, **keywords: Any) -> Any:
        """Minimise as lmfit does. A search that ends on a stock that cannot yield the catches is no success."""
        result = super().minimize(*arguments, **keywords)
        if self.userfcn.of_data(result.params.valuesdict()) is None:
            result.success, result.message = False, _NO_STOCK
            warnings.warn(_NO_STOCK, RuntimeWarning, stacklevel=2)
        return result


def _identifiers(names: list[str]) -> dict[str, str]:
    """Give each name in a form that lmfit takes: letters, digits and underscores."""
    found: dict[str, str] = {}
    for name in names:
        identifier = re.sub(r"\W", "_", name, flags=re.ASCII)
        while identifier in found.values():
            identifier += "_"
        found[name] = identifier
    return found


def _parameters(setup: Setup, estimates: Estimates, catchabilities: dict[str, str]) -> Any:
    values = {**estimates.values, "initial_depletion": estimates.values["B0"] / estimates.values["K"]}
    parameters, has_own_start = lmfit.Parameters(), "B0" in setup.held
    for name in ("r", "K", "m", "B0" if has_own_start else "initial_depletion"):
        if name in setup.held:
            parameters.add(name, setup.held[name], vary=False)
        else:
            low, high = setup.ranges[name]
            # lmfit maps a range onto a sine, which makes its derivatives coarse if one bound is very far away.
            parameters.add(name, values[name], min=low, max=high if high < _FAR * values[name] else np.inf)
    start = {"initial_depletion": "B0 / K"} if has_own_start else {"B0": "initial_depletion * K"}
    for (name, identifier), known in zip(catchabilities.items(), setup.scaled.problem.fixed_q, strict=True):
        parameters.add(identifier, values[name], vary=bool(np.isnan(known)))
    for name, formula in (start | _FOLLOWING).items():
        parameters.add(name, expr=formula)
    return parameters


class _Residuals:
    """Those of the indices, and then one for each prior, and for each limit on a quantity that is no parameter."""

    def __init__(self, setup: Setup, estimates: Estimates, catchabilities: list[str]) -> None:
        self._scaled, self._catchabilities = setup.scaled, catchabilities
        scaled = setup.scaled
        counts = np.diff(scaled.problem.edges)
        # The fit divides each residual by its sigma. These weights have the same optimum, and keep the data's scale.
        sigmas = np.repeat(np.sqrt(scaled.evaluate(estimates.solution.theta)[1].series[:, VARIANCE]), counts)
        typical = max(float(np.sqrt(np.mean(sigmas**2))), 1e-12)
        of_data = typical / np.maximum(sigmas, 1e-12) if setup.sigma_each else np.ones(len(sigmas))
        self._weights = np.concatenate([of_data, np.full(len(scaled.penalties), typical)]) * residual_units(scaled)[0]
        self._size_at_estimates = _size(estimates.values)

    def __call__(self, parameters: Any) -> Array:
        values = parameters.valuesdict()
        _check_following(values)
        if (residuals := self.of_data(values)) is not None:
            return residuals
        # The slope leads a search toward a larger and more productive stock. The power keeps each step near 12%.
        smallness = np.clip(2 * self._size_at_estimates / _size(values), 0.5, 1e9) ** 8
        return np.full(len(self._weights), _INFEASIBLE * residual_units(self._scaled)[0] * smallness)

    def of_data(self, values: Mapping[str, float]) -> Array | None:
        """Give the residuals, or None for a stock that cannot yield the catches."""
        scaled = self._scaled
        q = np.array([values[name] for name in self._catchabilities]) * scaled.catch_scale / scaled.index_scales
        natural = np.array([values["r"], values["K"] / scaled.catch_scale, values["B0"] / values["K"], values["m"]])
        if not (np.all(natural > 0) and np.all(q > 0)):
            return None
        objective, work = replace(scaled, problem=scaled.problem._replace(fixed_q=q)).evaluate(np.log(natural))
        return np.asarray(work.design[:, VALUE] * self._weights) if objective < np.inf else None


def _size(values: Mapping[str, float]) -> float:
    return max(values["r"] * values["K"] * values["B0"], 1e-300)


def _check_following(values: Mapping[str, float]) -> None:
    """Refuse a constraint on a reference point that does not reach r, K or m, since the fit would not see it."""
    r, capacity, m = values["r"], values["K"], values["m"]
    if min(r, capacity, m) <= 0:
        return
    b_msy = capacity * (np.exp(-1) if abs(m - 1) < 1e-9 else m ** (-1 / (m - 1)))
    for name, value in {"f_msy": r / m, "b_msy": b_msy, "msy": r / m * b_msy}.items():
        if not np.isclose(values.get(name, value), value, rtol=1e-6, atol=0):
            raise DataError(
                f"{name} is calculated from r, K and m, so the fit does not see a value or a bound that is set on it. "
                f"Make a parameter follow it too, as in {_FOLLOWERS[name]}."
            )

"""Plots of a Bayesian fit's draws."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..._formatting import labelled
from ..._values import choice
from ...errors import FitError
from ...models.estimates import Draws, drawn_quantities
from ...models.fit import Fit, unit_in
from ...reference_points import LABELS
from .canvas import BLUE, GREY, axes, finish, styles
from .fits import column, titled


def _need_posterior(fit: Fit, wanted: str) -> Draws:
    posterior = fit.estimates.posterior
    if posterior is None:
        raise FitError(
            f"The {fit.model.traits.title} fit has no posterior, so it cannot give {wanted}. Use a Bayesian fit."
        )
    return posterior


def trace(fit: Fit, ax: Axes | None = None, *, quantity: str = "msy") -> Axes:
    """Each chain's draws of one column of ``fit.posterior``, in order. Chains that have converged look alike."""
    posterior = _need_posterior(fit, "a trace")
    quantities, ax = drawn_quantities(posterior), axes(ax)
    chains = quantities[choice("quantity", quantity, quantities)].reshape(posterior.chains, -1)
    for number, (draws, style) in enumerate(zip(chains, styles(), strict=False)):
        ax.plot(draws, lw=0.5, alpha=0.75, color=style["color"], label=f"Chain {number}")
    if np.all(chains > 0) and chains.max() > 10 * chains.min():
        ax.set_yscale("log")
    label = labelled(LABELS.get(quantity, quantity), unit_in(fit, quantity))
    title = titled(fit, f"Trace: R-hat {fit.details['r_hat']:.3f}")
    return finish(ax, title, "Draw", label, legend_columns=4, from_zero=False)


def prior_posterior(fit: Fit, ax: Axes | None = None) -> Axes:
    """The median and 95% interval of each main quantity, without and with the indices, over its prior median."""
    _need_posterior(fit, "its priors beside it")
    ax, rows = axes(ax), fit.details["prior_and_posterior"]
    places, unit = np.arange(len(rows)), column(rows, "prior")
    for name, shift, colour, marker in (("prior", -0.15, GREY, "s"), ("posterior", 0.15, BLUE, "o")):
        lower, upper = column(rows, f"{name}_lower") / unit, column(rows, f"{name}_upper") / unit
        ax.hlines(places + shift, lower, upper, color=colour, lw=2)
        ax.plot(column(rows, name) / unit, places + shift, marker, color=colour, ms=6, label=name.title())
    ax.set_yticks(places, [LABELS.get(row["quantity"], row["quantity"]) for row in rows])
    ax.set(xscale="log", ylim=(len(rows) - 0.5, -0.5))
    return finish(ax, titled(fit, "Prior beside posterior"), "Times the prior median", "", from_zero=False)

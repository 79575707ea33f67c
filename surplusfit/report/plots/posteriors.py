"""Plots of a Bayesian fit's draws, and of any fit's priors."""

from __future__ import annotations

from statistics import NormalDist

import numpy as np
from matplotlib.axes import Axes

from ..._values import Z95, Array, any_spelling_of
from ...errors import FitError
from ...messages import message
from ...messages.phrases import labelled
from ...models.estimates import Draws, drawn_quantities
from ...models.fit import Fit, unit_in
from ...models.priors import FLAT_LOG_SD, log_sd
from ...reference_points import LABELS
from ..figures import with_densities
from .canvas import BLUE, GREY, axes, finish, set_number_ticks, styles
from .fits import column, titled
from .subjects import finding_its_subject

_POINTS = 200  # that stand for a lognormal
_NAMES = {"m": "Shape m", "sigma_biomass": "Process error"}


def _need_posterior(fit: Fit, wanted: str) -> Draws:
    posterior = fit.estimates.posterior
    if posterior is None:
        raise FitError(
            f"The {fit.model.traits.title} fit has no posterior, so it cannot give {wanted}. Use a Bayesian fit."
        )
    return posterior


@finding_its_subject
def trace(fit: Fit, ax: Axes | None = None, *, quantity: str = "msy") -> Axes:
    """Plot each chain's draws in order. Chains that have converged look alike.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    quantity : str, default "msy"
        A column of ``fit.posterior``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    posterior = _need_posterior(fit, "a trace")
    quantities, ax = drawn_quantities(posterior), axes(ax)
    quantity = any_spelling_of("quantity", quantity, quantities)
    chains = quantities[quantity].reshape(posterior.chains, -1)
    for number, (draws, style) in enumerate(zip(chains, styles(), strict=False)):
        ax.plot(draws, lw=0.5, alpha=0.75, color=style["color"], label=f"Chain {number}")
    if np.all(chains > 0) and chains.max() > 10 * chains.min():
        ax.set_yscale("log")
    label = labelled(LABELS.get(quantity, quantity), unit_in(fit, quantity))
    title = titled(fit, f"Trace: R-hat {fit.details['r_hat']:.3f}")
    return finish(ax, title, "Draw", label, legend_columns=4, from_zero=False)


@finding_its_subject
def prior_posterior(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot the median and the 95% interval of each main quantity, before and after the data, over its prior median.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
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


@finding_its_subject
def density(fit: Fit, ax: Axes | None = None, *, quantity: str | None = None) -> Axes:
    """Plot the prior and the posterior density of one quantity, on a log axis.

    For a Bayesian fit, the prior is what all the priors and the catches say together. For another fit with priors, the
    posterior is the lognormal that the standard error gives.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    quantity : str, optional
        A quantity that has a prior. The default is the first.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    names = with_densities(fit, every=True)
    if not names:
        raise FitError("This fit has no prior on anything that it estimates, so it has no densities to draw.")
    name, ax = any_spelling_of("quantity", quantity or names[0], names), axes(ax)
    prior, posterior = (np.log(values[values > 0]) for values in _prior_and_posterior(fit, name))
    low, high = np.quantile(np.append(prior, posterior[:: max(1, len(posterior) // len(prior))]), [0.004, 0.996])
    logs = np.linspace(low - 0.1 * (high - low), high + 0.1 * (high - low), 120)
    for key, drawn, colour in (("figures.prior", prior, GREY), ("figures.posterior", posterior, BLUE)):
        ax.fill_between(np.exp(logs), _smoothed(drawn, logs), color=colour, alpha=0.45, lw=0, label=message(key))
    ax.set(xscale="log", xlim=np.exp(logs[[0, -1]]), yticks=[])
    set_number_ticks(ax.xaxis)
    ax.spines["left"].set_visible(False)
    label = _NAMES.get(name) or LABELS.get(name, name)
    return finish(ax, titled(fit, labelled(label, unit_in(fit, name))), "", "")


def _lognormal_points(median: float, sd: float) -> Array:
    normal = [NormalDist().inv_cdf((rank + 0.5) / _POINTS) for rank in range(_POINTS)]
    return np.asarray(median * np.exp(sd * np.array(normal)))


def _prior_and_posterior(fit: Fit, name: str) -> tuple[Array, Array]:
    estimates = fit.estimates
    if estimates.posterior is None:
        prior = fit.priors[name]
        estimate = _lognormal_points(fit.values[name], min(estimates.log_errors[name], FLAT_LOG_SD))
        return _lognormal_points(prior.median, log_sd(prior)), estimate
    drawn = drawn_quantities(estimates.posterior)[name]
    if estimates.solution:
        return estimates.solution[name], drawn
    # Release 0.2 stored only the median and the limits of the prior.
    row = next(row for row in fit.details["prior_and_posterior"] if row["quantity"] == name)
    return _lognormal_points(row["prior"], np.log(row["prior_upper"] / row["prior_lower"]) / (2 * Z95)), drawn


def _smoothed(drawn: Array, at: Array) -> Array:
    """Give a kernel density with Silverman's bandwidth."""
    width = max(0.9 * drawn.std() * len(drawn) ** -0.2, at[1] - at[0])
    return np.asarray(np.exp(-0.5 * ((at[:, None] - drawn) / width) ** 2).mean(axis=1) / width)

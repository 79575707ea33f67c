"""The standard diagnostic figures of a fit (Carvalho et al. 2021)."""

from __future__ import annotations

from statistics import NormalDist

import numpy as np
from matplotlib.axes import Axes

from ..._formatting import significant
from ..._results import Row, rows_of
from ..._values import Array, Keywords, any_spelling_of, choice, quantiles, tails
from ...analysis.retrospective import Hindcast, Retrospective
from ...analysis.uncertainty import Bootstrap
from ...curves import limited_growth, production
from ...errors import FitError
from ...limits import USUAL_LEVEL
from ...messages import message
from ...models.estimates import STATES, Draws
from ...models.fit import Fit
from ...models.residuals import Residuals
from ...reference_points import LABELS
from ..figures import has_process_deviations
from .analyses import grouped
from .canvas import BLUE, GREEN, GREY, INK, VERMILION, axes, finish, finish_by_year, literal, styles
from .fits import column, interval_of_ratio, series_called, span_of_series, times_of, titled
from .subjects import finding_its_subject

# By whether the runs test was passed, or None where it was not made.
_RUNS_TEST = {
    True: ("figures.runs_test_passed", GREEN),
    False: ("figures.runs_test_failed", VERMILION),
    None: ("figures.runs_test_not_made", GREY),
}
# The mean step between neighbouring values of normal noise, in standard deviations. Control charts use it.
_MEAN_MOVING_RANGE = 1.128
_LEAST_REACH = 0.2  # of the axis of a few residuals, so that a tiny one does not look large
_YEARS_BEFORE_HINDCAST = 10


@finding_its_subject
def residuals(fit: Fit, ax: Axes | None = None, *, series: str | None = None) -> Axes:
    """Plot the residuals by year.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    series : str, optional
        The name of one series. Its residuals are then coloured by its runs test, in a band of three standard
        deviations. By default, every series is shown.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, parts = axes(ax), fit.findings.residuals
    ax.axhline(0, color=GREY, lw=0.8)
    if series is not None or len(parts) == 1:
        return _residuals_of(fit, parts[0] if series is None else series_called(fit, series), ax)
    for part, style in zip(parts, styles(), strict=False):
        ax.plot(times_of(part), part.residual, ms=4, lw=0.6, label=literal(part.series, 26), **style)
    return finish_by_year(ax, titled(fit, message("figures.residuals")), message("figures.residual"), from_zero=False)


def _residuals_of(fit: Fit, part: Residuals, ax: Axes) -> Axes:
    tests = (row for row in fit.findings.residual_tests if (row["series"], row["test"]) == (part.series, "runs"))
    passed = next((row["passed"] for row in tests), None)
    (key, colour), known = _RUNS_TEST[passed], np.isfinite(part.residual)
    times, values = times_of(part)[known], part.residual[known]
    if passed is not None:
        limit = 3 * np.abs(np.diff(values)).mean() / _MEAN_MOVING_RANGE
        ax.axhspan(-limit, limit, color=colour, alpha=0.15, lw=0)
    ax.vlines(times, 0, values, color=colour, lw=1)
    ax.plot(times, values, "o", color=colour, ms=4)
    reach = max(np.abs(ax.get_ylim()).max(), _LEAST_REACH if passed is None else 0)
    ax.set(xlim=span_of_series(fit), ylim=(-reach, reach))
    title = titled(fit, message(key, name=literal(part.series, 20)))
    return finish_by_year(ax, title, message("figures.residual"), from_zero=False)


@finding_its_subject
def qq(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot the standardised residuals of each series against the quantiles of normal errors.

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
    ax = axes(ax)
    for part, style in zip(fit.findings.residuals, styles(), strict=False):
        values = np.sort(part.residual[np.isfinite(part.residual)])
        if len(values) > 2 and np.ptp(values) > 0:
            expected = [NormalDist().inv_cdf((rank + 0.5) / len(values)) for rank in range(len(values))]
            ax.plot(expected, values / values.std(), ls="", ms=3.5, label=literal(part.series, 26), **style)
    ax.plot([-2.5, 2.5], [-2.5, 2.5], color=GREY, lw=0.9, zorder=0)
    labels = message("figures.normal_quantile"), message("figures.standardised_residual")
    return finish(ax, titled(fit, message("figures.qq")), *labels, from_zero=False)


def _deviations(draws: Draws) -> Array:
    """Give, by draw and year, the log of the biomass over what growth and the catch would have left."""
    assert draws.path is not None
    r, k, m = (draws.values[name][:, None] for name in ("r", "K", "m"))
    before, after = draws.path.biomass[:, :-1], draws.path.biomass[:, 1:]
    grown = limited_growth(r, before / k, draws.growth_limit) * production(before, 1.0, k, m)
    return np.asarray(np.log(after / np.maximum(before + grown - draws.path.f * before, 1e-3 * before)))


@finding_its_subject
def process_deviations(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot the yearly change in log biomass that production and the catch do not explain.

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
    if not has_process_deviations(fit):
        raise FitError(
            f"The {fit.model.traits.title} fit has no process deviations. Use a Bayesian or state-space fit."
        )
    ax, years, posterior = axes(ax), fit.history.years, fit.estimates.posterior
    ax.axhline(0, color=GREY, lw=0.8)
    if posterior:
        estimate, lower, upper = quantiles(_deviations(posterior), (0.5, *tails(USUAL_LEVEL)))
        label = message("sheet.band", level=USUAL_LEVEL)
        ax.fill_between(years, lower, upper, color=BLUE, alpha=0.2, lw=0, label=label)
    else:
        estimate = fit.estimates.columns["process_residual_biomass"] * fit.values["sigma_biomass"]
    ax.plot(years, estimate, "o-", color=BLUE, ms=3, lw=1, label=message("sheet.estimate"))
    title = titled(fit, message("figures.process_deviations"))
    return finish_by_year(ax, title, message("figures.process_deviation"), from_zero=False)


@finding_its_subject
def retrospective(
    result: Retrospective, ax: Axes | None = None, *, quantity: str | None = None, intervals: Bootstrap | None = None
) -> Axes:
    """Plot the full fit and each retrospective run. An unreliable run is dotted.

    Parameters
    ----------
    result : Retrospective
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    quantity : str, optional
        One of the quantities of ``mohns_rho``. The default is B/Bmsy.
    intervals : Bootstrap, optional
        The bootstrap of the full fit, which adds its interval to a ratio.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax, rho = axes(ax), result.mohns_rho
    default = "b_over_b_msy" if "b_over_b_msy" in rho else "msy"
    quantity = any_spelling_of("quantity", quantity or default, rho)
    unreliable = {row["peel"] for row in result.rows if not row["reliable"] and not row["failed"]}
    for peel, rows, style in grouped(result.tables["trajectories"], "peel"):
        look: Keywords = {"lw": 1, "markevery": [-1], "ms": 5, **style} if peel else {"color": INK, "lw": 2}
        label = message("figures.unreliable_run_to" if peel in unreliable else "figures.run_to", year=rows[-1]["year"])
        if peel in unreliable:
            look = {**look, "ls": ":", "mfc": "white"}
        ax.plot(column(rows, "year"), column(rows, quantity), label=label, **look)
        if not peel and intervals and quantity in STATES:
            interval_of_ratio(ax, _with_limits(rows, intervals, quantity), quantity, intervals.level, GREY)
    if quantity in STATES:
        ax.axhline(1, color=INK, lw=0.7, ls="--")
    title = f"Retrospective: Mohn's rho {significant(rho[quantity], 2)}"
    rho_of_reliable = result.mohns_rho_reliable[quantity]
    if unreliable and not np.isnan(rho_of_reliable):
        title += f" ({significant(rho_of_reliable, 2)} in the reliable runs)"
    return finish_by_year(ax, title, LABELS[quantity], legend_columns=4)


def _with_limits(rows: list[Row], intervals: Bootstrap, quantity: str) -> tuple[Row, ...]:
    """The runs have the biomass on which F is defined, so they take the limits of the opening biomass as ratios."""
    full, values = intervals.tables["trajectory"][: len(rows)], column(rows, quantity)
    with np.errstate(invalid="ignore", divide="ignore"):
        scale = np.nan_to_num(values / column(full, quantity))
    limits = {f"{quantity}_{end}": scale * column(full, f"{quantity}_{end}") for end in ("lower", "upper")}
    return rows_of({"year": column(rows, "year"), quantity: values, **limits})


@finding_its_subject
def hindcast(result: Hindcast, ax: Axes | None = None, *, series: str | None = None) -> Axes:
    """Plot the last years of one index, with each forecast that was made from the years before.

    Parameters
    ----------
    result : Hindcast
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    series : str, optional
        The name of the index. The default is the first.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    name = choice("series", series or result.rows[0]["series"], result.mase_by_index)
    ax, rows = axes(ax), [row for row in result.rows if row["series"] == name]
    years = column(rows, "year")
    seen = [row for row in result.observed or rows if row["series"] == name]
    seen = [row for row in seen if row["year"] >= years[0] - _YEARS_BEFORE_HINDCAST]
    ax.plot(
        column(seen, "year"), column(seen, "observed"), "o-", color=INK, ms=4, lw=0.8, label=message("sheet.observed")
    )
    ax.vlines(years, column(rows, "observed"), column(rows, "predicted"), color=BLUE, lw=1, ls=":")
    ax.plot(years, column(rows, "predicted"), "D", color=BLUE, ms=6, label=message("figures.forecast"))
    ax.plot(years, column(rows, "naive"), "x", color=GREY, label=message("figures.last_value"))
    title = message("figures.hindcast", name=literal(name, 20), mase=result.mase_by_index[name])
    return finish_by_year(ax, title, name)

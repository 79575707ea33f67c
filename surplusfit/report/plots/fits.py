"""Plots of the data, of a fit and of its status."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..._formatting import listed
from ..._results import Row
from ..._values import Z95, Array, any_spelling_of
from ...analysis.uncertainty import Bootstrap
from ...conventions import vocabulary_of
from ...curves import b_msy_over_k, equilibrium_biomass
from ...curves import production as surplus
from ...data.history import History
from ...data.timed import moments_of
from ...errors import DataError, brief
from ...messages import message
from ...messages.phrases import labelled
from ...models.estimates import SERIES, STATES, Path
from ...models.evidence_names import MEAN_LENGTH, SURVEY, TOTAL_MORTALITY
from ...models.fit import Fit, need, need_path, trajectory_rows, unit_in
from ...models.residuals import Residuals
from ...reference_points import LABELS
from ..figures import further_series
from .canvas import BLUE, GREEN, GREY, INK, VERMILION, axes, finish, finish_by_year, literal, styles, worded
from .subjects import finding_its_subject

_FISHING_SERIES = ("f", "f_over_f_msy")
# By whether any index has errors that were given, and whether any has errors that were fitted.
_TITLES_OF_FURTHER = {
    SURVEY: "further.fit_to_survey",
    TOTAL_MORTALITY: "further.fit_to_total_mortality",
    MEAN_LENGTH: "further.fit_to_mean_length",
}
_TITLES_OF_INDICES = {
    (True, False): "sheet.indices_with_given_errors",
    (False, True): "sheet.indices_with_fitted_errors",
    (True, True): "sheet.indices_with_mixed_errors",
}
_LARGEST_LOG_ERROR = 5  # a longer bar would run off any plot, and could overflow
# A ratio whose interval rises above this has a log axis, on which the thresholds and a low stock stay apart.
_HIGHEST_LINEAR = 4.0
_LOG_AXIS_WITHIN = (0.01, 100.0)


def column(rows: Sequence[Row], name: str) -> Array:
    return np.array([row[name] for row in rows], dtype=float)


def titled(fit: Fit, title: str) -> str:
    """Add a warning to the title of a plot of an unreliable fit."""
    return title if fit.reliable else message("sheet.of_unreliable_fit", title=title)


def times_of(part: Residuals) -> Array:
    return part.years if part.times is None else part.times


@finding_its_subject
def catches(history: History, ax: Axes | None = None) -> Axes:
    """Plot the catch by year.

    Parameters
    ----------
    history : History
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax = axes(ax)
    edges = np.append(history.years, history.years[-1] + 1) - 0.5
    ax.stairs(history.catch, edges, fill=True, color=BLUE, label=worded(message("sheet.known_catch")))
    unknown = history.years[np.isnan(history.catch)]
    if len(unknown):
        label = worded(message("sheet.unknown_catch"))
        ax.plot(unknown, np.zeros(len(unknown)), "x", color=VERMILION, clip_on=False, label=label)
    return finish_by_year(ax, message("sheet.catch"), labelled(message("sheet.catch"), history.catch_unit))


@finding_its_subject
def indices(history: History, ax: Axes | None = None) -> Axes:
    """Plot each index of abundance, divided by its own mean.

    Parameters
    ----------
    history : History
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax = axes(ax)
    for index, style in zip(history.abundance, styles(), strict=False):
        times, values = (moments_of(index.timed), index.timed.values) if index.timed else (history.years, index.values)
        ax.plot(times, values / np.nanmean(values), ms=3.5, lw=1, label=literal(index.name, 26), **style)
    return finish_by_year(ax, message("sheet.abundance"), message("sheet.relative_index"))


def _has_given_errors(fit: Fit, number: int) -> bool:
    return not np.isnan(fit.model.outline.points[number].errors).all()


def _fitted_log_error(fit: Fit, number: int) -> float:
    outline, part = fit.model.outline, fit.findings.residuals[number]
    sigma = fit.values.get(outline.name_of("sigma", outline.series[number]))
    # Only a model with process error is sure to give its sigma on the log scale.
    if sigma is not None and fit.model.traits.process_noise:
        return sigma
    return float(np.sqrt(np.mean(np.log(part.observed / part.predicted) ** 2)))


def _error_bars(ax: Axes, fit: Fit, number: int, times: Array, values: Array, colour: str) -> None:
    """Draw the 95% limits of the values of one index."""
    if _has_given_errors(fit, number):
        errors = fit.model.outline.points[number].errors
    else:
        errors = np.full(len(values), _fitted_log_error(fit, number))
    factor = np.exp(Z95 * np.minimum(errors, _LARGEST_LOG_ERROR))
    ax.vlines(times, values / factor, values * factor, color=colour, lw=0.8, alpha=0.5)


def span_of_series(fit: Fit) -> tuple[float, float]:
    """Give limits that hold every fitted series, so that their panels line up."""
    times = np.concatenate([times_of(part) for part in fit.findings.residuals])
    return times.min() - 1, times.max() + 1


def series_called(fit: Fit, name: str) -> Residuals:
    parts = {part.series: part for part in reversed(fit.findings.residuals)}
    if name not in parts:
        raise DataError(f"This fit has no series {brief(name)}. It has {listed(list(reversed(parts)))}.")
    return parts[name]


@finding_its_subject
def index_fit(fit: Fit, ax: Axes | None = None, *, series: str | None = None) -> Axes:
    """Plot the observed and fitted values by year, with 95% errors.

    Parameters
    ----------
    fit : Fit
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    series : str, optional
        The name of one index. For a Bayesian fit, it may also be ``"survey_biomass"``, ``"total_mortality"`` or
        ``"mean_length"``. By default, several indices are shown as biomass, each divided by its q.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    path = fit.estimates.path
    if series is None and len(fit.model.outline.series) > 1 and path is not None:
        return _fit_to_several_indices(fit, path, axes(ax))
    part = fit.findings.residuals[0] if series is None else series_called(fit, series)
    if part in further_series(fit).values():
        return _fit_to_further_series(fit, part, axes(ax))
    return _fit_to_one_series(fit, list(fit.findings.residuals).index(part), axes(ax))


def _fit_to_further_series(fit: Fit, part: Residuals, ax: Axes) -> Axes:
    ax.plot(part.years, part.observed, "o", color=BLUE, ms=4, label=message("sheet.observed"))
    if part.series == SURVEY:
        rows = trajectory_rows(fit)
        years, label = column(rows, "year"), labelled(LABELS["biomass"], part.unit)
        ax.plot(years, column(rows, "biomass"), color=INK, label=message("sheet.fitted"))
        if "biomass_lower" in rows[0]:
            ax.fill_between(
                years, column(rows, "biomass_lower"), column(rows, "biomass_upper"), color=GREY, alpha=0.2, lw=0
            )
        highest = max(column(rows, "biomass").max(), part.observed.max())
        ax.set_ylim(top=min(ax.get_ylim()[1], 2 * highest))
    else:
        ax.plot(part.years, part.predicted, marker="_", color=INK, label=message("sheet.fitted"))
        ax.set_xlim(fit.history.years[0] - 1, fit.history.years[-1] + 1)
        label = message("further.axis_of_mortality")
    return finish_by_year(ax, titled(fit, message(_TITLES_OF_FURTHER[part.series])), label)


def _fit_to_several_indices(fit: Fit, path: Path, ax: Axes) -> Axes:
    outline, first_year = fit.model.outline, fit.history.years[0]
    highest, were_given = float(np.nanmax(path.biomass)), []
    for number, (index, points, style) in enumerate(zip(outline.series, outline.points, styles(), strict=False)):
        years = first_year + points.rows + points.fractions
        as_biomass = points.values / fit.values[outline.name_of("q", index)]
        _error_bars(ax, fit, number, years, as_biomass, style["color"])
        ax.plot(years, as_biomass, ls="", ms=3.5, label=literal(index.name, 22), **style)
        highest = max(highest, as_biomass.max())
        were_given.append(_has_given_errors(fit, number))
    ax.plot(first_year + np.arange(len(path.biomass)), path.biomass, color=INK, label=message("sheet.fitted"))
    ax.set_ylim(top=min(ax.get_ylim()[1], 1.5 * highest))
    key = _TITLES_OF_INDICES[any(were_given), not all(were_given)] if fit.reliable else "sheet.indices"
    label = labelled(message("sheet.index_as_biomass"), fit.history.catch_unit)
    return finish_by_year(ax, titled(fit, message(key)), label, legend_columns=4)


def _fit_to_one_series(fit: Fit, number: int, ax: Axes) -> Axes:
    outline, part = fit.model.outline, fit.findings.residuals[number]
    ax.plot(times_of(part), part.observed, "o", color=BLUE, ms=4, label=message("sheet.observed"))
    ax.plot(times_of(part), part.predicted, color=INK, label=message("sheet.fitted"))
    title = message("sheet.fit_to_data")
    is_index = number < len(outline.series) and np.array_equal(part.observed, outline.points[number].values)
    if is_index and fit.estimates.path is not None and np.all(part.predicted > 0):
        _error_bars(ax, fit, number, times_of(part), part.observed, BLUE)
        highest = max(part.observed.max(), part.predicted.max())
        ax.set_ylim(top=min(ax.get_ylim()[1], 1.5 * highest))
        key = "sheet.index_with_given_errors" if _has_given_errors(fit, number) else "sheet.index_with_fitted_errors"
        title = message(key if fit.reliable else "sheet.index")
    if len(fit.findings.residuals) > 1:
        title = message("sheet.of_series", name=literal(part.series, 20), title=title)
        ax.set_xlim(span_of_series(fit))
    is_corrected = fit.model.traits.corrects_biomass and outline.series[0].absolute
    label = labelled("(Y + ΔB)/F" if is_corrected else part.series, part.unit)
    return finish_by_year(ax, titled(fit, title), label, from_zero=bool(part.observed.min() > 0))


def band(ax: Axes, rows: Sequence[Row], quantity: str, line: str, level: float | None, colour: str = BLUE) -> None:
    """Draw a yearly series with its interval. The view follows the series, and not a limit that is far above it."""
    years, values = column(rows, "year"), column(rows, quantity)
    is_finite = np.isfinite(values)
    ax.plot(years, np.where(is_finite, values, np.nan), color=colour, label=worded(line))
    if level is None:
        return
    least_peak = 1.0 if quantity in STATES else 1e-30  # the target of a ratio stays in view
    ceiling = 3 * max(np.max(values[is_finite], initial=0), least_peak)
    lower, upper = (np.minimum(column(rows, f"{quantity}_{end}"), ceiling) for end in ("lower", "upper"))
    ax.fill_between(years, lower, upper, color=colour, alpha=0.2, lw=0, label=message("sheet.band", level=level))
    if np.nanmax(upper) == ceiling:
        ax.set_ylim(top=ceiling)


def interval_of_ratio(ax: Axes, rows: Sequence[Row], quantity: str, level: float, colour: str = BLUE) -> None:
    """Draw the whole interval of B/Bmsy or F/Fmsy, on a log axis if a linear one would flatten the status."""
    lower, values, upper = (column(rows, quantity + end) for end in ("_lower", "", "_upper"))
    lowest, highest = _LOG_AXIS_WITHIN
    upper = np.minimum(upper, max(highest, np.max(values[np.isfinite(values)], initial=0)))
    label = worded(message("sheet.band", level=level))
    ax.fill_between(column(rows, "year"), lower, upper, color=colour, alpha=0.2, lw=0, label=label)
    if np.nanmax(upper) > _HIGHEST_LINEAR:
        least_value = max(np.min(values[values > 0], initial=1), lowest / 10)
        bottom = min(max(np.min(lower[lower > 0], initial=1), lowest), least_value, 0.4)
        ax.set(yscale="log", ylim=(bottom / 1.2, 1.2 * np.nanmax(upper)))


def is_of_fishing(quantity: str) -> bool:
    """Say whether a yearly series measures fishing mortality, and not biomass."""
    return quantity in _FISHING_SERIES


def target_line(ax: Axes, fit: Fit, quantity: str) -> None:
    """Draw the level of a series at MSY, and for biomass also the threshold of the status."""
    point = "f_msy" if is_of_fishing(quantity) else "b_msy"
    level = 1.0 if quantity in STATES else fit.values[point]
    ax.axhline(level, color=INK, lw=0.9, ls="--", label=worded(LABELS[point]))
    if point == "b_msy" and fit.model.overfished_below != 1:
        label = worded(message(vocabulary_of(fit.model.convention).biomass_threshold))
        ax.axhline(level * fit.model.overfished_below, color=VERMILION, lw=0.9, ls=":", label=label)


@finding_its_subject
def trajectory(result: Fit | Bootstrap, ax: Axes | None = None, *, quantity: str = "b_over_b_msy") -> Axes:
    """Plot biomass, F or the status by year, with its interval if it has one.

    Parameters
    ----------
    result : Fit or Bootstrap
        What to draw, or a result that holds it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    quantity : str, default "b_over_b_msy"
        ``"biomass"``, ``"f"``, ``"b_over_b_msy"`` or ``"f_over_f_msy"``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> ax = sf.plots.trajectory(sf.bootstrap(fit), quantity="f_over_f_msy")
    """
    fit, level = (result.fit, result.level) if isinstance(result, Bootstrap) else (result, result.estimates.level)
    need_path(fit, "a trajectory")
    ax, quantity = axes(ax), any_spelling_of("quantity", quantity, SERIES)
    rows = result.tables["trajectory"] if isinstance(result, Bootstrap) else trajectory_rows(fit)
    band(
        ax,
        _to_the_status(fit, rows, quantity),
        quantity,
        message("sheet.estimate"),
        None if quantity in STATES else level,
    )
    if level and quantity in STATES:
        interval_of_ratio(ax, rows, quantity, level)
    target_line(ax, fit, quantity)
    title = message("sheet.fishing_mortality" if is_of_fishing(quantity) else "sheet.biomass_by_year")
    unit = message("sheet.log_scale") if ax.get_yscale() == "log" else unit_in(fit, quantity)
    return finish_by_year(ax, titled(fit, title), labelled(LABELS[quantity], unit), legend_columns=4)


def _to_the_status(fit: Fit, rows: Sequence[Row], quantity: str) -> Sequence[Row]:
    """Add the biomass that the last catch leaves, on which the status rests, if the rows end before it."""
    if is_of_fishing(quantity) or rows[-1]["year"] > fit.status.year:
        return rows
    last = {"year": fit.status.year + 1, quantity: getattr(fit.status, quantity) or np.nan}
    return [*rows, dict.fromkeys(rows[-1], np.nan) | last]


def equilibrium_yield(fit: Fit, pressure: Array, peak: float) -> Array:
    """Give the yield curve of a regression, whose MSY lies at the effort or F ``peak``."""
    m = fit.values.get("m") or fit.model.outline.shape or 2.0
    shape = pressure * equilibrium_biomass(pressure, m * peak, 1.0, m)
    return np.asarray(fit.values["msy"] * shape / (peak * equilibrium_biomass(peak, m * peak, 1.0, m)))


@finding_its_subject
def production_curve(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot surplus production against biomass, with the catches. For a regression, plot yield against effort or F.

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
    need(fit, "a production curve")
    ax, estimates, history = axes(ax), fit.estimates, fit.history
    values = estimates.values
    if estimates.path is not None:
        seen, label = estimates.path.fished_biomass, labelled("Biomass", history.catch_unit)
        r, k, m = estimates.curve
        x, peak = np.linspace(0, k, 200), k * float(b_msy_over_k(m))
        curve = surplus(x, r, k, m)
    else:
        seen, peak, name, unit = fit.model.fishing_pressure(estimates)
        label = labelled(name, unit)
        x = np.linspace(0, max(2 * peak, float(np.nanmax(seen))), 200)
        curve = equilibrium_yield(fit, x, peak)
    ax.plot(x, curve, color=INK, label="Surplus production")
    ax.plot(seen, history.catch, "o-", color=BLUE, ms=3.5, lw=0.7, label="Catch")
    ax.plot(seen[-1], history.catch[-1], "o", color=VERMILION, ms=7, label=str(history.years[-1]))
    ax.plot(peak, values["msy"], "D", color=GREEN, label="MSY")
    ax.set_xlim(left=0)
    return finish(ax, titled(fit, "Production curve"), label, labelled("Yield", history.catch_unit), legend_columns=4)

"""Plots of the data, of a fit and of its status."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ..._formatting import labelled
from ..._results import Row
from ..._values import Z95, Array, choice
from ...analysis.uncertainty import Bootstrap
from ...conventions import CONVENTIONS, tone_of
from ...curves import b_msy_over_k, equilibrium_biomass
from ...curves import production as surplus
from ...data.history import History
from ...data.timed import moments_of
from ...models.estimates import SERIES, STATES, status_values
from ...models.fit import Fit, need, need_path, trajectory_rows, unit_in
from ...models.residuals import Residuals
from ...reference_points import LABELS
from .canvas import BLUE, GREEN, GREY, INK, ORANGE, VERMILION, YELLOW, axes, finish, literal, styles

if TYPE_CHECKING:
    from ...batch import Batch

_TONES = {"good": GREEN, "mixed": YELLOW, "pressed": ORANGE, "bad": VERMILION}


def column(rows: Sequence[Row], name: str) -> Array:
    return np.array([row[name] for row in rows], dtype=float)


def titled(fit: Fit, title: str) -> str:
    return title if fit.reliable else f"{title} (UNRELIABLE fit)"


def _times(part: Residuals) -> Array:
    return part.years if part.times is None else part.times


def catches(history: History, ax: Axes | None = None) -> Axes:
    """The catch by year."""
    ax = axes(ax)
    edges = np.append(history.years, history.years[-1] + 1) - 0.5
    ax.stairs(history.catch, edges, fill=True, color=BLUE, label="Known")
    if len(unknown := history.years[np.isnan(history.catch)]):
        ax.plot(unknown, np.zeros(len(unknown)), "x", color=VERMILION, clip_on=False, label="Unknown")
    return finish(ax, "Catch", "Year", labelled("Catch", history.catch_unit))


def indices(history: History, ax: Axes | None = None) -> Axes:
    """Each abundance series over its own mean."""
    ax = axes(ax)
    for index, style in zip(history.abundance, styles(), strict=False):
        times, values = (moments_of(index.timed), index.timed.values) if index.timed else (history.years, index.values)
        ax.plot(times, values / np.nanmean(values), ms=3.5, lw=1, label=literal(index.name, 26), **style)
    return finish(ax, "Abundance", "Year", "Index over its mean")


def _error_bars(ax: Axes, fit: Fit, number: int, times: Array, values: Array, colour: str) -> str:
    """Draws the 95% limits of one index's values, and says where they come from."""
    outline, part = fit.model.outline, fit.findings.residuals[number]
    errors, source = outline.points[number].errors, "as given"
    if np.isnan(errors).all():
        sigma = fit.values.get(outline.name_of("sigma", outline.series[number]))
        if sigma is None or not fit.model.traits.process_noise:  # whose sigma alone is surely that of a log
            sigma = float(np.sqrt(np.mean(np.log(part.observed / part.predicted) ** 2)))
        errors, source = np.full(len(values), sigma), "as fitted"
    reach = np.exp(Z95 * np.minimum(errors, 5))
    ax.vlines(times, values / reach, values * reach, color=colour, lw=0.8, alpha=0.5)
    return source


def index_fit(fit: Fit, ax: Axes | None = None) -> Axes:
    """Observed and fitted values by year, with 95% errors. Several indices are shown as biomass, each over its q."""
    ax, outline, path = axes(ax), fit.model.outline, fit.estimates.path
    if len(outline.series) > 1 and path is not None:
        sources, highest = set(), float(np.nanmax(path.biomass))
        for number, (index, points, style) in enumerate(zip(outline.series, outline.points, styles(), strict=False)):
            years = fit.history.years[0] + points.rows + points.fractions
            as_biomass = points.values / fit.values[outline.name_of("q", index)]
            sources.add(_error_bars(ax, fit, number, years, as_biomass, style["color"]))
            ax.plot(years, as_biomass, ls="", ms=3.5, label=literal(index.name, 22), **style)
            highest = max(highest, as_biomass.max())
        ax.plot(fit.history.years[0] + np.arange(len(path.biomass)), path.biomass, color=INK, label="Fitted")
        ax.set_ylim(top=min(ax.get_ylim()[1], 1.5 * highest))
        title = f"Indices, 95% errors {' or '.join(sorted(sources))}" if fit.reliable else titled(fit, "Indices")
        return finish(ax, title, "Year", labelled("Index over q", fit.history.catch_unit), legend_columns=4)
    part, title = fit.findings.residuals[0], "Fit to the data"
    ax.plot(_times(part), part.observed, "o", color=BLUE, ms=4, label="Observed")
    ax.plot(_times(part), part.predicted, color=INK, label="Fitted")
    of_index = outline.series and np.array_equal(part.observed, outline.points[0].values)
    if of_index and path is not None and np.all(part.predicted > 0):
        source = _error_bars(ax, fit, 0, _times(part), part.observed, BLUE)
        ax.set_ylim(top=min(ax.get_ylim()[1], 1.5 * max(part.observed.max(), part.predicted.max())))
        title = f"Index, 95% errors {source}" if fit.reliable else "Index"
    label = labelled(part.series, part.unit)
    return finish(ax, titled(fit, title), "Year", label, from_zero=bool(part.observed.min() > 0))


def residuals(fit: Fit, ax: Axes | None = None) -> Axes:
    """The residuals of each series by year."""
    ax = axes(ax)
    ax.axhline(0, color=GREY, lw=0.8)
    for part, style in zip(fit.findings.residuals, styles(), strict=False):
        ax.plot(_times(part), part.residual, ms=4, lw=0.6, label=literal(part.series, 26), **style)
    return finish(ax, titled(fit, "Residuals"), "Year", "Residual", from_zero=False)


def band(ax: Axes, rows: Sequence[Row], quantity: str, line: str, level: float | None, colour: str = BLUE) -> None:
    """A yearly series with its interval. The view follows the series, not a limit that runs off."""
    years, values = column(rows, "year"), column(rows, quantity)
    ax.plot(years, np.where(np.isfinite(values), values, np.nan), color=colour, label=line)
    if level is not None:
        ceiling = 3 * max(np.max(values[np.isfinite(values)], initial=0), 1.0 if "over" in quantity else 1e-30)
        lower, upper = (np.minimum(column(rows, f"{quantity}_{end}"), ceiling) for end in ("lower", "upper"))
        ax.fill_between(years, lower, upper, color=colour, alpha=0.2, lw=0, label=f"{level:.0%} interval")
        if np.nanmax(upper) == ceiling:
            ax.set_ylim(top=ceiling)


def target_line(ax: Axes, fit: Fit, quantity: str) -> None:
    point = "f_msy" if quantity.startswith("f") else "b_msy"
    level = 1.0 if "over" in quantity else fit.values[point]
    ax.axhline(level, color=INK, lw=0.9, ls="--", label=LABELS[point])
    if point == "b_msy" and fit.model.overfished_below != 1:
        label = CONVENTIONS[fit.model.convention].threshold
        ax.axhline(level * fit.model.overfished_below, color=VERMILION, lw=0.9, ls=":", label=label)


def trajectory(result: Fit | Bootstrap, ax: Axes | None = None, *, quantity: str = "b_over_b_msy") -> Axes:
    """``biomass``, ``f``, ``b_over_b_msy`` or ``f_over_f_msy`` by year; with its band, if it has one."""
    fit, level = (result.fit, result.level) if isinstance(result, Bootstrap) else (result, result.estimates.level)
    need_path(fit, "a trajectory")
    ax, label = axes(ax), LABELS[choice("quantity", quantity, SERIES)]
    rows = result.tables["trajectory"] if isinstance(result, Bootstrap) else trajectory_rows(fit)
    band(ax, rows, quantity, "Estimate", level)
    target_line(ax, fit, quantity)
    title = "Fishing mortality" if quantity.startswith("f") else "Biomass at the start of the year"
    return finish(ax, titled(fit, title), "Year", labelled(label, unit_in(fit, quantity)), legend_columns=4)


def equilibrium_yield(fit: Fit, pressure: Array, peak: float) -> Array:
    """For a regression, whose MSY lies at the effort or F ``peak``."""
    m = fit.values.get("m") or fit.model.outline.shape or 2.0
    shape = pressure * equilibrium_biomass(pressure, m * peak, 1.0, m)
    return np.asarray(fit.values["msy"] * shape / (peak * equilibrium_biomass(peak, m * peak, 1.0, m)))


def production_curve(fit: Fit, ax: Axes | None = None) -> Axes:
    """Surplus production against biomass, with the catches; for a regression, yield against effort or F."""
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


def _kobe_frame(ax: Axes, title: str, widest: float, highest: float, basis: tuple[str, float, float]) -> Axes:
    """The four fields meet at the thresholds of the status, so that a colour never contradicts the verdict."""
    convention, b_limit, f_limit = basis
    widest, highest = max(2.0, 1.08 * widest, 1.2 * b_limit), max(2.0, 1.08 * highest, 1.2 * f_limit)
    for overfished, (left, right) in ((True, (0, b_limit)), (False, (b_limit, widest))):
        for overfishing, (bottom, top) in ((False, (0, f_limit)), (True, (f_limit, highest))):
            colour = _TONES[tone_of(overfished, overfishing, convention)]
            ax.add_patch(
                Rectangle((left, bottom), right - left, top - bottom, color=colour, alpha=0.25, lw=0, zorder=0)
            )
    ax.axhline(1, color=GREY, lw=0.8)
    ax.axvline(1, color=GREY, lw=0.8)
    if b_limit != 1:
        ax.axvline(b_limit, color=INK, lw=0.8, ls=":", label=CONVENTIONS[convention].threshold)
    ax.set(xlim=(0, widest), ylim=(0, highest))
    return finish(ax, title, "B/Bmsy", "F/Fmsy", legend_columns=3)


def kobe(result: Fit | Bootstrap, ax: Axes | None = None) -> Axes:
    """Each year's F/Fmsy against the B/Bmsy that it left; from a bootstrap, with the last year's replicates."""
    fit = result.fit if isinstance(result, Bootstrap) else result
    need_path(fit, "a Kobe plot")
    ax, series, years = axes(ax), fit.estimates.series, fit.history.years
    b, f = series["b_over_b_msy"][1:], series["f_over_f_msy"]
    f = np.where(np.isfinite(f), f, np.nan)
    reach: list[Any] = [np.nanmax(b), np.nanmax(f)]
    if isinstance(result, Bootstrap) and (draws := result.draws).path:
        drawn = status_values(draws.values, draws.path)
        cloud = [drawn[name][:300] for name in STATES]
        ax.plot(*cloud, ".", color=GREY, ms=2.5, alpha=0.6, label="Replicates")
        reach = [
            max(own, min(2 * own, np.quantile(values[np.isfinite(values)], 0.95)))
            for own, values in zip(reach, cloud, strict=True)
        ]
    ax.plot(b, f, "o-", color=INK, ms=2.5, lw=0.9, label="By year")
    ax.plot(b[0], f[0], "s", color="white", mec=INK, ms=7, label=str(years[0]))
    ax.plot(b[-1], f[-1], "o", color=BLUE, mec="white", ms=10, label=str(years[-1]))
    basis = (fit.model.convention, fit.model.overfished_below, fit.model.overfishing_above)
    return _kobe_frame(ax, titled(fit, "Kobe plot"), reach[0], reach[1], basis)


def kobe_of_stocks(batch: Batch, ax: Axes | None = None) -> Axes:
    """The latest status of every stock that has one. Those far off the scale sit on its edge."""
    from ...batch.result import status_basis

    ax, rows = axes(ax), [row for row in batch.rows if row["overfished"] is not None]
    b, f = column(rows, "b_over_b_msy"), column(rows, "f_over_f_msy")
    inside = (b <= 3) & (f <= 5)
    ax.plot(b[inside], f[inside], "o", color=BLUE, mec="white", ms=6, label="Stock")
    if not inside.all():
        ax.plot(np.minimum(b[~inside], 3), np.minimum(f[~inside], 5), "^", color=INK, label="Beyond the scale")
    return _kobe_frame(
        ax, f"Status of {len(rows)} stocks", min(b.max(initial=0), 3), min(f.max(initial=0), 5), status_basis(batch)
    )

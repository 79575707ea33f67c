"""The chapter of a report on how well the model fits: its checks, and the standard figures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from .. import plots
from ..analysis.diagnostics import Diagnostics
from ..analysis.uncertainty import Bootstrap
from ..assessment.result import Assessment, checks_of
from ..messages import message
from ..models.estimates import STATES
from ..models.fit import Fit, check_rows
from .drawing import Drawings, sized
from .figures import figures_of_further_series, further_series, has_process_deviations, plots_of_time, with_densities
from .page import Blocks, Figures, around
from .text.analyses import hindcast_sections, retrospective_sections
from .text.assessment import uncertainty_sections
from .text.checks import plain_checks_sections
from .text.fits import prior_notes, prior_sections
from .text.section import Section

_OF_A_SERIES, _DENSITY = (5.6, 1.8), (3.6, 1.4)  # the width of a figure and the height of its plot, in inches


def _best_attempt(assessment: Assessment) -> Fit | None:
    """Choose the fit that best shows where the model and the data disagree, when there is no base case."""
    if posteriors := [fit for fit in assessment.fits if fit.estimates.posterior]:
        return posteriors[0]
    named = [fit for fit in assessment.fits if fit.model.method == assessment.settings.get("method")]
    scored = [
        fit for fit in named or assessment.fits if fit.aicc is not None and (named or fit.model.traits.least_squares)
    ]
    curve = assessment.settings.get("curve")
    return min(scored, key=lambda fit: (curve not in (None, fit.model.curve), fit.reliable, fit.aicc), default=None)


def diagnostics_blocks(assessment: Assessment) -> Blocks:
    fit = assessment.headline or _best_attempt(assessment)
    if fit is None:
        return
    if assessment.headline is None:
        yield Section(text=[message("chapters.failed_attempt", model=fit.label)])
    yield from plain_checks_sections(checks_of(assessment) or check_rows(fit))
    if assessment.catch_scenarios:  # without their table, the advice sheet has room for this section
        yield from uncertainty_sections(assessment)
    yield from _fit_to_the_data(fit)
    if assessment.headline is None:
        yield Figures({name: partial(getattr(plots, name), fit) for name in plots_of_time(fit)})
    if assessment.diagnostics and assessment.diagnostics.retrospective.rows:
        yield from _refits(assessment.diagnostics, assessment.uncertainty)
    yield from _priors(fit)


def _panels_of_series(fit: Fit) -> Iterator[Drawings]:
    """Give each series its fit and its residuals. The first names are those of a fit with one series."""
    parts, further = fit.findings.residuals, further_series(fit)
    names = {series: name for name, series in figures_of_further_series(fit).items()}
    has_overview = len(fit.model.outline.series) > 1 and fit.estimates.path is not None
    for number, part in enumerate(parts, 1):
        is_first = number == 1 and not has_overview and (part.series in further or part.series not in names)
        of_fit = "index_fit" if is_first else names.get(part.series, f"series_{number}_fit")
        of_residuals = "residuals" if len(parts) == 1 else f"series_{number}_residuals"
        yield {
            of_fit: sized(_OF_A_SERIES, plots.index_fit, fit, series=part.series),
            of_residuals: sized(_OF_A_SERIES, plots.residuals, fit, series=part.series),
        }


def _fit_to_the_data(fit: Fit) -> Blocks:
    by_series = {name: draw for panels in _panels_of_series(fit) for name, draw in panels.items()}
    together = {
        name: partial(getattr(plots, name), fit) for name in ("index_fit", "residuals") if name not in by_series
    }
    is_tested = bool(fit.findings.residual_tests)
    yield Section(
        "The fit to the data", [message("figures.about_residuals" if is_tested else "chapters.too_few_residuals")]
    )
    yield Figures(by_series)
    yield Figures(together, is_shown=False)
    names = ["process_deviations"] * has_process_deviations(fit) + ["qq"] * is_tested
    if names:
        yield Section(text=[message("figures.about_deviations" if len(names) > 1 else "figures.about_qq")] * is_tested)
        yield Figures({name: partial(getattr(plots, name), fit) for name in names})


def _refits(diagnostics: Diagnostics, intervals: Bootstrap | None) -> Blocks:
    runs, hindcast = diagnostics.retrospective, diagnostics.hindcast
    figures = {"retrospective": partial(plots.retrospective, runs, intervals=intervals)}
    if set(STATES) <= runs.mohns_rho.keys():
        figures["retrospective_f"] = partial(plots.retrospective, runs, quantity="f_over_f_msy", intervals=intervals)
    yield from around(figures, *retrospective_sections(runs))
    if hindcast:
        (section,) = hindcast_sections(hindcast)
        forecasts = {
            "hindcast" if number == 1 else f"hindcast_{number}": sized(
                _OF_A_SERIES, plots.hindcast, hindcast, series=name
            )
            for number, name in enumerate(hindcast.mase_by_index, 1)
        }
        yield from around(forecasts, replace(section, rows=()))


def _priors(fit: Fit) -> Blocks:
    densities = {
        f"density_{number}": sized(_DENSITY, plots.density, fit, quantity=name)
        for number, name in enumerate(with_densities(fit), 1)
    }
    sections = prior_sections(fit) or [Section("Priors", notes=prior_notes(fit))] * bool(fit.priors)
    for section in sections:
        yield Section(section.title, [*section.text, *[message("figures.about_densities")] * bool(densities)])
        yield Figures(densities, columns=3)
        yield replace(section, title="", text=())
    if "prior_and_posterior" in fit.details:
        yield Figures({"trace": partial(plots.trace, fit)})
        yield Figures({"prior_posterior": partial(plots.prior_posterior, fit)}, is_shown=False)

"""What the report of an assessment holds after its advice sheet."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from .. import plots
from .._results import Row
from ..analysis.diagnostics import Diagnostics
from ..assessment.influence import counted
from ..assessment.result import Assessment, checks_of
from ..data.history import History
from ..datapoor import CatchOnly
from ..messages import message
from ..messages.phrases import sentences, span
from ..models.estimates import STATES
from ..models.fit import Fit, check_rows
from .drawing import Drawings
from .figures import figures_of_further_series, is_equilibrium_fit, plots_of_time
from .page import Part
from .text.advice import kobe_matrix_sections, projection_sections
from .text.analyses import bootstrap_sections, cross_check_sections, hindcast_sections, retrospective_sections
from .text.assessment import data_poor_sections, key_rows, methods_section, uncertainty_sections, verdict_notes
from .text.checks import findings_of, plain_checks_section
from .text.evidence import evidence_sections, information_sections
from .text.fits import estimate_sections_of, history_sections, prior_sections
from .text.methods import methods_paragraph
from .text.runs import comparison_sections, sensitivity_sections
from .text.section import Section
from .text.yields import further_point_sections, yield_sections

Blocks: TypeAlias = Iterator[Section | Drawings]


def parts_of(assessment: Assessment, shown: Collection[str]) -> list[Part]:
    """Give the chapters of the report. The figures that are ``shown`` already are not repeated."""

    def not_shown(figures: Drawings) -> Drawings:
        return {name: draw for name, draw in figures.items() if name not in shown}

    def part(title: str, blocks: Blocks, folded: Section | None = None) -> Part:
        return Part(title, [block if isinstance(block, Section) else not_shown(block) for block in blocks], folded)

    numbers = replace(history_sections(assessment.history)[0], title="", notes=())
    return [
        part("The evidence", _evidence(assessment)),
        part("The methods side by side", _methods(assessment)),
        part("Data-rich against data-poor" if assessment.headline else "Data-poor estimates", _data_poor(assessment)),
        part("Diagnostics", _diagnostics(assessment)),
        part("Sensitivity", _sensitivity(assessment)),
        Part("Methods", methods_paragraph(assessment)),
        part("Annex: the fit in detail", _fit(assessment)),
        part("Annex: the years ahead", _ahead(assessment)),
        part("Annex: the data as read", _data(assessment.history), numbers),
    ]


def _drawings(result: Any, *names: str) -> dict[str, Callable[[], Axes]]:
    return {name: partial(getattr(plots, name), result) for name in names}


def _around(figures: Drawings, section: Section) -> Blocks:
    """Give a section's words, then its figures, then its table."""
    yield Section(section.title, section.text)
    yield figures
    yield replace(section, title="", text=())


def _evidence(assessment: Assessment) -> Blocks:
    table, worth = assessment.evidence_table, assessment.value_of_information
    if table:
        (section,) = evidence_sections(table)
        ratios = [name for name in reversed(STATES) if table.rows[-1][name]]
        yield from _around(
            {f"evidence_{name}": partial(plots.evidence, table, quantity=name) for name in ratios}, section
        )
    if worth:
        yield from information_sections(worth)


def _methods(assessment: Assessment) -> Blocks:
    if fit := assessment.headline:
        of_intervals = assessment.uncertainty.notes if assessment.uncertainty else ()
        yield Section(rows=key_rows(assessment, fit), notes=[*verdict_notes(assessment, fit), *of_intervals])
    if assessment.rows:
        yield replace(methods_section(assessment), title="Every fit")
    # An equilibrium fit that estimates K was made on absolute biomass, and so has no effort to draw.
    on_effort = [fit for fit in assessment.fits if is_equilibrium_fit(fit) and "K" not in fit.values]
    if on_effort and not on_effort[0].model.shape:
        yield _drawings(on_effort[0], "catch_rate_on_effort", "yield_on_effort")


def catch_only_figures(result: CatchOnly) -> dict[str, Callable[[], Axes]]:
    name = result.method.replace("-", "_")
    return {name: partial(plots.catch_only, result), f"{name}_draws": partial(plots.catch_only_draws, result)}


def _data_poor(assessment: Assessment) -> Blocks:
    for section in yield_sections(assessment):
        yield from _around(_drawings(assessment, "msy_by_method"), section)
    figures = _drawings(assessment.dcac, "dcac") if assessment.dcac else {}
    if compared := assessment.cross_check:
        first, *rest = cross_check_sections(compared)
        yield from _around(_drawings(compared, "cross_check", "causes"), first)
        yield from rest
    else:
        for result in filter(None, (assessment.catch_msy, assessment.db_sra)):
            figures |= catch_only_figures(result)
    yield from data_poor_sections(assessment)
    yield figures


def _best_attempt(assessment: Assessment) -> Fit | None:
    """Choose the fit that best shows where the model and the data disagree, when there is no base case."""
    if posteriors := [fit for fit in assessment.fits if fit.estimates.posterior]:
        return posteriors[0]
    scored = [fit for fit in assessment.fits if fit.model.traits.least_squares and fit.aicc is not None]
    return min(scored, key=lambda fit: (fit.reliable, fit.aicc), default=None)


def _diagnostics(assessment: Assessment) -> Blocks:
    fit = assessment.headline or _best_attempt(assessment)
    if fit is None:
        return
    checks = checks_of(assessment) or check_rows(fit)
    if assessment.headline is None:
        yield Section(text=[message("chapters.failed_attempt", model=fit.label)])
    yield plain_checks_section(checks)
    if assessment.catch_scenarios:  # without their table, the advice sheet has room for this section
        yield from uncertainty_sections(assessment)
    yield Section("The fit to the data", [findings_of(checks, "residual_") or message("chapters.too_few_residuals")])
    further_plots = [] if assessment.headline else plots_of_time(fit)
    of_further = {
        name: partial(plots.index_fit, fit, series=one) for name, one in figures_of_further_series(fit).items()
    }
    yield _drawings(fit, "index_fit") | of_further | _drawings(fit, "residuals", *further_plots)
    if assessment.diagnostics and assessment.diagnostics.retrospective.rows:
        yield from _retrospective(assessment.diagnostics, checks)
    for section in prior_sections(fit):
        with_findings = replace(section, text=[findings_of(checks, "mostly_prior", "r_hat"), *section.text])
        yield from _around(_drawings(fit, "prior_posterior", "trace"), with_findings)


def _retrospective(diagnostics: Diagnostics, checks: Sequence[Row]) -> Blocks:
    (retrospective,) = retrospective_sections(diagnostics.retrospective)
    findings = findings_of(checks, "retrospective_drift", "reliable_peels", "peels_inside")
    text, notes = [sentences(findings, *retrospective.text)], list(retrospective.notes)
    figures = _drawings(diagnostics.retrospective, "retrospective")
    if diagnostics.hindcast:
        (hindcast,) = hindcast_sections(diagnostics.hindcast)
        text += hindcast.text
        notes += hindcast.notes
        figures |= _drawings(diagnostics.hindcast, "hindcast")
    yield from _around(figures, Section("Retrospective and hindcast", text, retrospective.rows, notes))


def _sensitivity(assessment: Assessment) -> Blocks:
    if comparison := assessment.comparison:
        first, *rest = comparison_sections(comparison)
        states = STATES if comparison.tables["trajectories"] else ()
        overlays = {f"compare_{name}": partial(plots.compare, comparison, quantity=name) for name in states}
        yield from _around(overlays, first)
        yield from rest
    if runs := assessment.sensitivity:
        base: Row = runs.rows[0]
        others = counted(runs.rows)
        moved = [name for name in (*STATES, "advice", "msy") if any(abs(row[name] - base[name]) > 0 for row in others)]
        tornados = {f"sensitivity_{name}": partial(plots.sensitivity, runs, quantity=name) for name in moved}
        (section,) = sensitivity_sections(runs)
        yield from _around(tornados, replace(section, title="One assumption at a time"))
    elif assessment.headline:
        yield Section(text=[message("chapters.no_sensitivity_runs")])


def _fit(assessment: Assessment) -> Blocks:
    fit = assessment.headline
    if fit is None:
        return
    figures = _drawings(fit, "production_curve", *plots_of_time(fit))
    if assessment.status:
        result = assessment.uncertainty or fit
        figures = {
            "biomass": partial(plots.trajectory, result, quantity="biomass"),
            "fishing_mortality": partial(plots.trajectory, result, quantity="f"),
            **_drawings(result, "kobe"),
            **figures,
        }
    if point := assessment.biological_production:
        mortality = float(point.z_mbp - point.f_mbp)
        figures["biological_production"] = partial(plots.biological_production, fit, natural_mortality=mortality)
    yield figures
    if assessment.uncertainty:
        yield from bootstrap_sections(assessment.uncertainty)
    else:
        yield from estimate_sections_of(fit)[:2]  # the parameters and the reference points
    yield from further_point_sections(assessment)


def _ahead(assessment: Assessment) -> Blocks:
    if assessment.projection and assessment.kobe_matrix:
        (section,) = projection_sections(assessment.projection)
        yield from _around(_drawings(assessment.projection, "projection"), section)
        yield from kobe_matrix_sections(assessment.kobe_matrix)


def _data(history: History) -> Blocks:
    catches = span(np.nanmin(history.catch), np.nanmax(history.catch))
    text = message("chapters.data", years=len(history), catches=catches, mean=np.nanmean(history.catch))
    yield Section(text=[text], notes=history.notes)
    if history.abundance:
        yield _drawings(history, "indices")

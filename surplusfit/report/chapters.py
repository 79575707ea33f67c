"""What the report of an assessment holds after its advice sheet."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from .. import plots
from .._formatting import significant
from .._results import Row, plain
from ..analysis.diagnostics import Diagnostics
from ..assessment.result import Assessment, checks_of
from ..assessment.sensitivity import counted
from ..data.history import History
from ..datapoor import CatchOnly
from ..messages.phrases import span
from ..models.estimates import STATES
from ..models.fit import Fit, check_rows
from ..models.registry import DEFAULT_METHOD
from .drawing import Drawings
from .figures import plots_of_time
from .page import Part
from .text.advice import kobe_matrix_sections, projection_sections
from .text.analyses import bootstrap_sections, cross_check_sections, hindcast_sections, retrospective_sections
from .text.assessment import data_poor_sections, key_rows, methods_section, settling_sections, verdict_notes
from .text.checks import plain_checks_section, said_of
from .text.fits import estimate_sections_of, history_sections, prior_sections
from .text.methods import methods_paragraph
from .text.runs import comparison_sections, sensitivity_sections
from .text.section import Section
from .text.yields import further_point_sections, yield_sections

Blocks: TypeAlias = Iterator[Section | Drawings]


def parts_of(assessment: Assessment, shown: Collection[str]) -> list[Part]:
    """The figures that are ``shown`` already are not repeated."""

    def part(title: str, blocks: Blocks, folded: Section | None = None) -> Part:
        kept = [
            block if isinstance(block, Section) else {name: draw for name, draw in block.items() if name not in shown}
            for block in blocks
        ]
        return Part(title, kept, folded)

    numbers = replace(history_sections(assessment.history)[0], title="", notes=())
    return [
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
    """A section's words, then its figures, then its table."""
    yield Section(section.title, section.text)
    yield figures
    yield replace(section, title="", text=())


def _methods(assessment: Assessment) -> Blocks:
    if fit := assessment.headline:
        of_intervals = assessment.uncertainty.notes if assessment.uncertainty else ()
        yield Section(rows=key_rows(assessment, fit), notes=[*verdict_notes(assessment, fit), *of_intervals])
    if assessment.rows:
        yield replace(methods_section(assessment), title="Every fit")
    lines = [fit for fit in assessment.fits if "a" in fit.values and "K" not in fit.values]
    if lines and not lines[0].model.shape:
        yield _drawings(lines[0], "catch_rate_on_effort", "yield_on_effort")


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
    """Without a headline, the best of the unreliable fits still shows where the model and the data part ways."""
    if posteriors := [fit for fit in assessment.fits if fit.estimates.posterior]:
        return posteriors[0]
    scored = [fit for fit in assessment.fits if fit.model.method == DEFAULT_METHOD and fit.aicc is not None]
    return min(scored, key=lambda fit: (fit.reliable, fit.aicc), default=None)


def _diagnostics(assessment: Assessment) -> Blocks:
    fit = assessment.headline or _best_attempt(assessment)
    if fit is None:
        return
    checks = plain(checks_of(assessment) or check_rows(fit))
    if assessment.headline is None:
        yield Section(text=[f"Nothing rests on the fit below ({fit.label}). It shows what went wrong."])
    yield plain_checks_section(checks)
    yield from settling_sections(assessment) if assessment.catch_scenarios else ()
    yield Section(
        "The fit to the data", [said_of(checks, "residual_") or "There are too few values to test its misses."]
    )
    yield _drawings(fit, "index_fit", "residuals", *([] if assessment.headline else plots_of_time(fit)))
    if assessment.diagnostics:
        yield from _peels(assessment.diagnostics, checks)
    for section in prior_sections(fit):
        said = replace(section, text=[said_of(checks, "mostly_prior", "r_hat"), *section.text])
        yield from _around(_drawings(fit, "prior_posterior", "trace"), said)


def _peels(diagnostics: Diagnostics, checks: Sequence[Row]) -> Blocks:
    (drift,) = retrospective_sections(diagnostics.retrospective)
    text = [f"{said_of(checks, 'retrospective_drift', 'reliable_peels', 'peels_inside')} {' '.join(drift.text)}"]
    figures, notes = _drawings(diagnostics.retrospective, "retrospective"), list(drift.notes)
    if skill := diagnostics.hindcast:
        (ahead,) = hindcast_sections(skill)
        figures, text, notes = figures | _drawings(skill, "hindcast"), [*text, *ahead.text], [*notes, *ahead.notes]
    yield from _around(figures, Section("Retrospective and hindcast", text, drift.rows, notes))


def _sensitivity(assessment: Assessment) -> Blocks:
    if compared := assessment.comparison:
        first, *rest = comparison_sections(compared)
        drawn: Sequence[str] = STATES if compared.tables["trajectories"] else ()
        yield from _around({f"compare_{n}": partial(plots.compare, compared, quantity=n) for n in drawn}, first)
        yield from rest
    if runs := assessment.sensitivity:
        base, others = runs.rows[0], counted(runs.rows)
        drawn = [n for n in (*STATES, "advice", "msy") if any(abs(row[n] - base[n]) > 0 for row in others)]
        tornados = {f"sensitivity_{n}": partial(plots.sensitivity, runs, quantity=n) for n in drawn}
        yield from _around(tornados, replace(sensitivity_sections(runs)[0], title="One assumption at a time"))
    elif assessment.headline:
        yield Section(text=["The standard sensitivity runs were not made. --sensitivity adds them."])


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
        figures["biological_production"] = partial(
            plots.biological_production, fit, natural_mortality=float(point.z_mbp - point.f_mbp)
        )
    yield figures
    yield from bootstrap_sections(assessment.uncertainty) if assessment.uncertainty else estimate_sections_of(fit)[:2]
    yield from further_point_sections(assessment)


def _ahead(assessment: Assessment) -> Blocks:
    if assessment.projection and assessment.kobe_matrix:
        (section,) = projection_sections(assessment.projection)
        yield from _around(_drawings(assessment.projection, "projection"), section)
        yield from kobe_matrix_sections(assessment.kobe_matrix)


def _data(history: History) -> Blocks:
    text = (
        f"{len(history)} years. Catches run from {span(np.nanmin(history.catch), np.nanmax(history.catch))}, "
        f"with a mean of {significant(float(np.nanmean(history.catch)))}."
    )
    yield Section(text=[text], notes=history.notes)
    yield _drawings(history, "indices") if history.abundance else {}

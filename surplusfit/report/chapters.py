"""What the report of an assessment holds: its opening, and a part for each chapter."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from .. import plots
from .._formatting import significant, span, with_unit
from .._results import plain, table_rows
from ..analysis.diagnostics import Diagnostics
from ..assessment.result import Assessment
from ..conventions import tone_of
from ..datapoor import CatchOnly
from ..history import History, abundance_of
from ..models.fit import Fit, check_rows, estimates_of, values_of
from ..models.registry import DEFAULT_METHOD
from .drawing import Drawings
from .figures import plots_of_time
from .page import Part
from .text.advice import kobe_matrix_sections, projection_sections, scenario_sections
from .text.analyses import (
    bootstrap_sections,
    checks_section,
    cross_check_sections,
    hindcast_sections,
    retrospective_sections,
)
from .text.assessment import (
    catch_only_lines,
    data_poor_sections,
    key_rows,
    last_catch_words,
    methods_section,
    other_cautions,
    risk_sentence,
    settling_sections,
    verdict_lines,
    verdict_notes,
    verdict_sections,
)
from .text.fits import estimate_sections_of, history_sections, prior_sections
from .text.section import Section
from .text.yields import further_point_sections, yield_sections


class Card(NamedTuple):
    label: str
    value: str
    detail: str


class Opening(NamedTuple):
    """The top of the page. ``tone`` is the class that colours the verdict."""

    tone: str
    verdict: Sequence[str]
    cards: Sequence[Card]
    sections: Sequence[Section]


def opening_of(assessment: Assessment) -> Opening:
    fit, status, history = assessment.headline, assessment.status, assessment.history
    if fit is None:
        first, steps = verdict_sections(assessment)
        return Opening(
            "",
            [assessment.verdict, *catch_only_lines(assessment)],
            [],
            [replace(first, title="What the data lack", text=()), steps],
        )
    cards = []
    numbers = key_rows(assessment, fit)
    for row in numbers[:3]:
        interval = [f"{heading}: {text}" for heading, text in row.items() if heading.endswith("interval")]
        cards.append(Card(row["Quantity"], with_unit(row["Estimate"], row["Unit"]), "".join(interval)))
    notes = [*verdict_notes(assessment, fit), *other_cautions(assessment)]
    if assessment.projection and assessment.advice is not None:
        last = last_catch_words(fit)
        advice = with_unit(assessment.advice, history.catch_unit)
        cards.append(Card(f"Advice for {assessment.projection.advice_year}", advice, last))
    tone = tone_of(bool(status.overfished), bool(status.overfishing), fit.model.convention) if status else ""
    if estimates_of(fit).evidence == "weak":
        tone = ""  # a colour would claim what the words do not
    sections = [Section(rows=numbers)] if assessment.best_fit not in (None, fit) else []
    sections += settling_sections(assessment)
    if assessment.catch_scenarios:
        (table,) = scenario_sections(assessment.catch_scenarios)
        sections.append(replace(table, text=[*table.text, risk_sentence(assessment)], notes=()))
    lines = verdict_lines(assessment, with_advice=assessment.advice is None)
    return Opening(tone, lines, cards, [*sections, Section("How far to trust this", notes=notes)])


def parts_of(assessment: Assessment) -> Iterator[Part]:
    fit = assessment.headline or _best_attempt(assessment)
    yield _data(assessment.history)
    if table_rows(assessment):
        yield _titled_by_first(_lecture_figures(assessment), [methods_section(assessment)])
    if sections := yield_sections(assessment):
        yield _titled_by_first({"msy_by_method": partial(plots.msy_by_method, assessment)}, sections)
    if fit:
        yield _fit(assessment, fit)
    if fit and (priors := prior_sections(fit)):
        yield _titled_by_first(
            {"prior_posterior": partial(plots.prior_posterior, fit), "trace": partial(plots.trace, fit)}, priors
        )
    if assessment.headline:
        yield _through_time(assessment, assessment.headline)
    figures: dict[str, Callable[[], Axes]]
    if compared := assessment.cross_check:
        figures = {"cross_check": partial(plots.cross_check, compared), "causes": partial(plots.causes, compared)}
        yield _titled_by_first(figures, cross_check_sections(compared))
    figures = {"dcac": partial(plots.dcac, assessment.dcac)} if assessment.dcac else {}
    for result in filter(None, (assessment.catch_msy, assessment.db_sra)) if not assessment.cross_check else ():
        figures |= catch_only_figures(result)
    yield Part("Data-poor estimates", figures, data_poor_sections(assessment))
    if assessment.diagnostics:
        yield _peels(assessment.diagnostics)
    if assessment.projection and assessment.kobe_matrix:
        sections = [*projection_sections(assessment.projection), *kobe_matrix_sections(assessment.kobe_matrix)]
        yield Part("The years ahead", {"projection": partial(plots.projection, assessment.projection)}, sections)
    if fit:
        checks = table_rows(assessment.diagnostics) if assessment.diagnostics else plain(check_rows(fit))
        yield Part("The checks", {}, [replace(checks_section(checks), title="")])


def _lecture_figures(assessment: Assessment) -> dict[str, Callable[[], Axes]]:
    lines = [fit for fit in assessment.fits if "a" in values_of(fit) and "K" not in values_of(fit)]
    names = ("catch_rate_on_effort", "yield_on_effort")
    return {name: partial(getattr(plots, name), fit) for fit in lines[:1] for name in names if not fit.model.shape}


def catch_only_figures(result: CatchOnly) -> dict[str, Callable[[], Axes]]:
    name = result.method.replace("-", "_")
    return {name: partial(plots.catch_only, result), f"{name}_draws": partial(plots.catch_only_draws, result)}


def _titled_by_first(figures: Drawings, sections: Sequence[Section]) -> Part:
    first, *rest = sections
    return Part(first.title, figures, [replace(first, title=""), *rest])


def _best_attempt(assessment: Assessment) -> Fit | None:
    """Without a headline, the best of the unreliable fits still shows where the model and the data part ways."""
    if posteriors := [fit for fit in assessment.fits if estimates_of(fit).posterior]:
        return posteriors[0]
    scored = [fit for fit in assessment.fits if fit.model.method == DEFAULT_METHOD and fit.aicc is not None]
    return min(scored, key=lambda fit: (fit.reliable, fit.aicc), default=None)


def _data(history: History) -> Part:
    figures: dict[str, Callable[[], Axes]] = {"catch": partial(plots.catches, history)}
    if abundance_of(history):
        figures["indices"] = partial(plots.indices, history)
    text = (
        f"{len(history)} years. Catches run from {span(np.nanmin(history.catch), np.nanmax(history.catch))}, "
        f"with a mean of {significant(float(np.nanmean(history.catch)))}."
    )
    numbers = replace(history_sections(history)[0], title="", notes=())
    return Part("The data as read", figures, [Section(text=[text], notes=history.notes)], folded=numbers)


def _fit(assessment: Assessment, fit: Fit) -> Part:
    figures: dict[str, Callable[[], Axes]] = {
        "index_fit": partial(plots.index_fit, fit),
        "residuals": partial(plots.residuals, fit),
    }
    figures |= {name: partial(getattr(plots, name), fit) for name in plots_of_time(fit)}
    model = Section(text=[f"Model: {fit.label}."])
    if assessment.headline is None:
        return Part("An attempt at a fit", figures, [model])
    estimates = bootstrap_sections(assessment.uncertainty) if assessment.uncertainty else estimate_sections_of(fit)[:2]
    return Part("The fit", figures, [model, *estimates])


def _through_time(assessment: Assessment, fit: Fit) -> Part:
    figures: dict[str, Callable[[], Axes]] = {"production_curve": partial(plots.production_curve, fit)}
    if assessment.status:
        result = assessment.uncertainty or fit
        figures = {
            "biomass": partial(plots.trajectory, result, quantity="biomass"),
            "fishing_mortality": partial(plots.trajectory, result, quantity="f"),
            **figures,
            "kobe": partial(plots.kobe, result),
        }
    if point := assessment.biological_production:
        figures["biological_production"] = partial(
            plots.biological_production, fit, natural_mortality=float(point.z_mbp - point.f_mbp)
        )
    return Part("The stock through time", figures, further_point_sections(assessment))


def _peels(diagnostics: Diagnostics) -> Part:
    figures: dict[str, Callable[[], Axes]] = {"retrospective": partial(plots.retrospective, diagnostics.retrospective)}
    sections = retrospective_sections(diagnostics.retrospective)
    if skill := diagnostics.hindcast:
        figures["hindcast"] = partial(plots.hindcast, skill)
        sections += [replace(section, rows=()) for section in hindcast_sections(skill)]
    return Part("Without the last years", figures, sections)

"""What the report of an assessment holds after its advice sheet."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import plots
from .._results import Row
from ..assessment.influence import counted
from ..assessment.result import Assessment, checks_of
from ..data.history import History
from ..datapoor import CatchOnly
from ..messages import meaning_of, message
from ..messages.phrases import sentences_in, span
from ..models.estimates import STATES
from .diagnostics_chapter import diagnostics_blocks
from .figures import is_equilibrium_fit, plots_of_time
from .page import Blocks, Figures, Part, around
from .sheet_parts import Sheet
from .text.advice import kobe_matrix_sections, projection_sections
from .text.analyses import bootstrap_sections, cross_check_sections
from .text.assessment import data_poor_sections, key_rows, methods_section, verdict_notes
from .text.evidence import evidence_sections, information_sections
from .text.fits import estimate_sections_of, history_sections
from .text.methods import methods_paragraph
from .text.runs import comparison_sections, sensitivity_sections
from .text.section import Section
from .text.yields import further_point_sections, yield_sections


def parts_of(assessment: Assessment, sheet: Sheet, shown: Collection[str]) -> list[Part]:
    """Give the chapters of the report. The figures that are ``shown`` already, and the notes, are not repeated."""
    chapters = {
        "Diagnostics": diagnostics_blocks(assessment),
        "The evidence": _evidence(assessment),
        "The methods side by side": _methods(assessment),
        "Data-rich against data-poor" if assessment.headline else "Data-poor estimates": _data_poor(assessment),
        "Sensitivity": _sensitivity(assessment),
        "Methods": iter(methods_paragraph(assessment)),
        "Annex: the fit in detail": _fit(assessment),
        "Annex: the years ahead": _ahead(assessment),
        "Annex: the data as read": _data(assessment.history),
    }
    on_the_sheet = [*sheet.verdict, *(line for section in sheet.sections for line in (*section.text, *section.notes))]
    said = {meaning_of(sentence) for line in on_the_sheet for sentence in sentences_in(line)}
    said |= {meaning_of(check["advice"]) for check in checks_of(assessment)}

    def new(block: Section | Figures) -> Section | Figures:
        if isinstance(block, Figures):
            return replace(block, drawings={name: draw for name, draw in block.drawings.items() if name not in shown})
        notes = []
        for note in block.notes:
            notes += [] if meaning_of(note) in said else [note]
            said.add(meaning_of(note))
        return replace(block, notes=notes)

    return [Part(title, [new(block) for block in blocks]) for title, blocks in chapters.items()]


def _drawings(result: Any, *names: str) -> dict[str, Callable[[], Axes]]:
    return {name: partial(getattr(plots, name), result) for name in names}


def _evidence(assessment: Assessment) -> Blocks:
    table, worth = assessment.evidence_table, assessment.value_of_information
    if table:
        (section,) = evidence_sections(table)
        ratios = [name for name in reversed(STATES) if table.rows[-1][name]]
        yield from around(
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
        yield Figures(_drawings(on_effort[0], "catch_rate_on_effort", "yield_on_effort"))


def catch_only_figures(result: CatchOnly) -> dict[str, Callable[[], Axes]]:
    name = result.method.replace("-", "_")
    return {name: partial(plots.catch_only, result), f"{name}_draws": partial(plots.catch_only_draws, result)}


def _data_poor(assessment: Assessment) -> Blocks:
    for section in yield_sections(assessment):
        yield from around(_drawings(assessment, "msy_by_method"), section)
    figures = _drawings(assessment.dcac, "dcac") if assessment.dcac else {}
    if compared := assessment.cross_check:
        first, *rest = cross_check_sections(compared)
        yield from around(_drawings(compared, "cross_check", "causes"), first)
        yield from rest
    else:
        for result in filter(None, (assessment.catch_msy, assessment.db_sra)):
            figures |= catch_only_figures(result)
    yield from data_poor_sections(assessment)
    yield Figures(figures)


def _sensitivity(assessment: Assessment) -> Blocks:
    if comparison := assessment.comparison:
        first, *rest = comparison_sections(comparison)
        states = STATES if comparison.tables["trajectories"] else ()
        overlays = {f"compare_{name}": partial(plots.compare, comparison, quantity=name) for name in states}
        yield from around(overlays, first)
        yield from rest
    if runs := assessment.sensitivity:
        base: Row = runs.rows[0]
        others = counted(runs.rows)
        moved = [name for name in (*STATES, "advice", "msy") if any(abs(row[name] - base[name]) > 0 for row in others)]
        tornados = {f"sensitivity_{name}": partial(plots.sensitivity, runs, quantity=name) for name in moved}
        (section,) = sensitivity_sections(runs)
        yield from around(tornados, replace(section, title="One assumption at a time"))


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
            **figures,
        }
    if point := assessment.biological_production:
        mortality = float(point.z_mbp - point.f_mbp)
        figures["biological_production"] = partial(plots.biological_production, fit, natural_mortality=mortality)
    yield Figures(figures)
    if assessment.uncertainty:
        further = [row["quantity"] for row in assessment.tables["further_points"]]
        (section,) = bootstrap_sections(assessment.uncertainty, without=further)
        yield replace(section, notes=[*fit.details.get("notes", ()), *section.notes])
    else:
        yield from estimate_sections_of(fit)[:2]  # the parameters and the reference points
    yield from further_point_sections(assessment)


def _ahead(assessment: Assessment) -> Blocks:
    if assessment.projection and assessment.kobe_matrix:
        (section,) = projection_sections(assessment.projection)
        yield from around(_drawings(assessment.projection, "projection"), section)
        yield from kobe_matrix_sections(assessment.kobe_matrix_round or assessment.kobe_matrix)


def _data(history: History) -> Blocks:
    catches = span(np.nanmin(history.catch), np.nanmax(history.catch))
    text = message("chapters.data", years=len(history), catches=catches, mean=np.nanmean(history.catch))
    yield Section(text=[text], notes=history.notes)
    if history.abundance:
        yield Figures(_drawings(history, "indices"))
    yield replace(history_sections(history)[0], title=message("sheet.yearly_numbers"), notes=(), is_folded=True)

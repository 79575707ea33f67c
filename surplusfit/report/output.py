"""An assessment as a folder: the report, its figures, the tables and the JSON."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._results import Row, Section, plain, rows_of, significant, span, with_unit
from ..analysis.diagnostics import checks_section
from ..assessment import Assessment
from ..errors import DataError
from ..models.fit import Fit
from .folder import Folder
from .formats import csv_files, document, json_text

KIND = "assessment"


def write_report(assessment: Assessment, folder: str | os.PathLike[str], *, command: str | None = None) -> Path:
    """Write ``report.html``, ``results.json``, CSV tables and figures, and return the report's path.

    Files from an earlier report in the folder are replaced; no other file is ever touched.
    ``command`` is printed in the report as how it was made.
    """
    if not isinstance(assessment, Assessment):
        raise DataError("write_report takes the result of assess.")
    Folder(folder, KIND).write(report_files(assessment, command))
    return Path(folder) / "report.html"


def results_document(assessment: Assessment) -> dict[str, Any]:
    return document(assessment.to_dict(), settings=assessment.settings, data_hash=assessment.history._hash)


def report_files(assessment: Assessment, command: str | None) -> dict[str, bytes]:
    from .page import page_files

    options = ", ".join(
        f"{name}={value!r}"
        for name, value in assessment.settings.items()
        if value is not None and not (isinstance(value, dict) and not any(value.values()))
    )
    page = page_files(
        "report.html",
        _parts(assessment),
        command=command or f"surplusfit.assess(history, {options})",
        data_hash=assessment.history._hash,
        title=assessment._title,
        **_opening(assessment),
    )
    return {**csv_files(_tables(assessment)), "results.json": json_text(results_document(assessment)).encode(), **page}


def fit_tables(fit: Fit) -> dict[str, Sequence[Row]]:
    errors = fit._errors
    estimates = [
        {
            "quantity": name,
            "estimate": value,
            "standard_error": errors.get(name),
            "unit": fit._unit(name),
            "reliable": fit.reliable,
        }
        for name, value in fit._values.items()
    ]
    return {
        "estimates": estimates,
        "trajectory": fit._trajectory_rows,
        "residuals": fit._residual_rows,
        "checks": plain(fit._checks),
    }


def _tables(assessment: Assessment) -> dict[str, Sequence[Row]]:
    a = assessment
    tables = {"data_as_read": rows_of(a.history._columns()), "methods": a._rows, "dcac_options": a._dcac_options}
    tables_of_fit = fit_tables(a.headline) if a.headline else {}
    results = {
        "intervals": a.uncertainty,
        "checks": a.diagnostics,
        "cross_check": a.cross_check,
        "projection": a.projection,
    }
    results |= {"kobe_matrix": a.kobe_matrix, "dcac": a.dcac, "one_year_estimates": a.estimate}  # type: ignore[dict-item]
    if a.diagnostics:
        results |= {"retrospective": a.diagnostics.retrospective, "hindcast": a.diagnostics.hindcast}  # type: ignore[dict-item]
    more = {"trajectory_intervals": a.uncertainty._trajectory_rows} if a.uncertainty else {}
    return {**tables, **tables_of_fit, **more, **{name: result._rows for name, result in results.items() if result}}


def _opening(assessment: Assessment) -> dict[str, Any]:
    a, status = assessment, assessment.status
    if a.headline is None:
        first, steps = a._verdict_sections()
        return {
            "tone": "",
            "verdict": [a.verdict],
            "cards": [],
            "opening": [replace(first, title="What the data lack", text=()), steps],
        }
    cards = []
    for row in a._key_rows[:3]:
        interval = [f"{heading}: {text}" for heading, text in row.items() if heading.endswith("interval")]
        cards.append((row["Quantity"], with_unit(row["Estimate"], row["Unit"]), "".join(interval)))
    if a.projection:
        unit, last = a.history.catch_unit, a.history.catch[-1]
        cards.append(
            (
                f"Advice for {a.projection.advice_year}",
                with_unit(a.advice, unit),
                f"Catch in {a.history.years[-1]}: {with_unit(last, unit)}",
            )
        )
    rule = (
        [f"The advice is an upper limit on catch under the ICES-style rule: {a.projection.scenario}."]
        if a.projection
        else []
    )
    return {
        "tone": ("good", "mixed", "bad")[bool(status.overfished) + bool(status.overfishing)] if status else "",
        "verdict": [line for line in (a.verdict, a._chances, a._trust) if line],
        "cards": cards,
        "opening": [
            Section(
                "How far to trust this",
                notes=[*a._bound_note, *a.notes, *a._cautions, *a.headline._prior_notes(), *rule],
            )
        ],
    }


def _parts(assessment: Assessment) -> list[Any]:
    from .. import plots
    from .page import Part

    a, history, fit = assessment, assessment.history, assessment.headline
    seen = {"catch": plots.catches(history), **({"indices": plots.indices(history)} if history._abundance else {})}
    mean = (
        f"{len(history)} years. Catches run from {span(history.catch.min(), history.catch.max())}, "
        f"with a mean of {significant(history.catch.mean())}."
    )
    parts = [
        Part(
            "The data as read",
            seen,
            [Section(text=[mean], notes=history.notes)],
            replace(history._sections()[0], title="", notes=()),
        )
    ]
    if a._rows:
        parts.append(Part("The methods side by side", {}, [replace(a._methods_section(), title="")]))
    # Without a headline, the best of the unreliable fits still shows where the model and the data part ways.
    scored = [other for other in a.fits if other.model.method == "observation" and other.aicc is not None]
    shown = fit or min(scored, key=lambda other: (other.reliable, other.aicc), default=None)
    if shown:
        figures = {"index_fit": plots.index_fit(shown), "residuals": plots.residuals(shown)}
        estimates = (a.uncertainty._sections() if a.uncertainty else shown._sections()[1:3]) if fit else []
        parts.append(
            Part(
                "The fit" if fit else "An attempt at a fit",
                figures,
                [Section(text=[f"Model: {shown.label}."]), *estimates],
            )
        )
    if fit:
        figures, result = {"production_curve": plots.production_curve(fit)}, a.uncertainty or fit
        if a.status:
            series = {
                "biomass": plots.trajectory(result, quantity="biomass"),
                "fishing_mortality": plots.trajectory(result, quantity="f"),
            }
            figures = {**series, **figures, "kobe": plots.kobe(result)}
        parts.append(Part("The stock through time", figures))
    if a.cross_check:
        figures = {"cross_check": plots.cross_check(a.cross_check), "causes": plots.causes(a.cross_check)}
        first, *rest = a.cross_check._sections()
        parts.append(Part(first.title, figures, [replace(first, title=""), *rest]))
    parts.append(Part("Data-poor estimates", {"dcac": plots.dcac(a.dcac)} if a.dcac else {}, a._data_poor_sections()))
    if a.diagnostics:
        drift, skill = a.diagnostics.retrospective, a.diagnostics.hindcast
        figures = {
            "retrospective": plots.retrospective(drift),
            **({"hindcast": plots.hindcast(skill)} if skill else {}),
        }
        parts.append(
            Part(
                "Without the last years",
                figures,
                [*drift._sections(), *(replace(s, rows=()) for s in (skill._sections() if skill else ()))],
            )
        )
    if a.projection and a.kobe_matrix:
        parts.append(
            Part(
                "The years ahead",
                {"projection": plots.projection(a.projection)},
                [*a.projection._sections(), *a.kobe_matrix._sections()],
            )
        )
    if shown:
        checks = a.diagnostics._rows if a.diagnostics else plain(shown._checks)
        parts.append(Part("The checks", {}, [replace(checks_section(checks), title="")]))
    return parts

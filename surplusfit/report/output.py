"""An assessment as a folder: the report, its figures, the tables, their workbook and the JSON."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from .._results import JsonData, Row
from ..assessment.record import python_call
from ..assessment.result import Assessment
from ..data.history import hash_of
from ..errors import DataError
from ..messages.languages import ENGLISH, checked_language
from ..messages.message import retold
from .folder import Folder
from .formats import csv_files, document, json_text
from .tables import assessment_tables
from .text.assessment import assessment_title, data_poor_sections, key_rows, other_cautions, verdict_sections
from .text.brief import main_warnings, ranked_warnings
from .text.runs import sensitivity_lines
from .text.section import Section

if TYPE_CHECKING:
    from ..evaluation.result import Evaluation

KIND = "assessment"
SHEET = "advice_sheet.html"
MAIN_FILES = ("report.html", "results.json", "tables.xlsx")


def write_report(
    assessment: Assessment | Evaluation,
    folder: str | os.PathLike[str],
    *,
    command: str | None = None,
    language: str | None = None,
) -> Path:
    """Write the report, the advice sheet, the workbook, the JSON, the tables and the figures to a folder.

    The files of an earlier report in the folder are replaced. No other file is ever touched.

    Parameters
    ----------
    assessment : Assessment or Evaluation
        The result of :func:`assess`. That of :func:`evaluate` gives ``evaluation.html`` and its own files.
    folder : path
        The folder.
    command : str, optional
        A command to print in the report, above the Python call that repeats the assessment.
    language : str, optional
        The language of the advice sheet. The default is that of the assessment.

    Returns
    -------
    pathlib.Path
        The path of the report.

    Examples
    --------
    >>> import surplusfit as sf
    >>> sf.write_report(sf.assess("widow_rockfish"), "results", language="es").name
    'report.html'
    """
    if not isinstance(assessment, Assessment):
        if checked_language(language) != ENGLISH:
            raise DataError("Only the report of an assessment is translated. Leave out language.")
        return _write_evaluation(assessment, Path(folder), command)
    Folder(folder, KIND).write(report_files(assessment, command, language))
    return Path(folder) / "report.html"


def _write_evaluation(result: Evaluation, folder: Path, command: str | None) -> Path:
    from ..evaluation.result import Evaluation
    from . import evaluation_output

    if not isinstance(result, Evaluation):
        raise DataError("write_report takes the result of assess, or of evaluate.")
    Folder(folder, evaluation_output.KIND).write(evaluation_output.evaluation_files(result, command))
    return folder / "evaluation.html"


def results_document(assessment: Assessment) -> JsonData:
    return document(assessment.to_dict(), settings=assessment.settings, data_hash=hash_of(assessment.history))


def _verdict_rows(assessment: Assessment) -> list[Row]:
    """So that the numbers do not travel without the words."""
    first, *others = verdict_sections(assessment)
    lines = [*first.text, *first.notes, *other_cautions(assessment), *(note for part in others for note in part.notes)]
    lines += sensitivity_lines(assessment.sensitivity) if assessment.sensitivity else []
    return [{first.title: line} for line in lines]


def summary_files(assessment: Assessment, command: str | None) -> dict[str, bytes]:
    """Give the JSON, and a page with the words and tables of the advice sheet. It has no figures, so it is quick."""
    from .page import Part, page_files
    from .sheet import sheet_of

    fit, warnings = assessment.headline, ranked_warnings(assessment) if assessment.headline else []
    parts = [
        Part("Estimates", [Section(rows=key_rows(assessment, fit))] if fit else data_poor_sections(assessment)),
        Part(
            "Further warnings and notes",
            [Section(notes=warnings[len(main_warnings(assessment)) :])] if warnings else [],
        ),
    ]
    page = page_files(
        ["summary.html"],
        parts,
        commands=[command] if command else [],
        data_hash=hash_of(assessment.history),
        title=assessment_title(assessment),
        sheet=sheet_of(assessment),
    )
    return {**page, "results.json": json_text(results_document(assessment), indent=None).encode()}


def report_files(assessment: Assessment, command: str | None, language: str | None = None) -> dict[str, bytes]:
    from .chapters import parts_of
    from .column_labels import Units
    from .page import page_files
    from .panels import panels_of
    from .sheet import sheet_of
    from .sheet_parts import in_language
    from .workbook import workbook_bytes

    language = checked_language(language or assessment.language)
    panels, tables, call = panels_of(assessment, language), assessment_tables(assessment), python_call(assessment)
    sheet, units = sheet_of(assessment), Units(assessment.history.catch_unit, assessment.history.effort_unit)
    page = page_files(
        ["report.html", SHEET],
        parts_of(assessment, sheet, panels),
        commands=[command, call] if command else [call],
        data_hash=hash_of(assessment.history),
        title=retold(assessment_title(assessment), language),
        panels=panels,
        sheet=in_language(sheet, language),
        language=language,
    )
    return {
        **csv_files(tables),
        "tables.xlsx": workbook_bytes({"verdict": _verdict_rows(assessment), **tables}, units),
        "results.json": json_text(results_document(assessment)).encode(),
        **page,
    }

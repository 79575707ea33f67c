"""An assessment as a folder: the report, its figures, the tables and the JSON."""

from __future__ import annotations

import os
from pathlib import Path

from .._results import JsonData
from ..assessment import Assessment
from ..errors import DataError
from ..history import hash_of
from .folder import Folder
from .formats import csv_files, document, json_text
from .tables import assessment_tables
from .text.assessment import assessment_title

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


def results_document(assessment: Assessment) -> JsonData:
    return document(assessment.to_dict(), settings=assessment.settings, data_hash=hash_of(assessment.history))


def report_files(assessment: Assessment, command: str | None) -> dict[str, bytes]:
    from .chapters import opening_of, parts_of
    from .page import page_files

    options = ", ".join(
        f"{name}={value!r}"
        for name, value in assessment.settings.items()
        if value is not None and not (isinstance(value, dict) and not any(value.values()))
    )
    page = page_files(
        "report.html",
        list(parts_of(assessment)),
        command=command or f"surplusfit.assess(history, {options})",
        data_hash=hash_of(assessment.history),
        title=assessment_title(assessment),
        opening=opening_of(assessment),
    )
    return {
        **csv_files(assessment_tables(assessment)),
        "results.json": json_text(results_document(assessment)).encode(),
        **page,
    }

"""How the table of evidence and the value of information read."""

from __future__ import annotations

import math

from ..._formatting import significant
from ..._results import Row
from ...advice.information import ValueOfInformation
from ...analysis.evidence import EvidenceTable
from ...assessment.result import Assessment
from ...messages import Message, message
from ...messages.phrases import labelled, sentences
from ...models.estimates import STATES
from ...models.evidence_names import NATURAL_MORTALITY
from ...reference_points import LABELS
from .section import Section

_ROW_LABELS = {
    "catches": "further.row_of_catches",
    "index": "further.row_of_index",
    "natural_mortality": "further.row_of_natural_mortality",
    "survey_biomass": "further.row_of_survey_biomass",
    "total_mortality": "further.row_of_total_mortality",
    "mean_length": "further.row_of_mean_length",
    "known_status": "further.row_of_known_status",
    "all": "further.row_of_all",
}
_LEAST_NARROWING = 0.1  # the sampling error of the prediction is about 0.02


def row_label(row: Row) -> Message:
    return message(_ROW_LABELS[row["evidence"]])


def _with_limits(row: Row, column: str) -> str:
    if math.isnan(row[column]):
        return "-"
    median, lower, upper = (row[f"{column}{end}"] for end in ("", "_lower", "_upper"))
    return message("words.with_limits", estimate=significant(median, 2), lower=lower, upper=upper)


def evidence_sections(table: EvidenceTable) -> list[Section]:
    columns = {}
    for name in reversed(STATES):
        columns[name] = message("further.column_alone", name=LABELS[name])
        columns[f"without_{name}"] = message("further.column_without", name=LABELS[name])
    rows: list[Row] = [
        {
            message("further.column_of_evidence"): row_label(row),
            **{heading: _with_limits(row, column) for column, heading in columns.items()},
        }
        for row in table.rows
    ]
    text = [message("further.about_table")]
    if any(row["evidence"] == NATURAL_MORTALITY for row in table.rows):
        text.append(message("further.mortality_in_every_row"))
    return [Section(message("further.title_of_table"), [sentences(*text)], rows, table.notes, marked=len(rows) - 1)]


def information_sections(result: ValueOfInformation) -> list[Section]:
    def cells(row: Row, name: str) -> Row:
        widths = {
            message("further.column_of_width", name=LABELS[ratio]): row[f"{ratio}_width"] for ratio in STATES[::-1]
        }
        change = row.get("advice_change", math.nan)
        return {
            message("further.column_of_measurement"): name,
            **{heading: significant(width, 2) for heading, width in widths.items()},
            labelled(message("further.column_of_advice"), result.unit): row["advice"],
            message("further.column_of_change"): "-" if math.isnan(change) else f"{round(100 * change):+d}%",
        }

    rows = [cells(result.now, message("further.row_of_today"))]
    rows += [cells(row, message("further.row_of_measurement", words=row["description"])) for row in result.rows]
    return [Section(message("further.title_of_value"), [message("further.about_value")], rows, result.notes)]


def best_measurement_sentence(result: ValueOfInformation) -> Message:
    best, name = result.rows[0], LABELS[result.judged]
    if best["narrowing"] < _LEAST_NARROWING:
        return message("further.nothing_helps_much", measurement=best["description"], name=name)
    before, after = (row[f"{result.judged}_width"] for row in (result.now, best))
    return message("further.helps_most", measurement=best["description"], name=name, before=before, after=after)


def evidence_sections_of(assessment: Assessment) -> list[Section]:
    """Give the two tables of an assessment, as far as it has them."""
    table, worth = assessment.evidence_table, assessment.value_of_information
    sections = evidence_sections(table) if table else []
    return [*sections, *(information_sections(worth) if worth else ())]

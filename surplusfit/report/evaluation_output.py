"""A closed-loop test as a folder: its page, its figures, the tables, their workbook and the JSON."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from .._results import JsonData
from ..evaluation.result import Evaluation
from ..messages import message
from .formats import csv_files, document, json_text
from .text.evaluation import evaluation_sections
from .text.section import Section

KIND = "evaluation"
MAIN_FILES = ("evaluation.html", "evaluation.json", "evaluation.xlsx")


def evaluation_document(result: Evaluation) -> JsonData:
    return document(result.to_dict(), settings=result.settings, data_hash=result.data_hash)


def evaluation_files(result: Evaluation, command: str | None) -> dict[str, bytes]:
    """Every name begins with the kind, so that an assessment of the stock can share the folder."""
    from .. import plots
    from .page import Figures, Part, page_files
    from .workbook import workbook_bytes

    (summary,) = evaluation_sections(result)
    by_year = {
        f"{KIND}_{quantity}_{number}": partial(plots.closed_loop, result, procedure=row["procedure"], quantity=quantity)
        for number, row in enumerate(result.rows, 1)
        for quantity in ("stock", "catch")
    }
    scatter = {f"{KIND}_risk_and_yield": partial(plots.risk_and_yield, result)}
    parts = [
        Part(message("evaluation.part_of_scores"), [replace(summary, title="", text=()), Figures(scatter)]),
        Part(
            message("evaluation.part_of_years"), [Section(text=[message("evaluation.about_years")]), Figures(by_year)]
        ),
    ]
    commands = [command] if command else []
    page = page_files(
        ["evaluation.html"],
        parts,
        commands=commands,
        data_hash=result.data_hash,
        title=result.name,
        summary=summary.text,
    )
    tables = {"scores" if name == "table" else name: rows for name, rows in result.tables.items()}
    in_words = [{summary.title: line} for line in (*summary.text, *summary.notes)]
    return {
        **csv_files({f"{KIND}_{name}": rows for name, rows in tables.items()}),
        "evaluation.xlsx": workbook_bytes({"verdict": in_words, **tables}),
        "evaluation.json": json_text(evaluation_document(result)).encode(),
        **page,
    }

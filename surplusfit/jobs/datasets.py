"""The bundled data sets, as a list and one at a time."""

from __future__ import annotations

import csv
import hashlib

from .._results import JsonData, plain
from ..io.cells import number_of
from ..io.datasets import DATASETS, dataset_path
from ..report.formats import document
from ..report.text.section import Section, shown
from .output import Output


def listing() -> Output:
    rows = [{"name": name, **dataset._asdict()} for name, dataset in DATASETS.items()]
    sections = [
        Section("Bundled data sets", rows=shown(rows, {"name": "Name", "description": "Content"})),
        Section("Sources", notes=[f"{row['name']}: {row['source']}." for row in rows]),
    ]
    return Output(sections, lambda: document({"datasets": rows}, settings={}))


def dataset_text(name: str) -> str:
    return dataset_path(name).read_text(encoding="utf-8")


def dataset_document(name: str) -> JsonData:
    text = dataset_text(name)
    table = [{key: _number_or_text(cell) for key, cell in row.items()} for row in csv.DictReader(text.splitlines())]
    content = {"name": name, **DATASETS[name]._asdict(), "table": plain(table)}
    return document(content, settings={"name": name}, data_hash=hashlib.sha256(text.encode()).hexdigest())


def _number_or_text(cell: str) -> float | str:
    number = number_of(cell, ".")
    return cell if number is None else number

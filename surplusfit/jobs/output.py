"""What a job gives back, and writing its tables and figures to a folder."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from .._results import JsonData, Row
from .._values import FrozenMap
from ..messages import message
from ..report.formats import csv_files, json_text
from ..report.text.section import Section
from .listener import Listener


class Output(NamedTuple):
    """A result in two forms: sections for people, and a function that makes the JSON document for programs."""

    sections: Sequence[Section]
    document: Callable[[], JsonData]


class Figure(NamedTuple):
    """A call of a function in ``surplusfit.plots``, by name, since that module is slow to load."""

    plot: str
    result: object
    options: Mapping[str, Any] = FrozenMap()


Figures: TypeAlias = dict[str, Figure]


def delivered(
    kind: str,
    sections: Sequence[Section],
    document: JsonData,
    tables: Mapping[str, Sequence[Row]],
    figures: Figures,
    out: Path | None,
    listener: Listener,
) -> Output:
    """Give the output, after writing its files if there is a folder for them. Their names start with ``kind``."""
    if out is not None:
        with listener.working():
            from .. import plots
            from ..report.drawing import figure_files
            from ..report.folder import Folder

            drawings = {
                name: partial(getattr(plots, plot), result, **options)
                for name, (plot, result, options) in figures.items()
            }
            contents = csv_files(tables) | figure_files(drawings).files
            files = {f"{kind}_{name}": content for name, content in contents.items()}
            Folder(out, kind).write(files | {f"{kind}.json": json_text(document).encode()})
        listener.notice(message("jobs.files_are_in", folder=str(out)))
    return Output(sections, lambda: document)

"""What the commands share at run time: loading DATA, and printing a result."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ..errors import DataError
from .options import Reading

if TYPE_CHECKING:
    from .._results import Row
    from .._values import Keywords
    from ..data.history import History
    from ..io.aspic import AspicRun
    from ..models.fit import Fit
    from ..models.model import Model
    from ..report.text.section import Section

# By the name of its file, what draws a figure when handed the plots module, which is slow to load.
Figures: TypeAlias = dict[str, Callable[[Any], Any]]


def command_line() -> str:
    return shlex.join(["surplusfit", *sys.argv[1:]])


def source_of(data: str) -> Any:
    from ..io.datasets import DATASETS, dataset_path

    if data == "-":
        if sys.stdin is None:
            raise DataError("Standard input is closed, so there are no data. Name a file in place of -.")
        return sys.stdin.buffer
    if data in DATASETS and not Path(data).is_file():
        if DATASETS[data].kind != "history":
            raise DataError(f"{data} is a table from a paper, not a stock. Print it with: surplusfit datasets {data}")
        return dataset_path(data)
    if data.isidentifier() and len(data) < 100 and not Path(data).exists():
        raise DataError(
            f"There is no file or bundled data set called {data}. List the latter with: surplusfit datasets"
        )
    return data


def read_data(
    data: str, reading: Reading, stock: str | None, timing: Any = None, covariate: str | None = None, opened: Any = None
) -> tuple[History, AspicRun | None]:
    """The history, and the run where the file describes one. ``opened`` takes the place of standard input."""
    from ..io.aspic import SUFFIXES, aspic_run
    from ..io.datasets import load_dataset
    from ..io.reader import read_history
    from ..report.terminal import working

    source, options, run = opened or source_of(data), reading.keywords(), None
    if data.lower().endswith(SUFFIXES):
        if options.keys() - {"encoding"} or stock:
            raise DataError("An ASPIC file has a fixed layout, so the options that name columns do not apply.")
        run = aspic_run(source, **options)
        history = run.history
    elif isinstance(source, Path) and not options and stock is None:
        history = load_dataset(data)
    else:
        with working():
            history = read_history(source, stock=stock, covariate=covariate, **options, **reading.years())
    if reading.years():
        history = history.between(reading.first_year, reading.last_year)
    if timing is not None:
        history = history.with_timing(timing)
    return history, run


def load(
    data: str, reading: Reading, stock: str | None, timing: Any = None, covariate: str | None = None, opened: Any = None
) -> tuple[History, Model | None]:
    """The history, and the model where the file describes one. Says on standard error how it was read."""
    from ..report.terminal import notice

    history, run = read_data(data, reading, stock, timing, covariate, opened)
    notice(*history.notes)
    if run is None:
        return history, None

    return history, run.model().with_history(history)


def refuse_too_many(history: History, replicates: int | None, years: int | None = None) -> None:
    """Before the libraries are loaded and anything is fitted."""
    from .._values import whole_number
    from ..memory import MOST_REPLICATES, MOST_YEARS_AHEAD, need_room

    ahead = 0 if years is None else whole_number("years", years, 1, MOST_YEARS_AHEAD)
    if replicates is not None:
        need_room(history, whole_number("replicates", replicates, 2, MOST_REPLICATES), years_ahead=ahead)


def adjusted(model: Model, options: Keywords) -> Model | None:
    """A file's model under the command line's options; None where they ask for another method."""
    from ..models.registry import refuse_foreign
    from ..report.terminal import notice

    options = dict(options)
    if options.pop("method", model.method) != model.method:
        notice("With another method, only the file's data are used, and not its settings.")
        return None
    refuse_foreign(model.method, options)
    for name in ("fixed", "bounds"):
        if name in options:
            options[name] = {**(getattr(model, name) or {}), **options[name]}
    if "fixed" in options:
        bounds = options.get("bounds", getattr(model, "bounds", {}))
        options["bounds"] = {name: ends for name, ends in bounds.items() if name not in options["fixed"]}
    return replace(model, **options)


def name_idle_options(fit: Fit, reading: Reading, options: Keywords) -> None:
    """Say which of the options for reading and for the status had nothing to act on in this one fit."""
    from .._formatting import listed
    from ..conventions import STATUS_OPTIONS
    from ..messages.phrases import no_effect
    from ..report.terminal import notice

    outline, unused = fit.model.outline, []
    if not fit.model.traits.uses_total_mortality:
        unused.append("total_mortality")
    if not outline.series and not fit.model.traits.takes_intervals:
        unused += ["effort", "index", "biomass", "index_file", "se_file", "index_sheet", "se_sheet"]
    notice(
        *no_effect(f"This {outline.title} fit needs no such data", [name for name in unused if getattr(reading, name)])
    )
    used = [index.name for index in outline.series]
    if used and (others := [index.name for index in fit.history.indices if index.name not in used]):
        notice(f"This {outline.title} fit uses {listed(used)} alone, and not {listed(others)}.")
    if fit.status.overfished is None:
        notice(*no_effect("There is no status", [name for name in STATUS_OPTIONS if name in options]))


def drawn(plot: str, result: object, plots: object) -> Any:
    return getattr(plots, plot)(result)


def name_idle_abundance(reason: str, reading: Reading) -> None:
    from ..messages.phrases import no_effect
    from ..report.terminal import notice

    names = ("effort", "index", "biomass", "total_mortality", "index_file", "se_file", "index_sheet", "se_sheet")
    notice(*no_effect(reason, [name for name in names if getattr(reading, name)]))


def deliver(
    kind: str,
    sections: Sequence[Section],
    content: Mapping[str, Any],
    as_json: bool,
    out: Path | None = None,
    tables: Mapping[str, Sequence[Row]] | None = None,
    figures: Figures | None = None,
) -> None:
    """Print a result, after writing its files if asked."""
    from ..report.formats import csv_files, json_text
    from ..report.terminal import notice, show, working

    if out is not None:
        with working():
            from .. import plots
            from ..report.drawing import figure_files
            from ..report.folder import Folder

            drawings = {name: partial(draw, plots) for name, draw in (figures or {}).items()}
            files = {
                f"{kind}_{name}": data
                for name, data in (csv_files(tables or {}) | figure_files(drawings).files).items()
            }
            Folder(out, kind).write(files | {f"{kind}.json": json_text(content).encode()})
        notice(f"The files are in {out}.")
    if as_json:
        print(json_text(content), end="")
    else:
        show(sections)

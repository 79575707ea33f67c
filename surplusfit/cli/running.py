"""What the commands share at run time: loading DATA, the compilation notice, and printing a result."""

from __future__ import annotations

import atexit
import contextlib
import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from subprocess import DEVNULL
from typing import TYPE_CHECKING, Any

from ..errors import DataError
from .options import Reading, number, pairs

if TYPE_CHECKING:
    from .._results import Row, Section
    from ..history import History
    from ..models.model import Model


def command_line() -> str:
    return shlex.join(["surplusfit", *sys.argv[1:]])


def source_of(data: str) -> Any:
    from ..io.datasets import DATASETS, dataset_path

    if data == "-":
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


def load(
    data: str, reading: Reading, stock: str | None, timing: list[str] | None = None
) -> tuple[History, Model | None]:
    """The history, and the model where the file describes one. Says on standard error how it was read."""
    from ..io.aspic import read_aspic
    from ..io.datasets import load_dataset
    from ..io.reader import read_history
    from ..report.terminal import notice, working

    source, options, model = source_of(data), reading.keywords(), None
    if data.lower().endswith(".inp"):
        if options.keys() - {"encoding"} or stock:
            raise DataError("An ASPIC file has a fixed layout, so the options that name columns do not apply.")
        model = read_aspic(source, **options)
        history = model.history
    elif isinstance(source, Path) and not options and stock is None:
        history = load_dataset(data)
    else:
        with working():
            history = read_history(source, stock=stock, **options)
    if reading.years():
        history = history.between(reading.first_year, reading.last_year)
    if timing:
        history = history.with_timing(_timings(timing))
    notice(*history.notes)
    return history, model._on(history) if model else None


def _timings(texts: list[str]) -> Any:
    def when(text: str) -> float | str:
        return text if text == "mean" else number("--timing", text)

    if len(texts) == 1 and "=" not in texts[0]:
        return when(texts[0])
    return {name: when(text) for name, text in pairs("--timing", texts, "INDEX=WHEN").items()}


def adjusted(model: Model, options: Mapping[str, Any]) -> Model | None:
    """A file's model under the command line's options; None where they ask for another method."""
    from ..models.registry import refuse_foreign
    from ..report.terminal import notice

    options = dict(options)
    if options.pop("method", model.method) != model.method:
        notice("With another method, only the file's data are used, and not its settings.")
        return None
    refuse_foreign(model.method, options)
    merged: dict[str, Any] = {
        name: {**(getattr(model, name) or {}), **options[name]} for name in ("fixed", "bounds") if name in options
    }
    if "fixed" in options:
        merged["bounds"] = {
            name: ends
            for name, ends in merged.get("bounds", getattr(model, "bounds", {})).items()
            if name not in options["fixed"]
        }
    return replace(model, **{**options, **merged})


def announce_compilation(state_space_too: bool = False) -> None:
    """Say so, once, if a kernel has to be compiled.

    Where the state-space kernels will be needed after the others, a second process compiles them meanwhile.
    """
    from ..models import compilation
    from ..report.terminal import notice

    def begin() -> None:
        notice("Compiling the numerical routines. This happens once, and takes up to half a minute.")
        if state_space_too and (os.cpu_count() or 1) > 1:
            code = "from surplusfit.models.state_space import compile_kernels; compile_kernels()"
            with contextlib.suppress(OSError):
                helper = subprocess.Popen(
                    [sys.executable, "-P", "-c", code], stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL
                )
                atexit.register(helper.wait)
                atexit.register(helper.terminate)

    compilation.listeners[:] = [begin]


def deliver(
    kind: str,
    sections: Sequence[Section],
    content: Mapping[str, Any],
    as_json: bool,
    out: Path | None = None,
    tables: Mapping[str, Sequence[Row]] | None = None,
    figures: Mapping[str, Callable[[Any], Any]] | None = None,
) -> None:
    """Print a result, after writing its files if asked. Each of ``figures`` is handed the plots module."""
    from ..report.formats import csv_files, json_text
    from ..report.terminal import notice, show, working

    if out is not None:
        with working():
            from .. import plots
            from ..report.folder import Folder
            from ..report.page import figure_files

            files = {
                **csv_files(tables or {}),
                **figure_files({name: draw(plots) for name, draw in (figures or {}).items()}),
            }
            Folder(out, kind).write(
                {f"{kind}_{name}": data for name, data in files.items()} | {f"{kind}.json": json_text(content).encode()}
            )
        notice(f"The files are in {out}.")
    if as_json:
        print(json_text(content), end="")
    else:
        show(sections)

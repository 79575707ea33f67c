"""The data of a job: finding and reading them, and naming the settings for them that had no effect."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

from ..assessment.declaration import Form
from ..assessment.settings import MODEL_CHOICE, OF_READING
from ..conventions import STATUS_OPTIONS
from ..data.history import History
from ..errors import DataError
from ..importers.aspic import SUFFIXES, AspicRun, aspic_run
from ..importers.spict import SpictRun, spict_run
from ..io.datasets import DATASETS, dataset_path, load_dataset
from ..io.reader import read_history
from ..memory import need_room
from ..messages import message
from ..messages.phrases import no_effect
from ..models.evidence_names import MEAN_LENGTH, TOTAL_MORTALITY
from .flat import Flat, given, only
from .listener import Listener

if TYPE_CHECKING:
    from ..models.fit import Fit
    from ..models.model import Model

STANDARD_INPUT = "-"
SPAN = ("first_year", "last_year")
FURTHER_FILES = tuple(name for name, setting in OF_READING.items() if setting.form is Form.PATH)
DATA_FILES = ("file", *FURTHER_FILES)
_OF_ABUNDANCE = ("effort", "index", "biomass", "index_file", "se_file", "index_sheet", "se_sheet")
_LONGEST_NAME = 100  # of a data set. Anything longer is left for the reader to refuse as a path


class Loaded(NamedTuple):
    history: History
    run: AspicRun | SpictRun | None  # where the file describes a whole run

    def model(self) -> Model | None:
        """Give the model that the file describes, if it does, on the years that were chosen."""
        return self.run.model().with_history(self.history) if self.run else None


def is_bundled(data: str, folder: Path | None = None) -> bool:
    """Say whether this names a bundled data set. A file of the same name comes first."""
    return data in DATASETS and not Path(folder or "", data).is_file()


def source_of(data: str, folder: Path | None = None) -> str | Path | IO[bytes]:
    """Find the data that the user named. A relative path starts at ``folder``, if there is one."""
    if data == STANDARD_INPUT:
        if sys.stdin is None:
            raise DataError("Standard input is closed, so there are no data. Name a file in place of -.")
        return sys.stdin.buffer
    if is_bundled(data, folder):
        if DATASETS[data].kind != "history":
            raise DataError(f"{data} is a table from a paper, not a stock. Print it with: surplusfit datasets {data}")
        return dataset_path(data)
    path = _within(folder, data)
    if data.isidentifier() and len(data) < _LONGEST_NAME and not Path(path).exists():
        raise DataError(
            f"There is no file or bundled data set called {data}. List the latter with: surplusfit datasets"
        )
    return path


def _within(folder: Path | None, path: str) -> str:
    return path if folder is None else str(folder / path)


def reading_options(settings: Flat, folder: Path | None = None) -> Flat:
    """Give the options of the reader that the user set, the span of years among them."""
    options = given(only(settings, OF_READING))
    return options | {name: _within(folder, options[name]) for name in FURTHER_FILES if name in options}


def read_data(
    data: str, settings: Flat, listener: Listener, folder: Path | None = None, opened: IO[bytes] | None = None
) -> Loaded:
    """Read one stock. ``opened`` takes the place of standard input."""
    source, stock = opened or source_of(data, folder), settings.get("stock")
    run: AspicRun | SpictRun | None = None
    options = reading_options(settings, folder)
    of_layout = {name: value for name, value in options.items() if name not in SPAN}
    if data.lower().endswith(SUFFIXES):
        if of_layout.keys() - {"encoding"} or stock:
            raise DataError("An ASPIC file has a fixed layout, so the options that name columns do not apply.")
        run = aspic_run(source, **of_layout)
        history = run.history
    elif is_bundled(data, folder) and not of_layout and stock is None:
        history = load_dataset(data)
    else:
        with listener.working():
            history = read_history(source, stock=stock, covariate=settings.get("covariate"), **options)
    if settings.get("spict_settings"):
        if data == STANDARD_INPUT:
            raise DataError("--spict-settings needs a file, and not standard input.")
        run = spict_run(source, history, settings.get("sheet"))
        history = run.history
    if only(options, SPAN):
        history = history.between(options.get("first_year"), options.get("last_year"))
    if "timing" in settings:
        history = history.with_timing(settings["timing"])
    if "index_kind" in settings:
        history = history.with_index_kind(settings["index_kind"])
    return Loaded(history, run)


def load(
    data: str, settings: Flat, listener: Listener, folder: Path | None = None, opened: IO[bytes] | None = None
) -> Loaded:
    """Read one stock, say how it was read, and refuse a job that is too large for it."""
    loaded = read_data(data, settings, listener, folder, opened)
    listener.notice(*loaded.history.notes)
    if "replicates" in settings:
        need_room(loaded.history, settings["replicates"], years_ahead=settings.get("years", 0))
    return loaded


def model_of_file(loaded: Loaded, options: Flat, listener: Listener) -> Model | None:
    """Give a file's own model under the user's options. There is none where they ask for another method."""
    from ..models.registry import refuse_foreign

    model, options = loaded.model(), dict(options)
    if model is None:
        return None
    if options.pop("method", model.method) != model.method:
        listener.notice(message("jobs.data_without_settings"))
        return None
    refuse_foreign(model.method, options)
    if "curve" in options:
        options.setdefault("shape", None)
    for name in ("fixed", "bounds", "priors"):
        if name in options:
            options[name] = {**(getattr(model, name) or {}), **options[name]}
    if "fixed" in options and hasattr(model, "bounds"):
        bounds = options.get("bounds", model.bounds)
        options["bounds"] = {name: ends for name, ends in bounds.items() if name not in options["fixed"]}
    return replace(model, **options)


def source_and_settings(loaded: Loaded, settings: Flat, listener: Listener) -> tuple[History | Model, Flat]:
    """Give what ``assess`` should take: the history or the file's own model, and the settings that are left."""
    model = model_of_file(loaded, only(settings, MODEL_CHOICE), listener)
    if model is None:
        return loaded.history, settings
    return model, {name: value for name, value in settings.items() if name not in MODEL_CHOICE}


def idle_in_fit(fit: Fit, settings: Flat) -> list[str]:
    """Name the settings for the data and for the status that had nothing to act on in this one fit."""
    outline, traits = fit.model.outline, fit.model.traits
    used_series = {*fit.model.pieces, *([TOTAL_MORTALITY] if traits.uses_total_mortality else [])}
    unused = [name for name in (TOTAL_MORTALITY, MEAN_LENGTH) if name not in used_series]
    if not outline.series and not traits.takes_intervals:
        unused += _OF_ABUNDANCE
    notes: list[str] = [*no_effect(message("idle.no_such_data", method=outline.title), _set_among(settings, unused))]
    used = [index.name for index in outline.series]
    others = [index.name for index in fit.history.indices if index.name not in used]
    if used and others:
        notes.append(message("jobs.some_indices", method=outline.title, used=used, others=others))
    if fit.status.overfished is None:
        notes += no_effect(message("idle.no_status"), _set_among(settings, STATUS_OPTIONS))
    return notes


def idle_with_catches_alone(reason: str, settings: Flat) -> list[str]:
    return [*no_effect(reason, _set_among(settings, (*_OF_ABUNDANCE, TOTAL_MORTALITY, MEAN_LENGTH)))]


def _set_among(settings: Flat, names: Iterable[str]) -> list[str]:
    return [name for name in names if settings.get(name)]

"""Carrying out a whole assessment, whether its settings came as flags or in a run file."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..cores import needed_later
from ..errors import DataError, MachineError
from . import run_file
from .compiling import announce_compilation, methods_of_assess
from .options import Given, Life, Reading, for_assess, number
from .run_file import MODEL_KEYS, RunFile
from .running import adjusted, command_line, deliver, load, read_data, refuse_too_many, source_of

if TYPE_CHECKING:
    from ..assessment import Assessment
    from ..assessment.runs import Run
    from ..history import History
    from ..models.model import Model

_PIPED = "stock.dat"  # the copy of standard input, whose stock has this name too
_PATHS = ("file", "index_file", "se_file")
_READING, _LIFE = ([part.name for part in fields(group)] for group in (Reading, Life))
_LOWER_CASE = ("rule", "f_msy_proxy", *(MODEL_KEYS - {"covariate"}))


class Place(NamedTuple):
    """Where the settings' paths start, the run file if they came from one, and where the results go."""

    home: Path = Path()
    file: Path | None = None
    out: Path | None = None


def _reading(settings: Given) -> tuple[str, Reading, str | None, Any, str | None]:
    """The arguments of ``load``."""
    own: Given = {key: settings[key] for key in (*_READING, "stock") if key in settings}
    for key, value in own.items():
        if key in ("catch", "effort", "index"):
            own[key] = [str(name) for name in (value if isinstance(value, list) else [value])]
        elif type(value) is int and not key.endswith("_year"):
            own[key] = str(value)
    stock = own.pop("stock", None)
    return settings["file"], Reading(**own), stock, settings.get("timing"), settings.get("covariate")


def _arguments(settings: Given, history: History, model: Model | None) -> tuple[History | Model, Given]:
    """Those of ``assess``."""
    settings = {
        key: value.strip().lower() if key in _LOWER_CASE and isinstance(value, str) else value
        for key, value in settings.items()
        if key not in (*_READING, "file", "stock", "timing", "data_hash", "out")
    }
    of_model = {key: settings.pop(key) for key in list(settings) if key in MODEL_KEYS}
    life = Life(**{key: settings.pop(key) for key in _LIFE if key in settings})
    if isinstance(surveys := settings.get("survey_biomass"), dict):
        settings["survey_biomass"] = {number("--survey-biomass", year): size for year, size in surveys.items()}
    model = model and adjusted(model, of_model)
    return model or history, settings | life.keywords() | ({} if model else for_assess(of_model))


@contextlib.contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except MachineError:
        raise
    except DataError as error:
        raise DataError(f"{name}: {error}") from None


def _standard_input() -> io.BytesIO:
    """All of it, so that a copy can go beside the run file."""
    from ..io.grid import read_bytes

    content, label = read_bytes(source_of("-"))
    kept = io.BytesIO(content)
    kept.name = label
    return kept


def carry_out(run: RunFile, place: Place, as_json: bool, full: bool) -> None:
    from ..history import hash_of
    from ..report.terminal import notice, working

    base, out = run.base, place.out
    piped = _standard_input() if base["file"] == "-" and out is not None else None
    copies = {_PIPED: piped.getvalue()} if piped else {}
    with contextlib.chdir(place.home):
        history, model = load(*_reading(base), piped)
    if base.get("data_hash") not in (None, hash_of(history)):
        notice("The data have changed since the run file was written, so the numbers will differ from that run's.")
    refuse_too_many(history, base.get("replicates"), base.get("years"))
    announce_compilation(*methods_of_assess(base.get("state_space", True)))
    with working() as step:
        from .. import assessment
        from ..report.folder import Folder
        from ..report.output import KIND, MAIN_FILES, report_files, results_document
        from ..report.text.brief import brief_sections
        from ..report.text.results import sections_of

        if out is not None:
            copies |= _repeating(replace(run, base={**base, "data_hash": hash_of(history)}), place, out)
            Folder(out, KIND).check((*MAIN_FILES, *copies))
            needed_later[:] = ["matplotlib.figure"]
        source, keywords = _arguments(base, history, model)
        others = _other_runs(run, place, keywords, step)
        result = _beside(assessment.assess(source, progress=step, **keywords), others)
        if out is not None:
            step("Writing the report")
            Folder(out, KIND).write(report_files(result, command_line()) | copies)
            notice(f"The report is {out / 'report.html'}")
    sections = sections_of(result) if full else brief_sections(result)
    deliver("assess", sections, results_document(result) if as_json else {}, as_json)


def _other_runs(
    run: RunFile, place: Place, of_base: Given, progress: Callable[[str], None]
) -> Mapping[str, Callable[[], Run]]:
    """Each is read and checked here, before any time goes into fitting."""
    from ..assessment.comparison import as_run
    from ..assessment.run import options_for, planned, run_under
    from ..assessment.runs import BASE, terms_of
    from ..models.model import on_history

    names = [BASE, *run.alternatives, *run.compare]
    if twice := [name for name in names if names.count(name) > 1]:
        raise DataError(f"Two runs are called {twice[0]}. Give each its own name.")
    others: dict[str, Callable[[], Run]] = {}
    for name, settings in run.alternatives.items():
        with _about(f"The alternative {name}"), contextlib.chdir(place.home):
            history, aspic = read_data(*_reading(settings))
            source, keywords = _arguments(settings, history, aspic and on_history(aspic.model(), history))
            planned(source, options := options_for(keywords))
        others[name] = partial(run_under, source, options, progress)
    for name, path in run.compare.items():
        with _about(f"The run to compare, {name}"):
            others[name] = partial(lambda found: found, as_run(place.home / path, terms_of(options_for(of_base))))
    return others


def _beside(result: Assessment, others: Mapping[str, Callable[[], Run]]) -> Assessment:
    from ..assessment.comparison import compared
    from ..assessment.runs import BASE, run_in

    if not others:
        return result
    runs = {BASE: run_in(result.to_dict()), **{name: make() for name, make in others.items()}}
    return replace(result, comparison=compared(runs))


def _repeating(run: RunFile, place: Place, out: Path) -> dict[str, bytes]:
    """The run file for the folder ``out``, with its paths as seen from there."""
    from ..io.datasets import DATASETS
    from ..report.folder import Folder
    from ..report.output import KIND
    from ..report.terminal import notice

    def moved(path: str) -> str:
        if path == "-":
            return _PIPED
        target = place.home / path
        if path in DATASETS and not target.is_file():
            return path
        target = target.parent.resolve() / target.name  # a link's own name is the stock's
        try:
            return Path(os.path.relpath(target, out.resolve())).as_posix()
        except ValueError:  # on another drive
            return target.as_posix()

    def from_there(settings: Given) -> Given:
        return {key: moved(value) if key in _PATHS else value for key, value in settings.items() if key != "out"}

    target = out / run_file.NAME
    if place.file and target.exists() and target.samefile(place.file):
        # It is the one being run. One that the user has edited is theirs, and stays as it is.
        ours = Folder(out, KIND).owns
        return {name: (out / name).read_bytes() for name in (run_file.NAME, _PIPED) if ours(name)}
    paths = [place.home / run.base[key] for key in _PATHS if key in run.base]
    if any(path.exists() and not path.is_file() and not path.is_dir() for path in paths):
        notice(f"The data came through a pipe, so no {run_file.NAME} can repeat this run.")
        return {}
    again = RunFile(
        base=from_there(run.base),
        alternatives={name: from_there(settings) for name, settings in run.alternatives.items()},
        compare={name: moved(path) for name, path in run.compare.items()},
    )
    return {run_file.NAME: run_file.run_file_bytes(again)}

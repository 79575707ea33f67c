"""Carrying out a whole assessment, whether its settings came as flags or in a run file."""

from __future__ import annotations

import contextlib
import io
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..cores import needed_later
from ..errors import DataError, MachineError
from .compiling import announce_compilation, methods_of_assess
from .options import Given, Life, Reading, for_assess, number
from .run_file import MODEL_KEYS, RunFile
from .running import adjusted, command_line, deliver, load, read_data, refuse_too_many, source_of

if TYPE_CHECKING:
    from ..assessment.result import Assessment
    from ..assessment.runs import Run
    from ..data.history import History
    from ..models.model import Model

_READING, _LIFE = ([part.name for part in fields(group)] for group in (Reading, Life))
_LOWER_CASE = ("rule", "f_msy_proxy", *(MODEL_KEYS - {"covariate"}))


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
    from ..io.formats.grid import read_bytes

    content, label = read_bytes(source_of("-"))
    kept = io.BytesIO(content)
    kept.name = label
    return kept


def _beside_file(file: Path | None) -> contextlib.AbstractContextManager[None]:
    """A run file's paths start at its own folder."""
    return contextlib.chdir(file.parent) if file else contextlib.nullcontext()


def carry_out(run: RunFile, file: Path | None, out: Path | None, as_json: bool, full: bool) -> None:
    """``file`` is the one that ``run`` was read from, if any."""
    from ..data.history import hash_of
    from ..report.terminal import notice, working

    base = run.base
    piped = _standard_input() if base["file"] == "-" and out is not None else None
    with _beside_file(file):
        history, model = load(*_reading(base), piped)
    data_hash = hash_of(history)
    if base.get("data_hash") not in (None, data_hash):
        notice("The data have changed since the run file was written, so the numbers will differ from that run's.")
    refuse_too_many(history, base.get("replicates"), base.get("years"))
    announce_compilation(*methods_of_assess(base.get("state_space", True)))
    with working() as step:
        from ..assessment.run import assess
        from ..report.folder import Folder
        from ..report.output import KIND, MAIN_FILES, report_files, results_document
        from ..report.text.brief import brief_sections
        from ..report.text.results import sections_of
        from .repeating import PIPED, files_that_repeat

        if out is not None:
            folder = Folder(out, KIND)
            copies = files_that_repeat(replace(run, base={**base, "data_hash": data_hash}), file, folder)
            copies |= {PIPED: piped.getvalue()} if piped else {}
            folder.check((*MAIN_FILES, *copies))
            needed_later[:] = ["matplotlib.figure"]
        source, keywords = _arguments(base, history, model)
        others = _other_runs(run, file, keywords, history.notes, step)
        result = _with_comparison(assess(source, progress=step, **keywords), others)
        if out is not None:
            step("Writing the report")
            folder.write(report_files(result, command_line()) | copies)
            notice(f"The report is {out / 'report.html'}")
    sections = sections_of(result) if full else brief_sections(result)
    deliver("assess", sections, results_document(result) if as_json else {}, as_json)


def _other_runs(
    run: RunFile, file: Path | None, of_base: Given, said: Collection[str], progress: Callable[[str], None]
) -> Mapping[str, Callable[[], Run]]:
    """Each is read and checked here, before any time goes into fitting."""
    from ..assessment.run import options_for, planned, run_under
    from ..assessment.runs import BASE, terms_of
    from ..report.terminal import notice
    from ..storage.comparing import as_run

    names = [BASE, *run.alternatives, *run.compare]
    if twice := [name for name in names if names.count(name) > 1]:
        raise DataError(f"Two runs are called {twice[0]}. Give each its own name.")
    others: dict[str, Callable[[], Run]] = {}
    for name, settings in run.alternatives.items():
        with _about(f"The alternative {name}"), _beside_file(file):
            history, aspic = read_data(*_reading(settings))
            notice(*(f"{name}: {note}" for note in history.notes if note not in said))
            source, keywords = _arguments(settings, history, aspic and aspic.model().with_history(history))
            planned(source, options := options_for(keywords))
        others[name] = partial(run_under, source, options, progress)
    for name, path in run.compare.items():
        with _about(f"The run to compare, {name}"), _beside_file(file):
            others[name] = partial(lambda found: found, as_run(path, terms_of(options_for(of_base))))
    return others


def _with_comparison(result: Assessment, others: Mapping[str, Callable[[], Run]]) -> Assessment:
    from ..assessment.comparison import compared
    from ..assessment.runs import BASE, run_in

    if not others:
        return result
    runs = {BASE: run_in(result.to_dict()), **{name: make() for name, make in others.items()}}
    return replace(result, comparison=compared(runs))

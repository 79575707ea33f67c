"""A whole assessment, whether its settings came as flags or in a run file."""

from __future__ import annotations

import io
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..assessment.settings import PRIORS_VERSIONS, Settings, as_keywords
from ..cores import needed_later
from ..data.history import History, hash_of
from ..errors import DataError, attempt
from ..io.formats.grid import read_bytes
from ..messages import meaning_of, message
from ..messages.phrases import option
from ..models.registry import methods_of_assess
from .flat import Flat, tidied
from .listener import Listener
from .output import Output
from .run_file import RunFile
from .sources import STANDARD_INPUT, load, read_data, source_and_settings, source_of

if TYPE_CHECKING:
    from ..assessment.result import Assessment
    from ..assessment.runs import Run


def from_run_file(run: RunFile, out: Path | None, listener: Listener, *, full: bool) -> Output:
    """Carry out a run file. Without ``out``, the results go where the file says, if it does."""
    path = run.path or Path()
    if any(settings["file"] == STANDARD_INPUT for settings in (run.base, *run.alternatives.values())):
        raise DataError(f"{path}: a run file names its data, and cannot take them from standard input.")
    if out is None and "out" in run.base:
        out = path.parent / run.base["out"]
    return carry_out(run, out, listener, full=full)


def carry_out(run: RunFile, out: Path | None, listener: Listener, *, full: bool) -> Output:
    """Assess the base case and its alternatives, and write the report to ``out`` if that is given."""
    base = tidied(run.base)
    piped = _standard_input() if base["file"] == STANDARD_INPUT and out is not None else None
    loaded = load(base["file"], base, listener, run.folder, piped)
    data_hash = hash_of(loaded.history)
    if base.get("data_hash") not in (None, data_hash):
        listener.notice(message("jobs.data_changed"))
    listener.will_fit(methods_of_assess(base.get("state_space", True)))
    with listener.working() as step:
        from ..assessment.run import assess
        from ..report.folder import Folder
        from ..report.output import KIND, MAIN_FILES, report_files, results_document
        from ..report.text.brief import brief_sections
        from ..report.text.results import sections_of
        from .repeating import PIPED, files_that_repeat

        if out is not None:
            folder = Folder(out, KIND)
            copies = files_that_repeat(as_recorded(run, data_hash), folder, listener)
            if piped:
                copies[PIPED] = piped.getvalue()
            folder.check((*MAIN_FILES, *copies))
            needed_later[:] = ["xlsxwriter", "surplusfit.report.chapters", "matplotlib.figure"]
        source, settings = source_and_settings(loaded, base, listener)
        keywords = as_keywords(with_its_priors(source, settings, listener))
        listener.notice(*_on_the_method(source, Settings(**keywords)))
        others = _other_runs(run, Settings(**keywords), loaded.history.notes, listener, step)
        result = _with_comparison(assess(source, progress=step, **keywords), others)
        listener.assessed(result)
        if out is not None:
            step(message("steps.report"))
            folder.write(report_files(result, listener.command) | copies)
            listener.notice(message("jobs.report_is", path=str(out / "report.html")))
    return Output(sections_of(result) if full else brief_sections(result), partial(results_document, result))


def as_recorded(run: RunFile, data_hash: str) -> RunFile:
    """Add what a later release needs to repeat this run: the hash of its data, and the version of its priors."""

    def with_version(settings: Flat) -> Flat:
        preset = settings.get("preset")
        return {"priors_version": preset if preset in PRIORS_VERSIONS else PRIORS_VERSIONS[-1], **settings}

    alternatives = {name: with_version(settings) for name, settings in run.alternatives.items()}
    return replace(run, base={**with_version(run.base), "data_hash": data_hash}, alternatives=alternatives)


def with_its_priors(source: object, settings: Flat, listener: Listener) -> Flat:
    """Give a run the default priors of the earlier release that its file names, unless it has no use for them."""
    from ..assessment.options import uses_default_priors

    version, latest = settings.get("priors_version"), PRIORS_VERSIONS[-1]
    if version in (None, latest) or "preset" in settings or not isinstance(source, History):
        return settings
    has_evidence = source.abundance or source.total_mortality is not None or "survey_biomass" in settings
    if not has_evidence:
        return settings
    if not uses_default_priors(Settings(**as_keywords(settings))):
        return settings
    listener.notice(message("jobs.earlier_priors", version=version, latest=latest))
    return {**settings, "preset": version}


def _on_the_method(source: object, settings: Settings) -> list[str]:
    """Say so where no method was named, and an option rules out the usual one."""
    from ..assessment.options import foreign_to_default

    foreign = foreign_to_default(settings) if isinstance(source, History) else []
    return [message("assessment.method_follows_options", options=list(map(option, foreign)))] if foreign else []


def _standard_input() -> io.BytesIO:
    """Read all of it, so that a copy can go beside the run file."""
    content, label = read_bytes(source_of(STANDARD_INPUT))
    kept = io.BytesIO(content)
    kept.name = label
    return kept


@contextmanager
def _about(run: str) -> Iterator[None]:
    """Name the run in any error in its data or settings."""
    with attempt() as preparing:
        yield
    if isinstance(preparing.error, DataError):
        raise DataError(f"{run}: {preparing.error}") from None
    if preparing.error:
        raise preparing.error


def _other_runs(
    run: RunFile, of_base: Settings, said: Collection[str], listener: Listener, progress: Callable[[str], None]
) -> Mapping[str, Callable[[], Run]]:
    """Read and check each further run, before any time goes into fitting. The notes in ``said`` are not repeated."""
    from ..assessment.run import planned, run_under
    from ..assessment.runs import BASE
    from ..storage.comparing import as_run

    names = [BASE, *run.alternatives, *run.compare]
    if twice := [name for name in names if names.count(name) > 1]:
        raise DataError(f"Two runs are called {twice[0]}. Give each its own name.")
    said_already = set(map(meaning_of, said))
    others: dict[str, Callable[[], Run]] = {}
    for name, written in run.alternatives.items():
        with _about(f"The alternative {name}"):
            flat = tidied(written)
            loaded = read_data(flat["file"], flat, listener, run.folder)
            new_notes = [note for note in loaded.history.notes if meaning_of(note) not in said_already]
            listener.notice(*(message("assessment.run_note", runs=name, note=note) for note in new_notes))
            source, flat = source_and_settings(loaded, flat, listener)
            settings = Settings(**as_keywords(with_its_priors(source, flat, Listener())))
            planned(source, settings)
        others[name] = partial(run_under, source, settings, progress)
    for name, path in run.compare.items():
        with _about(f"The run to compare, {name}"):
            stored = as_run(Path(run.folder or "", path), of_base)
        others[name] = partial(lambda found: found, stored)
    return others


def _with_comparison(result: Assessment, others: Mapping[str, Callable[[], Run]]) -> Assessment:
    from ..assessment.comparison import compared
    from ..assessment.result import run_of_assessment
    from ..assessment.runs import BASE

    if not others:
        return result
    runs = {BASE: run_of_assessment(result), **{name: make() for name, make in others.items()}}
    return replace(result, comparison=compared(runs))

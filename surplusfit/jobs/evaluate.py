"""A closed-loop test, whether its settings came as flags or in a run file."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from ..assessment.settings import Settings, as_keywords
from ..data.history import hash_of
from ..errors import DataError, FitError, MachineError
from ..evaluation.settings import OF_EVALUATION, Design
from ..messages import message
from ..messages.phrases import no_effect
from .assess import as_recorded, with_its_priors
from .flat import Flat, tidied
from .listener import Listener
from .output import Output
from .run_file import RunFile, read_run_file
from .sources import STANDARD_INPUT, load, source_and_settings

# The settings of an assessment that a run file may hold, and that a closed loop has no use for.
_IDLE = (
    "interim_catch",
    "advice_year",
    "years",
    "level",
    "replicates",
    "sensitivity",
    "area",
    "f_msy_proxy",
    "f_msy_over_m",
)


def run_from(data: str, settings: Flat, design: Flat) -> RunFile:
    """Give the run that flags describe. If the data are a run file, the flags replace its settings."""
    if Path(data).suffix.lower() != ".toml":
        return RunFile(base={"file": data, **settings}, evaluation=design)
    run = read_run_file(Path(data))
    return replace(run, base=run.base | settings, evaluation=(run.evaluation or {}) | design)


def evaluate(
    run: RunFile, out: Path | None, listener: Listener, *, jobs: int | None = None, scheduler: str | None = None
) -> Output:
    """Fit the base case, test the procedures on it, and write the page to ``out`` if that is given."""
    base, asked = tidied(run.base), tidied(run.evaluation or {}, OF_EVALUATION)
    if run.path and base["file"] == STANDARD_INPUT:
        raise DataError(f"{run.path}: a run file names its data, and cannot take them from standard input.")
    if out is None and run.path and "out" in base:
        out = run.path.parent / base["out"]
    with listener.working() as step:
        from ..assessment.options import ModelChoice
        from ..assessment.selection import base_case_only
        from ..evaluation.run import Plan, by_name, refuse_if_too_large
        from ..evaluation.sharing import Workers
        from ..report.evaluation_output import KIND, MAIN_FILES, evaluation_document, evaluation_files
        from ..report.folder import Folder
        from ..report.text.results import sections_of
        from ..report.text.section import translated
        from .cluster import check_workers, cluster
        from .repeating import files_that_repeat

        check_workers(jobs, scheduler)
        procedures, design = by_name(asked.get("procedures")), Design(**asked)
        refuse_if_too_large(design, procedures)
        loaded = load(base["file"], base, listener, run.folder)
        data_hash = hash_of(loaded.history)
        if base.get("data_hash") not in (None, data_hash):
            listener.notice(message("jobs.data_changed"))
        idle = [name for name in _IDLE if name in base] + (
            [message("idle.other_runs")] if run.alternatives or run.compare else []
        )
        listener.notice(*no_effect(message("idle.closed_loop"), idle))
        folder, copies = None if out is None else Folder(out, KIND), {}
        if folder:
            alone = replace(run, alternatives={}, compare={}, evaluation=asked)
            copies = (
                {}
                if base["file"] == STANDARD_INPUT
                else files_that_repeat(as_recorded(alone, data_hash), folder, listener)
            )
            folder.check((*MAIN_FILES, *copies))
        listener.will_fit(())
        source, rest = source_and_settings(loaded, base, listener)
        settings = Settings(**as_keywords(with_its_priors(source, rest, listener)))
        fit, reasons = base_case_only(source, ModelChoice.of(settings), step)
        if fit is None:
            raise FitError(message("evaluation.no_fit", reason=reasons[0] if reasons else ""))
        plan = Plan(fit, procedures, design, settings)
    try:
        with cluster(scheduler, listener) as executor, listener.working(len(plan.shares())) as step:
            result = plan.evaluation(Workers(jobs, executor, step, out))
    except MachineError as error:
        raise MachineError(f"{error} Run the same command again to go on." if out else str(error)) from None
    if folder:
        with listener.working():
            folder.write(evaluation_files(result, listener.command) | copies)
        listener.notice(message("jobs.report_is", path=str(folder.path / "evaluation.html")))
    return Output(translated(sections_of(result), listener.language), partial(evaluation_document, result))

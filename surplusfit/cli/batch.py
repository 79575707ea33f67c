"""``surplusfit batch``"""

import logging
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from .._version import __version__
from ..errors import DataError, MachineError, SurplusfitWarning
from .compiling import announce_compilation, methods_of_assess
from .options import Advising, Drawing, Json, Modelling, NaturalMortality, Reading, Replicates, given, option
from .running import command_line, deliver, source_of


def batch(
    data: Annotated[
        str,
        typer.Argument(
            help="A long table of stocks, or a folder with a file a stock.", metavar="DATA", show_default=False
        ),
    ],
    out: Annotated[Path, option("The folder for summary.csv, overview.html and each stock's results.", metavar="DIR")],
    reading: Reading,
    modelling: Modelling,
    advising: Advising,
    drawing: Drawing,
    settings: Annotated[str | None, option("A table of settings by stock: M, priors, years.", metavar="FILE")] = None,
    natural_mortality: NaturalMortality = None,
    state_space: Annotated[bool, option("Fit the state-space model too.", "--state-space")] = False,
    reports: Annotated[bool, option("Write a full report for each stock.", "--reports")] = False,
    jobs: Annotated[int | None, option("How many local processes (one a core).", metavar="N")] = None,
    scheduler: Annotated[str | None, option("Run on the Dask cluster at this address.", metavar="ADDRESS")] = None,
    as_json: Json = False,
    replicates: Replicates = None,
) -> None:
    """Assess many stocks. Run it again to go on after an interruption, or to redo what has changed."""
    from .._values import whole_number
    from ..batch.result import collect
    from ..batch.tasks import check_options, prepare
    from ..io.reader import histories_within
    from ..io.settings import read_settings
    from ..report.batch_output import BatchFolder
    from ..report.terminal import notice, working
    from ..report.text.batch import batch_sections

    if jobs is not None and whole_number("--jobs", jobs, 1, 1024) and scheduler:
        raise DataError("Give either --jobs or --scheduler: a cluster has its own workers.")
    options = given({"natural_mortality": natural_mortality, "state_space": state_space, "replicates": replicates})
    options |= {**modelling.for_assess(), **advising.keywords(), **drawing.keywords(), **reading.years()}
    folder = BatchFolder(out, reports, command_line())
    with working(), warnings.catch_warnings():
        warnings.simplefilter("ignore", SurplusfitWarning)  # each unread stock gets its own row
        curve = modelling.keywords().get("curve")
        by_stock, remarks = read_settings(settings, decimal=reading.decimal, curve=curve) if settings else ({}, [])
        how: Any = {"covariate": modelling.covariate, **reading.keywords(), **reading.years()}
        histories = histories_within(source_of(data), how, by_stock)
    every = [history.notes for history in histories.values()]
    notice(*(note for note in next(iter(every), ()) if all(note in notes for notes in every)))
    tasks, outcomes, notes = prepare(histories, by_stock, options)
    check_options(tasks, options)
    announce_compilation(*methods_of_assess(state_space))
    with folder.main.held():
        kept = {task.name: outcome for task in tasks if (outcome := folder.finished(task))}
        if kept:
            notice(f"{len(kept)} of {len(tasks)} stocks are finished and unchanged, and are not redone.")
        remaining = [task for task in tasks if task.name not in kept]
        try:
            with _cluster(scheduler) as executor, working(len(remaining)) as step:
                outcomes += folder.run(remaining, executor, jobs, step)
        except MachineError as error:
            raise MachineError(f"{error} The summary is not renewed. Run the same command again to go on.") from None
        result = collect([*outcomes, *kept.values()], [*remarks, *notes])
        with working():
            content = folder.write_summary(result, tasks, {**options, "by_stock": by_stock})
    notice(f"The summary is {out / 'summary.csv'}, and the overview {out / 'overview.html'}")
    deliver("batch", batch_sections(result), content, as_json)


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
    from ..batch.run import other_version
    from ..report.terminal import notice

    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise DataError('--scheduler needs Dask. Install surplusfit with the extra "cluster".') from None
    # Dask would log a traceback for each try to reach a lost scheduler.
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise DataError(f"No Dask scheduler answers at {address}. Start one with: dask scheduler") from None
    with client:
        if not client.nthreads():
            notice(f"The cluster has no workers yet. Waiting for: dask worker {address}")
        # A function that is made here is sent whole, so it runs whatever the worker has installed.
        versions = client.run(lambda: __import__("surplusfit").__version__, on_error="return")
        for worker, version in versions.items():
            if version != __version__:
                raise other_version(f"The worker {worker}", version if isinstance(version, str) else "missing")
        yield client.get_executor(pure=False)

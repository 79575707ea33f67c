"""``surplusfit batch``"""

from pathlib import Path
from typing import Annotated

import typer

from ..assessment.declaration import Topic
from ..assessment.settings import OF_READING, on_topic
from ..jobs.flat import Flat, given
from .console import Console, show
from .flags import Flags
from .options import Json, option

_FLAGS = Flags(
    *OF_READING, *on_topic(Topic.MODEL, Topic.ADVICE, Topic.INTERVALS), "survey_error", without=["years", "scenarios"]
)


def batch(
    data: Annotated[
        str,
        typer.Argument(
            help="A long table of stocks, or a folder with a file a stock.", metavar="DATA", show_default=False
        ),
    ],
    out: Annotated[Path, option("The folder for summary.csv, overview.html and each stock's results.", metavar="DIR")],
    shared: Annotated[Flat, _FLAGS],
    settings: Annotated[
        str | None, option("A table of settings by stock: M, surveys, priors, years.", metavar="FILE")
    ] = None,
    state_space: Annotated[bool, option("Fit the state-space model too.", "--state-space")] = False,
    reports: Annotated[bool, option("Write a full report for each stock.", "--reports")] = False,
    jobs: Annotated[int | None, option("How many local processes (one a core).", metavar="N")] = None,
    scheduler: Annotated[str | None, option("Run on the Dask cluster at this address.", metavar="ADDRESS")] = None,
    as_json: Json = False,
) -> None:
    """Assess many stocks. Run it again to go on after an interruption, or to redo what has changed."""
    from ..jobs import batch as job

    shared |= given({"state_space": state_space})
    output = job.batch(
        data, shared, out, Console(), table_of_settings=settings, reports=reports, jobs=jobs, scheduler=scheduler
    )
    show(output, as_json)

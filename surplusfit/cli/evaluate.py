"""``surplusfit evaluate``"""

from pathlib import Path
from typing import Annotated

import typer

from ..assessment.declaration import Topic
from ..assessment.settings import FLAT_EVIDENCE, on_topic
from ..evaluation.settings import OF_EVALUATION
from ..jobs.flat import Flat
from .console import Console, show
from .flags import Flags
from .options import Json, option

_OF_THE_STOCK = Flags(
    *on_topic(Topic.DATA, Topic.MODEL),
    *FLAT_EVIDENCE,
    "l_maturity",
    "depletion_change",
    "rule",
    "max_change",
    "seed",
    "language",
)


def evaluate(
    data: Annotated[
        str,
        typer.Argument(help="A file of data, a bundled data set, or a run file.", metavar="DATA", show_default=False),
    ],
    design: Annotated[Flat, Flags(*OF_EVALUATION, declared=OF_EVALUATION)],
    settings: Annotated[Flat, _OF_THE_STOCK],
    out: Annotated[
        Path | None, option("The folder for the page, the workbook and the finished runs.", metavar="DIR")
    ] = None,
    jobs: Annotated[int | None, option("How many local processes (one a core).", metavar="N")] = None,
    scheduler: Annotated[str | None, option("Run on the Dask cluster at this address.", metavar="ADDRESS")] = None,
    as_json: Json = False,
) -> None:
    """Test procedures for advice in a closed loop. With --out, run it again to go on after an interruption."""
    from ..jobs import evaluate as job

    run = job.run_from(data, settings, design)
    show(job.evaluate(run, out, Console(run.base.get("language")), jobs=jobs, scheduler=scheduler), as_json)

"""``surplusfit read``"""

import sys
from pathlib import Path
from typing import Annotated

from ..assessment.declaration import Topic
from ..assessment.settings import on_topic
from ..jobs.flat import Flat
from .console import Console, show
from .flags import Flags
from .options import Data, Json, option

_FLAGS = Flags(
    *on_topic(Topic.DATA), "covariate", "language", help={"covariate": "The column of a covariate of productivity."}
)


def read(
    data: Data,
    settings: Annotated[Flat, _FLAGS],
    out: Annotated[
        Path | None, option("Write the tidy CSV to this new file, or with - to standard output.", metavar="FILE")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show how a file is understood, column by column, before anything is fitted to it."""
    from ..jobs import read as job

    console = Console(settings.get("language"))
    if str(out) == "-":
        print(job.tidy_text(data, settings, console), end="")
        return
    is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    show(job.read(data, settings, out, console, ascii_only=not is_unicode), as_json)

"""``surplusfit compare``"""

from typing import Annotated

import typer

from ..jobs.flat import Flat
from .console import Console, show
from .flags import Flags
from .options import Json, Out

_FOR_A_SAVED_FIT = "A saved fit has no advice or intervals of its own."
_FLAGS = Flags(
    "rule",
    "level",
    "seed",
    help={
        "rule": f"{_FOR_A_SAVED_FIT} This is the harvest rule for it (ices).",
        "level": "The level of the intervals of a saved fit (0.95).",
        "seed": "The seed for the intervals of a saved fit.",
    },
)


def compare(
    results: Annotated[
        list[str],
        typer.Argument(
            help="Folders from --out, their JSON files, or saved results. Write NAME=PATH to name one.",
            metavar="RESULT...",
            show_default=False,
        ),
    ],
    settings: Annotated[Flat, _FLAGS],
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Set earlier results side by side: this year's and last year's, or several models."""
    from ..jobs import compare as job

    show(job.compare(results, settings, out, Console()), as_json)

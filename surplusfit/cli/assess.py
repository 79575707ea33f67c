"""``surplusfit assess`` and ``surplusfit run``"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..assessment.settings import FLAT
from ..jobs.flat import Flat
from .console import Console, show
from .faults import in_one_line
from .flags import Flags
from .options import Data, Full, Json, Language, Report


def assess(
    data: Data, settings: Annotated[Flat, Flags(*FLAT)], out: Report = None, full: Full = False, as_json: Json = False
) -> None:
    """The main job: every method, a verdict, advice and the data-poor cross-check."""
    from ..jobs.assess import carry_out
    from ..jobs.run_file import RunFile

    show(
        carry_out(RunFile(base={"file": data, **settings}), out, Console(settings.get("language")), full=full), as_json
    )


def run(
    file: Annotated[
        Path, typer.Argument(help="A run file, such as assess --out writes.", metavar="FILE.toml", show_default=False)
    ],
    out: Report = None,
    language: Language = None,
    full: Full = False,
    as_json: Json = False,
) -> None:
    """An assessment from one file of settings: the data, the base case, its alternatives and the advice.

    A file with the table evaluation describes a closed-loop test, which is then made instead.
    """
    from ..jobs.assess import from_run_file
    from ..jobs.evaluate import evaluate
    from ..jobs.run_file import read_run_file

    settings = read_run_file(file)
    if language is not None:
        settings = replace(settings, base=settings.base | {"language": language})
    console = Console(settings.base.get("language"))
    with in_one_line(console.language):
        if settings.evaluation is None:
            show(from_run_file(settings, out, console, full=full), as_json)
        else:
            show(evaluate(settings, out, console), as_json)

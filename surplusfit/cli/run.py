"""``surplusfit run``"""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import DataError
from .options import Full, Json, Report


def run(
    file: Annotated[
        Path, typer.Argument(help="A run file, such as assess --out writes.", metavar="FILE.toml", show_default=False)
    ],
    out: Report = None,
    full: Full = False,
    as_json: Json = False,
) -> None:
    """An assessment from one file of settings: the data, the base case, its alternatives and the advice."""
    from .job import carry_out
    from .run_file import read_run_file

    settings = read_run_file(file)
    if any(own["file"] == "-" for own in (settings.base, *settings.alternatives.values())):
        raise DataError(f"{file}: a run file names its data, and cannot take them from standard input.")
    if out is None and "out" in settings.base:
        out = file.parent / settings.base["out"]
    carry_out(settings, file, out, as_json, full)

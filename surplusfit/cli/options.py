"""The arguments and options that several commands share, and that are no settings of an assessment."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..assessment.settings import FLAT


def option(text: str, *names: str, panel: str | None = None, metavar: str = "") -> Any:
    """Declare an option. One with no ``metavar`` takes no value, and its help shows none."""
    return typer.Option(*names, help=text, rich_help_panel=panel, metavar=metavar, show_default=False)


Data = Annotated[
    str,
    typer.Argument(
        help="A file, - for standard input, or a bundled data set's name.", metavar="DATA", show_default=False
    ),
]
Json = Annotated[bool, option("Print JSON instead of text.", "--json")]
Language = Annotated[str | None, option(FLAT["language"].described(), metavar="NAME")]
Full = Annotated[bool, option("Print every table and note, and not one screen.", "--full")]
Report = Annotated[
    Path | None, option("Write report.html, its workbook, JSON, figures and run.toml to this folder.", metavar="DIR")
]
Out = Annotated[Path | None, option("Also write the tables, figures and JSON to this folder.", metavar="DIR")]

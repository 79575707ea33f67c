"""``surplusfit datasets``"""

from functools import partial
from typing import Annotated

import typer

from .console import show
from .options import Json


def datasets(
    name: Annotated[str | None, typer.Argument(help="The one to print, as CSV.", show_default=False)] = None,
    as_json: Json = False,
) -> None:
    """List the bundled data sets, or print one to use as a template."""
    from ..jobs import datasets as job
    from ..jobs.output import Output

    if name is None:
        show(job.listing(), as_json)
    elif as_json:
        show(Output([], partial(job.dataset_document, name)), as_json)
    else:
        print(job.dataset_text(name), end="")

"""``surplusfit datasets``"""

from typing import Annotated

import typer

from .options import Json
from .running import deliver


def datasets(
    name: Annotated[str | None, typer.Argument(help="The one to print, as CSV.", show_default=False)] = None,
    as_json: Json = False,
) -> None:
    """List the bundled data sets, or print one to use as a template."""
    import csv
    import hashlib

    from .._results import plain
    from ..io.cells import number_of
    from ..io.datasets import DATASETS, dataset_path
    from ..report.formats import document
    from ..report.text.section import Section, shown

    if name is None:
        rows = [{"name": name, **dataset._asdict()} for name, dataset in DATASETS.items()]
        listing = shown(rows, {"name": "Name", "description": "Content"})
        sources = [f"{row['name']}: {row['source']}." for row in rows]
        deliver(
            "datasets",
            [Section("Bundled data sets", rows=listing), Section("Sources", notes=sources)],
            document({"datasets": rows}, settings={}),
            as_json,
        )
        return
    text = dataset_path(name).read_text(encoding="utf-8")
    if not as_json:
        print(text, end="")
        return
    table = [
        {key: cell if (value := number_of(cell, ".")) is None else value for key, cell in row.items()}
        for row in csv.DictReader(text.splitlines())
    ]
    content = {"name": name, **DATASETS[name]._asdict(), "table": plain(table)}
    deliver(
        "datasets",
        [],
        document(content, settings={"name": name}, data_hash=hashlib.sha256(text.encode()).hexdigest()),
        True,
    )
